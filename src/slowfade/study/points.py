"""Solving a scenario with and without its bounds, as rows of a table."""

from collections.abc import Mapping
from typing import Any

from slowfade.config.scenario import Scenario
from slowfade.control.solution import Solution
from slowfade.control.solve import Controller
from slowfade.errors import InfeasibleError, SolverError

_HEADROOM = 1.02


def both_limits(scenario: Scenario) -> dict[str, dict[str, float]]:
    return {"unaware": {}, "aware": scenario.bounds.given()}


def attempt(
    controller: Controller, limits: Mapping[str, float], *, relax: bool = False
) -> tuple[dict[str, Any], Solution | None]:
    """A row for any outcome. With `relax`, infeasible bounds move 2% past the nearest feasible."""
    try:
        solution = controller.solve(limits)
    except (InfeasibleError, SolverError) as error:
        if not (relax and isinstance(error, InfeasibleError)):
            return Solution.failed_row(error), None
        eased = {
            name: value if value == limits[name] else value * _HEADROOM
            for name, value in error.details["feasible"].items()
        }
        if "persistence" in eased:
            eased["persistence"] = min(eased["persistence"], 1)
        row, relaxed = attempt(controller, eased)
        return row | ({"status": "relaxed"} if relaxed else {}), relaxed
    return solution.to_row(), solution
