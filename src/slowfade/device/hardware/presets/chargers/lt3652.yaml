title: LT3652
topology: mppt
set_by: resistor
volts_range: [3.3, 14.4, 0.001]
recharge_drop_volts: 0.105
stop_by: pin
power_path: false
quiescent_microamps: 1
max_input_volts: 32
max_charge_milliamps: 2000
notes:
  - >-
    It starts reliably only with the panel 3.3 V above the charge voltage, which is 7.5 V for one
    lithium-ion cell. A 6 V panel is not enough.
  - >-
    It holds the panel at a voltage fixed by two resistors, which must match your panel's.
  - >-
    It charges in frost unless a 10 kilohm thermistor on the battery is wired to its NTC pin.
unconfirmed: [max_input_volts, max_charge_milliamps]
source: >-
  Linear Technology's data sheet 3652fe
  (http://www.manualshelf.com/manual/dfrobot/dfr0535/data-sheet-english/page-3.html), with the top
  of the range at second hand. The drop is 2.5% of 4.2 V, and the drain is the reverse current with
  no input, without the few microamps of the feedback divider.
