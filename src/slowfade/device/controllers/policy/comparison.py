"""A policy beside the fixed cap at every ceiling, and the intervals of their figures.

Two tuned controllers never land on the same life or the same delay on new data. So the policy is
also set beside the cap's whole curve, interpolated to equal life and to equal delay.

Intervals are by the grouped jackknife. The blocks (weeks, or days of a short record) are dealt in
turn into groups, so that each group has every season. With x_g the figure when group g of G is left
out, the standard error is sqrt((G - 1) var x_g). That keeps the dependence within a block and
ignores that between blocks.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from slowfade.device.controllers.caps import capped
from slowfade.device.simulation.device import Device
from slowfade.device.simulation.scores import DELAY, DROPPED, LIFE, Intervals, Score, score
from slowfade.device.simulation.simulate import simulate_life
from slowfade.device.simulation.trace import Run
from slowfade.device.site.record import Record

CONFIDENCE = 0.9
LEAST_BLOCKS = 5  # with fewer, an interval would claim more than is known
_GROUPS = 8  # steadier intervals, against time

_CURVE_POINTS = 17  # at three replays each
_AGING, _DELAY, _DROPPED = range(3)  # the columns of a curve


def jackknife(
    figures: Callable[[np.ndarray], Score], whole: Score, block: np.ndarray, used: np.ndarray
) -> Intervals:
    """An interval around each figure of `whole`, or none if there are too few blocks.

    `figures` scores the slots that it is given, and gave `whole` on all those that are `used`.
    `block` and `used` are (slots,).
    """
    slots = np.flatnonzero(used)
    blocks, block_of_slot = np.unique(block[slots], return_inverse=True)
    if len(blocks) < LEAST_BLOCKS:
        return {}
    groups = min(len(blocks), _GROUPS)
    group_of_slot = block_of_slot % groups
    samples = [figures(slots[group_of_slot != group]) for group in range(groups)]
    quantile = stdtrit(groups - 1, (1 + CONFIDENCE) / 2)  # of Student's t
    intervals = {}
    for name in samples[0]:
        with np.errstate(invalid="ignore"):
            variance = np.var([sample[name] for sample in samples])
            half_width = quantile * np.sqrt((groups - 1) * variance)
        intervals[name] = float(whole[name] - half_width), float(whole[name] + half_width)
    return intervals


def spread(device: Device, runs: list[Run], whole: Score) -> Intervals:
    """The intervals of a controller's score. A figure that names an extreme gets none."""

    def figures(slots: np.ndarray) -> Score:
        return score(device, [run.at(slots) for run in runs], device.laws)

    block = runs[0].record.block
    intervals = jackknife(figures, whole, block, used=np.ones(len(block), dtype=bool))
    return {
        name: (max(low, 0), high)
        for name, (low, high) in intervals.items()
        if not name.startswith(("worst", "longest"))
    }


def highest(options: Sequence, lasts: Callable[..., bool]) -> int | None:
    """The place of the last option that lasts, among options of rising ceiling and falling life."""
    first_failing = bisect_left(options, True, key=lambda option: not lasts(option))
    return first_failing - 1 if first_failing else None


def _along(curve: np.ndarray, given: int, value: float, wanted: int) -> np.ndarray:
    """The point of a curve at which the column `given` has this value.

    A curve may turn back on itself. Only the branch with the least of `wanted` is used.
    """
    ordered = curve[np.lexsort((curve[:, wanted], curve[:, given]))]
    least_so_far = np.minimum.accumulate(ordered[:, wanted])
    best = ordered[np.diff(least_so_far, prepend=np.inf) < 0]
    return np.array([np.interp(value, best[:, given], column) for column in best.T])


def against_curve(policy: np.ndarray, curve: np.ndarray) -> Score:
    """What a policy saves, as shares, against the cap with the same life or the same delay.

    `policy` is (3,) and `curve` is (ceilings, 3): one over the life, the mean squared backlog, and
    the share of the load dropped. Beyond an end of the curve, the cap is taken at that end.
    """
    aging, delay, dropped = policy
    same_life = _along(curve, given=_AGING, value=aging, wanted=_DELAY)
    same_delay = _along(curve, given=_DELAY, value=delay, wanted=_AGING)
    delay_saved = float(1 - delay / same_life[_DELAY]) if same_life[_DELAY] else 0.0
    return {
        "delay_saved_at_equal_life": delay_saved,
        "extra_dropped_at_equal_life": float(dropped - same_life[_DROPPED]),
        "aging_saved_at_equal_delay": float(1 - aging / same_delay[_AGING]),
        "extra_dropped_at_equal_delay": float(dropped - same_delay[_DROPPED]),
    }


@dataclass(frozen=True)
class Comparison:
    """The policy beside the fixed cap.

    figures: those of `against_curve`, on the slots that the tuning never saw.
    curve: the cap's score at each ceiling, on all that was replayed.
    """

    figures: Score
    intervals: Intervals
    curve: list[Score]

    @property
    def surely_saves_delay(self) -> bool:
        """Whether the whole interval of the delay saved at equal life lies above zero."""
        lowest, _ = self.intervals.get("delay_saved_at_equal_life", (0, 0))
        return lowest > 0


def compare(device: Device, policy: list[Run], record: Record, unseen: np.ndarray) -> Comparison:
    """Replay a range of caps on `record`, and set the policy's runs beside them."""
    ceilings = np.unique(np.linspace(device.lowest_ceiling, 100, _CURVE_POINTS).astype(int))[::-1]
    caps = [simulate_life(record, device, capped(ceiling)) for ceiling in ceilings]

    def point(runs: list[Run], slots: np.ndarray) -> np.ndarray:
        figures = score(device, [run.at(slots) for run in runs])
        return np.array([1 / figures[LIFE], figures[DELAY], figures[DROPPED]])

    def savings_on(slots: np.ndarray) -> Score:
        cap_points = np.array([point(runs, slots) for runs in caps])
        return against_curve(point(policy, slots), cap_points)

    savings = savings_on(np.flatnonzero(unseen))
    intervals = jackknife(savings_on, savings, record.block, unseen)
    curve = [
        {"ceiling": float(ceiling / 100), **score(device, runs, device.laws)}
        for ceiling, runs in zip(ceilings, caps, strict=True)
    ]
    return Comparison(savings, intervals, curve)
