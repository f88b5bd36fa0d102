"""The charts of a design: its year, its battery's life and its worst winter."""

import base64
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from slowfade.aging.caveats import TRUSTED_YEARS
from slowfade.common.style import (
    BLUE,
    COLUMN,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PAGE,
    POLICIES,
    PURPLE,
    RED,
    SKY,
    render,
    styled,
)
from slowfade.device.design.base import Design
from slowfade.device.report.tables import columns
from slowfade.device.simulation.scores import Score
from slowfade.device.site.record import DAYS_BEFORE
from slowfade.device.words import MONTH_NAMES, NAMES

_LOOKS = {
    "policy": POLICIES["direct"],
    "charge_cap": POLICIES["cap"],
    "serve_at_once": POLICIES["at_once"],
    "schedule": {"color": GREEN, "marker": "s"},
    "control": {"color": BLUE, "marker": "o"},
    "hindsight_cap": {"color": ORANGE, "marker": "^"},
    "foresight": {"color": PURPLE, "marker": "*"},
}
CONTROLLERS: dict[str, dict[str, Any]] = {
    name: look | {"label": NAMES[name]} for name, look in _LOOKS.items()
}
_LEVELS: dict[str, dict[str, Any]] = {
    "charge_cap": {"color": RED, "linestyle": "--", "label": "Fixed cap"},
    "hindsight_cap": {"color": ORANGE, "linestyle": "-.", "label": "Hindsight"},
    "reserve": {"color": INK, "linestyle": ":", "label": "Reserve"},
}

_WINTER_DAYS = 42
_WINTER_LINES = {"serve_at_once": 2.4, "charge_cap": 1.7, "schedule": 1.3, "control": 0.9}  # widths


_TOP_PERCENT = 104


def embedded(figure: Figure) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(render(figure, ".svg")).decode()


def plot_capacity(
    axes: Axes, paths: Iterable[tuple[str, str, np.ndarray, np.ndarray]], end: float
) -> None:
    """From each path's label, colour, years and capacity."""
    for label, colour, years, capacity in paths:
        axes.plot(years, 100 * capacity, color=colour, label=label.removeprefix("the "))
    axes.axhline(100 * end, color=GREY, linestyle=":")
    axes.set(xlim=(0, min(axes.get_xlim()[1], TRUSTED_YEARS)), ylim=(100 * end - 2, 100))
    axes.set(xlabel="Years", ylabel="Capacity left (%)")
    axes.locator_params(axis="both", steps=[1, 2, 5, 10])
    axes.legend(loc="upper right")


def plot_ceilings(
    axes: Axes, ceilings: list[int] | None, charge: pd.Series | None, levels: dict[str, float]
) -> None:
    """`charge` is a share, by day of the year. `levels` are in percent, by the keys of _LEVELS.

    With no `ceilings`, the charge is that under the voltage rule.
    """
    colour = CONTROLLERS["control" if ceilings is None else "schedule"]["color"]
    edges = np.append(DAYS_BEFORE, 365) + 1
    if charge is not None:
        by_day = (100 * charge).groupby(level=0)
        low = by_day.min().reindex(range(1, 366))
        high = by_day.max().reindex(range(1, 366))
        axes.fill_between(
            low.index, low, high, color=colour, alpha=0.3, linewidth=0, label="Charge"
        )
    if ceilings is None and charge is not None:
        axes.plot(by_day.mean().reindex(range(1, 366)), color=colour, linewidth=0.9, label="Mean")
    elif ceilings is not None:
        axes.stairs(ceilings, edges, baseline=None, color=colour, linewidth=1.6, label="Schedule")
    for name, level in levels.items():
        if 0 < level < 100:
            axes.axhline(level, linewidth=0.9, **_LEVELS[name])
    axes.set_xticks((edges[1:] + edges[:-1]) / 2, [name[0] for name in MONTH_NAMES])
    axes.set(xlim=(1, 366), ylim=(0, 104), xlabel="Month", ylabel="State of charge (%)")
    axes.tick_params(axis="x", length=0)
    axes.legend(
        loc="lower center", bbox_to_anchor=(0.5, 1), ncols=5, columnspacing=0.8, handlelength=1.2
    )


def _plot_capacities(axes: Axes, design: Design) -> None:
    paths = []
    for name, label in columns(design).items():
        if name == "charge_cap" and design.ceiling == 1:
            continue
        capacity = design.controllers[name].capacity
        years = np.array(capacity["years"])
        left = np.array(capacity["left"])
        paths.append((label, CONTROLLERS[name]["color"], years, left))
    plot_capacity(axes, paths, design.settings.aging.end_of_life_capacity)


def plot_lives(axes: Axes, cells: dict[str, str], scores: dict[str, tuple[str, Score]]) -> None:
    """A row for each cell, by its name and title; a mark for each controller's label and score."""
    rows = np.arange(len(cells))
    offsets = np.linspace(-0.22, 0.22, len(scores)) if len(scores) > 1 else [0]
    for offset, (name, (label, score)) in zip(offsets, scores.items(), strict=True):
        years = [min(score[f"{cell}_life_years"], TRUSTED_YEARS) for cell in cells]
        look: dict[str, Any] = CONTROLLERS[name] | {"label": label}
        axes.plot(years, rows + offset, linestyle="", markersize=4.5, clip_on=False, **look)
    titles = [title.removeprefix("the ").removesuffix(" cell") for title in cells.values()]
    axes.set_yticks(rows, titles)
    axes.set_yticks(rows[1:] - 0.5, minor=True)
    axes.grid(axis="y", which="minor", color="0.85", linewidth=0.6)
    axes.tick_params(axis="y", which="both", length=0)
    axes.set_xticks([0, 5, 10, 15, TRUSTED_YEARS], ["0", "5", "10", "15", f"{TRUSTED_YEARS}+"])
    axes.set(xlim=(0, TRUSTED_YEARS), ylim=(len(cells) - 0.5, -0.5), xlabel="Life (years)")
    axes.legend(
        loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, columnspacing=0.6, handletextpad=0
    )


def plot_aging(axes: Axes, design: Design) -> None:
    """One cell's capacity over the years, or the life of each cell of a range."""
    cells = design.device.law_titles
    if len(cells) == 1:
        _plot_capacities(axes, design)
        return
    scores = {
        name: (label, design.controllers[name].replayed) for name, label in columns(design).items()
    }
    plot_lives(axes, cells, scores)


def _plot_year(axes: Axes, design: Design) -> None:
    shown = "schedule" if "schedule" in columns(design) else "control"
    charge = None
    if "day_of_year" in design.replay:
        charge = design.replay.set_index("day_of_year")[f"{shown}_state_of_charge"]
    hindsight = design.controllers.get("hindsight_cap")
    levels = {
        "charge_cap": design.cap_percent if "charge_cap" in columns(design) else 100,
        "hindsight_cap": (hindsight and hindsight.ceiling_percent) or 100,
        "reserve": design.settings.battery.reserve_percent,
    }
    ceilings = design.schedule.ceiling_percent if shown == "schedule" else None
    plot_ceilings(axes, ceilings, charge, levels)


@styled()
def seasons(design: Design) -> Figure:
    """The ceilings with the charge's range beneath, and what they do to the battery's life."""
    figure = Figure(figsize=(PAGE, 2.8))
    left, right = figure.subplots(1, 2, width_ratios=(1.25, 1))
    _plot_year(left, design)
    plot_aging(right, design)
    return figure


@styled()
def season_charts(design: Design) -> dict[str, Figure]:
    """The halves of `seasons` apart, so that a narrow page can set one above the other."""
    year = Figure(figsize=(COLUMN, 2.8))
    _plot_year(year.add_subplot(), design)
    aging = Figure(figsize=(COLUMN, 2.8))
    plot_aging(aging.add_subplot(), design)
    return {"year": year, "aging": aging}


def _worst_weeks(design: Design) -> pd.DataFrame:
    """The rows around the most load lost with no cap, or else around the lowest charge."""
    slots = min(round(_WINTER_DAYS * 24 / design.weather.slot_hours), len(design.replay))
    dropped = design.replay["serve_at_once_dropped_wh"]
    dropped_nearby = dropped.rolling(slots // 3 + 1, center=True, min_periods=1).sum()
    if dropped_nearby.max() > 0:
        middle = dropped_nearby.idxmax()
    else:
        middle = design.replay["serve_at_once_state_of_charge"].idxmin()
    first = int(np.clip(middle - slots // 2, 0, len(design.replay) - slots))
    return design.replay.iloc[first : first + slots]


def _first_day(design: Design, rows: pd.DataFrame) -> str:
    if "year" not in rows:
        return "the start"
    year = int(rows["year"].iloc[0])
    date = pd.Timestamp(year, 1, 1) + pd.Timedelta(days=int(rows["day_of_year"].iloc[0]) - 1)
    text = f"{date.day} {MONTH_NAMES[date.month - 1]}"
    return f"{text} {year}" if design.weather.days > 366 else text


def _plot_harvest(axes: Axes, days: np.ndarray, design: Design, rows: pd.DataFrame) -> None:
    hours = design.weather.slot_hours
    axes.fill_between(days, rows["harvest_wh"] / hours, color=ORANGE, linewidth=0)
    axes.plot(days, rows["load_wh"] / hours, color=INK, linewidth=0.7, label="Load")
    if "celsius" in rows:
        axes.fill_between(
            days,
            0,
            1,
            where=rows["celsius"] < design.supply.coldest_charge_celsius,
            transform=axes.get_xaxis_transform(),
            color=SKY,
            alpha=0.25,
            linewidth=0,
            label="Too cold for the cell",
        )
    axes.set(ylabel="Harvest\n(W)", ylim=(0, None))


def _plot_charge(axes: Axes, days: np.ndarray, design: Design, rows: pd.DataFrame) -> None:
    def shade(when: pd.Series, label: str, color: str, alpha: float) -> None:
        axes.fill_between(
            days, 0, _TOP_PERCENT, where=when, color=color, alpha=alpha, linewidth=0, label=label
        )

    labels = columns(design)
    for name, width in _WINTER_LINES.items():
        if name in labels:
            percent = 100 * rows[f"{name}_state_of_charge"]
            colour = CONTROLLERS[name]["color"]
            axes.plot(days, percent, color=colour, linewidth=width, label=labels[name])
    if "control_saving_share" in rows:
        shade(rows["control_saving_share"] > 0, "Saving", GREY, alpha=0.2)
    # A board that waits for its waking voltage is down though its battery is far from empty.
    is_down = rows[f"{design.recommended}_dropped_wh"] > 0
    if is_down.any():
        shade(is_down, "Down", RED, alpha=0.25)
    axes.set(ylabel="Charge\n(%)", ylim=(0, _TOP_PERCENT))


@styled()
def worst_winter(design: Design, inches: float) -> Figure:
    """The harvest and each controller's charge in the worst six weeks, `inches` wide."""
    rows = _worst_weeks(design)
    days = np.arange(len(rows)) * design.weather.slot_hours / 24
    figure = Figure(figsize=(inches, 2.9))
    harvest, charge = figure.subplots(2, sharex=True, height_ratios=(1, 2))
    _plot_harvest(harvest, days, design, rows)
    _plot_charge(charge, days, design, rows)
    charge.set(xlabel=f"Days from {_first_day(design, rows)}", xlim=(0, days[-1]))
    figure.legend(loc="outside upper center", ncols=7 if inches >= PAGE else 3)
    figure.align_ylabels()
    return figure
