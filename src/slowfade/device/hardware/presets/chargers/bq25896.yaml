title: BQ25896
topology: switching
volts: 4.208
set_by: register
volts_range: [3.84, 4.608, 0.016]
recharge_drop_volts: 0.1
stop_by: register
power_path: true
quiescent_microamps: 32
max_input_volts: 14
max_charge_milliamps: 3000
notes:
  - >-
    Its watchdog restores 4.208 V and turns charging back on after 40 s. Disable the watchdog, or
    keep resetting it, for your settings to hold.
  - >-
    Meshtastic writes 4.288 V to it at every boot, which is too high for a 4.2 V cell. Change that,
    or write your own voltage afterwards.
unconfirmed: [max_input_volts, max_charge_milliamps]
source: >-
  Texas Instruments' BQ25896 data sheet, revision C, as kept in
  https://github.com/kodediy/kode_bq25896, and Meshtastic's src/Power.cpp, both at second hand.
