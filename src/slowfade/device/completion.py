"""From a builder's few figures to the whole scenario of an always-on device.

The command's flags and the page's form both arrive here as dotted keys. A key that is left out
takes the figure of a real device, where a scenario file would take that of an ideal one.
"""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from slowfade.common.files import StrPath, make_folder
from slowfade.common.schema import with_changes
from slowfade.common.threads import reporting_to
from slowfade.device.hardware.board import board_keys, charger_keys
from slowfade.device.hardware.cells import UNKNOWN_LITHIUM_ION, choose_cell
from slowfade.device.hardware.slips import battery_slip
from slowfade.device.scenario.loading import (
    SCENARIO_FILE,
    check_unedited,
    load_design,
    scenario_yaml,
    seen_from,
)
from slowfade.device.scenario.place import Place
from slowfade.device.scenario.schema import DesignScenario, states_a_temperature, with_the_air
from slowfade.errors import InputError

if TYPE_CHECKING:
    from slowfade.cmdp.solver import Progress
    from slowfade.device.design.base import Design
    from slowfade.logs.sources import OpenTable

_LOSS_PERCENT = 20  # the middle of what real panels lose to dirt, shade, wiring and a converter
_RESERVE_PERCENT = 10  # a lithium-ion cell has about this much left where a 3.3 V board gives out
_GAUGE_ERROR_PERCENT = 5  # what the stress tests try


class Completed(NamedTuple):
    """Ready for `design(scenario, harvest=weather)`."""

    scenario: dict[str, Any]
    weather: "OpenTable"


def _check_the_sizes(keys: Mapping[str, Any]) -> None:
    """Refuse keys that lack the load, or that give it or the battery twice."""
    loads = [key for key in ("load.milliamps", "load.watts") if key in keys]
    capacities = [key for key in ("battery.capacity_mah", "battery.capacity_wh") if key in keys]
    faults = {}
    if not any(key.startswith("load.") or key == "board.name" for key in keys):
        faults["load.milliamps"] = "Name your board, or give the load's mean current or power."
    if len(loads) > 1:
        faults |= dict.fromkeys(loads, "Give the load either in mA or in W, not both.")
    if len(capacities) > 1:
        faults |= dict.fromkeys(capacities, "Give the battery either in mAh or in Wh, not both.")
    if faults:
        distinct_texts = dict.fromkeys(faults.values())
        raise InputError(" ".join(distinct_texts), faults=faults)


def _weather_keys(weather: "StrPath | Place | OpenTable") -> dict[str, Any]:
    """The part of a scenario that names its weather."""
    if isinstance(weather, str | os.PathLike):
        return {"harvest": {"file": os.fspath(weather)}}
    if isinstance(weather, Place):
        return {"site": weather.model_dump(), "harvest": {}}
    fetched_for = getattr(weather, "place", None)
    if fetched_for is not None:
        return _weather_keys(fetched_for)
    return {"harvest": {"file": weather.name}}


def _as_scenario(weather_keys: dict[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """Nest the dotted keys. A part with a file of its own is written out, so none is needed."""
    keys = dict(given)
    cell = choose_cell(keys.get("battery.cell", UNKNOWN_LITHIUM_ION))
    keys["battery.cell"] = cell if isinstance(cell, str) else cell.model_dump(mode="json")
    if "board.charger" in keys:  # it goes first, so that keys below it can change it
        charger = charger_keys(keys.pop("board.charger"))
        keys = {"board.charger": charger, **keys}
    always_on = {"version": 1, **weather_keys, "load": {"can_wait": False}}
    scenario = with_changes(always_on, keys)
    if "board" in scenario:
        scenario["board"] = board_keys(scenario["board"])
    return scenario


def _usual_figures(settings: DesignScenario) -> dict[str, Any]:
    """What a real device has, by dotted key. A board's shutdown voltage stands for the reserve."""
    leak = settings.battery.chemistry.self_discharge_percent_per_month
    usual: dict[str, Any] = {
        "harvest.loss_percent": _LOSS_PERCENT,
        "battery.self_discharge_percent_per_month": leak,
        "battery.gauge_error_percent": _GAUGE_ERROR_PERCENT,
    }
    if settings.board is None or settings.board.shutdown_volts is None:
        usual["battery.reserve_percent"] = _RESERVE_PERCENT
    if settings.with_board_load().load.watts is None and settings.load.file is None:
        raise InputError(
            "We have no figure for this board's draw. Give the load's mean current.",
            key="load.milliamps",
        )
    return usual


def _refuse_a_slip(settings: DesignScenario) -> None:
    slip = battery_slip(settings.harvest, settings.load, settings.battery)
    if slip is None:
        return
    in_watt_hours = settings.battery.capacity_mah is None
    raise InputError(
        f"{slip.text} If it is none, describe the device in a scenario file, which takes any size.",
        key="battery.capacity_wh" if in_watt_hours else "battery.capacity_mah",
        remedies=slip.remedies,
    )


def _takes_the_air(scenario: Mapping[str, Any], weather: "OpenTable") -> bool:
    """Whether the battery's temperature is to come from the weather, though no key says so."""
    from slowfade.logs.temperature import air_temperatures

    if states_a_temperature(scenario):
        return False
    if air_temperatures(list(weather.table.columns)):
        return True
    if scenario.get("temperature", {}).get("sun_rise_celsius"):
        raise InputError(
            f"{weather.name} has no air temperature, so leave out the box's warming in the sun.",
            key="temperature.sun_rise_celsius",
            remedies=[{"temperature.sun_rise_celsius": None}],
        )
    return False


def complete_scenario(
    given: Mapping[str, Any],
    weather: "StrPath | Place | OpenTable",
    progress: "Progress | None" = None,
) -> Completed:
    """Make a whole scenario from a few dotted keys, of which those that are None are left out.

    The weather that is returned may be passed in again, and is then neither read nor fetched.
    """
    keys = {key: value for key, value in given.items() if value is not None}
    _check_the_sizes(keys)
    weather_keys = _weather_keys(weather)
    first_draft = with_the_air(_as_scenario(weather_keys, keys))
    settings, _ = load_design(first_draft)
    for key, value in _usual_figures(settings).items():
        keys.setdefault(key, value)
    if settings.has_a_battery:
        _refuse_a_slip(settings.with_board_load())

    from slowfade.device.site.fetching import harvest_source
    from slowfade.device.site.harvest import open_harvest
    from slowfade.logs.sources import OpenTable

    opened_before = weather if isinstance(weather, OpenTable) else None
    source = harvest_source(settings, opened_before, progress)
    opened = open_harvest(settings, Path(), source)
    scenario = _as_scenario(weather_keys, keys)
    if _takes_the_air(scenario, opened):
        scenario = with_the_air(scenario)
    return Completed(scenario, opened)


def design_from_keys(
    given: Mapping[str, Any],
    weather: StrPath | Place,
    out: Path,
    progress: "Progress | None" = None,
) -> "Design":
    """Design, and write the result to `out` with the scenario that repeats it."""
    check_unedited(out / SCENARIO_FILE)
    scenario, opened = complete_scenario(given, weather, progress)

    from slowfade.device.api import design, start_design
    from slowfade.device.folder import save_design

    if "site" in scenario:  # `design` then writes such a scenario itself
        return design(scenario, out, harvest=opened, progress=progress)
    make_folder(out)
    with reporting_to(progress):
        result = start_design(scenario, harvest=opened, prefers_light=True)
        text = scenario_yaml(seen_from(out, with_changes(scenario, result.chosen_keys)))
        save_design(result, out, beside={SCENARIO_FILE: text})
    return result
