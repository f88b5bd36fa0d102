"""Finding the columns that hold the time, and the part that each plays."""

import re
from collections.abc import Sequence

from slowfade.errors import ASK, refuse
from slowfade.logs.options import ReadOptions
from slowfade.logs.text.names import words
from slowfade.logs.text.shapes import shape_of
from slowfade.logs.text.strays import few
from slowfade.logs.text.table import Column, Table, find_column
from slowfade.logs.wording import listing, option, quoted

Roles = dict[str, Column]
"""The time columns by the part that each plays, with the date's first.

stamp: a written date, a time of day, or both.
clock: a written time of day, beside a date.
number: a count such as Unix time, or a date such as 20240131.
The other roles are the keys of `_PARTS`.
"""

_PARTS = {
    "year": "year yr yyyy jahr année año",
    "month": "month mo mon monat mois mes",
    "day": "day dy dd tag jour día",
    "day_of_year": "doy dayofyear jday julianday yday",
    "hour": "hour hr hh stunde uur heure hora hourending he hhmm",
    "minute": "minute min mn minuto",
    "second": "second sec ss sekunde",
}
_PART_BY_NAME = {name: part for part, names in _PARTS.items() for name in names.split()}
_BELOW_SIXTY = r"(?:[0-5]?\d|60)(?:[.,]\d*)?"
_NUMBERS_OF_PART = {
    "hour": re.compile(rf"(?:\d{{1,4}}(?=\d\d))?{_BELOW_SIXTY}(?: ?h)?"),  # 13, 13.5 or 1330
    "minute": re.compile(_BELOW_SIXTY),
    "second": re.compile(_BELOW_SIXTY),
}
_TIME_WORDS = re.compile(
    r"(?:date|run|up|unix)?time(?:stamp)?|date|datum|zeit|zeitstempel|uhrzeit|temps|fecha"
    r"|epoch|unix|elapsed|ts|millis|yyyymmdd\w*"
)
# A whole name, such as `t (s)` or `seconds`.
_TIME_UNIT_NAMES = re.compile(r"t|t (?:m?s|sec|min|h)|s|ms|sec(?:ond)?s?|minutes?|hours?|days?")
_HOUR_NAME = re.compile(r"[hH]|[A-Z]{1,2}[SD]T|UTC|GMT")  # H, or a zone such as MST
_DURATION = re.compile(
    r"""
    \b(?: duration | dauer | durée | ago | remaining | spent
        | time\ (?:in|on|to|at|above|below)\                  # time in float; not time in UTC
          (?! (?:utc|local|\w{1,3}t|m?s|sec\w*|min\w*|h|hours|days)\b ) \w+
        | (?:bulk|float|absorption|(?:dis)?charg\w+|idle|sun\w*|on) \ ? (?:time|hours)
    )\b
    """,
    re.VERBOSE,
)
_CLOCK_WORDS = re.compile(
    r"time|uhrzeit|zeit|heure|hora|clock|of|the|day|local|start|end|from|to|interval|period"
    r"|h|hrs?|hours?|hh|mm|ss|hhmm(?:ss)?|utc|gmt|\w{1,2}[sd]t|cet"
)
_UNIX_TIME = re.compile(r"[12]\d{9}(?:\d{3}|\.\d+)?")  # 1717228800, in seconds or milliseconds
_COMPACT_DATE = re.compile(r"\d{8}(?:\.0)?")  # 20240131
_SPREADSHEET_DAY = re.compile(r"[34]\d{4}(?:\.0)?")  # 45322
_PAST_MIDNIGHT = re.compile(r"[1-9]\d?:|:\d?[1-9]")  # any clock but 00:00:00


def mostly_match(column: Column, pattern: re.Pattern) -> bool:
    """Whether all but a few of its first cells match. Those are reported when the rows are read."""
    others = sum(not pattern.fullmatch(cell) for cell in column.sample)
    return bool(column.sample) and others <= few(len(column.sample))


def _bare_name(column: Column) -> str:
    return "".join(words(re.sub(r"\(.*\)", "", column.name)))


def _is_a_minimum(neighbours: Sequence[Column]) -> bool:
    """Whether a column called Min is one: it stands beside a Max, or follows no hour."""
    names = {_bare_name(column) for column in neighbours if column.holds == "number"}
    return "max" in names or names.isdisjoint([*_PARTS["hour"].split(), "h", "time"])


def _part(column: Column, neighbours: Sequence[Column]) -> str | None:
    """The key of `_PARTS` for which it is named, if its numbers and neighbours bear that out."""
    name = _bare_name(column)
    part = _PART_BY_NAME.get(name)
    if part is None or column.unit is not None:
        return None
    if name == "min" and _is_a_minimum(neighbours):
        return None
    is_belied = part in _NUMBERS_OF_PART and not mostly_match(column, _NUMBERS_OF_PART[part])
    return None if is_belied else part


def _is_time_name(column: Column) -> bool:
    if column.unit and column.unit.carries_energy:
        return False
    named = words(column.name)
    if any(map(_TIME_WORDS.fullmatch, named)):
        return True
    is_a_sensor = column.name == "T" or re.search(r"\d", column.name)  # such as T1
    return not is_a_sensor and bool(_TIME_UNIT_NAMES.fullmatch(" ".join(named)))


def _is_unnamed_unix_time(column: Column) -> bool:
    varies = len(set(column.sample)) > 1
    return not column.name and varies and mostly_match(column, _UNIX_TIME)


def _is_clock(column: Column) -> bool:
    shapes = [shape_of(cell) for cell in column.sample[:20]]
    return any(shapes) and not any(shape.has_date for shape in shapes if shape)


def _is_date(column: Column) -> bool:
    """Whether it has no time of day but midnight, which spreadsheets add to dates."""
    return not any(map(_PAST_MIDNIGHT.search, column.sample))


def marks_end(column: Column) -> bool:
    return bool({"end", "ending", "ende", "to", "bis", "he"} & set(words(column.name)))


def _best(columns: list[Column]) -> Column:
    """Of several times, the one that changes most; then one that marks a start; then the first."""
    return max(columns, key=lambda column: (len(set(column.sample)), not marks_end(column)))


class _Candidates:
    """Columns by what they could be. Those that the user has `chosen` need no telling name."""

    def __init__(self, columns: list[Column], *, chosen: bool) -> None:
        durations = [column for column in columns if _DURATION.search(" ".join(words(column.name)))]
        usable = [column for column in columns if chosen or column not in durations]
        stamps = [column for column in usable if column.holds == "stamp"]
        self.chosen = chosen
        self.clocks = list(filter(_is_clock, stamps))
        self.dated = [column for column in stamps if column not in self.clocks]
        self.numeric = [column for column in usable if column.holds == "number"]
        named = [column for column in self.numeric if chosen or _is_time_name(column)]
        self.numeric_times = named or list(filter(_is_unnamed_unix_time, self.numeric))
        self.parts: Roles = {}
        for column in self.numeric:
            if part := _part(column, usable):
                self.parts.setdefault(part, column)

    def may_be_the_clock(self, column: Column) -> bool:
        return self.chosen or all(map(_CLOCK_WORDS.fullmatch, words(column.name)))


def _present(parts: Roles, *wanted: str) -> Roles:
    return {part: parts[part] for part in wanted if part in parts}


def _date_roles(candidates: _Candidates) -> Roles:
    """The columns that give the day, if any do."""
    parts = candidates.parts
    if candidates.dated:
        return {"stamp": _best(candidates.dated)}
    if "month" in parts and "day" in parts:
        return _present(parts, "year", "month", "day")
    for column in candidates.numeric_times:
        is_a_day = candidates.clocks and mostly_match(column, _SPREADSHEET_DAY)
        if mostly_match(column, _COMPACT_DATE) or (is_a_day and "dat" in column.name.lower()):
            return {"number": column}
    if "day_of_year" in parts:
        return _present(parts, "day_of_year", "year")
    if "day" in parts and ("year" in parts or "hour" in parts):
        return {"day_of_year": parts["day"]} | _present(parts, "year")
    return {}


def _is_daily(date: Roles) -> bool:
    """Whether no date comes twice. A time of day beside it may then be that of a peak, say."""
    samples = [column.sample for column in date.values()]
    days = list(zip(*samples, strict=False))
    return len(days) > 1 and len(set(days)) == len(days)


def _clock_roles(candidates: _Candidates, date: Roles) -> Roles:
    """The columns that give the time of day on that date, if any do."""
    is_daily = _is_daily(date)
    if clocks := [column for column in candidates.clocks if candidates.may_be_the_clock(column)]:
        return {"clock": _best(clocks)}
    if candidates.clocks and not is_daily:
        return {"clock": _best(candidates.clocks)}
    if "hour" in candidates.parts:
        return _present(candidates.parts, "hour", "minute", "second")
    hours = [
        column
        for column in candidates.numeric_times
        if words(column.name)[:1] == ["time"] and candidates.may_be_the_clock(column)
    ]
    if not is_daily:
        hours += [column for column in candidates.numeric if _HOUR_NAME.fullmatch(column.name)]
    if not hours or hours[0] in date.values():
        return {}
    return {"hour": hours[0]} | _present(candidates.parts, "minute", "second")


def _assign(columns: list[Column], *, chosen: bool) -> Roles:
    candidates = _Candidates(columns, chosen=chosen)
    date = _date_roles(candidates)
    if "stamp" in date and not _is_date(date["stamp"]):
        return date  # it has the time of day too
    if date:
        return date | _clock_roles(candidates, date)
    if candidates.clocks:
        return {"stamp": _best(candidates.clocks)}
    if candidates.numeric_times:
        return {"number": candidates.numeric_times[0]}
    return {}


def _named_roles(table: Table, names: tuple[str, ...]) -> Roles:
    chosen = [find_column(table, name, "time_columns") for name in names]
    roles = _assign(chosen, chosen=True)
    if unused := [column.title for column in chosen if column not in roles.values()]:
        raise refuse(
            f"{listing(unused)} cannot be read as time. Set {option('time_columns')} to one "
            "column of times, to a date and a time, or to year, month, day and hour.",
            time_columns=ASK,
        )
    return roles


def _all_but_the_values(table: Table, value_name: str | None) -> list[Column]:
    """The columns without the one that the user has named, which must be no part of the time."""
    columns = list(table.columns)
    if not value_name:
        return columns
    value = find_column(table, value_name, "column")
    if value in _present(_assign(columns, chosen=False), *_PARTS).values():
        raise refuse(
            f"{quoted(value_name)} is part of the time. Set {option('column')} to another.",
            column=ASK,
        )
    is_a_maximum = _bare_name(value) == "max"
    pair = [column for column in columns if is_a_maximum and _bare_name(column) == "min"]
    return [column for column in columns if column not in (value, *pair)]


def find_time_columns(table: Table, options: ReadOptions) -> Roles:
    """The time columns by role; none if the rows are to be spaced by `step_seconds`."""
    if options.time_columns:
        return _named_roles(table, options.time_columns)
    if table.time_column:
        return _named_roles(table, (table.time_column,))
    roles = _assign(_all_but_the_values(table, options.column), chosen=False)
    if options.step_seconds is not None and "number" in roles and options.time_unit is None:
        return {}
    if not roles and options.step_seconds is None:
        among = f" among {listing(column.title for column in table.columns)}"
        if not any(column.name for column in table.columns):
            among = ", and its columns have no names to tell by"
        raise refuse(
            f"No column of times was found{among}. Set "
            f"{option('time_columns')}, or {option('step_seconds')} if the rows are evenly spaced.",
            time_columns=ASK,
            step_seconds=ASK,
        )
    return roles


def is_calendar_part(column: Column, table: Table) -> bool:
    """Whether a numeric column is a time or a part of one, and so is no value."""
    is_a_time = _part(column, table.columns) is not None or _is_time_name(column)
    return column.meaning is None and is_a_time
