// A stand-in for an ESP32 in deep sleep, around the guide's sketch. Each wake is a new process, so
// that only RTC memory, the time of day and a held pin outlast a sleep.
//
// Each line of the input is the battery's millivolts at a wake. Each line of the output is the
// level of the stop pin during the sleep that follows.
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define RTC_DATA_ATTR __attribute__((section("rtc")))
extern char __start_rtc[], __stop_rtc[];
RTC_DATA_ATTR char never_empty;

enum gpio_num_t { GPIO_NUM_26 = 26 };
enum { LOW, HIGH, OUTPUT };

static struct {
  char rtc_memory[256];
  time_t seconds;
  bool is_held;
  int held_level;
} *chip;
static int millivolts, level;
static bool is_output;

extern "C" time_t time(time_t *) { return chip->seconds; }
uint32_t millis() { return 300; }
uint32_t analogReadMilliVolts(int) { return millivolts / 2; }
void pinMode(int, int mode) { is_output = mode == OUTPUT; }
void digitalWrite(int, int value) { level = value; }
void gpio_hold_dis(gpio_num_t) { chip->is_held = false; }
void gpio_deep_sleep_hold_en() {}

void gpio_hold_en(gpio_num_t) {
  if (!chip->is_held) {
    chip->held_level = is_output && level;
    chip->is_held = true;
  }
}

void esp_deep_sleep(uint64_t microseconds) {
  memcpy(chip->rtc_memory, __start_rtc, __stop_rtc - __start_rtc);
  chip->seconds += microseconds / 1000000;
  _exit(0);
}

#include "sketch.cpp"

int main() {
  void *shared = mmap(0, sizeof *chip, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  chip = static_cast<decltype(chip)>(shared);
  while (scanf("%d", &millivolts) == 1) {
    if (fork() == 0) {
      memcpy(__start_rtc, chip->rtc_memory, __stop_rtc - __start_rtc);
      setup();
      _exit(1);
    }
    wait(nullptr);
    printf("%d\n", chip->is_held && chip->held_level);
  }
}
