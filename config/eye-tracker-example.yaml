# The exposure lab with an eye tracker, over Lab Streaming Layer (docs/lsl.md). Every port and number is a placeholder.
version: 1
name: Exposure lab with eye tracker
ambient_pressure: 760 mmHg

gas:
  co2_ceiling: 6 %
  safe_gas: air
  safe_flow: 70 L/min

instruments:
  # These three profiles are assumed, not the vendors'. Copy each into profiles/ beside this file, and fit it.
  blender: {driver: line-blender, profile: bgod3000, port: {usb_serial: BLENDER1}}
  tcm: {driver: line, profile: tcm-combim, port: {usb_serial: TCM00001}}
  cart: {driver: line, profile: cardiocoach, port: {usb_serial: CART0001}, optional: true}

  oximeter: {driver: masimo, port: {usb_serial: OXIMETER}}
  flowmeter: {driver: tsi-4040, port: {usb_serial: FLOW0001}, optional: true}
  analyzer:
    driver: dataq
    model: DI-2108
    port: {usb_serial: DAQ00001}
    rate: 50 Hz
    optional: true
    channels:
      - input: 0
        stream: co2
        calibration:
          made: 2026-01-05T09:30:00Z
          valid_for: 24 h
          points: [{signal: 0.02 V, value: 0 %}, {signal: 2.52 V, value: 5 %}]
  microphone: {driver: microphone, device: default, rate: 48 kHz, optional: true}

  # The labels are those of LSL's connector for Tobii Pro. `capnolab devices --lsl` lists what is on offer.
  eye-tracker:
    driver: lsl
    optional: true
    match: {type: Gaze}
    rate: 60 Hz
    channels:
      - {input: left_pupil, stream: pupil_left, unit: mm, range: [1 mm, 10 mm]}
      - {input: right_pupil, stream: pupil_right, unit: mm, range: [1 mm, 10 mm]}
      - {input: left_x, stream: gaze_left_x}
      - {input: left_y, stream: gaze_left_y}
      - {input: right_x, stream: gaze_right_x}
      - {input: right_y, stream: gaze_right_y}
