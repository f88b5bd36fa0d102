"""The best policy within a fade budget, by branch and bound over boxes of two averages.

Millner's law needs three averages: the mean charge m, its mean square, and the throughput t. Solved
for the standard deviation, a budget F reads

    E[Q^2] <= m^2 + g(m, t)^2,    g(m, t) = constant + (log(F / stress(m) - calendar) - log t) / b.

That set is not convex. Over a box of (m, t), the first logarithm is concave in m and lies under its
tangent; -log t and both squares are convex and lie under their chords. The result is one linear
bound that every policy within budget meets, with an error of second order in the box's size.
Swapping tangents and chords gives bounds that only policies within budget meet.
"""

import heapq
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from slowfade.aging.millner import SWING_PER_DEVIATION, Millner
from slowfade.cmdp.certificate import scale_of
from slowfade.cmdp.problem import Bound, Weights, combine
from slowfade.cmdp.solver import Optimum, Solver
from slowfade.control.criteria import Best
from slowfade.errors import InfeasibleError, SolverError
from slowfade.model.scenario import Scenario

_SAFETY = 1e-7  # keeps rounding from putting a policy on the wrong side of the budget
_NARROW = 10 * _SAFETY

_MOST_BOXES = 3000  # linear programs spent before giving up
_LOOSEST_GAP = 0.1  # of one box's linear program
_FINISHED_GAP = 1e-5  # at which the best box is known, whichever way the search came to it
_FINISHING_EFFORT = 4  # times the boxes that the scenario's own gap took
_MOST_POLISHES = 8  # each about squares the distance to the optimum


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


@dataclass(order=True)
class _Node:
    """A box that is still open, with the average costs of its relaxed optimum."""

    lower_bound: float
    box: Box = field(compare=False)
    costs: dict[str, float] = field(compare=False)


def search_within_budget(
    solver: Solver,
    region: FadeRegion,
    objective: Weights,
    linear: list[Bound],
    gap: float,
    *,
    finish: bool,
) -> Best:
    """Minimise an objective within a fade budget and some linear bounds, to a relative `gap`.

    With `finish`, it then goes on to the optimum itself, as far as a limited effort allows. Raises
    `InfeasibleError` when it is proved that nothing is within the budget and the bounds.
    """
    search = _BoxSearch(solver, region, objective, linear, gap)
    search.run()
    good_enough = search.result(gap)
    if not finish:
        return good_enough
    try:
        search.finish()
    except SolverError:  # as may happen on the very edge of what is feasible
        solver.monitor.tick()
        return good_enough
    return search.result(gap)


@dataclass
class _BoxSearch:
    """Branch and bound under a fade budget.

    A box's outer bounds give a lower bound on its optimum. Its inner bounds give a solution that is
    surely within the budget. The box with the lowest bound is split, until the two meet.
    """

    solver: Solver
    region: FadeRegion
    objective: Weights
    linear: list[Bound]
    gap: float
    _open_nodes: list[_Node] = field(default_factory=list)
    _open_gap: float = math.inf  # boxes are solved only as finely as this calls for
    _boxes: int = 1
    _best: Optimum | None = None
    _best_bounds: list[Bound] = field(default_factory=list)

    def run(self) -> None:
        """Search until the gap is closed, or no box is left."""
        if self.region.highest_mean > 0:
            most_throughput = float(self.solver.problem.costs["throughput"].max())
            whole = Box(mean_charge=(0, self.region.highest_mean), throughput=(0, most_throughput))
            self._open(whole, inherited_bound=-math.inf)
        if not self._close_gap(_MOST_BOXES):
            raise SolverError(
                f"The search under the fade budget did not close its gap in {self._boxes:,} boxes. "
                "Raise solving.fade_gap, or move the target away from the longest possible life."
            )
        if self._best is None:
            raise InfeasibleError("No policy meets the fade budget.")

    def finish(self) -> None:
        """Go on to the optimum itself, so that the answer does not depend on the way there."""
        if not self.solver.problem.is_large:
            self.gap = _FINISHED_GAP
            self._close_gap(_FINISHING_EFFORT * self._boxes)
        gap = self.solver.finest_gap
        best = self.solver.minimize(self.objective, self._best_bounds, gap)
        for _ in range(_MOST_POLISHES):
            self._best = best
            costs = self.solver.problem.averages(best.occupation)
            inner = self.region.inner(Box.at(costs), costs)
            if inner is None:
                return
            try:
                best = self.solver.minimize(self.objective, self.linear + inner, gap)
            except InfeasibleError:
                return
            gain = _gap(self._best, best.certificate.value)
            if gain > -_FINISHED_GAP:
                self._best = best
                self._best_bounds = self.linear + inner
            if gain < 100 * gap:
                return

    def result(self, promised_gap: float) -> Best:
        assert self._best is not None
        lower_bounds = [node.lower_bound for node in self._open_nodes]
        lower_bound = min([self._best.certificate.value, *lower_bounds])
        return Best(self._best, self._best_bounds, lower_bound, promised_gap)

    def _close_gap(self, most_boxes: int) -> bool:
        """Split the box with the lowest bound, again and again. False if that leads nowhere."""
        while self._open_nodes:
            node = self._open_nodes[0]
            if not self._is_settled(node):
                self._try_inside(node)
            if self._is_settled(node):
                return True
            if not node.box.wide_sides:  # its bound can rise no further, so the gap stays as it is
                return self._best is not None
            if self._boxes >= most_boxes:
                return False
            self._note_progress(node)
            heapq.heappop(self._open_nodes)
            for part in self.region.split(node.box, node.costs):
                self._open(part, node.lower_bound)
                self._boxes += 1
        return True

    def _solve(self, extra: list[Bound]) -> Optimum | None:
        gap = min(max(self.gap / 3, self._open_gap / 5), _LOOSEST_GAP)
        try:
            return self.solver.minimize(self.objective, self.linear + extra, gap)
        except InfeasibleError:
            return None

    def _open(self, box: Box, inherited_bound: float) -> None:
        """Add a box to the search, unless even its relaxation is infeasible."""
        if relaxed := self._solve(box.bounds() + self.region.outer(box)):
            lower_bound = max(relaxed.certificate.dual_bound, inherited_bound)
            costs = self.solver.problem.averages(relaxed.occupation)
            heapq.heappush(self._open_nodes, _Node(lower_bound, box, costs))

    def _try_inside(self, node: _Node) -> None:
        """Look near a box's relaxed optimum for a better solution within the budget."""
        inner = self.region.inner(node.box, node.costs)
        if inner is None:
            return
        optimum = self._solve(inner)
        if optimum is None:
            return
        if self._best is None or optimum.certificate.value < self._best.certificate.value:
            self._best = optimum
            self._best_bounds = self.linear + inner

    def _is_settled(self, node: _Node) -> bool:
        return self._best is not None and _gap(self._best, node.lower_bound) <= self.gap

    def _note_progress(self, node: _Node) -> None:
        stage = f"Searching within the fade budget, box {self._boxes}"
        if self._best is None:
            self._open_gap = 10 / self._boxes**2  # no gap is known yet, so solve ever more finely
        else:
            self._open_gap = _gap(self._best, node.lower_bound)
            stage += f" (overall gap {self._open_gap:.1e})"
        self.solver.monitor.stage = stage


def _gap(best: Optimum, lower: float) -> float:
    value = best.certificate.value
    return (value - lower) / scale_of(value)
