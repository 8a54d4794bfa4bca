version: 1
name: Multitask practice
description: >
  Twelve rounds of two minutes, with no mask and no gas. Each part gets harder after a good round and easier after
  a poor one. Later runs of the same participant, recorded into the same folder, use the levels that it ends on.

after_stop: 0 s

steps:
  - name: briefing
    confirm: The participant has read the instructions, and is ready.
    instructions: >
      Keep the cross on the moving disc, with the mouse or the joystick. Meanwhile, answer the three questions
      with your left hand: Q and W for the letters, A and S for the sums, Z and X for the figure.
      Be quick, and be right.
  - repeat: 12
    steps:
      - name: round
        duration: 2 min
        tasks: [{name: practice, duration: 2 min, multitask: all, practice: true}]
      - {name: rest, duration: 20 s, instructions: Rest for a moment.}
