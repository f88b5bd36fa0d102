"""The few bad rows that any log may have, which must never decide a unit or a scale."""

import numpy as np


def few(rows: int) -> int:
    """How many of so many rows may be bad: three, or one in twenty, but never over a quarter."""
    return min(max(3, rows // 20), rows // 4)


def bulk_range(values: np.ndarray) -> tuple[float, float]:
    """The least and the most of some numbers, without the `few` at either end."""
    ordered = np.sort(values)
    spared = few(len(values))
    return ordered[spared], ordered[-1 - spared]


def find_strays(values: np.ndarray, *, reach: float = 1, least_gap: float = 0) -> np.ndarray:
    """Where a `few` numbers lie beyond a gap of more than `reach` times the range of the rest.

    The ends of a true series are no strays, however rare, since it gets there by degrees.
    """
    if not len(values):
        return np.zeros(0, dtype=bool)
    low, high = bulk_range(values)
    levels = np.unique(values)
    is_wide = np.diff(levels) > max(reach * (high - low), least_gap)
    first_above = levels[1:][is_wide & (levels[1:] > high)].min(initial=np.inf)
    last_below = levels[:-1][is_wide & (levels[:-1] < low)].max(initial=-np.inf)
    return (values >= first_above) | (values <= last_below)
