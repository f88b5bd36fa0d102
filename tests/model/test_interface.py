"""`build_model` through its public names. The reference values are from independent programs."""

import json

import numpy as np
import pytest
from scipy.optimize import linprog

from slowfade import CMDP, InfeasibleError, InputError, SolverError, build_model, load_policy, solve

PARTS = ["harvest_state", "load_state", "charge", "backlog", "smoothed", "direction"]
SMALL = {"battery": {"capacity": 3}, "backlog": {"capacity": 2}}


@pytest.fixture(scope="module")
def high(paper):
    return paper.with_costs(high=lambda state, action: state.charge >= 6)


@pytest.mark.parametrize(
    ("rule", "delay", "charge"),
    [
        (lambda s: s.charge > 0 and s.backlog > 0, 1.34018, 6.20316),
        (lambda s: int(s.charge > 0 and (s.backlog >= 2 or s.charge >= 4)), 4.76997, 3.01898),
    ],
)
def test_a_rule_is_evaluated_and_simulated(paper, rule, delay, charge):
    policy = paper.policy(rule)
    averages = policy.evaluate().averages
    assert (averages["objective"], averages["mean_charge"]) == pytest.approx((delay, charge), 1e-5)
    run = policy.simulate(slots=50_000, runs=4, seed=1)
    assert list(run)[:9] == ["run", "slot", *PARTS, "draw"]
    assert (run.objective.mean(), run.charge.mean()) == pytest.approx((delay, charge), rel=0.05)
    first = run[:500]
    assert list(first.draw) == [rule(row) for row in first.itertuples()]
    following = np.minimum(first.charge - first.draw + first.harvest, 8)
    assert list(following) == list(run.charge[1:501])


@pytest.mark.parametrize("reading", [{}, {"direction": "moves"}, {"state": "physical"}])
def test_every_policy_is_of_one_kind_with_the_figures_of_a_solution(folder, reading):
    solution = solve(SMALL | {"reading": reading, "bounds": {"mean_charge": 1}})
    solution.save(folder)
    loaded = load_policy(folder)
    for policy in (loaded, loaded.model.policy(loaded.probabilities)):
        assert type(policy) is type(solution.policy)
        assert policy.evaluate().averages == pytest.approx(solution.averages, nan_ok=True)
    assert loaded.model.solve().objective == solution.objective


def test_the_matrices_are_the_whole_problem():
    model = build_model(SMALL)
    assert (list(model.states), list(model.pairs)) == (PARTS, ["state", "draw", "intake_cap"])
    balance = (model.transitions.toarray() - np.eye(len(model.states))[model.pairs.state]).T
    equalities = np.vstack([balance, np.ones(len(model.pairs))])
    charge = model.states.charge[model.pairs.state]
    sides = np.eye(len(equalities))[-1]
    expected = linprog(model.costs["objective"], [charge], [1], equalities, sides).fun
    for process in (model, CMDP(model.pairs.state, model.transitions, model.costs)):
        assert process.solve(bounds={"mean_charge": 1}).lower_bound == pytest.approx(expected, 1e-5)


@pytest.mark.parametrize("solver", ["auto", "cvxpy"])
def test_an_own_cost_is_a_bound(high, solver):
    solution = high.solve(objective="objective", bounds={"high": 0.1}, solver=solver)
    assert (solution.objective, solution.averages["high"]) == pytest.approx((2.150526, 0.1))
    run = solution.policy.simulate()
    assert list(run.high) == list(run.charge >= 6)


def test_an_own_cost_is_the_objective_beside_a_life_target(high):
    by_delay = high.solve(bounds={"life_years": 6, "high": 0.02})
    assert by_delay.averages["life_years"] >= 6 - 1e-4
    assert by_delay.averages["high"] <= 0.02 + 1e-6
    by_own = high.solve("high", {"life_years": 6, "objective": by_delay.objective + 1e-4})
    assert by_own.objective == by_own.averages["high"] <= 0.02
    assert by_own.averages["life_years"] >= 6 - 1e-4


def test_a_tiny_cost_is_bounded_as_tightly_as_any(paper):
    tiny = paper.with_costs(fade=1e-9 * paper.costs["mean_charge"])
    expected = paper.solve(bounds={"mean_charge": 2}).objective
    assert tiny.solve(bounds={"fade": 2e-9}).objective == pytest.approx(expected)
    assert tiny.solve("fade", {"objective": expected}).objective / 1e-9 == pytest.approx(2)


def test_given_bounds_replace_the_scenario_s():
    model = build_model(SMALL | {"bounds": {"mean_charge": 1}})
    assert model.solve().averages["mean_charge"] == pytest.approx(1)
    assert model.solve(bounds={}).objective == solve(SMALL).objective


def test_a_conflict_names_an_own_cost_and_its_advice_holds(paper):
    model = paper.with_costs(low=lambda state, _: state.charge < 6)
    with pytest.raises(InfeasibleError, match=r"mean_charge = 2, low = 0\.1") as raised:
        model.solve(bounds={"mean_charge": 2, "low": 0.1})
    nearest = raised.value.details["nearest"]["mean_charge"]
    assert model.solve(bounds={"mean_charge": 1.05 * nearest, "low": 0.1}).averages["low"] < 0.1001


def test_saving_keeps_the_policy_and_says_what_it_leaves_out(high, folder):
    solution = high.solve(bounds={"high": 0.1, "step": 0.2})
    with pytest.warns(UserWarning, match="leaves out the cost 'high', the bound high <= 0.1"):
        solution.save(folder)
    result = json.loads((folder / "result.json").read_text())
    assert result["averages"]["high"] == pytest.approx(0.1)
    assert "'high'" in result["warnings"][0]
    assert (folder / "scenario.resolved.yaml").read_text().startswith("# The saved scenario leaves")
    loaded = load_policy(folder)
    assert loaded.evaluate().averages["objective"] == pytest.approx(solution.objective)
    assert loaded.model.scenario.bounds.given() == {"step": 0.2}


def test_a_rule_may_cap_the_intake_and_a_cost_sees_the_action():
    model = build_model(SMALL | {"actions": {"intake_limits": [0]}})
    model = model.with_costs(
        shut=lambda _, action: action.intake_cap == 0, drawn=lambda _, a: a.draw
    )
    policy = model.policy(lambda state: (0, 0) if state.charge == 2 else 0)
    averages = policy.evaluate().averages
    assert [averages[name] for name in ("mean_charge", "shut", "drawn")] == pytest.approx(
        [2, 0.9, 0]
    )


BAD = {
    r"chooses 1, .* in state 0, .*charge=0.*Choose from \[0\]": lambda m: m.policy(lambda _: 1),
    "charge=0.* sum to 0.5": lambda m: m.policy(lambda _: {0: 0.5}),
    "state 0, .* sum to 0.5": lambda m: m.policy(m.serve_at_once().probabilities / 2),
    "'c' is nan for pair 0 .*backlog=0": lambda m: m.with_costs(c=lambda *_: np.nan),
    "has a figure 'life_years'": lambda m: m.with_costs(life_years=lambda *_: 1),
    "no cost 'life_years' to minimise": lambda m: m.solve("life_years"),
    "expected `key: value` pairs": build_model,
    "bounds.life_years": lambda m: m.solve(bounds={"life_years": -1}),
}


@pytest.mark.parametrize(("message", "call"), BAD.items(), ids=BAD)
def test_bad_input_is_named(paper, message, call):
    with pytest.raises(InputError, match=message):
        call(paper)


def test_sources_that_never_return_are_named():
    harvest = {"transitions": [[0, 0.5, 0.5], [0, 1, 0], [0, 0, 1]], "emissions": np.eye(3)}
    with pytest.raises(SolverError, match=r"harvest_state=1.*; state .*harvest_state=2"):
        solve(SMALL | {"harvest": harvest})


def test_arrays_work_wherever_lists_do():
    def scenario(kind):
        return {
            "harvest": {
                "transitions": kind([[0.9, 0.1], [0.2, 0.8]]),
                "emissions": kind([[1, 0], [0, 1]]),
            },
            "backlog": {"capacity": 2, "cost": kind([0, 1, 3])},
            "actions": {"intake_limits": kind([0])},
        }

    assert build_model(scenario(np.array)).scenario == build_model(scenario(list)).scenario


@pytest.mark.parametrize(
    ("harvest", "load", "backlog", "bounds"),
    [
        ((0.57, 12), (0.072, 5), 1, {"life_years": 10, "dropped_share": 0.12}),
        ((0.73, 12), (0.545, 5), 2, {"life_years": 20, "dropped_share": 0.04}),
        ((0.46, 5), (0.196, 14), 2, {"life_years": 5, "mean_wait_slots": 2.1}),
        ((0.62, 16), (0.177, 9), 2, {"life_years": 5}),
    ],
)
def test_a_battery_of_one_unit_gets_a_proof_in_few_steps(harvest, load, backlog, bounds):
    scenario = {
        "harvest": dict(zip(("rate", "burst"), harvest, strict=True)),
        "load": dict(zip(("rate", "burst"), load, strict=True)),
        "battery": {"capacity": 1},
        "backlog": {"capacity": backlog},
    }
    model = build_model(scenario)
    stages = []
    with pytest.raises(InfeasibleError) as raised:
        model.solve(bounds=bounds, progress=lambda stage, _: stages.append(stage))
    assert len(stages) < 2000
    feasible = raised.value.details["feasible"]
    assert model.solve(bounds=feasible).averages["life_years"] >= feasible["life_years"] * 0.9999
