# A rig for ECG and body sounds, with no gas. docs/heart.md and docs/body-sounds.md explain it.
version: 1
name: Heart and body sounds

instruments:
  cyton:
    driver: cyton
    port: /dev/ttyUSB0
    channels:
      - {input: 1, stream: ecg}
  # Or a chest strap in its place:
  # strap: {driver: heart-strap, address: "A0:9E:1A:12:34:56"}
  sensors:
    driver: microphone
    device: default
    rate: 8 kHz
    channels: [neck_sound, wrist_sound]

acoustic:
  # Set each level between what `activity` shows for stillness and for gentle movement.
  sensors:
    neck_sound: {hears: pulse, motion_above: -20 dBFS}
    wrist_sound: {hears: pulse, motion_above: -20 dBFS}
  transit: {from: neck_sound, to: wrist_sound}
