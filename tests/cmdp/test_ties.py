"""The optimal face, against a dense linear program that holds the optimum as a constraint."""

import numpy as np
import pytest
from random_models import process, random_process
from scipy.optimize import linprog

from slowfade.cmdp.fast.solver import FastSolver
from slowfade.cmdp.linear_program import CvxpySolver
from slowfade.cmdp.problem import Bound
from slowfade.cmdp.ties import Face, break_ties

GOAL = {"objective": 1.0}


def least_among_ties(problem, bounds, optimum, cost):
    flows = problem.successors[problem.row].toarray() - np.eye(problem.states)[problem.state]
    found = linprog(
        cost,
        A_ub=[problem.cost(GOAL), *(problem.cost(bound.weights) for bound in bounds)],
        b_ub=[optimum + 1e-10, *(bound.limit for bound in bounds)],
        A_eq=np.vstack([flows.T, np.ones(problem.pairs)]),
        b_eq=np.append(np.zeros(problem.states), 1),
    )
    return found.fun


@pytest.mark.parametrize("kind", [FastSolver, CvxpySolver])
@pytest.mark.parametrize("seed", range(15))
def test_ties_are_broken_in_full(kind, seed):
    problem = random_process(np.random.default_rng(seed), "degenerate")
    solver = kind(problem)
    bounds = [Bound.on("a", solver.minimize({"a": 1}).certificate.value + 0.3)]
    optimum = solver.minimize(GOAL, bounds, solver.finest_gap)
    face = Face.of(solver, GOAL, bounds, optimum)
    chosen = break_ties(solver, GOAL, bounds, optimum, {"b": 1})
    value = optimum.certificate.value
    least = least_among_ties(problem, bounds, value, problem.costs["b"])
    assert problem.costs["b"] @ chosen.occupation == pytest.approx(least, abs=1e-6)
    for name in problem.costs.keys() - face.free_costs:
        cost = problem.costs[name]
        ends = [sign * least_among_ties(problem, bounds, value, sign * cost) for sign in (1, -1)]
        assert ends[0] == pytest.approx(ends[1], abs=1e-6)


def test_a_bound_with_a_price_fixes_what_its_choice_would_free():
    """One state has three actions. The first two trade the objective against `a`, and differ in
    `b`. The third is the second with more `c`."""
    costs = {"objective": [0, 1, 1], "a": [1, 0, 0], "b": [0, 5, 5], "c": [0, 0, 1]}
    solver = FastSolver(process([0, 0, 0], [[1]] * 3, **costs))
    bounds = [Bound.on("a", 0.25)]
    face = Face.of(solver, GOAL, bounds, solver.minimize(GOAL, bounds, solver.finest_gap))
    assert face.free_costs == {"c"}
    assert face.preferred({"c": -1}, unique=True) == pytest.approx([0.25, 0, 0.75])
