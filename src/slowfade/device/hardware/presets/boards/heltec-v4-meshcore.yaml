title: Heltec V4, under MeshCore
charger: {topology: linear, volts: 4.2}
milliamps: 53
low_power_setting: powersaving on
low_power_milliamps: 19
max_charge_milliamps: 500
max_input_volts: 6
panel_socket: true
frost_cutoff: false
shutdown_volts: 3.3
wake_volts: 3.5
notes:
  - >-
    A MeshCore repeater has no low-battery shutdown and runs until it browns out, so use a protected
    cell.
unconfirmed: [charger, milliamps, low_power_milliamps, max_charge_milliamps, frost_cutoff,
  shutdown_volts, wake_volts]
source: >-
  Heltec's wiki lists its socket for a panel, and https://github.com/orgs/meshtastic/discussions/532
  gives that socket's 4.7 to 6 V. The charger was not identified, so a plain linear one stands in,
  with the V3's current. The draws are the highest that are reported awake and with power saving,
  under a fork of MeshCore (https://github.com/IoTThinks/EasySkyMesh/issues/69 and 71). Both
  voltages are cautious guesses.
