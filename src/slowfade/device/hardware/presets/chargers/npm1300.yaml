title: nPM1300
topology: linear
volts: 4.2
set_by: register
volts_list: [3.5, 3.55, 3.6, 3.65, 4.0, 4.05, 4.1, 4.15, 4.2, 4.25, 4.3, 4.35, 4.4, 4.45]
recharge_drop_volts: 0.21
stop_by: register
power_path: true
quiescent_microamps: 2
max_input_volts: 5.5
max_charge_milliamps: 800
notes:
  - >-
    It does not charge until firmware has set the voltage and enabled it, so check that your device
    can recover from a flat battery.
  - >-
    It offers no voltage between 3.65 and 4.0 V. For a ceiling in that gap, firmware must stop the
    charger.
unconfirmed: [volts, recharge_drop_volts, quiescent_microamps, max_input_volts,
  max_charge_milliamps]
source: >-
  Nordic's product specification
  (https://infocenter.nordicsemi.com/topic/ps_npm1300/chapters/charger.html), with the voltages from
  Zephyr's binding nordic,npm1300-charger.yaml at second hand. 4.2 V is what firmware is assumed to
  set, the drop is 5% of that, and the drain is a cautious guess.
