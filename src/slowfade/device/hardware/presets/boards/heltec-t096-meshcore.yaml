title: Heltec T096, under MeshCore
charger: {topology: linear, volts: 4.2}
milliamps: 28
low_power_setting: powersaving on
low_power_milliamps: 22.5
max_charge_milliamps: 500
max_input_volts: 5.5
panel_socket: true
frost_cutoff: false
shutdown_volts: 3.0
wake_volts: 4.04
notes:
  - >-
    A MeshCore repeater has no low-battery shutdown and runs until it browns out, so use a protected
    cell.
unconfirmed: [charger, milliamps, low_power_milliamps, max_charge_milliamps, max_input_volts,
  frost_cutoff, shutdown_volts, wake_volts]
source: >-
  Heltec's wiki says that it charges from a panel. The draws are the highest that one user measured,
  under a fork of MeshCore (https://github.com/IoTThinks/EasySkyMesh/issues/115). The charger was
  not identified, so a plain linear one stands in, and the limits and voltages are those of the
  preset heltec-t114-meshcore.
