"""The ranges over the optimal face, and the prices at its kinks."""

import numpy as np
import oracle
import pytest

from slowfade import InfeasibleError, solve
from slowfade.control.controller import Controller
from slowfade.control.criteria import ANY
from slowfade.model.averages import OBJECTIVE, charge_deviation
from slowfade.model.scenario import Scenario
from slowfade.model.system import build_model
from slowfade.replication.computations.bounds import one_sided_prices
from slowfade.replication.computations.laws import compare_laws
from slowfade.replication.computations.points import attempt, solve_both
from slowfade.replication.computations.sweeps import solve_sweep
from slowfade.replication.computations.ties import (
    AGING,
    COMPARED,
    LEAST,
    MOST,
    REPORTED,
    Extremes,
    extremes,
    spans,
)
from slowfade.replication.figures.sweeps import draw_degradation
from slowfade.replication.study import Sweep

SMALL = Scenario().changed({"battery.capacity": 3, "backlog.capacity": 2, "load.rate": 0.3})


def ranges(scenario, limits):
    return spans(extremes(build_model(scenario).solve(bounds=limits), COMPARED), REPORTED)


def ends(found, name):
    return found[f"least_{name}"], found[f"most_{name}"]


@pytest.mark.parametrize(
    ("changes", "delay", "throughput", "mean_charge"),
    [
        ({}, 1.24880, (1.699, 1.8), (6.253, 6.253)),
        ({"load.rate": 0.1}, 0.10645, (1.0, 1.8), (7.866, 7.866)),
        ({"load.rate": 0.6}, 0.68316, (1.5, 1.8), (7.061, 7.061)),
        ({"actions.overdraw": True}, 0.8, (1.7, 1.9), (0.9, 6.339)),
    ],
)
def test_the_unaware_face_has_the_ranges_of_an_independent_program(
    changes, delay, throughput, mean_charge
):
    found = ranges(Scenario().changed(changes), {})
    assert ends(found, "objective") == pytest.approx((delay, delay), abs=6e-6)
    assert ends(found, "throughput") == pytest.approx(throughput, abs=6e-4)
    assert ends(found, "mean_charge") == pytest.approx(mean_charge, abs=6e-4)
    assert found["exact"] == (mean_charge[0] == mean_charge[1])


def test_the_aware_face_has_the_range_that_the_oracle_finds():
    """A bound at the least step of any tie costs no delay, and one just below it does."""
    limits, settings = {"mean_charge": 1.5, "step": 0.3}, SMALL.model_dump()
    found = ranges(SMALL, limits)
    least, most = ends(found, "step")
    assert most > 1.1 * least
    best = oracle.optimum(settings, limits)
    assert oracle.optimum(settings, limits | {"step": least}) == pytest.approx(best, rel=1e-6)
    assert oracle.optimum(settings, limits | {"step": least - 0.002}) > best * (1 + 1e-4)


def test_the_fades_range_has_its_closed_form():
    """The charge's law is fixed, so the fade is linear in the throughput, by Millner's formula."""
    found = ranges(Scenario(), {})
    state, deviation = found["least_mean_charge"] / 8, found["least_charge_std"] / 8
    cycles = np.array(ends(found, "throughput")) * 365 * 24 / (2 * 8)
    by_use = 3.66e-5 * cycles * np.exp((2 * np.sqrt(3) * deviation - 1) / 0.717)
    fade = (by_use + 0.2 / 15) * np.exp(0.916 / 0.25 * (state - 0.5))
    assert ends(found, "fade_per_year") == pytest.approx(fade, rel=1e-5)


def test_the_largest_deviation_over_ties_lies_between_vertices():
    """The figures are an independent program's."""
    moves = Scenario().changed({"reading.direction": "moves"})
    found = ranges(moves, {"step": 0.1, "persistence": 0.05})
    assert ends(found, "objective") == pytest.approx((6.062458, 6.062458), abs=1e-5)
    assert found["most_charge_std"] == pytest.approx(2.998, abs=5e-4)


def test_the_unaware_ties_drop_different_shares_of_the_load():
    assert ends(ranges(Scenario(), {}), "dropped_share") == pytest.approx((9e-4, 18e-4), abs=5e-5)


@pytest.mark.parametrize("seed", range(10))
def test_the_searches_match_a_dense_scan_of_a_polytope(seed):
    """The measures are mixtures of a few laws of the charge. Each figure's ends lie on edges."""
    rng = np.random.default_rng(seed)
    laws = rng.dirichlet(np.full(9, 0.3), size=12)
    names = ("mean_charge", "charge_squared", "throughput", "dropped", "served")
    flows = rng.uniform(0.5, 2, size=(12, 3))
    corners = np.column_stack([laws @ np.arange(9), laws @ np.arange(9) ** 2, flows])

    def cheapest(cost):
        weights = [cost.get(name, 0) for name in names]
        return dict(zip(names, corners[(corners @ weights).argmin()], strict=True))

    shares = np.linspace(0, 1, 2001)[:, None, None, None]
    mean, square, _, dropped, served = (shares * corners + (1 - shares) * corners[:, None]).T
    deviations = np.sqrt(square - mean**2)
    search = Extremes(Scenario(), cheapest)
    for end, furthest in ((LEAST, np.min), (MOST, np.max)):
        found = search.of("charge_std", end)
        assert charge_deviation(found) == pytest.approx(furthest(deviations), rel=1e-6)
        found = search.of("dropped_share", end)
        share = found["dropped"] / (found["dropped"] + found["served"])
        assert share == pytest.approx(furthest(dropped / (dropped + served)))


def test_no_tie_outlives_the_range_where_the_charge_is_free():
    """With overdraw, a wait of one slot singles out the ties. Branch and bound is the judge."""
    scenario = SMALL.changed({"actions.overdraw": True})
    longest = ranges(scenario, {})["most_life_years"]
    criteria = build_model(scenario).criteria
    solver = Controller(criteria).solver({})
    tied = {"mean_wait_slots": 1}
    assert criteria.optimise(solver, OBJECTIVE, tied | {"life_years": 0.999 * longest}, ANY)
    with pytest.raises(InfeasibleError):
        criteria.optimise(solver, OBJECTIVE, tied | {"life_years": 1.001 * longest}, ANY)


@pytest.mark.parametrize("changes", [{}, {"actions.overdraw": True}])
def test_a_sweep_under_another_aging_law_has_the_figures_of_a_fresh_solve(changes):
    points = Sweep(key="load.rate", values=[0.3, 0.5])
    solve_sweep(SMALL.changed(changes), points, "fast")
    other = SMALL.changed(changes | {"slot_seconds": 60, "aging.swing_exponent": 0.7})
    row = solve_sweep(other, points, "fast")["table"].iloc[0]
    assert row.life_years == pytest.approx(solve(other).averages["life_years"])
    assert ends(row, "fade_per_year") == pytest.approx(ends(ranges(other, {}), "fade_per_year"))


@pytest.mark.parametrize("solver", ["fast", "cvxpy"])
def test_the_two_tie_breaks_reach_the_ends_of_the_throughputs_range(solver):
    """With energy to spare, the gentlest draws only for the load, and the harshest all harvest."""
    roomy = SMALL.changed({"load.rate": 0.1, "load.burst": 1})
    gentlest, harshest = (
        solve(roomy.changed({"reading.tie_break": name}), solver=solver)
        for name in ("gentlest", "harshest")
    )
    assert gentlest.objective == pytest.approx(harshest.objective, rel=1e-6)
    assert gentlest.averages["throughput"] == pytest.approx(0.9 + 0.1, abs=1e-3)
    assert harshest.averages["throughput"] == pytest.approx(2 * 0.9, abs=1e-3)


def test_a_range_is_found_where_a_cost_is_too_near_zero_to_be_nudged():
    chain = {"transitions": [[0.9, 0.1], [0.1, 0.9]], "emissions": [[1], [0, 1]]}
    changes = {"harvest": chain, "actions.overdraw": True, "load": {"rate": 0.4, "burst": 10}}
    limits = {"mean_charge": 2, "throughput": 1.8, "step": 0.1, "persistence": 0.95}
    scenario = Scenario().changed(changes | {"bounds": limits})
    row = solve_sweep(scenario, Sweep(key="load.rate", values=[0.4, 0.4]), "fast")["table"].iloc[1]
    assert row.least_charge_std <= row.charge_std < row.most_charge_std
    assert row.least_fade_per_year <= row.fade_per_year < row.most_fade_per_year


def test_a_missing_or_repaired_policy_claims_no_range(paper):
    splitting = {"mean_charge": 2, "throughput": 1.7, "step": 0.15, "persistence": 0.87}
    repaired = paper.solve(bounds=splitting)
    found = spans(extremes(repaired, AGING), AGING)
    assert ends(found, "throughput") == (repaired.averages["throughput"],) * 2
    assert not found["exact"]
    _, missing = attempt(paper, {"mean_charge": 0.5})
    assert np.isnan(ends(spans(extremes(missing, AGING), AGING), "throughput")).all()


def test_the_band_in_a_sweep_spans_the_ties():
    sweep = solve_sweep(SMALL, Sweep(key="load.rate", values=[0.1, 0.5]), "fast")["table"]
    band = draw_degradation(sweep).figure.axes[0].collections[0]
    heights = np.unique(band.get_paths()[0].vertices[:, 1])
    unaware = sweep[sweep.policy == "unaware"]
    assert heights == pytest.approx(np.sort(ends(unaware, "fade_per_year"), axis=None))


def test_a_bound_on_a_kink_has_two_prices_and_the_oracle_agrees():
    scenario = SMALL.changed({"load.rate": 0.8})
    limits, settings = {"mean_charge": 1.2, "throughput": 1.8}, scenario.model_dump()
    prices = one_sided_prices(build_model(scenario), limits).set_index("bound")
    here, shift = oracle.optimum(settings, limits), 2e-4
    for name, limit in limits.items():
        lowered = oracle.optimum(settings, limits | {name: limit - shift})
        raised = oracle.optimum(settings, limits | {name: limit + shift})
        assert prices.lowering[name] == pytest.approx((lowered - here) / shift, abs=2e-3)
        assert prices.raising[name] == pytest.approx((here - raised) / shift, abs=2e-3)
    assert prices.raising.throughput == 0 < prices.lowering.throughput


def test_the_worth_of_a_low_charge_by_millners_law_has_its_closed_form():
    scenario = SMALL.changed({"bounds.mean_charge": 1})
    heavy = solve_both(scenario).table
    ratio = compare_laws(scenario, heavy)["table"].set_index("law").ratio
    assert ratio.millner == pytest.approx(np.exp(0.916 / 0.25 * np.ptp(heavy.mean_charge) / 3))
    assert (ratio > 1).all()
