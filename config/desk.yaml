# A screen, a keyboard and a mouse or joystick: all that practice needs.
version: 1
name: Desk, with no instruments
instruments: none
