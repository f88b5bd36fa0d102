"""From the fields of stamps, in one column or in several, to wall-clock times."""

import re
from dataclasses import replace
from datetime import datetime

import numpy as np
import pandas as pd

from slowfade.logs.options import DateOrder
from slowfade.logs.text.numbers import lenient_numbers
from slowfade.logs.text.strays import few
from slowfade.logs.text.table import as_text
from slowfade.logs.time.instants import to_microseconds
from slowfade.logs.time.stamps import ABSENT, DAY, HOUR, NO_TIME, Fields, split_stamps
from slowfade.logs.wording import ask, assumed, option, quoted

NOMINAL_YEAR = 2001  # for data with no year of its own; the one before is a leap year

_ORDER_IN_HEADING: dict[DateOrder, str] = {
    "year-first": r"\byy(?:yy)?\Wmm?\Wdd?\b",  # yy/mm/dd
    "day-first": r"\b(?:dd?|tt|jj)\Wmm?\b",  # dd/mm, TT.MM or jj/mm
    "month-first": r"\bmm?\Wdd?\b",  # mm/dd
}
_FIRST_SHORT_YEAR = 70  # 70 is 1970, and 69 is 2069
_MUCH_LONGER = 30  # times, of one reading's span against another's


def _month_start(year: np.ndarray, month: np.ndarray) -> np.ndarray:
    """Days from 1970 to the first of each month."""
    months = (year.astype(np.int64) - 1970) * 12 + month - 1
    first = months.min()
    starts = np.arange(first, months.max() + 1).astype("M8[M]").astype("M8[D]").astype(np.int64)
    return starts[months - first]


def _running_year(month: np.ndarray, day: np.ndarray, first_year: int | None) -> np.ndarray:
    """Years for dates that have none: a new one begins where the months start again."""
    known = pd.Series(month).where((month >= 1) & (month <= 12)).ffill().bfill().to_numpy()
    change = np.diff(known, prepend=known[0])
    later = np.cumsum(change < -6) - np.cumsum(change == 11)  # years since the first row's
    if first_year is None:
        leap = later[(month == 2) & (day == 29)]
        first_year = NOMINAL_YEAR - 1 - int(leap[0]) if len(leap) else NOMINAL_YEAR
    return first_year + later


def _in_order(fields: Fields, order: DateOrder) -> Fields:
    """With the numbers of dates such as 01/02/03 moved to their places. They begin month-first."""
    if order == "day-first":
        return replace(
            fields,
            month=np.where(fields.unordered, fields.day, fields.month),
            day=np.where(fields.unordered, fields.month, fields.day),
        )
    if order == "year-first":
        turned = fields.unordered & (fields.year != ABSENT)
        return replace(
            fields,
            year=np.where(turned, fields.month, fields.year),
            month=np.where(turned, fields.day, fields.month),
            day=np.where(turned, fields.year, fields.day),
        )
    return fields


def _full_years(fields: Fields, first_year: int | None) -> np.ndarray:
    year = fields.year
    if (year == ABSENT).all():
        return _running_year(fields.month, fields.day, first_year)
    century = np.where(year < _FIRST_SHORT_YEAR, 2000, 1900)
    return np.where((year >= 0) & (year < 100), year + century, year)


def _assemble(fields: Fields, order: DateOrder, first_year: int | None) -> np.ndarray:
    """Wall-clock times [us since 1970], with NO_TIME for a date that does not exist."""
    fields = _in_order(fields, order)
    year = _full_years(fields, first_year)
    valid = (year >= 1700) & (year <= 2200)
    valid &= (fields.month >= 1) & (fields.month <= 12) & (fields.day >= 1)
    year = np.where(valid, year, 1970)
    month = np.where(valid, fields.month, 1)
    days = _month_start(year, month) + fields.day - 1
    valid &= days < _month_start(year, month + 1)
    return np.where(valid, days * DAY + np.maximum(fields.clock, 0), NO_TIME)


def _merit(times: np.ndarray) -> tuple[int, int]:
    """How well an order reads the dates: how many exist, and how many midnights are unbroken."""
    known = times[times != NO_TIME]
    is_next_day = np.abs(np.diff(known // DAY)) == 1
    is_near = np.abs(np.diff(known)) < DAY
    return len(known), int(np.sum(is_next_day & is_near))


def _span_days(times: np.ndarray) -> int:
    return np.ptp(times[times != NO_TIME] // DAY)


def _best_orders(readings: dict[DateOrder, np.ndarray]) -> list[DateOrder]:
    """Those under which most dates exist; of several, those that keep time unbroken."""
    merits = {order: _merit(times) for order, times in readings.items()}
    top = max(merits.values())
    best = [order for order in readings if merits[order] == top]
    if len(best) == 1 or "year-first" not in best or top == (0, 0):
        return best
    # Years and days have changed places; only the right reading spans a short time.
    year_first_span = _span_days(readings["year-first"])
    other_span = _span_days(readings[best[0]])
    if other_span > _MUCH_LONGER * year_first_span:
        return ["year-first"]
    if year_first_span > _MUCH_LONGER * other_span:
        best.remove("year-first")
    return best


def _settle_order(
    fields: Fields, first_year: int | None, example: str, notes: list[str]
) -> tuple[np.ndarray, DateOrder]:
    """The times and the order, for dates whose order is not stated. A real doubt is refused."""
    orders: list[DateOrder] = ["day-first", "month-first"]
    could_be_a_day = (fields.year >= 0) & (fields.year <= 31)
    if could_be_a_day[fields.unordered].all():
        orders.append("year-first")
    readings = {order: _assemble(fields, order, first_year) for order in orders}
    best, *rivals = _best_orders(readings)
    if all(np.array_equal(readings[best], readings[rival]) for rival in rivals):
        return readings[best], best
    if best == "day-first" and re.match(r"\s*\d+\.", example):
        notes += assumed(
            f"Dates with dots were read day-first, as is usual. If not, set {option('date_order')}."
        )
        return readings[best], best
    problem = f"Dates such as {quoted(example)} can be read in more than one order."
    raise ask(problem, "date_order", [best, *rivals])


def order_in_heading(heading: str) -> DateOrder | None:
    """The order that a heading such as `Date (dd/mm/yyyy)` states."""
    stated = (order for order, form in _ORDER_IN_HEADING.items() if re.search(form, heading, re.I))
    return next(stated, None)


def dated_times(
    fields: Fields, order: DateOrder | None, start: datetime | None, example: str, notes: list[str]
) -> tuple[np.ndarray, DateOrder | None]:
    """Wall-clock times [us since 1970, or NO_TIME], and the date order if there was a choice."""
    first_year = start.year if start else None
    if (fields.year == ABSENT).all() and start is None:
        notes += assumed(
            f"The dates have no year, so a nominal one is used. Set {option('start')}."
        )
    if not fields.unordered.any():
        return _assemble(fields, "month-first", first_year), None
    if order is None:
        return _settle_order(fields, first_year, example, notes)
    return _assemble(fields, order, first_year), order


def undated_times(clock: np.ndarray) -> np.ndarray:
    """Times from a clock alone: a new day begins where it falls back by over two hours."""
    known = clock != ABSENT
    times = np.full(len(clock), NO_TIME)
    steps = np.diff(clock[known], prepend=clock[known][:1])
    forwards = 1 if np.sum(steps > 0) >= np.sum(steps < 0) else -1
    days_passed = np.cumsum(forwards * steps < -2 * HOUR)
    times[known] = clock[known] + forwards * days_passed * DAY
    return times


def on_one_year(times: pd.DatetimeIndex, notes: list[str]) -> pd.DatetimeIndex:
    """Put a typical year, whose months come from different years, on one continuous year.

    Any other series is returned as it is.
    """
    wall = times.tz_localize(None).as_unit("us")
    if len(wall) < 2 or (np.diff(wall.asi8) > -300 * DAY).all():
        return times
    month = wall.month.to_numpy()
    day = wall.day.to_numpy()
    clock = wall.asi8 % DAY
    has_leap_day = ((month == 2) & (day == 29) & (clock > 0)).any()
    year = _running_year(month, day, first_year=NOMINAL_YEAR - int(has_leap_day))
    joined = (_month_start(year, month) + day - 1) * DAY + clock
    steps = np.diff(joined)
    if steps.min() <= 0 or steps.max() > DAY or np.ptp(joined) > 366 * DAY:
        return times
    notes.append(f"This is a typical year; its months were put on the year {year[0]}.")
    return pd.DatetimeIndex(joined.view("M8[us]")).tz_localize(times.tz)


def _integers(values: np.ndarray) -> np.ndarray:
    """ABSENT stands for NaN, and for what no field can be."""
    return np.where((values >= 0) & (values < 1e6), np.floor(values), ABSENT).astype(np.int32)


def _with_day_of_year(fields: Fields, day_of_year: np.ndarray) -> Fields:
    """The days count from 1, and a fraction of one is the time of day."""
    number = np.where(day_of_year < 367, day_of_year, np.nan)
    nominal_year = NOMINAL_YEAR - 1 if (number >= 366).any() else NOMINAL_YEAR
    years_since_1970 = np.where(fields.year > 0, fields.year, nominal_year) - 1970
    dates = years_since_1970.astype("M8[Y]").astype("M8[D]") + (_integers(number) - 1)
    months = dates.astype("M8[M]")
    return replace(
        fields,
        month=np.where(number >= 1, months.astype(np.int64) % 12 + 1, ABSENT),
        day=(dates - months).astype(np.int64) + 1,
        clock=np.maximum(to_microseconds(np.round(number % 1 * 86400)), 0),
    )


def _date_from_parts(parts: dict[str, np.ndarray]) -> Fields:
    days = parts["day_of_year"] if "day_of_year" in parts else parts["day"]
    fields = Fields.empty(len(days))
    if "year" in parts:
        fields = replace(fields, year=_integers(parts["year"]))
    if "day_of_year" in parts:
        return _with_day_of_year(fields, days)
    return replace(fields, month=_integers(parts["month"]), day=_integers(days))


def _unpacked_hours(packed: np.ndarray) -> np.ndarray:
    """13.5, from 1330 or 133000."""
    has_seconds = np.mean(packed > 2400) > 0.1
    hhmm = packed / 100 if has_seconds else packed
    minutes = hhmm % 100 // 1
    seconds = np.round(hhmm % 1 * 100)
    return np.where(minutes < 60, hhmm // 100 + minutes / 60, np.nan) + seconds / 3600


def _clock_from_parts(parts: dict[str, np.ndarray]) -> np.ndarray:
    hours = parts["hour"]
    if "minute" not in parts and np.sum(hours > 25) > few(len(hours)):
        hours = _unpacked_hours(hours)
    seconds = hours * 3600 + parts.get("minute", 0) * 60 + parts.get("second", 0)
    is_possible = (seconds >= 0) & (seconds <= 86400)
    return np.where(is_possible, to_microseconds(np.round(seconds, 3)), ABSENT)


def written_fields(cells: pd.Series) -> Fields:
    """The fields of a column of stamps."""
    texts = cells if cells.dtype == object else as_text(cells)
    return split_stamps(texts.to_numpy())


def gather_fields(cells: dict[str, pd.Series]) -> Fields:
    """Join the date and the time of day. `cells` has the time columns by their roles."""
    numeric_roles = [role for role in cells if role not in ("stamp", "number", "clock")]
    parts = {role: lenient_numbers(cells[role]) for role in numeric_roles}
    written = cells.get("stamp", cells.get("number"))
    fields = _date_from_parts(parts) if written is None else written_fields(written)
    if "clock" in cells:
        of_day = written_fields(cells["clock"])
        fields = replace(fields, clock=of_day.clock, offset=of_day.offset)
    elif "hour" in cells:
        fields = replace(fields, clock=_clock_from_parts(parts))
    else:
        return fields
    # Where a column gives the time of day, a row without one has no time at all.
    return replace(fields, day=np.where(fields.clock == ABSENT, ABSENT, fields.day))
