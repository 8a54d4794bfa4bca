version: 1
name: Cold pressor test
description: >
  Five minutes at rest, then one hand in ice water for up to three, with an ECG or a heart rate strap. Its recordings
  train the pain model. With `--model`, the same protocol raises a pain alert.

checklist:
  - The participant has been screened for heart disease, Raynaud's phenomenon and broken skin on the hand.
  - The water is cold enough, and a towel is at hand.
  - The participant knows that they may take the hand out at any time.

rules:
  - {name: fast-heart, signal: heart_rate, above: 150 bpm, for: 10 s, stale_after: 10 s, action: alarm, example: true}
  - name: slow-heart
    signal: heart_rate
    below: 42 bpm
    for: 5 s
    stale_after: 10 s
    action: alarm
    example: true
    advice: They may be about to faint. Take the hand out, and lay them down.

after_stop: 2 min

steps:
  - name: baseline
    duration: 5 min
    pain_monitor: baseline
    instructions: Sit still, and breathe normally.
  - name: get-ready
    confirm: The hand that they do not write with is in the water, up to the wrist.
    instructions: When you are asked to, put the hand that you do not write with into the water.
  - name: immersion
    duration: 3 min
    longest_extension: 0 s
    pain_monitor: stimulus
    may_end_early: true
    virtual: in-pain
    instructions: Keep your hand open in the water. You may take it out whenever you want. If you do, press Enter.
  - name: recovery
    duration: 2 min
    instructions: Take your hand out of the water, dry it, and rest.
