"""A design as the terminal shows it."""

import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path

from slowfade.common.result_folder import REPORT
from slowfade.device.design.base import Design
from slowfade.device.report.tables import (
    ChangeRow,
    Summary,
    change_rows,
    columns,
    controller_rows,
    has_years,
    of_no_help,
    on_the_tilt,
    traps,
)
from slowfade.device.words import MONTH_NAMES

_WIDTH = 88
_VERDICT = ("headline", "advice", "result", "winter", "second_opinion")


def _table(rows: Mapping[str, Sequence[object]]) -> str:
    """Each row's label on the left, and its cells aligned to the right of their columns."""
    label_width = max(map(len, rows))
    widths = []
    for column in zip(*rows.values(), strict=True):
        widths.append(2 + max(len(str(cell)) for cell in column))
    lines = []
    for label, cells in rows.items():
        line = "".join(f"{cell:>{width}}" for cell, width in zip(cells, widths, strict=True))
        lines.append(f"{label:<{label_width}}{line}".rstrip())
    return "\n".join(lines)


def _controllers(summary: Summary) -> str:
    rows = {"": list(columns(summary).values())}
    for label, cells in controller_rows(summary).items():
        rows[label] = [cell.replayed for cell in cells]
    return _table(rows)


def _schedule(summary: Summary) -> str:
    schedule = summary["schedule"]
    rows = {"": [name[:3] for name in MONTH_NAMES], "Ceiling (%)": schedule["ceiling_percent"]}
    if schedule["resting_volts"]:
        rows["At rest (V)"] = [f"{volts:.2f}" for volts in schedule["resting_volts"]]
    return _table(rows)


def _change_text(row: ChangeRow, *, with_life: bool) -> str:
    text = f"{row.text}: down {row.hours_down} hours a year"
    if row.hours_saving:
        text += f" and saves power for {row.hours_saving}"
    if with_life:
        text += f", life {row.life} years"
    return f"{text}, needs {row.capacity} of its capacity."


def _changes(summary: Summary) -> str:
    lines = ["What would help most, each alone:"]
    indent = "    "
    for place, row in enumerate(change_rows(summary)):
        text = _change_text(row, with_life=has_years(summary))
        number = f"{place:>2}. " if place else indent  # the first row is the device as it is
        lines.append(textwrap.fill(text, _WIDTH, initial_indent=number, subsequent_indent=indent))
    remarks = f"{on_the_tilt(summary)} {of_no_help(summary)}".strip()
    lines += textwrap.wrap(remarks, _WIDTH)
    return "\n".join(lines)


def _paragraphs(texts: Sequence[str], label: str = "") -> list[str]:
    return [textwrap.fill(label + text, _WIDTH) for text in texts if text]


def summary_text(design: Design, out: Path) -> str:
    """All that `slowfade design` prints, with the answer first."""
    summary = design.to_dict()
    verdict = summary["verdict"]
    site = design.settings.site

    blocks = _paragraphs([verdict["damage"]], label="Warning: ")
    if site:
        blocks.append(f"The site is at {site}.")
    blocks += _paragraphs([verdict[part] for part in _VERDICT])
    if summary["changes"]:
        blocks.append(_changes(summary))
    blocks.append(_controllers(summary))
    blocks += _paragraphs([verdict["margin"]])
    if verdict["recommended"] == "schedule":
        blocks.append(_schedule(summary))
    other_warnings = [text for text in summary["warnings"] if text != verdict["damage"]]
    blocks += _paragraphs(other_warnings, label="Warning: ")
    blocks += _paragraphs(traps(summary), label="Board: ")
    blocks += _paragraphs(summary["assumptions"], label="Note: ")
    blocks.append(f"The report is {out / REPORT}")
    if site:
        blocks.append("Beside it are the weather, and a scenario that repeats this design offline.")
    return "\n\n".join(blocks) + "\n"
