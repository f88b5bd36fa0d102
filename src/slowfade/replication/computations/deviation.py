"""Fig. 12: which standard deviations of the charge the bounds on Delta and V leave possible."""

import math
from collections.abc import Mapping
from functools import cache

import pandas as pd

from slowfade import build_model
from slowfade.cmdp.problem import Bound, Weights
from slowfade.cmdp.repair.runnable import make_runnable
from slowfade.cmdp.solver import Solver
from slowfade.cmdp.ties import break_ties
from slowfade.control.controller import Controller
from slowfade.errors import InfeasibleError, SolverError
from slowfade.model.averages import PAPER_BOUNDS, charge_deviation
from slowfade.model.scenario import Scenario
from slowfade.model.system import Model
from slowfade.replication.computations.points import attempt
from slowfade.replication.computations.ties import (
    LEAST,
    MOST,
    Costs,
    Extremes,
    about,
    deviation_span,
)
from slowfade.replication.study import Deviation

_NEAR = 0.01  # of the capacity: how far a runnable policy's mean may be from the widest measure's
_DELAY_WEIGHT = 1e-3  # decides what the charge leaves open: which tasks are served


def deviation_range(model: Model, limits: Mapping[str, float]) -> dict[str, float]:
    """The least and largest deviation of any measure, and one that a runnable policy reaches."""
    controller = Controller(model.criteria, horizon_slots=model.scenario.solving.horizon_slots)
    solver = controller.solver(limits)
    bounds = model.criteria.linear_bounds(limits)

    def cheapest(cost: Weights) -> Costs:
        return solver.problem.averages(solver.minimize(cost, bounds, solver.finest_gap).occupation)

    search = Extremes(model.scenario, cheapest)
    try:
        steadiest = search.of("charge_std", LEAST)
        widest = search.of("charge_std", MOST)
    except (InfeasibleError, SolverError):
        return dict.fromkeys(("least", "largest", "runnable"), math.nan)
    return {
        "least": charge_deviation(steadiest),
        "largest": charge_deviation(widest),
        "runnable": _runnable_deviation(model, controller, solver, bounds, widest["mean_charge"]),
    }


def _runnable_deviation(
    model: Model, controller: Controller, solver: Solver, bounds: list[Bound], mean: float
) -> float:
    """The deviation of a runnable policy that strays as far as it can from a given mean charge."""
    near = _NEAR * model.scenario.battery.capacity
    centre = round(mean, 2)
    bounds = [
        *bounds,
        Bound.on("mean_charge", centre + near),
        Bound.on("mean_charge", centre - near).reversed(),
    ]
    goal = about(centre, MOST) | {"objective": _DELAY_WEIGHT}
    preference = model.criteria.preference("objective")
    try:
        optimum = solver.minimize(goal, bounds, solver.finest_gap)
        optimum = break_ties(solver, goal, bounds, optimum, preference)
        runnable = make_runnable(solver, goal, bounds, optimum, controller.horizon, preference)
    except SolverError:
        return math.nan
    return charge_deviation(runnable.evaluation.averages)


def range_deviations(scenario: Scenario, deviation: Deviation) -> dict[str, pd.DataFrame]:
    """A row for each set of bounds, with the deviations that it leaves possible.

    `optimal` is the deviation of the policy with the least delay within a case's bounds.
    `least_charge_std` and `most_charge_std` are its range over the ties.
    """
    four = {name: limit for name, limit in scenario.bounds.given().items() if name in PAPER_BOUNDS}
    proxies: dict[str, float] = {
        name: four[name] for name in ("step", "persistence") if name in four
    }
    cases: list[tuple[str, dict[str, float]]]
    cases = [("none", {}), ("proxies", proxies), ("all four", four)]
    cases += [("step alone", {"step": limit}) for limit in sorted(deviation.steps)]
    cases += [("step", proxies | {"step": limit}) for limit in sorted(deviation.steps)]
    cases += [
        ("persistence", proxies | {"persistence": limit})
        for limit in sorted(deviation.persistences)
    ]
    cases += [
        ("moves", proxies | {"persistence": limit}) for limit in sorted(deviation.move_persistences)
    ]
    as_read = build_model(scenario)
    counting_moves = build_model(scenario.changed({"reading.direction": "moves"}))

    @cache
    def deviations(model: Model, limits: tuple[tuple[str, float], ...]) -> dict:
        row, solution = attempt(model, dict(limits))
        span = deviation_span(solution)
        return {**deviation_range(model, dict(limits)), "optimal": row["charge_std"], **span}

    rows = []
    for case, limits in cases:
        model = counting_moves if case == "moves" else as_read
        shown = {name: limits.get(name, math.nan) for name in ("step", "persistence")}
        rows.append({"case": case, **shown, **deviations(model, tuple(limits.items()))})
    return {"table": pd.DataFrame(rows)}
