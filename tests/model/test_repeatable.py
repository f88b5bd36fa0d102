"""An answer depends neither on the order of the states, nor on what the solver did before.

Both change the rounding, and the path of every search, as another processor does.
"""

import copy

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from slowfade.cmdp.problem import Problem
from slowfade.control.controller import Controller
from slowfade.model.frontier import table as frontier
from slowfade.model.scenario import Scenario
from slowfade.model.simulation import sample_history
from slowfade.model.system import Policy, Solution, build_model
from slowfade.replication.computations.deviation import deviation_range
from slowfade.replication.computations.ties import COMPARED, extremes

OURS = {"mean_charge": 2, "throughput": 1.8, "step": 0.1, "persistence": 0.95}
SPLITTING = {"mean_charge": 2, "throughput": 1.7, "step": 0.15, "persistence": 0.87}
CASES = {
    "ours": ({}, OURS),
    "no dumping": ({"actions.dumping": False}, OURS | {"mean_charge": 4.743}),
    "overdraw": ({"actions.overdraw": True}, {}),
    "moves": ({"reading.direction": "moves"}, {"step": 0.1, "persistence": 0.05}),
    "light load": ({"load.rate": 0.1}, OURS | {"mean_charge": 3.5}),
    "repaired": ({"solving.horizon_slots": 5000}, SPLITTING),
    "life target": ({}, {"life_years": 10}),
}


def shuffled(model):
    """The model with its states in another order, and where each of its pairs has gone."""
    problem = model.problem
    order = np.append(0, 1 + np.random.default_rng(1).permutation(problem.states - 1))
    new_state = np.argsort(order)[problem.state]
    pairs = np.argsort(new_state, kind="stable")
    moved = copy.copy(model)
    moved.problem = Problem(
        state=new_state[pairs],
        row=problem.row[pairs],
        successors=sparse.csr_array(problem.successors[:, order]),
        costs={name: cost[pairs] for name, cost in problem.costs.items()},
    )
    moved.codes = model.codes[order]
    moved.state = model.state.at(order)
    moved.action = model.action[pairs]
    return moved, np.argsort(pairs)


def warmed(model, limits):
    controller = Controller(model.criteria, horizon_slots=model.scenario.solving.horizon_slots)
    for mean_charge in (6, 5):
        controller.optimum({"mean_charge": mean_charge})
        controller.optimum({"mean_charge": mean_charge, "persistence": 0.97})
    controller.optimum(limits | {"throughput": 1.79})
    return controller


@pytest.mark.parametrize(("changes", "limits"), CASES.values(), ids=CASES)
def test_the_policy_and_its_ties_repeat(changes, limits):
    model = build_model(Scenario().changed(changes))
    moved, places = shuffled(model)
    expected = model.solve(bounds=limits)
    warm = warmed(model, limits).solve(limits)
    warm = Solution(**vars(warm), policy=Policy(expected.policy.model, warm.probabilities))
    expected_ties = pd.DataFrame(extremes(expected, COMPARED))
    visited = expected.policy.evaluate().mass[model.problem.state] > 1e-9
    for found, pairs in ((warm, slice(None)), (moved.solve(bounds=limits), places)):
        assert found.averages == pytest.approx(expected.averages, rel=1e-6, abs=1e-9)
        assert found.settling_slots == pytest.approx(expected.settling_slots, rel=1e-5)
        difference = found.policy.probabilities[pairs] - expected.policy.probabilities
        assert np.abs(difference[visited]).max() < 1e-6
        ties = pd.DataFrame(extremes(found, COMPARED))
        pd.testing.assert_frame_equal(ties, expected_ties, rtol=5e-4, atol=1e-6)


@pytest.mark.parametrize("limits", [{}, OURS])
def test_both_solvers_give_the_same_run_from_an_empty_system(paper, limits):
    policies = [paper.solve(bounds=limits, solver=name).policy for name in ("cvxpy", "fast")]
    first, second = (sample_history(policy, 100_000, seed=0).charge for policy in policies)
    assert (first == second).all()


def test_one_seed_gives_every_policy_the_same_arrivals(paper):
    unaware, aware = (
        sample_history(paper.solve(bounds=limits).policy, 5000, 1) for limits in ({}, OURS)
    )
    assert (unaware.load == aware.load).all()
    assert (unaware.charge != aware.charge).any()


def test_the_possible_deviations_repeat(paper):
    limits = {"step": 0.06, "persistence": 0.95}
    found = deviation_range(shuffled(paper)[0], limits)
    assert found == pytest.approx(deviation_range(paper, limits), rel=1e-4)


@pytest.mark.parametrize("changes", [{}, {"actions.dumping": False}])
def test_the_longest_life_repeats(changes):
    """The frontier's targets are spaced from it."""
    scenario = Scenario().changed(changes)
    model = build_model(scenario)
    controllers = (
        Controller(model.criteria),
        warmed(model, {}),
        Controller(shuffled(model)[0].criteria),
    )
    lives = {each.criteria.tightest(each.solver({}), "life_years", {}) for each in controllers}
    assert len(lives) == 1


def test_the_frontier_repeats(monkeypatch):
    scenario = Scenario().changed({"battery.capacity": 4, "backlog.capacity": 4})
    model = build_model(scenario)
    moved, places = shuffled(model)
    expected = frontier.frontier_table(scenario, points=3)

    def run_in_order(policy, slots, seed, state):
        """A simulation needs the states in their own order."""
        start = int(np.searchsorted(model.codes, moved.codes[state]))
        return sample_history(Policy(model, policy.probabilities[places]), slots, seed, start)

    monkeypatch.setattr(frontier, "build_model", lambda _: moved)
    monkeypatch.setattr(frontier, "sample_history", run_in_order)
    found = frontier.frontier_table(scenario, points=3)
    assert {"tuned", "mean", "direct", "matched"} <= set(found.family)
    pd.testing.assert_frame_equal(found, expected, rtol=1e-5, atol=1e-8)
