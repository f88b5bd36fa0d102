title: Heltec V4, under Meshtastic
charger: {topology: linear, volts: 4.2}
milliamps: 30
max_charge_milliamps: 500
max_input_volts: 6
panel_socket: true
frost_cutoff: false
shutdown_volts: 3.1
wake_volts: 3.3
wake_delay_hours: 24
notes:
  - >-
    Only the role ROUTER looks at its battery every 24 hours after a shutdown. In other roles,
    ROUTER_LATE too, it sleeps for 25 days; for those, set `wake_delay_hours: 597` under board.
unconfirmed: [charger, milliamps, max_charge_milliamps, frost_cutoff, wake_volts]
source: >-
  Heltec's wiki lists its socket for a panel, and https://github.com/orgs/meshtastic/discussions/532
  gives that socket's 4.7 to 6 V. The charger was not identified, so a plain linear one stands in,
  with the V3's current. The draw is one user's, of a router while it is awake
  (https://github.com/meshcore-dev/MeshCore/issues/950). The shutdown and the sleep are those of
  every ESP32 under Meshtastic, and the wake voltage is a cautious guess.
