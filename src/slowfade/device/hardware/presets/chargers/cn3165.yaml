title: CN3165
topology: linear
volts: 4.2
set_by: resistor
volts_range: [4.2, 4.4, 0.001]
recharge_drop_volts: 0.1
stop_by: pin
power_path: false
quiescent_microamps: 3
max_input_volts: 6
max_charge_milliamps: 1000
notes:
  - >-
    The resistor at FB can only raise the voltage above 4.2 V, so it cannot set a lower ceiling.
  - >-
    It charges in frost unless a thermistor on the battery is wired to its TEMP pin. Tying that pin
    to ground turns the protection off.
  - >-
    It has no enable pin. To stop it, hold TEMP above 80% of the input voltage, which needs that pin
    freed from ground and a level shifter.
unconfirmed: [volts_range, recharge_drop_volts, power_path, max_input_volts, max_charge_milliamps]
source: >-
  Consonance's CN3165 data sheet, revision 1.0, pages 4 to 9
  (https://www.radiolocman.com/datasheet/pdf.html?di=184723), where the TEMP pin is what suspends a
  charge. It restarts when the current rises to 30% of the setting, so the drop is a cautious
  stand-in, and the top of the range is a guess.
