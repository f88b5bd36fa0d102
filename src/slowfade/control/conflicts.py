"""Why bounds are infeasible: which of them conflict, and the nearest values that can be met."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from slowfade.aging.millner import Millner
from slowfade.cmdp.problem import Weights
from slowfade.cmdp.solver import Solver
from slowfade.control.optimise import ANY, optimise
from slowfade.errors import InfeasibleError, SolverError
from slowfade.model.averages import (
    FADE_BOUNDS,
    OBJECTIVE,
    fade_budget,
    figures,
    linear_bound,
    ratio,
)
from slowfade.model.scenario import Scenario

Limits = Mapping[str, float]
Figures = dict[str, float]

_FADE_PRECISION = 1.001  # the ratio between neighbouring budgets of the bisection
_SEARCH_GAP = 1e-3
_MOST_RATIO_STEPS = 30  # it converges in a handful
_LARGEST_RATIO = 1e6  # stands in for an infinite one


def _without(limits: Limits, name: str) -> dict[str, float]:
    return {other: limit for other, limit in limits.items() if other != name}


def outward(name: str, value: float) -> float:
    """Round to four digits on the feasible side. A life is a floor; all others are ceilings."""
    if value < 1e-9:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(value)) - 3)
    steps = math.floor(value / unit) if name == "life_years" else math.ceil(value / unit - 1e-6)
    return float(f"{steps * unit:.4g}")


@dataclass(frozen=True)
class Explorer:
    """Finds what can be reached in a scenario under various limits."""

    solver: Solver
    scenario: Scenario

    def reach(self, objective: Weights, limits: Limits, gap: float | None = None) -> Figures | None:
        """The figures of the best measure within the limits, or None if there is none."""
        try:
            best = optimise(self.solver, self.scenario, objective, limits, gap)
        except InfeasibleError:
            return None
        return figures(self.scenario, self.solver.problem.averages(best.optimum.occupation))

    def tightest(self, name: str, others: Limits) -> float | None:
        """The most demanding value of one bound that the others allow."""
        feasible = self.reach(OBJECTIVE, others, ANY)
        if feasible is None:
            return None
        if name in FADE_BOUNDS:
            fade = self._least_fade(feasible["fade_per_year"], others)
            over_life = 1 - self.scenario.aging.end_of_life_capacity
            return over_life / fade if name == "life_years" else fade
        # A search under a fade budget need not be finished, since the value is rounded anyway.
        is_searched = math.isfinite(fade_budget(self.scenario, others))
        gap = _SEARCH_GAP if is_searched else None
        if ratio(self.scenario, name):
            return self._least_ratio(name, feasible[name], others, gap)
        least = self._reach_unless_on_edge({name: 1.0}, others, gap) or feasible
        return least[name]

    def _reach_unless_on_edge(
        self, objective: Weights, limits: Limits, gap: float | None
    ) -> Figures | None:
        """Like `reach`. Limits on the very edge, which are neither met nor refuted, give None."""
        try:
            return self.reach(objective, limits, gap)
        except SolverError:
            self.solver.monitor.tick()
            return None

    def _least_ratio(self, name: str, value: float, others: Limits, gap: float | None) -> float:
        """Lower a ratio of averages from a feasible `value`, by Dinkelbach's iteration."""
        for _ in range(_MOST_RATIO_STEPS):
            bound = linear_bound(self.scenario, name, min(value, _LARGEST_RATIO))
            reached = self._reach_unless_on_edge(bound.weights, others, gap)
            if reached is None or not reached[name] < value * (1 - (gap or 1e-6)):
                break
            value = reached[name]
        return value

    def _least_fade(self, feasible: float, others: Limits) -> float:
        """The least budget that can be met, by bisection down from a `feasible` fade.

        Budgets lie on a fixed ladder, so the answer does not depend on the measures that are met on
        the way.
        """
        law = Millner(self.scenario.aging)
        floor = law.calendar * law.stress(0)  # the fade of an empty cell at rest

        def rung_above(fade: float) -> int:
            return math.floor(math.log(fade / floor, _FADE_PRECISION)) + 1

        low = 0
        high = rung_above(feasible)
        while high > low + 1:
            middle = (low + high) // 2
            limits = {**others, "fade_per_year": floor * _FADE_PRECISION**middle}
            if within := self._reach_unless_on_edge(OBJECTIVE, limits, ANY):
                high = min(rung_above(within["fade_per_year"]), middle)
            else:
                low = middle
        return floor * _FADE_PRECISION**high

    def nearest(self, name: str, others: Limits) -> float | None:
        """The tightest value of one bound, rounded so that a user can type it."""
        value = self.tightest(name, others)
        if value is None or not math.isfinite(value):
            return None
        return outward(name, value)

    def conflict(self, limits: Limits) -> dict[str, float]:
        """Some of the infeasible limits that conflict, and no longer do if any one is removed."""
        conflict = dict(limits)
        for name in reversed(list(limits)):
            if self.reach(OBJECTIVE, _without(conflict, name), ANY) is None:
                del conflict[name]
        return conflict

    def loosened_in_turn(self, limits: Limits) -> dict[str, float]:
        """Feasible limits, each loosened as far as those before it require, or else left out."""
        feasible: dict[str, float] = {}
        for name, limit in limits.items():
            is_met = self.reach(OBJECTIVE, feasible | {name: limit}, ANY)
            value = limit if is_met else self.nearest(name, feasible)
            if value is not None:
                feasible[name] = value
        return feasible


def proxy_conflict(scenario: Scenario) -> str:
    """What to say when step + persistence >= 1 (see `dynamics`) leaves the bounds no room."""
    step = scenario.bounds.step
    persistence = scenario.bounds.persistence
    if step is None or persistence is None or scenario.reading.direction != "rising":
        return ""
    total = round(step + persistence, 9)
    if total > 1:
        return ""
    edge = ", the very edge" if total == 1 else ""
    return (
        f"Every policy has step + persistence >= 1, and these bounds sum to {total:g}"
        f"{edge}. Raise either one until the sum is above 1."
    )


def explain(solver: Solver, scenario: Scenario) -> InfeasibleError:
    """The error for bounds already proved infeasible.

    Its details hold `conflict`, a smallest set that cannot be met together; `nearest`, for each
    member the value that restores feasibility if it alone changes; and `feasible`, a whole set of
    bounds that can be met.
    """
    solver.monitor.stage = "Finding the nearest feasible bounds"
    explorer = Explorer(solver, scenario)
    limits = scenario.bounds.given()
    conflict = explorer.conflict(limits)
    nearest = {}
    for name in conflict:
        value = explorer.nearest(name, _without(limits, name))
        if value is not None:
            nearest[name] = value

    stated = [f"{name} = {limit:g}" for name, limit in conflict.items()]
    if len(stated) == 1:
        lines = [f"No policy can meet {stated[0]}."]
    else:
        lines = [f"These bounds conflict: {', '.join(stated)}."]
    if reason := proxy_conflict(scenario):
        lines.append(reason)

    if nearest:
        last = list(nearest)[-1]
        feasible = limits | {last: nearest[last]}
        lines.append("Nearest feasible values, each with the other bounds unchanged:")
        lines += [_line(scenario, name, value) for name, value in nearest.items()]
    else:
        feasible = explorer.loosened_in_turn(limits)
        lines.append("No single change is enough. These changes together are feasible:")
        changed = [name for name in limits if feasible.get(name) != limits[name]]
        lines += [_line(scenario, name, feasible.get(name)) for name in changed]
    return InfeasibleError(
        "\n".join(lines), conflict=list(conflict), nearest=nearest, feasible=feasible
    )


def _line(scenario: Scenario, name: str, value: float | None) -> str:
    if value is None:
        return f"  {name}: remove this bound"
    if name not in FADE_BOUNDS:
        return f"  {name}: {value:g}"
    years = value if name == "life_years" else (1 - scenario.aging.end_of_life_capacity) / value
    return f"  {name}: {value:g} (the longest life that can be had is {years:.4g} years)"
