"""The C header's `slowfade_control`, step for step; and when its calls may be skipped.

Its `state` is an array of STATE whole numbers, which are zero at boot.
"""

import numpy as np

from slowfade.common.compiled import compiled_in_place, inlined
from slowfade.device.always_on.control.rule import (
    BOOT_READINGS,
    COLDEST_PLAUSIBLE,
    DWELL_SECONDS,
    LONGEST_GAP_SECONDS,
    THAW_DEGREES,
    TICK_SECONDS,
    USUAL_GAP_SECONDS,
    Rule,
)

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


@inlined
def _settle(state: np.ndarray, flag: int, pending: int, wanted: bool, elapsed: int) -> None:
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
    _settle(state, STOPPED, STOP_PENDING, wanted, elapsed)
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
    _settle(state, IS_SAVING, SAVE_PENDING, millivolts < threshold, elapsed)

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
