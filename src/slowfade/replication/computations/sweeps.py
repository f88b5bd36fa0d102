"""Figs. 4 to 9: the sweeps and the heavy-load policies, solved through CVXPY."""

import math
from functools import lru_cache
from typing import Any

import pandas as pd

from slowfade import build_model
from slowfade.cmdp.certificate import GAP_TOLERANCE, scale_of
from slowfade.errors import InfeasibleError, InputError, SolverError
from slowfade.model.averages import fade_budget, stationary_wear
from slowfade.model.scenario import Scenario
from slowfade.model.system import Solution
from slowfade.replication.computations.points import attempt, both_limits, solve_both
from slowfade.replication.computations.ties import AGING, extremes, spans
from slowfade.replication.study import Sweep

_FADE_TOLERANCE = 1e-3
_SOURCE_KEYS = ("harvest.rate", "harvest.burst", "load.rate", "load.burst")
_ANY_LAW = Scenario().model_dump(include={"aging", "slot_seconds"})

Row = dict[str, Any]


@lru_cache(maxsize=2000)
def _solved(scenario_json: str, solver: str, relax: bool) -> tuple[Row, list[Row]]:
    scenario = Scenario.model_validate_json(scenario_json)
    row, solution = attempt(build_model(scenario), scenario.bounds.given(), solver, relax=relax)
    return row, extremes(solution, AGING)


def _aged(row: Row, scenario: Scenario) -> Row:
    """A policy's figures, with its fade and life by a scenario's law."""
    square = row["charge_std"] ** 2 + row["mean_charge"] ** 2
    wear = stationary_wear(scenario, row | {"charge_squared": square})
    return row | {"fade_per_year": wear.fade_per_year, "life_years": wear.life_years}


def _policy_at(point: Scenario, solver: str, relax: bool) -> tuple[Row, list[Row]]:
    """The row of the policy within a scenario's bounds, and its ties.

    Unless the fade is bounded, no policy depends on the aging law. So scenarios that differ only in
    that law share one solve, if the ends of the fade's range are the same ties under any law.
    """
    if math.isinf(fade_budget(point, point.bounds.given())):
        any_law = point.changed(_ANY_LAW).model_dump_json()
        row, tied = _solved(any_law, solver, relax)
        if tied[0]["exact"]:
            return _aged(row, point), [_aged(tie, point) for tie in tied]
    return _solved(point.model_dump_json(), solver, relax)


def solve_sweep(
    scenario: Scenario, sweep: Sweep, solver: str = "cvxpy", relax: bool = False
) -> dict[str, pd.DataFrame]:
    """Both policies at each point, and the ties of each.

    A point without a policy stays in the table, with its status and the reason.
    """
    rows = []
    ties = []
    misfit = sweep.misfit(scenario)
    for value in sweep.points:
        point = scenario if misfit else sweep.at(scenario, value)
        sources = {key.replace(".", "_"): point.value(key) for key in _SOURCE_KEYS}
        for name, limits in both_limits(point).items():
            if misfit:
                row, tied = Solution.failed_row(InputError(misfit)), extremes(None, AGING)
            else:
                row, tied = _policy_at(point.changed({"bounds": limits}), solver, relax)
            place = {"key": sweep.key, "value": value, "policy": name}
            rows.append(place | sources | row | spans(tied, AGING) | {"solver": solver})
            ties += [place | tie for tie in tied]
    return {"table": pd.DataFrame(rows), "ties": pd.DataFrame(ties)}


def solve_heavy_load(scenario: Scenario, relax: bool = False) -> dict[str, Any]:
    """Both policies, their figures and ties, and the linear program's own averages.

    All else rests on these two policies, so without them the run stops.
    """
    pair = solve_both(scenario, ranges=True, solver="cvxpy", relax=relax)
    for row in pair.table.itertuples():
        if row.policy not in pair.solutions:
            failure = InfeasibleError if row.status == InfeasibleError.status else SolverError
            raise failure(f"scenario.bounds give no {row.policy} policy. {row.note}")
    averages = [
        (name, cost, values @ solution.occupation)
        for name, solution in pair.solutions.items()
        for cost, values in solution.policy.model.costs.items()
    ]
    lp = pd.DataFrame(averages, columns=["policy", "average", "linear_program"])
    return {**pair.policies, "table": pair.table, "ties": pair.ties, "lp": lp}


def cross_check(scenario: Scenario, sweep: Sweep, table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Solve a sweep again with the fast solver, and fail unless optimum and aging agree."""
    if sweep.misfit(scenario):
        again = table
    elif set(table.solver) == {"cvxpy"}:
        again = solve_sweep(scenario, sweep, "fast")["table"]
    else:
        raise SolverError("The sweep was not solved through CVXPY, so there is nothing to compare.")
    check = table[["key", "value", "policy", "status"]].assign(
        optimum_difference=(again.lower_bound - table.lower_bound).abs()
        / table.lower_bound.map(scale_of),
        fade_difference=(again.fade_per_year / table.fade_per_year - 1).abs(),
    )
    unrepaired = table.status == "optimal"
    allowed = 2 * GAP_TOLERANCE
    if math.isfinite(fade_budget(scenario, scenario.bounds.given())):
        allowed += scenario.solving.fade_gap
    wrong = check[
        ((table.status == "infeasible") != (again.status == "infeasible"))
        | (check.optimum_difference > allowed)
        | (unrepaired & (check.fade_difference > _FADE_TOLERANCE))
    ]
    if len(wrong):
        raise SolverError(f"CVXPY and the fast solver disagree:\n{wrong.to_string()}")
    return {"check": check}
