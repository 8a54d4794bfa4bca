# Written by 'capnolab calibrate'. The newest of each channel is in force.
version: 1
calibrations:
  - instrument: "analyzer"
    stream: "co2"
    input: 0
    made: 2026-12-24T05:47:59.356Z
    technician: "technician"
    certificate: "lot 1"
    points: [{signal: 0.020047 V, value: 0.000000 %}, {signal: 2.520170 V, value: 5.000000 %}]
