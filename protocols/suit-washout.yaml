version: 1
name: Suit CO2 washout
description: >
  Inspired CO2 in a pressure suit at rest and at three workloads, by NASA's standard testing procedure of April 2020.

after_stop: 5 min

checklist:
  - The sampling equipment is installed and verified, and the technician has checked its calibration.
  - The breathing gas is CGA G-7.1 grade D or its equal, and the subject is the only source of CO2 in the suit.
  - The suit is donned, and the mouth guard with its probe is in the subject's mouth.

# The procedure asks for termination criteria and gives none. These are examples, for your medical monitor to set.
rules:
  - name: inspired-co2
    signal: inspired_co2
    above: 23 mmHg
    warn: 18 mmHg
    for: 30 s
    stale_after: 60 s
    example: true
    advice: Stop the exercise, raise the ventilation flow, and depressurize if the CO2 does not fall.
  - name: end-tidal-co2
    signal: etco2
    above: 60 mmHg
    warn: 55 mmHg
    for: 30 s
    stale_after: 60 s
    example: true
    advice: Stop the exercise, depressurize and open the helmet.
  - name: heart-rate
    signal: heart_rate
    above: 175 bpm
    warn: 165 bpm
    for: 15 s
    stale_after: 30 s
    example: true
    advice: Stop the exercise and have the subject rest.

steps:
  - name: ambient
    confirm: Ambient pressure.
    reading: {signal: ambient_pressure, from: 500 mmHg, to: 820 mmHg, typical: 760 mmHg}
  - name: pressurize
    confirm: The suit is at its test pressure, and the subject is in position.
    reading: {signal: suit_pressure, from: 0 psid, to: 10 psid, typical: 4.3 psid}
  - name: sample-flow
    confirm: Sample flow at the analyzer's outlet.
    reading: {signal: sample_flow, from: 900 mL/min, to: 1100 mL/min, typical: 1000 mL/min}
  - name: flow-meter-off
    confirm: The flow meter is off the analyzer's outlet again.

  - {name: rest, test_point: {workload: rest}}
  - {name: 1000-btu, test_point: {workload: 1000 BTU/h}}
  - {name: 2000-btu, test_point: {workload: 2000 BTU/h}}
  - {name: 3000-btu, test_point: {workload: 3000 BTU/h}}
