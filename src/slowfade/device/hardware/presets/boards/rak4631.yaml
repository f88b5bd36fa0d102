title: RAK4631 on RAK19007, under Meshtastic
charger: tp4054
milliamps: 12
max_charge_milliamps: 300
max_input_volts: 5.5
panel_socket: true
frost_cutoff: false
shutdown_volts: 3.1
wake_volts: 3.76
notes:
  - >-
    The builds for the Repeater Mini and the Pocket arm the wake-up only after the supply has stayed
    under 2.9 V for 5 s. With those, test that yours comes back from a flat battery.
unconfirmed: [milliamps]
source: >-
  The thresholds are calculated in Meshtastic's src/Power.h and variants/nrf52840/rak4631, and the
  draw was measured under MeshCore (https://github.com/meshcore-dev/MeshCore/pull/1238), all at
  second hand. The charge current follows from the base board's 2.7 kilohm resistor
  (https://mesh.oppedahl.com/?p=380). The limit of the input is from RAKwireless's data sheet of the
  RAK19007.
