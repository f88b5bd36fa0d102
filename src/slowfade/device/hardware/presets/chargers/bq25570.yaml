title: BQ25570
topology: mppt
set_by: resistor
volts_range: [2.2, 5.5, 0.001]
recharge_drop_volts: 0.024
stop_by: pin
power_path: false
quiescent_microamps: 0.488
max_input_volts: 5.1
notes:
  - >-
    It is a boost harvester that takes 510 mW at most, so a panel of several watts does not suit it.
  - >-
    Its EN pin turns off the whole chip, including the output that feeds your load.
  - >-
    It has no thermistor input and charges in frost.
unconfirmed: [power_path, max_input_volts]
source: >-
  Texas Instruments' BQ25570 data sheet (https://www.ti.com/lit/ds/symlink/bq25570.pdf), at second
  hand. The drop is the typical hysteresis of its over-voltage threshold.
