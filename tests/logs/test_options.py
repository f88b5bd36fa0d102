"""Options, units and the command that mirrors them."""

import json
import subprocess
import sys

import pytest
import typer
from typer.testing import CliRunner

from slowfade.cli.inspect import inspect as inspect_command
from slowfade.errors import InputError
from slowfade.logs.options import ReadOptions, make_options
from slowfade.logs.text.names import unit_in_name
from slowfade.logs.wording import flag

APP = typer.Typer(add_completion=False)
APP.command()(inspect_command)
LOG = ["time,id,[bold]P", *(f"2024-01-01 0{h}:00,{n},{h}" for h in (0, 1, 2, 4) for n in "ab")]


@pytest.mark.parametrize(
    ("name", "symbol"),
    [
        ("Power (kW)", "kW"),
        ("P [MW]", "MW"),
        ("power_mW", "mW"),
        ("ENERGY KWH", "kWh"),
        ("ghi_w_m2", "W/m2"),
        ("Irradiance（W/m²）", "W/m2"),
        ("harvest µW", "uW"),
        ("TotalWh", "Wh"),
        ("kilowatt-hours", "kWh"),
        ("current_A", "A"),
        ("power_mw", None),
        ("Power phase A", None),
        ("Yield (kWh/kWp)", None),
    ],
)
def test_units_in_names(name, symbol):
    assert getattr(unit_in_name(name), "symbol", None) == symbol


@pytest.mark.parametrize(
    "mistake",
    [
        {"unit": "horses"},
        {"date_order": "dmy"},
        {"time_zone": "Mars/Olympus"},
        {"encoding": "rot13"},
        {"separator": "ab"},
        {"step_seconds": 0},
        {"start": "soon"},
    ],
)
def test_a_mistake_names_its_option(mistake):
    with pytest.raises(InputError, match=flag(*mistake)):
        make_options(**mistake)


def test_a_misspelt_option_is_refused():
    with pytest.raises(InputError, match="no option 'colum'"):
        make_options(colum="power")


def test_options_survive_json():
    options = make_options(start="2024-06-01", where={"id": 7}, time_columns="t", separator="tab")
    assert ReadOptions.model_validate_json(options.model_dump_json()) == options


def test_every_option_has_a_flag_and_a_description():
    flags = {name for each in typer.main.get_command(APP).params for name in each.opts}
    for name, field in ReadOptions.model_fields.items():
        assert flag(name) in flags
        assert field.description


def test_options_and_help_import_nothing_heavy():
    code = (
        "import sys, slowfade.cli.inspect, slowfade.logs.options;"
        "print({'numpy', 'pandas'} & set(sys.modules));"
        "import slowfade.logs.inspection; print({'pvlib', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["set()"] * 2


def test_the_command_prints_json(write):
    arguments = [str(write(LOG)), "--json", "--where", "id=a", "--unit", "kW"]
    found = json.loads(CliRunner().invoke(APP, arguments).stdout)
    assert (found["rows"], found["sum"], found["step_seconds"]) == (4, 7, 3600)
    assert (found["total_energy"], found["gaps"][0]["start"]) == (7000, "2024-01-01T03:00:00")


def test_the_summary_shows_names_as_written_and_asks_for_the_unit(write):
    result = CliRunner().invoke(APP, [str(write(LOG)), "--where", "id=a"])
    assert result.exit_code == 0
    assert "'[bold]P'" in result.stdout
    assert "`unit` (--unit)" in result.stdout


def test_a_filter_needs_an_equals_sign(write):
    result = CliRunner().invoke(APP, [str(write(LOG)), "--where", "a"])
    assert isinstance(result.exception, InputError)
    assert "COLUMN=VALUE" in str(result.exception)
