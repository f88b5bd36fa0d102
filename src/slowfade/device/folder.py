"""The folder that `design` writes. No file in it changes until all of them are ready.

The design of a `site` also gets the files that repeat it without a network, wherever it is moved.
"""

import os
import shutil
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from slowfade.common.files import StrPath, write_csv, write_json, write_text
from slowfade.common.result_folder import REPORT, SCENARIOS, is_edited, saving
from slowfade.common.schema import with_changes
from slowfade.common.threads import announce, map_in_threads
from slowfade.device.controllers.policy import sensing
from slowfade.device.design.base import Design
from slowfade.device.report.html import render_report
from slowfade.device.scenario.loading import (
    SCENARIO_FILE,
    DesignLike,
    check_unedited,
    load_design,
    scenario_yaml,
    stated_keys,
)
from slowfade.device.site.fetching import FetchedWeather
from slowfade.logs.sources import OpenTable, Source, locate
from slowfade.model import stored

_RESOLVED = "scenario.resolved.yaml"
_OTHER_SCENARIO_NAME = SCENARIOS[1]
_DIGITS = 6


Content = str | bytes | Path
"""A file's text or bytes, or another file to copy."""


def _write(path: Path, content: Content) -> None:
    if isinstance(content, Path):
        shutil.copyfile(content, path)
    elif isinstance(content, bytes):
        path.write_bytes(content)
    else:
        write_text(path, content)


def _inputs(out: Path, beside: Mapping[str, Content], scenario: Path | None) -> set[str]:
    """The files that no design outdates: logs, weather, and the scenario that is being run."""
    names = {name for name in beside if name not in SCENARIOS}
    if scenario is not None and scenario.resolve().parent == out.resolve():
        names.add(scenario.resolve().name)
    return names


def save_design(
    result: Design,
    out: StrPath,
    beside: Mapping[str, Content] | None = None,
    scenario_file: Path | None = None,
) -> None:
    """Write the report, the figures and any policy, in place of the folder's earlier result.

    `beside` has further files, by their names. `scenario_file` is the one that was run, if any.
    """
    beside = beside or {}
    summary = result.to_dict()
    announce("Writing the report")
    with saving(out, "design", keep=_inputs(Path(out), beside, scenario_file)) as folder:
        writers: list[Callable[[], None]] = [
            lambda: write_text(folder / REPORT, render_report(result)),
            partial(write_csv, folder / "replay.csv", result.replay, _DIGITS),
        ]
        map_in_threads(lambda write: write(), writers)
        write_json(folder / "design.json", summary)
        for name, content in beside.items():
            _write(folder / name, content)
        if result.policy and result.sensing:
            scenario = result.policy.model.scenario
            write_json(folder / sensing.FILE_NAME, result.sensing.stored(scenario))
            result.policy.save(folder / stored.FILE_NAME)
            write_text(folder / _RESOLVED, scenario.to_yaml())


def _scenario_name(scenario: DesignLike, out: Path) -> str:
    """A name for the offline scenario that does not overwrite the user's own."""
    usual = out / SCENARIO_FILE
    is_being_run = (
        isinstance(scenario, str | os.PathLike) and Path(scenario).resolve() == usual.resolve()
    )
    if not (is_being_run or is_edited(usual)):
        return SCENARIO_FILE
    check_unedited(out / _OTHER_SCENARIO_NAME)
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
    scenario: DesignLike,
    chosen_keys: Mapping[str, Any],
    weather: FetchedWeather,
    out: Path,
    load: Source | None = None,
) -> dict[str, Content]:
    """The weather, a copy of any other log, and a scenario that names those, by file name."""
    settings, folder = load_design(scenario)
    files: dict[str, Content] = {weather.name: weather.content}
    changes: dict[str, Any] = {**chosen_keys, "harvest.file": weather.name}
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
    files[_scenario_name(scenario, out)] = scenario_yaml({"version": 1} | keys)
    return files
