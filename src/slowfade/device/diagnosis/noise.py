"""Taking a gauge's noise out of a state of charge, so that it does not count as cycling.

The noise's deviation s is estimated from the median fourth difference, which a smooth signal hardly
moves. A densely logged series is averaged over a quarter of an hour, but moved by at most 3 s. Then
every reversal smaller than the noise can make is removed: between the turning points that remain,
the series is replaced by its nearest monotone one, which keeps its mean.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.optimize import isotonic_regression

from slowfade.common.compiled import compiled

_FOURTH_DIFFERENCE = 0.6745 * 70**0.5  # its median size, in deviations of white noise
_GATE = 7  # deviations: noise rarely spans more, and a larger gate would remove real cycles
_WIDEST_GATE = 0.08  # of the capacity: a larger reversal is taken as real, however rough the log
_COARSEST_STEP = 0.02  # a gauge that flickers by one such step is not cycling
_AVERAGED_SECONDS = 900
_MOST_MOVED = 3  # deviations, by the averaging
_FEWEST_SAMPLES = 10
_ROUNDING = 1e-9


@compiled
def _turning_points(series: np.ndarray, gate: float) -> np.ndarray:
    """The extremes from which the series comes back by more than `gate`."""
    turns = np.empty(len(series), dtype=np.int64)
    count = 0
    lowest = 0
    highest = 0
    direction = 0  # 1 while it rises, -1 while it falls, and 0 until its first turn
    for place in range(len(series)):
        if series[place] < series[lowest]:
            lowest = place
        if series[place] > series[highest]:
            highest = place
        if direction >= 0 and series[highest] - series[place] > gate:
            turns[count] = highest
            count += 1
            direction = -1
            lowest = place
        elif direction <= 0 and series[place] - series[lowest] > gate:
            turns[count] = lowest
            count += 1
            direction = 1
            highest = place
    return turns[:count]


def _monotone_between_turns(charge: np.ndarray, gate: float) -> np.ndarray:
    edges = np.unique(np.concatenate([[0], _turning_points(charge, gate), [len(charge) - 1]]))
    net_change = np.diff(charge[edges])
    travel = np.add.reduceat(np.abs(np.diff(charge)), edges[:-1])
    cleaned = charge.copy()
    for part in np.flatnonzero(travel > np.abs(net_change) + _ROUNDING):
        span = slice(edges[part], edges[part + 1] + 1)
        cleaned[span] = isotonic_regression(charge[span], increasing=net_change[part] >= 0).x
    return cleaned


def without_noise(charge: np.ndarray, step_seconds: float) -> tuple[np.ndarray, float]:
    """The cleaned series, and the size of the largest reversal that was taken for noise."""
    moves = np.abs(np.diff(charge))
    has_moved = moves > _ROUNDING
    if len(charge) < _FEWEST_SAMPLES or not has_moved.any():
        return charge, 0.0

    deviation = float(np.median(np.abs(np.diff(charge, 4)))) / _FOURTH_DIFFERENCE
    deviation = min(deviation, _WIDEST_GATE / _GATE)
    resolution = float(moves[has_moved].min())
    may_flicker = resolution <= _COARSEST_STEP + _ROUNDING
    if may_flicker and np.mean(has_moved) < 0.5:
        deviation = max(deviation, resolution / 3)  # rounding hides the noise from the median

    width = max(min(round(_AVERAGED_SECONDS / step_seconds), len(charge) // _FEWEST_SAMPLES), 1)
    if width > 1:
        averaged = uniform_filter1d(charge, width, mode="nearest")
        most_moved = _MOST_MOVED * deviation
        charge = np.clip(averaged, charge - most_moved, charge + most_moved)

    gate = max(_GATE / width**0.5, _MOST_MOVED) * deviation
    if may_flicker:
        gate = max(gate, 1.5 * resolution)
    return _monotone_between_turns(charge, gate), gate
