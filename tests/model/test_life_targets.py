import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from slowfade import InfeasibleError, solve
from slowfade.cmdp.problem import Bound, combine
from slowfade.control.controller import Controller
from slowfade.model.averages import OBJECTIVE, stationary_wear
from slowfade.model.fade_budget import Box, FadeRegion
from slowfade.model.scenario import Scenario


@pytest.mark.parametrize(("budget", "known"), [(0.01, 4.9995), (0.02, 2.9493), (0.05, 1.7500)])
def test_it_beats_an_independent_coarse_search(paper, budget, known):
    solution = paper.solve(bounds={"fade_per_year": budget})
    assert solution.status == "optimal"
    assert solution.averages["fade_per_year"] <= budget
    assert solution.lower_bound <= solution.objective <= min(known, 1.00101 * solution.lower_bound)


def test_no_point_of_a_grid_search_beats_the_lower_bound(paper):
    solver, within = Controller(paper.criteria).solver({}), []
    for mean in np.linspace(2.6, 3.1, 11):
        for square in np.linspace(9, 12, 7):
            bounds = [Bound.on("mean_charge", mean), Bound.on("charge_squared", square)]
            costs = solver.problem.averages(solver.minimize(OBJECTIVE, bounds).occupation)
            if stationary_wear(Scenario(), costs).fade_per_year <= 0.02:
                within.append(costs["objective"])
    assert 1 <= min(within) / paper.solve(bounds={"fade_per_year": 0.02}).lower_bound < 1.02


def moments(mean, deviation, throughput):
    return {"mean_charge": mean, "charge_squared": mean**2 + deviation**2, "throughput": throughput}


points = st.builds(moments, st.floats(0.5, 4), st.floats(0, 3), st.floats(0.2, 2))
HOT = Scenario().changed({"aging.temperature_celsius": 35})


@given(points, st.lists(st.floats(0, 0.9), min_size=4, max_size=4))
def test_the_outer_bounds_cut_off_no_point_on_the_budget(costs, widths):
    region = FadeRegion(HOT, stationary_wear(HOT, costs).fade_per_year)
    mean, throughput = costs["mean_charge"], costs["throughput"]
    means = (mean * (1 - widths[0]), min(mean + widths[1], region.highest_mean))
    bounds = region.outer(Box(means, (throughput * (1 - widths[2]), throughput + widths[3])))
    assert len(bounds) == 2
    assert all(combine(b.weights, costs) <= b.limit + 1e-6 for b in bounds)


@given(points, st.floats(0.02, 0.1), st.floats(0, 1), st.floats(0.5, 1.5))
def test_the_inner_bounds_admit_no_point_over_budget(costs, budget, place, factor):
    bounds = FadeRegion(HOT, budget).inner(Box((0, 0.5), (0, 2)), costs)
    assume(bounds)
    mean = place * bounds[0].limit - (1 - place) * bounds[1].limit
    point = {"mean_charge": mean, "charge_squared": 0, "throughput": factor * costs["throughput"]}
    point["charge_squared"] = min(b.limit - combine(b.weights, point) for b in bounds[2:])
    assume(point["charge_squared"] >= mean**2)
    assert stationary_wear(HOT, point).fade_per_year <= budget


def test_a_life_is_a_fade_budget():
    by_life = solve({"bounds": {"life_years": 15}, "aging": {"end_of_life_capacity": 0.7}})
    assert by_life.averages["life_years"] >= 15
    assert by_life.objective == pytest.approx(
        solve({"bounds": {"fade_per_year": 0.02}}).objective, rel=1e-3
    )


def test_an_easy_target_gives_the_unaware_policy(paper):
    assert paper.solve(bounds={"life_years": 1}).objective == pytest.approx(1.248798, rel=1e-6)


def test_an_impossible_target_says_the_longest_life(paper):
    with pytest.raises(InfeasibleError, match="longest life") as caught:
        paper.solve(bounds={"life_years": 100})
    longest = caught.value.details["nearest"]["life_years"]
    assert paper.solve(bounds={"life_years": longest}).averages["life_years"] >= longest
    with pytest.raises(InfeasibleError):
        Controller(paper.criteria).optimum({"life_years": 1.003 * longest})


def test_the_longest_life_is_found_when_only_a_constant_charge_gives_it():
    system = {"harvest": {"rate": 0.8}, "load": {"rate": 0.1}}
    with pytest.raises(InfeasibleError) as caught:
        solve(system | {"bounds": {"life_years": 40, "dropped_share": 0.2}}, solver="fast")
    constant = stationary_wear(Scenario(), moments(1, 0, 1.6)).life_years
    assert caught.value.details["nearest"]["life_years"] == pytest.approx(constant, rel=2e-3)


def test_a_budget_on_the_very_edge_does_not_keep_the_search_going():
    """With one unit of capacity, the least fade is that of a battery that always stays full."""
    system = {
        "harvest": {"rate": 0.57, "burst": 12},
        "load": {"rate": 0.072, "burst": 5},
        "battery": {"capacity": 1},
        "backlog": {"capacity": 1},
    }
    stages = set()
    with pytest.raises(InfeasibleError) as caught:
        bounds = {"life_years": 10, "dropped_share": 0.12}
        solve(system | {"bounds": bounds}, progress=lambda stage, _: stages.add(stage))
    assert len(stages) < 200  # one for every second box
    feasible = caught.value.details["feasible"]
    assert solve(system | {"bounds": feasible}).averages["life_years"] >= feasible["life_years"]


def test_all_bounds_combine(paper):
    limits = {"fade_per_year": 0.02, "dropped_share": 0.001, "mean_wait_slots": 1.6, "step": 0.16}
    averages = paper.solve(bounds=limits).averages
    assert all(averages[name] <= limit + 2e-6 for name, limit in limits.items())
    assert averages["dropped"] == pytest.approx(0.8 * averages["dropped_share"])


def test_an_impossible_wait_says_the_shortest(paper):
    with pytest.raises(InfeasibleError) as caught:
        paper.solve(bounds={"mean_wait_slots": 1})
    shortest = caught.value.details["nearest"]["mean_wait_slots"]
    assert 1 < shortest <= paper.solve().averages["mean_wait_slots"] + 1e-3
    with pytest.raises(InfeasibleError):
        Controller(paper.criteria).optimum({"mean_wait_slots": shortest - 0.002})


def test_both_solvers_find_the_same_target():
    settings = {"battery": {"capacity": 4}, "backlog": {"capacity": 3}, "bounds": {"life_years": 4}}
    first, second = (solve(settings, solver=name).objective for name in ("cvxpy", "fast"))
    assert first == pytest.approx(second, rel=1e-3)
