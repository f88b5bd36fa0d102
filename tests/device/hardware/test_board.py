import math

import pytest

from slowfade.common.schema import with_changes
from slowfade.device.hardware import catalogue
from slowfade.device.hardware.board import Board
from slowfade.device.scenario.loading import load_design
from slowfade.device.scenario.schema import DesignScenario
from slowfade.errors import InputError

DEVICE = {"load": {"milliamps": 11, "can_wait": False}, "battery": {"capacity_mah": 3000}}


def settings(board, **battery):
    given = DEVICE | {"board": board, "battery": DEVICE["battery"] | battery}
    return load_design(given | {"temperature": {"from_weather": True}})[0]


@pytest.mark.parametrize("name", catalogue.names("board"))
def test_a_preset_is_sourced_suits_a_lithium_cell_and_survives_storage(name):
    found = settings(name.upper())
    assert found.board.name == name
    assert found.board.source
    assert set(found.board.unconfirmed) <= set(Board.model_fields)
    assert found.board.has_switch == name.startswith("t-beam")
    assert found.cutoff_celsius == -math.inf
    assert found.board.charger.volts == 4.2
    assert found.board.max_input_volts >= 5
    assert found.most_charge_watts <= 3.7
    assert "panel_socket" in catalogue.preset("board", name)
    assert found.board.saving_milliamps is None
    assert name.endswith("-meshcore") or not found.board.low_power_setting
    assert DesignScenario.parse(found.model_dump(mode="json", exclude_none=True)) == found


def test_a_key_overrides_its_preset_and_another_charger_brings_its_own_means():
    board = settings({"name": "rak4631", "wake_volts": 3.5, "charger": "BQ25895"}).board
    assert (board.shutdown_volts, board.wake_volts) == (3.1, 3.5)
    assert (board.has_switch, board.max_charge_milliamps) == (True, None)
    tuned = settings({"name": "rak4631", "charger": {"name": "tp4054", "volts": 4.1}}).board
    assert (tuned.charger.volts, tuned.max_charge_milliamps) == (4.1, 300)


def test_a_user_s_own_board_and_charger_are_found_beside_the_scenario(folder):
    (folder / "parts").mkdir()
    (folder / "parts/chip.yaml").write_text("topology: mppt\nvolts: 4.1\nstop_by: register\n")
    (folder / "parts/mine.yaml").write_text("charger: chip.yaml\nwake_volts: 3.5\nclock: true\n")
    (folder / "node.yaml").write_text(
        "load: {milliamps: 11, can_wait: false}\nbattery: {capacity_mah: 3000}\n"
        "board: {name: parts/mine.yaml, clock: false}\n"
    )
    board = load_design(folder / "node.yaml")[0].board
    assert (board.charger.volts, board.wake_volts) == (4.1, 3.5)
    assert (board.has_switch, board.clock) == (True, False)


@pytest.mark.parametrize(
    ("board", "battery", "cutoff"),
    [
        (None, {}, 0),
        ({}, {}, -math.inf),
        ({"frost_cutoff": True}, {"cell": "sodium"}, -10),
        ({}, {"min_charge_celsius": 5}, 5),
        ({"frost_cutoff": False}, {"min_charge_celsius": 5}, -math.inf),
        ({"thermometer": True, "charge_switch": True}, {"min_charge_celsius": 5}, -math.inf),
    ],
)
def test_only_a_board_that_has_a_cut_off_gets_one(board, battery, cutoff):
    assert settings(board, **battery).cutoff_celsius == cutoff


@pytest.mark.parametrize(
    ("charger", "battery", "volts"),
    [
        ("bq25895", {}, 4.208),
        ("bq25185", {"cell": "lfp"}, 3.65),
        ("bq25798", {"cells_in_series": 2}, 8.4),
        ("Victron SmartSolar", {"cell": "lead-acid", "cells_in_series": 6}, 14.4),
    ],
)
def test_a_charger_that_can_be_set_is_set_to_suit_the_battery(charger, battery, volts):
    found = settings({"charger": charger}, **battery)
    assert found.board.charger_volts(found.battery) == volts


@pytest.mark.parametrize(
    ("board", "battery", "message"),
    [
        ("rak4361", {}, "Did you mean rak4631"),
        ("xiao", {}, "Did you mean xiao-nrf52840"),
        ("rak4631", {"cell": "lfp"}, "charges to 4.2 V.*only 3.65 V"),
        ("heltec-v4", {"cell": "lfp"}, "charges to 4.2 V.*only 3.65 V"),
        ({"charger": "linear", "regulator": True}, {"cells_in_series": 2}, "regulator of 5 V"),
        ({"low_power_milliamps": 5}, {}, "give board.low_power_setting too"),
        ({"charger": "bq25895"}, {"cell": "lfp"}, "charges to 3.84 V.*only 3.65 V"),
        ({"charger": "cn3791"}, {"cells_in_series": 2}, "cannot fill"),
        ({"wake_volts": 3550}, {}, "at most 1,000"),
        ({"wake_volts": 4.3}, {}, "wake_volts: 4.3 V does not suit"),
        ({"name": "rak4631", "shutdown_volts": 3.8}, {}, "must be above board.shutdown_volts"),
        ({"charger": {"set_by": "register"}}, {}, "give volts_range or volts_list"),
        ({"charger": {"volts_range": [4.2, 3.8, 0.1]}}, {}, r"\[lowest, highest, step\]"),
        ({"switch": True}, {}, "Did you mean charge_switch"),
        ("absent.yaml", {}, "Cannot read"),
        (["rak4631"], {}, "expected `key: value` pairs"),
    ],
)
def test_a_board_that_cannot_be_names_its_fix(board, battery, message):
    with pytest.raises(InputError, match=message):
        settings(board, **battery)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"load": {"milliamps": 11, "can_wait": True}, "board": "rak4631"}, "can_wait: false"),
        ({"load": {"milliamps": 11, "saving_milliamps": 3}}, "cannot wait"),
        ({"load": DEVICE["load"] | {"saving_milliamps": 12}}, "mean load, of 11 mA"),
        ({"harvest": {"panel_volts": 6, "open_circuit_volts": 5}}, "at least its 6 V"),
        ({"harvest": {"panel_volts": 4}, "board": "rak4631"}, "cannot fill a battery of 4.2 V"),
    ],
)
def test_a_board_or_saving_mode_that_does_not_fit_the_rest_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        load_design(DEVICE | changes)


def test_a_board_is_always_on_and_brings_its_own_draw():
    found = load_design({"battery": DEVICE["battery"], "board": "rak4631"})[0]
    assert not found.load.can_wait
    assert found.with_board_load().load.watts == pytest.approx(0.012 * 3.7)
    assert load_design({"battery": DEVICE["battery"], "board": {"charger": "linear"}})[
        0
    ].load.can_wait


@pytest.mark.parametrize("name", catalogue.names("board"))
@pytest.mark.parametrize(
    ("cell", "in_series"),
    [("lfp", 1), ("lfp", 4), ("lto", 1), ("sodium", 1), ("lead-acid", 6), ("li-ion", 2)],
)
def test_one_remedy_makes_a_preset_suit_another_battery(name, cell, in_series):
    battery = {"capacity_mah": 3000, "cell": cell, "cells_in_series": in_series}
    given = DEVICE | {"board": {"name": name}, "battery": battery}
    try:
        mended, _ = load_design(given)
    except InputError as error:
        [remedy] = error.remedies
        assert error.faults.keys() <= remedy.keys()
        mended, _ = load_design(with_changes(given, remedy))
    charged_to = mended.board.charger_volts(mended.battery)
    assert mended.battery.nominal_volts < charged_to <= 1.005 * mended.battery.most_volts
    assert (mended.board.wake_volts or 0) < charged_to
