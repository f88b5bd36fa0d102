"""A form shows a mistake at its field, and the command names its flag."""

from types import SimpleNamespace

import pytest
import yaml

from slowfade.cli.scenario_flags import naming_the_flags
from slowfade.device.completion import complete_scenario
from slowfade.device.scenario.loading import scenario_yaml
from slowfade.errors import ASK, InputError, refuse

WEATHER = "pvlib:723170TYA.CSV"
KEYS = {"harvest.panel_watts": 2, "load.milliamps": 11, "battery.capacity_mah": 3000}


@pytest.mark.parametrize(
    ("changes", "blamed"),
    [
        ({"load.milliamps": None}, {"load.milliamps"}),
        ({"load.watts": 1}, {"load.milliamps", "load.watts"}),
        (
            {"harvest.tilt_degrees": 120, "load.milliamps": "many"},
            {"harvest.tilt_degrees", "load.milliamps"},
        ),
        ({"load.saving_milliamps": 12}, {"load.saving_milliamps"}),
        ({"battery.capacity_mah": 3}, {"battery.capacity_mah"}),
        ({"battery.cell": "alkaline"}, {"battery.cell"}),
        ({"board.name": "rak9999"}, {"board.name"}),
        ({"board.charger": "tp4065"}, {"board.charger"}),
        ({"board.charger": "tp4056", "battery.cell": "lfp"}, {"board.charger"}),
        ({"board.charger": "linear", "harvest.panel_volts": 3}, {"harvest.panel_volts"}),
        ({"board.shutdown_volts": 3.5, "board.wake_volts": 3.4}, {"board.wake_volts"}),
        ({"temperature.sun_rise_celsius": 500}, {"temperature.sun_rise_celsius"}),
        ({"temperature": 20}, {"temperature"}),
        ({"harvest": "roof"}, {"harvest"}),
    ],
)
def test_a_mistake_is_laid_to_its_key_and_names_no_flag(changes, blamed):
    with pytest.raises(InputError) as refusal:
        complete_scenario(KEYS | changes, WEATHER)
    assert set(refusal.value.faults) == blamed
    assert "--" not in str(refusal.value)


def test_opened_weather_is_used_again_and_the_text_holds_the_scenario():
    weather = complete_scenario(KEYS, WEATHER).weather
    scenario, again = complete_scenario(KEYS | {"harvest.loss_percent": 5}, weather)
    assert again is weather
    assert scenario["harvest"]["loss_percent"] == 5
    assert scenario["temperature"] == {"from_weather": True}
    assert yaml.safe_load(scenario_yaml(scenario)) == scenario


@pytest.mark.parametrize(
    ("error", "hint"),
    [
        (refuse("No.", {"harvest.unit": ASK}), "give --set harvest.unit=VALUE."),
        (
            refuse("No.", {"harvest.column": "a b"}, {"harvest.tilt_degrees": None}),
            "give --column 'a b'; or leave out --tilt.",
        ),
        (InputError("No.", key="harvest.latitude"), "that is --latitude."),
    ],
)
def test_the_command_says_how_to_give_a_key(error, hint):
    with pytest.raises(InputError) as refusal, naming_the_flags():
        raise error
    assert str(refusal.value) == f"No.\nOn the command line, {hint}"
    assert refusal.value.details == error.details


@pytest.mark.parametrize(("platform", "typed"), [("linux", "'Air T'"), ("win32", '"Air T"')])
def test_a_hint_is_quoted_for_the_shell_of_its_system(monkeypatch, platform, typed):
    monkeypatch.setattr("slowfade.cli.scenario_flags.sys", SimpleNamespace(platform=platform))
    with pytest.raises(InputError, match=f"give --column {typed}"), naming_the_flags():
        raise refuse("Name the column.", {"harvest.column": "Air T"})
