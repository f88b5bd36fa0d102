"""The scenario that is kept beside a report, for its owner to edit and to run again."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from slowfade.common.result_folder import SCENARIOS, is_edited, stamped
from slowfade.common.schema import with_changes
from slowfade.errors import InputError

FILE_NAME = SCENARIOS[0]
LOG_SECTIONS = ("harvest", "load", "temperature")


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
