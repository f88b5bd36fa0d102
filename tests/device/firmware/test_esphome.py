"""The package in the real ESPHome: validated, and then run on its host platform.

ESPHome has an environment of its own, from `.ci/esphome.txt`. Its command is the one in
SLOWFADE_ESPHOME, or else on the PATH.
"""

import math
import os
import re
import shutil
import subprocess
from datetime import UTC, datetime
from pathlib import Path

import pandas as pd
import pytest

from slowfade.common.bundled import root
from slowfade.device.export.export import export

HERE = Path(__file__).parent
MANUAL = (root() / "docs/guides/control-on-a-board.md").read_text("utf-8")
MANUAL_NODE, MANUAL_AUTOMATION = re.findall(r"^```yaml\n(.*?)^```", MANUAL, re.M | re.S)
BARE_NODE = """
esphome: {name: node}
esp32: {board: esp32dev}
sensor: [{platform: adc, pin: GPIO34, id: battery_voltage}]
packages: {control: !include slowfade.yaml}
"""
WRAPPED = ("clock_gettime", "time", "select", "nanosleep")
PRIVATE_NAMES = ("TAG", "BASE64_CHARS")  # that several of ESPHome's files define
MILLIS_WRAP_SECONDS = 2**32 // 1000


@pytest.fixture(scope="module")
def esphome(require):
    command = shutil.which(os.environ.get("SLOWFADE_ESPHOME", "esphome"))
    require("esphome", found=command, advice="needs ESPHome, on the PATH or in SLOWFADE_ESPHOME")

    def run(folder, node, *words):
        (folder / "node.yaml").write_text(node, "utf-8")
        line = [Path(command).absolute(), *words, "node.yaml"]
        return subprocess.run(line, cwd=folder, capture_output=True, text=True, check=False)

    return run


def assert_valid(done):
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_manual_s_configuration_is_valid(esphome, switched, folder):
    export(switched, "esphome", folder)
    assert_valid(esphome(folder, MANUAL_NODE + MANUAL_AUTOMATION, "config"))


@pytest.mark.parametrize("board", ["switched", "programmable"])
def test_it_is_valid_with_its_defaults(esphome, board, folder, request):
    export(request.getfixturevalue(board), "esphome", folder)
    assert_valid(esphome(folder, BARE_NODE, "config"))


def test_it_is_valid_in_a_subfolder_with_odd_names(esphome, switched, folder):
    package = export(switched, "esphome", folder / "parts" / "é $x.yaml", prefix="Roof")
    node = BARE_NODE.replace("slowfade.yaml", "parts/roof.yaml")
    package.path.rename(folder / "parts/roof.yaml")
    node += f"substitutions: {{Roof_header: parts/{package.header_name}, Roof_stop_inverted: true}}"
    done = esphome(folder, node, "config")
    assert_valid(done)
    assert "inverted: true" in done.stdout


@pytest.mark.parametrize(
    ("mistake", "complaint"),
    [
        ("slowfade_battery: absent", "Couldn't find ID 'absent'"),
        ("slowfade_thermometer: absent", "Couldn't find ID 'absent'"),
        ("slowfade_stop_pin: GPIO39", "does not support output"),
        ("slowfade_header: absent.h", "Could not find file"),
    ],
)
def test_esphome_refuses_a_builder_s_mistake(esphome, switched, folder, mistake, complaint):
    export(switched, "esphome", folder)
    done = esphome(folder, f"{BARE_NODE}substitutions: {{{mistake}}}", "config")
    assert done.returncode != 0
    assert complaint in done.stdout


SLEEP = "deep_sleep: {run_duration: 20s, sleep_duration: 10min}\n"


@pytest.mark.parametrize(
    "node",
    [
        BARE_NODE + SLEEP,
        SLEEP + BARE_NODE,
        BARE_NODE + "deep_sleep:\n",
        BARE_NODE + SLEEP + "globals: [{id: wakes, type: int}]",
        BARE_NODE.replace("packages: {", f"packages: {{sleep: {{{SLEEP.strip()}}}, "),
    ],
    ids=["after", "before", "bare", "beside globals", "in a package"],
)
def test_esphome_refuses_deep_sleep_beside_it_and_says_why(esphome, switched, folder, node):
    export(switched, "esphome", folder)
    done = esphome(folder, node, "config")
    assert done.returncode != 0
    assert "cannot run with deep_sleep" in " ".join(done.stdout.split())


def test_two_packages_share_a_device_and_still_refuse_deep_sleep(esphome, programmable, folder):
    export(programmable, "esphome", folder)
    export(programmable, "esphome", folder / "other.yaml", prefix="other")
    node = BARE_NODE.replace("packages: {", "packages: {other: !include other.yaml, ")
    assert_valid(esphome(folder, node, "config"))
    assert "cannot run with deep_sleep" in esphome(folder, node + SLEEP, "config").stdout


def generate(esphome, folder, node):
    """The folder of C++ that ESPHome would hand to PlatformIO, which needs the network."""
    assert_valid(esphome(folder, node, "compile", "--only-generate"))
    return folder / ".esphome/build/node/src"


def compile_with(sources, *arguments):
    flags = ["-std=gnu++20", "-DUSE_HOST", "-DESPHOME_LOG_LEVEL=ESPHOME_LOG_LEVEL_DEBUG", "-I."]
    subprocess.run(["c++", *flags, *arguments], cwd=sources, check=True)


def test_it_compiles_with_no_thermometer_time_or_pin(esphome, programmable, folder):
    export(programmable, "esphome", folder)
    node = BARE_NODE.replace("esp32: {board: esp32dev}", "host:")
    sources = generate(esphome, folder, node.replace("adc, pin: GPIO34", "template"))
    assert "slowfade_control(&state, now)" in (sources / "main.cpp").read_text()
    compile_with(sources, "-fsyntax-only", "main.cpp")


@pytest.fixture(scope="module")
def program(esphome, equipped, tmp_path_factory):
    """`host_node.yaml`, built. ESPHome's forty files compile far faster as one unit."""
    folder = tmp_path_factory.mktemp("esphome")
    export(equipped, "esphome", folder)
    sources = generate(esphome, folder, (HERE / "host_node.yaml").read_text())
    with (sources / "unit.cpp").open("w") as unit:
        for number, part in enumerate(sorted(sources.glob("esphome/**/*.cpp"))):
            unit.writelines(f"#define {name} {name}_{number}\n" for name in PRIVATE_NAMES)
            unit.write(f'#include "{part}"\n')
            unit.writelines(f"#undef {name}\n" for name in PRIVATE_NAMES)
    subprocess.run(["cc", "-c", HERE / "host_clock.c"], cwd=sources, check=True)
    wraps = [f"-Wl,--wrap={name}" for name in WRAPPED]
    compile_with(sources, "main.cpp", "unit.cpp", "host_clock.o", *wraps, "-o", "node")
    return sources / "node"


def simulate(program, readings, *, month=1, year=2026, boot_seconds=0):
    """A row for each reading of volts and degrees, with the level of the stop pin after it."""
    date = datetime(year, month, 10, tzinfo=UTC)
    clock = {"BOOT_SECONDS": str(boot_seconds), "BOOT_DATE": str(int(date.timestamp()))}
    printed = subprocess.check_output(
        [program],
        input="".join(f"{volts} {celsius}\n" for volts, celsius in readings),
        env=clock | {"HOME": str(program.parent)},
        text=True,
    )
    minute = r"Setting pin 7 to (\w+)(?:(?!Setting pin).)*?minute (\d+) (\d) (\d) (\S+)"
    rows = pd.DataFrame(
        re.findall(minute, printed, re.S), columns=["pin", "seconds", "charge", "saving", "volts"]
    )
    assert len(rows) == len(readings), printed
    assert re.search(r"Setting pin 7 to (\w+)", printed)[1] == "LOW"  # as it boots
    assert re.findall(r"Setting pin 7 to (\w+)", printed)[-1] == "LOW"  # and as it shuts down
    return rows.astype({"seconds": int, "charge": int, "saving": int, "volts": float})


@pytest.fixture(scope="module")
def rule(equipped):
    return equipped.to_dict()["rule"]


@pytest.mark.parametrize("boot_seconds", [0, MILLIS_WRAP_SECONDS - 300])
def test_it_stops_the_charger_ten_minutes_above_the_hold(program, rule, boot_seconds):
    above = (rule["holds"][1] + 5) / 1000
    rows = simulate(program, 15 * [(above, 20)], boot_seconds=boot_seconds)
    assert set(rows.seconds.diff().dropna()) <= {59, 60, 61}
    assert list(rows.pin) == 10 * ["LOW"] + 5 * ["HIGH"]
    assert list(rows.charge) == 10 * [1] + 5 * [0]
    assert set(rows.volts) == {4.2}


def test_the_builder_s_automation_follows_the_saving_mode(program, rule):
    low = (rule["save_full"] - 5) / 1000
    rows = simulate(program, 12 * [(low, 20)] + 12 * [(4.0, 20)])
    assert list(rows.saving) == 10 * [0] + 12 * [1] + 2 * [0]


@pytest.mark.parametrize("nonsense", [math.nan, math.inf, -1e30, 3800])
def test_a_nonsense_voltage_charges_and_saves(program, rule, nonsense):
    above = (rule["holds"][1] + 5) / 1000
    rows = simulate(program, [*12 * [(above, 20)], (nonsense, 20)])
    assert list(rows.pin[-2:]) == ["HIGH", "LOW"]
    assert list(rows.saving[-2:]) == [0, 1]


def test_frost_stops_the_charger_and_an_unknown_temperature_does_not(program):
    degrees = [0.4, -0.4, 1.9, math.nan, -5, 2]
    rows = simulate(program, [(3.7, each) for each in degrees])
    assert list(rows.charge) == [1, 0, 0, 1, 0, 1]


def test_the_date_picks_the_hold_once_the_time_is_set(program, rule):
    undated, june = rule["holds"][0], rule["holds"][6]
    assert june < undated
    readings = 12 * [((june + undated) / 2000, 20)]
    assert not simulate(program, readings, month=6).charge.all()
    assert simulate(program, readings, month=6, year=1970).charge.all()
