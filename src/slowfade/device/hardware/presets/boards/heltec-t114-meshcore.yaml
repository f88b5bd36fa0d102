title: Heltec T114, under MeshCore
charger: tp4054
milliamps: 17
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
  - >-
    After a flat battery it may not wake until 4.04 V, so keep any charge ceiling above that.
  - >-
    MeshCore refuses to boot below 3.3 V, which rules out one LFP cell and much of the charge of a
    sodium-ion one.
unconfirmed: [charger, milliamps, frost_cutoff, shutdown_volts, max_charge_milliamps,
  max_input_volts]
source: >-
  The wake voltage is the top of the range calculated in MeshCore's variants/heltec_t114/variant.h,
  and the draw is a MeshCore companion's in August 2025, with screen and GPS off
  (https://github.com/meshcore-dev/MeshCore/pull/683), both at second hand. The charger was not
  identified, so a plain linear one stands in, and the brown-out is a cautious guess. Heltec's wiki
  lists its socket for a panel, whose limits are taken to be those of the stand-in.
