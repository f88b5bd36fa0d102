"""The voltage rule as a controller, and the voltages that are worth trying for it.

The make of a cell is seldom known, and the meter is off. So each level must be safe on the curve
that holds the least charge at that voltage, with the meter reading high.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from slowfade.device.hardware.battery import Battery
from slowfade.device.hardware.board import UNNAMED
from slowfade.device.hardware.voltage import PERCENTS, battery_curves, is_flat, middle_curve
from slowfade.device.simulation.controller import Program, Reading
from slowfade.device.simulation.device import Device
from slowfade.device.simulation.faults import METER_ERROR
from slowfade.device.simulation.firmware import (
    DAY,
    Rule,
    all_year,
)
from slowfade.device.site.record import MONTHS, Record
from slowfade.errors import InputError

# In millivolts, for one cell.

_STEP = 20  # between the holds that are tried
_BAND = 30  # this and the next three are the `Rule`'s numbers of those names
_LOW = 120
_HIGH = 150
_SAVE_BAND = 40

# A sound reading, as shares of the highest voltage allowed.
_LOWEST_READING = 0.55
_HIGHEST_READING = 1.07

_LEAST_POINTS = 15  # of charge above the shutdown, at the bottom of a hold
_HIGHEST_HOLD = 80  # percent: no cell gains from a higher one
_SAVING_POINTS = (5, 10, 20, 30, 40, 55, 70)  # of charge above the shutdown
_SINKS = 0.05  # of the capacity: a battery must sink so far before a meter shows it

_CRITICAL_POINTS = 10  # of charge above the shutdown; as many again count as recovered
_CRITICAL_VOLTS = (0.06, 0.25)  # the least and the most that this may be, for one cell
_RECOVERY_VOLTS = (0.04, 0.15)


@dataclass(frozen=True)
class VoltageControl:
    """The controller that runs `slowfade_control` with these numbers."""

    rule: Rule

    @property
    def reads(self) -> set[Reading]:
        return {"voltage"}

    def program(self, weather: Record, device: Device) -> Program:
        return Program(rule=self.rule)


class Timing(NamedTuple):
    timeout_hours: float
    full_days: int
    boot_days: int


TIMINGS = (
    Timing(timeout_hours=24, full_days=30, boot_days=14),
    Timing(timeout_hours=24, full_days=60, boot_days=14),
    Timing(timeout_hours=18, full_days=60, boot_days=14),
    Timing(timeout_hours=24, full_days=10, boot_days=5),
)


class Levels:
    """Makes rules for one device. Voltages are in millivolts, for the whole battery."""

    def __init__(self, device: Device, weather: Record) -> None:
        self._circuit = device.circuit
        self._board = device.settings.board or UNNAMED
        self._battery = device.settings.battery
        self._series = self._battery.cells_in_series
        self._curves = list(battery_curves(self._battery).values())
        worn = device.capacity_wh
        self._hours_of_load = worn * weather.slot_hours / weather.load.mean()
        self._frost_override = frost_override(self._battery, self._board.shutdown_volts)
        self.meter_error = METER_ERROR * self._series
        self.step = _STEP * self._series

    def _usable_percent(self, curve: np.ndarray, millivolts: float) -> float:
        shutdown = np.interp(self._circuit.shutdown_volts, curve, PERCENTS)
        floor = max(float(shutdown), self._battery.reserve_percent)
        return float(np.interp(millivolts / 1000, curve, PERCENTS)) - floor

    def emptiest_curve(self, millivolts: float) -> np.ndarray:
        return min(self._curves, key=lambda curve: self._usable_percent(curve, millivolts))

    def fullest_curve(self, millivolts: float) -> np.ndarray:
        return max(self._curves, key=lambda curve: self._usable_percent(curve, millivolts))

    def _leaving(self, points: float) -> int:
        """The reading at which every curve still has so much charge above the shutdown."""
        volts = []
        for curve in self._curves:
            floor = 100 - self._usable_percent(curve, math.inf)
            volts.append(np.interp(floor + points, PERCENTS, curve))
        return math.ceil(1000 * max(volts)) + self.meter_error

    @property
    def _full_setting(self) -> int:
        if self._board.sets_voltage:
            return self._board.settings_millivolts(self._battery)[-1]
        return round(1000 * min(self._circuit.charger_volts, self._battery.most_volts))

    def plain(self, threshold: int = 0) -> Rule:
        """It never holds. It saves below `threshold`, and stops in frost if it can."""
        most = 1000 * self._battery.most_volts
        return Rule(
            holds=all_year(0),
            band=_BAND * self._series,
            low=_LOW * self._series,
            high=_HIGH * self._series,
            patience_seconds=0,
            full_seconds=0,
            boot_seconds=0,
            lowest=round(_LOWEST_READING * most),
            highest=round(_HIGHEST_READING * most),
            full_setting=self._full_setting,
            hold_setting=self._full_setting,
            has_switch=int(self._board.has_switch),
            coldest=math.ceil(self._battery.coldest_charge_celsius),
            save_holding=threshold,
            save_full=threshold,
            save_band=_SAVE_BAND * self._series,
            **self._frost_override,
        )

    def thresholds(self) -> list[int]:
        """For the saving mode, from the lowest."""
        return sorted({self._leaving(points) for points in _SAVING_POINTS})

    def lowest_hold(self, dark_hours: float) -> int:
        """The battery must last so long without sun from there, and the board be able to wake."""
        lasting = self._leaving(max(100 * dark_hours / self._hours_of_load, _LEAST_POINTS))
        waking = round(1000 * self._circuit.wake_volts) + self.meter_error
        return 5 * math.ceil((max(lasting, waking) + _BAND * self._series) / 5)

    def holding(self, plain: Rule, timing: Timing) -> list[Rule]:
        """`plain` with each hold that this board can keep, from the lowest."""
        if any(map(is_flat, self._curves)):
            return []
        timeout_hours = max(timing.timeout_hours, _SINKS * self._hours_of_load)
        timed = plain._replace(
            patience_seconds=round(3600 * min(timeout_hours, 24 * timing.boot_days)),
            full_seconds=timing.full_days * DAY,
            boot_seconds=timing.boot_days * DAY,
        )
        lowest = self.lowest_hold(timeout_hours)
        highest = round(1000 * min(curve[_HIGHEST_HOLD] for curve in self._curves))
        holds = range(lowest, min(highest, self._full_setting) + 1, self.step)
        if self._board.has_switch:
            return [timed._replace(holds=all_year(hold)) for hold in holds]
        if self._board.sets_voltage:
            return self._holding_by_setting(timed, lowest, highest)
        return []

    def _holding_by_setting(self, timed: Rule, lowest: int, highest: int) -> list[Rule]:
        """The charger itself keeps the battery between its setting and where it starts again."""
        drop = round(1000 * self._circuit.recharge_drop)
        usable = [
            setting
            for setting in self._board.settings_millivolts(self._battery)
            if lowest <= setting - drop <= highest and setting < self._full_setting
        ]
        lowest_of_each_step: dict[int, int] = {}
        for setting in usable:
            lowest_of_each_step.setdefault((setting - usable[0]) // self.step, setting)
        return [
            timed._replace(
                holds=all_year(setting - drop), hold_setting=setting, high=timed.high + drop
            )
            for setting in lowest_of_each_step.values()
        ]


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
