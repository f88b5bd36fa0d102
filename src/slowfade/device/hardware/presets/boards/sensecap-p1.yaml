title: Seeed SenseCAP Solar Node P1, under Meshtastic
charger: cn3165
milliamps: 10.65
max_charge_milliamps: 1000
max_input_volts: 6
panel_socket: true
frost_cutoff: false
shutdown_volts: 2.786
wake_volts: 3.3
wakes_itself: false
notes:
  - >-
    Its own 5 W panel is made for it. The limit of its input concerns any other panel.
  - >-
    Once Meshtastic has shut it down for a low battery, it stays off until someone resets it. Size
    it never to run flat, or add a voltage supervisor that resets it.
  - >-
    The Pro's battery is rated for charging only from 0 to 50 C, and no frost cut-off is documented.
    Assume that it charges in frost.
  - >-
    The Pro's GPS draws 50 mA while it runs, so turn it off on a fixed node.
unconfirmed: [clock, thermometer, frost_cutoff, wake_volts, max_input_volts]
source: >-
  Seeed's guide (https://wiki.seeedstudio.com/get_started_with_meshtastic_solar_node/) gives the
  charger, its current and the idle draw under Meshtastic, without transmitting. The shutdown is the
  foot of the voltage table in Meshtastic's variants/nrf52840/seeed_solar_node/variant.h, which sets
  no wake-up, so the wake voltage is a guess for a reset by hand. Seeed rates its solar input at 5
  V, and the limit is taken to be the charger's.
