"""What worked for a board and its page at 6165b00 works now. That commit wrote the fixtures."""

import json
import runpy
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import yaml

import slowfade

RELEASED = Path(__file__).with_name("6165b00")
INTERFACE = json.loads((RELEASED / "interface.json").read_text())
NO_SUCH_MODE = ".settings.board.saving_milliamps"  # it was wrong: this board's firmware has none


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    """The folder that the released program writes with this release."""
    folder = tmp_path_factory.mktemp("release")
    runpy.run_path(str(RELEASED / "program.py"))["main"](folder)
    return folder


def hours(header_folder, scratch):
    """The columns that the released firmware prints: millivolts, charge, target and saving."""
    flags = ["-std=c99", "-Wall", "-Wextra", "-Werror", "-pedantic", f"-I{header_folder}"]
    subprocess.run(["cc", *flags, RELEASED / "caller.c", "-o", scratch / "a"], check=True)
    return np.loadtxt(subprocess.check_output([scratch / "a"], text=True).splitlines()).T


@pytest.mark.parametrize("part", INTERFACE)
def test_a_released_program_finds_everything_that_it_used(today, part):
    found = json.loads((today / "interface.json").read_text())
    missing = set(INTERFACE[part]) - set(found[part])
    assert missing <= {NO_SUCH_MODE, f"{NO_SUCH_MODE}: number"}


@pytest.mark.parametrize("name", ["node", "bookmark"])
def test_released_flags_and_bookmarks_keep_their_meaning(today, name):
    before, now = (
        yaml.safe_load((at / name / "scenario.yaml").read_text()) for at in (RELEASED, today)
    )
    assert now.pop("version") == before.pop("version")
    for section, keys in before.items():
        assert {key: now[section][key] for key in keys} == keys


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_released_firmware_builds_and_a_stored_control_holds_the_same_voltages(today, tmp_path):
    millivolts, charge, *others = hours(RELEASED / "node", tmp_path)
    assert 0 < charge.mean() < 0.9
    assert slowfade.export(RELEASED / "node", "c", tmp_path).check.passed
    again, _, *others_again = hours(tmp_path, tmp_path)
    assert (again.min(), again.max()) == pytest.approx((millivolts.min(), millivolts.max()), abs=5)
    assert np.array_equal(others_again, others)
    for fresh in ("node", "bookmark"):
        assert hours(today / fresh, tmp_path).shape == (4, len(charge))
