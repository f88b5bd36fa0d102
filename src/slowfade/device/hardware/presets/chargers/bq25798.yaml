title: BQ25798
topology: mppt
set_by: register
volts_range: [3.0, 18.8, 0.01]
recharge_drop_volts: 0.2
stop_by: register
power_path: true
quiescent_microamps: 17
max_input_volts: 24
max_charge_milliamps: 5000
notes:
  - >-
    Tracking is off at power-on and turns itself off whenever the panel goes dark. Firmware must set
    EN_MPPT again every morning.
  - >-
    Users report that a slowly rising panel voltage can leave it in its high-impedance mode, not
    charging. Have firmware clear EN_HIZ regularly.
  - >-
    Disable its watchdog, or keep resetting it, or your settings may return to their defaults.
unconfirmed: [max_input_volts, max_charge_milliamps]
source: >-
  The section on tracking in Texas Instruments' data sheet SLUSDV2B, and for the default drop two
  drivers' copies of its register table. The range and the drain are from
  https://www.ti.com/product/BQ25798 and Adafruit's driver, at second hand.
