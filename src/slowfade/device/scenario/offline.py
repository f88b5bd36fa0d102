"""The files that repeat the design of a `site` without a network, wherever its folder is moved."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from slowfade.common.result_folder import SCENARIOS, is_edited
from slowfade.common.schema import with_changes
from slowfade.device.output_folder import Content
from slowfade.device.scenario import stored
from slowfade.device.scenario.loading import DesignLike, load_design, stated_keys
from slowfade.device.site.fetching.weather import FetchedWeather
from slowfade.logs.sources import OpenTable, Source, locate

_OTHER_SCENARIO_NAME = SCENARIOS[1]


def _scenario_name(scenario: DesignLike, out: Path) -> str:
    """A name for the offline scenario that does not overwrite the user's own."""
    usual = out / stored.FILE_NAME
    is_being_run = (
        isinstance(scenario, str | os.PathLike) and Path(scenario).resolve() == usual.resolve()
    )
    if not (is_being_run or is_edited(usual)):
        return stored.FILE_NAME
    stored.check_unedited(out / _OTHER_SCENARIO_NAME)
    return _OTHER_SCENARIO_NAME


def _stored_log(section: str, log: Source, out: Path) -> tuple[str, Content | None]:
    """A log's name in the output folder, and what to write there unless it is there already."""
    while isinstance(log, OpenTable):
        log = log.source
    if isinstance(log, pd.Series | pd.DataFrame):
        has_an_index = not isinstance(log.index, pd.RangeIndex)
        return f"stored_{section}.csv", log.to_csv(index=has_an_index, lineterminator="\n")
    path = locate(os.fspath(log), Path()).resolve()
    if path.is_relative_to(out.resolve()):
        return path.relative_to(out.resolve()).as_posix(), None
    return f"stored_{section}{path.suffix}", path


def offline_files(
    scenario: DesignLike, weather: FetchedWeather, out: Path, load: Source | None = None
) -> dict[str, Content]:
    """The weather, a copy of any other log, and a scenario that names those, by file name."""
    settings, folder = load_design(scenario)
    files: dict[str, Content] = {weather.name: weather.content}
    changes: dict[str, Any] = {"harvest.file": weather.name}
    if settings.temperature.from_weather:
        changes["temperature.from_weather"] = True

    logs: dict[str, Source] = {}
    for section in ("load", "temperature"):
        if file := settings.value(f"{section}.file"):
            logs[section] = locate(file, folder)
    if load is not None:
        logs["load"] = load
    for section, log in logs.items():
        name, content = _stored_log(section, log, out)
        changes[f"{section}.file"] = name
        if content is not None:
            files[name] = content

    keys = with_changes(stated_keys(scenario), changes)
    del keys["site"]
    files[_scenario_name(scenario, out)] = stored.scenario_yaml({"version": 1} | keys)
    return files
