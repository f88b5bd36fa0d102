"""What the bounds do at heavy load: each alone, at the margin, and over a grid of values."""

import math
from collections.abc import Mapping

import pandas as pd

from slowfade import build_model
from slowfade.control.controller import Controller
from slowfade.errors import InfeasibleError, SolverError
from slowfade.model.averages import OBJECTIVE, PAPER_BOUNDS
from slowfade.model.default_bounds import persistence_by_rule
from slowfade.model.scenario import Scenario
from slowfade.model.system import Model
from slowfade.replication.computations.points import attempt
from slowfade.replication.computations.ties import deviation_span
from slowfade.replication.study import BoundGrid

_NUDGE = 1e-4  # of a bound: far above the optimum's error, and too little to pass another kink


def one_sided_prices(model: Model, limits: Mapping[str, float]) -> pd.DataFrame:
    """The slope of the least delay as each bound is lowered, and as it is raised.

    The least delay is convex and piecewise linear in a bound. At a kink the two slopes differ, and
    a solver's dual value may be anything between them. Infeasibility is an infinite price.
    """
    solver = Controller(model.criteria).solver(limits)

    def least_delay(changes: Mapping[str, float]) -> float:
        moved = {**limits, **changes}
        try:
            best = model.criteria.optimise(solver, OBJECTIVE, moved)
        except InfeasibleError:
            return math.inf
        except SolverError:
            return math.nan
        return best.optimum.certificate.value

    here = least_delay({})
    rows = []
    for name, limit in limits.items():
        lowering = (least_delay({name: limit - _NUDGE}) - here) / _NUDGE
        raising = (here - least_delay({name: limit + _NUDGE})) / _NUDGE
        rows.append((name, limit, round(lowering, 3), round(raising, 3)))
    return pd.DataFrame(rows, columns=["bound", "limit", "lowering", "raising"])


def _solve_grid(model: Model, bound_grid: BoundGrid) -> pd.DataFrame:
    """The throughput's bound is the scenario's, and the persistence's follows from the step's."""
    rows = []
    for mean_charge in sorted(bound_grid.mean_charges):
        for step in sorted(bound_grid.steps):
            limits = model.scenario.bounds.given() | {
                "mean_charge": mean_charge,
                "step": step,
                "persistence": persistence_by_rule(step),
            }
            row, solution = attempt(model, limits)
            place = {"mean_charge_bound": mean_charge, "step_bound": step}
            rows.append(place | row | deviation_span(solution))
    return pd.DataFrame(rows)


def vary_bounds(scenario: Scenario, bound_grid: BoundGrid) -> dict[str, pd.DataFrame]:
    """Three tables: each bound alone, the price of each, and the grid."""
    model = build_model(scenario)
    limits = scenario.bounds.given()
    alone = [
        {"bound": name, "limit": limit, **attempt(model, {name: limit}).row}
        for name, limit in limits.items()
    ]
    four = {name: limit for name, limit in limits.items() if name in PAPER_BOUNDS}
    return {
        "alone": pd.DataFrame(alone, columns=None if alone else ["bound", "limit"]),
        "prices": one_sided_prices(model, four),
        "grid": _solve_grid(model, bound_grid),
    }
