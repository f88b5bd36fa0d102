/* A board in steps of one minute, around an exported header. It shares no code with slowfade's
 * replay. See boards.py. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "policy.h"

enum { NO_CONTROL, EXPORTED, SIMPLE_RULE };
enum { NO_DATE, RIGHT_DATE, RESET_DATE };

typedef struct {
    double amp_hours, load_amps, saving_amps, ohms, drain_amps;
    double charger_volts, recharge_drop, shutdown_volts, wake_volts, meter_error, meter_noise;
    double controller, date, reboot_days, has_switch, settable, power_path;
    double dip_volts, dip_share, thermometer, latches;
} board;

typedef struct {
    long unreached_minutes, full_minutes;
    int off;
} simple_state;

/* The rival: off at 3.845 V and on at 3.785 V; after 25 hours short of that, full for 15 days. */
static int simple_rule(simple_state *state, double volts)
{
    if (state->full_minutes) {
        state->full_minutes--;
        return 1;
    }
    state->off = volts >= 3.845 || (state->off && volts > 3.785);
    state->unreached_minutes = volts >= 3.845 || state->off ? 0 : state->unreached_minutes + 1;
    if (state->unreached_minutes > 25 * 60) {
        state->full_minutes = 15 * 1440;
        state->unreached_minutes = 0;
    }
    return !state->off;
}

static int month_from_15_may(long days)
{
    static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    int month = 4;
    for (days += 14; days >= lengths[month]; month = (month + 1) % 12) {
        days -= lengths[month];
    }
    return month + 1;
}

/* `curve` has 101 voltages. `out` gets, for each hour, the charge and the shares down and saving.
 * The first `lead_in` hours are run once before, to settle the battery. */
void simulate(const board *b, const double *curve, const double *panel_amps, const long *months,
              const double *celsius, long hours, long lead_in, double *out)
{
    slowfade_state state = {0};
    simple_state simple = {0};
    double charge = 0.5, amps = 0, set_volts = b->charger_volts;
    long uptime = 0;
    int on = 1, finished = 0, enabled = 1;

    srand(1);
    for (long step = -lead_in; step < hours; step++) {
        long hour = step < 0 ? step + lead_in : step;
        double *row = out + 3 * hour;
        row[0] = charge, row[1] = row[2] = 0;
        for (int minute = 0; minute < 60; minute++, uptime += 60) {
            int below = charge >= 1 ? 99 : (int)(100 * charge);
            double resting = curve[below] + (100 * charge - below) * (curve[below + 1] - curve[below]);
            double volts = resting + b->ohms * amps;
            double noise = b->meter_noise ? b->meter_noise * (2.0 * rand() / RAND_MAX - 1) : 0;
            double dip = b->dip_share && rand() < b->dip_share * RAND_MAX ? b->dip_volts : 0;
            double read = volts + b->meter_error + noise - dip;
            int saving = 0;

            if (!on || (b->reboot_days && uptime >= b->reboot_days * 86400)) {
                memset(&state, 0, sizeof state);
                memset(&simple, 0, sizeof simple);
                uptime = 0;
            }
            on = charge > 0 && volts >= (on ? b->shutdown_volts : b->wake_volts);
            enabled = enabled || !b->latches;
            if (on && b->controller == EXPORTED) {
                slowfade_reading now = {(int32_t)(1000 * read + 0.5), SLOWFADE_UNKNOWN, uptime, 0, 0};
                if (b->thermometer) {
                    now.celsius = (int32_t)floor(celsius[hour]);
                }
                if (b->date != NO_DATE) {
                    now.month = b->date == RIGHT_DATE ? months[hour] : month_from_15_may(uptime / 86400);
                    now.day = 15;
                }
                slowfade_command command = slowfade_control(&state, now);
                enabled = command.charge || !b->has_switch;
                saving = command.saving;
                set_volts = b->settable ? command.charger_millivolts / 1000.0 : set_volts;
            } else if (on && b->controller == SIMPLE_RULE) {
                enabled = simple_rule(&simple, read);
            }

            double load = on ? (saving ? b->saving_amps : b->load_amps) : 0, sun = panel_amps[hour];
            if (b->power_path) {
                double direct = sun < load ? sun : load;
                sun -= direct, load -= direct;
            }
            finished = finished && volts >= set_volts - b->recharge_drop;
            amps = (enabled && !finished ? sun : 0) - load - b->drain_amps;
            if (amps > 0) { /* at its voltage the current falls, and the charge ends at C/50 */
                double most = (set_volts - resting) / b->ohms;
                finished = most < b->amp_hours / 50 || charge >= 1;
                amps = amps < most ? amps : most > 0 ? most : 0;
            }
            charge += amps / 60 / b->amp_hours;
            charge = charge < 0 ? 0 : charge > 1 ? 1 : charge;
            row[1] += !on / 60.0, row[2] += saving / 60.0;
        }
    }
}
