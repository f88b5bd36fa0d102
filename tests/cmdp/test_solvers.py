from dataclasses import replace

import numpy as np
import pytest
from random_models import KINDS, process, random_case
from scipy import sparse

from slowfade import InfeasibleError, SolverError
from slowfade.cmdp.certificate import Checker, Duals
from slowfade.cmdp.fast import solver as fast
from slowfade.cmdp.fast.solver import FastSolver
from slowfade.cmdp.linear_program import CvxpySolver
from slowfade.cmdp.problem import Bound, Problem
from slowfade.cmdp.repair.runnable import make_runnable
from slowfade.cmdp.solver import Candidate, Monitor
from slowfade.model.scenario import load_scenario
from slowfade.model.system import build_model

GOAL = {"objective": 1.0}
both = pytest.mark.parametrize("kind", [CvxpySolver, FastSolver])


def machine(failure=0.2, repair=0.5):
    """A machine is up (state 0) or down. When down, one may wait, or pay 1 for a repair attempt.

    With effort e = P(down, trying), flow balance gives P(up) = e repair / failure. So the least
    downtime under a budget e is 1 - e repair / failure, until e = failure / (failure + repair).
    """
    laws = np.array([[1 - failure, failure], [0, 1], [repair, 1 - repair]])
    costs = {"objective": np.array([0.0, 1, 1]), "effort": np.array([0.0, 0, 1])}
    return Problem(np.array([0, 1, 1]), np.arange(3), sparse.csr_array(laws), costs)


@both
@pytest.mark.parametrize(("budget", "downtime", "price"), [(0.1, 0.75, 2.5), (0.5, 2 / 7, 0)])
def test_closed_form_optimum_price_and_policy(kind, budget, downtime, price):
    solver, bounds = kind(machine()), [Bound.on("effort", budget)]
    optimum = solver.minimize(GOAL, bounds)
    assert optimum.certificate.value == pytest.approx(downtime)
    assert optimum.duals.multipliers == pytest.approx([price], abs=1e-6)
    policy = make_runnable(solver, GOAL, bounds, optimum, 100).policy
    assert policy[2] == pytest.approx(min(budget / downtime, 1))


def answer(solver, bounds):
    try:
        return solver.minimize(GOAL, bounds).certificate.value
    except InfeasibleError:
        return np.inf


@pytest.mark.parametrize("seed", [*range(8 * len(KINDS)), 179, 309, 311])
def test_the_solvers_agree_on_random_models(seed):
    """The last three have periodic optima, or a way out with a chance near 1e-14."""
    _, problem, bounds = random_case(seed)
    expected = answer(CvxpySolver(problem), bounds)
    assert answer(FastSolver(problem), bounds) == pytest.approx(expected, rel=1e-5, abs=1e-8)


@both
def test_infeasibility_is_proved(kind):
    with pytest.raises(InfeasibleError):
        kind(machine()).minimize(GOAL, [Bound.on("objective", 2 / 7 - 1e-4)])


@pytest.mark.parametrize(
    ("forge", "fault"),
    [
        (lambda c: replace(c, occupation=np.array([0.0, 1, 0])), "gap"),
        (lambda c: replace(c, occupation=np.array([0.25, 0.75, 0])), "balance"),
        (lambda c: replace(c, occupation=np.array([5, 0, 2]) / 7), "excess"),
        (lambda c: replace(c, occupation=c.occupation * np.nan), "gap"),
        (lambda c: replace(c, duals=Duals(np.zeros(1), np.zeros(2))), "gap"),
        (lambda c: Candidate(None, c.duals), "cannot prove"),
    ],
)
def test_a_wrong_answer_is_caught(forge, fault):
    class Forger(FastSolver):
        def _candidate(self, *question):
            return forge(super()._candidate(*question))

    with pytest.raises(SolverError, match=fault):
        Forger(machine()).minimize(GOAL, [Bound.on("effort", 0.1)])


def test_a_measure_that_balances_only_within_the_tolerance_is_refused():
    """State 0 is free, but leaks into a dear trap. No time is spent there in the long run."""
    leaking = process([0, 1], [[1 - 1e-12, 1e-12], [0, 1]], objective=[0, 1])
    duals = Duals(np.zeros(0), np.zeros(2))
    certificate = Checker(leaking).optimum(GOAL, [], np.array([1.0, 0]), duals)
    assert certificate.balance_residual == 1


def test_no_duals_give_a_bound_above_the_optimum():
    rng, checker = np.random.default_rng(0), Checker(machine())
    for _ in range(200):
        duals = Duals(rng.normal(2, 2, 1), rng.normal(0, 5, 2))
        assert checker.dual_bound(GOAL, [Bound.on("effort", 0.1)], duals) <= 0.75 + 1e-12


def test_an_iteration_limit_is_not_reported_as_optimal(paper, monkeypatch):
    monkeypatch.setattr(fast, "_MOST_ROUNDS", 3)
    with pytest.raises(SolverError, match="gap"):
        FastSolver(paper.problem).minimize(GOAL, [Bound.on("mean_charge", 2)])


@both
def test_a_time_limit_is_not_reported_as_optimal(kind):
    with pytest.raises(SolverError, match="time limit"):
        kind(machine(), Monitor(seconds=1e-9)).minimize(GOAL)


def test_lumping_removes_the_smoothed_backlog(paper):
    solver = FastSolver(paper.problem, names=["objective", "mean_charge"])
    assert solver.lumped.states <= 2 * 2 * 9 * 9


def test_pricing_does_not_wander_among_policies_that_tie_at_the_optimum(monkeypatch):
    """Priced at the master's exact multipliers, this model takes 900 evaluations."""
    monkeypatch.setattr(fast, "_LOOSE", 0.03)
    sizes = {"battery": {"capacity": 52}, "backlog": {"capacity": 52}}
    limits = {"mean_charge": 19.5, "throughput": 1.7, "step": 0.15, "persistence": 0.87}
    solver = FastSolver(build_model(load_scenario(sizes)).problem, names=["objective", *limits])
    solver.minimize({"objective": 1}, [Bound.on(*limit) for limit in limits.items()])
    assert solver._pricer.evaluations < 200
