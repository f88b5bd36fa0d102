"""The charts of a design whose load can wait."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator

from slowfade.common.style import COLUMN, GREEN, GREY, INK, ORANGE, styled
from slowfade.device.design.base import Design
from slowfade.device.report.charts import CONTROLLERS

_SMALL = (2.6, 1.9)
_FITS: dict[str, dict[str, Any]] = {
    "data": {"label": "Data", "color": INK},
    "model": {"label": "Model", "color": GREEN, "linestyle": "--"},
}


def _axes(x_label: str, y_label: str, size: tuple[float, float]) -> tuple[Figure, Axes]:
    figure = Figure(figsize=size)
    return figure, figure.add_subplot(xlabel=x_label, ylabel=y_label)


def _lines(axes: Axes, hours: np.ndarray, table: pd.DataFrame, column: str, scale: float) -> None:
    for name in ("serve_at_once", "charge_cap", "policy"):
        look = CONTROLLERS[name]
        values = table[f"{name}_{column}"].to_numpy() * scale
        axes.plot(hours, values, color=look["color"], label=look["label"])


@styled()
def trade_off(design: Design, cost: str = "mean_squared_backlog") -> Figure:
    """The delay against the battery's life; or the load dropped, if `cost` is "dropped_share"."""
    label, scale = {
        "mean_squared_backlog": ("Mean squared backlog", 1),
        "dropped_share": ("Load dropped (%)", 100),
    }[cost]
    figure, axes = _axes("Battery life (years)", label, (COLUMN, 2.4))
    points = {name: outcome.replayed for name, outcome in design.controllers.items()}
    target = design.goal.life_years or 0
    longest = 1.6 * max(target, *(point["life_years"] for point in points.values()))
    assert design.comparison is not None
    curve = pd.DataFrame(design.comparison.curve)
    curve = curve[curve["life_years"] <= longest]
    cap = CONTROLLERS["charge_cap"]["color"]
    axes.plot(curve["life_years"], curve[cost] * scale, color=cap, label="All caps")
    for name, point in reversed(points.items()):
        axes.plot(
            point["life_years"],
            point[cost] * scale,
            linestyle="none",
            markersize=6,
            clip_on=False,
            **CONTROLLERS[name],
        )
    if target:
        axes.axvline(target, color=GREY, linestyle=":", label="Target")
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.legend(reverse=True)
    return figure


@styled()
def average_day(design: Design) -> Figure:
    figure, axes = _axes("Hour of the day", "Mean state of charge (%)", (COLUMN, 3))
    slot = np.arange(len(design.replay)) % round(24 / design.weather.slot_hours)
    day = design.replay.groupby(slot).mean()
    day = pd.concat([day, day[:1]])  # it ends at midnight as it began
    _lines(axes, np.linspace(0, 24, len(day)), day, "state_of_charge", 100)
    axes.set(xlim=(0, 24), ylim=(0, 102), xticks=range(0, 25, 6))
    figure.legend(loc="outside upper center", ncols=3, reverse=True, columnspacing=1)
    return figure


@styled()
def hardest_stretch(design: Design) -> Figure:
    """The week, or the day of a short record, with the most backlog under the policy."""
    block = design.replay.groupby("block")["policy_backlog_wh"].sum().idxmax()
    rows = design.replay[design.replay["block"] == block]
    days = np.arange(len(rows)) * design.weather.slot_hours / 24
    figure = Figure(figsize=(COLUMN, 3))
    harvest, charge, backlog = figure.subplots(3, sharex=True)
    harvest.fill_between(
        days, rows["harvest_wh"] / design.weather.slot_hours, color=ORANGE, linewidth=0
    )
    _lines(charge, days, rows, "state_of_charge", 100)
    _lines(backlog, days, rows, "backlog_wh", 1)
    harvest.set(ylabel="Harvest\n(W)", ylim=(0, None))
    charge.set(ylabel="Charge\n(%)", ylim=(0, 103))
    backlog.set(ylabel="Backlog\n(Wh)", xlabel="Days", ylim=(0, None))
    figure.align_ylabels()
    return figure


@styled()
def daily_profile(design: Design, role: str) -> Figure:
    figure, axes = _axes("Hour of the day", f"Mean {role} (W)", _SMALL)
    watts = design.device.unit_wh / design.weather.slot_hours
    for name, look in _FITS.items():
        profile = np.array(getattr(design.fit[role], name).daily_profile) * watts
        axes.stairs(profile, np.linspace(0, 24, len(profile) + 1), baseline=None, **look)
    axes.set(xlim=(0, 24), ylim=(0, None), xticks=range(0, 25, 6))
    axes.legend()
    return figure


@styled()
def autocorrelation(design: Design, role: str) -> Figure:
    figure, axes = _axes("Lag (hours)", "Autocorrelation", _SMALL)
    for name, look in _FITS.items():
        values = getattr(design.fit[role], name).autocorrelation
        axes.plot(np.arange(len(values)) * design.weather.slot_hours, values, **look)
    axes.xaxis.set_major_locator(MultipleLocator(12))
    axes.legend()
    return figure


@styled()
def dark_spells(design: Design, role: str) -> Figure:
    figure, axes = _axes("Length of spell (hours)", "Time in longer spells (%)", _SMALL)
    for name, look in _FITS.items():
        shares = np.append(getattr(design.fit[role], name).dark_spells, 0) * 100
        axes.plot(np.arange(len(shares)) * design.weather.slot_hours, shares, **look)
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.legend()
    return figure
