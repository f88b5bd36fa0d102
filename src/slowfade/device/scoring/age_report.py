"""The page that `age --out` writes."""

import math
from pathlib import Path, PureWindowsPath

import numpy as np
from matplotlib.figure import Figure

from slowfade.aging.usage import Law, Usage
from slowfade.common.files import StrPath, write_json, write_text
from slowfade.common.result_folder import REPORT, REPORT_OF_AGE, saving
from slowfade.common.style import BLUE, COLUMN, GREEN, ORANGE, PURPLE, RED, styled
from slowfade.device.report.html import embedded, plot_capacity
from slowfade.device.report.templates import render_page
from slowfade.device.scoring.result import Age
from slowfade.device.scoring.what_if import changes
from slowfade.logs.wording import duration

_MOST_POINTS = 1500
_COLOURS = {"nca": BLUE, "nmc": RED, "lfp": GREEN, "m50": ORANGE, "vtc5a": PURPLE}


@styled()
def _log_chart(usage: Usage) -> Figure:
    """A long log is drawn as the band between each stretch's lowest and highest reading."""
    series = {"State of charge (%)": (usage.state_of_charge * 100, BLUE)}
    if usage.celsius is not None:
        series["Temperature (°C)"] = np.asarray(usage.celsius), RED
    figure = Figure(figsize=(COLUMN, 2.8))
    panels = figure.subplots(len(series), sharex=True, squeeze=False)[:, 0]
    for axes, (label, (values, colour)) in zip(panels, series.items(), strict=True):
        starts = np.arange(0, len(values), math.ceil(len(values) / _MOST_POINTS))
        days = starts / (len(values) - 1) * usage.seconds / 86_400
        low = np.minimum.reduceat(values, starts)
        high = np.maximum.reduceat(values, starts)
        axes.fill_between(days, low, high, color=colour, linewidth=0.6)
        axes.set(ylabel=label.replace(" (", "\n("), xlim=(0, days[-1]))
    panels[0].set_ylim(0, 102)
    panels[-1].set_xlabel("Days logged")
    figure.align_ylabels()
    return figure


@styled()
def _capacity_chart(paths: list, end: float) -> Figure:
    figure = Figure(figsize=(COLUMN, 2.8))
    plot_capacity(figure.add_subplot(), paths, end)
    return figure


def report_path(out: StrPath) -> Path:
    """Where the report goes. In the folder of a design, it leaves the usual name to that."""
    return Path(out, REPORT_OF_AGE if Path(out, "design.json").exists() else REPORT)


def save_page(result: Age, usage: Usage, laws: dict[str, Law], out: StrPath) -> None:
    """Write the report and `age.json`. They show the named cell, or each that it may be."""
    names = list(result.cells) if result.cells else [str(result.cell)]
    shown = {name: laws[name] for name in names}
    paths = [(law.title, _COLOURS.get(name, BLUE), *law.path(usage)) for name, law in shown.items()]
    summary = result.to_dict() | {"source": PureWindowsPath(result.source).name}
    page = render_page(
        "scoring/report.html.j2",
        **summary,
        span=duration(result.seconds),
        titles={name: law.title for name, law in laws.items()},
        changes=changes(usage, result.mean_temperature_celsius, shown),
        log_chart=embedded(_log_chart(usage)),
        capacity_chart=embedded(_capacity_chart(paths, result.end_of_life_capacity)),
    )
    with saving(out, "age") as folder:
        write_text(folder / report_path(out).name, page)
        write_json(folder / "age.json", summary)
