"""`slowfade solve`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from slowfade.cli.options import AsJson, ScenarioFile
from slowfade.cli.progress import progress_line
from slowfade.common.files import make_folder, to_json

if TYPE_CHECKING:
    from slowfade.model.system import Solution


def solve(
    scenario: ScenarioFile,
    as_json: AsJson = False,
    solver: Annotated[
        str, typer.Option(metavar="auto|cvxpy|fast", help="cvxpy is the paper's formulation.")
    ] = "auto",
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Save the policy here.")] = None,
) -> None:
    """Find the policy with the least delay within some bounds."""
    from slowfade.model.scenario import load_scenario

    settings = load_scenario(scenario)
    from slowfade.model.system import solve as solve_scenario

    if out:
        make_folder(out)
    with progress_line() as progress:
        solution = solve_scenario(settings, solver=solver, progress=progress)
    if out:
        solution.save(out)
    print(to_json(solution.to_dict()) if as_json else _summary(solution), end="")


def _summary(solution: "Solution") -> str:
    averages = solution.averages
    quality = "an optimal" if solution.status == "optimal" else "a feasible"
    lines = [
        f"Found {quality} policy ({solution.states:,} states, {solution.solver} solver).",
        f"Battery life {averages['life_years']:.3g} years, mean wait "
        f"{averages['mean_wait_slots']:.3g} slots, {averages['dropped_share']:.2%} of the load "
        "dropped.",
        f"Objective {solution.objective:.7g}; no policy can beat {solution.lower_bound:.7g}.",
        f"One recurrent class; settles in {solution.settling_slots:,.0f} slots "
        f"(limit {solution.horizon_slots:,.0f}), "
        f"which adds {round(solution.runnable_cost, 5):g} to the objective.",
    ]
    lines += [f"Warning: {text}" for text in solution.warnings]
    lines += ["", *_table_of_averages(solution)]
    return "\n".join(lines) + "\n"


def _table_of_averages(solution: "Solution") -> list[str]:
    limits = solution.policy.model.scenario.bounds.given()
    prices = solution.shadow_prices
    lines = [f"{'average':<18}{'value':>12}{'bound':>12}{'shadow price':>15}"]
    for name, value in solution.averages.items():
        limit = f"{limits[name]:g}" if name in limits else ""
        price = f"{prices[name]:.5g}" if name in prices else ""
        lines.append(f"{name:<18}{round(value, 9):>12.5g}{limit:>12}{price:>15}".rstrip())
    return lines
