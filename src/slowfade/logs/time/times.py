"""The time of each row, from columns of text, numbers or pandas times.

A time that is one number may be Unix time, a spreadsheet's days, or the time elapsed.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pandas as pd

from slowfade.logs.options import DateOrder, ReadOptions, Stamp, zone_in
from slowfade.logs.text.names import words
from slowfade.logs.text.numbers import lenient_numbers
from slowfade.logs.text.strays import bulk_range, few
from slowfade.logs.text.table import Column, holds_times
from slowfade.logs.time import dates
from slowfade.logs.time.dates import gather_fields
from slowfade.logs.time.instants import Times, dated, elapsed, to_microseconds
from slowfade.logs.time.stamps import ABSENT, DAY, HOUR, NO_TIME, SECOND
from slowfade.logs.time.time_columns import Roles, marks_end, mostly_match
from slowfade.logs.wording import ask, assumed, option, quoted

# What Unix time may count in a second, by the unit that its column names.
_UNIX_TICKS = {"s": (1,), "ms": (1e3,), None: (1, 1e3, 1e6, 1e9)}
_UNIX_SECONDS = (6e8, 4e9)  # from 1989 to 2096
_MOST_UNIX_SECONDS = 1e11  # a larger number counts something finer
_UNSET = 0.05  # of the median time: a clock that shows less has not been set
_EXCEL_DAYS = (25_000, 75_000)  # from 1968 to 2105
_EXCEL_DAYS_TO_1970 = 25569

_MOST_OFFSETS = 3  # more are the ends of intervals, as in 09:45-10:00
_COMPACT = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d(?:\d\d){0,3}(?:\.0)?")  # 2024013108
_ELAPSED = {"ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}  # seconds
_SPELLINGS = {
    "ms": {"ms", "millis", "milliseconds", "msec"},
    "s": {"s", "sec", "secs", "second", "seconds"},
    "min": {"min", "mins", "minute", "minutes"},
    "h": {"h", "hr", "hrs", "hour", "hours"},
    "d": {"d", "day", "days"},
}


def _lie_within(known: np.ndarray, bounds: tuple[float, float], ticks: Iterable[float]) -> bool:
    """Whether most of a set clock's numbers do, when they are divided by one of `ticks`."""
    if not len(known) or (median := np.median(known)) <= 0:
        return False
    least, _ = bulk_range(known[known > _UNSET * median])
    return any(bounds[0] < least / tick and median / tick < bounds[1] for tick in ticks)


def _time_unit(values: np.ndarray, column: Column) -> str:
    """What a numeric time counts, from its size and the column's name."""
    named = set(words(" ".join((column.heading, *column.sample[:1]))))
    stated = next((symbol for symbol, spellings in _SPELLINGS.items() if named & spellings), None)
    known = values[~np.isnan(values)]
    if named & {"epoch", "unix"} or _lie_within(known, _UNIX_SECONDS, _UNIX_TICKS.get(stated, ())):
        return "unix"
    if stated:
        return stated
    has_parts_of_days = len(known) > 1 and np.median(np.abs(np.diff(known))) < 1
    could_be_days = has_parts_of_days or named & {"date", "datum", "datetime"}
    if could_be_days and _lie_within(known, _EXCEL_DAYS, ticks=[1]):
        return "excel"
    problem = f"The times in {quoted(column.title)} are plain numbers with no unit."
    usual = np.array(bulk_range(known) if len(known) else ())
    units = [*_ELAPSED, "unix", "excel"]
    usable = [unit for unit in units if counted_times(usual, unit, []).notna().all()]
    raise ask(problem, "time_unit", usable or units)


def _unix_seconds(values: np.ndarray) -> np.ndarray:
    usual = pd.Series(values).abs().median()
    for ticks in (1, 1e3, 1e6):
        if usual / ticks < _MOST_UNIX_SECONDS:
            return values / ticks
    return values / 1e9


def counted_times(values: np.ndarray, unit: str, notes: list[str]) -> Times:
    """The times of numbers that count `unit`, which is a value of the option `time_unit`."""
    if unit == "unix":
        return dated(to_microseconds(_unix_seconds(values))).tz_localize(UTC)
    if unit == "excel":
        notes.append("The times were read as spreadsheet day numbers, to the nearest second.")
        seconds = np.round((values - _EXCEL_DAYS_TO_1970) * 86400)
        return dated(to_microseconds(seconds))
    return elapsed(to_microseconds(values * _ELAPSED[unit]))


@dataclass(frozen=True)
class RowTimes:
    times: Times  # NaT where a row has none
    date_order: DateOrder | None = None
    stamp: Stamp | None = None  # where the way of writing shows it


def _with_offsets(wall: np.ndarray, offset: np.ndarray, heading: str) -> pd.DatetimeIndex:
    """Apply the stamps' offsets [min], or else the heading's.

    Local time is that of the smallest offset, which is standard time.
    """
    stated = ~np.isnan(offset) & (wall != NO_TIME)
    if stated.sum() <= few(len(wall)) or len(pd.unique(offset[stated])) > _MOST_OFFSETS:
        zone = zone_in(heading)
        return dated(wall) if zone is None else dated(wall).tz_localize(zone)
    shifts = np.nan_to_num(offset).astype(np.int64) * 60 * SECOND
    in_utc = dated(np.where(stated, wall - shifts, NO_TIME)).tz_localize(UTC)
    return in_utc.tz_convert(timezone(timedelta(minutes=float(offset[stated].min()))))


def _without_dates(
    clock: np.ndarray, example: str, start: datetime | None, notes: list[str]
) -> Times:
    """Elapsed times if the clock runs on past a day; otherwise times of day, on nominal dates."""
    if clock.max() > DAY + HOUR or "day" in example:
        return elapsed(to_microseconds(np.where(clock < 0, np.nan, clock / SECOND)))
    notes += assumed(f"The times have no date, so a nominal one is used. Set {option('start')}.")
    first_day = pd.Timestamp(start or str(dates.NOMINAL_YEAR)).normalize().as_unit("us")
    return first_day + elapsed(dates.undated_times(clock))


def row_times(
    frame: pd.DataFrame, roles: Roles, options: ReadOptions, notes: list[str]
) -> RowTimes:
    """Read the time columns of `frame`. The times are in the order of its rows."""
    columns = list(roles.values())
    lead = columns[0]
    lead_cells = frame[lead.position]
    stamp: Stamp | None = "end" if marks_end(columns[-1]) else None
    if len(columns) == 1 and holds_times(lead_cells):
        return RowTimes(pd.Index(lead_cells).as_unit("us").rename(None), stamp=stamp)

    is_compact = options.time_unit is None and mostly_match(lead, _COMPACT)
    if "number" in roles and not is_compact:
        counts = lenient_numbers(lead_cells, options.decimal)
        times = counted_times(counts, options.time_unit or _time_unit(counts, lead), notes)
        if "clock" in roles:  # beside a spreadsheet's number of the day
            clock = dates.written_fields(frame[roles["clock"].position]).clock
            times += elapsed(np.where(clock == ABSENT, NO_TIME, clock))
        return RowTimes(times, stamp=stamp)

    example = "".join(lead.sample[:1])
    fields = gather_fields({role: frame[column.position] for role, column in roles.items()})
    if (fields.month == ABSENT).all():
        return RowTimes(_without_dates(fields.clock, example, options.start, notes))

    heading = " ".join(column.heading for column in columns)
    stated_order = options.date_order or dates.order_in_heading(heading)
    wall, order = dates.dated_times(fields, stated_order, options.start, example, notes)
    if (fields.clock == DAY).any() and not (fields.clock == 0).any():
        stamp = "end"  # midnight is written as 24:00
    return RowTimes(_with_offsets(wall, fields.offset, heading), order, stamp)
