"""Commands that share a folder leave nothing outdated in it, and destroy nothing of the user's."""

import itertools
import shutil
from functools import cache
from pathlib import Path

import pytest
import yaml
from device.small_site import node, sunshine, weather

import slowfade
from slowfade.cli.age import age
from slowfade.common.result_folder import LEDGER, save_export, saving
from slowfade.device.completion import design_from_keys
from slowfade.device.diagnosis.report import report_path
from slowfade.device.folder import save_design
from slowfade.device.report.html import render_report
from slowfade.errors import InputError

RELEASED = Path(__file__).parents[1] / "release"
SMALL = {"battery": {"capacity": 3}, "backlog": {"capacity": 2}}
FLAGS = {"harvest.panel_watts": 3, "load.milliamps": 11, "battery.capacity_mah": 3000}
OWN = {"notes.txt": b"mine", "policy.json": b"{}", "scenario.yaml": b"name: mine"}


@pytest.fixture(scope="module", autouse=True)
def draw_each_report_once():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("slowfade.device.folder.render_report", cache(render_report))
        yield


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != LEDGER}


def current(folder):
    return {name: content for name, content in contents(folder).items() if ".old" not in name}


def export_all(folder):
    for form in ("c", "json", "csv", "table", "esphome"):
        slowfade.export(folder, form)
    slowfade.export(folder, "c", folder / "roof.h", prefix="roof")


@pytest.fixture(scope="module")
def outputs(designed, seasonal, tmp_path_factory):
    """Each command as a function of its folder, and a folder that it alone has written."""
    writers = {
        "always on": lambda out: save_design(seasonal, out),
        "waiting": lambda out: save_design(designed, out),
        "solve": slowfade.solve(SMALL).save,
        "age": lambda out: slowfade.age((0.3 + sunshine(9) / 20).rename("soc"), out=out),
        "frontier": lambda out: slowfade.frontier(SMALL, out, points=2),
    }
    found = {}
    for name, write in writers.items():
        folder = tmp_path_factory.mktemp("alone")
        write(folder)
        found[name] = folder
    return writers, found


class Shared:
    """What a shared folder should hold, from what each command wrote into one of its own."""

    def __init__(self, alone, scratch):
        self.alone = alone
        self.headers = {
            name: slowfade.export(alone[name], out=scratch).text.encode()
            for name in ("always on", "waiting", "solve")
        }

    def expected(self, result, others):
        files = dict(OWN)
        for name in others - {"export"}:
            files |= contents(self.alone[name])
        if "age" in others:
            files["age's report"] = files.pop("report.html")
        if "export" in others:
            files["policy.h"] = self.headers[result]
        return files | (contents(self.alone[result]) if result else {})

    def after(self, command, folder, result, others):
        """Check the folder, and give its result and the other commands whose files it has."""
        if command not in self.headers:
            others |= {command}
        elif command != result:
            result, others = command, others - {"export"}
        found = current(folder)
        if "age" in others:
            found["age's report"] = found.pop("age.html" if "age.html" in found else "report.html")
        assert found == self.expected(result, others), (command, result, others)
        return result, others


@pytest.fixture
def shared(outputs, tmp_path, folder):
    for name, content in OWN.items():
        (folder / name).write_bytes(content)
    return Shared(outputs[1], tmp_path)


def test_each_command_leaves_the_files_of_the_others_whole_and_current(outputs, shared, folder):
    writers = outputs[0] | {"export": slowfade.export}
    order = "age, always on, export, frontier, age, export, solve, export, waiting, export, age"
    state = None, frozenset()
    for command in order.split(", "):
        writers[command](folder)
        state = shared.after(command, folder, *state)


def test_so_it_is_in_every_order(shared, folder, tmp_path):
    """Every command is tried on every folder that can arise. Its files are not made anew."""

    def write(command, out, result):
        if command == "export":
            save_export(out, {"policy.h": shared.headers[result].decode()})
            return
        with saving(out, "design" if command in ("always on", "waiting") else command) as scratch:
            shutil.copytree(
                shared.alone[command], scratch, ignore=lambda *_: [LEDGER], dirs_exist_ok=True
            )
            if command == "age":
                (scratch / "report.html").rename(scratch / report_path(out).name)

    start = None, frozenset()
    folders = {start: folder}
    pending = [start]
    numbers = itertools.count()
    while pending:
        result, _ = state = pending.pop()
        for command in [*shared.alone, *(["export"] if result else [])]:
            out = shutil.copytree(folders[state], tmp_path / str(next(numbers)))
            write(command, out, result)
            reached = shared.after(command, out, *state)
            if reached not in folders:
                folders[reached] = out
                pending.append(reached)
    assert len(folders) == 4 + 3 * 8


def test_a_solve_keeps_the_design_that_it_displaces(outputs, tmp_path):
    writers, alone = outputs
    writers["waiting"](tmp_path)
    writers["solve"](tmp_path)
    assert set(contents(alone["waiting"]).values()) <= set(contents(tmp_path).values())


def test_a_new_design_removes_the_old_exports_and_scenario(designed, tmp_path, caplog):
    out = tmp_path / "node"
    design_from_keys(FLAGS, "pvlib:723170TYA.CSV", out)
    export_all(out)
    before = contents(out)
    slowfade.design(out / "scenario.yaml", out)
    assert contents(out) == before

    save_design(designed, out)
    save_design(designed, tmp_path / "fresh")
    assert contents(out) == contents(tmp_path / "fresh")
    assert f"Removed {out / 'policy.h'}" in caplog.text


def test_the_scenario_that_is_run_stays_though_its_weather_has_changed(tmp_path):
    weather(1).to_csv(tmp_path / "sun.csv")
    design_from_keys(FLAGS, tmp_path / "sun.csv", tmp_path)
    slowfade.export(tmp_path)
    weather(1, seed=5).to_csv(tmp_path / "sun.csv")
    slowfade.design(tmp_path / "scenario.yaml", tmp_path)
    names = {"sun.csv", "scenario.yaml", "design.json", "report.html", "replay.csv"}
    assert contents(tmp_path).keys() == names


def test_fetched_weather_outlives_its_design(pvgis, seasonal, tmp_path):
    slowfade.design(node(site="52.5,13.4"), tmp_path)
    mine = yaml.safe_load((tmp_path / "scenario.yaml").read_text())
    save_design(seasonal, tmp_path)
    assert not (tmp_path / "scenario.yaml").exists()
    assert (tmp_path / mine["harvest"]["file"]).exists()


def test_an_edited_file_is_renamed_and_never_lost(designed, seasonal, tmp_path):
    edited = set()
    for result in (seasonal, designed, seasonal):
        save_design(result, tmp_path)
        assert not (tmp_path / "policy.h").exists()
        for _ in range(2):
            text = f"{slowfade.export(tmp_path).text}/* edit {len(edited)} */"
            (tmp_path / "policy.h").write_text(text)
            edited.add(text.encode())
    assert edited <= set(contents(tmp_path).values())


def test_a_user_s_own_files_are_left_unless_they_are_in_the_way(seasonal, tmp_path):
    for name in ("policy.h", "result.json", "report.html"):
        (tmp_path / name).write_text("mine")
    save_design(seasonal, tmp_path)
    mine = {name for name, content in contents(tmp_path).items() if content == b"mine"}
    assert mine == {"policy.h", "result.json", "report.html.old"}


@pytest.mark.parametrize(
    "name", ["e01cc61/always_on", "e01cc61/flags", "efd0cc2/design", "efd0cc2/solve"]
)
def test_nothing_in_a_released_folder_is_lost_or_passes_as_current(outputs, name, tmp_path):
    writers, alone = outputs
    folder = shutil.copytree(RELEASED / name, tmp_path / "old")
    writers["always on"](folder)
    assert current(folder) == contents(alone["always on"])
    assert set(contents(RELEASED / name).values()) <= set(contents(folder).values())


def test_our_files_are_known_without_the_ledger(outputs, tmp_path):
    writers, alone = outputs
    writers["age"](tmp_path)
    for command in ("always on", "waiting", "solve"):
        (tmp_path / LEDGER).write_text("{")
        writers[command](tmp_path)
        of_age = {"age.json", "age.html"}
        assert current(tmp_path).keys() == contents(alone[command]).keys() | of_age
        forms = ("c", "json", "csv", "table", "esphome")[: 5 if command == "always on" else 3]
        for form in forms:
            slowfade.export(tmp_path, form)


def test_age_names_the_report_that_it_wrote(seasonal, tmp_path, capsys):
    (tmp_path / "log.csv").write_text("time (h);SOC (%)\n0;50\n12;50\n24;50\n")
    save_design(seasonal, tmp_path)
    age(tmp_path / "log.csv", out=tmp_path)
    named = Path(capsys.readouterr().out.rpartition("The report is ")[2].strip())
    assert "From 3 readings" in named.read_text(encoding="utf-8")


def test_a_folder_in_the_way_changes_nothing(designed, seasonal, tmp_path):
    save_design(seasonal, tmp_path)
    slowfade.export(tmp_path)
    before = contents(tmp_path)
    (tmp_path / "sensing.json").mkdir()
    with pytest.raises(InputError, match="it is a folder"):
        save_design(designed, tmp_path)
    (tmp_path / "sensing.json").rmdir()
    assert contents(tmp_path) == before


def test_an_export_into_firmware_adds_no_other_file(seasonal, tmp_path):
    slowfade.export(seasonal, out=tmp_path)
    slowfade.export(seasonal, out=tmp_path, controller="cap")
    assert [path.name for path in tmp_path.iterdir()] == ["policy.h"]
