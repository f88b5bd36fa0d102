"""What each policy does at each charge and backlog."""

from typing import Any

import pandas as pd
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from slowfade.common.style import BLUE, INK, ORANGE, PAGE, POLICIES, Drawing, say, styled

_IDLE = "#DDDDDD"
_DOT: dict[str, Any] = {
    "linestyle": "",
    "marker": "o",
    "markersize": 5,
    "markerfacecolor": "white",
    "markeredgewidth": 0.4,
}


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
