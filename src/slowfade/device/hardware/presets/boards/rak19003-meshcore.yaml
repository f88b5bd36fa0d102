title: RAK19003 with a RAK4631, under MeshCore
charger: tp4054
milliamps: 12
low_power_setting: powersaving on
low_power_milliamps: 7.5
max_charge_milliamps: 350
max_input_volts: 5.5
panel_socket: true
frost_cutoff: false
shutdown_volts: 3.0
wake_volts: 3.44
notes:
  - >-
    A MeshCore repeater has no low-battery shutdown and runs until it browns out, so use a protected
    cell.
  - >-
    MeshCore refuses to boot below 3.3 V, which rules out one LFP cell and much of the charge of a
    sodium-ion one.
unconfirmed: [charger, shutdown_volts, low_power_milliamps]
source: >-
  The limits of the input and of the current are from RAKwireless's data sheet of the RAK19003. The
  rest is that of the preset rak4631-meshcore.
