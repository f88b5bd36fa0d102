"""The page that `age --out` writes, with what a lower ceiling or a cooler place would buy."""

import math
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from slowfade.aging.usage import Law, Usage
from slowfade.common.files import StrPath, write_json, write_text
from slowfade.common.result_folder import REPORT, REPORT_OF_AGE, saving
from slowfade.common.style import BLUE, COLUMN, GREEN, ORANGE, PURPLE, RED, styled
from slowfade.device.diagnosis.result import Age
from slowfade.device.report.charts import embedded, plot_capacity
from slowfade.device.report.rendering import render_page
from slowfade.logs.wording import duration

_CEILINGS = (0.9, 0.8, 0.7, 0.6, 0.5)
_COOLER = (5, 10)  # degrees
_LEAST_DROP = 0.02  # a ceiling that is nearer to the log's highest charge changes nothing

_MOST_POINTS = 1500
_COLOURS = {"nca": BLUE, "nmc": RED, "lfp": GREEN, "m50": ORANGE, "vtc5a": PURPLE}


class Change(NamedTuple):
    """`empty_share` is the share of the time that the change leaves the battery empty."""

    label: str
    lives: dict[str, float]
    empty_share: float = 0.0


def changes(usage: Usage, celsius: float, laws: dict[str, Law]) -> list[Change]:
    """The lives as logged, under lower ceilings, and in cooler places.

    A lower ceiling moves the whole log down: the same energy goes in and out. The first that
    empties the battery is the last to be tried. `celsius` serves if the usage has no temperature.
    """

    def lives(changed: Usage) -> dict[str, float]:
        return {name: law.wear(changed).life_years for name, law in laws.items()}

    charge = usage.state_of_charge
    tried = [Change("As logged", lives(usage))]
    for ceiling in _CEILINGS:
        drop = charge.max() - ceiling
        if drop <= _LEAST_DROP:
            continue
        lowered = replace(usage, state_of_charge=np.maximum(charge - drop, 0))
        empty_share = np.mean(charge < drop)
        tried.append(Change(f"Ceiling of {ceiling:.0%}", lives(lowered), empty_share))
        if empty_share:
            break
    for degrees in _COOLER:
        cooler = replace(usage, celsius=usage.temperatures(celsius) - degrees)
        tried.append(Change(f"{degrees} C cooler", lives(cooler)))
    return tried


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
        "age.html.j2",
        **summary,
        needs_attention=result.check.needs_attention,
        span=duration(result.seconds),
        titles={name: law.title for name, law in laws.items()},
        changes=changes(usage, result.mean_temperature_celsius, shown),
        log_chart=embedded(_log_chart(usage)),
        capacity_chart=embedded(_capacity_chart(paths, result.end_of_life_capacity)),
    )
    with saving(out, "age") as folder:
        write_text(folder / report_path(out).name, page)
        write_json(folder / "age.json", summary)
