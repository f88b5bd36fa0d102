"""A board gets a panel that it can take, and is promised only what its firmware has."""

import re
from pathlib import Path

import pytest
from device.simulators import simulator_of
from device.small_site import node, scenario, sunshine, weather

from slowfade.common.schema import with_changes
from slowfade.device.api import design
from slowfade.device.controllers.caps import NO_CAP
from slowfade.device.design.verdict import connection_advice, damage_warning
from slowfade.device.hardware import catalogue
from slowfade.device.report.terminal import summary_text
from slowfade.device.scenario.loading import load_design
from slowfade.device.simulation import trace
from slowfade.device.simulation.device import NEW
from slowfade.device.simulation.simulate import simulate

LIGHT = weather(1)


def settings_of(board, **panel):
    return load_design(node(board=board, harvest={"panel_watts": 3, **panel}))[0]


@pytest.mark.parametrize("name", catalogue.names("board"))
def test_the_panel_that_is_assumed_cannot_pass_the_board_s_limit(name):
    found = settings_of(name)
    limit = found.board.max_input_volts
    advice = connection_advice(found)
    assert not damage_warning(found)
    if not found.board.panel_socket:
        assert "through a 5 V step-down regulator" in advice
    elif 1.2 * found.panel_volts > limit:
        assert found.panel_volts == 5
        assert f"at most {limit:g} V" in advice
        assert "choose one with a regulated output" in advice


@pytest.mark.parametrize(
    ("board", "panel", "volts"),
    [
        ("rak4631", {"panel_volts": 6}, "about 7.2 V.*at most 5.5 V"),
        ("rak4631", {"panel_volts": 5.5}, "about 6.6 V.*at most 5.5 V"),
        ("rak4631", {"panel_volts": 5, "open_circuit_volts": 6.1}, "gives 6.1 V.*at most 5.5 V"),
        ("rak4631", {"open_circuit_volts": 5.6}, "gives 5.6 V.*at most 5.5 V"),
        ("heltec-v4", {"panel_volts": 6}, "about 7.2 V.*at most 6 V"),
        ("heltec-v3", {"panel_volts": 6}, "about 7.2 V.*at most 5.5 V"),
        ("esp32", {"panel_volts": 18}, "about 21.6 V.*at most 8 V"),
        ({"charger": "tp4056"}, {"panel_volts": 9}, "about 10.8 V.*at most 8 V"),
        ({"name": "rak4631", "charger": "cn3791"}, {"panel_volts": 36}, "43.2 V.*at most 28 V"),
    ],
)
def test_a_panel_is_judged_with_no_load_and_a_regulator_mends_it(board, panel, volts):
    found = settings_of(board, **panel)
    assert re.search(f"{volts}.*`regulator: true` under board", damage_warning(found))
    assert not damage_warning(found.changed({"board.regulator": True}))


@pytest.mark.parametrize(
    ("board", "panel", "advice"),
    [
        ("rak4631", {"panel_volts": 5}, "A bare 5 V panel gives about 6 V"),
        ("rak4631", {"open_circuit_volts": 5.4}, "rises from 5.4 V to about 5.9 V"),
        ("rak4631", {"open_circuit_volts": 5}, "^$"),
        ("esp32", {"panel_volts": 6}, "^$"),
        ({"name": "heltec-v3", "charger": "cn3791"}, {"panel_volts": 18}, "^$"),
    ],
)
def test_a_panel_that_may_suit_is_told_what_it_must_keep_to(board, panel, advice):
    found = settings_of(board, **panel)
    assert not damage_warning(found)
    assert re.search(advice, connection_advice(found))


@pytest.mark.parametrize("following", [{"regulator": True}, {}])
@pytest.mark.parametrize("panel", [{"panel_volts": 5}, {"open_circuit_volts": 5}])
def test_any_regulated_panel_gives_at_least_what_was_assumed(following, panel):
    followed = settings_of({"name": "rak4631", **following}, **panel)
    assert followed.charger_share >= settings_of("rak4631").charger_share
    assert not damage_warning(followed)


def test_the_warning_of_damage_comes_first_and_once(tmp_path):
    result = design(node(board="rak4631", harvest__panel_volts=6), tmp_path, harvest=LIGHT)
    assert result.warnings[0].startswith("This panel can destroy the board.")
    printed = summary_text(result, Path())
    assert printed.startswith("Warning: This panel can destroy")
    report = (tmp_path / "report.html").read_text("utf-8")
    assert report.index("can destroy") < report.index("<h1>")
    assert printed.count("can destroy") == report.count("can destroy") == 1


def test_work_that_can_wait_takes_the_regulator_that_it_is_advised():
    given = scenario(board={"charger": "tp4056"}, harvest={"panel_volts": 18})
    assert "`regulator: true`" in design(given, harvest=sunshine()).warnings[0]
    mended, _ = load_design(scenario(given, board__regulator=True))
    assert mended.load.can_wait
    assert not damage_warning(mended)


@pytest.mark.parametrize("panel_watts", [0.3, 10])
def test_the_answer_asks_for_a_regulator_whether_or_not_the_panel_is_large_enough(panel_watts):
    result = design(node(board="heltec-v3", harvest__panel_watts=panel_watts), harvest=LIGHT)
    assert result.supply.carries == (panel_watts > 1)
    assert "no socket for a panel" in result.verdict.advice


@pytest.mark.parametrize("board", ["heltec-v3", {"charger": "tp4054", "shutdown_volts": 3.1}])
def test_a_tp4054_passes_half_an_amp_from_any_panel(board):
    given = node(board=board, harvest__panel_watts=50, battery={"capacity_mah": 200_000})
    device, record = simulator_of(given, LIGHT)
    stored = simulate(record, device.at(NEW), NO_CAP).series[trace.STORED]
    assert stored.max() / record.slot_hours / 3.7 == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize("name", ["rak4631", "xiao-nrf52840", "heltec-v3"])
def test_meshtastic_is_offered_no_lower_draw(name):
    result = design(node(board=name, load={}, harvest__panel_watts=0.5), harvest=LIGHT)
    assert result.baseline.hours_down_per_year > 0
    assert not {"saving", "low_power_setting"} & {change.name for change in result.changes}


@pytest.mark.parametrize(
    ("load", "lowered"), [({}, 10), ({"milliamps": 47}, 10), ({"watts": 0.216}, 17)]
)
def test_meshcore_s_power_saving_is_a_free_setting_that_gives_what_it_promises(load, lowered):
    given = node(board="heltec-v3-meshcore", load=load, harvest__panel_watts=6)
    given = scenario(given, battery__capacity_wh=12)
    result = design(given, harvest=LIGHT)
    best = result.changes[0]
    assert "`powersaving on`" in best.text
    assert "slowfade_control" not in best.text
    assert result.verdict.advice.lower().startswith(best.text.lower())
    assert best.settings["load.milliamps"] == lowered
    followed = design(with_changes(given, best.settings), harvest=LIGHT)
    assert followed.baseline.hours_down_per_year == best.hours_down_per_year
    assert best.hours_down_per_year < result.baseline.hours_down_per_year / 10
    assert "low_power_setting" not in {change.name for change in followed.changes}


def test_a_board_of_one_s_own_may_have_a_mode_that_needs_the_control():
    board = {"shutdown_volts": 3.3, "milliamps": 12, "saving_milliamps": 3}
    result = design(node(board=board, load={}, harvest__panel_watts=0.75), harvest=LIGHT)
    (saving,) = (change for change in result.changes if change.name == "saving")
    assert saving.text.startswith("build firmware that drops to 3 mA")
    assert saving.hours_down_per_year < result.baseline.hours_down_per_year


def test_another_role_than_router_stays_down_for_25_days():
    given = node(board={"name": "heltec-v3"}, harvest__panel_watts=2)
    router = design(given, harvest=LIGHT)
    (note,) = router.settings.board.notes
    hours = int(re.search(r"Only the role ROUTER.*`wake_delay_hours: (\d+)`", note)[1])
    assert hours == pytest.approx(2**31 / 1000 / 3600, abs=1)  # the longest sleep, in milliseconds
    other = design(scenario(given, board__wake_delay_hours=hours), harvest=LIGHT)
    assert router.controllers["serve_at_once"].replayed["longest_outage_hours"] < 7 * 24
    assert other.controllers["serve_at_once"].replayed["longest_outage_hours"] > 24 * 24
