"""Figs. 4 to 7: degradation and delay along the sweeps."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from slowfade.common.style import COLUMN, DELAY_LABEL, INK, POLICIES, RED, Drawing, notice, styled

_AXES = {
    "load.rate": r"Load rate $\phi_l$ [tasks a slot]",
    "harvest.rate": r"Harvest rate $\phi_h$ [units a slot]",
    "harvest.burst": "Mean harvest burst $b_h$ [slots]",
    "load.burst": "Mean load burst $b_l$ [slots]",
}
_MISSING = {"infeasible": ("x", "Bounds infeasible"), "solver_failure": ("+", "No policy found")}
_CAUSES = {
    "mean_charge": "Mean charge\n[units]",
    "charge_std": "Deviation\n[units]",
    "throughput": "Throughput\n[units a slot]",
}
_BAND_OPACITY = 0.22
_PLACE = ["key", "value", "policy", "status"]


def _plot_curves(axes: Axes, sweep: pd.DataFrame, column: str, label: str) -> None:
    """Both policies, with a mark along the bottom wherever one is missing."""
    for name, rows in sweep.groupby("policy", sort=False):
        axes.plot(rows.value, rows[column], **POLICIES[str(name)])
    for status, (marker, text) in _MISSING.items():
        values = sweep.value[sweep.status == status]
        if len(values):
            along_bottom = axes.get_xaxis_transform()
            axes.plot(
                values,
                [0.03] * len(values),
                marker,
                color=RED,
                markersize=5,
                label=text,
                transform=along_bottom,
            )
    key = sweep.key.iloc[0]
    axes.set(xlabel=_AXES.get(key, key), ylabel=label)
    axes.locator_params(steps=[1, 2, 5, 10])


def _plot_bands(axes: Axes, points: pd.DataFrame, column: str) -> None:
    for name, rows in points.groupby("policy", sort=False):
        axes.fill_between(
            rows.value,
            rows[f"least_{column}"],
            rows[f"most_{column}"],
            color=POLICIES[str(name)]["color"],
            alpha=_BAND_OPACITY,
            linewidth=0,
        )
    axes.set_ylim(0, 1.08 * points[f"most_{column}"].max())


@styled()
def draw_degradation(sweep: pd.DataFrame) -> Drawing:
    """The fade, and below it the three averages that cause it. A band is the range over ties."""
    quantities = ["fade_per_year", *_CAUSES]
    ranges = [f"{end}_{quantity}" for quantity in quantities for end in ("least", "most")]
    points = sweep[[*_PLACE, *quantities, *ranges, "dropped"]]
    if sweep.objective.isna().all():
        return notice(sweep.note.iloc[0], points, COLUMN)

    figure = Figure(figsize=(COLUMN, 3.9))
    halves = figure.add_gridspec(2, 1, height_ratios=(2, 1))
    above = figure.add_subfigure(halves[0])
    below = figure.add_subfigure(halves[1])
    fade = above.add_subplot()
    _plot_curves(fade, points, "fade_per_year", "Capacity lost a year")
    _plot_bands(fade, points, "fade_per_year")
    fade.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    band = Patch(color=INK, alpha=_BAND_OPACITY, linewidth=0, label="Range over ties")
    handles = [*fade.get_legend_handles_labels()[0], band]
    above.legend(handles=handles, loc="outside upper center", ncols=2)

    for axes, (column, title) in zip(below.subplots(1, 3), _CAUSES.items(), strict=True):
        for name, rows in points.groupby("policy", sort=False):
            axes.plot(rows.value, rows[column], color=POLICIES[str(name)]["color"], linewidth=1)
        _plot_bands(axes, points, column)
        axes.set_title(title, size=7)
        axes.tick_params(labelsize=7)
        axes.locator_params(nbins=4, steps=[1, 2, 4, 5, 10])
    below.supxlabel(fade.get_xlabel(), size=7)
    return Drawing(figure, points)


@styled()
def draw_objective(sweep: pd.DataFrame) -> Drawing:
    """There is no band: ties have the same delay."""
    points = sweep[[*_PLACE, "objective", "dropped"]]
    if sweep.objective.isna().all():
        return notice(sweep.note.iloc[0], points, COLUMN)
    figure = Figure(figsize=(COLUMN, 2.4))
    axes = figure.add_subplot()
    _plot_curves(axes, sweep, "objective", DELAY_LABEL)
    axes.set_ylim(0, None)
    figure.legend(loc="outside upper center", ncols=2)
    return Drawing(figure, points)
