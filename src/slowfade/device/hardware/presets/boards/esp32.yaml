title: Any ESP32, with a TP4056 module
charger: tp4056
max_charge_milliamps: 1000
max_input_volts: 8
panel_socket: true
frost_cutoff: false
shutdown_volts: 3.3
wake_volts: 3.5
notes:
  - >-
    Nothing shuts the board down on a low battery unless your firmware does, so use a protected
    cell.
  - >-
    A development board's regulator and USB chip can draw milliamps even in deep sleep, so measure
    the load at the battery.
unconfirmed: [charger, shutdown_volts, wake_volts]
source: >-
  A plain ESP32 board has no charger, so the common TP4056 module is assumed, with the panel on its
  input pads. Its current is that of the usual 1.2 kilohm resistor, and its limit is the chip's
  absolute maximum. No firmware is assumed, so there is no draw, and both voltages are cautious
  guesses for a brown-out.
