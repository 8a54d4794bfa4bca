# Fitted to the mean rise in transcutaneous CO2 and the mean heart rate of the four-level exposure study.
# These are also the values of any key that another participant's file leaves out.
version: 1

resting_paco2: 39 mmHg
co2_production: 250 mL/min
breath_rate: 13 breaths/min

reflex_threshold: 15.5 mmHg      # the rise in PCO2 at which breathing starts to climb
ventilation_per_mmhg: 2 L/min    # and how steeply it climbs from there

heart_rate: 78 bpm
heart_rate_per_mmhg: 1.05 bpm    # once PCO2 has risen by about 10 mmHg

skin_lag: 80 s
skin_overshoot: 4 mmHg           # the warming sensor's largest error, 7 minutes in
skin_drift_per_hour: 0 mmHg
skin_wander: 0 mmHg              # the SD of a wander under the sensor, over some ten minutes
