# A rig for EEG and ECG, with no gas. docs/eeg.md explains it. The address is a placeholder.
version: 1
name: EEG
mains: 60 Hz

instruments:
  cap:
    driver: nic
    host: 192.0.2.20
    markers: false      # these two must be as they are set in NIC
    timestamps: true
    electrodes: [P7, T7, CP5, FC5, F7, F3, C3, P3, FC1, CP1, Pz, PO4, O2, Oz, O1, ECG,
                 CP2, Cz, FC2, Fz, VEOG, Fp1, Fp2, HEOG, P8, T8, CP6, FC6, F8, F4, C4, P4]
  # Or a Cyton in its place:
  # cyton:
  #   driver: cyton
  #   port: /dev/ttyUSB0
  #   motion: true
  #   channels:
  #     - {input: 1, stream: ecg}
  #     - {input: 2, electrode: Fp1}
  #     - {input: 3, electrode: Fz}
  #     - {input: 4, electrode: Cz}
  #     - {input: 5, electrode: Oz}
