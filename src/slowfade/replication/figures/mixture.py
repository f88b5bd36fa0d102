"""An optimum that is not a policy: what runs show, and what a runnable policy costs."""

from itertools import cycle

import pandas as pd
from matplotlib.figure import Figure

from slowfade.common.style import (
    DELAY_LABEL,
    GREEN,
    INK,
    ORANGE,
    PAGE,
    PURPLE,
    RED,
    SKY,
    Drawing,
    notice,
    styled,
)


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
