"""The deviations that bounds on Delta and V leave possible."""

import pandas as pd
from matplotlib.figure import Figure

from slowfade.common.style import BLUE, GREEN, INK, PAGE, Drawing, styled


def _bound(symbol: str, limit: float) -> str:
    return f"any {symbol}" if pd.isna(limit) else f"{symbol} ≤ {limit:g}"


@styled()
def draw_deviations(deviations: pd.DataFrame) -> Drawing:
    cases = deviations.drop_duplicates("case").set_index("case")
    figure = Figure(figsize=(PAGE, 2.7))
    panels = figure.subplots(1, 4, sharey=True)
    step_label = r"Bound on $\Delta$ [units a slot]"
    step_bound = _bound(r"$\Delta$", cases.step["proxies"])
    labels = {
        "step alone": (step_label, "any $V$"),
        "step": (step_label, _bound("$V$", cases.persistence["proxies"])),
        "persistence": ("Bound on $V$ [of slots]", step_bound),
        "moves": ("Bound on $V$ [of moves]", f"{step_bound}, moves only"),
    }
    for axes, (case, (label, title)) in zip(panels, labels.items(), strict=True):
        rows = deviations[deviations.case == case]
        name = "step" if case.startswith("step") else "persistence"
        axes.fill_between(
            rows[name],
            rows.least,
            rows.largest,
            color=GREEN,
            alpha=0.25,
            label="Possible within the bounds",
        )
        axes.plot(rows[name], rows.runnable, "o", color=GREEN, label="Reached by a runnable policy")
        axes.plot(rows[name], rows.optimal, "s-", color=BLUE, label="The delay-optimal policy")
        axes.vlines(
            rows[name],
            rows.least_charge_std,
            rows.most_charge_std,
            color=BLUE,
            linewidth=3,
            alpha=0.45,
            label="Its range over ties",
        )
        axes.axhline(
            cases.largest["none"], color=INK, linestyle=":", label="Largest with no bounds"
        )
        missing = rows[name][rows.largest.isna()]
        if len(missing):
            axes.plot(
                missing,
                [0] * len(missing),
                "x",
                color=INK,
                clip_on=False,
                label="No policy found",
            )
        axes.set(xlabel=label, title=f"With {title}")
    panels[0].set(ylabel="Deviation of the charge [units]", ylim=(0, None))
    entries = {
        handle.get_label(): handle
        for axes in panels
        for handle in axes.get_legend_handles_labels()[0]
    }
    figure.legend(handles=list(entries.values()), loc="outside upper center", ncols=3)
    return Drawing(figure, deviations)
