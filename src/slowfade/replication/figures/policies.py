"""Figs. 11 and 14: an optimum that is not a policy, and what each policy does."""

from itertools import cycle
from typing import Any

import pandas as pd
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from slowfade.common.style import (
    BLUE,
    DELAY_LABEL,
    GREEN,
    INK,
    ORANGE,
    PAGE,
    POLICIES,
    PURPLE,
    RED,
    SKY,
    Drawing,
    notice,
    say,
    styled,
)

_IDLE = "#DDDDDD"
_DOT: dict[str, Any] = {
    "linestyle": "",
    "marker": "o",
    "markersize": 5,
    "markerfacecolor": "white",
    "markeredgewidth": 0.4,
}


@styled()
def draw_mixture(classes: pd.DataFrame, running: pd.DataFrame, horizons: pd.DataFrame) -> Drawing:
    parts = classes.set_index("part")
    if running.empty:
        return notice(
            f"mixture.bounds do not suit this scenario. {parts.note['bounds']}", classes, PAGE
        )
    figure = Figure(figsize=(PAGE, 2.9))
    left, right = figure.subplots(1, 2)
    colours = cycle([ORANGE, PURPLE, SKY])
    for part, runs in running.groupby("part", sort=False):
        if part == "runnable":
            colour = GREEN
            label = "Runnable policy"
        else:
            colour = next(colours)
            label = f"LP optimum, {part} ({parts.share[part]:.1%} of it)"
        left.plot(runs.slot, runs["mean"], color=colour, label=label)
        left.fill_between(runs.slot, runs.low, runs.high, color=colour, alpha=0.2, linewidth=0)
    left.axhline(
        parts.throughput["optimum"], color=INK, linestyle=":", label="LP optimum, all classes"
    )
    left.set(xscale="log", xlabel="Slots run", ylabel="Throughput so far [units a slot]")
    left.set_title(f"Mean and central 90% of {running.runs.max():,} runs")
    left.set_xlim(min(100, running.slot.max() / 10), running.slot.max())
    figure.legend(loc="outside upper center", ncols=2)

    right.plot(horizons.settling_slots, horizons.objective, "o-", color=GREEN)
    right.axhline(parts.objective["optimum"], color=INK, linestyle=":")
    missed = horizons.horizon[horizons.objective.isna()]
    if len(missed):
        right.plot(
            missed,
            [0.95] * len(missed),
            "x",
            color=RED,
            label="None found",
            transform=right.get_xaxis_transform(),
        )
    right.set(xscale="log", xlabel="Settling time [slots]", ylabel=DELAY_LABEL)
    if len(missed):
        right.legend()
    shown = horizons[["horizon", "status", "settling_slots", "objective", "lower_bound"]]
    return Drawing(figure, pd.concat([running, shown.assign(part="horizons")]))


@styled()
def draw_policies(maps: pd.DataFrame) -> Drawing:
    """A dot's area is the share of time spent in its cell; blank cells are never visited.

    With no backlog there is nothing to serve, so the bottom row shows dumping. Grey cells are
    visited, and the policy idles there.
    """
    figure = Figure(figsize=(PAGE, 2.3))
    groups = list(maps.groupby("policy", sort=False))
    panels = figure.subplots(1, len(groups), sharey=True)
    images = {}
    for axes, (name, cells) in zip(panels, groups, strict=True):
        if cells.time_share.isna().all():
            say(axes, f"No policy was found for a life of {cells.setting.iloc[0]}.", width=1)
            continue
        for doing, colour in {"serving": BLUE, "dumping": ORANGE}.items():
            applies = cells.backlog > 0 if doing == "serving" else cells.backlog == 0
            shown = cells.assign(chance=cells[doing].where(applies))
            grid = shown.pivot(index="backlog", columns="charge", values="chance")
            shades = LinearSegmentedColormap.from_list(doing, [_IDLE, colour])
            images[doing] = axes.pcolormesh(
                grid.columns, grid.index, grid, cmap=shades, vmin=0, vmax=1
            )
        seen = cells[cells.time_share > 1e-3]
        axes.scatter(
            seen.charge,
            seen.backlog,
            s=200 * seen.time_share,
            c="white",
            edgecolors=INK,
            linewidths=0.4,
        )
        title = POLICIES[str(name)]["label"]
        setting = cells.setting.fillna("").iloc[0]
        axes.set(
            title=f"{title}\n({setting})" if setting else title,
            xlabel="Charge [units]",
            aspect="equal",
        )
        axes.locator_params(integer=True, nbins=5)
    panels[0].set_ylabel("Backlog [units]")
    for doing, image in reversed(images.items()):
        label = f"Probability of {doing}"
        figure.colorbar(image, ax=panels, label=label, ticks=[0, 1], shrink=0.62, pad=0.015)
    key = [
        Patch(color=_IDLE, label="Visited, but the policy idles"),
        Patch(facecolor="white", edgecolor=INK, linewidth=0.4, label="Almost never visited"),
        Line2D([], [], color=INK, label="Time spent there (area)", **_DOT),
    ]
    figure.legend(handles=key, loc="outside lower center", ncols=3)
    return Drawing(figure, maps)
