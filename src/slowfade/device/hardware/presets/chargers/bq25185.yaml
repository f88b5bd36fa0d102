title: BQ25185
topology: linear
volts: 4.2
set_by: resistor
volts_list: [3.65, 4.2, 4.35]
recharge_drop_volts: 0.15
stop_by: pin
power_path: true
quiescent_microamps: 10
max_input_volts: 18
max_charge_milliamps: 1000
notes:
  - >-
    One resistor picks both the charge voltage and the input current limit, so check both when you
    change it.
  - >-
    On Adafruit's board a thermistor stops charging in frost only after you cut a trace.
  - >-
    A safety timer ends a charge after six hours, which may be too short for a large battery on a
    small panel.
unconfirmed: [volts_list, recharge_drop_volts, quiescent_microamps]
source: >-
  Adafruit's bq25185 breakout (https://github.com/adafruit/Adafruit-bq25185-Charger-Breakout-PCB)
  and other designs' quotations of Texas Instruments' data sheet SLUSF65, both at second hand. The
  chip is said to offer 3.6, 4.05, 4.1 and 4.4 V too, which are left out as unchecked; the drop and
  the drain are cautious guesses. Both limits are from
  https://github.com/dm5tt/MeshtasticNode_BQ25185.
