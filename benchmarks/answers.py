"""Whether `solve` always answers, and rightly: `answers.py [COUNT]` seeded bounds and scenarios.

A policy is checked by a direct solve of its own chain, which shares no code with the product. Every
tenth case is also solved by CVXPY. Bounds have room if they stay feasible when 1% tighter.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import spsolve

from slowfade import InfeasibleError, SolverError, solve
from slowfade.common.files import write_csv
from slowfade.control.controller import Controller
from slowfade.model.averages import figures
from slowfade.model.scenario import load_scenario
from slowfade.model.system import Solution, build_model


def scenario(seed: int) -> dict[str, Any]:
    """Even seeds are the paper's system."""
    rng, settings, size = np.random.default_rng(seed), {}, 8
    if seed % 2:
        size = int(rng.integers(3, 9))
        sources = ({"rate": rng.uniform(0.3, 0.8), "burst": rng.uniform(4, 20)} for _ in range(2))
        settings = dict(zip(("harvest", "load"), sources, strict=True)) | {
            "battery": {"capacity": size},
            "backlog": {"capacity": int(rng.integers(3, 9))},
            "actions": {"max": int(rng.integers(1, 3)), "dumping": bool(rng.random() < 0.8)},
        }
    rate = settings["harvest"]["rate"] if settings else 0.9
    ranges = {
        "mean_charge": (0.15 * size, 0.6 * size),
        "throughput": (1.75 * rate, 2.05 * rate),
        "step": (0.08, 0.3 if settings else 0.2),
        "persistence": (0.8, 0.98),
    }
    bounds = {name: round(rng.uniform(*ends), 3) for name, ends in ranges.items()}
    if settings and rng.random() < 0.3:
        bounds = {"life_years": round(rng.uniform(3, 25), 1), "step": bounds["step"]}
    return settings | {"bounds": bounds}


def floor(settings: dict[str, Any], solver: str, room: float = 0) -> float:
    """The linear program's optimum; infinite if it has none, and NaN if the solver fails."""
    given = load_scenario(settings)
    limits = {
        name: limit * (1 + room if name == "life_years" else 1 - room)
        for name, limit in given.bounds.given().items()
    }
    try:
        return Controller(build_model(given).criteria, solver=solver).optimum(limits).lower_bound
    except InfeasibleError:
        return np.inf
    except SolverError:
        return np.nan


def holds(solution: Solution) -> bool:
    model, chances = solution.policy.model, solution.policy.probabilities
    problem = model.problem
    choose = sparse.csr_array((chances, (problem.state, np.arange(problem.pairs))))
    balance = (choose @ problem.successors[problem.row]).T - sparse.eye_array(problem.states)
    system = sparse.vstack([np.ones((1, problem.states)), sparse.csr_array(balance)[1:]])
    mass = spsolve(sparse.csc_array(system), np.eye(1, problem.states).ravel())
    costs = {name: cost @ (mass[problem.state] * chances) for name, cost in problem.costs.items()}
    found, limits = figures(model.scenario, costs), model.scenario.bounds.given()
    over = (1 - found[n] / v if n == "life_years" else found[n] - v for n, v in limits.items())
    return bool(max(over) < 1e-5 and np.isclose(costs["objective"], solution.objective, 1e-4, 1e-7))


def attempt(seed: int) -> dict[str, Any]:
    settings, row = scenario(seed), {"system": "random" if seed % 2 else "the paper's", "cases": 1}
    try:
        solution = solve(settings)
        value, row["wrong"] = solution.lower_bound, not holds(solution)
        row |= {"solved": 1, "of_them_slow": bool(solution.warnings)}
    except InfeasibleError:
        value, row["infeasible"] = np.inf, 1
    except SolverError as error:
        roomy = floor(settings, "fast", 0.01) < np.inf
        print(seed, "with room" * roomy, settings, error, file=sys.stderr)
        return row | {"exit_4": 1, "of_them_with_room": roomy}
    if seed // 2 % 10 == 0 and "life_years" not in settings["bounds"]:
        other = floor(settings, "cvxpy")
        row["wrong"] = row.get("wrong") or not (
            np.isnan(other) or np.isclose(value, other, 1e-4, 1e-7)
        )
    if row.get("wrong"):
        print(seed, "wrong", settings, file=sys.stderr)
    return row


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        seeds = range(int(sys.argv[1]) if len(sys.argv) > 1 else 2000)
        rows = pd.DataFrame(pool.map(attempt, seeds, chunksize=5))
    counts = [
        "cases",
        "solved",
        "of_them_slow",
        "infeasible",
        "exit_4",
        "of_them_with_room",
        "wrong",
    ]
    counted = rows.reindex(columns=counts).astype(float).fillna(0).astype(int)
    table = counted.groupby(rows["system"], sort=False).sum().reset_index()
    print(table.to_string(index=False))
    write_csv(Path(__file__).parent / "results/answers.csv", table)
    sys.exit(int(table.wrong.sum() + table.of_them_with_room.sum() > 0))
