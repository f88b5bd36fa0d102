"""Ties: how differently the solutions with the least delay can age the battery.

Those solutions form the *optimal face* of the linear program. `cmdp.ties` finds that face, and
`extremes` the range of each figure over it.
"""

import math
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from slowfade.cmdp.fast.solver import FastSolver
from slowfade.cmdp.problem import Weights
from slowfade.cmdp.ties import Face
from slowfade.errors import SolverError
from slowfade.model.averages import FADE_BOUNDS, OBJECTIVE, figures
from slowfade.model.scenario import Scenario
from slowfade.model.system import Solution
from slowfade.replication.computations.extremes import LEAST, MOST, Costs, Extremes

AGING = ("mean_charge", "charge_std", "throughput", "fade_per_year")
"""What the aging law takes, and what it gives."""
COMPARED = (*AGING, "step", "persistence", "mean_backlog", "saturation", "dropped_share")
"""All that is compared at heavy load."""
REPORTED = ("objective", *COMPARED, "life_years")

_NUDGE = 1e-6  # on every cost, so that each end of a range is one solution and not many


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
