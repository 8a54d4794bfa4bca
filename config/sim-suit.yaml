version: 1
name: Simulated suit
description: Starts a simulated pressure suit for the run. `capnolab run` takes the options of `capnolab sim` with it.
simulator:
  lab: suit   # or poor-suit
