"""A long table of numbers as CSV: the text of `%.6g` and `%d`, written by a compiled loop.

Formatting in Python would add a second to a design on 16 years, which has no time to spare.
"""

import math

import numpy as np

from slowfade.common.compiled import compiled_in_place, inlined

MOST_DIGITS = 12  # beyond them, floating point cannot tell how the last one rounds
_WIDEST_CELL = 22
_WIDEST_EXPONENT = 280
_UNITY = 300  # the place of 10^0 in _POWERS
_POWERS = np.array([float(f"1e{power}") for power in range(-_UNITY, _UNITY + 1)])
_ZERO, _POINT, _PLUS, _MINUS, _E, _COMMA, _NEWLINE = b"0.+-e,\n"


@inlined
def _put_digits(text: np.ndarray, end: int, number: int, count: int, before_point: int) -> int:
    """Write the last `count` digits of a number at `end`, and return the new end.

    A point follows the first `before_point` of them, if there are more.
    """
    has_point = count > before_point
    rest = np.uint64(number)
    for place in range(count - 1, -1, -1):
        text[end + place + (place >= before_point)] = _ZERO + np.int64(rest % np.uint64(10))
        rest //= np.uint64(10)
    if has_point:
        text[end + before_point] = _POINT
    return end + count + has_point


@inlined
def _put_rounded(text: np.ndarray, end: int, whole: int, digits: int, exponent: int) -> int:
    """`whole` has the significant `digits`, and the first of them stands for 10^`exponent`."""
    is_plain = -4 <= exponent < digits
    before_point = exponent + 1 if is_plain and exponent >= 0 else 1
    count = digits
    while count > before_point and whole % 10 == 0:
        whole //= 10
        count -= 1
    if is_plain:
        return _put_digits(text, end, whole, count + max(-exponent, 0), before_point)
    end = _put_digits(text, end, whole, count, before_point)
    text[end] = _E
    text[end + 1] = _MINUS if exponent < 0 else _PLUS
    count = 3 if abs(exponent) >= 100 else 2
    return _put_digits(text, end + 2, abs(exponent), count, count)


@compiled_in_place
def _put_rows(
    values: np.ndarray, digits: np.ndarray, text: np.ndarray, near_ties: np.ndarray
) -> int:
    """Write (columns, rows) values into `text`, each column to its `digits`. Return the length.

    The values that it may have rounded wrongly are marked in `near_ties`.
    """
    end = np.int64(0)
    for row in range(values.shape[1]):
        for column in range(len(values)):
            value = values[column, row]
            count = digits[column]
            if not math.isnan(value) and math.copysign(1.0, value) < 0:
                text[end] = _MINUS
                end += 1
            if value == 0:
                text[end] = _ZERO
                end += 1
            elif not math.isnan(value):
                exponent = math.floor(math.log10(abs(value)))
                scaled = abs(value) * _POWERS[_UNITY + count - 1 - exponent]
                whole = int(scaled + 0.5)
                near_ties[column, row] = abs(abs(scaled - whole) - 0.5) < 1e-15 * scaled
                if whole >= _POWERS[_UNITY + count]:
                    whole //= 10
                    exponent += 1
                end = _put_rounded(text, end, whole, count, exponent)
            text[end] = _COMMA
            end += 1
        text[end - 1] = _NEWLINE
    return int(end)


def number_rows(columns: list[np.ndarray], digits: int) -> bytes | None:
    """Lines of comma-separated cells; NaN is blank. None for a table that this cannot write."""
    if digits > MOST_DIGITS or len(columns) < 2:
        return None
    for column in columns:
        sizes = np.abs(column[column != 0].astype(float))
        largest = 10.0 ** (MOST_DIGITS if column.dtype.kind == "i" else _WIDEST_EXPONENT)
        if (sizes >= largest).any() or (sizes < 10.0**-_WIDEST_EXPONENT).any():
            return None
    values = np.array(columns, dtype=float)
    counts = np.array([MOST_DIGITS if column.dtype.kind == "i" else digits for column in columns])
    text = np.empty(values.size * _WIDEST_CELL, dtype=np.uint8)
    near_ties = np.zeros(values.shape, dtype=bool)
    length = _put_rows(values, counts, text, near_ties)
    if near_ties.any():  # Python rounds these exactly
        values[near_ties] = [float(f"{value:.{digits}g}") for value in values[near_ties].tolist()]
        length = _put_rows(values, counts, text, near_ties)
    return text[:length].tobytes()
