version: 1
name: Simulated ECG and body sounds
description: >
  Starts a simulated participant who wears an ECG and three acoustic sensors, with no gas. `capnolab run` takes the
  options of `capnolab sim` with it.
simulator:
  lab: bare
  with: [cyton, body-audio]   # or daq-ecg, strap, body-daq
