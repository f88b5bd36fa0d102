title: RAK19003 with a RAK4631, under Meshtastic
charger: tp4054
milliamps: 12
max_charge_milliamps: 350
max_input_volts: 5.5
panel_socket: true
frost_cutoff: false
shutdown_volts: 3.1
wake_volts: 3.76
notes:
  - >-
    The builds for the Repeater Mini and the Pocket arm the wake-up only after the supply has stayed
    under 2.9 V for 5 s. With those, test that yours comes back from a flat battery.
unconfirmed: [charger, milliamps]
source: >-
  The limits of the input and of the current are from RAKwireless's data sheet of the RAK19003. The
  rest is that of the preset rak4631.
