# A stand-in for the Korr CardioCoach CO2. No serial format of it is public: this line is invented, and only
# the simulator speaks it. Copy this file into profiles/ beside your rig and fit it to your unit, or follow
# its CSV export with the csv-follow driver. The format is in docs/instruments.md.
version: 1
attested: assumed
serial: {baud: 9600, data_bits: 8, parity: none, stop_bits: 1}
interval: 1 s
reply: "HR,{heart_rate},ETCO2,{cart_etco2}"
missing: "--"
fields:
  heart_rate: {unit: bpm, digits: "##0", range: [25 bpm, 250 bpm]}
  cart_etco2: {unit: mmHg, digits: "##0.0", range: [10 mmHg, 150 mmHg]}
