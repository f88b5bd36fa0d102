"""The folder that `design` writes. No file in it changes until all of them are ready."""

import shutil
from collections.abc import Mapping
from pathlib import Path

from slowfade.common.files import StrPath, write_csv, write_json, write_text
from slowfade.common.result_folder import REPORT, SCENARIOS, saving
from slowfade.common.threads import side_by_side
from slowfade.device.always_on.report import winter_report
from slowfade.device.result import Design
from slowfade.device.waiting import policy_report
from slowfade.device.waiting.markov import sensing
from slowfade.model import stored

_RESOLVED = "scenario.resolved.yaml"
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
    report = policy_report if result.settings.load.can_wait else winter_report
    with saving(out, "design", keep=_inputs(Path(out), beside, scenario_file)) as folder:
        side_by_side(
            lambda: write_text(folder / REPORT, report.render_report(summary, result.replay)),
            lambda: write_csv(folder / "replay.csv", result.replay, _DIGITS),
        )
        write_json(folder / "design.json", summary)
        for name, content in beside.items():
            _write(folder / name, content)
        if result.policy and result.sensing:
            scenario = result.policy.model.scenario
            write_json(folder / sensing.FILE_NAME, result.sensing.stored(scenario))
            result.policy.save(folder / stored.FILE_NAME)
            write_text(folder / _RESOLVED, scenario.to_yaml())
