version: 1
name: Picture task
description: >
  A task that is new to the participant and to their model, for testing whether the scores follow performance. The
  pictures that ship are placeholders: put your own in the folders pictures/yes and pictures/no, and change the question.

checklist:
  - Every electrode shows as good in the console.
  - The participant's screen is open, and the keyboard is within their reach.

after_stop: 0 s

steps:
  - name: briefing
    confirm: The participant has read the instructions, and is ready.
    instructions: Each picture stays for two seconds. In that time, press W if it holds a triangle, and Q if it does not.
  - name: work
    duration: 20 min
    tasks:
      - name: pictures
        duration: 20 min
        instructions: Is there a triangle?
        pictures: {folder: pictures, shown_for: 2 s, feedback: true}
