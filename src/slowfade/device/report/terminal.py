"""A design as the terminal shows it."""

import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path

from slowfade.common.result_folder import REPORT
from slowfade.device.design.answer import best_changes, change_text, sizes_text
from slowfade.device.design.base import Design
from slowfade.device.report.tables import (
    ChangeRow,
    change_rows,
    columns,
    controller_rows,
    on_the_tilt,
)
from slowfade.device.words import MONTH_NAMES, Urgent

_WIDTH = 88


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


def _controllers(design: Design) -> str:
    rows = {"": list(columns(design).values())}
    for label, cells in controller_rows(design).items():
        rows[label] = [cell.replayed for cell in cells]
    return _table(rows)


def _schedule(design: Design) -> str:
    schedule = design.schedule
    rows: dict[str, Sequence[object]] = {
        "": [name[:3] for name in MONTH_NAMES],
        "Ceiling (%)": schedule.ceiling_percent,
    }
    if schedule.resting_volts:
        rows["At rest (V)"] = [f"{volts:.2f}" for volts in schedule.resting_volts]
    return _table(rows)


def _change_text(row: ChangeRow, *, with_life: bool) -> str:
    text = f"{row.text}: down {row.hours_down} hours a year"
    if row.hours_saving:
        text += f" and saves power for {row.hours_saving}"
    if with_life:
        text += f", life {row.life} years"
    return f"{text}, needs {row.capacity} of its capacity."


def _changes(design: Design) -> str:
    lines = ["What would help most, each alone:"]
    indent = "    "
    for place, row in enumerate(change_rows(design)):
        text = _change_text(row, with_life=design.has_years)
        number = f"{place:>2}. " if place else indent  # the first row is the device as it is
        lines.append(textwrap.fill(text, _WIDTH, initial_indent=number, subsequent_indent=indent))
    lines += textwrap.wrap(on_the_tilt(design), _WIDTH)
    return "\n".join(lines)


def _paragraphs(texts: Sequence[str], label: str = "") -> list[str]:
    return [textwrap.fill(label + text, _WIDTH) for text in texts if text]


def _short_answer(design: Design) -> list[str]:
    """The verdict, the kit and the best changes. A kit that is itself designed comes first."""
    verdict = design.verdict
    if design.settings.load.can_wait:
        return _paragraphs([verdict.headline, verdict.advice])
    whether = _paragraphs([f"{sizes_text(design)} {verdict.headline}".strip()])
    changes = [
        textwrap.fill(change_text(change), _WIDTH, initial_indent="- ", subsequent_indent="  ")
        for change in best_changes(design)
    ]
    if changes:
        whether.append("\n".join(changes))
    kit = _paragraphs([verdict.kit])
    return kit + whether if design.is_the_kit else whether + kit


def _the_rest(design: Design) -> list[str]:
    """What `--verbose` adds, before the warnings."""
    verdict = design.verdict
    advice = "" if design.settings.load.can_wait else verdict.advice
    blocks = _paragraphs([advice, verdict.result, verdict.winter, verdict.second_opinion])
    if change_rows(design):
        blocks.append(_changes(design))
    blocks.append(_controllers(design))
    blocks += _paragraphs([verdict.margin])
    if design.recommended == "schedule":
        blocks.append(_schedule(design))
    blocks += _paragraphs(design.traps, label="Board: ")
    return blocks + _paragraphs(design.assumptions, label="Note: ")


def summary_text(design: Design, out: Path, *, verbose: bool = False) -> str:
    """What `slowfade design` prints: the answer, and with `verbose` its grounds too."""
    damage = design.verdict.damage
    blocks = _paragraphs([damage], label="Warning: ")
    if design.settings.site:
        blocks.append(f"The site is at {design.settings.site}.")
    blocks += _short_answer(design)
    if verbose:
        blocks += _the_rest(design)
    warnings = [text for text in design.warnings if text != damage]
    shown = [text for text in warnings if verbose or isinstance(text, Urgent)]
    blocks += _paragraphs(shown, label="Warning: ")
    rest = "" if verbose else ", and under --verbose"
    blocks.append(f"The rest is in {out / REPORT}{rest}.")
    return "\n\n".join(blocks) + "\n"
