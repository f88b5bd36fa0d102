"""The folder that `design` writes. No file in it changes until all of them are ready."""

import shutil
from collections.abc import Mapping
from pathlib import Path

from slowfade.common.files import StrPath, write_csv, write_json, write_text, write_together
from slowfade.common.threads import side_by_side
from slowfade.device.always_on.report import winter_report
from slowfade.device.report.html import REPORT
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


def save_design(result: Design, out: StrPath, beside: Mapping[str, Content] | None = None) -> None:
    """Write the report, the figures and any policy. `beside` has further files, by their names."""
    summary = result.to_dict()
    replaces_a_policy = Path(out, sensing.FILE_NAME).exists()
    report = policy_report if result.settings.load.can_wait else winter_report
    with write_together(out) as folder:
        side_by_side(
            lambda: write_text(folder / REPORT, report.render_report(summary, result.replay)),
            lambda: write_csv(folder / "replay.csv", result.replay, _DIGITS),
        )
        write_json(folder / "design.json", summary)
        for name, content in (beside or {}).items():
            _write(folder / name, content)
        if result.policy and result.sensing:
            scenario = result.policy.model.scenario
            write_json(folder / sensing.FILE_NAME, result.sensing.stored(scenario))
            result.policy.save(folder / stored.FILE_NAME)
            write_text(folder / _RESOLVED, scenario.to_yaml())
    if replaces_a_policy and not result.policy:  # `export` would take it for this design's
        for name in (stored.FILE_NAME, sensing.FILE_NAME, _RESOLVED):
            Path(out, name).unlink(missing_ok=True)
