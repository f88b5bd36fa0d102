"""An optimum that is not a policy: what single runs show, and what a runnable policy costs."""

import pandas as pd
from matplotlib.figure import Figure

from slowfade.plots.drawing import Drawing
from slowfade.plots.style import DELAY_LABEL, GREEN, INK, ORANGE, PAGE, PURPLE, RED, SKY, styled


@styled()
def draw_mixture(classes: pd.DataFrame, running: pd.DataFrame, horizons: pd.DataFrame) -> Drawing:
    parts = classes.set_index("part")
    figure = Figure(figsize=(PAGE, 2.7))
    left, right = figure.subplots(1, 2)
    left.set_prop_cycle(color=[ORANGE, PURPLE, SKY])
    for part, run in running.groupby("part", sort=False):
        if part == "runnable":
            left.plot(run.slot, run["mean"], color=GREEN, label="Runnable policy")
        else:
            left.plot(
                run.slot, run["mean"], label=f"LP optimum, {part} ({parts.share[part]:.1%} of it)"
            )
    left.axhline(parts.throughput["optimum"], color=INK, linestyle=":", label="The LP's average")
    left.set(xscale="log", xlabel="Slots run", ylabel="Throughput so far [units a slot]")
    left.legend(loc="center left", bbox_to_anchor=(0, 0.33))

    right.plot(
        horizons.settling_slots, horizons.objective, "o-", color=GREEN, label="Runnable policy"
    )
    right.axhline(parts.objective["optimum"], color=INK, linestyle=":", label="LP optimum")
    if len(missed := horizons.horizon[horizons.objective.isna()]):
        right.plot(
            missed,
            [0.95] * len(missed),
            "x",
            color=RED,
            label="None found",
            transform=right.get_xaxis_transform(),
        )
    right.set(xscale="log", xlabel="Settling time [slots]", ylabel=DELAY_LABEL)
    right.legend()
    shown = horizons[["horizon", "status", "settling_slots", "objective", "lower_bound"]]
    return Drawing(figure, pd.concat([running, shown.assign(part="horizons")]))
