import numpy as np
import pytest
from random_models import random_scenario

from slowfade.aging.millner import Millner
from slowfade.cmdp.chain import evaluate
from slowfade.model.scenario import Scenario
from slowfade.model.simulation import interval, sample_history, simulate
from slowfade.model.system import Policy, build_model


@pytest.fixture(scope="module")
def aware(paper):
    return paper.solve(
        bounds={"mean_charge": 2, "throughput": 1.75, "step": 0.16, "persistence": 0.87}
    )


def assert_matches_exact(policy):
    exact = evaluate(policy.model.problem, policy.probabilities)
    runs = simulate(policy, 5000, 100, seed=1, start=exact.mass)
    assert runs.keys() == exact.averages.keys()
    for name, samples in runs.items():
        mean, margin = interval(samples, 0.9999)
        assert abs(mean - exact.averages[name]) <= margin + 1e-5, name


def test_monte_carlo_is_within_its_interval_of_the_exact_value(aware):
    assert_matches_exact(aware.policy)


@pytest.mark.parametrize("seed", range(8))
def test_so_it_is_for_general_models(seed):
    model = build_model(random_scenario(seed))
    assert_matches_exact(Policy(model, 1 / np.bincount(model.problem.state)[model.problem.state]))


def test_results_depend_on_the_seed_and_not_on_the_threads(aware):
    def objective(seed, threads):
        return simulate(aware.policy, 1000, 901, seed, threads=threads)["objective"].tolist()

    assert objective(5, 1) == objective(5, 3) != objective(6, 1)
    assert len(set(objective(5, 1))) > 800


def test_the_interval_matches_students_table():
    assert interval(np.array([1.0, 3.0]), 0.95) == pytest.approx((2, 12.706), abs=1e-3)


def test_aging_from_a_trace_matches_aging_from_moments(paper):
    aware = paper.solve(bounds={"mean_charge": 2})
    usage = sample_history(aware.policy, 1_000_000, seed=2).usage(Scenario())
    fade = Millner(Scenario().aging).wear(usage).fade_per_year
    assert fade == pytest.approx(aware.averages["fade_per_year"], rel=0.03)
