"""The compiled `slowfade_control`: it gives the report's figures, and errs toward staying on."""

import json
import shutil
import subprocess
from copy import copy
from itertools import pairwise

import numpy as np
import pytest
from device.board_firmware import UNKNOWN, Firmware
from device.simulators import simulator_of
from device.stepwise import step_by_step

from slowfade.common.files import write_json
from slowfade.device.controllers.voltage_rule import VoltageControl
from slowfade.device.export.export import export
from slowfade.device.folder import save_design
from slowfade.device.simulation import firmware
from slowfade.device.simulation.device import STAGES
from slowfade.device.simulation.scores import score
from slowfade.device.simulation.simulate import simulate
from slowfade.errors import InputError

pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")

HOLDING = ["switch", "everything", "bq25895", "set voltage only", "rak4631", "no board"]
DAY = 1440  # minutes


@pytest.fixture
def flashed(example, tmp_path):
    def flash(name):
        result = example(name)[0]
        return Firmware(result, tmp_path).boot(), result.rule

    return flash


def wandering(millivolts, minutes):
    """A live reading is never quite steady."""
    return [millivolts + minute % 2 for minute in range(minutes)]


@pytest.mark.parametrize("name", ["everything", "set voltage only", "rak4631"])
def test_the_compiled_header_drives_the_replay_to_the_report_s_figures(
    name, example, tmp_path, monkeypatch
):
    """The replay's own rule decides nothing here. It runs beside, only to time the next call.

    No call is skipped, so this also shows that fast-forwarding changes none of the figures.
    """
    result, settings, light = example(name)
    device, record = simulator_of(settings, light)
    board, pacing = Firmware(result, tmp_path), firmware.control.py_func

    def control(rule, state, millivolts, celsius, seconds, month):
        if not state.any():
            board.boot()
        pacing(rule, state, millivolts, celsius, seconds, month)
        return board.call(millivolts, celsius, seconds, month)

    step_by_step(monkeypatch)
    monkeypatch.setattr("slowfade.device.simulation.board.control", control)
    found = score(
        device,
        [simulate(record, device.at(age), VoltageControl(result.rule)) for age in range(STAGES)],
    )
    reported = result.controllers["control"]
    assert found == pytest.approx({key: reported.replayed[key] for key in found}, rel=1e-9)
    assert result.verdict.recommended == "control"
    free = result.controllers["serve_at_once"].replayed
    assert found["nca_life_years"] > 1.2 * free["nca_life_years"]


@pytest.mark.parametrize("name", [*HOLDING, "saving only"])
def test_the_header_and_the_replay_agree_on_any_input(name, flashed):
    board, rule = flashed(name)
    rng, state = np.random.default_rng(1), np.zeros(firmware.STATE, dtype=np.int64)
    seconds, level, seen = 2**32 - 10**6, 3800, set()
    for _ in range(30_000):
        if rng.random() < 0.002:
            board.boot()
            state[:] = 0
        level = rng.integers(3200, 4100) if rng.random() < 0.03 else level
        millivolts = level if rng.random() < 0.98 else rng.choice([0, -(2**31), 2**31 - 1, 70_000])
        celsius, month = (
            rng.choice([UNKNOWN, -127, -1, 0, 1, 2, 30, 2**31 - 1]),
            rng.integers(-1, 14),
        )
        seconds = (seconds + rng.choice([0, 60, 300, 7200, 7201, -5])) % 2**32
        given = int(millivolts), int(celsius), int(seconds), int(month)
        seen.add(command := board.call(*given))
        assert command == firmware.control(rule, state, *given)
    assert len(seen) > 1
    assert {command.charger_millivolts for command in seen} <= {
        rule.hold_setting,
        rule.full_setting,
    }
    assert rule.hold_setting <= rule.full_setting <= 4200


def test_it_holds_in_the_sun_and_charges_fully_after_a_dark_day(flashed):
    board, rule = flashed("switch")
    hold = rule.holds[0]
    assert board.minutes(wandering(hold + 5, 3 * DAY))[-1].charge == 0
    assert board.minutes(wandering(hold - 60, 15))[-1].charge == 1
    board.minutes(wandering(hold - 60, rule.patience_seconds // 60))
    full = board.minutes(wandering(4150, rule.full_seconds // 60 + 30))
    assert all(command.charge for command in full[:-60])
    assert full[-1].charge == 0


@pytest.mark.parametrize("millivolts", [3400, 3550, 4000, 4200])
def test_after_a_reboot_it_charges_and_a_battery_far_from_the_hold_is_filled(millivolts, flashed):
    board, rule = flashed("switch")
    assert board.minutes([millivolts])[0].charge == 1
    assert all(command.charge for command in board.minutes(wandering(4100, 4 * DAY)))
    assert board.boot().minutes([rule.holds[0] + 5])[0].charge == 1


@pytest.mark.parametrize("nonsense", [0, -1, 1200, 5000, 65_535, 65_536 + 3900, -(2**31)])
def test_a_nonsense_reading_charges_and_saves_until_good_ones_have_lasted(nonsense, flashed):
    board, rule = flashed("everything")
    assert board.minutes(wandering(rule.holds[0] + 5, 30))[-1] == (0, 4200, 0)
    assert board.minutes([nonsense])[0] == (1, 4200, 1)
    now_and_then = [*wandering(rule.holds[0] + 5, 6), nonsense] * 5
    assert set(board.minutes(now_and_then)) == {(1, 4200, 1)}
    assert board.minutes(wandering(rule.holds[0] + 5, 12))[-1] == (0, 4200, 0)


def test_a_stuck_meter_or_a_stopped_clock_does_not_keep_the_charger_off(flashed):
    board, rule = flashed("switch")
    stuck = board.minutes([rule.holds[0] + 5] * (rule.patience_seconds // 60 + 5))
    assert (stuck[30].charge, stuck[-1].charge) == (0, 1)
    board.boot().minutes(wandering(rule.holds[0] + 5, 30))
    assert board.call(rule.holds[0] - rule.low - 1, UNKNOWN, board.seconds - 60, 0).charge == 1


@pytest.mark.parametrize("wrap", [2**32, 2**32 // 1000 + 1], ids=["seconds", "millis"])
def test_an_uptime_that_wraps_changes_nothing(wrap, flashed):
    board, rule = flashed("switch")
    days = [*wandering(rule.holds[0] + 5, 60), *wandering(3700, 2 * DAY), *wandering(4100, DAY)]
    usual = board.minutes(days)
    for minutes_before in (5, 600, 3000):
        wrapped = board.boot(wrap - 60 * minutes_before).minutes(days, wrap=wrap)
        assert wrapped == usual
    assert {command.charge for command in usual[:60]} == {0, 1}
    assert all(command.charge for command in usual[-DAY:])


@pytest.mark.parametrize("around", ["hold", "resume", "saving"])
def test_noise_and_transmissions_do_not_make_it_chatter(around, flashed):
    board, rule = flashed("everything")
    level = {
        "hold": rule.holds[0],
        "resume": rule.holds[0] - rule.band,
        "saving": rule.save_holding,
    }
    rng = np.random.default_rng(0)
    readings = level[around] + rng.integers(-25, 26, DAY) - 80 * (rng.random(DAY) < 0.05)
    commands = board.minutes([rule.holds[0], *readings])
    assert sum(before != after for before, after in pairwise(commands)) <= 2


def test_it_stops_in_frost_until_the_thaw_and_ignores_a_broken_thermometer(flashed):
    board, _ = flashed("everything")
    temperatures = [5, 0, -1, 0, 1, 2, -1, UNKNOWN, -20, -127, 85]
    charge = [board.minutes([3600], celsius)[0].charge for celsius in temperatures]
    assert charge == [1, 1, 0, 0, 0, 1, 0, 1, 0, 1, 1]


@pytest.mark.parametrize("name", ["everything", "switch", "bq25895", "rak4631"])
def test_near_the_shutdown_it_charges_in_any_frost(name, flashed, example):
    board, _ = flashed(name)
    shutdown = round(1000 * example(name)[0].settings.board.shutdown_volts)
    assert board.minutes([3700], celsius=-20)[0].charge == 0
    for millivolts in (shutdown + 100, shutdown, shutdown - 200, 0):
        assert board.minutes([millivolts], celsius=-20)[0].charge == 1
        assert board.minutes([3700], celsius=-20)[0].charge == 0


def test_a_charge_in_frost_outlasts_the_rise_that_its_own_current_causes(flashed):
    board, rule = flashed("rak4631")
    readings = [rule.critical, rule.critical - 1, rule.critical + 60, rule.recovered, rule.critical]
    commands = board.minutes(readings, celsius=-5)
    assert [command.charge for command in commands] == [0, 1, 1, 0, 0]


@pytest.mark.parametrize("low", [3400, 3750, 0])
def test_a_low_reading_each_day_does_not_prolong_a_full_charge(low, flashed):
    board, rule = flashed("switch")
    days = rule.boot_seconds // 86_400 + 2
    commands = board.minutes(days * [*wandering(4100, DAY - 100), low, *wandering(4100, 99)])
    assert (commands[2 * DAY].charge, commands[-1].charge) == (1, 0)


def test_one_dip_neither_ends_a_hold_nor_starts_a_full_charge_at_boot(flashed):
    board, rule = flashed("switch")
    level = rule.holds[0] + 5
    assert board.minutes([level - 250, *wandering(level, 15)])[-1].charge == 0
    in_the_band = wandering(level - 20, 5)
    commands = board.minutes([*in_the_band, level - 250, *in_the_band])
    assert [command.charge for command in commands] == [0] * 5 + [1] + [0] * 5


@pytest.mark.parametrize("name", HOLDING)
def test_it_never_holds_the_cell_where_the_board_cannot_wake(name, example):
    result = example(name)[0]
    board, rule = result.settings.board, result.rule
    assert min(rule.holds) > 0
    wake = 1000 * board.wake_volts if board else 0
    assert min(rule.holds) - rule.band - 30 >= wake
    if board and board.sets_voltage:
        assert rule.full_setting == 4192  # the BQ25895's 3840 + 16 n mV, short of 4.2 V
        assert (rule.hold_setting - 3840) % 16 == 0


_SKETCH = """
#include "policy.h"
volatile int32_t pin;
int main(void) {
#ifdef CONTROL
    static slowfade_state state;
    for (;;) {
        slowfade_reading now = {pin, pin, (uint32_t)pin, pin, pin};
        slowfade_command command = slowfade_control(&state, now);
        pin = command.charge, pin = command.charger_millivolts, pin = command.saving;
    }
#endif
    return (int)pin;
}
"""


@pytest.mark.skipif(not shutil.which("avr-g++"), reason="needs gcc-avr and avr-libc")
@pytest.mark.parametrize("name", ["everything", "set voltage only", "saving only", "largest"])
@pytest.mark.parametrize(
    "compiler", [["avr-gcc", "-xc", "-std=c99"], ["avr-g++", "-xc++"]], ids=str
)
def test_it_fits_in_1_kb_of_flash_and_32_bytes_of_ram_with_no_floating_point(
    name, compiler, example, tmp_path
):
    """The figures include the calling code's reads and writes."""
    result = example(name.replace("largest", "everything"))[0]
    if name == "largest":  # a hold for each month, two thresholds for saving, and two settings
        holds = (3800,) * 6 + (3780,) * 7
        rule = result.rule._replace(holds=holds, save_holding=3500, hold_setting=4000, coldest=-10)
        result = copy(result)
        result.rule = rule
    export(result, "c", tmp_path)
    (tmp_path / "sketch").write_text(_SKETCH)

    def sizes(*defines):
        flags = ["-mmcu=atmega328p", "-Os", "-Wall", "-Wextra", "-Werror", *defines]
        subprocess.run([*compiler, *flags, "sketch", "-o", "elf"], cwd=tmp_path, check=True)
        line = subprocess.check_output(["avr-size", tmp_path / "elf"], text=True).splitlines()[1]
        code, data, zeroed = map(int, line.split()[:3])
        return np.array([code + data, data + zeroed])

    empty = sizes()
    flash, ram = sizes("-DCONTROL") - empty
    assert 100 < flash < 1000
    assert 0 < ram < 32
    symbols = subprocess.check_output(["avr-nm", tmp_path / "elf"], text=True)
    assert not any(word in symbols for word in ("sf3", "sisf", "malloc"))


def test_a_stored_rule_exports_as_it_was_designed_and_its_text_never_becomes_code(
    example, tmp_path
):
    result = example("everything")[0]
    save_design(result, tmp_path)
    assert export(tmp_path, "c").text == export(result, "c").text
    exported = json.loads(export(tmp_path, "json").text)
    holds = [row[exported["columns"].index("hold_millivolts")] for row in exported["rows"]]
    assert tuple(holds) == result.rule.holds
    stored = json.loads((tmp_path / "design.json").read_text())
    for damage in ({"band": "1); abort(); ("}, {"holds": [1, 2]}, {"other": 1}):
        (tmp_path / "design.json").write_text(
            json.dumps(stored | {"rule": stored["rule"] | damage})
        )
        with pytest.raises(InputError, match="damaged"):
            export(tmp_path, "c")


@pytest.mark.parametrize("name", ["everything", "rak4631", "no board"])
def test_a_rule_that_was_stored_with_no_frost_override_gets_one(name, example, tmp_path):
    result = example(name)[0]
    stored = result.to_dict()
    del stored["rule"]["critical"], stored["rule"]["recovered"]
    write_json(tmp_path / "design.json", stored)
    assert export(tmp_path, "c").text == export(result, "c").text
