title: MCP73831
topology: linear
volts: 4.2
set_by: none
recharge_drop_volts: 0.147
stop_by: pin
power_path: false
quiescent_microamps: 0.25
max_input_volts: 6
max_charge_milliamps: 500
notes:
  - >-
    The part number fixes the voltage. Check that yours is the 4.2 V one, as others charge to 4.35,
    4.4 or 4.5 V.
  - >-
    It has no thermistor input and charges in frost.
unconfirmed: [power_path, max_input_volts, max_charge_milliamps]
source: >-
  Microchip's data sheet DS21984B, at second hand. The figures are for the 4.2 V part with option AC
  or DC, which restarts at 96.5%.
