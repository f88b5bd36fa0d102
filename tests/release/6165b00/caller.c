/* Firmware written against the control of the third release. For a month, the battery rises by day
   while the charger runs, and otherwise falls. Each hour prints the voltage and the command. */
#include <stdio.h>

#include "policy.h"

int main(void)
{
    static slowfade_state state;
    slowfade_reading now = {0, 0, 0, 0, 0};
    slowfade_command command;
    int32_t microvolts = 3800000;
    uint32_t minute;

    for (minute = 0; minute < 30 * 1440; minute++) {
        now.millivolts = microvolts / 1000;
        now.celsius = SLOWFADE_UNKNOWN;
        now.seconds = 60 * minute;
        command = slowfade_control(&state, now);
        microvolts += command.charge && minute % 1440 < 480 && microvolts < 4200000 ? 400 : -40;
        if (minute % 60 == 0) {
            printf("%ld %d %ld %d\n", (long)now.millivolts, command.charge,
                   (long)command.charger_millivolts, command.saving);
        }
    }
    return SLOWFADE_FORMAT_VERSION != 1;
}
