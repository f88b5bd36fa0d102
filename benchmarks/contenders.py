"""One solver on one model, in a process of its own: `contenders.py SOLVER FORM FAMILY SIZE`.

The clock covers everything from the reachable model's matrices to a checked answer, and no imports.
"""

import json
import resource
import sys
import time
from importlib import import_module
from typing import Any

import models

from slowfade.cmdp.certificate import Checker
from slowfade.cmdp.fast.solver import FastSolver
from slowfade.cmdp.problem import Bound, Problem
from slowfade.model.system import solve

GOAL = {"objective": 1.0}
PEERS: dict[str, dict[str, Any]] = {
    "CVXPY + HiGHS": {"solver": "HIGHS"},
    "HiGHS interior point": {"solver": "HIGHS", "highs_options": {"solver": "ipm"}},
    # With its default tolerances Clarabel is both slower and further off on these models.
    "Clarabel": {
        "solver": "CLARABEL",
        **{"tol_gap_abs": 1e-9, "tol_gap_rel": 1e-8, "tol_feas": 1e-10},
        "static_regularization_constant": 1e-12,
    },
}


def _general(name: str, problem: Problem, bounds: list[Bound]) -> tuple[float, bool]:
    from slowfade.cmdp.linear_program import CvxpySolver

    candidate = CvxpySolver(problem).attempt(GOAL, bounds, PEERS[name])
    if candidate is None or candidate.occupation is None:
        return float("nan"), False
    found = Checker(problem).optimum(GOAL, bounds, candidate.occupation, candidate.duals)
    return found.value, not found.faults()


def _storm(problem: Problem, bounds: list[Bound]) -> tuple[float, bool]:
    """Storm gives a value and no duals, so its answer cannot be certified."""
    import stormpy
    from stormpy import datastructures
    from stormpy import models as storm

    laws = problem.successors[problem.row].sorted_indices().tocoo()
    builder = datastructures.SparseMatrixBuilder(0, 0, 0, False, True, 0)
    builder.add_next_values(
        laws.row.tolist(), laws.col.tolist(), laws.data.tolist(), problem.first_pair.tolist()
    )
    labels = storm.StateLabeling(problem.states)
    labels.add_label("init")
    labels.add_label_to_state("init", 0)
    least = {name: float(cost.min()) for name, cost in problem.costs.items()}  # Storm needs >= 0
    rewards = {
        name: storm.SparseRewardModel(optional_state_action_reward_vector=list(cost - least[name]))
        for name, cost in problem.costs.items()
    }
    model = storm.SparseMdp(storm.SparseModelComponents(builder.build(), labels, rewards))
    limits = "".join(f', R{{"{b.name}"}}<={b.limit - least[b.name]} [LRA]' for b in bounds)
    formula = stormpy.parse_properties(f'multi(R{{"objective"}}min=? [LRA]{limits})')[0]
    settings = {"environment": stormpy.Environment(), "only_initial_states": True}
    value = stormpy.model_checking(model, formula, **settings).get_value(0)
    return float(value) + least["objective"], False


def measure(name: str, form: str, family: str, size: int) -> dict[str, Any]:
    problem, bounds = models.program(family, size)
    states, names = problem.states, [*GOAL, *(bound.name for bound in bounds)]
    if form == "lumped":
        problem = FastSolver(problem, names=names).lumped
    if name in PEERS or name == "Storm":
        import_module("stormpy" if name == "Storm" else "slowfade.cmdp.linear_program")
    began = time.perf_counter()
    if name == "fast":
        value = FastSolver(problem, names=names).minimize(GOAL, bounds).certificate.value
        certified = True
    elif name == "whole solve":
        value, certified = solve(models.scenario(family, size)).objective, True
    else:
        value, certified = (
            _storm(problem, bounds) if name == "Storm" else _general(name, problem, bounds)
        )
    seconds = time.perf_counter() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    return {
        "states": states,
        "seconds": seconds,
        "megabytes": megabytes,
        "value": value,
        "certified": certified,
    }


if __name__ == "__main__":
    print(json.dumps(measure(*sys.argv[1:4], int(sys.argv[4]))))
