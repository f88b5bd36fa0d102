title: Heltec V3, under MeshCore
charger: tp4054
milliamps: 53
low_power_setting: powersaving on
low_power_milliamps: 10
max_charge_milliamps: 500
max_input_volts: 5.5
panel_socket: false
frost_cutoff: false
shutdown_volts: 3.3
wake_volts: 3.5
notes:
  - >-
    A MeshCore repeater has no low-battery shutdown and runs until it browns out, so use a protected
    cell.
unconfirmed: [clock, shutdown_volts, wake_volts]
source: >-
  The draw is the top of the ranges for a MeshCore repeater without and with light sleep
  (https://github.com/meshcore-dev/MeshCore/issues/1048), at second hand. The TP4054 is named in
  https://kaspars.net/blog/solar-lora-meshtastic (revision 3.2 is reported to have an LGS4056, also
  linear), and both voltages are cautious guesses. The charge current is read from its schematic in
  https://github.com/ropg/heltec_esp32_lora_v3. The limit of the input is that of USB.
