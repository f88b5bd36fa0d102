title: BQ24074
topology: linear
volts: 4.2
set_by: none
recharge_drop_volts: 0.15
stop_by: pin
power_path: true
quiescent_microamps: 6.5
max_input_volts: 10.2
max_charge_milliamps: 1500
notes:
  - >-
    It charges in frost unless a thermistor on the battery is wired to its TS pin.
unconfirmed: [recharge_drop_volts, quiescent_microamps, max_input_volts, max_charge_milliamps]
source: >-
  Texas Instruments' data sheet SLUS810K gives the voltage, the CE pin and the power path. The drain
  is the upper bound for the sister part BQ24075T (SLUS937C), and the drop is a cautious guess,
  above the 0.1 V usually quoted.
