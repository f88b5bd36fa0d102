"""A board is recommended only what it can do, and what it is promised holds on other weather."""

import re

import pytest
from device.simulators import simulator_of
from device.small_site import node, scenario, weather

from slowfade.device.api import design
from slowfade.device.controllers import voltage_tuning as tuning
from slowfade.device.controllers.caps import NO_CAP
from slowfade.device.controllers.voltage_rule import TIMINGS, VoltageControl
from slowfade.device.controllers.voltage_tuning import Trials
from slowfade.device.export.export import export
from slowfade.device.folder import save_design
from slowfade.device.hardware.voltage import cell_curves
from slowfade.device.simulation.device import RESET_DATE
from slowfade.device.simulation.scores import lost, replay_score


@pytest.mark.parametrize("name", ["switch", "bq25895", "rak4631"])
@pytest.mark.parametrize("curve", ["lipo", "m50", "nca", "nmc"])
def test_on_new_weather_it_gains_life_and_stays_on_with_any_curve_and_a_wrong_meter(
    name, curve, example
):
    result, settings, _ = example(name)
    device, unseen = simulator_of(settings, weather(2, seed=4, winter=0.2))
    device = device.with_circuit(ocv=cell_curves("li-ion")[curve], reboot_seconds=45 * 86_400)
    free = replay_score(unseen, device, NO_CAP)
    for error in (-0.03, 0.03):
        found = replay_score(
            unseen, device.with_circuit(meter_error=error), VoltageControl(result.rule)
        )
        assert found["nca_life_years"] > 1.3 * free["nca_life_years"]
        assert found["dropped_share"] <= free["dropped_share"] + 0.002


def test_a_date_lowers_the_hold_in_summer_and_a_wrong_one_is_survived():
    board = {"charge_switch": True, "clock": True, "shutdown_volts": 3.3}
    settings = node(battery={"capacity_wh": 6}, board=board)
    result = design(settings, harvest=weather(2, winter=0.2))
    undated, *months = result.rule.holds
    assert months[6] < months[11] == undated
    device, unseen = simulator_of(settings, weather(2, seed=4, winter=0.2))
    wrong = device.with_circuit(date=RESET_DATE, reboot_seconds=45 * 86_400)
    lost = [
        replay_score(unseen, wrong, each)["dropped_share"]
        for each in (VoltageControl(result.rule), NO_CAP)
    ]
    assert lost[0] <= lost[1] + 0.002
    faults = {"wrong_curve", "meter_high", "meter_low", "reboots", "date_reset", "date_shifted"}
    assert faults <= set(result.controllers["control"].stress)


def test_a_board_that_cannot_stop_its_charger_is_told_so_and_what_a_switch_buys(example, tmp_path):
    switched, settings, light = example("rak4631")
    result = design(settings | {"board": "RAK4631"}, tmp_path, harvest=light)
    assert result.verdict.recommended == "serve_at_once"
    assert "cannot stop its charger" in result.verdict.advice
    offered = next(change for change in result.changes if change.name == "switch")
    assert offered.life_years == switched.controllers["control"].replayed["life_years"]
    assert (
        re.search(r"lasts (.*) if firmware", switched.verdict.headline)[1] in result.verdict.advice
    )
    assert "The schedule" not in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("has", "usable"),
    [
        ({}, ("serve_at_once", "control")),
        ({"clock": True}, ("serve_at_once", "control")),
        ({"gauge": True}, ("serve_at_once", "control", "charge_cap")),
        ({"gauge": True, "clock": True}, ("serve_at_once", "control", "charge_cap", "schedule")),
        ({"gauge": True, "clock": True, "charge_switch": False}, ("serve_at_once", "control")),
    ],
)
def test_a_ceiling_in_percent_needs_a_switch_and_a_gauge_and_a_schedule_the_date(has, usable):
    board = {"charge_switch": True, "wake_volts": 3.6} | has
    result = design(node(board=board, model__slot_minutes=360), harvest=weather(1))
    assert result.usable == usable
    assert result.verdict.recommended in usable
    assert min(result.schedule.resting_volts) > 3.6


def test_a_saving_mode_turns_outages_into_saving_within_its_limit(example, tmp_path):
    result = example("saving only")[0]
    free, found = (result.controllers[name].replayed for name in ("serve_at_once", "control"))
    assert free["dropped_share"] > 0.01
    assert found["dropped_share"] < free["dropped_share"] / 10
    assert (result.verdict.recommended, result.verdict.target_met) == ("control", True)
    assert 0 < found["saving_share"] < 0.2
    assert max(result.rule.holds) == 0
    assert all(size.hours_saving_per_year <= 0.2 * 8760 for size in result.size_map.smallest)
    assert any(size.hours_saving_per_year for size in result.size_map.sizes)
    save_design(result, tmp_path)
    assert "Hours saving a year" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_more_saving_than_is_allowed_is_a_miss(example):
    _, settings, light = example("saving only")
    verdict = design(settings | {"target": {"max_saving_percent": 0.1}}, harvest=light).verdict
    assert not verdict.target_met
    assert "more than the 0.1% of the time" in verdict.advice


@pytest.mark.parametrize("years", [1, 2])
def test_a_second_threshold_is_kept_only_if_it_wins_on_unseen_years(years, monkeypatch):
    """A small battery must save early in winter, which one threshold would do all summer too."""
    given = node(load__saving_watts=0.013, battery={"capacity_wh": 4}, harvest__panel_watts=0.8)
    device, record = simulator_of(
        given | {"board": {"charge_switch": True}}, weather(years, winter=0.2)
    )
    rule = tuning.tune(device, record).holding
    assert (rule.save_holding < rule.save_full) == (years > 1)
    monkeypatch.setattr(tuning, "_two_thresholds_win", lambda *_: False)
    simple = tuning.tune(device, record).holding
    assert simple.save_holding == simple.save_full


def test_a_thermometer_keeps_the_frost_out_and_its_absence_is_warned_of(example):
    guarded, settings, light = example("frosty")
    free, found = (guarded.controllers[name].replayed for name in ("serve_at_once", "control"))
    assert guarded.verdict.recommended == "control"
    # What still enters does so while the battery is nearly flat.
    assert 0 < found["charged_below_zero_share"] < free["charged_below_zero_share"] / 3
    latched = guarded.controllers["control"].stress["latched_pin"]
    assert latched["dropped_share"] == found["dropped_share"]
    bare = design(settings | {"board": {"charge_switch": True}}, harvest=light)
    warnings = " ".join(bare.warnings)
    assert "went in below 0 C" in warnings
    assert "does not stop charging in frost" in warnings
    assert "`thermometer: true`" in warnings


def test_a_battery_that_nobody_would_buy_is_not_offered():
    result = design(node(harvest__panel_watts=0.45), harvest=weather(1))
    assert (result.cause, result.supply.battery_needed_wh) == ("panel", None)
    assert result.supply.panel_needed <= 3


def test_a_board_that_stays_off_says_so():
    result = design(node(board="heltec-t114", harvest__panel_watts=2), harvest=weather(2))
    assert result.controllers["serve_at_once"].replayed["longest_outage_hours"] >= 168
    assert any("does not wake by itself" in warning for warning in result.warnings)


def test_a_flat_curve_gets_no_hold():
    settings = node(battery__cell="lfp", board={"charge_switch": True})
    result = design(settings, harvest=weather(1, mean_celsius=35))
    assert (max(result.rule.holds), result.verdict.recommended) == (0, "serve_at_once")
    assert result.rule.full_setting == 3650


@pytest.mark.parametrize(
    ("charger", "accepted"),
    [
        ("bq25895", set(range(3840, 4201, 16))),
        ("axp2101", {4000, 4100, 4200}),
        ("npm1300", {4000, 4050, 4100, 4150, 4200}),
        ("tp4056", {4200}),
    ],
)
def test_the_table_has_only_what_the_charger_accepts_and_the_board_wakes_from(charger, accepted):
    board = {"charger": charger, "wake_volts": 3.76}
    given = node(board=board, harvest__panel_watts=6, model__slot_minutes=360)
    result = design(given, harvest=weather(1))
    for controller in ("recommended", "schedule", "cap"):
        table = export(result, "table", controller=controller).text.partition("\n\n")[0]
        printed = {round(1000 * float(volts)) for volts in re.findall(r"(\d\.\d+) V", table)}
        assert printed <= accepted
        assert len(printed) >= (2 if controller == "schedule" and len(accepted) > 1 else 1)


def test_no_age_of_the_battery_loses_more_than_the_headline_says():
    """A week of frost meets the rule at a moment that depends on the capacity."""
    given = {
        "harvest": {"file": "pvlib:723170TYA.CSV", "panel_watts": 3, "tilt_degrees": 50},
        "battery": {"capacity_mah": 3000, "self_discharge_percent_per_month": 3},
        "board": {"name": "rak4631", "charge_switch": True, "thermometer": True},
        "temperature": {"from_weather": True},
        "model": {"slot_minutes": 180},
    }
    result = design(scenario(given, harvest__loss_percent=20))
    found = result.controllers[result.verdict.recommended]
    by_age = [found.stress[age]["dropped_share"] for age in ("new", "end_of_life")]
    assert found.replayed["dropped_share"] >= max(by_age)
    assert ("never stops" in result.verdict.headline) == ((found.least_capacity or 1) <= 0.8)


def test_changes_are_tried_with_the_saving_mode_that_the_device_needs(example):
    result = example("saving only")[0]
    changes = {change.name: change for change in result.changes}
    assert result.baseline.hours_saving_per_year > changes["larger_panel"].hours_saving_per_year
    assert changes["second_cell"].hours_down_per_year <= result.baseline.hours_down_per_year
    assert changes["switch"].helps != "outages"


def test_a_board_s_report_and_header_speak_only_of_what_it_has():
    result = design(node(board="rak4631", temperature={}), harvest=weather(1).iloc[:, :1])
    assert not any(
        name.startswith(("gauge", "clock")) for name in result.controllers["serve_at_once"].stress
    )
    assert "Once a day" not in export(result, "c").text
    assert any("has no temperature" in note for note in result.assumptions)


def test_a_pack_that_is_given_by_its_table_and_a_current_is_too_small_where_its_watts_are():
    pack = {"capacity_mah": 800, "resting_volts": {0: 6.6, 50: 7.4, 100: 8.4}}
    by_current, by_power = (
        design(node(battery=pack, load=load | {"can_wait": False}), harvest=weather(1))
        for load in ({"milliamps": 20}, {"watts": 0.148})
    )
    assert not by_power.supply.carries
    assert by_current.verdict.headline == by_power.verdict.headline


@pytest.mark.parametrize("series", [3, 96])
def test_a_whole_pack_s_table_gives_the_rule_of_its_cells(series):
    """A released scenario has no cells_in_series, and gives a pack's voltages as its table."""

    def control(count):
        table = {percent: count * volts for percent, volts in ((0, 3.3), (50, 3.7), (100, 4.2))}
        sizes = {"harvest__panel_watts": 3 * count, "load__watts": 0.04 * count}
        given = node(battery__resting_volts=table, battery__capacity_wh=6 * count, **sizes)
        result = design(given, harvest=weather(1, winter=0.3))
        return result.rule.holds[0] / count, result.controllers["control"].replayed

    (hold, cell), (pack_hold, pack) = control(1), control(series)
    assert 3500 < hold < 4000
    assert pack_hold == pytest.approx(hold, abs=10)
    assert pack["life_years"] == pytest.approx(cell["life_years"], rel=0.05)
    assert pack["dropped_share"] == pytest.approx(cell["dropped_share"], abs=1e-4)


def test_a_hold_that_costs_load_only_in_darker_weather_is_not_safe():
    """One year of record is tried with 28% less harvest."""
    board = {"shutdown_volts": 3.3, "wake_volts": 3.55, "charge_switch": True}
    settings = node(battery={"capacity_wh": 6}, board=board, harvest__panel_watts=2)
    device, record = simulator_of(settings, weather(1, winter=0.2))
    trials = Trials(device, record)
    plain = trials.levels.plain()

    def extra_loss(rule, light):
        curve = trials.levels.emptiest_curve(rule.holds[0] - rule.band - 30)
        worst = device.with_circuit(ocv=curve, meter_error=0.03)
        dimmed = record.scaled(harvest=light)
        holding, filling = (lost(dimmed, worst, VoltageControl(each)) for each in (rule, plain))
        return holding - filling

    rules = trials.levels.holding(plain, TIMINGS[0])
    fair_weather = [rule for rule in rules if extra_loss(rule, 1) <= 0.001 < extra_loss(rule, 0.72)]
    assert fair_weather
    assert not any(trials.is_safe(rule, plain) for rule in fair_weather)
    assert any(trials.is_safe(rule, plain) for rule in rules)
