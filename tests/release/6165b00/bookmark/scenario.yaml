# Written by `slowfade design`. Edit it, and pass it in place of the flags. 0301edf2
version: 1
harvest:
  file: pvlib:703165TY.csv
  panel_watts: 6.0
  tilt_degrees: 50.0
  loss_percent: 25.0
  azimuth_degrees: 170.0
load:
  can_wait: false
  milliamps: 8.0
board:
  name: rak4631
  charge_switch: true
battery:
  capacity_mah: 6000.0
  cell: li-ion
  self_discharge_percent_per_month: 3.0
  gauge_error_percent: 5
temperature:
  from_weather: true
