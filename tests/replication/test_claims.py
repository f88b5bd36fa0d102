"""Verdicts must follow the data: each rule is given results that should pass it, and fail it."""

import numpy as np
import pandas as pd
import pytest

from slowfade import InputError, SolverError
from slowfade.cmdp.linear_program import CvxpySolver
from slowfade.common.bundled import root
from slowfade.common.yaml_file import read_yaml
from slowfade.model.scenario import Scenario
from slowfade.replication.claims.heavy_load import heavy_load_claims, with_other_bounds
from slowfade.replication.claims.premises import unmet_premises
from slowfade.replication.claims.sweeps import sweep_claims
from slowfade.replication.claims.table import Solved, numerical_claims
from slowfade.replication.claims.theory import proxy_claims, walk_claims
from slowfade.replication.claims.verdict import Claim, together
from slowfade.replication.computations.deviation import deviation_range
from slowfade.replication.computations.parameters import tabulate_parameters
from slowfade.replication.computations.points import attempt
from slowfade.replication.computations.sweeps import cross_check, solve_sweep
from slowfade.replication.study import Study, Sweep

STUDY = Study.parse(read_yaml(root() / "config/config.yaml"))


def sweep(unaware, aware):
    values = [*unaware, *aware]
    columns = dict.fromkeys(("fade_per_year", "objective", "mean_charge"), values)
    return pd.DataFrame(
        {"value": [1, 2, 3] * 2, "policy": ["unaware"] * 3 + ["aware"] * 3, **columns}
    ).assign(key="load.rate")


@pytest.mark.parametrize(
    ("unaware", "aware", "claim", "verdict"),
    [
        ((3, 2, 1), (1, 1, 1), "fade_falls_rate", "holds"),
        ((3, 4, 1), (1, 1, 1), "fade_falls_rate", "partly"),
        ((3, 2, 4), (1, 1, 1), "fade_falls_rate", "fails"),
        ((3, 3.001, 1), (1, 1, 1), "fade_falls_rate", "holds"),
        ((3, 3, 2.999), (1, 1, 1), "fade_falls_rate", "tied"),
        ((4, 4, 4), (1, 2, 1), "longer_life", "holds"),
        ((4, 4, 4), (1, 3, 1), "longer_life", "partly"),
        ((4, 4, 4), (1, 3.999, 1), "longer_life", "tied"),
        ((4, 4, 4), (1, 5, 1), "longer_life", "fails"),
        ((4, 4, 4), (1, np.nan, 1), "longer_life", "untested"),
        ((4, 4, 4), (1, 1.3, 1), "aware_flat", "holds"),
        ((4, 4, 4), (1, 2, 1), "aware_flat", "fails"),
        ((1, 2, 3), (2, 3, 4), "aware_slower", "holds"),
        ((1, 2, 3), (2, 1, 1), "aware_slower", "fails"),
    ],
)
def test_sweep_verdicts(unaware, aware, claim, verdict):
    claims = sweep_claims(sweep(unaware, aware), sweep(unaware, aware))
    assert {each.name: each.verdict for each in claims}[claim] == verdict


@pytest.mark.parametrize(
    ("unaware", "aware", "verdict"),
    [
        ((1, 2, 3), (2, 3, 4), "holds"),
        ((1, 2, 3), (2, 2, 2), "partly"),
        ((1,) * 3, (2,) * 3, "fails"),
    ],
)
def test_a_verdict_on_sensitivity_names_the_ranges_that_it_rests_on(unaware, aware, verdict):
    claims = sweep_claims(sweep(unaware, aware), sweep((1, 1.1, 1.2), (1, 1.1, 1.2)))
    claim = {each.name: each for each in claims}["delay_sensitivity"]
    assert claim.verdict == verdict
    assert claim.rests_on.startswith("Our sweep range: load rate 1 to 3")


@pytest.mark.parametrize(
    ("factor", "smoother", "reported", "figures"),
    [
        (0.5, "holds", (0.2, 0.2), "holds"),
        (0.999, "tied", (0.2, 0.35), "partly"),
        (1.1, "fails", (0.35, 0.35), "fails"),  # although some run reaches both
    ],
)
def test_heavy_load_verdicts(paper, factor, smoother, reported, figures):
    row, policies = paper.solve().to_row(), ["unaware", "aware"]
    heavy = pd.DataFrame([row, row | {"charge_std": factor * row["charge_std"]}])
    spread = {"low": 0.1, "high": 0.3, "largest": 0.4, "confidence": 0.99, "slots": 1}
    saturation = pd.DataFrame({"policy": policies, "reported": reported, **spread})
    claims = {c.name: c for c in heavy_load_claims(heavy.assign(policy=policies), saturation)}
    assert (claims["smoother"].verdict, claims["saturation_figures"].verdict) == (smoother, figures)
    assert [name for name, claim in claims.items() if claim.kind != "empirical"] == ["lower_charge"]


def solved_sweep(least, most):
    """The unaware values are free between two curves, and the scenario takes the lower."""
    aware = (0.1, 0.1, 0.1)
    ties = [
        sweep(curve, aware).assign(extreme=f"{end} {quantity}")
        for end, curve in (("least", least), ("most", most))
        for quantity in ("fade_per_year", "mean_charge")
    ]
    return Solved(sweep(least, aware), pd.concat(ties))


def judged_over_ties(least=(3, 2, 1), most=(3, 2, 1), unaware=(1.7,), aware=(1.8,)):
    """`unaware` and `aware` are the throughputs of each policy's ties, its own first."""
    others = dict.fromkeys(("charge_std", "mean_backlog", "saturation", "mean_charge"), 1)
    ties = pd.DataFrame(
        {"policy": policy, "extreme": index, "throughput": throughput, "step": step, **others}
        for policy, step, throughputs in (("unaware", 0.2, unaware), ("aware", 0.1, aware))
        for index, throughput in enumerate(throughputs)
    )
    spread = {"reported": 0.2, "low": 0.1, "high": 0.3, "confidence": 0.99, "slots": 1}
    claims = numerical_claims(
        rate=solved_sweep(least, most),
        burst=solved_sweep((3, 2, 1), (3, 2, 1)),
        heavy=Solved(ties[ties.extreme == 0], ties),
        saturation=pd.DataFrame({"policy": ["unaware", "aware"], **spread}),
    )
    return {claim.name: (claim.verdict, claim.own_tie_break) for claim in claims}


@pytest.mark.parametrize(
    ("least", "most", "verdicts"),
    [
        ((3, 2, 1), (3.5, 2.5, 1.5), ("holds", "")),
        ((3, 4, 1), (3.1, 4.1, 1.1), ("partly", "")),
        ((3, 4, 1), (5, 4, 1), ("undetermined", "partly")),
        ((3, 3.2, 1), (4, 4.2, 1), ("undetermined", "partly")),  # only a drift never rises
        ((3, 2, 1), (3, 3, 4), ("undetermined", "holds")),
    ],
)
def test_a_trend_is_undetermined_if_ties_can_change_it(least, most, verdicts):
    claims = judged_over_ties(least=least, most=most)
    assert claims["fade_falls_rate"] == verdicts
    assert claims["longer_life"] == claims["fade_falls_burst"] == ("holds", "")


@pytest.mark.parametrize(
    ("unaware", "aware", "verdicts"),
    [
        ((1.5, 1.6), (1.8,), ("partly", "")),
        ((1.7, 1.8), (1.8,), ("partly", "")),  # an equal throughput is not over 5% more
        ((2, 1.8), (1.8,), ("undetermined", "holds")),
        ((1.5,), (1.8, 1.3), ("undetermined", "partly")),
        ((1.5, 1.7), (1.6, 1.9), ("undetermined", "partly")),  # only if the two rules differ
    ],
)
def test_the_ties_of_either_policy_can_leave_a_comparison_undetermined(unaware, aware, verdicts):
    assert judged_over_ties(unaware=unaware, aware=aware)["more_cycles"] == verdicts


@pytest.mark.parametrize(
    ("deviations", "verdict"), [((1, 1.99, np.nan), "holds"), ((1, 2.5), "partly")]
)
def test_the_steadier_charge_must_hold_under_other_bounds(deviations, verdict):
    heavy = pd.DataFrame({"policy": ["unaware", "aware"], "least_charge_std": [2, 1]})
    claim = Claim("smoother", "V", "paper", "rule", "ours", "holds")
    judged = with_other_bounds(claim, heavy, pd.DataFrame({"most_charge_std": deviations}))
    assert judged.verdict == verdict
    assert "lower under 1 of 2 sets" in judged.ours


@pytest.mark.parametrize(
    ("largest", "optimal", "tied", "verdict", "helps"),
    [(1, 2, 2, "holds", False), (3, 1, 1.2, "fails", True), (3, 1, 2, "fails", False)],
)
def test_one_counterexample_refutes_the_proxies_though_they_may_help(
    largest, optimal, tied, verdict, helps
):
    heavy = pd.DataFrame({"mean_charge": [6, 2], "charge_std": [2, 1]})
    deviations = pd.DataFrame(
        {
            "case": ["none", "proxies", "step alone"],
            "step": [np.nan, 0.1, 0.02],
            "persistence": [np.nan, 0.95, np.nan],
            "largest": [3, largest, 3],
            "optimal": [2, 2, optimal],
            "least_charge_std": [2, 2, optimal],
            "most_charge_std": [2, 2, tied],
        }
    )
    claim = list(proxy_claims(heavy, deviations))[-1]
    assert claim.verdict == verdict
    assert "Δ ≤ 0.1 and V ≤ 0.95" in claim.ours
    assert f"{largest:.2f} units, against 3.00" in claim.ours
    assert (
        f"under Δ ≤ 0.02 the delay-optimal policy's falls from 2.00 to {tied:.2f}" in claim.ours
    ) == helps


@pytest.mark.parametrize(("paper_variance", "verdict"), [(1, "holds"), (2, "fails")])
def test_the_walks_verdict(paper_variance, verdict):
    cases = pd.DataFrame({"persistence": [0.2, 0.8], "exact": [1, 2], "paper": paper_variance})
    walks = cases.assign(largest_step=1, limit=1, distance=0, early_distance=0, steps=10)
    assert {claim.name: claim.verdict for claim in walk_claims(walks)}["walk_variance"] == verdict


def test_the_cross_check_fails_on_a_wrong_optimum():
    scenario, points = Scenario(), Sweep(key="battery.capacity", values=[2, 3])
    table = solve_sweep(scenario, points)["table"]
    assert cross_check(scenario, points, table)["check"].optimum_difference.max() < 1e-6
    with pytest.raises(SolverError, match="disagree"):
        cross_check(scenario, points, table.assign(lower_bound=1.001 * table.lower_bound))


def test_every_point_of_a_sweep_is_solved_by_cvxpy_and_checked_by_the_other_solver(monkeypatch):
    solved = []
    attempt_with_cvxpy = CvxpySolver.attempt

    def recorded(solver, objective, *others):
        solved.append(objective)
        return attempt_with_cvxpy(solver, objective, *others)

    monkeypatch.setattr(CvxpySolver, "attempt", recorded)
    scenario = Scenario().changed({"backlog.capacity": 2, "bounds.mean_charge": 1.5})
    points = Sweep(key="battery.capacity", values=[3, 4])
    table = solve_sweep(scenario, points)["table"]
    assert solved.count({"objective": 1}) == len(table) == 4
    solved.clear()
    cross_check(scenario, points, table)
    assert solved == []
    with pytest.raises(SolverError, match="not solved through CVXPY"):
        cross_check(scenario, points, solve_sweep(scenario, points, "fast")["table"])


@pytest.mark.parametrize("mean_charge", [3, 3.5])
def test_the_solvers_agree_on_aging_under_looser_bounds(mean_charge):
    scenario = STUDY.scenario.changed({"bounds.mean_charge": mean_charge})
    points = STUDY.rate_sweep.changed({"values": [0.1, 0.35]})
    check = cross_check(scenario, points, solve_sweep(scenario, points)["table"])["check"]
    assert check.fade_difference.max() < 1e-5


@pytest.mark.parametrize(
    ("parts", "verdict"),
    [
        (("holds", "holds"), "holds"),
        (("holds", "tied"), "partly"),
        (("holds", "fails"), "partly"),
        (("tied", "fails"), "fails"),
        (("tied", "tied"), "tied"),
    ],
)
def test_a_claim_with_two_parts_holds_only_if_both_do(parts, verdict):
    assert together(*parts) == verdict


ON_THE_RATE = {"fade_falls_rate", "charge_falls_rate", "delay_rises_rate"}
ON_BOTH = {"aware_flat", "fade_sensitivity", "delay_sensitivity"}


@pytest.mark.parametrize(
    ("changes", "untested"),
    [
        ({}, set()),
        ({"scenario.bounds.mean_charge": 3, "scenario.slot_seconds": 60}, set()),
        ({"scenario.battery.capacity": 10}, {"saturation_figures"}),
        ({"reported.aware": 0.01}, {"saturation_figures"}),
        ({"rate_sweep.key": "harvest.rate"}, ON_THE_RATE | ON_BOTH),
        (
            {"burst_sweep": {"key": "battery.capacity", "values": [4, 8]}},
            {"fade_falls_burst"} | ON_BOTH,
        ),
        ({"scenario.bounds.step": None}, {"proxies_bound_deviation"}),
    ],
)
def test_a_claim_whose_premise_is_changed_is_untested(changes, untested):
    study = STUDY.changed(changes)
    unmet = unmet_premises(study.scenario, study.rate_sweep, study.burst_sweep, study.reported)
    assert set(unmet) == untested


def test_the_largest_deviation_has_its_closed_form(paper):
    """Always drawing leaves a charge of 1 with chance 0.9, else 0; the other extreme is full."""
    found = deviation_range(paper, {})
    low_mean = low_square = 0.9
    mean, square = np.linspace((low_mean, low_square), (8, 64), 100_001).T
    assert found["largest"] == pytest.approx(np.sqrt(square - mean**2).max(), rel=1e-4)
    assert found["least"] == pytest.approx(0, abs=1e-4)
    assert 0.9 * found["largest"] < found["runnable"] <= found["largest"]


def test_infeasible_bounds_are_relaxed_only_on_request(paper):
    assert attempt(paper, {"mean_charge": 0.5})[0]["status"] == "infeasible"
    row, _ = attempt(paper, {"mean_charge": 0.5}, relax=True)
    assert (row["status"], row["mean_charge"]) == ("relaxed", pytest.approx(0.9 * 1.02))


def test_a_changed_parameter_is_no_longer_called_stated():
    table = tabulate_parameters(Scenario().changed({"load.rate": 0.5}))["table"].set_index("key")
    assert table.origin[["load.rate", "load.burst"]].tolist() == ["changed", "stated"]


def test_a_sweep_value_that_its_burst_cannot_give_is_refused_up_front():
    with pytest.raises(InputError, match=r"rate_sweep: load: rate 0\.95 cannot be had"):
        STUDY.changed({"rate_sweep.values": [0.5, 0.95]})
