"""Times as whole microseconds, and the gaps between them."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd

from slowfade.logs.time.stamps import NO_TIME, SECOND

Times: TypeAlias = pd.DatetimeIndex | pd.TimedeltaIndex
"""The times of a log's rows. Those of a log without a clock are elapsed times."""

_LONGEST_SECONDS = 7e9  # from 1970, within the range of pandas' finest times

GAP_FACTOR = 1.5  # halfway between a late reading and a lost one
_NEIGHBOURS = 9


def to_microseconds(seconds: np.ndarray) -> np.ndarray:
    """NO_TIME stands for NaN, and for a time that is out of range."""
    usable = np.abs(seconds) < _LONGEST_SECONDS
    microseconds = np.round(np.where(usable, seconds, 0) * SECOND)
    return np.where(usable, microseconds, NO_TIME).astype(np.int64)


def dated(microseconds: np.ndarray) -> pd.DatetimeIndex:
    """Times without a zone, from microseconds since 1970."""
    return pd.DatetimeIndex(microseconds.view("M8[us]"))


def elapsed(microseconds: np.ndarray) -> pd.TimedeltaIndex:
    return pd.TimedeltaIndex(microseconds.view("m8[us]"))


def times_like(model: Times, microseconds: np.ndarray) -> Times:
    """Instants as an index of the same sort and zone as `model`."""
    if isinstance(model, pd.TimedeltaIndex):
        return elapsed(microseconds)
    times = dated(microseconds)
    return times if model.tz is None else times.tz_localize("UTC").tz_convert(model.tz)


def wall_clock(times: pd.DatetimeIndex) -> np.ndarray:
    """What the local clock shows, in microseconds since 1970."""
    return times.tz_localize(None).as_unit("us").asi8


@dataclass(frozen=True)
class Gap:
    """A stretch without readings; its ends are Timedeltas in a log of elapsed time."""

    start: pd.Timestamp | pd.Timedelta
    end: pd.Timestamp | pd.Timedelta
    bridged: bool = False

    @property
    def seconds(self) -> float:
        return (self.end - self.start).total_seconds()


def usual_step(spacings: np.ndarray) -> int:
    """The median spacing [us], or the round figure that jitter scatters it about."""
    median = int(np.quantile(spacings, 0.5, method="lower"))
    near = spacings[np.abs(spacings - median) < median / 2]
    mean = near.mean()
    error = 3 * near.std() / np.sqrt(len(near))
    for size in (3600 * SECOND, 60 * SECOND, SECOND):
        rounded = round(mean / size) * size
        if rounded and abs(mean - rounded) <= min(error, mean / 20):
            return rounded
    return median


def local_steps(spacings: np.ndarray) -> np.ndarray:
    """The step [us] in force at each spacing, so that a log may change its rate.

    It is the larger of the medians just before and just after.
    """
    usual = usual_step(spacings)
    if len(spacings) <= 2 * _NEIGHBOURS or np.all(np.abs(spacings - usual) < usual / 2):
        return np.full(len(spacings), usual)
    padded = pd.Series(np.pad(spacings, _NEIGHBOURS, mode="reflect"))
    medians = padded.rolling(_NEIGHBOURS).median().to_numpy()
    before = medians[_NEIGHBOURS - 1 : -_NEIGHBOURS - 1]
    after = medians[2 * _NEIGHBOURS :]
    local = np.maximum(before, after).astype(np.int64)
    return np.where(np.abs(local - usual) < usual / 2, usual, local)


def is_gap(spacings: np.ndarray, steps: np.ndarray, hold_seconds: float | None) -> np.ndarray:
    """Where a spacing [us] is longer than `hold_seconds`, or else well above its local step."""
    if hold_seconds is None:
        return spacings > GAP_FACTOR * steps
    return spacings > hold_seconds * SECOND


def list_gaps(
    model: Times, starts: np.ndarray, ends: np.ndarray, bridged: np.ndarray
) -> tuple[Gap, ...]:
    """From their ends in microseconds, as times of the same sort as `model`."""
    return tuple(map(Gap, times_like(model, starts), times_like(model, ends), bridged.tolist()))
