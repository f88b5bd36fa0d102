"""Figs. 1 and 2: the system and its state machines."""

from itertools import pairwise

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch, FancyBboxPatch

from slowfade.common.style import BLUE, GREEN, GREY, INK, ORANGE, PAGE, Drawing, styled

Point = tuple[float, float]
_RADIUS = 0.36
_GRIDS = {"nearest": "rounded", "split": "rounded at random"}
_DIRECTIONS = {
    "rising": r"$\Lambda' = 1$ if $Q' > Q$, else 0",
    "sign": r"$\Lambda'$ is the sign of $Q' - Q$",
    "moves": r"$\Lambda'$ is the direction in which $Q$ last moved",
}


def _canvas(width: float, height: float) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(PAGE, PAGE * height / width))
    axes = figure.add_subplot(xlim=(0, width), ylim=(0, height), aspect="equal")
    axes.set_axis_off()
    return figure, axes


def _text(axes: Axes, x: float, y: float, text: str, **style: str) -> None:
    axes.text(x, y, text, {"ha": "center", "va": "center", **style})


def _arrow(axes: Axes, start: Point, end: Point, bend: float = 0, dashed: bool = False) -> None:
    axes.add_patch(
        FancyArrowPatch(
            start,
            end,
            connectionstyle=f"arc3,rad={bend}",
            arrowstyle="-|>",
            mutation_scale=8,
            color=GREY if dashed else INK,
            linestyle="--" if dashed else "-",
            linewidth=0.8,
            shrinkA=0,
            shrinkB=0,
        )
    )


def _box(axes: Axes, centre: Point, title: str, detail: str, colour: str) -> None:
    x, y = centre
    shape = FancyBboxPatch((x - 1.1, y - 0.45), 2.2, 0.9, "round,pad=0.1")
    shape.set(facecolor=(colour, 0.15), edgecolor=colour)
    axes.add_patch(shape)
    _text(axes, x, y + 0.22, title, weight="bold")
    _text(axes, x, y - 0.2, detail)


def _source(symbol: str, rate: float) -> str:
    return f"state ${symbol}$" if pd.isna(rate) else f"state ${symbol}$, on {rate:.0%}"


@styled()
def draw_system(modules: pd.DataFrame) -> Drawing:
    sizes = modules.iloc[0]
    figure, axes = _canvas(14, 4.3)
    _box(axes, (1.3, 1.8), "Harvester", _source("H", sizes.harvest_rate), ORANGE)
    _box(axes, (5.1, 1.8), "Battery", f"charge $Q$ ≤ {sizes.battery_capacity:g}", BLUE)
    _box(axes, (8.9, 1.8), "Task buffer", f"backlog $W$ ≤ {sizes.backlog_capacity:g}", GREEN)
    _box(axes, (12.7, 1.8), "Load", _source("L", sizes.load_rate), ORANGE)
    _box(axes, (7, 3.65), "Controller", r"policy $\mu(a \mid z)$", GREY)
    for start, end, label in (
        (2.5, 3.9, "energy $E$"),
        (6.3, 7.7, f"$A$ ≤ {sizes.largest_draw:g}"),
        (11.5, 10.1, "tasks $U$"),
    ):
        _arrow(axes, (start, 1.8), (end, 1.8))
        _text(axes, (start + end) / 2, 1.5, label)
    _arrow(axes, (7, 3.1), (7, 1.9))
    _text(axes, 7.45, 2.7, "sets")
    for x, edge, height, bend in ((1.3, 5.8, 3.85, -0.15), (5.1, 5.8, 3.4, -0.3)):
        _arrow(axes, (x, 2.35), (edge, height), bend, dashed=True)
        _arrow(axes, (14 - x, 2.35), (14 - edge, height), -bend, dashed=True)
    _text(axes, 2.3, 3.6, "observed", color=GREY)
    for x, label in ((5.1, "spilled when full"), (8.9, "dropped when full")):
        _arrow(axes, (x, 1.25), (x, 0.55))
        _text(axes, x, 0.3, label)
    return Drawing(figure, modules)


def _chain(axes: Axes, xs: list[float], y: float, names: list[str], colour: str) -> None:
    for x, name in zip(xs, names, strict=True):
        if name != "…":
            axes.add_patch(Circle((x, y), _RADIUS, facecolor=(colour, 0.15), edgecolor=colour))
            _arrow(axes, (x - 0.17, y + 0.32), (x + 0.17, y + 0.32), -1.9)
        _text(axes, x, y, name)
    for left, right in pairwise(xs):
        _arrow(axes, (left + 0.33, y + 0.14), (right - 0.33, y + 0.14), -0.25)
        _arrow(axes, (right - 0.33, y - 0.14), (left + 0.33, y - 0.14), -0.25)


def _draw_source(axes: Axes, y: float, chance: pd.Series, names: list[str]) -> None:
    """A chain of two states with its probabilities. Any other is only named."""
    states = chance.index.get_level_values("state").nunique()
    if states != 2:
        _box(axes, (2.4, y), "Markov chain", f"{states} state{'s' * (states > 1)}", ORANGE)
        return
    _chain(axes, [1.2, 3.6], y, names, ORANGE)
    for x, rise, move in (
        (1.2, 0.9, (0, 0)),
        (3.6, 0.9, (1, 1)),
        (2.4, 0.58, (0, 1)),
        (2.4, -0.6, (1, 0)),
    ):
        _text(axes, x, y + rise, f"{chance[move]:.3g}")


@styled()
def draw_machines(modules: pd.DataFrame, sources: pd.DataFrame) -> Drawing:
    sizes = modules.iloc[0]
    figure, axes = _canvas(14, 6.1)
    rows = (
        ("harvest", "H", "E", "Charge $Q$", sizes.battery_capacity, BLUE, 4.5),
        ("load", "L", "U", "Backlog $W$", sizes.backlog_capacity, GREEN, 1.7),
    )
    for source, state, units, title, capacity, colour, y in rows:
        chance = sources[sources.source == source].set_index(["state", "next_state"]).probability
        _text(axes, 2.4, y + 1.4, f"{source.title()} ${state}$", weight="bold")
        is_on_off = pd.notna(sizes[f"{source}_rate"])
        _draw_source(axes, y, chance, ["off", "on"] if is_on_off else ["0", "1"])
        _arrow(axes, (4.3, y), (6.3, y), dashed=True)
        _text(axes, 5.3, y + 0.3, f"${units}$ = 1 if on" if is_on_off else f"${units}$ by state")
        _text(axes, 10, y + 1.4, title, weight="bold")
        levels = ["0", "1", "…" if capacity > 3 else "2", f"{capacity:g}"][: int(capacity) + 1]
        _chain(axes, [7.0, 9.0, 11.0, 13.0][: len(levels)], y, levels, colour)
        _text(axes, 8, y + 0.55, f"${units} > A$")
        _text(axes, 8, y - 0.58, f"$A > {units}$")
        _text(axes, 9, y + 0.9, f"${units} = A$")
    memory = r"Bookkeeping:  $Y' = \theta Y + (1 - \theta) W$, "
    memory += f"{_GRIDS[sizes.smoothing_grid]};   {_DIRECTIONS[sizes.direction]}"
    _text(axes, 7, 0.3, memory)
    return Drawing(figure, sources)
