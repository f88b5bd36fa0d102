// Charge control for one lithium-ion cell on an ATmega328P, such as a 3.3 V Arduino Pro Mini.
//
// Put your design's header beside this file:
//
//   slowfade export my_design --out solar_node/policy.h
//
// A0  The battery through a divider: 1 Mohm from the battery, and 270 kohm with 100 nF to ground.
//     Connect nothing to AREF.
// D4  High stops the charger. Fit 100 kohm to ground, so that the charger runs while the processor
//     is off or in reset. docs/guides/control-on-a-board.md shows the circuits.
// D5  High powers the part of the load that the saving mode does without. Fit 100 kohm to ground.
//
// This sketch has run in a simulator only, and never on a physical board.

#include <avr/sleep.h>
#include <avr/wdt.h>
#include <util/atomic.h>

#include "policy.h"

const uint8_t BATTERY_PIN = A0;
const uint8_t STOP_PIN = 4;
const uint8_t LOAD_PIN = 5;

// The battery voltage at which the converter would read 1024: 1.1 V * (1000 + 270) / 270.
// CALIBRATE THIS. The internal reference differs by up to 10% between chips, and the design allows
// the meter 30 mV. Multiply it by a multimeter's reading over the one that is printed at boot.
const uint32_t FULL_SCALE_MILLIVOLTS = 5174;

// Set these to your design's board.shutdown_volts and board.wake_volts.
const int32_t SHUTDOWN_MILLIVOLTS = 3100;
const int32_t WAKE_MILLIVOLTS = 3500;
const int32_t NONSENSE_MILLIVOLTS = 2300;  // the processor could not run, so the meter is broken

const uint8_t SAMPLES = 8;
const uint8_t SETTLING_MILLISECONDS = 20;  // for the reference to charge the capacitor on AREF

// millis() stands still during sleep, so the watchdog keeps the time. It may be off by a tenth,
// which only stretches or shortens the control's waits by as much.
const uint8_t TICK_SECONDS = 8;
const uint8_t CONTROL_SECONDS = 64;
const uint16_t STUCK_SECONDS = 600;

slowfade_state state;  // a global is all zero at boot, as the control needs
volatile uint32_t uptime_seconds;
volatile uint32_t last_control_seconds;

ISR(WDT_vect) {
  uptime_seconds += TICK_SECONDS;
  if (uptime_seconds - last_control_seconds > STUCK_SECONDS) {
    digitalWrite(STOP_PIN, LOW);  // loop() is stuck, and must not leave the charger stopped
  }
}

// The watchdog only interrupts. A reset by it would trap the Pro Mini's usual bootloader in a loop.
void start_ticking() {
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
    wdt_reset();
    MCUSR = 0;
    WDTCSR = _BV(WDCE) | _BV(WDE);
    WDTCSR = _BV(WDIE) | _BV(WDP3) | _BV(WDP0);
  }
}

uint32_t read_uptime() {
  uint32_t seconds;
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { seconds = uptime_seconds; }
  return seconds;
}

void sleep_until_interrupt(uint8_t mode) {
  set_sleep_mode(mode);
  sleep_mode();
}

// The supply is no reference, since it sags with the battery. This uses the internal 1.1 V.
int32_t read_battery_millivolts() {
  ADCSRA |= _BV(ADEN);
  analogRead(BATTERY_PIN);  // selects the reference; the result is not yet valid
  uint32_t started = millis();
  while (millis() - started < SETTLING_MILLISECONDS) {
    sleep_until_interrupt(SLEEP_MODE_IDLE);
  }
  uint32_t sum = 0;
  for (uint8_t sample = 0; sample < SAMPLES; sample++) {
    sum += analogRead(BATTERY_PIN);
  }
  ADCSRA &= ~_BV(ADEN);  // the converter would draw current during sleep
  return sum * FULL_SCALE_MILLIVOLTS / (1024UL * SAMPLES);
}

bool battery_is_below(int32_t limit) {
  int32_t millivolts = read_battery_millivolts();
  return millivolts > NONSENSE_MILLIVOLTS && millivolts < limit;
}

// Stops all work until the battery has recovered. Go through this for any shutdown of your own:
// a sleeping processor keeps its pins as they were, and a stopped charger would stay stopped.
void shut_down() {
  digitalWrite(STOP_PIN, LOW);
  digitalWrite(LOAD_PIN, LOW);
  do {
    sleep_until_interrupt(SLEEP_MODE_PWR_DOWN);
  } while (battery_is_below(WAKE_MILLIVOLTS));
  state = slowfade_state();  // as after a boot
}

slowfade_command run_control() {
  slowfade_reading now = {};  // the month and the day stay 0: this board has no date
  now.millivolts = read_battery_millivolts();
  now.celsius = SLOWFADE_UNKNOWN;  // 0 would be a temperature
  now.seconds = read_uptime();
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { last_control_seconds = now.seconds; }
  return slowfade_control(&state, now);
}

void setup() {
  pinMode(STOP_PIN, OUTPUT);  // both start low
  pinMode(LOAD_PIN, OUTPUT);
  analogReference(INTERNAL);
  start_ticking();

  // The first readings decide whether to charge fully, so the divider's capacitor must be full.
  sleep_until_interrupt(SLEEP_MODE_PWR_DOWN);

  Serial.begin(9600);
  Serial.print(F("Battery, mV: "));
  Serial.println(read_battery_millivolts());
  Serial.end();  // waits until the line has been sent
}

void loop() {
  if (battery_is_below(SHUTDOWN_MILLIVOLTS)) {
    shut_down();
  }

  slowfade_command command = run_control();
  digitalWrite(STOP_PIN, command.charge ? LOW : HIGH);
  digitalWrite(LOAD_PIN, command.saving ? LOW : HIGH);

  // Your own work goes here. Do less of it while command.saving is set.

  while (read_uptime() - last_control_seconds < CONTROL_SECONDS) {
    sleep_until_interrupt(SLEEP_MODE_PWR_DOWN);
  }
}
