"""What every report shares. A page is one HTML file that needs nothing else."""

import base64
from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from slowfade.aging.caveats import TRUSTED_YEARS
from slowfade.common.style import GREY, render


def embedded(figure: Figure) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(render(figure, ".svg")).decode()


def plot_capacity(
    axes: Axes, paths: Iterable[tuple[str, str, np.ndarray, np.ndarray]], end: float
) -> None:
    """From each path's label, colour, years and capacity."""
    for label, colour, years, capacity in paths:
        axes.plot(years, 100 * capacity, color=colour, label=label.removeprefix("the "))
    axes.axhline(100 * end, color=GREY, linestyle=":")
    axes.set(xlim=(0, min(axes.get_xlim()[1], TRUSTED_YEARS)), ylim=(100 * end - 2, 100))
    axes.set(xlabel="Years", ylabel="Capacity left (%)")
    axes.locator_params(axis="both", steps=[1, 2, 5, 10])
    axes.legend(loc="upper right")
