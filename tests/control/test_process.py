"""`CMDP` through its public names, against a dense linear program and brute force."""

import itertools
import pickle
import tracemalloc
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

from slowfade import CMDP, InfeasibleError, InputError, SolverError
from slowfade.cmdp import resolvent
from slowfade.cmdp.resolvent import BlockLU

SOLVERS = ("fast", "cvxpy")
TWO = ([0, 0, 1], [[1, 0], [0, 1], [0.5, 0.5]], {"objective": [3, 0, 1]})


def random_arrays(seed, states=12, actions=3, successors=4):
    rng = np.random.default_rng(seed)
    pairs = states * actions
    chances = rng.dirichlet(np.ones(successors), pairs).ravel()
    places = np.arange(pairs).repeat(successors), rng.integers(states, size=len(chances))
    transitions = sparse.csr_array((chances, places), shape=(pairs, states))
    costs = {name: rng.random(pairs) for name in ("objective", "fuel")}
    return rng.permutation(np.arange(states).repeat(actions)), transitions, costs


def dense_optimum(state, transitions, costs, limit):
    leaving = np.eye(transitions.shape[1])[state]
    equalities = np.vstack([(transitions.toarray() - leaving).T, np.ones(len(state))])
    sides = np.eye(len(equalities))[-1]
    return linprog(costs["objective"], [costs["fuel"]], [limit], equalities, sides).fun


def from_the_start(state, transitions, chances, cost):
    """A policy's long-run average, by squaring its lazy chain."""
    choose = np.eye(np.shape(transitions)[1])[state].T * chances
    chain = (choose @ transitions + np.eye(len(choose))) / 2
    for _ in range(30):
        chain = chain @ chain
        chain /= chain.sum(axis=1, keepdims=True)
    return chain[0] @ choose @ cost


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", range(4))
def test_shuffled_pairs_get_the_optimum_and_keep_their_order(seed, solver):
    state, transitions, costs = random_arrays(seed)
    model = CMDP(state, transitions.toarray() if seed % 2 else transitions, costs)
    solution = model.solve(bounds={"fuel": 0.42}, solver=solver)
    expected = dense_optimum(state, transitions, costs, 0.42)
    assert (solution.objective, solution.lower_bound) == pytest.approx((expected, expected))
    chances = solution.policy.probabilities
    for name, cost in costs.items():
        attained = from_the_start(state, transitions.toarray(), chances, cost)
        assert (solution.averages[name], solution.occupation @ cost) == pytest.approx(
            [attained] * 2
        )
        assert np.array_equal(model.costs[name], cost)
    assert np.array_equal(model.pairs.state, state)
    assert np.allclose(model.transitions.toarray(), transitions.toarray())
    assert model.policy(chances).evaluate().averages == pytest.approx(solution.averages)


@pytest.mark.parametrize("unit", [1e-12, 1e-6, 1e9])
@pytest.mark.parametrize("solver", SOLVERS)
def test_the_unit_of_a_cost_does_not_matter(unit, solver):
    state, transitions, costs = random_arrays(0)
    plain = CMDP(state, transitions, costs).solve(bounds={"fuel": 0.42})
    model = CMDP(state, transitions, {name: unit * cost for name, cost in costs.items()})
    scaled = model.solve(bounds={"fuel": unit * 0.42}, solver=solver)
    assert scaled.objective / unit == pytest.approx(plain.objective)
    assert scaled.averages["fuel"] / unit == pytest.approx(0.42)
    assert scaled.shadow_prices == pytest.approx(plain.shadow_prices, rel=1e-4)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_nearest_bound_can_be_met_whatever_its_name_and_sign(sign):
    state, transitions, costs = random_arrays(1)
    model = CMDP(
        state, transitions, {"delay": costs["objective"], "life_years": sign * costs["fuel"]}
    )
    with pytest.raises(InfeasibleError) as raised:
        model.solve("delay", {"life_years": -2})
    feasible = raised.value.details["feasible"]
    least = model.solve("life_years").objective
    assert least <= feasible["life_years"] < least + 2e-4
    assert model.solve("delay", feasible).averages["life_years"] <= feasible["life_years"] + 1e-6


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_gamble_between_absorbing_states_is_refused_by_name(solver):
    def step(state, _):
        outcomes = ["won", "lost"] if state == "start" else [state, state]
        return [(0.5, following, {"objective": state == "lost"}) for following in outcomes]

    model = CMDP.from_step("start", lambda _: ["go"], step)
    with pytest.raises(InputError, match="state 'won'; state 'lost'"):
        model.solve(solver=solver)
    assert model.policy(lambda _: "go").evaluate().averages["objective"] == pytest.approx(0.5)
    assert CMDP.from_step("lost", lambda _: ["go"], step).solve().objective == 1

    def with_a_way_back(state, action):
        back = (0.001, "start", {"objective": state == "lost"})
        return [back, *((0.999 * chance, *rest) for chance, *rest in step(state, action))]

    returning = CMDP.from_step("start", lambda _: ["go"], with_a_way_back)
    assert returning.solve(solver=solver).objective == pytest.approx(0.999 / 2)


def test_a_process_in_pieces_gets_its_value_from_the_start_or_a_refusal():
    answered = 0
    for seed in range(150):
        rng = np.random.default_rng(seed)
        state = np.repeat(np.arange(5), rng.integers(1, 3, 5))
        transitions = np.zeros((len(state), 5))
        for pair, here in enumerate(state):
            for following in rng.integers(max(here - rng.integers(2), 0), 5, rng.integers(1, 3)):
                transitions[pair, here if rng.random() < 0.3 else following] += 1
        transitions /= transitions.sum(axis=1, keepdims=True)
        cost = rng.random(len(state))
        try:
            solution = CMDP(state, transitions, {"cost": cost}).solve()
        except InputError as error:
            assert "leave it to chance" in str(error)
            continue
        answered += 1
        rules = itertools.product(*(np.flatnonzero(state == here) for here in range(5)))
        choices = (np.isin(np.arange(len(state)), rule) for rule in rules)
        best = min(from_the_start(state, transitions, choice, cost) for choice in choices)
        attained = from_the_start(state, transitions, solution.policy.probabilities, cost)
        assert (solution.objective, solution.lower_bound, attained) == pytest.approx([best] * 3)
    assert 110 < answered < 150


def test_a_bound_is_not_met_by_dying_with_some_chance():
    """Working costs 0 and uses 1, resting costs 2, and the dead state costs 1 and uses nothing."""
    costs = {"objective": [0, 2, 0, 1], "fuel": [1, 0, 0, 0]}
    model = CMDP([0, 0, 0, 1], [[1, 0], [1, 0], [0, 1], [0, 1]], costs)
    solution = model.solve(bounds={"fuel": 0.8})
    assert (solution.objective, solution.lower_bound) == pytest.approx((0.4, 0.2))
    assert solution.status == "feasible"


def test_a_slow_optimum_is_kept_unless_a_horizon_is_set():
    transitions = [[1 - 1e-5, 1e-5], [1 - 1e-5, 1e-5], [1e-5, 1 - 1e-5], [1, 0]]
    model = CMDP([0, 0, 1, 1], transitions, {"objective": [1, 2, 0, 5]})
    solution = model.solve()
    assert (solution.objective, solution.status) == (pytest.approx(0.5), "optimal")
    assert "slots to settle" in solution.warnings[0]
    with pytest.raises(SolverError, match="within 10 slots"):
        model.solve(horizon_slots=10)


class Tasks(NamedTuple):
    harvest: int
    load: int
    charge: int
    waiting: tuple  # a count for each age


@pytest.mark.parametrize("solver", SOLVERS)
def test_deadlines_give_the_values_of_an_independent_program(solver):
    harvest = [[0.1, 0.9], [0.1, 0.9]]
    load = [[2 / 3, 1 / 3], [1 / 12, 11 / 12]]

    def step(state, draw):
        young, old = state.waiting
        charge = min(state.charge - draw + state.harvest, 8)
        waiting = (state.load, max(young - max(draw - old, 0), 0))
        costs = {"missed": max(old - draw, 0), "charge": state.charge}
        for sun, busy in itertools.product((0, 1), repeat=2):
            chance = harvest[state.harvest][sun] * load[state.load][busy]
            yield chance, Tasks(sun, busy, charge, waiting), costs

    model = CMDP.from_step(Tasks(0, 0, 0, (0, 0)), lambda s: np.arange(1 + (s.charge > 0)), step)
    assert model.states.shape == (144, 4)
    found = [model.solve("missed", {"charge": most}, solver) for most in (None, 2)]
    assert [each.objective for each in found] == pytest.approx([0.00191075, 0.01591793], abs=1e-8)
    run = found[1].policy.simulate(slots=20_000, runs=3)
    assert list(run) == ["run", "slot", *Tasks._fields, "action", "missed", "charge_cost"]
    assert run.charge.mean() == pytest.approx(2, abs=0.1)


def test_a_rule_in_every_form_is_the_same_policy():
    model = CMDP([1, 0, 0], [[0.5, 0.5], [1, 0], [0, 1]], {"objective": [1, 3, 0]})
    forms = [
        lambda state: 1 - state,
        lambda state: {1 - state: 1.0, 7: 0},
        [1, 0, 1],
        np.array([1, 0]),
        np.array([[0, 1], [1, 0]]),
        sparse.csr_array([[0, 1], [1, 0]]),
    ]
    for form in forms:
        assert model.policy(form).evaluate().averages == {"objective": pytest.approx(2 / 3)}
    doubled = model.with_costs(twice=2 * model.costs["objective"], acts=lambda _, action: action)
    expected = {"objective": 2 / 3, "twice": 4 / 3, "acts": 1 / 3}
    assert doubled.policy([1, 0]).evaluate().averages == pytest.approx(expected)
    assert list(model.costs) == ["objective"]


def test_a_simulation_repeats_and_has_the_exact_averages():
    state, transitions, costs = random_arrays(2)
    policy = CMDP(state, transitions, costs).policy(lambda _: {0: 0.25, 2: 0.75})
    run = policy.simulate(slots=20_000, runs=2, seed=3, start=5)
    assert run.equals(pickle.loads(pickle.dumps(policy)).simulate(20_000, 2, 3, start=5))
    assert list(run.state[run.slot == 0]) == [5, 5]
    assert run.action.mean() == pytest.approx(1.5, abs=0.02)
    assert dict(run[list(costs)].mean()) == pytest.approx(policy.evaluate().averages, abs=0.01)


def test_the_fields_of_a_state_become_columns():
    @dataclass(frozen=True)
    class Clock:
        slot: int

    model = CMDP.from_step(Clock(0), lambda _: "t", lambda s, _: [(1, Clock(1 - s.slot), {"c": 1})])
    assert list(model.solve().policy.simulate(3).slot_state) == [0, 1, 0]


def stepping(step, actions=lambda _: [0], start=0):
    return CMDP.from_step(start, actions, step, max_states=20_000)


BAD = {
    r"pair 2 \(action 0 in state 1\) sum to 0.9": lambda: CMDP(
        TWO[0], [[1, 0], [0, 1], [0.5, 0.4]], TWO[2]
    ),
    "pair 1 .* include -0.5": lambda: CMDP(TWO[0], [[1, 0], [-0.5, 1.5], [0, 1]], TWO[2]),
    "pair 0 .* include nan": lambda: CMDP(TWO[0], [[np.nan, 1], [0, 1], [0, 1]], TWO[2]),
    "pair 1 .* sum to 0": lambda: CMDP(TWO[0], sparse.coo_array([[1, 0], [0, 0], [0, 1]]), TWO[2]),
    "State 1 has no action": lambda: CMDP([0, 0, 0], *TWO[1:]),
    "Pair 2 is of state 2": lambda: CMDP([0, 1, 2], *TWO[1:]),
    "Pair 1 is of state 0.5": lambda: CMDP([0, 0.5, 1], *TWO[1:]),
    "have 3 rows": lambda: CMDP([0, 1], *TWO[1:]),
    "even rows": lambda: CMDP([0, 1], [[1], [0, 1]], TWO[2]),
    r"shape \(2, 2, 2\)": lambda: CMDP([0, 1], np.full((2, 2, 2), 0.5), TWO[2]),
    "'c' is inf for pair 1": lambda: CMDP(*TWO[:2], {"c": [0, np.inf, 0]}),
    "'c' is nan for pair 0": lambda: CMDP(*TWO).with_costs(c=lambda *_: None),
    "each of the 3 pairs": lambda: CMDP(*TWO).with_costs(c=[1, 2]),
    "at least one cost": lambda: CMDP(*TWO[:2], [1, 2, 3]),
    "choices in state 0 sum to 0.5": lambda: CMDP(*TWO).policy([0.25, 0.25, 1]),
    "choices in state 0 include -1": lambda: CMDP(*TWO).policy(lambda _: {0: 2 - _, 1: _ - 1}),
    "chooses 1, which is not allowed in state 1": lambda: CMDP(*TWO).policy(lambda _: 1),
    "chooses None": lambda: CMDP(*TWO).policy(lambda _: None),
    "function of the state": lambda: CMDP(*TWO).policy([1]),
    "no cost 'fuel'.*: objective": lambda: CMDP(*TWO).solve("fuel"),
    "'fuel' cannot be bounded": lambda: CMDP(*TWO).solve(bounds={"fuel": 1}),
    "'objective' is nan": lambda: CMDP(*TWO).solve(bounds={"objective": np.nan}),
    "Unknown solver": lambda: CMDP(*TWO).solve(solver="best"),
    "slots is 0": lambda: CMDP(*TWO).policy([0, 0]).simulate(0),
    "over the limit": lambda: CMDP(*TWO).policy([0, 0]).simulate(10**6, runs=10**6),
    "State 1 has no action. Give it a list": lambda: stepping(
        lambda *_: [(1, 1, {"c": 0})], actions=lambda state: [] if state else [0]
    ),
    "action 0 in state 0.* sum to 0.5": lambda: stepping(lambda *_: [(0.5, 0, {"c": 0})]),
    "had not ended": lambda: stepping(lambda state, _: [(1, state + 1, {"c": 0})]),
    "outcomes, and had not": lambda: stepping(lambda *_: itertools.repeat((0.1, 0, {}))),
    "over 20,000 actions": lambda: stepping(None, actions=lambda _: itertools.count()),
    "grow without end": lambda: stepping(lambda s, _: [(1, (*s, 0), {})], start=()),
    "not hashable": lambda: stepping(None, start=[0]),
    r"state 0 by action 0 gave \(1, \[0\]": lambda: stepping(lambda *_: [(1, [0], {})]),
    r"gave \(-1, ": lambda: stepping(lambda *_: [(2, 0, {"c": 0}), (-1, 0, {})]),
    "gave None": lambda: stepping(lambda *_: None),
}


@pytest.mark.parametrize(("message", "call"), BAD.items(), ids=BAD)
def test_bad_input_is_named(message, call):
    with pytest.raises(InputError, match=message):
        call()


def test_a_policy_that_is_spoilt_later_is_not_evaluated():
    policy = CMDP(*TWO).policy([0, 0])
    policy.probabilities[:] /= 2
    with pytest.raises(InputError, match=r"sum to 0\.5"):
        policy.evaluate()


def test_a_random_sparse_process_is_never_factored(monkeypatch):
    sizes = []
    monkeypatch.setattr(resolvent, "BlockLU", lambda m: sizes.append(m.shape[0]) or BlockLU(m))
    state, transitions, costs = random_arrays(0, states=3000, successors=5)
    values = np.zeros(3000)
    for _ in range(100):
        before = values
        values = np.full(3000, np.inf)
        np.minimum.at(values, state, costs["objective"] + transitions @ before)
    found = CMDP(state, transitions, costs).solve().objective
    assert found == pytest.approx(values[0] - before[0])
    assert max(sizes, default=0) < 300


def test_one_state_with_many_actions_needs_no_rectangle_of_memory():
    """State 0 may jump to any other, each of which leads straight back."""
    states = 3000
    state = np.append(np.zeros(states), np.arange(1, states))
    following = np.append(np.arange(states), np.zeros(states - 1, dtype=int))
    transitions = sparse.csr_array((np.ones(len(state)), (np.arange(len(state)), following)))
    cost = np.random.default_rng(0).random(len(state))
    model = CMDP(state, transitions, {"objective": cost})
    CMDP(*TWO).solve()  # so that nothing is left to import
    tracemalloc.start()
    found = model.solve().objective
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert found == pytest.approx(min(cost[0], (cost[1:states] + cost[states:]).min() / 2))
    assert peak < states**2


def test_a_long_way_into_a_trap_is_followed():
    def step(place, _):
        if place == 300:
            return [(1, place, {"objective": 7})]
        return [(0.3, max(place - 1, 0), {}), (0.7, place + 1, {})]

    assert stepping(step).solve().objective == pytest.approx(7)
