"""The long-run figures of a process: how they are reported, bounded and minimised."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slowfade.cmdp.problem import Bound, Problem, Weights, combine
from slowfade.cmdp.solver import Optimum, Solver
from slowfade.errors import InfeasibleError, SolverError

Limits = Mapping[str, float]
"""The limit on each bounded figure, by its name."""
Figures = dict[str, float]

ANY = math.inf
"""As a gap: stop at the first measure that meets the bounds."""

NOTHING = 1e-12  # an average this small is rounding
_SEARCH_GAP = 1e-3  # of a search for a value that is rounded anyway
_MOST_RATIO_STEPS = 30  # it converges in a handful
_LARGEST_RATIO = 1e6  # stands in for an infinite one


class Ratio(NamedTuple):
    """A figure that is one combination of average costs over another."""

    numerator: Weights
    denominator: Weights

    def at(self, costs: Mapping[str, float]) -> float:
        """The ratio's value at the given average costs. Nothing over nothing is 0."""
        numerator = combine(self.numerator, costs)
        denominator = combine(self.denominator, costs)
        if denominator > NOTHING:
            return numerator / denominator
        return math.inf if numerator > NOTHING else 0.0

    def bound(self, name: str, limit: float) -> Bound:
        """A bound on the ratio, which is linear once it is multiplied out."""
        weights = dict(self.numerator)
        for cost, weight in self.denominator.items():
            weights[cost] = weights.get(cost, 0) - limit * weight
        return Bound(name, weights, limit=0)


@dataclass(frozen=True)
class Best:
    """The best solution within a user's limits.

    optimum: the solution of the program with the linear `bounds`, which imply the limits.
    lower_bound: a value that nothing within the limits beats.
    search_gap: the relative gap between the two that a search may leave; 0 for a single program.
    """

    optimum: Optimum
    bounds: list[Bound]
    lower_bound: float
    search_gap: float = 0


def rounded_up(value: float) -> float:
    """The least number of four digits that is not below a value, but for rounding."""
    if abs(value) < 1e-300:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(abs(value))) - 3)
    return float(f"{math.ceil(value / unit - 1e-6) * unit:.4g}")


class Criteria:
    """The figures of a process whose every figure is the long-run average of one cost.

    A model with figures of other kinds overrides the methods that it must.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @property
    def names(self) -> list[str]:
        """The figures that can be bounded."""
        return list(self.problem.costs)

    def figures(self, costs: Mapping[str, float]) -> Figures:
        """Every reported figure, from the average of each cost."""
        return dict(costs)

    def ratio(self, name: str) -> Ratio | None:
        """The parts of a figure that is a ratio of averages, and None for any other."""
        return None

    def is_linear(self, name: str) -> bool:
        """Whether one linear bound can limit a figure."""
        return True

    def unit(self, name: str) -> float:
        """The power of two by which a cost is divided, so that tolerances suit it in any unit."""
        sizes = np.abs(self.problem.costs[name])
        sizes = sizes[sizes > 1e-300]
        if not len(sizes):
            return 1.0
        nearest_to_one = np.clip(1, sizes.min(), sizes.max())
        return 2.0 ** math.floor(math.log2(nearest_to_one))

    def weights(self, name: str) -> Weights:
        """One cost, as a solver is to minimise it."""
        return {name: 1 / self.unit(name)}

    def linear_bounds(self, limits: Limits) -> list[Bound]:
        """A bound for each limit on a linear figure, in their order."""
        bounds = []
        for name, limit in limits.items():
            if parts := self.ratio(name):
                bounds.append(parts.bound(name, limit))
            elif self.is_linear(name):
                bounds.append(Bound(name, self.weights(name), limit / self.unit(name)))
        return bounds

    def needed_costs(self, objective: str, limits: Limits) -> list[str]:
        """The costs that a solver will be asked about. With fewer, it can merge more states."""
        return [name for name in self.problem.costs if name == objective or name in limits]

    def preference(self, objective: str) -> Weights | None:
        """What is minimised among the policies that tie, if anything is."""
        return None

    def natural_settling(self) -> float | None:
        """The settling time of some ordinary policy, if the model has one to go by."""
        return None

    def remark(self, limits: Limits) -> str:
        """What is known in advance about why some limits leave no room."""
        return ""

    def optimise(
        self, solver: Solver, objective: Weights, limits: Limits, gap: float | None = None
    ) -> Best:
        """Minimise an objective within named limits, to a relative `gap`, or else exactly.

        Raises `InfeasibleError` when it is proved that nothing meets the limits.
        """
        bounds = self.linear_bounds(limits)
        optimum = solver.minimize(objective, bounds, gap or solver.finest_gap)
        return Best(optimum, bounds, optimum.certificate.dual_bound)

    def reach(
        self, solver: Solver, objective: Weights, limits: Limits, gap: float | None = ANY
    ) -> Figures | None:
        """The figures of the best measure within the limits.

        It is None if there is none, or if limits on the very edge are neither met nor refuted.
        """
        try:
            best = self.optimise(solver, objective, limits, gap)
        except (InfeasibleError, SolverError):
            solver.monitor.tick()  # which raises again if the cause was the time limit
            return None
        return self.figures(self.problem.averages(best.optimum.occupation))

    def tightest(self, solver: Solver, name: str, others: Limits) -> float | None:
        """The most demanding limit on one figure that the other limits allow."""
        feasible = self.reach(solver, {}, others)
        if feasible is None:
            return None
        gap = None if all(map(self.is_linear, others)) else _SEARCH_GAP
        parts = self.ratio(name)
        if parts is None:
            least = self.reach(solver, self.weights(name), others, gap)
            return (least or feasible)[name]

        # Dinkelbach's iteration lowers a ratio from a feasible value.
        value = feasible[name]
        for _ in range(_MOST_RATIO_STEPS):
            excess = parts.bound(name, min(value, _LARGEST_RATIO)).weights
            reached = self.reach(solver, excess, others, gap)
            if reached is None or not reached[name] < value * (1 - (gap or 1e-6)):
                break
            value = reached[name]
        return value

    def outward(self, name: str, limit: float) -> float:
        """A limit rounded on its feasible side, so that a user can type it."""
        return 0.0 if abs(limit) < 1e-9 * self.unit(name) else rounded_up(limit)

    def loosened(self, name: str, limit: float, share: float) -> float:
        """A limit, loosened by a share of itself."""
        return limit + share * (abs(limit) or self.unit(name) / 10)

    def advice(self, name: str, limit: float) -> str:
        """The line that offers a user a feasible limit."""
        return f"{name}: {limit:g}"
