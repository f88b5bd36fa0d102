title: AXP2101
topology: linear
volts: 4.2
set_by: register
volts_list: [4.0, 4.1, 4.2, 4.35, 4.4]
recharge_drop_volts: 0.1
stop_by: register
power_path: true
quiescent_microamps: 40
max_input_volts: 5.5
max_charge_milliamps: 1000
notes:
  - >-
    Never write code 0 to the voltage register, 0x64. The data sheet lists it as 5.0 V, which can
    set a lithium cell on fire.
  - >-
    Meshtastic and MeshCore write 4.2 V to it at every boot, so set a lower voltage after they have
    done so.
  - >-
    A system reset turns charging back on, and each return of the input starts a charge. Firmware
    that stops the charger must keep doing so.
unconfirmed: [max_input_volts, max_charge_milliamps]
source: >-
  X-Powers' AXP2101 data sheet V1.4 as kept in https://github.com/lewisxhe/XPowersLib, at second
  hand; the drain is with the chip off. What the firmware writes is from Meshtastic's src/Power.cpp
  and MeshCore's src/helpers/esp32/TBeamBoard.cpp.
