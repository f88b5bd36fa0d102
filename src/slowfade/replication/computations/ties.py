"""Ties: how differently the solutions with the least delay can age the battery.

Those solutions form the *optimal face* of the linear program. `cmdp.ties` finds that face, and this
module the least and the most of each figure over it, or over any set of occupation measures.

The set is known only through a linear program, which gives the measure with the least of any linear
cost. Every search here asks it a finite series of such questions, and ends with a proof:

- An average is a linear cost, and a ratio of averages takes Dinkelbach's iteration.
- A variance is the least mean square about a centre c, and for a fixed c that is a linear cost.
  The largest variance is the least over c of a convex function. The least variance takes branch
  and bound over c.
- The fade depends on the mean charge, its mean square and the throughput. If the first two are the
  same throughout the set, its ends are those of the throughput. Otherwise each end is climbed to
  from the best measure found so far. It is then attained, but is proved only to be a local end.
"""

import heapq
import math
from collections.abc import Callable, Mapping, Sequence
from itertools import combinations, product
from typing import Any

import numpy as np
from scipy.optimize import minimize

from slowfade.cmdp.fast.solver import FastSolver
from slowfade.cmdp.problem import Weights, combine
from slowfade.cmdp.ties import Face
from slowfade.control.criteria import Ratio
from slowfade.errors import SolverError
from slowfade.model.averages import FADE_BOUNDS, OBJECTIVE, figures, ratio, stationary_wear
from slowfade.model.scenario import Scenario
from slowfade.model.system import Solution

Costs = Mapping[str, float]
"""The long-run average of each of a model's costs."""

LEAST = 1
MOST = -1
MOMENTS = ("mean_charge", "charge_squared", "throughput")

_NO_GAIN = 1e-7  # a search ends when its proof is this close, relative to the figure
_MOST_STEPS = 200  # of one search; a guard against rounding

AGING = ("mean_charge", "charge_std", "throughput", "fade_per_year")
"""What the aging law takes, and what it gives."""
COMPARED = (*AGING, "step", "persistence", "mean_backlog", "saturation", "dropped_share")
"""All that is compared at heavy load."""
REPORTED = ("objective", *COMPARED, "life_years")

_NUDGE = 1e-6  # on every cost, so that each end of a range is one solution and not many


def about(centre: float, sign: int) -> dict[str, float]:
    """The cost `sign` (Q - centre)^2, without its constant term."""
    return {"charge_squared": sign, "mean_charge": -2 * sign * centre}


def _mean_square(costs: Costs, centre: float) -> float:
    return combine(about(centre, 1), costs) + centre**2


def _variance(costs: Costs) -> float:
    return _mean_square(costs, costs["mean_charge"])


def _widest_mixture(first: Costs, second: Costs) -> Costs:
    """The mixture of two measures with the largest variance."""
    apart = (second["mean_charge"] - first["mean_charge"]) ** 2
    gain = _variance(second) - _variance(first)
    share = float(np.clip(0.5 + gain / max(2 * apart, 1e-12), 0, 1))
    return {name: (1 - share) * first[name] + share * second[name] for name in first}


class Extremes:
    """Searches one set of measures. `cheapest` gives its measure with the least of a cost."""

    def __init__(self, scenario: Scenario, cheapest: Callable[[Weights], Costs]) -> None:
        self._scenario = scenario
        self._cheapest = cheapest
        self._found: dict[tuple, Costs] = {}

    def _least(self, cost: Weights) -> Costs:
        key = tuple(cost.items())
        if key not in self._found:
            self._found[key] = self._cheapest(cost)
        return self._found[key]

    def of(self, name: str, end: int) -> Costs:
        """The measure with the `LEAST` or the `MOST` of a figure or of a cost."""
        if name == "charge_std":
            return self._steadiest() if end == LEAST else self._widest()
        if name == "fade_per_year":
            return self._fade(end)
        if parts := ratio(self._scenario, name):
            return self._ratio(name, parts, end)
        return self._least({name: end})

    @property
    def charge_is_fixed(self) -> bool:
        """Whether all the measures have the same mean and mean square of the charge."""
        return all(
            np.isclose(self.of(name, LEAST)[name], self.of(name, MOST)[name], rtol=1e-5, atol=1e-7)
            for name in MOMENTS[:2]
        )

    def _ratio(self, name: str, parts: Ratio, end: int) -> Costs:
        best = self.of("throughput", end)
        for _ in range(_MOST_STEPS):
            value = parts.at(best)
            weights = parts.bound(name, value).weights
            found = self._least({cost: end * weight for cost, weight in weights.items()})
            if end * (value - parts.at(found)) <= _NO_GAIN * value:
                break
            best = found
        return best

    def _widest(self) -> Costs:
        """No variance exceeds the largest mean square about the mean of the best mixture so far."""
        if self.charge_is_fixed:
            return self.of("charge_squared", MOST)
        for _ in range(_MOST_STEPS):
            pairs = combinations(self._found.values(), 2)
            best = max((_widest_mixture(*pair) for pair in pairs), key=_variance)
            centre = best["mean_charge"]
            ceiling = _mean_square(self._least(about(centre, MOST)), centre)
            if ceiling - _variance(best) <= _NO_GAIN * ceiling:
                break
        return best

    def _steadiest(self) -> Costs:
        """The least mean square about c, less c^2, is concave in c, and so lies over its chords."""
        if self.charge_is_fixed:
            return self.of("charge_squared", LEAST)

        def at(centre: float) -> Costs:
            return self._least(about(centre, LEAST))

        def interval(low: float, high: float) -> tuple[float, float, float]:
            """A floor on the mean square about any centre between two, and those two."""
            start, end = (combine(about(centre, LEAST), at(centre)) for centre in (low, high))
            slope = (end - start) / max(high - low, 1e-12)
            centre = min(max(-slope / 2, low), high)
            return max(start + slope * (centre - low) + centre**2, 0), low, high

        lowest, highest = (self.of("mean_charge", end)["mean_charge"] for end in (LEAST, MOST))
        intervals = [interval(lowest, highest)]
        for _ in range(_MOST_STEPS):
            best = min(self._found.values(), key=_variance)
            floor, low, high = heapq.heappop(intervals)
            if _variance(best) - floor <= _NO_GAIN * max(_variance(best), 1e-4):
                break
            # Cut where the measures of the two ends do equally well.
            rise = at(high)["charge_squared"] - at(low)["charge_squared"]
            run = at(high)["mean_charge"] - at(low)["mean_charge"]
            cut = rise / max(2 * run, 1e-12)
            cut = cut if low < cut < high else (low + high) / 2
            for part in (interval(low, cut), interval(cut, high)):
                heapq.heappush(intervals, part)
        return best

    def _fade(self, end: int) -> Costs:
        """By Frank and Wolfe's method, taking the best mixture of all measures at each step."""
        by_throughput = self.of("throughput", end)
        if self.charge_is_fixed:
            return by_throughput
        self.of("charge_std", end)

        def score(moments: np.ndarray) -> float:
            costs = dict(zip(MOMENTS, moments, strict=True))
            return end * np.log(stationary_wear(self._scenario, costs).fade_per_year)

        for _ in range(_MOST_STEPS):
            best = _best_mixture(list(self._found.values()), score)
            here = _moments(best)
            slopes = np.array([score(here + 1e-7 * unit) - score(here) for unit in np.eye(3)])
            slopes /= np.abs(slopes).max()
            there = _moments(self._least(dict(zip(MOMENTS, slopes, strict=True))))
            on_the_way = (here + share * (there - here) for share in np.geomspace(1e-4, 1, 9))
            if score(here) - min(map(score, on_the_way)) <= _NO_GAIN:
                break
        return best


def _moments(costs: Costs) -> np.ndarray:
    return np.array([costs[name] for name in MOMENTS])


def _best_mixture(measures: list[Costs], score: Callable[[np.ndarray], float]) -> Costs:
    """The mixture whose moments have the least score, by descent from the best single measure."""
    moments = np.array([_moments(costs) for costs in measures])
    start = np.eye(len(measures))[np.argmin([score(row) for row in moments])]
    found = minimize(
        lambda shares: score(shares @ moments / shares.sum()),
        start,
        method="SLSQP",
        bounds=[(0, 1)] * len(measures),
        constraints={"type": "eq", "fun": lambda shares: shares.sum() - 1},
        options={"ftol": 1e-12},
    )
    shares = found.x / found.x.sum() if found.fun < score(start @ moments) else start
    return {name: float(shares @ [costs[name] for costs in measures]) for name in measures[0]}


def _same(values: Any, other: Any) -> np.ndarray:
    """Values this close differ by the solver's tolerance alone."""
    return np.isclose(values, other, rtol=1e-5, atol=1e-7)


def face_of(solution: Solution) -> Face:
    """The solutions that tie with one. Searches there take many solves, so the solver is fast."""
    solver = FastSolver(solution.policy.model.problem)
    return Face.of(solver, OBJECTIVE, solution.program.bounds, solution.program.optimum)


def extremes_of(scenario: Scenario, face: Face) -> Extremes:
    """The searches over an optimal face."""
    free = face.free_costs
    costs = face.problem.costs
    mix = {
        name: math.log(place + 2) / max(np.abs(costs[name]).max(), 1)
        for place, name in enumerate(sorted(costs))
    }

    own = face.problem.averages(face.optimum.occupation[face.inside])

    def cheapest(cost: Weights) -> Costs:
        if not free & set(cost):
            return own
        nudged = {name: cost.get(name, 0) + _NUDGE * weight for name, weight in mix.items()}
        try:
            _, optimum = face.least(nudged)
        except SolverError:  # the nudge alone can part two classes by too little to tell
            _, optimum = face.least(cost)
        return face.problem.averages(optimum.occupation)

    return Extremes(scenario, cheapest)


def _tied(solution: Solution, quantities: Sequence[str]) -> tuple[list[dict[str, float]], bool]:
    """The figures of a solution and then of its extreme ties, and whether all are proved.

    No ties are sought if the optimum had to be repaired, or was searched for under a fade budget:
    the face then describes other solutions than the one reported.
    """
    scenario = solution.policy.model.scenario
    limits = scenario.bounds.given()
    tied = [solution.averages]
    if solution.status != "optimal" or any(name in FADE_BOUNDS for name in limits):
        return tied, False
    try:
        search = extremes_of(scenario, face_of(solution))
        for quantity, end in product(quantities, (LEAST, MOST)):
            costs = search.of(quantity, end)
            tie = {"objective": costs["objective"], **figures(scenario, costs)}
            if not _same(tie[quantity], solution.averages[quantity]):
                tied.append(tie)
        return tied, search.charge_is_fixed
    except SolverError:
        return tied, False


def extremes(solution: Solution | None, quantities: Sequence[str]) -> list[dict[str, Any]]:
    """Two rows for each quantity: the figures of the tie with the least of it, and with the most.

    A row's `extreme` reads like "least throughput". Where the solution itself is as extreme as any
    tie, the row is its own. `exact` says whether every range is proved. If it is not, their
    ends are still attained.
    """
    if solution is None:
        tied = [dict.fromkeys(REPORTED, math.nan)]
        exact = False
    else:
        tied, exact = _tied(solution, quantities)
    rows = []
    for quantity in quantities:
        values = np.array([tie[quantity] for tie in tied])
        for end, furthest in (("least", values.min()), ("most", values.max())):
            first = _same(values, furthest).argmax()
            shown = {name: tied[first][name] for name in REPORTED}
            rows.append({"extreme": f"{end} {quantity}", **shown, "exact": exact})
    return rows


def spans(ties: Sequence[dict[str, Any]], quantities: Sequence[str]) -> dict[str, Any]:
    """The ranges that `extremes` found, as columns like `least_throughput`."""
    columns = {}
    for quantity in quantities:
        values = [tie[quantity] for tie in ties]
        columns[f"least_{quantity}"] = min(values)
        columns[f"most_{quantity}"] = max(values)
    return columns | {"exact": ties[0]["exact"]}


def deviation_span(solution: Solution | None) -> dict[str, float]:
    """The least and the most deviation of the charge among a solution's ties."""
    least, most = extremes(solution, ["charge_std"])
    return {"least_charge_std": least["charge_std"], "most_charge_std": most["charge_std"]}
