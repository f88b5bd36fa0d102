"""Reading a design scenario, and writing the one that is kept beside a report to be run again."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from slowfade.common.files import StrPath
from slowfade.common.result_folder import SCENARIOS, is_edited, stamped
from slowfade.common.schema import Section, with_changes
from slowfade.common.yaml_file import read_yaml
from slowfade.device.hardware.board import board_keys
from slowfade.device.hardware.cells import choose_cell
from slowfade.device.scenario.schema import DesignScenario
from slowfade.errors import InputError

EXAMPLE = "example"
"""In place of a path: the worked example that comes with the package."""


DesignLike = DesignScenario | Mapping[str, Any] | StrPath

SCENARIO_FILE = SCENARIOS[0]
LOG_SECTIONS = ("harvest", "load", "temperature")


def load_design(source: DesignLike) -> tuple[DesignScenario, Path]:
    """A validated scenario, and the folder that its paths are relative to."""
    if isinstance(source, DesignScenario):
        return source, Path()
    if isinstance(source, Mapping):
        return DesignScenario.parse(source, "the scenario"), Path()
    path = _path_of(source)
    return DesignScenario.parse(_read_keys(path), str(path)), path.parent


def stated_keys(source: DesignLike) -> dict[str, Any]:
    """The keys that a scenario gives, as plain values, with any cell's or board's file read in."""
    settings, _ = load_design(source)
    if isinstance(source, DesignScenario):
        return settings.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    given = dict(source) if isinstance(source, Mapping) else _read_keys(_path_of(source))
    if given.get("board") is not None:
        given["board"] = board_keys(given["board"])
    return _as_validated(given, settings)


def _as_validated(given: Mapping[str, Any], section: Section) -> dict[str, Any]:
    """The keys of `given`, with the values that `section` made of them."""
    values = section.model_dump(mode="json")
    keys = {}
    for key, stated in given.items():
        part = getattr(section, key)
        if isinstance(stated, Mapping) and isinstance(part, Section):
            keys[key] = _as_validated(stated, part)
        elif stated is not None:
            keys[key] = values[key]
    return keys


def _path_of(source: StrPath) -> Path:
    if str(source) == EXAMPLE and not Path(source).is_file():
        from slowfade.common.bundled import root

        return root() / "config" / "examples" / "solar_node.yaml"
    return Path(source)


def _read_keys(path: Path) -> Any:
    given = read_yaml(path)
    if _is_for_solve(given):
        raise InputError(
            f"{path} is a scenario for `slowfade solve`. A design needs `site` or harvest.file, a "
            "load and battery.capacity_wh."
        )
    if isinstance(given, dict):
        _read_named_files(given, path.parent)
    return given


def _read_named_files(given: dict[str, Any], folder: Path) -> None:
    """A part may be described in a file of its own, which is found relative to the scenario."""
    battery = given.get("battery")
    if isinstance(battery, dict) and isinstance(battery.get("cell"), str):
        battery["cell"] = choose_cell(battery["cell"], folder)
    if given.get("board") is not None:
        given["board"] = board_keys(given["board"], folder)


def _is_for_solve(given: Any) -> bool:
    if not isinstance(given, Mapping) or "target" in given:
        return False
    harvest = given.get("harvest")
    return "bounds" in given or (isinstance(harvest, Mapping) and "rate" in harvest)


def scenario_yaml(scenario: Mapping[str, Any]) -> str:
    """The scenario as text. Its first line has a checksum, by which an edited file is known."""
    return stamped(yaml.safe_dump(dict(scenario), sort_keys=False, allow_unicode=True))


def check_unedited(path: Path) -> None:
    if is_edited(path):
        raise InputError(
            f"{path} has changes of yours, which would be lost. Run `slowfade design` on that "
            "file, or choose another --out."
        )


def seen_from(folder: Path, scenario: dict[str, Any]) -> dict[str, Any]:
    """The scenario with its paths made relative to `folder`."""
    for section in LOG_SECTIONS:
        file = scenario.get(section, {}).get("file")
        if file and not file.startswith("pvlib:"):
            path = Path(file).expanduser().resolve()
            try:
                file = Path(os.path.relpath(path, folder.resolve())).as_posix()
            except ValueError:  # it is on another drive
                file = str(path)
            scenario = with_changes(scenario, {f"{section}.file": file})
    return scenario
