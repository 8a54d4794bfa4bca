version: 1
name: Two-minute demo
description: Air, one short exposure with two tasks, and air again.

flow: 70 L/min
after_stop: 10 s

rules:
  - {name: tcpco2-limit, signal: tcpco2, at_or_above: 65 mmHg, warn: 60 mmHg}
  - {name: tcpco2-rise, signal: tcpco2, from_baseline: true, above: 20 mmHg, warn: 18 mmHg}
  - {name: spo2-low, signal: spo2, below: 90 %, for: 10 s, stale_after: 15 s, example: true}

steps:
  - name: baseline
    duration: 12 s
    gas: air
    baseline: {signals: [tcpco2], over: 10 s}
  - name: co2-4.0
    duration: 70 s
    gas: {co2: 4.0 %}
    tasks:
      - {name: task, at: 5 s, duration: 30 s, multitask: all}
      - {name: reading, at: 40 s, duration: 25 s, passage: passages/ferry.txt}
  - name: recovery
    duration: 33 s
    gas: air
