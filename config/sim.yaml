version: 1
description: Starts a simulated lab for the run. `capnolab run` takes the options of `capnolab sim` with it.
simulator:
  virtual: typical   # or retainer, or a participant file
  blender: line      # or alicat, or alicat-basis2
  tcm: serial        # or analog
  cart: serial       # or csv
