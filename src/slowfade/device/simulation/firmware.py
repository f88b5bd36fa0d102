"""The voltage rule: the C header's `slowfade_control` step for step, and the numbers it holds.

The rule *holds* the battery near one voltage: it stops the charger above it, and lets it go on once
the battery has sunk by a band. Only a battery that stays in the band with its charger stopped shows
that the sun suffices. When that has not been seen for some time, the timeout, the days are dark,
and the rule charges fully for some weeks. So it does if the reading has not changed for that long.

Nothing survives a reboot but the battery's charge, so that serves as the memory: a battery that is
well above the hold was being filled, one well below it needs to be, and either is charged fully.

Frost stops the charger, unless the battery is nearly flat. Some processors keep a pin as it was
when they shut down, and a charger that was stopped then would never run again.

A date only picks the month's hold. The watch for dark days goes on whatever the date says.

The firmware's `state` is an array of STATE whole numbers, which are zero at boot.
"""

from typing import NamedTuple

import numpy as np

from slowfade.common.compiled import compiled_in_place, inlined
from slowfade.device.site.record import MONTHS

DWELL_SECONDS = 600  # a switch waits this long for its reason to last: a transmission is no reason
BOOT_READINGS = 2  # that decide whether to charge fully, since one may be a transmission's dip
LONGEST_GAP_SECONDS = 7200  # between calls: more is a jump of the uptime
USUAL_GAP_SECONDS = 60
TICK_SECONDS = 128  # of the long timers, so that 16 bits hold 97 days
THAW_DEGREES = 2
COLDEST_PLAUSIBLE = -60  # C: below it, a thermometer is broken or absent
UNKNOWN = -32768
DAY = 86_400

# The places in the state.
BOOTED = 0  # sound readings since boot, up to BOOT_READINGS
LAST_SECONDS = 1
LAST_MILLIVOLTS = 2
FULL_LEFT = 3  # ticks of full charging that remain
UNPROVEN = 4  # ticks since the battery last stayed in the band with its charger stopped
UNCHANGED = 5  # ticks since the reading last changed
STOPPED = 6  # 1 while the battery is charged as far as the hold's band, or further
STOP_PENDING = 7  # seconds for which a change of that has been wanted
IS_SAVING = 8
SAVE_PENDING = 9  # seconds for which a change of that has been wanted
FROZEN = 10
CRITICAL = 11  # 1 while a nearly flat battery is charged although it is frozen
STATE = 12  # their count

FOREVER = 2**62  # seconds


class Rule(NamedTuple):
    """Voltages are in millivolts, at the battery's terminals.

    holds: with no date, and then for each month; all 0 if it never holds.
    band, low, high: how far below the hold charging goes on; how far below it is urgent; and how
        far above it a battery must have been charged fully.
    full_seconds, boot_seconds: how long a full charge lasts after dark days, and after a boot.
    lowest, highest: a reading outside these is nonsense.
    full_setting, hold_setting: what the charger is set to.
    has_switch: 1 if it can stop the charger.
    coldest: whole degrees, below which it does.
    save_holding, save_full: below these it saves, while it holds and while it charges fully; 0 if
        there is no saving mode. It stops saving `save_band` higher.
    critical, recovered: below the first it charges even in frost, until it reaches the second.
    """

    holds: tuple[int, ...]
    band: int
    low: int
    high: int
    patience_seconds: int
    full_seconds: int
    boot_seconds: int
    lowest: int
    highest: int
    full_setting: int
    hold_setting: int
    has_switch: int
    coldest: int
    save_holding: int
    save_full: int
    save_band: int
    critical: int
    recovered: int

    @property
    def ever_holds(self) -> bool:
        return max(self.holds) > 0

    @property
    def goes_by_month(self) -> bool:
        return len(set(self.holds)) > 1


def all_year(hold: int) -> tuple[int, ...]:
    return (hold,) * (1 + MONTHS)


NO_RULE = Rule._make([all_year(0), *[0] * (len(Rule._fields) - 1)])
"""Stands in, for the compiled loop, where there is no firmware."""


@inlined
def _debounce(state: np.ndarray, flag: int, pending: int, wanted: bool, elapsed: int) -> None:
    """Change a flag once the change has been wanted for the whole dwell."""
    if wanted == bool(state[flag]):
        state[pending] = 0
    elif not state[pending]:
        state[pending] = 1
    else:
        state[pending] += elapsed
        if state[pending] > DWELL_SECONDS:
            state[flag] = wanted
            state[pending] = 0


@inlined
def _hold(
    rule: Rule, state: np.ndarray, millivolts: int, hold: int, elapsed: int, ticks: int
) -> bool:
    """Keep the battery near the hold, or charge it fully for a time. True stops the charger.

    `elapsed` seconds have passed since the last call, and `ticks` of the long timers.
    """
    low = hold - rule.low
    wanted = millivolts >= (hold - rule.band if state[STOPPED] or state[FULL_LEFT] else hold)
    in_band = state[STOPPED] and wanted
    boot_ticks = rule.boot_seconds // TICK_SECONDS
    if state[BOOTED] < BOOT_READINGS:
        higher = max(millivolts, state[LAST_MILLIVOLTS])
        state[FULL_LEFT] = boot_ticks if higher < low or higher > hold + rule.high else 0
        state[BOOTED] += 1
    _debounce(state, STOPPED, STOP_PENDING, wanted, elapsed)
    if state[FULL_LEFT]:
        state[UNPROVEN] = state[UNCHANGED] = 0
        state[FULL_LEFT] = max(state[FULL_LEFT] - ticks, 0 if state[STOPPED] else boot_ticks)
    else:
        state[UNPROVEN] = 0 if in_band else state[UNPROVEN] + ticks
        state[UNCHANGED] = state[UNCHANGED] + ticks if millivolts == state[LAST_MILLIVOLTS] else 0
        if max(state[UNPROVEN], state[UNCHANGED]) > rule.patience_seconds // TICK_SECONDS:
            state[FULL_LEFT] = rule.full_seconds // TICK_SECONDS
    return state[STOPPED] != 0 and not state[FULL_LEFT] and millivolts >= low


@inlined
def is_frozen(rule: Rule, state: np.ndarray, celsius: int) -> bool:
    thaws_at = rule.coldest + (THAW_DEGREES if state[FROZEN] else 0)
    return rule.has_switch != 0 and COLDEST_PLAUSIBLE <= celsius < thaws_at


@inlined
def _saving_threshold(rule: Rule, state: np.ndarray, holding: bool) -> int:
    threshold = rule.save_holding if holding else rule.save_full
    return threshold + rule.save_band if state[IS_SAVING] else threshold


@compiled_in_place
def control(
    rule: Rule, state: np.ndarray, millivolts: int, celsius: int, seconds: int, month: int
) -> tuple[int, int, int]:
    """Whether to charge, the charger's setting, and whether to save. `state` is zero at boot."""
    elapsed = (seconds - state[LAST_SECONDS]) % 2**16
    if elapsed > LONGEST_GAP_SECONDS:
        elapsed = USUAL_GAP_SECONDS
    ticks = (state[LAST_SECONDS] % TICK_SECONDS + elapsed) // TICK_SECONDS
    state[LAST_SECONDS] = seconds % 2**16

    state[FROZEN] = is_frozen(rule, state, celsius)
    if not rule.lowest <= millivolts <= rule.highest:
        if not state[FULL_LEFT]:
            state[STOPPED] = 0
        state[STOP_PENDING] = state[SAVE_PENDING] = 0
        state[IS_SAVING] = rule.save_full > 0
        charge = not state[FROZEN] or millivolts < rule.lowest
        return int(charge), rule.full_setting, state[IS_SAVING]

    hold = rule.holds[month if 1 <= month <= 12 else 0]
    stop = hold != 0 and _hold(rule, state, millivolts, hold, elapsed, ticks)
    state[LAST_MILLIVOLTS] = millivolts
    holding = hold != 0 and not state[FULL_LEFT]

    critical = rule.recovered if state[CRITICAL] else rule.critical
    state[CRITICAL] = state[FROZEN] != 0 and millivolts < critical
    charge = not rule.has_switch or (state[CRITICAL] != 0 if state[FROZEN] else not stop)

    threshold = _saving_threshold(rule, state, holding)
    _debounce(state, IS_SAVING, SAVE_PENDING, millivolts < threshold, elapsed)

    setting = rule.hold_setting if holding else rule.full_setting
    return int(charge), setting, state[IS_SAVING]


@inlined
def quiet_readings(rule: Rule, state: np.ndarray, hold: int) -> tuple[int, int, int]:
    """The lowest and highest reading at which `control` goes on as it is, and for how long."""
    lowest = rule.lowest
    highest = rule.highest
    seconds = FOREVER
    if hold:
        ticks = rule.patience_seconds // TICK_SECONDS - max(state[UNPROVEN], state[UNCHANGED])
        if state[FULL_LEFT]:
            ticks = state[FULL_LEFT] - 1
        seconds = ticks * TICK_SECONDS if state[BOOTED] == BOOT_READINGS else 0
        if state[STOPPED]:
            lowest = max(lowest, hold - rule.band, hold - rule.low)
        else:
            highest = min(highest, hold - rule.band - 1 if state[FULL_LEFT] else hold - 1)
    if state[CRITICAL]:
        highest = min(highest, rule.recovered - 1)
    elif state[FROZEN]:
        lowest = max(lowest, rule.critical)
    threshold = _saving_threshold(rule, state, hold != 0 and not state[FULL_LEFT])
    if state[IS_SAVING]:
        return lowest, min(highest, threshold - 1), seconds
    return max(lowest, threshold), highest, seconds


@inlined
def wind_on(
    rule: Rule, state: np.ndarray, hold: int, millivolts: int, began: int, changed: int, now: int
) -> None:
    """As if `control` had been called from the uptime `began` until `now`, with quiet readings.

    The reading has been `millivolts` since `changed`.
    """
    if hold:
        ticks = now // TICK_SECONDS - began // TICK_SECONDS
        _hold(rule, state, millivolts, hold, now - began, ticks)
        if changed > began and not state[FULL_LEFT]:
            state[UNCHANGED] = now // TICK_SECONDS - changed // TICK_SECONDS
    state[LAST_SECONDS] = now % 2**16
    state[LAST_MILLIVOLTS] = millivolts
