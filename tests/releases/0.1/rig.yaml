version: 1
name: Simulated exposure rig
simulation: {speed: 1, cues: "/tmp/lab/sim/cues.txt"}
ambient_pressure: 760 mmHg
gas: {co2_ceiling: 8 %, safe_gas: air, safe_flow: 70 L/min}
instruments:
  blender:
    driver: line-blender
    profile: bgod3000
    port: "/tmp/lab/sim/ports/blender"
  tcm:
    driver: line
    profile: tcm-combim
    port: "/tmp/lab/sim/ports/tcm"
  cart:
    driver: line
    profile: cardiocoach
    optional: true
    port: "/tmp/lab/sim/ports/cart"
  flowmeter:
    driver: tsi-4040
    optional: true
    port: "/tmp/lab/sim/ports/flowmeter"
  oximeter:
    driver: masimo
    port: "/tmp/lab/sim/ports/oximeter"
  analyzer:
    driver: dataq
    model: DI-2108
    port: "/tmp/lab/sim/ports/analyzer"
    rate: 50 Hz
    channels:
      - input: 0
        stream: co2
        calibration:
          made: 2026-12-24T05:47:59Z
          technician: the simulator
          certificate: simulated
          points: [{signal: 0.02 V, value: 0 %}, {signal: 2.52 V, value: 5 %}]
    optional: true
  microphone:
    driver: microphone
    rate: 48 kHz
    optional: true
    pipe: "/tmp/lab/sim/ports/microphone"
model: breath.json
