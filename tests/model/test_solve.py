"""Reference values come from an independent linear program under the default reading."""

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_models import random_scenario

from slowfade import InfeasibleError, SolverError, load_policy, solve
from slowfade.cmdp.repair.routes import Router
from slowfade.control.controller import Controller
from slowfade.model.averages import PAPER_BOUNDS
from slowfade.model.scenario import Scenario
from slowfade.model.system import Policy, build_model

both = pytest.mark.parametrize("solver", ["cvxpy", "fast"])


def four(*limits):
    return dict(zip(PAPER_BOUNDS, limits, strict=False))


def sized(size):
    return {"battery": {"capacity": size}, "backlog": {"capacity": size}}


def assert_runnable(solution, limits):
    """Checked by a dense solve of the policy's own chain."""
    problem, policy = solution.policy.model.problem, solution.policy.probabilities
    assert problem.by_state(policy) == pytest.approx(1)
    matrix = np.zeros((problem.states, problem.states))
    np.add.at(matrix, problem.state, policy[:, None] * problem.successors[problem.row].toarray())
    mass = np.linalg.solve((np.eye(problem.states) - matrix + 1).T, np.ones(problem.states))
    averages = problem.averages(mass[problem.state] * policy)
    assert averages["objective"] == pytest.approx(solution.objective, abs=1e-7)
    assert all(averages[name] <= limit + 1e-6 for name, limit in limits.items())
    assert solution.recurrent_classes == 1
    assert solution.settling_slots <= solution.horizon_slots
    return matrix


@both
@pytest.mark.parametrize(
    ("limits", "optimum", "averages"),
    [
        ((), 1.248798, {"mean_charge": 6.25253, "saturation": 0.00161, "fade_per_year": 0.11776}),
        ((2,), 4.227840, {"fade_per_year": 0.01198}),
        ((3, 1.7, 0.15, 0.87), 9.414664, {}),
        ((2, 1.75, 0.16, 0.87), 7.975360, {}),
    ],
)
def test_reference_values(solver, limits, optimum, averages):
    solution = solve({"bounds": four(*limits)}, solver=solver)
    assert (solution.status, solution.solver) == ("optimal", solver)
    assert (solution.objective, solution.lower_bound) == pytest.approx((optimum, optimum), rel=1e-6)
    assert {name: solution.averages[name] for name in averages} == pytest.approx(averages, abs=6e-6)
    assert_runnable(solution, four(*limits))


@pytest.mark.parametrize(("size", "optimum"), [(16, 25.83906), (24, 51.4270)])
def test_larger_reference_values(size, optimum):
    limits = four(3 * size / 8, 1.7, 0.15, 0.87)
    solution = solve({**sized(size), "bounds": limits})
    assert solution.lower_bound == pytest.approx(optimum, rel=2e-6)
    assert solution.objective < 1.1 * optimum
    assert all(solution.averages[name] <= limit + 1e-6 for name, limit in limits.items())


def test_the_raw_optimum_mixes_a_working_system_with_a_dead_one(paper):
    model, occupation = (
        paper,
        Controller(paper.criteria).optimum(four(2, 1.7, 0.15, 0.87)).optimum.occupation,
    )
    raw = Policy(model, Router(model.problem).policy_of(occupation, np.ones(len(occupation))))
    assert raw.evaluate().recurrent_classes == 2
    dead = (model.state.charge == 8) & (model.state.backlog == 8)
    assert model.problem.by_state(occupation)[dead].sum() == pytest.approx(1 / 9)


@both
def test_that_optimum_is_made_runnable(solver):
    limits = four(2, 1.7, 0.15, 0.87)
    solution = solve({"bounds": limits}, solver=solver)
    assert solution.status == "feasible"
    assert solution.lower_bound == pytest.approx(13.011953, rel=1e-6)
    assert solution.objective - solution.lower_bound == pytest.approx(
        solution.runnable_cost, abs=1e-5
    )
    assert 0 < solution.runnable_cost < 0.1
    later = np.linalg.matrix_power(assert_runnable(solution, limits), 8192)
    assert np.abs(later - later[0]).sum(axis=1).max() < 0.01  # every start is forgotten


def test_a_shorter_horizon_costs_more_and_an_impossible_one_is_reported():
    def within(slots):
        return solve({"bounds": four(2, 1.7, 0.15, 0.87), "solving": {"horizon_slots": slots}})

    quick, slow = within(300), within(5000)
    assert quick.settling_slots <= 300 < slow.settling_slots <= 5000
    assert quick.objective > slow.objective
    with pytest.raises(SolverError, match="horizon_slots"):
        within(3)


def test_a_slow_optimum_that_the_cheapest_round_trips_cannot_speed_up():
    limits = four(2, 1.75, 0.16, 0.87)
    solution = solve({"load": {"rate": 0.1, "burst": 10}, "bounds": limits})
    assert solution.lower_bound < solution.objective < 1.05 * solution.lower_bound
    assert_runnable(solution, limits)


@both
@pytest.mark.parametrize("harvest", [{"rate": 0.5, "burst": 1}, {}])
def test_periodic_sources(solver, harvest):
    settings = {**sized(4), "harvest": harvest, "load": {"rate": 0.5, "burst": 1}}
    solution = solve(settings | {"bounds": four(1.5)}, solver=solver)
    expected = oracle.optimum(solution.policy.model.scenario.model_dump(), four(1.5))
    assert solution.lower_bound == pytest.approx(expected, rel=1e-6)
    assert_runnable(solution, four(1.5))


@pytest.mark.parametrize("seed", range(12))
def test_general_models_match_the_oracles_program(seed):
    scenario = random_scenario(seed)
    limits = four(0.8 * solve(scenario).averages["mean_charge"] + 0.2 * scenario.battery.reserve)
    expected = oracle.optimum(scenario.model_dump(), limits)
    if expected is None:
        with pytest.raises(InfeasibleError):
            solve(scenario.changed({"bounds": limits}))
    else:
        solution = solve(scenario.changed({"bounds": limits}))
        assert solution.lower_bound == pytest.approx(expected, rel=1e-5, abs=1e-8)
        assert_runnable(solution, limits)


@pytest.mark.parametrize("changes", [{"load.rate": 0.2}, {"actions.overdraw": True}])
def test_aging_does_not_depend_on_the_solver(paper, changes):
    model = build_model(paper.scenario.changed(changes))
    first, second = (model.solve(solver=name).averages for name in ("cvxpy", "fast"))
    assert first["fade_per_year"] == pytest.approx(second["fade_per_year"], rel=1e-5)


def test_ties_go_to_the_gentler_policy():
    """With no load every policy has no delay; the gentlest keeps the battery nearly empty."""
    solution = solve({"load": {"rate": 0}, "actions": {"intake_limits": [0]}})
    assert solution.averages["throughput"] == pytest.approx(0, abs=1e-9)
    assert solution.averages["mean_charge"] == pytest.approx(0, abs=1e-9)


@given(st.floats(1, 6), st.floats(0, 1), st.sampled_from(["mean_charge", "throughput"]))
def test_a_tighter_bound_never_lowers_the_optimum(paper, mean, slack, name):
    tight = four(mean + 1, 1.75)
    loose = tight | {name: tight[name] + slack}
    assert (
        Controller(paper.criteria).optimum(tight).lower_bound
        >= Controller(paper.criteria).optimum(loose).lower_bound - 1e-5
    )


@pytest.mark.parametrize(
    ("limits", "name"),
    [
        (four(3, 1.7, 0.15, 0.87), "throughput"),
        (four(3, 1.7, 0.15, 0.87), "persistence"),
        ({"mean_charge": 3, "dropped_share": 0.001}, "dropped_share"),
    ],
)
def test_shadow_prices_are_slopes(paper, limits, name):
    def value(change):
        return (
            Controller(paper.criteria)
            .optimum(limits | {name: limits[name] + change})
            .optimum.certificate.value
        )

    slope = (value(-2e-5) - value(2e-5)) / 4e-5
    assert paper.solve(bounds=limits).shadow_prices[name] == pytest.approx(
        slope, rel=0.02, abs=0.01
    )


@pytest.mark.parametrize(
    ("limits", "conflict", "nearest"),
    [
        ({"persistence": 0.6}, ["persistence"], {"persistence": 0.8}),
        ({"mean_charge": 0.5, "step": 1}, ["mean_charge"], {"mean_charge": 0.9}),
        (four(0.5, 0.5, 0.5, 0.5), ["mean_charge"], {}),
    ],
)
def test_infeasible_bounds_are_explained(paper, limits, conflict, nearest):
    with pytest.raises(InfeasibleError) as caught:
        paper.solve(bounds=limits)
    details = caught.value.details
    assert details["conflict"] == conflict
    assert details["nearest"] == pytest.approx(nearest, abs=2e-4)
    assert Controller(paper.criteria).optimum(details["feasible"]).lower_bound > 0


def test_nearest_values_of_a_conflict_are_the_edge_of_feasibility(paper):
    limits = four(2, 1.5, 0.5)
    with pytest.raises(
        InfeasibleError, match=r"conflict: mean_charge = 2, throughput = 1\.5"
    ) as caught:
        paper.solve(bounds=limits)
    nearest = caught.value.details["nearest"]
    assert set(nearest) == {"mean_charge", "throughput"}
    for name, value in nearest.items():
        assert Controller(paper.criteria).optimum(limits | {name: value}).lower_bound > 0
        with pytest.raises(InfeasibleError):
            Controller(paper.criteria).optimum(limits | {name: value - 0.002})


def test_without_dumping_the_charge_cannot_be_kept_low():
    with pytest.raises(InfeasibleError) as caught:
        solve({"actions": {"dumping": False}, "bounds": four(2)})
    assert caught.value.details["nearest"]["mean_charge"] == pytest.approx(4.425, abs=2e-3)


def test_serving_at_once_is_slower_but_drops_less(paper):
    rule = paper.serve_at_once().evaluate().averages
    assert (rule["objective"], rule["dropped"]) == pytest.approx((1.3402, 0.00016), abs=5e-5)
    assert paper.solve().averages["dropped"] == pytest.approx(0.00147, abs=5e-6)


def test_the_cap_rule_keeps_under_its_cap(paper):
    mass = paper.serve_at_once(3).evaluate().mass
    assert paper.state.charge[mass > 0].max() == 3


def test_the_physical_state_gives_the_same_optimum():
    solution = solve({"reading": {"state": "physical"}, "bounds": four(2)})
    assert solution.states < 400
    assert solution.objective == pytest.approx(4.227840, rel=1e-6)


@pytest.mark.parametrize(
    ("smoothing", "split", "rounded"), [(0.5, 1.24504, 1.52461), (0.8, 1.23208, 4.20809)]
)
def test_heavy_smoothing_is_split_unless_rounding_is_asked_for(smoothing, split, rounded, tmp_path):
    heavy = {"backlog": {"smoothing": smoothing}}
    by_default = solve(heavy)
    assert (by_default.objective, by_default.warnings) == (pytest.approx(split, abs=1e-5), ())
    named = solve(heavy | {"reading": {"smoothing_grid": "nearest"}})
    assert named.objective == pytest.approx(rounded, abs=1e-5)
    assert "Set reading.smoothing_grid to split" in named.warnings[0]
    for solution in (by_default, named):
        solution.save(tmp_path)
        stored = load_policy(tmp_path).evaluate().averages["objective"]
        again = solve(tmp_path / "scenario.resolved.yaml").objective
        assert (stored, again) == pytest.approx((solution.objective,) * 2)


def test_the_grid_follows_a_later_change_of_the_smoothing():
    """The mean of Y is that of W, which is at least the load's rate."""
    light = Scenario().changed(sized(3))
    assert solve(light).policy.model.scenario.reading.smoothing_grid == "nearest"
    assert solve(light.changed({"backlog.smoothing": 0.95})).objective > 0.8**2


SLOW = {"mean_charge": 2.2, "throughput": 1.64, "step": 0.14, "persistence": 0.91}


def test_with_no_horizon_set_a_slow_policy_is_returned_with_a_warning():
    found = solve({"bounds": SLOW})
    assert 1000 < found.settling_slots <= found.horizon_slots < 3000
    assert f"{found.settling_slots:,.0f} slots" in found.to_dict()["warnings"][0]
    assert all(found.averages[name] <= limit + 1e-6 for name, limit in SLOW.items())
    with pytest.raises(SolverError, match=r"Raise solving\.horizon_slots"):
        solve({"bounds": SLOW, "solving": {"horizon_slots": 1000}})


def test_bounds_on_the_edge_are_named_with_values_that_work():
    edge = {"mean_charge": 2, "throughput": 1.7, "step": 0.1, "persistence": 0.9}
    with pytest.raises(SolverError, match="leave no room") as caught:
        solve({"bounds": edge})
    nearest = caught.value.details["nearest"]
    assert {"step", "persistence"} <= set(nearest) <= set(edge) - {"mean_charge"}
    for name, value in nearest.items():
        assert value == pytest.approx(1.01 * edge[name])
        assert solve({"bounds": edge | {name: value}}).recurrent_classes == 1
