"""A log as whole days of energy."""

import math
from dataclasses import dataclass, replace
from datetime import tzinfo
from pathlib import Path

import numpy as np
import pandas as pd

from slowfade.device.hardware.log_file import Log
from slowfade.device.site.sky import Sky
from slowfade.errors import InputError, refuse
from slowfade.logs.sources import Source
from slowfade.logs.time.instants import Times
from slowfade.logs.time.zones import standard_time
from slowfade.logs.values.slots import Slots, to_slots
from slowfade.logs.values.trace import Trace, read_trace
from slowfade.logs.wording import Assumption, counted, duration, labelled, under

MAX_DESIGN_SLOTS = 2_000_000  # a design takes up to 1.8 kB for each, and must fit in 4 GB

_SLOT_MINUTES = (2, 3, 5, 10, 15, 30, 60)
_FEW_LEFT_OUT = 0.02
_NIGHT_HOURS = 3  # at a file's ends, so much darkness is assumed to complete a day


@dataclass(frozen=True)
class Days:
    """A harvest or a load on the days that its log covers whole.

    energy: (days, slots a day).
    numbers: (days,) counted from 1970 if the log is `dated`, and otherwise from its start.
    """

    name: str
    energy: np.ndarray
    numbers: np.ndarray
    dated: bool = False
    zone: tzinfo | None = None
    sky: Sky | None = None  # if the log is of irradiance
    totals_seconds: float = 0  # the step of a log of daily or longer totals, which were shaped
    latitude: float | None = None
    possible_latitudes: np.ndarray | None = None  # by its light, if it has no stated one

    def only(self, keep: np.ndarray) -> "Days":
        sky = None if self.sky is None else self.sky.only(keep)
        return replace(self, energy=self.energy[keep], numbers=self.numbers[keep], sky=sky)


def clock_seconds(times: Times) -> np.ndarray:
    """Since 1970 on standard time, or since the start of a log that has no clock."""
    clock = standard_time(times) if isinstance(times, pd.DatetimeIndex) else times
    return clock.as_unit("s").asi8


def _complete_the_night(day_from_edge: np.ndarray) -> None:
    """Fill in the few dark hours that a file of light lacks at the start of this day."""
    absent = int(np.argmax(~np.isnan(day_from_edge)))
    if absent <= _NIGHT_HOURS * len(day_from_edge) / 24 and day_from_edge[absent] == 0:
        day_from_edge[:absent] = 0


def whole_days(slots: Slots, name: str) -> tuple[Days, int]:
    """The days that have every slot, on standard time; and how many others were left out."""
    slots_per_day = round(86_400 / slots.slot_seconds)
    slot_numbers = clock_seconds(slots.starts) // round(slots.slot_seconds)
    day, slot_of_day = np.divmod(slot_numbers, slots_per_day)
    numbers = np.arange(day.min(), day.max() + 1)
    energy = np.full((len(numbers), slots_per_day), np.nan)
    energy[day - day.min(), slot_of_day] = slots.energy
    if slots.unit == "Wh/m2":
        _complete_the_night(energy[0])
        _complete_the_night(energy[-1, ::-1])

    is_whole = ~np.isnan(energy.sum(axis=1))
    # An hour of night beyond a file's ends is no day that was left out.
    counts_as_a_day = np.nansum(energy, axis=1) > 0
    counts_as_a_day[1:-1] = True
    left_out = int((counts_as_a_day & ~is_whole).sum())
    zone = getattr(slots.starts, "tz", None)
    days = Days(name, energy, numbers, dated=slots.has_clock, zone=zone)
    return days.only(is_whole), left_out


def _too_few_days(role: str, problem: str, trace: Trace, slots: Slots) -> InputError:
    lengths = [gap.seconds for gap in slots.gaps if not gap.bridged]
    if not lengths:
        return InputError(f"{problem} Record for longer.", key=f"{role}.file")
    most = math.ceil(np.quantile(lengths, 0.95, method="higher"))
    problem += f" It has {counted(len(lengths), 'gap')}, nearly all within {duration(most)}."
    bridge = f"`bridge_seconds: {most}` under {role}"
    bridging = {f"{role}.bridge_seconds": most}
    if trace.kind == "counter":
        return refuse(
            f"{problem} Put {bridge} to spread what the counter gained over them.", bridging
        )
    return refuse(
        f"{problem} If no reading means no power, set {role}.missing to zero-at-night or zero. "
        f"Otherwise {bridge} fills them from their neighbours.",
        {f"{role}.missing": "zero-at-night"},
        {f"{role}.missing": "zero"},
        bridging,
    )


def _check_the_length(role: str, name: str, days: float, slots_per_day: float) -> None:
    """Refuse a harvest whose design would not fit in memory. It sets the number of slots.

    The sun and the temperature are followed hour by hour, so longer slots save nothing.
    """
    if role != "harvest" or days * max(slots_per_day, 24) <= MAX_DESIGN_SLOTS:
        return
    problem = (
        f"{Path(name).name} covers {days:,.0f} days, which make "
        f"{days * max(slots_per_day, 24):,.0f} slots. A design may have {MAX_DESIGN_SLOTS:,}, "
        "which take about 4 GB of memory."
    )
    for minutes in _SLOT_MINUTES:
        if days * 1440 / minutes <= MAX_DESIGN_SLOTS:
            raise refuse(
                f"{problem} Set model.slot_minutes to {minutes} or more, or give a shorter file.",
                {"model.slot_minutes": minutes},
            )
    raise InputError(f"{problem} Give a shorter file, or check its times.", key="harvest.file")


def read_slots(
    role: str,
    log: Log,
    source: Source,
    minutes: float,
    zone: tzinfo | None = None,
    *,
    wants_light: bool = False,
) -> tuple[Trace, Slots]:
    """Read a log into slots of so many minutes. `role` is the scenario's section that names it.

    A log that has a time zone is put on the clock of `zone`.
    """
    with under(role):
        trace = read_trace(source, log.read_options(), wants_light=wants_light)
        times = trace.times
        if zone is not None and isinstance(times, pd.DatetimeIndex) and times.tz is not None:
            trace = replace(trace, times=times.tz_convert(zone))
    span_seconds = (times[-1] - times[0]).total_seconds() + trace.step_seconds
    logged_seconds = min(len(times) * trace.step_seconds, span_seconds)
    _check_the_length(role, trace.name, logged_seconds / 86_400, slots_per_day=1440 / minutes)
    with under(role):
        return trace, to_slots(trace, minutes * 60, later_scale=log.scale)


def enough_days(role: str, trace: Trace, slots: Slots, least: int, notes: list[str]) -> Days:
    """The log's whole days, with notes on the rest. It is refused if it has fewer than `least`."""
    days, partial = whole_days(slots, Path(trace.name).name)
    _check_the_length(role, days.name, *days.energy.shape)  # gaps may have been filled
    notes += labelled(slots.notes, role)
    if len(days.energy) < least:
        problem = (
            f"The {role} log {days.name} has {counted(len(days.energy), 'whole day')}, from "
            f"midnight to midnight, and a design needs {least}."
        )
        raise _too_few_days(role, problem, trace, slots)
    if partial:
        note = (
            f"{role.capitalize()} log: left out {counted(partial, 'day')} with a gap or only "
            f"partly logged, and kept {len(days.energy):,}."
        )
        notes.append(Assumption(note) if partial > _FEW_LEFT_OUT * len(days.energy) else note)
    if not days.dated:
        notes.append(Assumption(f"The {role} log has no clock, so its start is taken as midnight."))
    return days
