# Breathes little harder on CO2, and so meets the exposure study's limit of a 20 mmHg rise.
version: 1

resting_paco2: 37 mmHg
reflex_threshold: 17 mmHg
ventilation_per_mmhg: 0.2 L/min
