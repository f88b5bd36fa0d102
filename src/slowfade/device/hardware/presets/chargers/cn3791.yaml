title: CN3791
topology: mppt
volts: 4.2
set_by: none
recharge_drop_volts: 0.2
stop_by: none
power_path: false
quiescent_microamps: 50
max_input_volts: 28
max_charge_milliamps: 4000
notes:
  - >-
    It holds the panel at a voltage fixed by two resistors and does not search. Buy the module whose
    voltage matches your panel's, or it may not charge at all.
unconfirmed: [recharge_drop_volts, stop_by, power_path, quiescent_microamps, max_input_volts,
  max_charge_milliamps]
source: >-
  An extract of Consonance's CN3791 data sheet (https://ppmy.cn/news/339377.html) gives the voltage
  and the way of tracking. The drop and the drain are cautious guesses.
