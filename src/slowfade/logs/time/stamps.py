"""Cutting written time stamps into their fields, a block of rows at a time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from slowfade.logs.options import MOST_OFFSET_HOURS
from slowfade.logs.text.shapes import LONGEST_STAMP, Shape, match_shape

SECOND = 1_000_000  # times are whole microseconds
HOUR = 3600 * SECOND
DAY = 24 * HOUR
ABSENT = -1
NO_TIME = np.iinfo(np.int64).min  # NumPy's NaT

_BLOCK_ROWS = 50_000
_ZERO = ord("0")
_FRACTION_DIGITS = 6  # for microseconds; no other field is longer


@dataclass(frozen=True)
class Fields:
    """One entry per row; ABSENT where a stamp has no such field.

    Where `unordered`, `month` and `day` hold the first and second numbers as they were written.
    """

    year: np.ndarray
    month: np.ndarray
    day: np.ndarray
    unordered: np.ndarray
    clock: np.ndarray  # since midnight
    offset: np.ndarray  # minutes east of UTC; NaN if not stated

    @classmethod
    def empty(cls, rows: int) -> "Fields":
        return cls(
            year=np.full(rows, ABSENT, dtype=np.int32),
            month=np.full(rows, ABSENT, dtype=np.int32),
            day=np.full(rows, ABSENT, dtype=np.int32),
            unordered=np.zeros(rows, dtype=bool),
            clock=np.full(rows, ABSENT, dtype=np.int64),
            offset=np.full(rows, np.nan, dtype=np.float32),
        )


def _number(characters: np.ndarray, shape: Shape, name: str, absent: int = 0) -> np.ndarray:
    """One field of each stamp, from the (stamps, length) codes of their characters."""
    if name not in shape.spans:
        return np.full(len(characters), absent, dtype=np.int64)
    start, end = shape.spans[name]
    digits = min(end - start, _FRACTION_DIGITS)
    value = np.zeros(len(characters), dtype=np.int64)
    for position in range(start, start + digits):
        value = 10 * value + characters[:, position] - _ZERO
    return value * 10 ** (_FRACTION_DIGITS - digits) if name == "fraction" else value


def _clock(characters: np.ndarray, shape: Shape) -> tuple[np.ndarray, np.ndarray]:
    """Time since midnight, and whether it is a possible one."""
    hour = _number(characters, shape, "hour")
    minute = _number(characters, shape, "minute")
    second = _number(characters, shape, "seconds")
    fraction = _number(characters, shape, "fraction")
    if shape.half:
        hour = hour % 12 + (12 if shape.half == "p" else 0)
    hour += 24 * _number(characters, shape, "days")
    possible = (minute < 60) & (second <= 60) & ((hour <= 24) | (not shape.has_date))
    return ((hour * 60 + minute) * 60 + second) * SECOND + fraction, possible


def _fill(fields: Fields, rows: np.ndarray, characters: np.ndarray, shape: Shape) -> None:
    """Write stamps of one shape into `rows` of the fields."""
    if shape.has_clock:
        clock, possible = _clock(characters, shape)
        if not possible.all():
            rows = rows[possible]
            characters = characters[possible]
            clock = clock[possible]
        fields.clock[rows] = clock
    if shape.has_date:
        unordered = "first" in shape.spans
        month, day = ("first", "second") if unordered else ("month", "day")
        fields.unordered[rows] = unordered
        fields.year[rows] = _number(characters, shape, "year", ABSENT)
        fields.month[rows] = shape.named_month or _number(characters, shape, month)
        fields.day[rows] = _number(characters, shape, day)
    if shape.zone_sign:
        hours = _number(characters, shape, "zone_hour")
        minutes = 60 * hours + _number(characters, shape, "zone_minute")
        fields.offset[rows] = shape.zone_sign * np.minimum(minutes, 60 * MOST_OFFSET_HOURS)


def _rows_by_shape(characters: np.ndarray) -> dict[str, np.ndarray]:
    """The rows that have each text, once every digit is made 0."""
    is_digit = characters - _ZERO < 10  # the codes are unsigned, so lower ones wrap round
    zeroed = np.where(is_digit, np.uint32(_ZERO), characters)
    texts = zeroed.view(f"U{characters.shape[1]}").ravel()
    if (zeroed == zeroed[0]).all():
        return {str(texts[0]): np.arange(len(texts))}
    return pd.Series(texts, dtype=object).groupby(texts.astype(object)).indices


def split_stamps(cells: np.ndarray) -> Fields:
    """The fields of every cell in an array of strings."""
    fields = Fields.empty(len(cells))
    for start in range(0, len(cells), _BLOCK_ROWS):
        block = cells[start : start + _BLOCK_ROWS]
        longest = max(map(len, block))
        width = max(1, min(longest, LONGEST_STAMP))
        characters = block.astype(f"U{width}").view(np.uint32).reshape(-1, width)
        for text, rows in _rows_by_shape(characters).items():
            if shape := match_shape(text):
                _fill(fields, start + rows, characters[rows], shape)
    return fields
