"""A trace as an unbroken chain of intervals, each with its energy or marked as a gap."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from slowfade.errors import ASK, InputError, refuse
from slowfade.logs.options import SHARE_BEFORE
from slowfade.logs.time.instants import Gap, is_gap, list_gaps, local_steps, times_like
from slowfade.logs.time.stamps import DAY, HOUR, SECOND
from slowfade.logs.values.counters import find_glitches, increments
from slowfade.logs.values.trace import Trace
from slowfade.logs.wording import assumed, counted, option

_SMALL_NEGATIVE = 0.02  # of the peak: a sensor's offset, or an inverter's draw at night
_DUSK = 0.1  # of the peak: the most that a reading beside a night can be
_SPIKE = 50  # times the peak
_PYRANOMETER_OFFSET = 15.0  # W/m2


@dataclass(frozen=True)
class Intervals:
    """Interval i runs from `edges[i]` to `edges[i + 1]` [us]; no two gaps are adjacent.

    `amounts` is in the trace's unit, times hours for power. It is NaN in a gap, unless the gap is
    `bridged` or a counter shows what passed in it.
    """

    edges: np.ndarray
    amounts: np.ndarray
    gap: np.ndarray
    bridged: np.ndarray

    def gaps(self, trace: Trace) -> tuple[Gap, ...]:
        starts = self.edges[:-1][self.gap]
        ends = self.edges[1:][self.gap]
        return list_gaps(trace.times, starts, ends, self.bridged[self.gap])


def _peak(values: np.ndarray) -> float:
    """A high value that a few spikes do not move."""
    positive = values[values > 0]
    return float(np.quantile(positive, 0.99, method="lower")) if len(positive) else 0.0


def check_signs(trace: Trace) -> None:
    """Refuse large negative values, unless an option says what they mean."""
    if trace.kind == "counter" or trace.options.negatives:
        return
    allowed = _SMALL_NEGATIVE * _peak(trace.values)
    if trace.unit and trace.unit.symbol == "W/m2":
        allowed = max(allowed, _PYRANOMETER_OFFSET)
    large = trace.values < -allowed
    if large.any():
        lowest = int(np.nanargmin(trace.values))
        raise refuse(
            f"It has {counted(large.sum(), 'large negative value')}, down to "
            f"{trace.values[lowest]:g} at {trace.times[lowest]}. Set {option('negatives')} to "
            "clip to count them as zero, or to flip if the flow you want is the negative one; if "
            f"that number means no value, add it to {option('missing_marks')}.",
            negatives=["clip", "flip"],
            missing_marks=(*trace.options.missing_marks, f"{trace.values[lowest]:.10g}"),
        )


def _cleaned(trace: Trace, notes: list[str]) -> np.ndarray:
    """The values without negative ones, and with the user's word on signs and missing values."""
    values = -trace.values if trace.options.negatives == "flip" else trace.values
    negative = values < 0
    if negative.any():
        notes.append(
            f"Counted {counted(negative.sum(), 'negative value')} as zero; "
            f"the lowest is {values[negative].min():g}."
        )
    highest = np.nanmax(values)
    if highest > _SPIKE * _peak(values) > 0:
        notes += assumed(
            f"The highest value, {highest:g}, is far above the rest. If it means no value, "
            f"add it to {option('missing_marks')}."
        )
    absent = np.isnan(values)
    if trace.options.missing == "zero" and absent.any():
        notes.append(f"Counted {counted(absent.sum(), 'missing value')} as zero.")
        values = np.nan_to_num(values)
    return np.maximum(values, 0)


def _joined(edges: np.ndarray, amounts: np.ndarray, gap: np.ndarray) -> Intervals:
    """Merge neighbouring gaps."""
    first = np.flatnonzero(~(gap & np.r_[False, gap[:-1]]))
    return Intervals(
        edges=np.r_[edges[first], edges[-1]],
        amounts=np.add.reduceat(amounts, first),
        gap=gap[first],
        bridged=np.zeros(len(first), dtype=bool),
    )


def _from_samples(trace: Trace, notes: list[str]) -> Intervals:
    """Each reading lasts until its neighbour's; beside a gap or an end, for one step."""
    times = trace.times.asi8
    values = _cleaned(trace, notes)
    spacings = np.diff(times)
    steps = local_steps(spacings)
    broken = is_gap(spacings, steps, trace.options.hold_seconds) & (spacings > steps)
    reach = np.r_[steps[0], np.where(broken, steps, spacings), steps[-1]]
    before = (SHARE_BEFORE[trace.stamp] * reach).astype(np.int64)
    starts = times - before[:-1]
    ends = times + (reach - before)[1:]
    amounts = values if trace.kind == "energy" else values * ((ends - starts) / HOUR)
    holes = np.flatnonzero(broken) + 1
    amounts = np.insert(amounts, holes, np.nan)
    edges = np.r_[np.insert(starts, holes, ends[holes - 1]), ends[-1]]
    return _joined(edges, amounts, np.isnan(amounts))


def _from_counter(trace: Trace, notes: list[str]) -> Intervals:
    rows = np.flatnonzero(~np.isnan(trace.values))
    glitches = find_glitches(trace.values[rows])
    if glitches.any():
        notes.append(
            f"Left out {counted(glitches.sum(), 'reading')} far off the count, first at "
            f"{trace.times[rows[glitches][0]]}."
        )
        rows = rows[~glitches]
    if len(rows) < 2:
        raise InputError("A counter needs at least two valid readings. Export a longer period.")
    edges = trace.times.asi8[rows]
    spacings = np.diff(edges)
    steps = local_steps(np.diff(trace.times.asi8))[rows[:-1]]
    amounts, restarts = increments(
        trace.values[rows], spacings / steps, trace.options.rollover, notes
    )
    at_rest = (amounts == 0) & ~restarts  # so nothing passed, however long it took
    gap = (is_gap(spacings, steps, trace.options.hold_seconds) & ~at_rest) | np.isnan(amounts)
    return _joined(edges, amounts, gap)


def _rates(intervals: Intervals) -> pd.Series:
    """The amount a microsecond in each interval."""
    return pd.Series(intervals.amounts / np.diff(intervals.edges))


def _nights(intervals: Intervals, trace: Trace) -> np.ndarray:
    """Gaps with little on either side that keep clear of the hours from 10:00 to 14:00."""
    if isinstance(trace.times, pd.TimedeltaIndex) or not intervals.gap.any():
        return np.zeros_like(intervals.gap)
    rates = _rates(intervals)
    beside = np.fmax(rates.shift(1), rates.shift(-1)).to_numpy()
    is_beside_daylight = beside > _DUSK * _peak(rates.to_numpy())
    wall = times_like(trace.times, intervals.edges[:-1]).tz_localize(None).asi8
    since_afternoon = (wall - 14 * HOUR) % DAY
    ends_by_morning = since_afternoon + np.diff(intervals.edges) <= 20 * HOUR
    return np.isnan(intervals.amounts) & ~is_beside_daylight & ends_by_morning


def _fill_nights(intervals: Intervals, trace: Trace, notes: list[str]) -> Intervals:
    nights = _nights(intervals, trace)
    if trace.options.missing == "zero-at-night":
        if isinstance(trace.times, pd.TimedeltaIndex):
            raise refuse(
                f"Nights cannot be told without a clock. Set {option('start')}.", start=ASK
            )
        notes.append(f"Counted {counted(nights.sum(), 'gap')} at night as zero.")
        amounts = np.where(nights, 0.0, intervals.amounts)
        return replace(intervals, amounts=amounts, gap=intervals.gap & ~nights)
    if np.sum(nights & (np.diff(intervals.edges) > 3 * HOUR)) >= 2:
        notes += assumed(
            f"{counted(nights.sum(), 'gap')} lie at night. If nothing flows then, set "
            f"{option('missing')} to zero-at-night."
        )
    return intervals


def _bridge(intervals: Intervals, longest_seconds: float) -> Intervals:
    """Fill short gaps at the mean of the rates beside them, or with what a counter shows."""
    lengths = np.diff(intervals.edges)
    rates = _rates(intervals)
    estimates = (rates.shift(1) + rates.shift(-1)).to_numpy() / 2 * lengths
    filled = np.where(np.isnan(intervals.amounts), estimates, intervals.amounts)
    bridged = intervals.gap & (lengths <= longest_seconds * SECOND) & ~np.isnan(filled)
    return replace(intervals, amounts=np.where(bridged, filled, intervals.amounts), bridged=bridged)


def to_intervals(trace: Trace, bridge_seconds: float, notes: list[str]) -> Intervals:
    """Gaps of up to `bridge_seconds` are filled."""
    if trace.kind == "counter":
        intervals = _from_counter(trace, notes)
    else:
        intervals = _fill_nights(_from_samples(trace, notes), trace, notes)
    if bridge_seconds and intervals.gap.any():
        intervals = _bridge(intervals, bridge_seconds)
        notes.append(f"Bridged {counted(intervals.bridged.sum(), 'gap')}.")
    if unfilled := int(np.sum(intervals.gap & ~intervals.bridged)):
        notes += assumed(
            f"Left {counted(unfilled, 'gap')} unfilled. {option('bridge_seconds')} fills short "
            f"ones; {option('hold_seconds')} suits a log that is written only on change."
        )
    return intervals
