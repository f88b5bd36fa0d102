title: Heltec T114, under Meshtastic
charger: tp4054
milliamps: 17
max_charge_milliamps: 500
max_input_volts: 5.5
panel_socket: true
frost_cutoff: false
shutdown_volts: 3.1
wake_volts: 3.3
wakes_itself: false
notes:
  - >-
    Once Meshtastic has shut it down for a low battery, it stays off until someone resets it. Size
    it never to run flat, or add a voltage supervisor that resets it.
unconfirmed: [charger, milliamps, frost_cutoff, wake_volts, max_charge_milliamps, max_input_volts]
source: >-
  The shutdown and the lack of a wake-up are from Meshtastic's
  variants/nrf52840/heltec_mesh_node_t114/variant.h, and the draw is a MeshCore companion's in
  August 2025, with screen and GPS off (https://github.com/meshcore-dev/MeshCore/pull/683), both at
  second hand. The charger was not identified, so a plain linear one stands in, and the wake voltage
  is a guess for a reset by hand. Heltec's wiki lists its socket for a panel, whose limits are taken
  to be those of the stand-in.
