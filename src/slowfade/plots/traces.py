"""Figs. 8 and 9: one run's charge and backlog; and the spread of saturation over many runs."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from slowfade.plots.drawing import Drawing
from slowfade.plots.style import BLUE, COLUMN, GREY, PAGE, POLICIES, RED, styled


@styled()
def draw_trace(traces: pd.DataFrame, policy: str) -> Drawing:
    """The red lines lie one standard deviation either side of the mean."""
    run = traces[traces.policy == policy]
    figure = Figure(figsize=(COLUMN, 3.1))
    panels = figure.subplots(2, 1, sharex=True)
    for axes, part, symbol in zip(panels, ("charge", "backlog"), "QW", strict=True):
        mean, deviation = run[f"{part}_mean"].iloc[0], run[f"{part}_std"].iloc[0]
        axes.step(run.slot, run[part], where="post", color=GREY, linewidth=0.5)
        axes.axhline(mean, color=BLUE, label=f"Mean {mean:.2f}")
        axes.axhline(
            mean + deviation, color=RED, linestyle="--", label=f"± deviation {deviation:.2f}"
        )
        axes.axhline(mean - deviation, color=RED, linestyle="--")
        axes.set(ylabel=f"{part.title()} ${symbol}$ [units]", xlim=(0, len(run)))
        axes.locator_params(axis="y", integer=True, nbins=5)
        axes.set_ylim(-1, traces[part].max() + 0.8)
        axes.legend(loc="lower right", bbox_to_anchor=(1, 0.95), ncols=2)
    panels[1].set_xlabel("Slot")
    figure.suptitle(POLICIES[policy]["label"], fontsize=8)
    return Drawing(figure, run)


@styled()
def draw_saturation(
    histogram: pd.DataFrame, calibrated: pd.DataFrame, saturation: pd.DataFrame
) -> Drawing:
    data = pd.concat(
        [histogram.assign(scenario="stated"), calibrated.assign(scenario="calibrated")]
    )
    figure = Figure(figsize=(PAGE, 2.4))
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    titles = {"stated": "Stated parameters", "calibrated": "Calibrated: a fit, not a confirmation"}
    for axes, (scenario, title) in zip(panels, titles.items(), strict=True):
        for row in saturation.itertuples():
            style, bars = (
                POLICIES[row.policy],
                data[(data.scenario == scenario) & (data.policy == row.policy) & (data.share > 0)],
            )
            colour = style["color"]
            axes.bar(
                bars["from"],
                bars.share,
                0.01,
                align="edge",
                color=colour,
                alpha=0.55,
                label=style["label"],
            )
            axes.axvline(
                row.reported, color=colour, linestyle="--", label=f"The paper's {row.reported:.1%}"
            )
        axes.set(
            title=title,
            yscale="log",
            xlabel=f"Slots with a full backlog, out of {saturation.slots.max():,}",
        )
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    panels[0].set_ylabel("Share of runs")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return Drawing(figure, data)
