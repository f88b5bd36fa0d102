"""The battery's figures as criteria. Some are ratios, and the fade is not linear at all."""

import math
from collections.abc import Callable, Collection, Mapping

from slowfade.aging.millner import Millner
from slowfade.cmdp.problem import Problem, Weights
from slowfade.cmdp.solver import Solver
from slowfade.control.criteria import Best, Criteria, Figures, Limits, Ratio
from slowfade.model.averages import FADE_BOUNDS, OBJECTIVE, fade_budget, figures, ratio
from slowfade.model.fade_budget import FadeRegion, search_within_budget
from slowfade.model.scenario import Bounds, Scenario

_FADE_PRECISION = 1.001  # the ratio between neighbouring budgets of the bisection
_SHARES = ("persistence", "dropped_share", "fade_per_year")  # these cannot exceed 1


class BatteryCriteria(Criteria):
    """The figures of a scenario's process.

    `own_costs` names the costs that a user has added. `natural_settling` finds the settling time
    of serving at once.
    """

    def __init__(
        self,
        problem: Problem,
        scenario: Scenario,
        own_costs: Collection[str],
        natural_settling: Callable[[], float],
    ) -> None:
        super().__init__(problem)
        self.scenario = scenario
        self._own_costs = own_costs
        self._natural_settling = natural_settling

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([*Bounds.model_fields, *self.problem.costs]))

    def figures(self, costs: Mapping[str, float]) -> Figures:
        reported = figures(self.scenario, costs)
        return reported | {name: cost for name, cost in costs.items() if name not in reported}

    def ratio(self, name: str) -> Ratio | None:
        return ratio(self.scenario, name)

    def is_linear(self, name: str) -> bool:
        return name not in FADE_BOUNDS

    def unit(self, name: str) -> float:
        return super().unit(name) if name in self._own_costs else 1.0

    def needed_costs(self, objective: str, limits: Limits) -> list[str]:
        """Without the persistence, or a user's cost, many more states can merge."""
        unasked = {"persistence", *self._own_costs} - {"objective", objective, *limits}
        return [name for name in self.problem.costs if name not in unasked]

    def preference(self, objective: str) -> Weights:
        """The delay breaks the ties of any other objective.

        Its own ties go to the least throughput plus squared charge, as shares of their largest.
        `reading.tie_break` can reverse that.
        """
        if objective not in OBJECTIVE:
            return self.weights("objective")
        costs = self.problem.costs
        sign = 1 if self.scenario.reading.tie_break == "gentlest" else -1
        return {name: sign / max(costs[name].max(), 1) for name in ("throughput", "charge_squared")}

    def natural_settling(self) -> float:
        return self._natural_settling()

    def remark(self, limits: Limits) -> str:
        """What to say when step + persistence >= 1 (see `dynamics`) leaves the bounds no room."""
        total = round(limits.get("step", math.inf) + limits.get("persistence", math.inf), 9)
        if total > 1 or self.scenario.reading.direction != "rising":
            return ""
        edge = ", the very edge" if total == 1 else ""
        return (
            f"Every policy has step + persistence >= 1, and these bounds sum to {total:g}"
            f"{edge}. Raise either one until the sum is above 1."
        )

    def optimise(
        self, solver: Solver, objective: Weights, limits: Limits, gap: float | None = None
    ) -> Best:
        budget = fade_budget(self.scenario, limits)
        if math.isinf(budget):
            return super().optimise(solver, objective, limits, gap)
        return search_within_budget(
            solver,
            FadeRegion(self.scenario, budget),
            objective,
            self.linear_bounds(limits),
            gap or self.scenario.solving.fade_gap,
            finish=gap is None,
        )

    def tightest(self, solver: Solver, name: str, others: Limits) -> float | None:
        if self.is_linear(name):
            return super().tightest(solver, name, others)
        feasible = self.reach(solver, {}, others)
        if feasible is None:
            return None
        fade = self._least_fade(solver, feasible["fade_per_year"], others)
        return self._over_life / fade if name == "life_years" else fade

    @property
    def _over_life(self) -> float:
        """The share of its capacity that the battery loses over its life."""
        return 1 - self.scenario.aging.end_of_life_capacity

    def _least_fade(self, solver: Solver, feasible: float, others: Limits) -> float:
        """The least budget that can be met, by bisection down from a `feasible` fade.

        Budgets lie on a fixed ladder, so the answer does not depend on the measures that are met on
        the way.
        """
        law = Millner(self.scenario.aging)
        floor = law.calendar * law.stress(0)  # the fade of an empty cell at rest

        def rung_above(fade: float) -> int:
            """The second one above, since a search may find no room in the first."""
            return math.floor(math.log(fade / floor, _FADE_PRECISION)) + 2

        low = 0
        high = rung_above(feasible)
        while high > low + 1:
            middle = (low + high) // 2
            limits = {**others, "fade_per_year": floor * _FADE_PRECISION**middle}
            if within := self.reach(solver, {}, limits):
                high = min(rung_above(within["fade_per_year"]), middle)
            else:
                low = middle
        return floor * _FADE_PRECISION**high

    def outward(self, name: str, limit: float) -> float:
        """A life is a floor, and all other limits are ceilings."""
        sign = -1 if name == "life_years" else 1
        return sign * super().outward(name, sign * limit)

    def loosened(self, name: str, limit: float, share: float) -> float:
        if name == "life_years":
            return limit * (1 - share)
        value = super().loosened(name, limit, share)
        return min(value, 1) if name in _SHARES else value

    def advice(self, name: str, limit: float) -> str:
        line = super().advice(name, limit)
        if self.is_linear(name):
            return line
        years = limit if name == "life_years" else self._over_life / limit
        return f"{line} (the longest life that can be had is {years:.4g} years)"
