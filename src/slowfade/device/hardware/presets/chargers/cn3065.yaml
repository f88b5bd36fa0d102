title: CN3065
topology: linear
volts: 4.2
set_by: none
recharge_drop_volts: 0.15
stop_by: none
power_path: false
quiescent_microamps: 5
max_input_volts: 6
max_charge_milliamps: 1000
unconfirmed: [volts, set_by, recharge_drop_volts, stop_by, power_path, quiescent_microamps,
  max_input_volts, max_charge_milliamps]
source: >-
  No data sheet was seen;
  https://blog.heypete.com/2026/02/09/i-built-a-thing-an-improved-solar-battery-charger/ describes
  it as a linear charger that follows a weak panel. The rest are cautious guesses from Consonance's
  like CN3165 and CN3083.
