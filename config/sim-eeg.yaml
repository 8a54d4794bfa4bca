version: 1
name: Simulated EEG
description: >
  Starts a simulated participant who wears a 32-channel cap with ECG, and no gas. `capnolab run` takes the options of
  `capnolab sim` with it.
simulator:
  lab: bare
  with: [nic]   # or cyton-eeg
