"""Where a panel faces and what stands round it, as people write them."""

import math
import re
from typing import Any

from slowfade.errors import InputError

_POINTS = re.split(" ", "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw")
_LETTERS = re.compile(r"(n)orth|(e)ast|(s)outh|(w)est|[-_\s]")
_DEGREE_MARK = re.compile(r"\s*(°|º|deg(rees?)?)", re.IGNORECASE)
_MOST_HEIGHTS = 360


def _degrees(given: Any) -> float:
    """A number of degrees, with or without their sign; NaN for anything else."""
    try:
        return float(_DEGREE_MARK.sub("", str(given)))
    except ValueError:
        return math.nan


def read_facing(given: Any) -> float:
    """Degrees clockwise from north, from a number or a point of the compass such as south-east."""
    letters = _LETTERS.sub(lambda word: "".join(word.groups("")), str(given).lower())
    if letters in _POINTS:
        return 360 * _POINTS.index(letters) / len(_POINTS)
    degrees = _degrees(given)
    if not 0 <= degrees <= 360:
        raise InputError(
            f"{given!r:.60} is no direction for a panel to face. Give a point of the compass, such "
            "as south or ESE, or degrees from 0 to 360: 90 is east, and 180 is south.",
            key="harvest.azimuth_degrees",
        )
    return degrees


def read_horizon(given: Any) -> list[float]:
    """The horizon's heights in degrees, from a number, a list, or a text such as `0,10,25,10`."""
    if isinstance(given, str):
        given = re.split(r"\s*[,;]\s*|\s+", _DEGREE_MARK.sub("", given).strip("[] "))
    heights = given if isinstance(given, list | tuple) else [given]
    wrong = [height for height in heights if not 0 <= _degrees(height) <= 90]
    if not wrong and 1 <= len(heights) <= _MOST_HEIGHTS:
        return [_degrees(height) for height in heights]
    problem = f"a height of {wrong[0]!r:.60}" if wrong else f"{len(heights)} heights"
    raise InputError(
        f"A horizon cannot have {problem}. Give degrees from 0 to 90: one figure for an even "
        f"ring, or up to {_MOST_HEIGHTS} that run clockwise from north, written like "
        "0,10,25,10 with no spaces.",
        key="harvest.horizon_degrees",
    )
