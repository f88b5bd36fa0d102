title: Heltec V3, under Meshtastic
charger: tp4054
milliamps: 30
max_charge_milliamps: 500
max_input_volts: 5.5
panel_socket: false
frost_cutoff: false
shutdown_volts: 3.1
wake_volts: 3.3
wake_delay_hours: 24
notes:
  - >-
    Only the role ROUTER looks at its battery every 24 hours after a shutdown. In other roles,
    ROUTER_LATE too, it sleeps for 25 days; for those, set `wake_delay_hours: 597` under board.
unconfirmed: [milliamps, clock, wake_volts]
source: >-
  Meshtastic's src/Power.h and src/mesh/Default.h, and one user's draw of a router while it is
  awake, which falls to 10 mA between packets (https://github.com/meshcore-dev/MeshCore/issues/950),
  all at second hand. The TP4054 is named in https://kaspars.net/blog/solar-lora-meshtastic
  (revision 3.2 is reported to have an LGS4056, also linear), and the wake voltage is a cautious
  guess. The sleep of each role is from Meshtastic's src/mesh/NodeDB.cpp and src/mesh/Default.cpp.
  The charge current is read from its schematic in https://github.com/ropg/heltec_esp32_lora_v3. The
  limit of the input is that of USB.
