title: Adafruit Feather ESP32 (HUZZAH32)
charger: mcp73831
max_charge_milliamps: 200
max_input_volts: 5.5
panel_socket: false
frost_cutoff: false
shutdown_volts: 3.3
wake_volts: 3.5
notes:
  - >-
    Nothing shuts the board down on a low battery unless your firmware does, so use a protected
    cell.
  - >-
    The board charges at 200 mA at most, so a larger panel helps only in weak light.
unconfirmed: [clock, shutdown_volts, wake_volts]
source: >-
  The charge current is from Adafruit's guide
  (https://learn.adafruit.com/adafruit-huzzah32-esp32-feather), and the charger from its schematic,
  at second hand. The board has no LoRa radio and no firmware is assumed, so both voltages are
  cautious guesses for a brown-out. The limit of the input is that of USB.
