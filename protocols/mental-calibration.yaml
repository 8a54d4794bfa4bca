version: 1
name: Mental state calibration
description: >
  Breath counting for the relaxed state and for attention, then the 3-back for stress and fatigue. It needs EEG, and
  for the best stress model an ECG. `capnolab model train mental` makes the person's model from its recording.

checklist:
  - Every electrode shows as good in the console.
  - The participant's screen is open, and the keyboard is within their reach.

after_stop: 0 s

steps:
  - name: briefing
    confirm: The participant has read the instructions, and is ready.
    instructions: >
      Sit still with your eyes open, and count your breaths from 1 to 10, again and again. Whenever you find that you
      have lost count, or gone past 10, press the space bar and start at 1.
  - name: rest
    duration: 30 min
    tasks: [{name: breath counting, duration: 30 min, breath_count: true}]
  - name: second-briefing
    confirm: The participant has read the instructions, and is ready.
    instructions: >
      Letters will come one at a time. Press W if a letter is the same as the one three letters ago, and Q if it is
      not. The first three need no answer.
  - name: work
    duration: 21 min
    tasks: [{name: 3-back, duration: 21 min, n_back: 3}]
