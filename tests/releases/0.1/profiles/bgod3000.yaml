# A stand-in for the Environics BGoD3000 gas blender. Its real protocol is not public: every command, word
# and range here is invented, and only the simulator speaks it. Copy this file into profiles/ beside your
# rig and fit it to your unit's manual. The format is in docs/instruments.md.
version: 1
attested: assumed
serial: {baud: 9600, data_bits: 8, parity: none, stop_bits: 1}
command_end: CR
interval: 1 s
poll: "STATUS?"
reply: >-
  STATUS {status} SETCO2={set_co2} SETO2={set_o2} SETFLOW={set_flow}
  CO2={co2} O2={o2} FLOW={flow} RECOVERY={recovery_switch}
missing: "---"
errors: "ERR {*}"
fields:
  set_co2: {unit: "%", digits: "#0.00", range: [0 %, 15 %]}
  set_o2: {unit: "%", digits: "##0.00", range: [15 %, 100 %]}
  set_flow: {unit: L/min, digits: "##0.0", range: [5 L/min, 150 L/min]}
  co2: {unit: "%", digits: "##0.00", range: [-1 %, 101 %]}
  o2: {unit: "%", digits: "##0.00", range: [-1 %, 101 %]}
  flow: {unit: L/min, digits: "##0.0", range: [-2 L/min, 300 L/min]}
status:
  good: OK
  bad:
    NOAIR: the blender has no air supply
    NOCO2: the blender has no CO2 supply
    FAULT: the blender reports a fault
blender:
  mix: "MIX {co2} {flow}"
  mix_with_o2: "MIXO2 {co2} {o2} {flow}"
  accepted: OK
  recovery_switch: {on: "1", off: "0"}
