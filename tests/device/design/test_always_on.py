import numpy as np
import pytest
from device.simulators import simulator_of
from device.small_site import node, weather

from slowfade.device.api import design
from slowfade.device.controllers.caps import NO_CAP, capped
from slowfade.device.controllers.ceilings import CeilingFitter, monthly_aging
from slowfade.device.simulation import trace
from slowfade.device.simulation.device import WORN
from slowfade.device.simulation.scores import lost, replay_score
from slowfade.device.simulation.simulate import simulate
from slowfade.errors import InputError


def test_the_ceiling_follows_the_season_in_either_hemisphere(seasonal):
    north = np.array(seasonal.schedule.ceiling_percent)
    southern = weather().shift(183, freq="D")
    south = np.array(design(node(), harvest=southern).schedule.ceiling_percent)
    assert seasonal.verdict.recommended == "schedule"
    assert north[[0, 11]].min() > north[5:8].max() + 25
    assert np.abs(np.roll(south, 6) - north).mean() < 5


def test_on_new_years_the_schedule_keeps_its_promise_and_beats_a_cap_with_hindsight(seasonal):
    device, unseen = simulator_of(node(), weather(4, seed=9))
    found = replay_score(unseen, device, capped(np.array(seasonal.schedule.ceiling_percent)))
    assert found["dropped_share"] <= lost(unseen, device, NO_CAP) + 0.0003
    cap = next(
        c for c in range(20, 101) if lost(unseen, device, capped(c)) <= found["dropped_share"]
    )
    assert found["life_years"] > 1.2 * replay_score(unseen, device, capped(cap))["life_years"]


def test_the_controllers_rank_as_they_must(seasonal):
    life = {name: each.replayed["life_years"] for name, each in seasonal.controllers.items()}
    assert life["serve_at_once"] <= life["charge_cap"] <= life["schedule"] <= life["foresight"]
    assert life["charge_cap"] <= life["hindsight_cap"] <= life["foresight"]
    assert len(seasonal.controllers["schedule"].left_out) == 3


def test_without_seasons_a_fixed_cap_is_as_good_and_the_twelve_are_equal():
    result = design(node(), harvest=weather(1, winter=1).assign(**{"Air temperature (C)": 25}))
    assert result.verdict.recommended == "charge_cap"
    assert set(result.schedule.ceiling_percent) == {round(100 * result.ceiling)}
    assert "would be no better" in result.verdict.advice
    assert any("PVGIS" in warning for warning in result.warnings)


def test_the_backward_pass_gives_the_loss_of_a_forward_replay():
    """Only the restart's hysteresis tells them apart."""
    device, record = simulator_of(
        node(load__restart_percent=0.1, model=({"slot_minutes": 60})), weather(1)
    )
    losses = CeilingFitter(device, record, None).losses(0)[0, 0] / record.load.sum()
    for percent in (25, 35):
        replayed = lost(record, device, capped(percent)) - lost(record, device, NO_CAP)
        assert replayed > 0.001
        assert losses[percent - device.lowest_ceiling] == pytest.approx(replayed, rel=0.15)


def test_a_looser_limit_buys_life_and_holds_at_the_end_of_life(seasonal):
    loose = design(node(target__max_dropped_percent=5), harvest=weather())
    found = loose.controllers["schedule"]
    assert found.replayed["life_years"] > seasonal.controllers["schedule"].replayed["life_years"]
    assert found.stress["end_of_life"]["dropped_share"] == found.replayed["dropped_share"] <= 0.05


def test_hot_months_age_faster_and_so_does_a_full_cell():
    rates = monthly_aging(*simulator_of(node(), weather(1)))
    assert (rates[6] > rates[0]).all()
    assert (np.diff(rates) > 0).all()


def test_a_full_charge_comes_every_so_many_days():
    device, record = simulator_of(node(), weather(1))
    charge = simulate(record, device.at(WORN), capped(30, 50)).series[trace.CHARGE].reshape(365, -1)
    rising = np.flatnonzero(charge[:, -1] > np.maximum(charge[:, 0], 0.3 * 4.8) + 1e-9)
    assert rising.tolist() == list(range(0, 365, 50))


def test_voltages_come_from_the_cell_or_the_user_and_lfp_is_too_flat(seasonal):
    curve = seasonal.schedule.volts_by_percent
    assert (curve[50], curve[100]) == pytest.approx((3.67, 4.19), abs=0.06)
    flat = design(node(battery__cell="lfp"), harvest=weather(1)).schedule
    assert "too flat" in flat.notes[0]
    own = design(node(battery__resting_volts={0: 10, 100: 14}), harvest=weather(1)).schedule
    assert own.resting_volts == pytest.approx(10 + 0.04 * np.array(own.ceiling_percent))


def test_the_smallest_sizes_on_the_map_work_when_bought(seasonal):
    sizes = seasonal.size_map
    assert {size.meets for size in sizes.sizes} == {True, False}
    for size in sizes.smallest[:2]:
        bought = node(harvest__panel_watts=size.panel, battery__capacity_wh=size.battery_wh)
        result = design(bought, harvest=weather())
        found = result.controllers[result.verdict.recommended].replayed
        assert result.verdict.target_met
        assert found["dropped_share"] <= sizes.most_dropped_share
        assert found["life_years"] == pytest.approx(size.life_years, rel=0.15)


@pytest.mark.parametrize(("watts", "capacity"), [(0.0005, 7), (0.04, 1.2), (400, 60_000)])
def test_any_scale_and_autonomy_works_with_no_unit_to_choose(watts, capacity):
    given = node(load__watts=watts, battery__capacity_wh=capacity, harvest__panel_watts=200 * watts)
    result = design(given, harvest=weather(1))
    assert result.verdict.target_met
    assert min(result.schedule.ceiling_percent) < 100


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"battery__curtailment": False}, "stop at a ceiling"),
        ({"battery__resting_volts": {0: 4, 100: 3}}, "rising volts"),
        ({"aging__temperature_celsius": 30}, "not both"),
        ({"harvest__azimuth_degrees": 90}, "Give a tilt"),
        ({"harvest__tilt_degrees": 30}, "needs harvest.latitude"),
    ],
)
def test_bad_settings_name_their_fix(changes, message):
    with pytest.raises(InputError, match=message):
        design(node(**changes), harvest=weather(1))
