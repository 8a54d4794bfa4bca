# A stand-in for the Radiometer TCM CombiM transcutaneous monitor. Its real protocol is not public: this line
# is invented, and only the simulator speaks it. Copy this file into profiles/ beside your rig and fit it to
# Radiometer's specification, or use the analog output. The format is in docs/instruments.md.
version: 1
attested: assumed
serial: {baud: 9600, data_bits: 8, parity: none, stop_bits: 1}
interval: 1 s
reply: "PCO2={tcpco2} PO2={tcpo2} UNIT={unit} TEMP={*} STATE={status}"
missing: "---"
unit_words: {mmHg: mmHg, kPa: kPa}
fields:
  tcpco2: {unit: mmHg, unit_field: unit, digits: ["000.0", "##0.00"], range: [5 mmHg, 200 mmHg]}
  tcpo2: {unit: mmHg, unit_field: unit, digits: ["000.0", "##0.00"], range: [0 mmHg, 800 mmHg]}
status:
  good: MEASURING
  warning:
    WARMING: the sensor is still warming up
  bad:
    CALIBRATING: the sensor is calibrating
    SENSOR_OFF: sensor off
