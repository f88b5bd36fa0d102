title: Seeed Wio Tracker L1, under Meshtastic
charger: {topology: linear, volts: 4.2}
max_charge_milliamps: 1000
max_input_volts: 5
panel_socket: true
frost_cutoff: false
shutdown_volts: 3.1
wake_volts: 3.3
wakes_itself: false
notes:
  - >-
    Once Meshtastic has shut it down for a low battery, it stays off until someone resets it. Size
    it never to run flat, or add a voltage supervisor that resets it.
unconfirmed: [charger, max_charge_milliamps, frost_cutoff, wake_volts]
source: >-
  Seeed's wiki (https://wiki.seeedstudio.com/wio_tracker_l1_node/) rates the solar input at 1 A and
  no more than 5 V. The charger was not identified, so a plain linear one stands in. Meshtastic's
  variants/nrf52840/seeed_wio_tracker_L1/variant.h keeps the usual shutdown and sets no wake-up, so
  the wake voltage is a guess for a reset by hand.
