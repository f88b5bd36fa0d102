"""What `--format esphome` writes and refuses. These tests need no ESPHome."""

import json
import shutil
from pathlib import Path

import pytest
import yaml
from typer.testing import CliRunner

import slowfade
from slowfade.cli.app import app
from slowfade.common.bundled import root
from slowfade.common.files import read_json, write_json

RELEASES = root() / "tests/release"


@pytest.fixture
def stored(switched, folder):
    write_json(folder / "design.json", switched.to_dict())
    return folder


def run(*arguments):
    return CliRunner().invoke(app, ["export", *map(str, arguments), "--format", "esphome"])


def names(folder):
    return sorted(path.name for path in folder.glob("[!.]*"))


def test_the_command_writes_the_package_and_the_control_s_header(stored):
    done = run(stored)
    assert names(stored) == ["design.json", "slowfade.yaml", "slowfade_control.h"]
    assert f"Wrote {stored / 'slowfade_control.h'}" in done.output
    header = slowfade.export(stored, "c", controller="control").text
    assert (stored / "slowfade_control.h").read_text() == header


def test_out_and_prefix_name_the_files_and_everything_in_them(stored):
    out = stored / "new" / "roof.yaml"
    printed = json.loads(run(stored, "--out", out, "--prefix", "top", "--json").stdout)
    assert names(out.parent) == ["roof.yaml", "roof_control.h"]
    assert printed["header_path"] == str(out.with_name("roof_control.h"))
    assert "top_control(" in Path(printed["header_path"]).read_text()
    assert "slowfade" not in str(yaml.safe_load(out.read_text())).lower()


def test_a_result_in_memory_is_only_returned(switched, folder, monkeypatch):
    monkeypatch.chdir(folder)
    package = slowfade.export(switched, "esphome")
    assert (package.path, package.header_path, names(folder)) == (None, None, [])
    assert yaml.safe_load(package.text)["substitutions"]["slowfade_header"] == package.header_name
    assert "slowfade_control(" in package.header_text


def test_neither_file_is_replaced_if_one_cannot_be(stored):
    (stored / "slowfade.yaml").write_text("old")
    (stored / "slowfade_control.h").mkdir()
    with pytest.raises(slowfade.InputError, match=r"slowfade_control\.h: it is a folder"):
        slowfade.export(stored, "esphome")
    assert (stored / "slowfade.yaml").read_text() == "old"
    assert names(stored) == ["design.json", "slowfade.yaml", "slowfade_control.h"]


@pytest.mark.parametrize("gap", ["\n", "\r", "\x85", "\u2028", "\0"])
def test_the_design_s_name_stays_text(stored, gap):
    plain = yaml.safe_load(slowfade.export(stored, "esphome").text)
    summary = read_json(stored / "design.json")
    summary["settings"]["name"] = f"Café{gap}wifi: ${{x}} {{{{ 1 }}}}"
    write_json(stored / "design.json", summary)
    text = slowfade.export(stored, "esphome").text
    assert "# The design: Café wifi: ${x} {{ 1 }}\n" in text
    assert yaml.safe_load(text) == plain


def test_it_expects_the_sensors_that_the_design_counted_on(switched, equipped):
    def expected(result):
        given = yaml.safe_load(slowfade.export(result, "esphome").text)["substitutions"]
        return given["slowfade_thermometer"], given["slowfade_time"]

    assert expected(switched) == ("", "")
    assert expected(equipped) == ("battery_temperature", "device_time")


def test_a_charger_that_is_set_has_no_pin_and_asks_for_an_automation(programmable):
    package = slowfade.export(programmable, "esphome")
    assert "output" not in yaml.safe_load(package.text)
    assert "Add an automation that sets the charger to slowfade_charger_volts." in package.notes


def test_a_charger_that_is_stopped_by_a_register_has_no_pin_either(stored):
    summary = read_json(stored / "design.json")
    summary["settings"]["board"]["charger"]["stop_by"] = "register"
    write_json(stored / "design.json", summary)
    package = slowfade.export(stored, "esphome")
    assert "output" not in yaml.safe_load(package.text)
    assert any("slowfade_charge to the charger's register" in note for note in package.notes)


@pytest.mark.parametrize(
    ("release", "cause"),
    [
        ("e01cc61/always_on", "earlier release"),
        ("efd0cc2/design", "work can wait"),
        ("efd0cc2/solve", "solved policy"),
    ],
)
def test_a_folder_without_the_control_is_refused(release, cause, folder):
    shutil.copytree(RELEASES / release, folder, dirs_exist_ok=True)
    before = names(folder)
    with pytest.raises(slowfade.InputError, match=cause):
        slowfade.export(folder, "esphome")
    assert names(folder) == before


def test_another_controller_is_refused(stored):
    with pytest.raises(slowfade.InputError, match="Leave out `--controller`"):
        slowfade.export(stored, "esphome", controller="schedule")


def test_a_load_that_rests_is_told_that_the_package_cannot_sleep(stored):
    assert not any("deep_sleep" in note for note in slowfade.export(stored, "esphome").notes)
    summary = read_json(stored / "design.json")
    summary["settings"]["load"]["duty_percent"] = 2
    write_json(stored / "design.json", summary)
    assert "refuses deep_sleep" in slowfade.export(stored, "esphome").notes[0]
