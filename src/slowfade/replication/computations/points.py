"""Solving a scenario with and without its bounds, as rows of a table."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from slowfade import build_model
from slowfade.errors import InfeasibleError, SolverError
from slowfade.model.scenario import Scenario
from slowfade.model.system import Model, Policy, Solution
from slowfade.replication.computations.ties import COMPARED, REPORTED, extremes, spans

_HEADROOM = 0.02  # bounds on the very edge have no runnable policy


def both_limits(scenario: Scenario) -> dict[str, dict[str, float]]:
    """The limits of the paper's two policies: none, and the scenario's."""
    return {"unaware": {}, "aware": scenario.bounds.given()}


class Attempt(NamedTuple):
    """A row for the table, whatever the outcome, and the solution if there is one."""

    row: dict[str, Any]
    solution: Solution | None


def attempt(
    model: Model, limits: Mapping[str, float], solver: str = "fast", *, relax: bool = False
) -> Attempt:
    """Solve without raising. With `relax`, bounds that give no policy move to some that do.

    They move 2% past the nearest feasible values, and the row's note names them.
    """
    try:
        solution = model.solve(bounds=limits, solver=solver)
    except InfeasibleError as error:
        if relax:
            return _relaxed(model, limits, solver, feasible=error.details["feasible"])
        return Attempt(Solution.failed_row(error), None)
    except SolverError as error:
        return Attempt(Solution.failed_row(error), None)
    return Attempt(solution.to_row(), solution)


def _relaxed(
    model: Model, limits: Mapping[str, float], solver: str, feasible: Mapping[str, float]
) -> Attempt:
    moved = {
        name: model.criteria.loosened(name, value, _HEADROOM)
        for name, value in feasible.items()
        if value != limits[name]
    }
    row, solution = attempt(model, {**feasible, **moved}, solver)
    if solution:
        changes = [f"{name} to {value:.4g}" for name, value in moved.items()]
        changes += [f"{name} to none" for name in limits if name not in feasible]
        row["status"] = "relaxed"
        row["note"] = f"No policy meets the bounds, so we relaxed {', '.join(changes)}."
    return Attempt(row, solution)


@dataclass(frozen=True)
class Pair:
    """The unaware and the aware policy of one scenario.

    table: a row for each, with the range of each quantity over its ties.
    ties: the ties at the ends of those ranges.
    solutions: by name, those that were found.
    """

    table: pd.DataFrame
    ties: pd.DataFrame
    solutions: Mapping[str, Solution]

    @property
    def policies(self) -> dict[str, Policy]:
        return {name: solution.policy for name, solution in self.solutions.items()}


def solve_both(
    scenario: Scenario, *, ranges: bool = False, solver: str = "fast", relax: bool = True
) -> Pair:
    """Solve for the unaware and the aware policy. With `ranges`, also find those over the ties."""
    model = build_model(scenario)
    rows = []
    ties = []
    solutions = {}
    for name, limits in both_limits(scenario).items():
        row, solution = attempt(model, limits, solver, relax=relax)
        if ranges:
            tied = extremes(solution, COMPARED)
            row |= spans(tied, REPORTED)
            ties += [{"policy": name, **tie} for tie in tied]
        rows.append({"policy": name, **row})
        if solution:
            solutions[name] = solution
    return Pair(pd.DataFrame(rows), pd.DataFrame(ties), solutions)
