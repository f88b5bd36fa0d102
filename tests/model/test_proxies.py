"""The step and persistence bounds, and our rule for the paper's four."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_models import random_scenario

from slowfade import InfeasibleError, SolverError, solve
from slowfade.common.bundled import root
from slowfade.common.yaml_file import read_yaml
from slowfade.control.controller import Controller
from slowfade.model.default_bounds import bounds_by_rule
from slowfade.model.scenario import load_scenario
from slowfade.model.simulation import sample_history, simulate
from slowfade.model.system import build_model

MOVES = {"reading": {"direction": "moves"}}


def least_sum(model):
    both = {"step": 1, "persistence": 1}
    return Controller(model.criteria).solver(both).minimize(both).certificate.value


@given(st.integers(0, 10**6))
def test_no_policy_has_step_plus_persistence_below_one(seed):
    scenario = random_scenario(seed).changed({"reading.direction": "rising"})
    assert least_sum(build_model(scenario)) > 1 - 1e-6


def test_the_sum_of_one_is_reached_and_belongs_to_the_default_reading(paper):
    assert least_sum(paper) == pytest.approx(1, abs=1e-6)
    signed = build_model(paper.scenario.changed({"reading.direction": "sign"}))
    assert least_sum(signed) < 0.99


def test_bounds_that_sum_to_one_or_less_are_told_so(paper):
    with pytest.raises(InfeasibleError, match=r"step \+ persistence >= 1.* sum to 0\.97\. "):
        paper.solve(bounds={"step": 0.1, "persistence": 0.87})
    with pytest.raises(SolverError, match="sum to 1, the very edge"):
        paper.solve(bounds={"mean_charge": 2, "throughput": 1.7, "step": 0.1, "persistence": 0.9})
    with pytest.raises(InfeasibleError) as caught:
        paper.solve(bounds={"mean_charge": 0.5, "step": 0.1, "persistence": 0.95})
    assert "step + persistence" not in str(caught.value)


@pytest.mark.parametrize(
    ("step", "deviation"), [(1, 2.02), (0.1, 1.80), (0.05, 1.71), (0.02, 1.35)]
)
def test_a_binding_step_bound_lowers_the_optimal_policys_deviation(paper, step, deviation):
    assert paper.solve(bounds={"step": step}).averages["charge_std"] == pytest.approx(
        deviation, abs=5e-3
    )


def test_persistence_of_moves_is_what_a_run_shows():
    solution = solve({**MOVES, "bounds": {"persistence": 0.4}})
    assert solution.averages["persistence"] == pytest.approx(0.4, abs=1e-5)
    changes = np.diff(sample_history(solution.policy, 400_000, seed=1).charge)
    signs = np.sign(changes[changes != 0])
    assert (signs[1:] == signs[:-1]).mean() == pytest.approx(0.4, abs=0.01)
    totals = simulate(solution.policy, 100_000, 4, seed=2)
    assert totals["persistence"].sum() / totals["moves"].sum() == pytest.approx(0.4, abs=0.01)
    again = solve({**MOVES, "bounds": {"persistence": 0.4}}, solver="cvxpy")
    assert again.lower_bound == pytest.approx(solution.lower_bound, rel=1e-5)


def test_the_default_bounds_follow_the_rule_and_do_what_the_paper_describes(paper):
    """The optimum and its figures come from an independent linear program."""
    bounds = load_scenario(read_yaml(root() / "config/config.yaml")["scenario"]).bounds.given()
    unaware, aware = paper.solve(bounds={}), paper.solve(bounds=bounds)
    assert bounds_by_rule(paper.scenario, unaware.averages) == bounds
    assert aware.averages["charge_std"] < 0.6 * unaware.averages["charge_std"]
    assert aware.averages["dropped_share"] == pytest.approx(0.0038, abs=5e-5)
    assert aware.objective == pytest.approx(4.4187, abs=5e-5)
    assert aware.averages["life_years"] == pytest.approx(17.1, abs=0.05)
    assert [name for name, price in aware.shadow_prices.items() if price > 1e-6] == [
        "mean_charge",
        "step",
    ]
