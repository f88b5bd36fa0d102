title: AXP192
topology: linear
volts: 4.2
set_by: register
volts_list: [4.1, 4.15, 4.2, 4.36]
recharge_drop_volts: 0.1
stop_by: register
power_path: true
quiescent_microamps: 27
max_input_volts: 6.3
max_charge_milliamps: 1320
notes:
  - >-
    Meshtastic and MeshCore write 4.2 V to it at every boot, so set a lower voltage after they have
    done so.
unconfirmed: [topology, max_input_volts, max_charge_milliamps]
source: >-
  X-Powers' AXP192 data sheet as kept in https://github.com/lewisxhe/XPowersLib, at second hand; the
  drain is with the chip off. What the firmware writes is from Meshtastic's src/Power.cpp and
  MeshCore's src/helpers/esp32/TBeamBoard.cpp.
