"""What each policy does at each charge and backlog."""

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from slowfade.plots.drawing import Drawing
from slowfade.plots.style import INK, PAGE, POLICIES, styled


@styled()
def draw_policies(maps: pd.DataFrame) -> Drawing:
    """A dot's area is the share of time spent in its cell; blank cells are never visited."""
    figure = Figure(figsize=(PAGE, 2.25))
    groups = list(maps.groupby("policy", sort=False))
    panels = figure.subplots(1, len(groups), sharey=True)
    colours = mpl.colormaps["cividis"].with_extremes(bad="white")
    for axes, (name, cells) in zip(panels, groups, strict=True):
        grid = cells.pivot(index="backlog", columns="charge", values="serving")
        image = axes.pcolormesh(grid.columns, grid.index, grid, cmap=colours, vmin=0, vmax=1)
        seen = cells[cells.time_share > 1e-3]
        axes.scatter(
            seen.charge,
            seen.backlog,
            200 * seen.time_share,
            "white",
            edgecolors=INK,
            linewidths=0.4,
        )
        title = POLICIES[str(name)]["label"].replace(" (", "\n(")
        setting = cells.setting.fillna("").iloc[0]
        axes.set(
            title=f"{title}\n({setting})" if setting else title,
            xlabel="Charge [units]",
            aspect="equal",
        )
        axes.locator_params(integer=True, nbins=5)
    panels[0].set_ylabel("Backlog [units]")
    figure.colorbar(image, ax=panels, label="Probability of serving", shrink=0.7)
    return Drawing(figure, maps)
