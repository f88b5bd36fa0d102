"""Figs. 3 and 12: the persistent walk, and the deviations that its bounds leave possible."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from slowfade.common.style import BLUE, GREEN, INK, PAGE, Drawing, styled


@styled()
def draw_walk(densities: pd.DataFrame, variances: pd.DataFrame) -> Drawing:
    """A column for each largest step, with the densities above and the variances below."""
    sizes = variances.largest_step.unique()
    figure = Figure(figsize=(PAGE, 4.4))
    top, bottom = figure.subfigures(2, 1, squeeze=False)[:, 0]
    curves = top.subplots(1, len(sizes), sharex=True, sharey=True)
    checks = bottom.subplots(1, len(sizes), sharex=True, sharey=True)
    for size, above, below in zip(sizes, curves, checks, strict=True):
        cases = densities[densities.largest_step == size].groupby("persistence")
        for index, (p, case) in enumerate(cases):
            above.plot(case.position, case.exact, color=f"C{index}", label=f"$p$ = {p:g}")
            above.plot(case.position, case.simulated, ".", color=f"C{index}", markersize=2.5)
            above.plot(case.position, case.gaussian, ":", color=INK, linewidth=0.7)
        above.set_title(rf"$\delta_{{max}}$ = {size}")
        above.set_xlabel(f"Position after {variances.steps.max()} steps [units]")
        rows = variances[variances.largest_step == size]
        below.plot(rows.persistence, rows.exact, color=INK, label="Exact")
        below.plot(rows.persistence, rows.paper, "--", color="C1", label="The paper's formula")
        below.errorbar(
            rows.persistence, rows.simulated, rows.margin, fmt="o", color="C0", label="Simulated"
        )
        below.set(yscale="log", xlabel="Persistence $p$")
    reach = 0.5 * densities.position.max()
    curves[0].set(ylabel="Probability per unit", yscale="log", xlim=(-reach, reach))
    curves[0].set_ylim(1e-3 * densities.exact.max(), 1.5 * densities.exact.max())
    checks[0].set_ylabel("Variance per step [units²]")
    kinds = [
        Line2D([], [], color=INK, label="Exact"),
        Line2D([], [], color=INK, marker=".", linestyle="", label="Simulated"),
        Line2D([], [], color=INK, linestyle=":", label="Gaussian limit"),
    ]
    top.legend(
        handles=[*curves[0].get_legend_handles_labels()[0], *kinds],
        loc="outside upper center",
        ncols=7,
    )
    checks[0].legend()
    shown = variances[["largest_step", "persistence", "paper", "exact", "simulated", "margin"]]
    return Drawing(
        figure,
        densities.merge(shown, on=["largest_step", "persistence"], suffixes=("", "_variance")),
    )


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
