title: BQ25895
topology: switching
volts: 4.208
set_by: register
volts_range: [3.84, 4.608, 0.016]
recharge_drop_volts: 0.1
stop_by: register
power_path: true
quiescent_microamps: 32
max_input_volts: 14
max_charge_milliamps: 5000
notes:
  - >-
    Its watchdog restores 4.208 V after 40 s. Disable the watchdog, or keep resetting it, for any
    other voltage to hold.
unconfirmed: [max_input_volts, max_charge_milliamps]
source: >-
  Texas Instruments' data sheet SLUSC88A as kept in https://github.com/Pixel-Theater/BQ25895-Driver,
  at second hand.
