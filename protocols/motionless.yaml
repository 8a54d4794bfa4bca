version: 1
name: Motionless alarm
description: >
  A worker who wears acoustic sensors moves about, lies still as if hurt, and gets up again. The alarm comes after
  30 s of stillness, which is also when the sensors hear the heart and the breath best.

rules:
  - name: motionless
    signal: motionless
    above: 30 s
    warn: 20 s
    action: alarm
    example: true
    advice: Call to them, and go to them if they do not answer.

after_stop: 1 min

steps:
  - name: working
    duration: 20 s
    virtual: moving
    instructions: Walk about, and move your arms.
  - name: down
    duration: 60 s
    instructions: Lie down, and keep as still as you can.
  - name: up-again
    duration: 20 s
    virtual: moving
    instructions: Get up, and walk about.
