# A builder's configuration, for ESPHome's host platform. Each minute it prints what the package
# did, and takes its next readings from the standard input.
substitutions:
  slowfade_battery: cell
  slowfade_thermometer: probe
  slowfade_time: calendar
  slowfade_stop_pin: GPIO7

packages:
  slowfade: !include slowfade.yaml

esphome:
  name: node
  on_boot:
    - script.execute: read_sensors

host:

logger:
  level: DEBUG # at which the host platform logs its pins

time:
  - platform: host
    id: calendar
    timezone: UTC

globals:
  - id: load_is_shed
    type: bool

script:
  - id: read_sensors
    then:
      - lambda: |-
          float volts, celsius;
          if (scanf("%f %f", &volts, &celsius) != 2) {
            App.run_safe_shutdown_hooks();
            exit(0);
          }
          id(cell).publish_state(volts);
          id(probe).publish_state(celsius);

binary_sensor:
  - id: !extend slowfade_saving
    on_state:
      - lambda: id(load_is_shed) = x;

sensor:
  - platform: template
    id: cell
    update_interval: never
  - platform: template
    id: probe
    update_interval: never
  - id: !extend slowfade_charger_volts
    on_value:
      - lambda: |-
          printf("minute %llu %d %d %.3f\n", (unsigned long long) millis_64() / 1000,
                 id(slowfade_charge).state, id(load_is_shed), x);
      - script.execute: read_sensors
