# Breathes little harder on CO2, and so meets the exposure study's limit of a 20 mmHg rise.
version: 1

resting_paco2: 40 mmHg
reflex_threshold: 24 mmHg
ventilation_per_mmhg: 0.35 L/min
