"""A usage cut into days: the stresses that a cell's equations take.

One of them is the potential of a graphite anode, which drives the calendar aging of several cells.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from slowfade.aging.usage import Usage, kelvin
from slowfade.common.compiled import compiled

Rate = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""A function of the state of charge and the temperature in kelvin."""

_DAY = 86_400

# Every rate is tabled on one grid, so that a sample's place in it is found only once.
_CHARGES = 201  # with whole degrees, a table this fine is within 0.1% of the cells' formulas
_DEGREES = 256
_GRID_CELSIUS = -100  # its first column
_WARMER_DEGREES = 120  # above a law's coldest, beyond which its rate is held

# The share of the graphite's sites that hold lithium, in the empty and in the full cell.
_EMPTY = 0.0085
_FULL = 0.78

# Each step of the curve: its height in volts, and its middle and width as shares of lithium.
_STEPS = (
    (0.044, 0.1958, 0.1088),
    (0.1978, 1.0571, 0.0854),
    (0.6875, -0.0117, 0.0529),
    (0.0175, 0.5692, 0.0875),
)


@lru_cache(maxsize=32)
def _table(rate: Rate, coldest: float) -> np.ndarray:
    """A rate on the grid, flattened with a row for each charge.

    The grid is shifted by a part of a degree, so that it passes through `coldest`.
    """
    charge = np.linspace(0, 1, _CHARGES)[:, None]
    celsius = coldest + np.arange(_WARMER_DEGREES + 1)
    rates = np.broadcast_to(rate(charge, kelvin(celsius)), (_CHARGES, len(celsius)))
    warmer = _GRID_CELSIUS + np.arange(_DEGREES) - int(coldest // 1)
    return rates[:, np.clip(warmer, 0, _WARMER_DEGREES)].ravel()


class _Places(NamedTuple):
    """(samples,) the grid's point below each sample, and its share of the way to the next."""

    point: np.ndarray
    across_charge: np.ndarray
    across_degree: np.ndarray


@compiled
def _locate(charge: np.ndarray, celsius: np.ndarray, first_column: float) -> _Places:
    """`celsius` has one value, or one for each sample."""
    point = np.empty(len(charge), dtype=np.uint32)
    across_charge = np.empty(len(charge))
    across_degree = np.empty(len(charge))
    for sample in range(len(charge)):
        degrees = celsius[sample if len(celsius) > 1 else 0] - first_column
        x = min(max(charge[sample], 0.0), 1.0) * (_CHARGES - 1)
        y = min(max(degrees, 0.0), _DEGREES - 1.0)
        row = min(np.uint32(x), np.uint32(_CHARGES - 2))
        column = min(np.uint32(y), np.uint32(_DEGREES - 2))
        point[sample] = row * _DEGREES + column
        across_charge[sample] = x - row
        across_degree[sample] = y - column
    return _Places(point, across_charge, across_degree)


@compiled
def _means(table: np.ndarray, places: _Places, edges: np.ndarray) -> np.ndarray:
    """Between each pair of edges, the trapezoid mean of the bilinearly interpolated table."""

    def rate_at(sample: int | np.uint64) -> float:
        point = places.point[sample]
        y = places.across_degree[sample]
        low = table[point] + y * (table[point + 1] - table[point])
        above = point + _DEGREES
        high = table[above] + y * (table[above + 1] - table[above])
        return low + places.across_charge[sample] * (high - low)

    means = np.empty(len(edges) - 1)
    rate = rate_at(0)
    for day in range(len(means)):
        total = rate / 2
        for sample in range(max(edges[day], 0) + 1, edges[day + 1] + 1):
            rate = rate_at(np.uint64(sample))
            total += rate
        means[day] = (total - rate / 2) / (edges[day + 1] - edges[day])
    return means


@compiled
def _swings(charge: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """(3, days) the lowest and the highest charge between each pair of edges, and its travel."""
    swings = np.empty((3, len(edges) - 1))
    for day in range(len(edges) - 1):
        lowest = highest = last = charge[edges[day]]
        travel = 0.0
        for value in charge[edges[day] + 1 : edges[day + 1] + 1]:
            lowest = min(lowest, value)
            highest = max(highest, value)
            travel += abs(value - last)
            last = value
        swings[0, day] = lowest
        swings[1, day] = highest
        swings[2, day] = travel
    return swings


class _DailySwings:
    """What is the same for every cell about a usage's days, and so is worked out once."""

    def __init__(self, usage: Usage, default_celsius: float, first_column: float) -> None:
        charge = np.require(usage.state_of_charge, float, ["C", "W"])
        days = usage.seconds / _DAY
        steps = len(charge) - 1
        count = int(np.clip(round(days), 1, steps))
        self.edges = np.rint(np.linspace(0, steps, count + 1)).astype(np.int64)
        celsius = usage.temperatures(default_celsius)
        if 1 < len(celsius) < len(charge):  # the last sample closes the period
            celsius = np.resize(celsius, len(charge))
        self.places = _locate(charge, celsius, first_column)
        self.lowest, highest, travel = _swings(charge, self.edges)
        self.depth = highest - self.lowest
        length = np.diff(self.edges) * days / steps
        # Cycles that the samples do not show, such as those within a step, are spread evenly.
        seen = travel / 2
        unseen = 0 if usage.full_cycles is None else usage.full_cycles - seen.sum()
        self.cycles = np.maximum(seen / length + unseen / days, 0)
        self.length = length * max(1 / days, 1)


class Days:
    """(days,) arrays. A day runs from one sample to another, and shares its ends.

    length: in days. It is near 1, or one step of a coarser log. A shorter log stands for a day.
    lowest: the lowest state of charge.
    depth: the highest state of charge less the lowest.
    cycles: equivalent full cycles a day, of the capacity at the time.

    `default_celsius` serves a usage with no temperature. Below `coldest`, no rate falls further.
    """

    def __init__(self, usage: Usage, default_celsius: float, coldest: float) -> None:
        first_column = float(_GRID_CELSIUS + coldest % 1)
        key = (_DailySwings, default_celsius, first_column)
        if key not in usage.derived:
            usage.derived[key] = _DailySwings(usage, default_celsius, first_column)
        self._swings: _DailySwings = usage.derived[key]
        self._coldest = coldest
        self.length = self._swings.length
        self.lowest = self._swings.lowest
        self.depth = self._swings.depth
        self.cycles = self._swings.cycles

    @property
    def c_rate(self) -> np.ndarray:
        """The mean current, in capacities an hour."""
        return self.cycles * 2 / 24

    def mean(self, rate: Rate) -> np.ndarray:
        """Each day's mean of a rate, taken at every sample's own charge and temperature."""
        return _means(_table(rate, self._coldest), self._swings.places, self._swings.edges)


def anode_volts(charge: np.ndarray) -> np.ndarray:
    """Volts against lithium at a cell's state of charge. It falls in steps as the cell fills.

    The curve is that of Safari and Delacourt (2011), and the share of lithium in the empty and the
    full cell that of Schimpe et al. (2018), both as BLAST-Lite quotes them.
    """
    lithium = _EMPTY + charge * (_FULL - _EMPTY)
    plateaus = sum(height * np.tanh((lithium - middle) / width) for height, middle, width in _STEPS)
    return 0.6379 + 0.5416 * np.exp(-305.5309 * lithium) - plateaus
