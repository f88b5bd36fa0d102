title: Seeed XIAO nRF52840, under MeshCore
charger: bq25101
milliamps: 7
low_power_setting: powersaving on
low_power_milliamps: 5
max_charge_milliamps: 100
max_input_volts: 5.5
panel_socket: false
frost_cutoff: false
shutdown_volts: 3.0
wake_volts: 3.71
notes:
  - >-
    MeshCore 1.17.1 wakes it by voltage, but 1.12 is reported not to recover from a brown-out. With
    older firmware, set `wakes_itself: false` under board.
  - >-
    The board charges at 100 mA at most, so a larger panel helps only in weak light. For more, add a
    charger of your own.
  - >-
    A MeshCore repeater has no low-battery shutdown and runs until it browns out, so use a protected
    cell.
unconfirmed: [milliamps, clock, frost_cutoff, shutdown_volts, wakes_itself, low_power_milliamps]
source: >-
  The charge current and the wake voltage are from variants/xiao_nrf52 of MeshCore 1.17.1, and the
  brown-out is a cautious guess. The draws are for nRF52 repeaters in general
  (https://github.com/meshcore-dev/MeshCore/pull/1562), and the failure to recover is from
  https://github.com/meshcore-dev/MeshCore/issues/1629, both at second hand. The limit of the input
  is that of USB.
