"""Figs. 8 and 9: one run's charge and backlog; and the spread of saturation over many runs."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from slowfade.common.style import BLUE, COLUMN, INK, PAGE, POLICIES, RED, Drawing, styled


@styled()
def draw_trace(traces: pd.DataFrame, policy: str) -> Drawing:
    """The band reaches one standard deviation either side of the mean.

    The axes span every policy's run, so that the figures can be compared.
    """
    run = traces[traces.policy == policy]
    figure = Figure(figsize=(COLUMN, 3.1))
    panels = figure.subplots(2, 1, sharex=True)
    for axes, part, symbol in zip(panels, ("charge", "backlog"), "QW", strict=True):
        mean = run[f"{part}_mean"].iloc[0]
        deviation = run[f"{part}_std"].iloc[0]
        axes.axhline(mean, color=BLUE, linewidth=0.6, label=f"Mean {mean:.2f}")
        axes.axhspan(
            max(mean - deviation, 0),
            mean + deviation,
            color=(RED, 0.18),
            linewidth=0,
            label=f"± deviation {deviation:.2f}",
        )
        axes.step(run.slot, run[part], where="post", color=INK, linewidth=0.5, zorder=3)
        axes.set(ylabel=f"{part.title()} ${symbol}$ [units]", xlim=(0, len(run)))
        axes.locator_params(axis="y", integer=True, nbins=5)
        highest_band = (traces[f"{part}_mean"] + traces[f"{part}_std"]).max()
        top = max(traces[part].max(), highest_band, 1)
        axes.set_ylim(-0.05 * top, 1.08 * top)
        axes.legend(loc="lower right", bbox_to_anchor=(1, 0.95), ncols=2)
    panels[1].set_xlabel("Slot")
    figure.suptitle(POLICIES[policy]["label"], fontsize=8)
    return Drawing(figure, run)


@styled()
def draw_saturation(histogram: pd.DataFrame, saturation: pd.DataFrame) -> Drawing:
    """For each scenario, the histograms of saturation under their central intervals.

    They are drawn as outlines, so that no overlap makes a third colour.
    """
    scenarios = list(saturation.groupby("scenario", sort=False))
    figure = Figure(figsize=(PAGE, 2.7))
    grid = figure.subplots(
        2, len(scenarios), sharex=True, sharey="row", height_ratios=(1, 7), squeeze=False
    )
    for (above, axes), (scenario, rows) in zip(grid.T, scenarios, strict=True):
        for place, row in enumerate(rows.itertuples()):
            style = POLICIES[row.policy]
            colour = style["color"]
            bars = histogram[(histogram.scenario == scenario) & (histogram.policy == row.policy)]
            axes.step(bars["from"], bars.share, where="post", color=colour, label=style["label"])
            above.plot(
                [row.low, row.high], [-place] * 2, color=colour, linewidth=3, solid_capstyle="butt"
            )
            for panel in (above, axes):
                label = f"Reported: {row.reported:.1%}"
                panel.axvline(
                    row.reported, color=colour, linestyle="--", linewidth=0.8, label=label
                )
        title = "As given" if scenario == "stated" else str(scenario).replace("_", " ").capitalize()
        above.set(title=title, ylim=(-1.7, 0.7), yticks=[])
        above.spines[:].set_visible(False)
        above.tick_params(bottom=False)
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    widest = max(histogram["from"][histogram.share > 0].max(), saturation.reported.max())
    grid[0, 0].set_ylabel(
        f"Central {saturation.confidence.max():.0%}", rotation=0, ha="right", va="center", size=7
    )
    grid[1, 0].set(ylabel="Share of runs", yscale="log", xlim=(-0.01, widest + 0.02))
    grid[1, 0].set_ylim(1 / saturation.runs.max(), 1.5)
    figure.supxlabel(f"Slots with a full backlog, out of {saturation.slots.max():,}", size=8)
    figure.legend(*grid[1, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    shown = saturation[["scenario", "policy", "reported", "stationary", "low", "high"]]
    return Drawing(figure, histogram.merge(shown))
