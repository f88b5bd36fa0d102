"""A trace's values as energy, for each slot of a regular grid.

Each interval's energy is shared among the slots that it overlaps, in proportion to time, so
nansum(energy) + left_out_energy is the energy of the trace, to rounding.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from slowfade.errors import ASK, InputError, refuse
from slowfade.logs import limits
from slowfade.logs.options import make_options
from slowfade.logs.text.names import names_charge, terms
from slowfade.logs.time.instants import Gap, Times, times_like, wall_clock
from slowfade.logs.time.stamps import DAY, HOUR, SECOND
from slowfade.logs.time.zones import standard_time
from slowfade.logs.units import UNIT_ADVICE
from slowfade.logs.values.intervals import Intervals, check_signs, to_intervals
from slowfade.logs.values.light_checks import check_sunlight
from slowfade.logs.values.trace import Trace
from slowfade.logs.wording import Assumption, about, ask, duration, option, quoted


def _unknown_unit(trace: Trace) -> InputError:
    column = quoted(trace.origin.column)
    if names_charge(trace.origin.column) or terms(trace.origin.column) == {"battery"}:
        return refuse(
            f"{column} is named like a state of charge, which suits `slowfade age`. For energy, "
            f"set {option('column')} to another column, or {option('unit')} if this is one.",
            column=ASK,
            unit=ASK,
        )
    if trace.possible_units:
        problem = f"The unit of {column} is unknown. As sunlight, it could be in several."
        return ask(problem, "unit", trace.possible_units)
    return refuse(
        f"The unit of {column} is unknown. Set {option('unit')} to {UNIT_ADVICE}.", unit=ASK
    )


def energy_factor(trace: Trace) -> tuple[float, str]:
    """What turns the values into W or Wh, and the unit of the energy that results."""
    column = quoted(trace.origin.column)
    unit = trace.unit
    if unit is None:
        raise _unknown_unit(trace)
    if not unit.carries_energy:
        raise refuse(
            f"{column} is in {unit.symbol}, which is neither power nor energy. Set "
            f"{option('column')} to another column, or {option('unit')} if the header is wrong.",
            column=ASK,
            unit=ASK,
        )
    if unit.per_volt and trace.options.volts is None:
        raise refuse(
            f"{column} is in {unit.symbol}. Set {option('volts')} to its voltage, or "
            f"{option('volts_column')} to the column that has it.",
            volts=ASK,
            volts_column=ASK,
        )
    if trace.kind is None:
        problem = f"{column} could be energy per interval or a cumulative counter."
        raise ask(problem, "kind", ["energy", "counter"])
    volts = trace.options.volts if unit.per_volt and trace.options.volts else 1.0
    return unit.factor * volts, "Wh/m2" if unit.per_area else "Wh"


@dataclass(frozen=True, eq=False)
class Slots:
    """`starts` and `energy` have one entry per slot. The slots are aligned to local midnight.

    `energy` is in `unit`, Wh or Wh/m2, and is NaN where readings do not cover the whole slot; what
    was measured in those slots is `left_out_energy`.
    """

    starts: Times
    energy: np.ndarray
    unit: str
    slot_seconds: float
    left_out_energy: float
    gaps: tuple[Gap, ...]
    notes: tuple[str, ...]

    @property
    def has_clock(self) -> bool:
        return isinstance(self.starts, pd.DatetimeIndex)


def _slot_length(slot_seconds: float) -> int:
    """In microseconds. It must divide a day, or be a number of whole days."""
    length = round(slot_seconds * SECOND) if math.isfinite(slot_seconds) else 0
    if not 0 < length <= 366 * DAY or (DAY % length and length % DAY):
        raise InputError(
            f"Slots of {slot_seconds:g} s cannot be aligned to midnight. Set `slot_seconds` to a "
            "length that divides a day, such as 900 or 3600, or to whole days up to a year."
        )
    return length


def _local(model: Times, instant: np.int64, length: int) -> int:
    """The local clock [us]: standard time if daylight saving would push slots off midnight."""
    times = times_like(model, np.array([instant]))
    if isinstance(times, pd.TimedeltaIndex):
        return int(instant)
    if HOUR % length:
        times = standard_time(times)
    return int(wall_clock(times)[0])


def _grid(model: Times, edges: np.ndarray, length: int) -> np.ndarray:
    """The edges of the slots [us], which are aligned to local midnight and cover `edges`."""
    first = int(edges[0]) - _local(model, edges[0], length) % min(length, DAY)
    count = (int(edges[-1]) - first + length - 1) // length
    if count > limits.MAX_SLOTS:
        raise InputError(
            f"Its span of {duration((edges[-1] - edges[0]) / SECOND)} makes {count:,} slots, and "
            f"the limit is {limits.MAX_SLOTS:,}. Look for a stray date, or raise "
            "model.slot_minutes."
        )
    return first + length * np.arange(count + 1)


def _share(intervals: Intervals, grid: np.ndarray, length: int) -> tuple[np.ndarray, np.ndarray]:
    """The amount in each slot, and whether the slot is covered."""
    edges = intervals.edges
    count = len(grid) - 1
    # Cut time at the edges of both, so that each piece lies in one interval and one slot.
    cuts = np.sort(np.r_[edges, grid[1:-1]], kind="stable")
    pieces = np.diff(cuts)
    interval = np.searchsorted(edges, cuts[:-1], side="right") - 1
    slot = (cuts[:-1] - grid[0]) // length
    share = pieces / np.diff(edges)[interval]
    amounts = intervals.amounts[interval] * share
    # What a counter gained in a gap is placed exactly if the gap lies within one slot.
    known = ~np.isnan(amounts) & ((~intervals.gap | intervals.bridged)[interval] | (share == 1))
    covered = np.bincount(slot, weights=pieces * known, minlength=count) == length
    return np.bincount(slot, weights=np.nan_to_num(amounts), minlength=count), covered


class SpreadEvenly(Assumption):
    """The note on long readings, for a caller that spreads them otherwise to withdraw."""


def to_slots(
    trace: Trace,
    slot_seconds: float,
    *,
    bridge_seconds: float | None = None,
    later_scale: float = 1,
) -> Slots:
    """Resample a trace. `bridge_seconds` overrides the option that the trace was read with.

    The caller will apply `later_scale`; without it, an odd unit would look like too much sun.
    """
    length = _slot_length(slot_seconds)
    options = make_options(trace.options, bridge_seconds=bridge_seconds)
    notes = list(trace.notes)
    with about(trace.name):
        factor, unit = energy_factor(trace)
        check_signs(trace)
        intervals = to_intervals(trace, options.bridge_seconds, notes)
        check_sunlight(trace, intervals, notes, min(later_scale, 1))
        grid = _grid(trace.times, intervals.edges, length)
    amounts, covered = _share(intervals, grid, length)
    if trace.step_seconds > slot_seconds:
        notes.append(
            SpreadEvenly(
                f"Readings are {duration(trace.step_seconds)} apart, so each is spread evenly over "
                "several slots and shorter bursts do not show."
            )
        )
    return Slots(
        starts=times_like(trace.times, grid[:-1]),
        energy=np.where(covered, amounts * factor, np.nan),
        unit=unit,
        slot_seconds=slot_seconds,
        left_out_energy=float(amounts[~covered].sum() * factor),
        gaps=intervals.gaps(trace),
        notes=tuple(notes),
    )


def mean_watts(trace: Trace) -> float:
    """Over the time that the readings cover."""
    intervals = to_intervals(trace, trace.options.bridge_seconds, [])
    known = ~np.isnan(intervals.amounts)
    hours = np.diff(intervals.edges)[known].sum() / HOUR
    factor, _ = energy_factor(trace)
    return float(intervals.amounts[known].sum() * factor / hours)
