"""The Arduino example, built with the real core and run under simavr on `solar_board.c`."""

import io
import math
import re
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

from slowfade.common.bundled import root
from slowfade.device.export.export import export

SKETCH = (root() / "examples/arduino/solar_node/solar_node.ino").read_text()
ARDUINO = Path("/usr/share/arduino/hardware/arduino/avr")
SIMAVR = Path("/usr/include/simavr")
# A 3.3 V Pro Mini, as the core's boards.txt and platform.txt build for it.
TARGET = ["-mmcu=atmega328p", "-Os", "-flto", "-ffunction-sections", "-fdata-sections"]
BOARD = [
    "-DF_CPU=8000000L",
    "-DARDUINO=10807",
    "-DARDUINO_AVR_PRO",
    "-DARDUINO_ARCH_AVR",
    f"-I{ARDUINO}/cores/arduino",
    f"-I{ARDUINO}/variants/eightanaloginputs",
]
C = ["avr-gcc", "-std=gnu11"]
CPP = ["avr-g++", "-std=gnu++11", "-fno-exceptions", "-fno-threadsafe-statics"]
CORE_FILES = (
    "hooks.c",
    "wiring.c",
    "wiring_analog.c",
    "wiring_digital.c",
    "abi.cpp",
    "main.cpp",
    "HardwareSerial.cpp",
    "HardwareSerial0.cpp",
    "Print.cpp",
)

HOUR, DAY = 3600, 86_400
SUNNY_DAY = [max(0, 200 * math.sin(math.pi * (hour - 5.5) / 12)) for hour in range(24)]  # mA
DARK_DAY = [milliamps / 50 for milliamps in SUNNY_DAY]
DARK_FROM, DARK_UNTIL = 3 * DAY, 10 * DAY
METER_STEP = 10  # mV: two steps of the converter


@pytest.fixture(scope="module")
def workshop(require, switched, tmp_path_factory):
    """A folder with the exported header, the core's objects and the simulated board."""
    require(
        "simavr",
        found=shutil.which("avr-g++") and ARDUINO.is_dir() and SIMAVR.is_dir(),
        advice="needs gcc-avr, avr-libc, arduino-core-avr and libsimavr-dev",
    )
    folder = tmp_path_factory.mktemp("arduino")
    export(switched, "c", folder, controller="control")
    for name in CORE_FILES:
        compiler = C if name.endswith(".c") else CPP
        source = ARDUINO / "cores/arduino" / name
        subprocess.run([*compiler, *TARGET, *BOARD, "-c", source], cwd=folder, check=True)
    board = Path(__file__).with_name("solar_board.c")
    subprocess.run(
        ["cc", "-O2", "-Wall", "-Werror", "-isystem", SIMAVR, board, "-lsimavr", "-o", "board"],
        cwd=folder,
        check=True,
    )
    return folder


def build(workshop, name, sketch):
    (workshop / f"{name}.cpp").write_text(f"#include <Arduino.h>\n{sketch}")
    strict = ["-Wall", "-Wextra", "-Werror"]
    objects = [Path(each).with_suffix(".o") for each in CORE_FILES]
    output = ["-Wl,--gc-sections", "-o", f"{name}.elf"]
    subprocess.run(
        [*CPP, *TARGET, *BOARD, *strict, f"{name}.cpp", *objects, *output], cwd=workshop, check=True
    )
    return workshop / f"{name}.elf"


def simulate(firmware, panel_milliamps, *, percent, reset_hour=None):
    """The board's rows by the second, with its serial output in `attrs`."""
    hours = (f"{each} {int(hour == reset_hour)}\n" for hour, each in enumerate(panel_milliamps))
    done = subprocess.run(
        [firmware.with_name("board"), firmware, str(percent)],
        input="".join(hours),
        capture_output=True,
        text=True,
        check=True,
    )
    table = done.stdout[done.stdout.index("seconds,") :]  # after what simavr says as it loads
    rows = pd.read_csv(io.StringIO(table), index_col="seconds")
    rows.attrs["serial"] = done.stderr
    return rows


def changes(column):
    """The seconds at which a pin changed."""
    return column.index[column.diff().fillna(0) != 0]


@pytest.fixture(scope="module")
def firmware(workshop):
    return build(workshop, "solar_node", SKETCH)


@pytest.fixture(scope="module")
def rule(switched):
    return switched.to_dict()["rule"]


@pytest.fixture(scope="module")
def season(firmware):
    """Three sunny days, a dark week, and two sunny days."""
    return simulate(firmware, 3 * SUNNY_DAY + 7 * DARK_DAY + 2 * SUNNY_DAY, percent=50)


def test_it_leaves_most_of_the_chip_to_the_builder(firmware):
    sizes = subprocess.check_output(["avr-size", firmware], text=True).splitlines()[1]
    code, initialised, zeroed = map(int, sizes.split()[:3])
    assert code + initialised < 4096
    assert initialised + zeroed < 256


def test_it_prints_the_battery_s_voltage_at_boot(season):
    printed = int(re.search(r"Battery, mV: (\d+)", season.attrs["serial"])[1])
    assert printed == pytest.approx(season.millivolts.iloc[0], abs=METER_STEP)


def test_it_holds_in_the_sun(season, rule):
    sunny, hold = season.loc[DAY:DARK_FROM], rule["holds"][0]
    assert hold <= sunny.millivolts.max() < hold + 40  # it overshoots while it waits to stop
    assert sunny.millivolts.min() > hold - rule["low"]
    assert len(changes(sunny.charging)) >= 4
    assert not sunny.saving.any()


def test_it_charges_fully_once_the_days_are_dark(season):
    assert season.loc[DARK_FROM + DAY :].charging.all()
    assert season.loc[DARK_UNTIL:].millivolts.max() > 4150


def test_it_saves_while_the_battery_is_low(season, rule):
    start, end = changes(season.loc[60:].saving)
    assert DARK_FROM < start < DARK_UNTIL < end < DARK_UNTIL + DAY
    assert season.millivolts[start] == pytest.approx(rule["save_full"], abs=METER_STEP)
    assert season.millivolts[end] > rule["save_full"] + rule["save_band"]
    assert season.millivolts.min() > 3300


def test_it_does_not_chatter(season):
    switchings = changes(season.charging).to_series()
    assert switchings.diff().min() > 600
    assert (switchings // DAY).value_counts().max() <= 8


def test_it_charges_in_reset_and_holds_again_afterwards(firmware):
    rows = simulate(firmware, 6 * [60], percent=55, reset_hour=3)
    assert not rows.loc[2 * HOUR : 3 * HOUR - 1].charging.any()
    assert rows.in_reset.sum() == 60
    assert rows.loc[3 * HOUR : 4 * HOUR + 600].charging.all()
    assert not rows.loc[5 * HOUR :].charging.any()


def test_its_uptime_keeps_the_control_s_ten_minutes(firmware):
    rows = simulate(firmware, [60], percent=60)
    (stopped,) = changes(rows.charging)
    assert 600 < stopped < 720


def test_it_lets_the_charger_run_if_the_builder_s_work_gets_stuck(workshop):
    stuck = "while (read_uptime() > 3600) sleep_until_interrupt(SLEEP_MODE_PWR_DOWN); //"
    sketch = SKETCH.replace("// Your own work goes here.", stuck)
    rows = simulate(build(workshop, "stuck", sketch), 3 * [60], percent=60)
    assert not rows.loc[HOUR / 2 : HOUR].charging.any()
    assert rows.loc[1.5 * HOUR :].charging.all()


def test_it_releases_the_charger_as_it_shuts_down_during_a_hold(workshop):
    sketch = SKETCH.replace(
        "// Your own work goes here.", "if (read_uptime() > 3600) shut_down(); //"
    )
    sketch = sketch.replace("WAKE_MILLIVOLTS = 3500", "WAKE_MILLIVOLTS = 4150")
    rows = simulate(build(workshop, "by_hand", sketch), 2 * [60], percent=60)
    assert not rows.loc[HOUR / 2 : HOUR].charging.any()
    assert rows.loc[HOUR + 240 :].charging.all()


def test_a_flat_battery_shuts_it_down_until_the_sun_has_charged_it(workshop):
    working = SKETCH.replace("command.saving ? LOW : HIGH", "HIGH")
    rows = simulate(build(workshop, "working", working), 4 * [0] + 4 * [100], percent=4)
    stopped, started = changes(rows.loc[60:].saving)
    assert rows.millivolts[stopped] == pytest.approx(3100, abs=METER_STEP)
    assert rows.millivolts[started] == pytest.approx(3500, abs=METER_STEP)
    assert rows.charging.all()
