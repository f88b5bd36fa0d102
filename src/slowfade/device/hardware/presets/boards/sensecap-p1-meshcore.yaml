title: Seeed SenseCAP Solar Node P1, under MeshCore
charger: cn3165
milliamps: 10.65
max_charge_milliamps: 1000
max_input_volts: 6
panel_socket: true
frost_cutoff: false
shutdown_volts: 3.0
wake_volts: 3.71
notes:
  - >-
    Its own 5 W panel is made for it. The limit of its input concerns any other panel.
  - >-
    A MeshCore repeater has no low-battery shutdown and runs until it browns out, so use a protected
    cell.
  - >-
    The Pro's battery is rated for charging only from 0 to 50 C, and no frost cut-off is documented.
    Assume that it charges in frost.
  - >-
    The Pro's GPS draws 50 mA while it runs, so turn it off on a fixed node.
unconfirmed: [milliamps, clock, thermometer, frost_cutoff, shutdown_volts, max_input_volts]
source: >-
  Seeed's guide (https://wiki.seeedstudio.com/get_started_with_meshtastic_solar_node/) gives the
  charger, its current and the idle draw under Meshtastic, without transmitting. The wake voltage is
  the top of the range calculated in MeshCore's variants/sensecap_solar/variant.h, at second hand,
  and the brown-out is a cautious guess. Seeed rates its solar input at 5 V, and the limit is taken
  to be the charger's.
