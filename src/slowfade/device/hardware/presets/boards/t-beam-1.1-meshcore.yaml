title: LilyGO T-Beam 1.1, under MeshCore
charger: axp192
milliamps: 70
max_charge_milliamps: 450
max_input_volts: 5.5
panel_socket: false
frost_cutoff: false
shutdown_volts: 3.3
wake_volts: 3.5
wakes_itself: false
notes:
  - >-
    MeshCore writes 4.2 V to the charger and turns its thermistor input off at every boot. A lower
    ceiling or a frost cut-off needs a change to the firmware.
  - >-
    A MeshCore repeater has no low-battery shutdown and runs until it browns out, so use a protected
    cell.
  - >-
    A T-Beam whose battery ran completely flat is reported to stay off until its power button is
    pressed. Size it never to run flat, or test that yours comes back.
unconfirmed: [milliamps, clock, gauge, shutdown_volts, wake_volts, wakes_itself]
source: >-
  The charger's settings are from MeshCore's src/helpers/esp32/TBeamBoard.cpp; both voltages are
  cautious guesses, and that it stays off is assumed from a report on revision 1.1 under Meshtastic
  (https://github.com/meshtastic/firmware/issues/1470). The draw is from Meshtastic 0.7 with
  Bluetooth connected, on an unnamed revision
  (https://meshtastic.discourse.group/t/power-requirements/868), at second hand. The limit of the
  input is that of USB.
