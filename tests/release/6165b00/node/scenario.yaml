# Written by `slowfade design`. Edit it, and pass it in place of the flags. caffcf27
version: 1
harvest:
  file: pvlib:723170TYA.CSV
  panel_watts: 3.0
  tilt_degrees: 50.0
  loss_percent: 20
load:
  can_wait: false
  milliamps: 12.0
battery:
  capacity_mah: 3000.0
  self_discharge_percent_per_month: 3.0
  gauge_error_percent: 5
  cell: li-ion
board:
  name: rak4631
  charge_switch: true
temperature:
  sun_rise_celsius: 20.0
  from_weather: true
