# A rig for suit CO2 washout tests: an analyzer, a chest strap, and values that are typed in.
# docs/suit-tests.md explains it.
version: 1
name: Suit washout

instruments:
  analyzer:
    driver: dataq
    model: DI-2108
    port: {usb_serial: DAQ00001}
    rate: 50 Hz
    channels:
      - input: 0
        stream: co2
        # The analyzer's nominal scale. 'capnolab calibrate' must replace it before each test.
        calibration:
          made: 2026-01-05T09:30:00Z
          points: [{signal: 0 V, value: 0 %}, {signal: 2.5 V, value: 5 %}]
  strap: {driver: heart-strap, address: "A0:9E:1A:12:34:56"}   # for the limit on heart rate

typed:
  ambient_pressure: {unit: mmHg}
  suit_pressure: {unit: psid}
  sample_flow: {unit: mL/min}
  metabolic_rate: {unit: BTU/h, valid_for: 90 s}

sample_line:
  length: 10 ft
  inner_diameter: 0.063 in
  nafion: true
