"""The policies within a fade budget, described by linear bounds from outside and from inside.

Millner's law needs three averages: the mean charge m, its mean square, and the throughput t. Solved
for the standard deviation, a budget F reads

    E[Q^2] <= m^2 + g(m, t)^2,    g(m, t) = constant + (log(F / stress(m) - calendar) - log t) / b.

That set is not convex. Over a box of (m, t), the first logarithm is concave in m and lies under its
tangent; -log t and both squares are convex and lie under their chords. The result is one linear
bound that every policy within budget meets, with an error of second order in the box's size.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from scipy.optimize import brentq

from slowfade.aging.millner import SWING_PER_DEVIATION, Millner
from slowfade.cmdp.problem import Bound, combine
from slowfade.config.scenario import Scenario
from slowfade.control.averages import charge_deviation

_SAFETY = 1 - 1e-7  # keeps rounding from putting a policy on the wrong side of the budget


@dataclass(frozen=True)
class Box:
    mean_charge: tuple[float, float]
    throughput: tuple[float, float]

    def bounds(self) -> list[Bound]:
        return [
            bound
            for name, (low, high) in vars(self).items()
            for bound in (Bound.on(name, high), Bound(name, {name: -1.0}, -low))
        ]


class FadeRegion:
    """Charges and deviations are in energy units, throughput in units a slot."""

    def __init__(self, scenario: Scenario, budget: float) -> None:
        self._law, self._budget = Millner(scenario.aging), budget
        self._capacity = scenario.battery.capacity
        cycles = scenario.slots_per_year / (2 * self._capacity)
        self._per_throughput = scenario.aging.cycle_coefficient * cycles
        self._per_log = self._capacity / (SWING_PER_DEVIATION * self._law.swing_exponent())
        self._per_charge = scenario.aging.charge_exponent / self._capacity

    @property
    def highest_mean(self) -> float:
        """The mean charge at which calendar aging alone uses up the budget."""
        spent = math.log(self._budget / (self._law.calendar * self._law.stress(0)))
        return min(spent / self._per_charge, self._capacity)

    def _cycling_budget(self, mean: float) -> float:
        return self._budget / self._law.stress(mean / self._capacity) - self._law.calendar

    def deviation(self, mean: float, throughput: float) -> float:
        """g(m, t): the largest standard deviation within budget. Negative if there is none."""
        if (left := self._cycling_budget(mean)) <= 0:
            return -math.inf
        ratio = left / (self._per_throughput * max(throughput, 1e-100))
        return self._capacity / SWING_PER_DEVIATION + self._per_log * math.log(ratio)

    def outer(self, box: Box) -> list[Bound]:
        """Bounds that every policy within the box and the budget meets."""
        (m_low, m_high), (t_low, t_high) = box.mean_charge, box.throughput
        middle = (m_low + m_high) / 2
        if t_low <= 0 or (left := self._cycling_budget(middle)) <= 0:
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

    def inner(self, costs: Mapping[str, float]) -> list[Bound] | None:
        """Bounds near the given averages under which every policy is within budget.

        The mean square about any fixed centre is linear, and never less than the variance.
        """
        centre, deviation = costs["mean_charge"], charge_deviation(costs)

        def corner(room: float) -> tuple[float, float]:
            return centre + room * self._capacity, max(costs["throughput"], 1e-9) * (1 + room)

        def spare(room: float) -> float:
            return max(self.deviation(*corner(room)), -1) - deviation - room * self._capacity

        room = 0.0 if spare(0) <= 0 else 1.0 if spare(1) >= 0 else brentq(spare, 0, 1)
        mean, throughput = corner(room)
        allowed = min(self.deviation(mean, throughput) * _SAFETY, self._capacity)
        if allowed < 0:
            return None
        spread = {"charge_squared": 1.0, "mean_charge": -2 * centre}
        return [
            Bound.on("mean_charge", mean),
            Bound.on("throughput", throughput),
            Bound("spread", spread, allowed**2 - centre**2),
        ]

    def split(self, box: Box, costs: Mapping[str, float]) -> list[Box]:
        """Cut the side that is most to blame for letting these averages through."""

        def slack_without(side: str) -> float:
            bounds = self.outer(replace(box, **{side: (costs[side], costs[side])}))
            return min((b.limit - combine(b.weights, costs) for b in bounds), default=math.inf)

        side = min(("mean_charge", "throughput"), key=slack_without)
        if box.throughput[0] <= 0:
            side = "throughput"
        elif costs["mean_charge"] >= self.highest_mean - 1e-9:
            side = "mean_charge"
        low, high = getattr(box, side)
        cut = min(max(costs[side], low + (high - low) / 4), high - (high - low) / 4)
        return [replace(box, **{side: part}) for part in ((low, cut), (cut, high))]
