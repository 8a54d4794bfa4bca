version: 1
name: Four-level CO2 exposure
description: >
  1.0, 2.5, 4.0 and 5.5 % CO2 by mask for 15 minutes each, with five minutes of air between them.
  It is a starting point: your own ethics approval and medical monitor decide what you run.

flow: 70 L/min
after_stop: 5 min
debrief: true

checklist:
  - The medical monitor is present, and the participant has consented and been screened.
  - The recovery switch has been tested today, and the participant can reach it.
  - The skin sensor, the oximeter and the chest strap are on.

rules:
  # The two limits of the study that this protocol follows.
  - name: tcpco2-limit
    signal: tcpco2
    at_or_above: 65 mmHg
    warn: 61 mmHg
    frozen_after: 3 min
  - name: tcpco2-rise
    signal: tcpco2
    from_baseline: true
    above: 20 mmHg
    warn: 18 mmHg
    frozen_after: 3 min

  # That study gives none of these. They are examples, for your medical monitor to set.
  - {name: spo2-low, signal: spo2, below: 90 %, warn: 93 %, for: 10 s, stale_after: 15 s, example: true}
  - {name: pulse-high, signal: pulse_rate, above: 150 bpm, warn: 130 bpm, for: 10 s, stale_after: 15 s, example: true}
  - {name: pulse-low, signal: pulse_rate, below: 40 bpm, for: 10 s, stale_after: 15 s, example: true}
  - {name: o2-low, signal: delivered_o2, below: 19 %, for: 5 s, example: true}

  # Tighter than the standing check that every rig makes.
  - {name: co2-delivery, signal: delivered_co2, differs_from: commanded_co2, above: 0.3 %, for: 20 s}

steps:
  - name: mask-on
    confirm: Air is flowing, the mask is on, and the participant is ready.
  - name: settle
    duration: 1 min
    gas: air

  - name: co2-1.0
    duration: 15 min
    gas: {co2: 1.0 %}
    tasks: &tasks
      - {name: task-1, at: 1 min, duration: 2 min, multitask: all}
      - {name: reading-1, at: 4 min, duration: 3 min, passage: passages/ferry.txt}
      - {name: task-2, at: 9 min, duration: 2 min, multitask: all}
      - {name: reading-2, at: 12 min, duration: 3 min, passage: passages/orchard.txt}
  - name: break-1
    duration: 5 min
    gas: air
    # Only now is the skin sensor warm. Until here, the absolute limit is the only CO2 limit.
    baseline: {signals: [tcpco2], over: 30 s}

  - {name: co2-2.5, duration: 15 min, gas: {co2: 2.5 %}, tasks: *tasks}
  - {name: break-2, duration: 5 min, gas: air}
  - {name: co2-4.0, duration: 15 min, gas: {co2: 4.0 %}, tasks: *tasks}
  - {name: break-3, duration: 5 min, gas: air}
  - {name: co2-5.5, duration: 15 min, gas: {co2: 5.5 %}, tasks: *tasks}
  - {name: recovery, duration: 5 min, gas: air}
