version: 1
name: Short exposure
description: Air, then 4 % CO2 with a task, then air.
flow: 70 L/min
after_stop: 1 s
checklist: [The mask fits.]

rules:
  - {name: co2-limit, signal: tcpco2, at_or_above: 65 mmHg, warn: 60 mmHg}
  - {name: co2-rise, signal: tcpco2, from_baseline: true, above: 30 mmHg}
  - {name: spo2-low, signal: spo2, below: 90 %, for: 10 s, stale_after: 15 s, example: true}

steps:
  - {name: baseline, duration: 4 s, gas: air, baseline: {signals: [tcpco2], over: 3 s}}
  - name: exposure
    duration: 20 s
    gas: {co2: 4 %}
    tasks: [{name: quiet, at: 1 s, duration: 10 s}]
  - {name: recovery, duration: 3 s, gas: air}
