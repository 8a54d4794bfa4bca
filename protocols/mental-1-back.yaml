version: 1
name: Mental state check
description: >
  Light work, which no model is trained on. A sound model scores it between rest and the 3-back. The study ran it on
  the morning after the calibration.

checklist:
  - Every electrode shows as good in the console.
  - The participant's screen is open, and the keyboard is within their reach.

after_stop: 0 s

steps:
  - name: briefing
    confirm: The participant has read the instructions, and is ready.
    instructions: >
      Letters will come one at a time. Press W if a letter is the same as the one before it, and Q if it is not. The
      first needs no answer.
  - name: work
    duration: 21 min
    tasks: [{name: 1-back, duration: 21 min, n_back: 1}]
