title: BQ25101
topology: linear
volts: 4.2
set_by: none
recharge_drop_volts: 0.15
stop_by: pin
power_path: false
quiescent_microamps: 0.075
max_input_volts: 6.45
max_charge_milliamps: 250
notes:
  - >-
    It charges at 250 mA at most, so a larger panel helps only in weak light.
unconfirmed: [volts, recharge_drop_volts, power_path]
source: >-
  Parts of Texas Instruments' data sheet SLUSBV8C
  (http://www.datasheetandpdf.com/EN/TI/7/BQ25100_15.htm), where the TS pin disables charging. The
  voltage is the usual one for this part, and the drop is a cautious guess. The limit of the input
  is the top of its working range, at second hand.
