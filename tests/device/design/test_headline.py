"""Each figure of the answer, checked by designing or replaying the device that it speaks of."""

import numpy as np
import pytest
from device.simulators import simulator_of
from device.small_site import node, scenario, weather

from slowfade.common.bundled import root
from slowfade.device.api import design
from slowfade.device.controllers.caps import NO_CAP, capped
from slowfade.device.scenario.loading import load_design
from slowfade.device.simulation.device import NEW
from slowfade.device.simulation.faults import under_snow
from slowfade.device.simulation.scores import dropped_share, lost, replay_score
from slowfade.device.simulation.simulate import simulate

ALASKA = {
    "harvest": {"file": "pvlib:703165TY.csv", "panel_watts": 4, "loss_percent": 20},
    "load": {"milliamps": 11, "can_wait": False},
    "battery": {"capacity_mah": 3000, "reserve_percent": 10},
    "temperature": {"from_weather": True, "sun_rise_celsius": 20},
    "board": {"charger": "linear"},
    "model": {"slot_minutes": 180},
}


def test_with_hindsight_a_fixed_cap_outlives_the_example_s_schedule_and_the_margin_is_told():
    """The release's panel: replayed by hand there, 54% loses nothing and gives 9.4 years to 7.7."""
    example = load_design(root() / "config/examples/always_on.yaml")[0]
    result = design(example.changed({"harvest.panel_model": "ideal"}))
    hindsight = result.to_dict()["controllers"]["hindsight_cap"]
    assert (hindsight["ceiling_percent"], hindsight["replayed"]["dropped_share"]) == (54, 0)
    assert hindsight["replayed"]["life_years"] == pytest.approx(9.4, abs=0.05)
    assert result.controllers["schedule"].replayed["life_years"] == pytest.approx(7.7, abs=0.1)
    assert "57% less harvest, 26% more load and frost 2.6 C deeper" in result.verdict.margin
    assert "a fixed cap of 54% loses no load" in result.verdict.margin
    assert "would be safe" not in result.verdict.advice


def test_one_point_under_the_hindsight_cap_loses_more(seasonal):
    device, record = simulator_of(node(), weather())
    cap = seasonal.controllers["hindsight_cap"].ceiling_percent
    allowed = seasonal.controllers["schedule"].replayed["dropped_share"]
    assert lost(record, device, capped(cap)) <= allowed < lost(record, device, capped(cap - 1))


@pytest.mark.parametrize("name", ["serve_at_once", "schedule"])
def test_a_battery_faded_to_the_capacity_named_just_gets_through(seasonal, name):
    needed = seasonal.controllers[name].least_capacity
    ceilings = capped(np.array(seasonal.schedule.ceiling_percent)) if name == "schedule" else NO_CAP

    def lost_with(share):
        device, record = simulator_of(node(battery__capacity_wh=6 * share), weather())
        return dropped_share(simulate(record, device.at(NEW), ceilings))

    assert lost_with(needed) == 0 < lost_with(needed - 0.01)
    assert f"{needed:.0%}" in seasonal.verdict.winter


def test_a_week_of_snow_takes_that_week_s_harvest_and_no_other(seasonal):
    device, record = simulator_of(node(), weather())
    snowed = under_snow(record, 12)
    hidden = record.day[snowed.harvest != record.harvest].astype("M8[D]").astype(str)
    assert {day[5:] for day in hidden} == {f"12-{day}" for day in range(12, 19)}
    stress = seasonal.controllers["serve_at_once"].stress["snow"]
    assert seasonal.supply.worst_month == 12
    assert stress["dropped_share"] == pytest.approx(lost(snowed, device, NO_CAP), rel=1e-12)
    assert stress["dropped_share"] > 0.005
    assert not any("snow" in warning for warning in seasonal.warnings)  # it never freezes there


@pytest.fixture(scope="module")
def alaska():
    return design(ALASKA)


def test_each_change_gives_what_the_changed_device_gives(alaska):
    changes = {change.name: change for change in alaska.changes if change.name != "switch"}
    assert set(changes) >= {"tilt", "larger_panel", "second_cell", "switching_charger", "shade"}
    assert set(changes) >= {"direct_path", "lifepo4"}
    assert None not in changes["lifepo4"].settings.values()  # keys to add, and none to remove
    for change in changes.values():
        changed = scenario(ALASKA, **{k.replace(".", "__"): v for k, v in change.settings.items()})
        device, record = simulator_of(changed, None)
        found = replay_score(record, device, NO_CAP)
        assert change.hours_down_per_year == pytest.approx(found["hours_down_per_year"])
        assert change.life_years == pytest.approx(found["life_years"])


def test_a_device_that_stops_is_told_first_what_keeps_it_on(alaska):
    down = [change.hours_down_per_year for change in alaska.changes if change.helps == "outages"]
    assert alaska.changes[0].helps == "outages"
    assert len(down) > 2
    assert down == sorted(down)
    assert max(down) < alaska.controllers["serve_at_once"].replayed["hours_down_per_year"]
    assert all(
        change.hours_down_per_year <= alaska.baseline.hours_down_per_year + 3
        for change in alaska.changes
        if change.helps
    )
    assert alaska.tilt.degrees >= 60
    assert alaska.verdict.advice.startswith("Tilt the panel")


def test_no_change_is_offered_that_the_device_already_has():
    given = node(battery__cell="lfp", battery__direct_path=True, temperature__sun_rise_celsius=0)
    names = {change.name for change in design(given, harvest=weather(1)).changes}
    assert not names & {"lifepo4", "direct_path", "shade", "switching_charger"}


def test_advice_on_the_cold_names_the_direct_path_with_what_it_would_lose():
    frosty = weather(1, mean_celsius=3)
    result = design(node(), harvest=frosty)
    direct = design(node(battery__direct_path=True), harvest=frosty)
    assert result.supply.cause == "cold"
    assert "direct_path" in result.verdict.advice
    assert result.supply.direct_dropped_share == direct.supply.dropped_share
    assert "direct_path" not in direct.verdict.advice


def test_no_control_is_recommended_for_a_battery_that_already_lasts_20_years():
    given = node(battery__cell="lfp", temperature__sun_rise_celsius=0)
    result = design(given, harvest=weather(1, mean_celsius=14))
    lives = {name: each.replayed["life_years"] for name, each in result.controllers.items()}
    assert lives["schedule"] > 1.1 * lives["serve_at_once"] > 1.1 * 20
    assert result.verdict.recommended == "serve_at_once"
    assert "No control is needed" in result.verdict.advice


STOPS_AT_TIMES = {
    "harvest": {"file": "pvlib:723170TYA.CSV", "panel_watts": 1, "tilt_degrees": 30},
    "battery": {"capacity_mah": 1000},
    "board": "rak4631",
}


def test_the_advice_to_a_device_that_stops_at_times_begins_with_a_cure_that_works():
    result = design(STOPS_AT_TIMES)
    assert result.supply.carries
    assert result.controllers[result.verdict.recommended].replayed["hours_down_per_year"] > 10
    best = result.changes[0]
    assert result.verdict.advice.lower().startswith(f"{best.text.lower()}: that ends the outages. ")
    cured = design(result.settings.changed(best.settings))
    assert "never stops" in cured.verdict.headline
    assert "outages" not in cured.verdict.advice


def test_outages_that_were_allowed_for_do_not_lead_the_advice():
    result = design(STOPS_AT_TIMES | {"target": {"max_dropped_percent": 2}})
    assert result.controllers[result.verdict.recommended].replayed["hours_down_per_year"] > 10
    assert "outages" not in result.verdict.advice
