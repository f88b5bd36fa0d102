import json
import re

import pytest
import typer
import yaml
from device.small_site import scenario, sunshine, weather
from typer.testing import CliRunner

from slowfade.cli.age import age
from slowfade.cli.design import design
from slowfade.cli.export import export
from slowfade.device import folder as output_folder
from slowfade.device.scenario.loading import load_design
from slowfade.device.site.reading import read_site
from slowfade.errors import InputError

TITLE = "<script>alert('node')</script>"


def run(*arguments):
    app = typer.Typer()
    for command in (age, design, export):
        app.command()(command)
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("my site")
    sunshine(28).to_csv(folder / "sun.csv")
    (sunshine(10, 2, "2020-05-01") / 10 + 0.8).to_csv(folder / "load.csv")
    given = scenario(name=TITLE, harvest__file="sun.csv", load={"file": str(folder / "load.csv")})
    (folder / "site.yaml").write_text(yaml.safe_dump(given))
    return folder, run("design", folder / "site.yaml", "--out", folder / "first", "--json")


def test_a_second_run_gives_the_same_bytes_and_no_path(site):
    folder, printed = site
    words = run("design", folder / "site.yaml", "--out", folder / "second")
    first = contents(folder / "first")
    assert first == contents(folder / "second")
    assert printed.encode() == first["design.json"]
    assert words.split()[:8] == json.loads(printed)["verdict"]["headline"].split()[:8]
    assert not any(folder.name.encode() in content for content in first.values())


def test_the_report_is_escaped_self_contained_and_answers_first(site):
    folder, printed = site
    page = (folder / "first" / "report.html").read_text(encoding="utf-8")
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    links = re.findall(r'(?:src|href)="(.{5})', page)
    assert links == ["data:"] * 11
    assert re.search(r"<h\d>(.*?)<", page)[1] == json.loads(printed)["verdict"]["headline"]


def test_export_reads_the_design_s_folder(site, tmp_path):
    found = json.loads(run("export", site[0] / "first", "--out", tmp_path, "--json"))
    assert found["check"]["passed"] == json.loads(site[1])["verdict"]["target_met"]
    assert "charge_permille" in (tmp_path / "policy.h").read_text()
    words = run("export", site[0] / "first", "--out", tmp_path, "--controller", "policy")
    assert re.search(r"policy\. Its tables take [\d,]+ bytes", words)


def test_flags_give_a_first_answer_and_a_scenario_that_repeats_it(folder):
    weather(1).to_csv(folder / "weather.csv")
    flags = ["--weather", folder / "weather.csv", "--panel-watts", 3, "--load-watts", 0.04]
    flags += ["--battery-wh", 6, "--cell", "nca", "--out", folder / "node"]
    first = json.loads(run("design", *flags, "--json"))
    assert len(first["schedule"]["ceiling_percent"]) == 12
    assert first["settings"]["temperature"]["from_weather"]
    scenario_file = folder / "node/scenario.yaml"
    assert "Ceiling (%)" in run("design", scenario_file, "--out", folder / "again", "--verbose")
    assert json.loads((folder / "again/design.json").read_text()) == first

    scenario_file.write_text(scenario_file.read_text() + "name: Mine\n")
    with pytest.raises(InputError, match="changes of yours"):
        run("design", *flags)
    with pytest.raises(InputError, match="that is --load-ma"):
        run("design", *flags[:4], "--out", folder / "other")


def test_an_interruption_leaves_the_old_files_alone(designed, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    (tmp_path / "report.html").write_text("old")
    monkeypatch.setattr(output_folder.stored, "write", interrupt)
    with pytest.raises(KeyboardInterrupt):
        output_folder.save_design(designed, tmp_path)
    assert contents(tmp_path) == {"report.html": b"old"}


def test_the_example_finds_its_weather_from_any_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert read_site(*load_design("example"), None, None, [], []).record.days == 365


def test_a_scenario_for_solve_is_recognised(tmp_path):
    (tmp_path / "paper.yaml").write_text("bounds: {mean_charge: 3}")
    with pytest.raises(InputError, match="slowfade solve"):
        load_design(tmp_path / "paper.yaml")


def test_age_prints_both_laws(tmp_path):
    (tmp_path / "log.csv").write_text("time (h);SOC (%)\n0;50\n12;50\n24;50\n")
    assert "15.0 years by Millner's law" in run("age", tmp_path / "log.csv")
    found = json.loads(run("age", tmp_path / "log.csv", "--column", "SOC", "--json"))
    assert found["laws"]["xu"]["cycling_share"] == 0


def test_an_assumption_is_told_once_in_the_terminal_and_once_in_the_report(folder):
    weather(1).rename(columns={"GHI (W/m2)": "solar"}).to_csv(folder / "weather.csv")
    flags = ["--weather", folder / "weather.csv", "--panel-watts", 3, "--load-watts", 0.04]
    flags += ["--battery-wh", 6, "--out", folder]
    with pytest.raises(InputError, match=r"--set harvest\.unit="):
        run("design", *flags)
    words = " ".join(run("design", *flags, "--set", "harvest.unit=W/m2", "--verbose").split())
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "<code>harvest.column</code>" in page
    assert "&lt;code&gt;" not in page
    for assumption in ("was taken for its name", "A box in the sun", "20% of the panel"):
        assert words.count(assumption) == page.count(assumption) == 1


def test_flags_take_a_builder_s_words_and_write_down_what_they_assume(folder):
    flags = ["--weather", "pvlib:723170TYA.CSV", "--panel-watts", 3, "--tilt", 50, "--load-ma", 11]
    flags += ["--battery-mah", 3000, "--cell", 18650, "--set", "model.slot_minutes=240"]
    run("design", *flags, "--out", folder)
    written = yaml.safe_load((folder / "scenario.yaml").read_text())
    assert written["harvest"].items() >= {"tilt_degrees": 50, "loss_percent": 20}.items()
    assert written["load"] == {"can_wait": False, "milliamps": 11}
    assert written["battery"] == {
        "capacity_mah": 3000,
        "cell": "li-ion",
        "reserve_percent": 10,
        "gauge_error_percent": 5,
        "self_discharge_percent_per_month": 3,
    }
    from_a_file = load_design({"battery": {"capacity_mah": 3000}})[0]
    assert from_a_file.harvest.loss_percent == from_a_file.battery.reserve_percent == 0
    assert from_a_file.battery.self_discharge_percent_per_month == 0


def test_a_direction_and_a_horizon_are_flags_that_the_scenario_keeps(folder):
    usual = ["--weather", "pvlib:723170TYA.CSV", "--panel-watts", 2, "--load-ma", 11]
    aim = ["--tilt", 50, "--facing", "South-East", "--horizon", "0,10,25,10"]
    printed = run("design", *usual, *aim, "--battery-mah", 3000, "--out", folder, "--json")
    stored = yaml.safe_load((folder / "scenario.yaml").read_text())["harvest"]
    for harvest in (stored, json.loads(printed)["settings"]["harvest"]):
        assert (harvest["azimuth_degrees"], harvest["horizon_degrees"]) == (135, [0, 10, 25, 10])
    assert "The horizon leaves the panel" in (folder / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--battery-wh", 3400], "(?s)slip for 3,400 mAh.*give --battery-mah 3400 and leave out"),
        (
            ["--battery-wh", 5, "--battery-mah", 3000],
            "(?s)not both.*--battery-mah and --battery-wh",
        ),
        (["--battery-mah", 11.1], "--battery-wh 11.1 and leave out.*; or give --battery-mah 11100"),
        (["--battery-mah", 3000, "--facing", "up"], "'up' is no direction.*such as south"),
        (["--battery-mah", 3000, "--horizon", "10,95"], "a height of '95'.*from 0 to 90"),
        (["--battery-mah", 3000, "--cell", "alkaline"], "Unknown cell"),
        (["--battery-mah", 3000, "--charger", "tp4065"], "Did you mean tp4056"),
        (["--battery-mah", 3000, "--tilt", 120], "(?s)at most 90.*that is --tilt"),
    ],
)
def test_mistaken_flags_name_their_fix_and_leave_the_last_result(flags, message, folder):
    (folder / "report.html").write_text("old")
    usual = ["--weather", "pvlib:723170TYA.CSV", "--panel-watts", 2, "--load-ma", 11]
    with pytest.raises(InputError, match=message):
        run("design", *usual, *flags, "--out", folder)
    assert contents(folder) == {"report.html": b"old"}
