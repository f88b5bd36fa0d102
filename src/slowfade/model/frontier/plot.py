"""Delay and dropped load against battery life, under each aging law."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from slowfade.common.style import DELAY_LABEL, PAGE, POLICIES, Drawing, styled

_CURVES = ("direct", "cap")  # the families that are drawn as lines; the others are points


def _label_lives(axes: Axes, lives: pd.Series) -> None:
    law = str(lives.name).removesuffix("life_years").strip("_") or "millner"
    axes.set_xlabel(f"Battery life by {law.title()}'s law [years]")
    if lives.max() > 5 * lives.min():
        axes.set_xscale("log")
        axes.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_formatter=NullFormatter())
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))


def _label_drops(axes: Axes, dropped_shares: pd.Series) -> None:
    axes.set_ylabel("Load dropped")
    least = dropped_shares.min()
    most = dropped_shares.max()
    if least > 1e-6 and most > 10 * least:
        axes.set(yscale="log", ylim=(least / 2.5, most * 2.5))
    else:
        axes.set_ylim(0, max(1.1 * most, 1e-3))
    axes.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")


@styled()
def draw_frontier(frontier: pd.DataFrame) -> Drawing:
    """A column for each law, with the delay above and the dropped load below."""
    lives = [name for name in frontier if str(name).endswith("life_years")]
    figure = Figure(figsize=(PAGE, 4.8))
    grid = figure.subplots(
        2, len(lives), sharex="col", sharey="row", height_ratios=(2, 1), squeeze=False
    )
    solved = frontier[(frontier.status == "ok") & frontier.family.isin(POLICIES)]
    for (above, below), life in zip(grid.T, lives, strict=True):
        for family, rows in solved.groupby("family", sort=False):
            style = POLICIES[str(family)] | {"linestyle": "-" if family in _CURVES else ""}
            if family not in _CURVES:
                style |= {"markersize": 6, "markerfacecolor": "none", "zorder": 3}
            above.plot(rows[life], rows.objective, **style)
            below.plot(rows[life], rows.dropped_share, **style)
        _label_lives(below, solved[life])
    grid[0, 0].set(ylabel=DELAY_LABEL, ylim=(min(solved.objective.min(), 0), None))
    _label_drops(grid[1, 0], solved.dropped_share)
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return Drawing(figure, frontier)
