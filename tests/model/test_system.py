import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_models import random_scenario

from slowfade import InputError
from slowfade.model.arrivals import ArrivalProcess
from slowfade.model.dynamics import UNLIMITED
from slowfade.model.scenario import Scenario, load_scenario
from slowfade.model.system import Policy, build_model

seeds = st.integers(0, 10**6)


def named_states(model):
    sources, state = model.space.sources, model.state
    parts = sources.harvest_state[state.source], sources.load_state[state.source], *state[1:]
    return list(zip(*(part.tolist() for part in parts), strict=True))


COUNTING_MOVES = [
    random_scenario(seed).changed({"reading.direction": "moves"}) for seed in (1, 2, 3)
]


@pytest.mark.parametrize(
    "scenario", [Scenario(), *map(random_scenario, range(16)), *COUNTING_MOVES]
)
def test_every_transition_and_cost_matches_the_oracle(scenario):
    model, expected = build_model(scenario), oracle.explore(scenario.model_dump())
    problem, states = model.problem, named_states(model)
    laws = problem.successors[problem.row].tolil()
    assert problem.pairs == len(expected)
    for pair, (draw, cap) in enumerate(zip(model.draw, model.cap, strict=True)):
        law, costs = expected[states[problem.state[pair]], draw, None if cap == UNLIMITED else cap]
        found = {states[s]: p for s, p in zip(laws.rows[pair], laws.data[pair], strict=True)}
        assert found.keys() == law.keys()
        assert max(abs(found[s] - law[s]) for s in law) < 1e-9
        assert max(abs(problem.costs[name][pair] - costs[name]) for name in costs) < 1e-9


def test_only_reachable_states_are_built(paper):
    assert paper.problem.states == 1444  # the oracle's count, of 5,832


def test_at_the_papers_theta_the_smoothed_backlog_is_the_last_backlog(paper):
    state = paper.state
    assert (paper.dynamics.smoothed_step(state.smoothed, state.backlog)[0] == state.backlog).all()


@given(seeds)
def test_rows_sum_to_one(seed):
    assert build_model(random_scenario(seed)).problem.successors.sum(axis=1) == pytest.approx(1)


@given(seeds)
def test_energy_and_tasks_are_conserved(seed):
    model = build_model(random_scenario(seed).changed({"actions.overdraw": False}))
    problem, sources = model.problem, model.space.sources
    chances = np.random.default_rng(seed).uniform(0.1, 1, problem.pairs)
    found = Policy(model, chances / problem.by_state(chances)[problem.state]).evaluate()

    def arriving(process, states):
        means = process.emissions @ np.arange(process.emissions.shape[1])
        return found.mass @ means[states[model.state.source]]

    used = sum(found.averages[name] for name in ("served", "dumped", "spilled", "curtailed"))
    assert used == pytest.approx(arriving(sources.harvest, sources.harvest_state))
    handled = found.averages["served"] + found.averages["dropped"]
    assert handled == pytest.approx(arriving(sources.load, sources.load_state))


@pytest.mark.parametrize(("rate", "burst"), [(0.9, 10), (0.8, 4), (0.5, 1), (0.1, 20)])
def test_on_off_source_has_its_rate_and_burst(rate, burst):
    chain = ArrivalProcess.on_off(rate, burst).transitions
    assert np.array([1 - rate, rate]) @ chain == pytest.approx([1 - rate, rate])
    assert 1 / chain[1, 0] == pytest.approx(burst)
    assert chain.min() >= 0


def test_efficiencies_scale_the_mean_arrivals():
    losses = {"charge_efficiency": 0.85, "discharge_efficiency": 0.8}
    sources = build_model(load_scenario({"battery": losses})).space.sources
    assert sources.harvest.emissions[1] == pytest.approx([0.15, 0.85])
    assert sources.load.emissions[1] == pytest.approx([0, 0.75, 0.25])


def test_two_clocks_reach_only_the_pairs_that_agree():
    clock = {"transitions": np.roll(np.eye(6), 1, axis=1).tolist(), "emissions": [[0.5, 0.5]] * 6}
    sources = build_model(load_scenario({"harvest": clock, "load": clock})).space.sources
    assert sources.harvest_state.tolist() == sources.load_state.tolist() == list(range(6))


def test_a_model_past_the_limit_is_refused_with_the_keys_to_change():
    huge = {"battery": {"capacity": 500}, "backlog": {"capacity": 500}}
    with pytest.raises(InputError, match=r"limit is 400,000.*battery\.capacity"):
        build_model(load_scenario(huge))
