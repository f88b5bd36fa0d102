"""The compiled header drives the replay, and the report's figures come out."""

import ctypes
import shutil
import subprocess
from functools import cache
from unittest.mock import Mock

import numpy as np
import pytest
from device.simulators import simulator_of
from device.small_site import node, scenario, sunshine, weather

from slowfade.common import threads
from slowfade.device.api import design
from slowfade.device.export.export import export
from slowfade.device.simulation import queue as queue_loop
from slowfade.device.simulation.controller import Controller, Program, Table
from slowfade.device.simulation.scores import replay_score

pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")

KEYS = {"policy": "policy", "cap": "charge_cap", "schedule": "schedule"}
DEVICES = {
    "waiting": (
        scenario(
            load={"levels": 2, "chain": "levels"},
            battery={"capacity_wh": 47.3, "reserve_percent": 7.5, "full_charge_days": 30},
        ),
        sunshine(),
        sunshine(seed=2) / 7.7 + 0.713,
    ),
    "dumping": (
        scenario(load__watts=0.93, battery__curtailment=False, target__life_years=6),
        sunshine(56),
        None,
    ),
    "months of autonomy": (
        scenario(load__watts=0.0171, model={"slot_minutes": 240}),
        sunshine(56) / 20,
        None,
    ),
    "always on": (node(battery__full_charge_days=45, harvest__panel_watts=9), weather(1), None),
}
FIRMWARE = """
#include "policy.h"
int32_t date[2];
int32_t remember(int32_t recent, int32_t energy, int load) {
    return slowfade_remember(recent, energy, load ? SLOWFADE_LOAD_MEMORY : SLOWFADE_HARVEST_MEMORY);
}
int32_t new_day(int32_t month, int32_t day) {
    date[0] = month, date[1] = day;
    return CEILING;
}
void decide(int32_t a, int32_t b, int32_t c, int32_t d, int32_t e, uint16_t chance, int32_t *out) {
    slowfade_input in = {a, b, c, d, e DATE};
    slowfade_action action = slowfade_decide(in, chance);
    out[0] = action.draw, out[1] = action.intake_limit;
}
"""
STRICT = ["-Wall", "-Wextra", "-Werror", "-pedantic", "-Wconversion"]


@cache
def designed(name):
    settings, harvest, load = DEVICES[name]
    return design(settings, harvest=harvest, load=load)


def write(result, controller, folder, program=FIRMWARE):
    dated = "_ceiling_percent(" in export(result, "c", folder, controller=controller).text
    source = program.replace(" DATE", ", date[0], date[1]" * dated)
    return source.replace("CEILING;", "slowfade_ceiling_percent(month, day);" if dated else "0;")


def flash(monkeypatch, result, controller, folder):
    """Put the header's functions in the place of the replay's own, and return their controller."""
    (folder / "firmware.c").write_text(write(result, controller, folder))
    command = ["cc", "-std=c99", *STRICT, "-shared", "-fPIC", "firmware.c", "-o", "firmware.so"]
    subprocess.run(command, cwd=folder, check=True)
    board, out = ctypes.CDLL(str(folder / "firmware.so")), (ctypes.c_int32 * 2)()

    def program(weather, device):
        """Work that can wait is handed the date in the ceiling's place, for `decide` to read."""
        dates = weather.dates.tolist()
        if device.queue:
            ceilings = [100 * month + day for month, day in dates]
        else:
            ceilings = [board.new_day(month, day) for month, day in dates]
        # The table holds no decision: its memories only tell the header which average is meant.
        return Program(np.array(ceilings), table=Table(harvest_memory=0, load_memory=1))

    def decide(_limits, _table, readings, date, chance):
        board.new_day(*divmod(int(date), 100))
        board.decide(*map(int, readings), int(chance), out)
        return tuple(out)

    monkeypatch.setattr(threads, "_THREADS", 1)  # there is one board, with one date
    monkeypatch.setattr(queue_loop, "decide", decide)
    monkeypatch.setattr(queue_loop, "remember", board.remember)
    monkeypatch.setattr(queue_loop, "_replay", queue_loop._replay.py_func)
    return Mock(spec=Controller, program=program)


@pytest.mark.parametrize(
    ("name", "controller"),
    [(d, c) for d in DEVICES for c in KEYS if (d, c) != ("always on", "policy")],
)
def test_the_header_gets_the_report_s_figures(name, controller, tmp_path, monkeypatch):
    result, (device, record) = designed(name), simulator_of(*DEVICES[name])
    flashed = flash(monkeypatch, result, controller, tmp_path)
    found = replay_score(record, device, flashed)
    reported = result.controllers[KEYS[controller]].replayed
    assert found == pytest.approx({key: reported[key] for key in found}, rel=1e-9)
    assert found["life_years"] > 1.1 * result.controllers["serve_at_once"].replayed["life_years"]


def test_a_load_far_below_the_unit_is_served_every_slot():
    result = designed("months of autonomy")
    assert result.sizes.unit_wh > 10 * 4 * 0.0171
    assert result.controllers[result.verdict.recommended].replayed["mean_wait_hours"] < 4.1
    assert {each.replayed["dropped_share"] for each in result.controllers.values()} == {0}


SKETCH = """
#include "policy.h"
volatile int32_t pin;
int main(void) {
    int32_t date[2] = {pin, pin}, month = pin, day = pin;
    int32_t recent = slowfade_remember(pin, pin, SLOWFADE_HARVEST_MEMORY);
    slowfade_input in = {pin, pin, pin, recent, pin DATE};
    pin = slowfade_decide(in, (uint16_t)pin).draw + date[0] + month + day;
    pin = CEILING;
    return 0;
}
"""


@pytest.mark.skipif(not shutil.which("avr-g++"), reason="needs gcc-avr and avr-libc")
@pytest.mark.parametrize(
    ("name", "controller"), [("waiting", "policy"), ("waiting", "cap"), ("always on", "schedule")]
)
@pytest.mark.parametrize(
    "compiler", [["avr-gcc", "-xc", "-std=c99"], ["avr-g++", "-xc++", "-std=gnu++11"]], ids=str
)
def test_a_header_links_for_an_atmega328p_with_its_tables_in_flash(
    name, controller, compiler, tmp_path
):
    arduino = "#define min(a,b) a\n#define max(a,b) a\n#define abs(x) x\n#define round(x) x\n"
    (tmp_path / "sketch").write_text(arduino + write(designed(name), controller, tmp_path, SKETCH))
    flags = ["-mmcu=atmega328p", "-Os", "-Wall", "-Wextra", "-Werror", "sketch", "-o", "elf"]
    subprocess.run([*compiler, *flags], cwd=tmp_path, check=True)
    sizes = subprocess.check_output(["avr-size", tmp_path / "elf"], text=True).splitlines()[1]
    code, data, zeroed = map(int, sizes.split()[:3])
    assert data + zeroed <= 8
    assert export(designed(name), "c", controller=controller).table_bytes < code < 32_768
