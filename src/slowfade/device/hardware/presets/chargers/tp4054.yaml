title: TP4054
topology: linear
volts: 4.2
set_by: none
recharge_drop_volts: 0.2
stop_by: pin
power_path: false
quiescent_microamps: 2
max_input_volts: 5.5
max_charge_milliamps: 500
notes:
  - >-
    It does not lower its current when the panel sags, so it charges poorly in weak light. A charger
    made for panels does better in winter.
  - >-
    It has no thermistor input and charges in frost.
unconfirmed: [recharge_drop_volts]
source: >-
  The first page of Top Power's TP4054 data sheet
  (https://manualmachine.com/datasheet/tp4054/3790443-datasheet-top-power-asic), which names a
  shutdown mode; that an open PROG pin selects it is from the data sheet of the like LTC4054. The
  recharge drop is a cautious guess, above the 0.15 V usually quoted. Both limits are from
  https://github.com/heypete/petes-guide-to-solar-battery-chargers.
