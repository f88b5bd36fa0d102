title: LilyGO T-Beam Supreme, under Meshtastic
charger: axp2101
max_charge_milliamps: 500
max_input_volts: 6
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
unconfirmed: [max_charge_milliamps, clock, gauge, wake_volts]
source: >-
  The charger and the limit of the USB input are from LilyGO's notes on the hardware
  (https://github.com/Xinyuan-LilyGO/LilyGo-LoRa-Series). The rest is that of the preset t-beam-1.2,
  which has the same charger.
