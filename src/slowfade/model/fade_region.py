"""The policies within a fade budget, described by linear bounds from outside and from inside.

Millner's law needs three averages: the mean charge m, its mean square, and the throughput t. Solved
for the standard deviation, a budget F reads

    E[Q^2] <= m^2 + g(m, t)^2,    g(m, t) = constant + (log(F / stress(m) - calendar) - log t) / b.

That set is not convex. Over a box of (m, t), the first logarithm is concave in m and lies under its
tangent; -log t and both squares are convex and lie under their chords. The result is one linear
bound that every policy within budget meets, with an error of second order in the box's size.
Swapping tangents and chords gives bounds that only policies within budget meet.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from slowfade.aging.millner import SWING_PER_DEVIATION, Millner
from slowfade.cmdp.problem import Bound, combine
from slowfade.model.scenario import Scenario

_SAFETY = 1e-7  # keeps rounding from putting a policy on the wrong side of the budget
_NARROW = 10 * _SAFETY


@dataclass(frozen=True)
class Box:
    """The lowest and the highest value of each of two averages."""

    mean_charge: tuple[float, float]
    throughput: tuple[float, float]

    @classmethod
    def at(cls, costs: Mapping[str, float]) -> "Box":
        """The box that holds these averages alone."""
        return cls((costs["mean_charge"],) * 2, (costs["throughput"],) * 2)

    @property
    def wide_sides(self) -> list[str]:
        """The names of the sides that can be split. A narrower one would only follow rounding."""
        sides = {"mean_charge": self.mean_charge, "throughput": self.throughput}
        return [name for name, (low, high) in sides.items() if high - low > _NARROW * max(high, 1)]

    def bounds(self) -> list[Bound]:
        return [
            *_between("mean_charge", *self.mean_charge),
            *_between("throughput", *self.throughput),
        ]


def _between(cost: str, low: float, high: float) -> list[Bound]:
    return [Bound.on(cost, high), Bound.on(cost, low).reversed()]


class FadeRegion:
    """The averages that keep a scenario's fade within a yearly `budget`.

    Charges and deviations are in energy units, and throughput is in units a slot.
    """

    def __init__(self, scenario: Scenario, budget: float) -> None:
        self._law = Millner(scenario.aging)
        self._budget = budget
        self._capacity = scenario.battery.capacity
        cycles = scenario.slots_per_year / (2 * self._capacity)
        self._per_throughput = scenario.aging.cycle_coefficient * cycles
        self._per_log = self._capacity / (SWING_PER_DEVIATION * self._law.swing_exponent())
        self._per_charge = scenario.aging.charge_exponent / self._capacity
        # Where calendar aging alone uses up the budget.
        spare = math.log(budget / (self._law.calendar * self._law.stress(0)))
        self._exhausting_mean = spare / self._per_charge
        self.highest_mean = min(self._exhausting_mean, self._capacity)

    def _cycling_budget(self, mean: float) -> float:
        """What calendar aging leaves of the budget at a mean charge."""
        return self._budget / self._law.stress(mean / self._capacity) - self._law.calendar

    def deviation(self, mean: float, throughput: float) -> float:
        """g(m, t): the largest standard deviation within budget. Negative if there is none."""
        left = self._cycling_budget(mean)
        if left <= 0:
            return -math.inf
        ratio = left / (self._per_throughput * max(throughput, 1e-100))
        return self._capacity / SWING_PER_DEVIATION + self._per_log * math.log(ratio)

    def outer(self, box: Box) -> list[Bound]:
        """Bounds that every policy within the box and the budget meets."""
        m_low, m_high = box.mean_charge
        t_low, t_high = box.throughput
        middle = (m_low + m_high) / 2
        left = self._cycling_budget(middle)
        if t_low <= 0 or left <= 0:
            return []
        # The plane at_zero + by_mean m + by_throughput t lies above g.
        by_mean = -self._per_log * self._per_charge * (1 + self._law.calendar / left)
        width = max(t_high - t_low, 1e-12 * t_low)
        by_throughput = -self._per_log * math.log1p(width / t_low) / width
        at_zero = self.deviation(middle, t_low) - by_mean * middle - by_throughput * t_low
        high = max(at_zero + by_mean * m_low + by_throughput * t_low, 0)
        low = max(at_zero + by_mean * m_high + by_throughput * t_high, 0)
        squares = {
            "charge_squared": 1.0,
            "mean_charge": -(m_low + m_high) - (low + high) * by_mean,
            "throughput": -(low + high) * by_throughput,
        }
        return [
            Bound("variance", squares, (low + high) * at_zero - low * high - m_low * m_high),
            Bound("deviation", {"mean_charge": -by_mean, "throughput": -by_throughput}, at_zero),
        ]

    def inner(self, box: Box, costs: Mapping[str, float]) -> list[Bound] | None:
        """Bounds under which every policy is within budget, and which are tight at `costs`."""
        mean = costs["mean_charge"]
        low, high = box.mean_charge
        width = max(high - low, 1e-3 * self._capacity)
        left = mean - width
        right = min(mean + width, (mean + self._exhausting_mean) / 2)
        if right - mean < 1e-9:
            return None
        # Below this throughput no deviation is too large, and a steeper tangent would gain nothing.
        harmless = math.exp((self.deviation(mean, 1) - self._capacity / 2) / self._per_log)
        throughput = max(costs["throughput"], harmless)
        here = self.deviation(mean, throughput)
        by_throughput = -self._per_log / throughput
        radius = max(here, 1e-4 * self._capacity)
        bounds = _between("mean_charge", left, right)
        for edge in (left, right):
            by_mean = (self.deviation(edge, throughput) - here) / (edge - mean)
            at_zero = here - by_mean * mean - by_throughput * throughput - _SAFETY * self._capacity
            squares = {
                "charge_squared": 1.0,
                "mean_charge": -2 * mean - 2 * radius * by_mean,
                "throughput": -2 * radius * by_throughput,
            }
            bounds.append(Bound("variance", squares, 2 * radius * at_zero - radius**2 - mean**2))
        return bounds

    def split(self, box: Box, costs: Mapping[str, float]) -> list[Box]:
        """Cut the side that is most to blame for letting these averages through."""

        def slack_without(side: str) -> float:
            bounds = self.outer(replace(box, **{side: (costs[side], costs[side])}))
            slacks = [bound.limit - combine(bound.weights, costs) for bound in bounds]
            return min(slacks, default=math.inf)

        sides = box.wide_sides
        side = min(sides, key=slack_without)
        if box.throughput[0] <= 0 and "throughput" in sides:
            side = "throughput"
        elif costs["mean_charge"] >= self._exhausting_mean - 1e-9:
            side = sides[0]
        low, high = getattr(box, side)
        quarter = (high - low) / 4
        cut = min(max(costs[side], low + quarter), high - quarter)
        return [replace(box, **{side: part}) for part in ((low, cut), (cut, high))]
