title: TP4056
topology: linear
volts: 4.2
set_by: none
recharge_drop_volts: 0.2
stop_by: pin
power_path: false
quiescent_microamps: 2
max_input_volts: 8
max_charge_milliamps: 1000
notes:
  - >-
    It charges in frost unless a thermistor on the battery is wired to its TEMP pin. Tying that pin
    to ground turns the protection off.
unconfirmed: [recharge_drop_volts]
source: >-
  Top Power's TP4056 data sheet (http://www.tp4056.com/d/tp4056.html), whose 2 uA is an upper bound
  with no input. The recharge drop is a cautious guess, above the 0.15 V usually quoted. The limit
  of the input is its absolute maximum, at second hand.
