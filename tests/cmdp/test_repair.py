from dataclasses import replace

import numpy as np
import pytest
from random_models import process
from scipy.optimize import minimize

import slowfade
from slowfade import SolverError
from slowfade.cmdp.chain import Chain, evaluate, evaluate_chain
from slowfade.cmdp.fast.solver import FastSolver
from slowfade.cmdp.problem import Bound
from slowfade.cmdp.repair.round_trips import CHEAPEST, RoundTrip, growth, slow_parts, spans
from slowfade.cmdp.repair.runnable import make_runnable

GOAL = {"objective": 1.0}


def two_rooms():
    """Stay or move between a cheap, noisy room and a dear, quiet one. A move costs 1 extra."""
    laws = [[1, 0], [0, 1], [0, 1], [1, 0]]
    return process([0, 0, 1, 1], laws, objective=[0, 1, 1, 2], noise=[1, 1, 0, 0])


@pytest.mark.parametrize("horizon", [10, 1000])
def test_two_classes_are_linked_at_the_closed_form_price(horizon):
    """Moving with chance p from each room settles in 1 / 2p and costs p."""
    solver, bounds = FastSolver(two_rooms()), [Bound.on("noise", 0.5)]
    found = make_runnable(solver, GOAL, bounds, solver.minimize(GOAL, bounds), horizon).evaluation
    assert 0.7 * horizon < found.settling_steps <= horizon
    assert found.averages["objective"] == pytest.approx(0.5 + 1 / (2 * found.settling_steps))


def test_it_says_so_when_no_policy_can_be_run():
    moves = {**two_rooms().costs, "moves": np.array([0.0, 1, 0, 1])}
    problem = process([0, 0, 1, 1], two_rooms().successors.toarray(), **moves)
    solver, bounds = FastSolver(problem), [Bound.on("noise", 0.5), Bound.on("moves", 0)]
    with pytest.raises(SolverError, match="no policy was found"):
        make_runnable(solver, GOAL, bounds, solver.minimize(GOAL, bounds), 1000)


def test_the_policy_lives_where_every_start_can_get_to():
    problem = process([0, 0, 1], [[1, 0], [0, 1], [0, 1]], objective=[0, 0, 1])
    solver = FastSolver(problem)
    optimum = solver.minimize(GOAL)
    found = make_runnable(solver, GOAL, [], optimum, 1000).evaluation
    assert (optimum.certificate.value, found.averages["objective"]) == pytest.approx((0, 1))


STAY = np.array([0.3, 0, 0.5, 0, 0, 0.2, 0])
LEFT, RIGHT = np.array([[0, 0.5, 0, 0.5, 0, 0, 0], [0, 0, 0, 0, 0.5, 0, 0.5]])


def three_rooms():
    """Three rooms in a row, whose left door costs 1 and right door 9. `STAY` is the best measure
    under `ROOM_BOUNDS`, and `LEFT` and `RIGHT` go to and fro through one door."""
    room, to = np.array([0, 0, 1, 1, 1, 2, 2]), np.array([0, 1, 1, 0, 2, 2, 1])
    objective = (room == 1) * 0.01 + 2 * LEFT + 18 * RIGHT
    costs = {"left": room == 0, "right": room == 2, "place": room}
    return process(room, np.eye(3)[to], objective=objective, **costs)


ROOM_BOUNDS = [Bound.on("left", 0.3), Bound.on("right", 0.2)]


def policy_with(shares):
    measure = (1 - sum(shares)) * STAY + shares @ np.array([LEFT, RIGHT])
    return measure / three_rooms().by_state(measure)[three_rooms().state]


def test_elasticities_match_finite_differences():
    problem = three_rooms()
    problem = replace(problem, costs={"place": problem.costs["place"]})
    shares = np.array([1e-4, 3e-4])
    trips = [RoundTrip([0, 1], LEFT, 1e-4, CHEAPEST), RoundTrip([1, 2], RIGHT, 3e-4, CHEAPEST)]
    chain = Chain.randomised(problem, policy_with(shares))
    found = evaluate_chain(chain)
    times, elasticities = spans(chain, found, trips)
    moved = [evaluate(problem, policy_with(shares * (1 + 1e-4 * unit))) for unit in np.eye(2)]
    differences = [(1 - each.settling_steps / found.settling_steps) / 1e-4 for each in moved]
    assert times.max() == pytest.approx(found.settling_steps)
    assert elasticities[times.argmax()] == pytest.approx(differences, rel=0.01)


@pytest.mark.parametrize(
    ("shares", "masses"),
    [((0, 0), [0.5, 0.3, 0.2]), ((0.01, 1e-7), [0.8, 0.2]), ((0.01, 0.01), [1])],
)
def test_parts_are_what_does_not_mix_in_time(shares, masses):
    measure = (1 - sum(shares)) * STAY + np.array(shares) @ np.array([LEFT, RIGHT])
    parts = slow_parts(three_rooms(), measure, 1e4)
    assert [part.mass for part in parts] == pytest.approx(masses, abs=0.01)


DOORS, HORIZON = np.array([1, 9]), 1e4


def least_price():
    """By direct search over the ratio of the shares; the settling time is inverse to their size."""

    def price(log_ratio):
        shares = 1e-4 * np.array([1, np.exp(log_ratio[0])])
        settling = evaluate(three_rooms(), policy_with(shares)).settling_steps
        return shares @ DOORS * settling / HORIZON

    return minimize(price, [0], method="Nelder-Mead", options={"fatol": 1e-9}).fun


def test_a_few_rounds_find_the_cheapest_shares():
    shares = np.array([1e-5, 3e-4])
    for _ in range(4):
        doors = zip(([0, 1], [1, 2]), (LEFT, RIGHT), shares, strict=True)
        trips = [RoundTrip(*door, CHEAPEST) for door in doors]
        chain = Chain.randomised(three_rooms(), policy_with(shares))
        shares = shares * growth(chain, evaluate_chain(chain), trips, shares * DOORS, HORIZON)
    settling = evaluate(three_rooms(), policy_with(shares)).settling_steps
    assert (settling, shares @ DOORS) == pytest.approx((HORIZON, least_price()), rel=0.01)


@pytest.mark.parametrize("large", [False, True])
def test_three_classes_are_linked_for_little_more_than_the_least_price(large, monkeypatch):
    monkeypatch.setattr("slowfade.cmdp.problem.LARGE", 0 if large else 100)
    solver = FastSolver(three_rooms())
    optimum = solver.minimize(GOAL, ROOM_BOUNDS)
    found = make_runnable(solver, GOAL, ROOM_BOUNDS, optimum, HORIZON)
    assert optimum.occupation == pytest.approx(STAY)
    assert found.evaluation.settling_steps <= HORIZON
    assert 0.99 < (found.value - optimum.certificate.value) / least_price() < 1.4


@pytest.mark.parametrize(
    ("size", "bounds", "released"),
    [
        (16, (6, 1.7, 0.15, 0.87), 26.49436),
        (24, (9, 1.7, 0.15, 0.87), 53.80040),
        (32, (12, 1.7, 0.15, 0.87), 93.17239),
        (32, (19, 1.75, 0.15, 0.9), 1.37706),  # most of the time is spent nearly full
    ],
)
def test_a_repair_costs_no_more_than_in_the_first_release(size, bounds, released):
    names = ("mean_charge", "throughput", "step", "persistence")
    sizes = {"battery": {"capacity": size}, "backlog": {"capacity": size}}
    found = slowfade.solve(sizes | {"bounds": dict(zip(names, bounds, strict=True))})
    assert found.lower_bound < found.objective <= released
    assert found.settling_slots <= found.horizon_slots
    assert not found.warnings


def test_brisker_routes_are_tried_when_the_usual_ones_leave_no_room():
    bounds = {"mean_charge": 15.1, "throughput": 1.728, "step": 0.148, "persistence": 0.855}
    system = {"battery": {"capacity": 32}, "backlog": {"capacity": 12}}
    found = slowfade.solve(system | {"bounds": bounds, "solving": {"horizon_slots": 2860}})
    assert found.settling_slots <= 2860
