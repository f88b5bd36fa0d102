"""The design for a load that can wait."""

import gc
import weakref
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from device.simulators import simulator_of
from device.small_site import scenario, sunshine

from slowfade.device.api import design
from slowfade.device.controllers.policy import lagrangian
from slowfade.device.controllers.policy.lookup import as_controller
from slowfade.device.simulation import trace
from slowfade.device.simulation.device import NEW
from slowfade.device.simulation.simulate import simulate
from slowfade.errors import InfeasibleError, InputError

LIFE = "life_years"


def test_every_tuned_controller_meets_the_target_and_margin_on_the_training_days(designed):
    lives = {name: outcome.training[LIFE] for name, outcome in designed.controllers.items()}
    assert lives.pop("serve_at_once") < 12
    assert min(lives.values()) >= 12.6
    assert lives["charge_cap"] < 13.1  # one point higher would miss
    assert designed.verification.recurrent_classes == 1
    assert designed.verification.priced_gap < 2e-3


def test_the_life_bounded_program_finds_nothing_better_in_the_model(designed):
    bounded = designed.policy.model.solve()
    assert designed.verification.averages["objective"] == pytest.approx(bounded.objective, rel=0.02)


def test_the_solver_is_let_go_before_the_replay(monkeypatch):
    solvers, build, alive = weakref.WeakSet(), lagrangian.FastSolver, {}

    def watched(*args):
        solvers.add(solver := build(*args))
        return solver

    monkeypatch.setattr(lagrangian, "FastSolver", watched)
    gc.disable()
    try:
        design(
            scenario(), harvest=sunshine(), progress=lambda s, _: alive.update({s: len(solvers)})
        )
    finally:
        gc.enable()
    assert (max(alive.values()), alive["Replaying the weather"]) == (1, 0)


def test_a_policy_that_never_settles_is_solved_again_and_repaired(designed, monkeypatch):
    never = SimpleNamespace(settling_steps=np.inf)
    monkeypatch.setattr(lagrangian.Policy, "evaluate", lambda _: never)
    repaired = design(scenario(), harvest=sunshine()).verification
    assert repaired.settling_slots < 100
    assert repaired.averages[LIFE] == pytest.approx(designed.verification.averages[LIFE], rel=0.01)


def test_the_replayed_life_follows_from_the_replayed_charge(designed):
    charge = designed.replay["policy_state_of_charge"]
    served = designed.replay["load_wh"].sum() - designed.replay["policy_dropped_wh"].sum()
    cycles = served / (0.9 * 48) * 365 / designed.data.replayed_days
    swing = np.exp((2 * 3**0.5 * charge.std() - 1) / 0.717)
    fade = (3.66e-5 * cycles * swing + 0.2 / 15) * np.exp(3.664 * (charge.mean() - 0.5))
    assert designed.controllers["policy"].replayed[LIFE] == pytest.approx(0.2 / fade, rel=0.02)


@pytest.mark.parametrize("days", [112, 3 * 365])
def test_nothing_held_out_reaches_the_design(days):
    series, hour = sunshine(days), np.arange(24 * days)
    held_out = hour // 168 % 2 == 1 if days < 365 else hour >= 731 * 24
    first, other = (design(scenario(), harvest=s) for s in (series, series.mask(held_out, 1.1)))
    assert (other.policy.probabilities == first.policy.probabilities).all()
    assert (other.sensing, other.sizes) == (first.sensing, first.sizes)
    assert (other.ceiling, other.schedule, other.fit) == (first.ceiling, first.schedule, first.fit)
    assert other.controllers["policy"].replayed != first.controllers["policy"].replayed
    assert first.data.held_out_days == held_out.sum() // 24


def test_changing_the_future_changes_no_earlier_decision(designed):
    device, record = simulator_of(scenario(), sunshine(400))
    policy = as_controller(designed.policy, designed.sensing)
    before = simulate(record, device.at(NEW), policy).series
    for now in range(2250, 2262):  # after the year that leads in
        future = np.arange(len(record.load)) >= now
        changed = replace(record, harvest=record.harvest * ~future, load=record.load + 9 * future)
        after = simulate(changed, device.at(NEW), policy).series
        assert (after[: trace.DROPPED, : now + 1] == before[: trace.DROPPED, : now + 1]).all()
        assert (after != before).any()


def test_hardware_limits_hold_on_replay_and_the_reserve_is_not_rounded():
    hardware = {"reserve_percent": 17, "max_charge_watts": 3, "max_discharge_watts": 2}
    battery = {"capacity_wh": 48, "curtailment": False, **hardware}
    result = design(scenario(battery=battery, target__life_years=6), harvest=sunshine())
    assert result.sizes.intake_limits == []
    for name in result.controllers:
        charge = result.replay[f"{name}_state_of_charge"]
        assert charge.min() == pytest.approx(0.17, abs=0.001)
        steps = charge.diff() * 48 * 0.9
        assert -8 - 1e-9 <= steps.min() < 0 < steps.max() <= 12 + 1e-9


def test_no_controller_drops_load_while_it_has_charge_to_spare():
    result = design(scenario(target__life_years=None), harvest=sunshine() / 2.5)
    for name in result.controllers:
        dropping = result.replay[f"{name}_dropped_wh"] > 0
        assert dropping.any()
        assert result.replay[f"{name}_state_of_charge"][dropping].max() * 0.9 * 48 < 4


def test_a_device_that_cannot_sense_curtailed_harvest_gets_a_policy_that_needs_none(designed):
    assert "curtailment_unsensed" in designed.controllers["policy"].stress
    blind = design(scenario(harvest__sensed_when_curtailed=False), harvest=sunshine())
    assert as_controller(blind.policy, blind.sensing).table.harvest_levels == 1
    assert blind.controllers["policy"].replayed[LIFE] > 11


def test_each_fault_moves_the_figures_the_way_that_it_must(designed):
    cap, policy = (designed.controllers[name] for name in ("charge_cap", "policy"))
    assert cap.stress["gauge_low"][LIFE] < cap.replayed[LIFE] < cap.stress["gauge_high"][LIFE]
    lost = [
        s["dropped_share"] for s in (cap.stress["new"], cap.replayed, cap.stress["end_of_life"])
    ]
    assert lost[0] < lost[1] < lost[2] < cap.stress["heavier_load"]["dropped_share"]
    assert policy.stress["clock_slow"][LIFE] != policy.replayed[LIFE]
    assert any("gauge reading 5 points low, the life falls" in text for text in designed.warnings)


def test_the_paper_s_chain_on_a_short_log_has_warnings_and_no_intervals():
    result = design(scenario(harvest__chain="on-off"), harvest=sunshine(4))
    assert result.fit["harvest"].rate == pytest.approx(4 / 6, abs=0.01)
    assert result.controllers["policy"].intervals == {}
    assert any("misses the daily profile" in text for text in result.warnings + result.notes)
    assert "too few days" in result.verdict.result


def test_life_to_spare_is_kept_as_charge():
    steady = sunshine(28) * 0 + 3  # no risk at all: any charge gives the least delay
    result = design(scenario(), harvest=steady)
    assert 12.6 <= result.controllers["policy"].training[LIFE] < 18
    assert result.verdict.rule_is_as_good


def test_too_little_harvest_is_named_as_the_cause():
    with pytest.raises(InfeasibleError, match="harvester is too small"):
        design(scenario(target__max_dropped_percent=1), harvest=sunshine() / 5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"battery__capacity_wh": 1}, "more than the battery holds"),
        ({"battery__capacity": 8}, "Did you mean capacity_wh"),
        ({"battery__cell": "potato"}, "lfp"),
        ({"battery__cell": "lto", "target": {}}, "can_wait: false"),
        ({"model__energy_unit_wh": 0.01}, "to 512. Remove model.energy_unit_wh"),
        ({"model__slot_minutes": 7}, "divides a day"),
        ({"load__watts": None}, "give watts"),
        ({"load__file": "load.csv"}, "either file or watts"),
        ({"harvest__unit": "furlongs"}, "harvest.unit"),
        ({"harvest__tilt_degrees": 30}, "Remove harvest.tilt_degrees"),
        ({"version": 2}, "Upgrade slowfade"),
    ],
)
def test_bad_settings_name_their_fix(changes, message):
    with pytest.raises(InputError, match=message):
        design(scenario(**changes), harvest=sunshine(14))


def test_a_schedule_that_is_no_better_than_the_cap_is_the_cap():
    result = design(scenario(), harvest=sunshine(365) * 0 + 3)
    assert set(result.schedule.ceiling_percent) == {round(100 * result.ceiling)}
    assert result.ceiling < 1
