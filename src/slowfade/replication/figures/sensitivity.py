"""The claims-by-readings matrix."""

import pandas as pd
from matplotlib.figure import Figure

from slowfade.common.style import BLUE, GREY, INK, ORANGE, PAGE, RED, Drawing, styled

_VERDICTS = {
    "holds": ("o", BLUE),
    "partly": ("^", ORANGE),
    "fails": ("X", RED),
    "undetermined": ("$?$", INK),
    "tied": ("s", GREY),
    "untested": ("_", GREY),
}


@styled()
def draw_sensitivity(matrix: pd.DataFrame) -> Drawing:
    """Shaded cells differ from the first reading; claims that survive every reading are in bold.

    The entries that change a printed parameter stand apart, on the right.
    """
    claims = matrix.drop_duplicates("name")
    readings = matrix.drop_duplicates("reading")
    readings = readings.sort_values("as_printed", ascending=False, kind="stable")
    x = matrix.reading.map({name: index for index, name in enumerate(readings.reading)})
    y = matrix.name.map({name: index for index, name in enumerate(claims.name)})
    figure = Figure(figsize=(PAGE, 4.1))
    axes = figure.add_subplot()
    axes.scatter(x[matrix.differs], y[matrix.differs], s=130, c="#DDDDDD", marker="s", linewidths=0)
    if not readings.as_printed.all():
        edge = readings.as_printed.sum() - 0.5
        axes.axvline(edge, color=INK, linewidth=0.6)
        axes.text(edge + 0.15, -0.7, "Other\nparameters", size=7, va="bottom")
    handles = []
    for verdict, (marker, colour) in _VERDICTS.items():
        chosen = matrix.verdict == verdict
        if chosen.any():
            outline = 1 if marker == "_" else 0  # a dash is nothing but its outline
            dots = axes.scatter(
                x[chosen], y[chosen], s=26, c=colour, marker=marker, linewidths=outline
            )
            dots.set_label(verdict.replace("undetermined", "undetermined by the paper"))
            handles.append(dots)
    names = [
        str(row.reading).replace("_", " ") + (" †" if row.relaxed else "")
        for row in readings.itertuples()
    ]
    axes.set_xticks(range(len(readings)), names, rotation=50, ha="right", rotation_mode="anchor")
    axes.set_yticks(range(len(claims)), claims.paper)
    for label, survives in zip(axes.get_yticklabels(), claims.survives, strict=True):
        label.set_fontweight("bold" if survives else "normal")
    axes.set(xlim=(-0.7, len(readings) - 0.3))
    axes.set(ylim=(len(claims) - 0.4, -0.6), xlabel="Reading († infeasible bounds were relaxed)")
    axes.tick_params(length=0, labelsize=7)
    figure.legend(handles=handles, loc="outside upper left", ncols=len(handles))
    shown = ["name", "reading", "verdict", "differs", "survives", "relaxed", "as_printed"]
    return Drawing(figure, matrix[shown])
