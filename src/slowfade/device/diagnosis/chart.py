"""The chart that `check --out` writes."""

import textwrap
from pathlib import PureWindowsPath

import numpy as np
import pandas as pd
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from slowfade.common.files import StrPath, write_json
from slowfade.common.result_folder import saving
from slowfade.common.style import BLUE, GREY, INK, PAGE, RED, SKY, render, styled
from slowfade.device.diagnosis.course import Course
from slowfade.device.diagnosis.result import Check
from slowfade.device.diagnosis.volts import DAY

_MOST_POINTS = 20_000
_TITLE_LETTERS = 105


@styled()
def _draw(finding: Check, course: Course) -> Figure:
    """Draw the readings, each day's low, the spells of silence, and the way to the shutdown."""
    log = course.log
    scale = log.pack.count if log.pack else 100
    is_dated = isinstance(log.start, pd.Timestamp)

    def times(seconds: np.ndarray | tuple[float, float]) -> np.ndarray:
        if not is_dated:
            return np.asarray(seconds) / DAY
        return (log.start + pd.to_timedelta(seconds, unit="s")).tz_localize(None).to_numpy()

    figure = Figure(figsize=(PAGE, 3.2))
    axes = figure.add_subplot()
    shown = slice(None, None, len(course.seconds) // _MOST_POINTS + 1)
    readings = times(course.seconds[shown]), scale * course.levels[shown]
    axes.plot(*readings, ".", color=SKY, markersize=2, label="Readings")
    end = course.seconds[-1]
    middles = np.maximum(end + (course.lows.index.to_numpy() - 0.5) * DAY, 0)
    axes.plot(times(middles), scale * course.lows, ".", color=BLUE, label="Each day's low")
    axes.axhline(scale * course.shutdown, color=INK, linestyle=":", label="Shutdown")
    if finding.days_until_flat:
        ahead = times((end, end + finding.days_until_flat * DAY))
        levels = scale * np.array([course.trend.level, course.shutdown])
        axes.plot(ahead, levels, "--", color=RED, label="If this goes on")
    spells = {"Flat": (course.flat_spells, RED), "Link lost": (course.lost_links, GREY)}
    for label, (spans, colour) in spells.items():
        for number, span in enumerate(spans):
            axes.axvspan(*times(span), color=colour, alpha=0.2, label=None if number else label)
    if is_dated:
        axes.xaxis.set_major_formatter(ConciseDateFormatter(AutoDateLocator()))
    axes.set(xlabel=None if is_dated else "Days", ylabel="Volts" if log.pack else "Charge (%)")
    axes.set_title(textwrap.fill(finding.headline, _TITLE_LETTERS), loc="left")
    figure.legend(loc="outside lower center", ncols=6, markerscale=2)
    return figure


def save_chart(finding: Check, course: Course, out: StrPath, name: str) -> None:
    """Write the chart under `name`, and `check.json`."""
    picture = render(_draw(finding, course), ".png")
    summary = finding.to_dict() | {"source": PureWindowsPath(finding.source).name}
    with saving(out, "check") as folder:
        (folder / name).write_bytes(picture)
        write_json(folder / "check.json", summary)
