"""One look for every figure, and files whose bytes do not change between runs."""

import io
import textwrap
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from slowfade.common.files import StrPath, atomic

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

# The colour-blind safe palette of Okabe and Ito.
BLUE = "#0072B2"
RED = "#D55E00"
GREEN = "#009E73"
ORANGE = "#E69F00"
SKY = "#56B4E9"
PURPLE = "#CC79A7"
GREY = "#808080"
INK = "#222222"

# The widths of a figure, in inches.
COLUMN = 3.5
PAGE = 7.0

_LETTERS_AN_INCH = 15

DELAY_LABEL = "Delay, mean of $f(Y)$ [cost a slot]"

POLICIES: dict[str, dict[str, Any]] = {
    "unaware": {"label": "Aging-unaware", "color": INK, "marker": "s"},
    "aware": {"label": "Aging-aware", "color": GREEN, "marker": "o"},
    "tuned": {"label": "Four bounds, tuned", "color": ORANGE, "marker": "^"},
    "mean": {"label": "Mean bound alone", "color": PURPLE, "marker": "v"},
    "direct": {"label": "Life target", "color": BLUE, "marker": "o"},
    "cap": {"label": "Charge-cap rule", "color": RED, "marker": "D"},
    "at_once": {"label": "Serve at once", "color": GREY, "marker": "P"},
}

_SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, ORANGE, PURPLE, SKY]),
    "legend.fontsize": 7,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 3,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,
    "svg.hashsalt": "slowfade",
}
_UNDATED: dict[str, dict[str, Any]] = {
    ".pdf": {"CreationDate": None, "Producer": None, "Creator": None},
    ".png": {"Software": None},
    ".svg": {"Date": None, "Creator": None},
}

_DRAWING = threading.RLock()  # matplotlib's settings and fonts are shared by all threads


class Drawing(NamedTuple):
    """A figure, and the stored values that it shows."""

    figure: Figure
    data: "pd.DataFrame"

    def save(self, *paths: StrPath) -> None:
        with styled():
            for path in map(Path, paths):
                with atomic(path) as scratch:
                    self.figure.savefig(scratch, metadata=_UNDATED[path.suffix])


@contextmanager
def styled() -> Iterator[None]:
    """Draw and save inside this block; it ignores the user's matplotlibrc. Also a decorator.

    One thread draws at a time, and the settings are put back afterwards.
    """
    with _DRAWING, mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(_SETTINGS)
        yield


def say(axes: "Axes", text: str, width: float) -> None:
    """Put a sentence, `width` inches wide, in place of a plot that has nothing to show."""
    axes.set_axis_off()
    lines = textwrap.fill(text, int(_LETTERS_AN_INCH * width))
    axes.text(0.5, 0.5, lines, ha="center", va="center", parse_math=False, transform=axes.transAxes)


@styled()
def notice(text: str, data: "pd.DataFrame", width: float) -> Drawing:
    """A figure that only says why it is empty."""
    figure = Figure(figsize=(width, 1.2))
    say(figure.add_subplot(), text, width)
    return Drawing(figure, data)


@styled()
def render(figure: Figure, suffix: str) -> bytes:
    """The figure as the bytes of a ".png", ".svg" or ".pdf" file."""
    stream = io.BytesIO()
    figure.savefig(stream, format=suffix[1:], metadata=_UNDATED[suffix])
    return stream.getvalue()
