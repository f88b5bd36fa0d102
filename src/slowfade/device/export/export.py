"""`export`: a controller as a file for a device or another program."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from slowfade.common.files import StrPath
from slowfade.common.result_folder import save_export
from slowfade.device.controllers.policy.lookup import fixed_point
from slowfade.device.controllers.voltage_rule import stored_rule
from slowfade.device.export.check import Check, check, check_design
from slowfade.device.export.esphome import esphome_notes, esphome_package, header_name
from slowfade.device.export.header import (
    Header,
    always_on_header,
    check_prefix,
    solved_header,
    waiting_header,
)
from slowfade.device.export.source import Result, Source, open_source
from slowfade.device.export.tabular import as_csv, as_json, as_text, charger_table
from slowfade.device.hardware.board import traps
from slowfade.device.simulation.controller import ONE
from slowfade.errors import InputError
from slowfade.model.system import Policy

VERSION = 1
FILE_NAMES = {
    "c": "policy.h",
    "json": "policy.json",
    "csv": "policy.csv",
    "table": "ceilings.txt",
    "esphome": "slowfade.yaml",
}

_NOT_RECOMMENDED = "The report does not recommend this controller for this board."


@dataclass(frozen=True)
class Export:
    """What `export` returns.

    `path` is None if nothing was written, and `table_bytes` is what a C header takes on a device.
    An ESPHome package is `text`, and needs the header `header_text` under the name `header_name`.
    """

    format: str
    text: str
    path: Path | None
    table_bytes: int | None
    check: Check
    notes: tuple[str, ...]
    controller: str
    header_name: str | None = None
    header_text: str | None = None

    @property
    def header_path(self) -> Path | None:
        """Where the header of an ESPHome package was written."""
        return self.path.with_name(self.header_name) if self.path and self.header_name else None

    def to_dict(self) -> dict[str, Any]:
        """What `slowfade export --json` prints."""
        return {
            "version": VERSION,
            "format": self.format,
            "controller": self.controller,
            "path": self.path and str(self.path),
            "header_path": self.header_path and str(self.header_path),
            "file_bytes": len(self.text.encode()),
            "table_bytes": self.table_bytes,
            "check": {**asdict(self.check), "passed": self.check.passed},
            "notes": list(self.notes),
        }


def _check(source: Source, controller: str, *, rounded: bool) -> Check:
    """With `rounded`, a policy is checked with the 16-bit probabilities of a C header."""
    if source.replayed:
        return check_design(source.replayed, controller)
    assert source.policy
    model = source.policy.model
    if controller != "policy":
        percent = source.ceilings(controller)[0]
        ceiling = round(model.scenario.battery.capacity * percent / 100)
        return check(model.serve_at_once(ceiling))
    if rounded:
        return check(Policy(model, fixed_point(source.policy) / ONE))
    return check(source.policy)


def _on_an_idle_control(summary: dict[str, Any]) -> list[str]:
    """A note if `slowfade_control` will neither stop this board's charger nor ask it to save."""
    rule = stored_rule(summary)
    if rule is None or rule.ever_holds or rule.save_full:
        return []
    if rule.has_switch and summary["settings"]["board"].get("thermometer"):
        return []
    note = "This controls nothing: the design keeps no ceiling, and has no saving mode."
    if any(change["name"] == "switch" for change in summary["changes"]):
        note += (
            " The board cannot stop its charger. If you add a switch, design again with "
            "`--set board.charge_switch=true`, or with that key in the scenario."
        )
    return [note]


def _design_notes(source: Source, controller: str, checked: Check) -> list[str]:
    summary = source.replayed
    assert summary
    notes = []
    if not checked.passed:
        notes.append("It does not meet the design's target; see the report.")
    if summary.get("usable") and "board" in summary["settings"]:
        if controller not in summary["usable"]:
            notes.append(_NOT_RECOMMENDED)
        if controller in ("control", "serve_at_once"):
            return notes + _on_an_idle_control(summary) + traps(summary["settings"]["board"])
    if controller != "control" and source.goes_by_date(controller):
        notes += summary["schedule"]["notes"]
    return notes


def _notes(source: Source, controller: str, checked: Check) -> list[str]:
    """What the user should know before putting this controller on a device."""
    if source.replayed:
        return _design_notes(source, controller, checked)
    if source.sensing:
        return [
            "This design is from an earlier release, and is checked on its fitted model alone. Run "
            "`slowfade design` again for figures that hold on a real battery."
        ]
    if not checked.passed:
        return [
            "As exported, the policy breaks a bound. Solve again with that bound a little tighter, "
            "or with a shorter solving.horizon_slots, which makes rare choices less rare."
        ]
    return []


def _header(source: Source, controller: str, checked: Check, prefix: str) -> Header:
    """The C header of an always-on design, a solved policy, or a design for work that can wait."""
    if source.policy is None:
        assert source.summary
        ceilings = source.ceilings(controller)
        return always_on_header(source.summary, controller, ceilings, checked, prefix)
    if source.sensing is None:
        return solved_header(source.policy.model, fixed_point(source.policy), checked, prefix)
    return waiting_header(source, controller, checked, prefix)


def _table(source: Source, controller: str) -> str:
    if source.replayed and controller != "policy":
        ceilings = source.ceilings(controller)
        if for_the_charger := charger_table(source.replayed, ceilings):
            return for_the_charger
    return as_text(source, controller)


def _destination(source: Source, out: StrPath | None, format: str) -> Path | None:
    """The file to write, if any. In a folder it gets the format's usual name."""
    path = source.folder if out is None else Path(out)
    if path is not None and path.is_dir():
        return path / FILE_NAMES[format]
    return path


def _summary_for_esphome(source: Source, controller: str) -> dict[str, Any]:
    """The design's summary. Anything that has no `slowfade_control` is refused."""
    runs = "An ESPHome package runs slowfade_control"
    if source.summary is None:
        raise InputError(
            f"{runs}, which a solved policy does not have. Use `--format c`, or run "
            "`slowfade design` for an always-on device."
        )
    if source.policy is not None:
        raise InputError(
            f"{runs}, which is for an always-on device, and this design's work can wait. Use "
            "`--format c`, or design again with `load.can_wait: false`."
        )
    if stored_rule(source.summary) is None:
        raise InputError(
            f"{runs}, which a design from an earlier release does not have. Run "
            "`slowfade design` again."
        )
    if controller not in ("recommended", "control"):
        raise InputError(
            f"{runs}, and no other controller. Leave out `--controller`, or use `--format c`."
        )
    return source.summary


def _export_esphome(source: Source, controller: str, path: Path | None, prefix: str) -> Export:
    summary = _summary_for_esphome(source, controller)
    checked = _check(source, "control", rounded=True)
    header = _header(source, "control", checked, prefix)
    package_name = path.name if path else FILE_NAMES["esphome"]
    package = esphome_package(summary, package_name, prefix)
    notes = esphome_notes(summary, prefix) + _notes(source, "control", checked)
    if summary["verdict"]["recommended"] != "control" and _NOT_RECOMMENDED not in notes:
        notes.append(_NOT_RECOMMENDED)
    if path is not None:
        save_export(path.parent, {path.name: package, header_name(path.name): header.text})
    return Export(
        format="esphome",
        text=package,
        path=path,
        table_bytes=header.table_bytes,
        check=checked,
        notes=tuple(notes),
        controller="control",
        header_name=header_name(package_name),
        header_text=header.text,
    )


def _export_file(
    source: Source, format: str, wanted: str, path: Path | None, prefix: str
) -> Export:
    """Export in any of the formats that take one file."""
    controller = source.choose(wanted)
    if source.summary:
        stored_rule(source.summary)  # refuses one that is damaged
    checked = _check(source, controller, rounded=format == "c")
    notes = _notes(source, controller, checked)

    table_bytes = None
    if format == "c":
        header = _header(source, controller, checked, prefix)
        text = header.text
        table_bytes = header.table_bytes
        notes = header.notes + notes
    elif format == "json":
        text = as_json(source, controller, checked)
    elif format == "csv":
        text = as_csv(source, controller)
    else:
        text = _table(source, controller)

    if path is not None:
        save_export(path.parent, {path.name: text})
    return Export(
        format=format,
        text=text,
        path=path,
        table_bytes=table_bytes,
        check=checked,
        notes=tuple(notes),
        controller=controller,
    )


def export(
    source: StrPath | Result,
    format: str = "c",
    out: StrPath | None = None,
    *,
    prefix: str = "slowfade",
    controller: str = "recommended",
) -> Export:
    """Write the controller that `solve` or `design` found, for a device or another program.

    Args:
        source: Their result, or the folder that they wrote.
        format: "c", "json", "csv", "table", or "esphome" for a package with its header beside it.
        out: A file or an existing folder. By default a folder's controller is written into that
            folder, and a result's is only returned, as `text`.
        prefix: The start of every name in a C header or a package.
        controller: "recommended", "policy", "schedule", "cap" or "control".
    """
    if format not in FILE_NAMES:
        raise InputError(f"Unknown format {format!r:.40}. Choose one of: {', '.join(FILE_NAMES)}.")
    check_prefix(prefix)
    opened = open_source(source)
    path = _destination(opened, out, format)
    if format == "esphome":
        return _export_esphome(opened, controller, path, prefix)
    return _export_file(opened, format, controller, path, prefix)
