title: Seeed XIAO nRF52840, under Meshtastic
charger: bq25101
milliamps: 7
max_charge_milliamps: 100
max_input_volts: 5.5
panel_socket: false
frost_cutoff: false
shutdown_volts: 3.1
wake_volts: 3.3
wakes_itself: false
notes:
  - >-
    Once Meshtastic has shut it down for a low battery, it stays off until someone resets it. Size
    it never to run flat, or add a voltage supervisor that resets it.
  - >-
    The board charges at 100 mA at most, so a larger panel helps only in weak light. For more, add a
    charger of your own.
unconfirmed: [milliamps, clock, frost_cutoff, wake_volts]
source: >-
  Meshtastic's variants/nrf52840/seeed_xiao_nrf52840_kit gives the charger and its current and, at
  second hand, the shutdown with no wake-up. The draw is for nRF52 repeaters in general under
  MeshCore (https://github.com/meshcore-dev/MeshCore/pull/1562), at second hand, and the wake
  voltage is a guess for a reset by hand. The limit of the input is that of USB.
