"""The voltage rule, as the whole numbers that a device holds.

The rule *holds* the battery near one voltage: it stops the charger above it, and lets it go on once
the battery has sunk by a band. Only a battery that stays in the band with its charger stopped shows
that the sun suffices. When that has not been seen for some time, the *patience*, the days are dark,
and the rule charges fully for some weeks. So it does if the reading has not changed for that long.

Nothing survives a reboot but the battery's charge, so that serves as the memory: a battery that is
well above the hold was being filled, one well below it needs to be, and either is charged fully.

Frost stops the charger, unless the battery is nearly flat. Some processors keep a pin as it was
when they shut down, and a charger that was stopped then would never run again.

A date only picks the month's hold. The watch for dark days goes on whatever the date says.
"""

from typing import Any, NamedTuple

import numpy as np

from slowfade.device.hardware.battery import Battery
from slowfade.device.hardware.voltage import PERCENTS, battery_curves, middle_curve
from slowfade.device.replay.firmware import MONTHS
from slowfade.errors import InputError

DWELL_SECONDS = 600  # a switch waits this long for its reason to last: a transmission is no reason
BOOT_READINGS = 2  # that decide whether to charge fully, since one may be a transmission's dip
LONGEST_GAP_SECONDS = 7200  # between calls: more is a jump of the uptime
USUAL_GAP_SECONDS = 60
TICK_SECONDS = 128  # of the long timers, so that 16 bits hold 97 days
THAW_DEGREES = 2
COLDEST_PLAUSIBLE = -60  # C: below it, a thermometer is broken or absent
UNKNOWN = -32768
DAY = 86_400

_CRITICAL_POINTS = 10  # of charge above the shutdown; as many again count as recovered
_CRITICAL_VOLTS = (0.06, 0.25)  # the least and the most that this may be, for one cell
_RECOVERY_VOLTS = (0.04, 0.15)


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


def frost_override(battery: Battery, shutdown_volts: float | None) -> dict[str, int]:
    """Choose a rule's `critical` and `recovered` voltages, a little above the board's shutdown."""
    curve = middle_curve(battery_curves(battery))

    def above(volts: float, limits_a_cell: tuple[float, float]) -> float:
        percent = np.interp(volts, curve, PERCENTS) + _CRITICAL_POINTS
        rise = np.interp(percent, PERCENTS, curve) - volts
        return volts + float(np.clip(rise, *np.multiply(limits_a_cell, battery.cells_in_series)))

    at_the_reserve = float(np.interp(battery.reserve_percent, PERCENTS, curve))
    critical = above(max(shutdown_volts or 0, at_the_reserve), _CRITICAL_VOLTS)
    recovered = above(critical, _RECOVERY_VOLTS)
    return {"critical": round(1000 * critical), "recovered": round(1000 * recovered)}


def _stored_frost_override(settings: dict[str, Any]) -> dict[str, int]:
    """Work out the override for a design that was stored without one."""
    battery = dict(settings["battery"])
    if battery.get("resting_volts"):  # such a rule went by the table, whatever count was stored
        battery |= {"cells_in_series": None, "capacity_mah": None}
    return frost_override(Battery.parse(battery), settings.get("board", {}).get("shutdown_volts"))


def stored_rule(summary: dict[str, Any]) -> Rule | None:
    """Read the rule of a `design.json`. It must be whole numbers, so that no text becomes code."""
    stored = summary.get("rule")
    if stored is None:
        return None
    damaged = InputError("The design's rule is damaged. Run `slowfade design` again.")
    try:
        if "critical" not in stored:
            stored = stored | _stored_frost_override(summary["settings"])
        rule = Rule(**stored | {"holds": tuple(stored["holds"])})
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError, InputError):
        raise damaged from None
    numbers = (*rule.holds, *rule[1:])
    are_whole = all(type(number) is int and abs(number) < 2**31 for number in numbers)
    if len(rule.holds) != 1 + MONTHS or not are_whole:
        raise damaged
    return rule
