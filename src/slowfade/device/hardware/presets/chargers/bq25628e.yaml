title: BQ25628E
topology: switching
volts: 4.2
set_by: register
volts_range: [3.5, 4.8, 0.01]
recharge_drop_volts: 0.1
stop_by: register
power_path: true
quiescent_microamps: 5
max_input_volts: 18
max_charge_milliamps: 2000
notes:
  - >-
    After 50 s its watchdog halves the charge current and resets other settings, perhaps the voltage
    too. Disable the watchdog, or keep resetting it.
unconfirmed: [volts, quiescent_microamps, max_input_volts, max_charge_milliamps]
source: >-
  The watchdog section of Texas Instruments' data sheet SLUSFA4B, and for the drop a BQ2562x
  driver's register definitions; the range is from https://github.com/adafruit/Adafruit_bq25628e, at
  second hand. The default voltage is assumed, and the drain is a cautious guess, above the 1.5 uA
  usually quoted.
