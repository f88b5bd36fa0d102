title: LilyGO T-Beam 1.1, under Meshtastic
charger: axp192
milliamps: 70
max_charge_milliamps: 450
max_input_volts: 5.5
panel_socket: false
frost_cutoff: false
shutdown_volts: 3.1
wake_volts: 3.3
wake_delay_hours: 24
notes:
  - >-
    Meshtastic writes 4.2 V to the charger and turns its thermistor input off at every boot. A lower
    ceiling or a frost cut-off needs a change to the firmware.
  - >-
    Only the role ROUTER looks at its battery every 24 hours after a shutdown. In other roles,
    ROUTER_LATE too, it sleeps for 25 days; for those, set `wake_delay_hours: 597` under board.
  - >-
    A T-Beam whose battery ran completely flat is reported to stay off until its power button is
    pressed. Test yours before you put it out of reach.
unconfirmed: [milliamps, clock, gauge, wake_volts]
source: >-
  The charger's settings are from Meshtastic's src/Power.cpp, and the shutdown and the timer from
  its src/Power.h and src/mesh/Default.h at second hand; the wake voltage is a cautious guess. The
  draw is from Meshtastic 0.7 with Bluetooth connected, on an unnamed revision
  (https://meshtastic.discourse.group/t/power-requirements/868), at second hand. The sleep of each
  role is from Meshtastic's src/mesh/NodeDB.cpp and src/mesh/Default.cpp. The limit of the input is
  that of USB.
