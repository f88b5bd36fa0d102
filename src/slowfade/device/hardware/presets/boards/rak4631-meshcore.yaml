title: RAK4631 on RAK19007, under MeshCore
charger: tp4054
milliamps: 12
low_power_setting: powersaving on
low_power_milliamps: 7.5
max_charge_milliamps: 300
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
unconfirmed: [shutdown_volts, low_power_milliamps]
source: >-
  The wake voltage is the top of the range calculated in MeshCore's variants/rak4631/variant.h, and
  the draw is a MeshCore repeater's in December 2025
  (https://github.com/meshcore-dev/MeshCore/pull/1238; later firmware reports less), both at second
  hand. The charge current is from https://mesh.oppedahl.com/?p=380, and the brown-out is a cautious
  guess. The limit of the input is from RAKwireless's data sheet of the RAK19007.
