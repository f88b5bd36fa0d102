"""Cumulative counters: recognising one, and the energy between its readings.

A counter can fall in three ways. In a *restart* it loses most of its count, because it was reset or
rolled over. In a *jump* it moves to another level, as when a meter is replaced. A *slip* is a small
step back. Changes are measured against a *brisk* rise, which nine in ten do not exceed.
"""

import numpy as np
import pandas as pd

from slowfade.errors import ASK, refuse
from slowfade.logs.options import Kind
from slowfade.logs.text.names import words
from slowfade.logs.text.strays import few
from slowfade.logs.wording import assumed, counted, option

_COUNTER_WORDS = {"cumulative", "counter", "lifetime", "total", "tot", "reading", "today"}
_INTERVAL_WORDS = {"interval", "delta", "increment"}
_FEW_SLIPS = 0.05  # of the rises, in size or in number
_MOST_SLIPPED = 0.25  # of what a counter gains
_FEWEST_RISES = 8
_FEWEST_RISES_TO_WRAP = 500
_LARGE = 5  # a change this many times a brisk rise is no ordinary one


def _brisk_rise(changes: np.ndarray) -> float:
    rises = changes[changes > 0]
    return float(np.quantile(rises, 0.9, method="lower")) if len(rises) else 0.0


def find_glitches(readings: np.ndarray) -> np.ndarray:
    """Readings far off the count, such as a dropout to zero, after which it goes on as before."""
    changed = np.diff(readings, prepend=np.nan) != 0
    levels = readings[changed]
    before = levels[:-2]
    level = levels[1:-1]
    after = levels[2:]
    large = _LARGE * _brisk_rise(np.diff(levels))
    wild = np.zeros(len(levels), dtype=bool)
    wild[1:-1] = (after >= before) & ((before - level > large) | (level - after > large))
    return wild[np.cumsum(changed) - 1]


def kind_of_energy(values: np.ndarray, name: str = "") -> Kind | None:
    """Tell a counter, which rises but for resets, from energy per interval; None if unclear."""
    named = set(words(name))
    readings = values[~np.isnan(values)]
    if named & _INTERVAL_WORDS or np.sum(readings < 0) > few(len(readings)):
        return "energy"
    is_named_counter = bool(named & _COUNTER_WORDS)
    steady = readings[~find_glitches(readings)]
    changes = np.diff(steady)
    rising = changes > 0
    falling = changes < 0
    if not rising.any() and not falling.any():
        if is_named_counter:
            return "counter"
        return "energy" if steady[0] == 0 else None
    resets = falling & (steady[1:] < steady[:-1] / 4)
    if rising.sum() < 3 * resets.sum() or not rising.any():
        return "energy"
    slips = falling & ~resets
    share_lost = -changes[slips].sum() / changes[rising].sum()
    if min(share_lost, slips.sum() / rising.sum()) > _FEW_SLIPS:
        return "energy" if share_lost > _MOST_SLIPPED else None
    is_far_from_zero = steady.max() > 20 * changes.max()
    if rising.sum() >= _FEWEST_RISES or is_far_from_zero or is_named_counter:
        return "counter"
    return None


def _wrap_point(
    before: np.ndarray, after: np.ndarray, reach: np.ndarray, brisk: float
) -> float | None:
    """The power of ten, 2^16 or 2^32 at which every one of these falls would be a usual rise."""
    highest = before.max()
    decimal = 10.0 ** np.ceil(np.log10(highest + 1e-9))
    sizes = [2.0**16, 2.0**32]
    # A daily total that happens to end near 10 or 100 is no full register.
    if decimal >= _FEWEST_RISES_TO_WRAP * brisk:
        sizes.append(decimal)
    for limit in sorted(sizes):
        if highest < limit and np.all(limit - before + after <= np.minimum(reach, limit / 10)):
            return float(limit)
    return None


def _check_slips(changes: np.ndarray, slips: np.ndarray, notes: list[str]) -> None:
    if not slips.any():
        return
    fallen = float(-changes[slips].sum())
    if fallen > _MOST_SLIPPED * np.maximum(changes, 0).sum():
        raise refuse(
            "The values fall too often for a counter. Set "
            f"{option('kind')} to energy, or {option('column')} to a register that only rises.",
            kind="energy",
            column=ASK,
        )
    notes.append(
        f"The counter slips back {counted(slips.sum(), 'time')}, by {fallen:.4g} in all; "
        "counting resumes from its highest reading."
    )


def increments(
    readings: np.ndarray, stretch: np.ndarray, rollover: float | None, notes: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """The count between readings (NaN where unknown), and where the counter started again.

    `stretch` is each spacing in steps, which bounds what can be counted in it.
    """
    before = readings[:-1]
    after = readings[1:]
    brisk = _brisk_rise(after - before)
    reach = _LARGE * brisk * np.maximum(stretch, 1)
    restarts = (after < before / 2) & (before - after > brisk / 100) & (before > 0)
    jumps = ~restarts & (before - after > np.maximum(_LARGE * brisk, 1e-6 * np.abs(before)))
    slips = (after < before) & ~restarts & ~jumps
    _check_slips(after - before, slips, notes)
    run = np.cumsum(np.r_[False, restarts | jumps])
    highest_so_far = pd.Series(readings).groupby(run).cummax()
    counts = np.diff(highest_so_far.to_numpy())
    if rollover is not None and readings.max() > rollover:
        raise refuse(
            f"The counter reaches {readings.max():g}, above {option('rollover')}. Correct it.",
            rollover=ASK,
        )
    if restarts.any():
        times = counted(restarts.sum(), "time")
        limit = rollover or _wrap_point(before[restarts], after[restarts], reach[restarts], brisk)
        if limit:
            counts[restarts] = (limit - before + after)[restarts]
            notes.append(f"The counter rolls over at {limit:g}, {times}.")
        else:
            jumps |= restarts & (after > reach)
            counts[restarts] = np.maximum(after[restarts], 0)
            notes += assumed(
                f"The counter is reset {times}, and counts from zero again. "
                f"If it wraps round, set {option('rollover')}."
            )
    jumps |= (before == 0) & (after > 20 * reach)  # zero stood for no reading
    if jumps.any():
        counts[jumps] = np.nan
        notes.append(
            f"The counter jumps to another level {counted(jumps.sum(), 'time')}, as when a meter "
            "is replaced; each such interval is a gap."
        )
    return counts, restarts
