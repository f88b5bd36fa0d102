"""Which rows belong to the series, and their order in time on the site's clock."""

import re
from datetime import timedelta, timezone

import numpy as np
import pandas as pd

from slowfade.errors import ASK, InputError, refuse
from slowfade.logs.options import ReadOptions
from slowfade.logs.text.cells import content_of, is_missing_mark
from slowfade.logs.text.names import words
from slowfade.logs.text.strays import few, find_strays
from slowfade.logs.text.table import Column, Table, as_text
from slowfade.logs.time import zones
from slowfade.logs.time.dates import on_one_year
from slowfade.logs.time.instants import Times
from slowfade.logs.time.stamps import DAY
from slowfade.logs.time.times import RowTimes
from slowfade.logs.units import tidy
from slowfade.logs.values.counters import find_glitches
from slowfade.logs.wording import assumed, counted, listing, option, quoted

_SERIES_WORDS = re.compile(
    r"entity|register|channel|sensor|device|meter|obis|metric|measurement|field|parameter"
    r"|variable|series|statistic|node|site|customer|inverter|topic|name|units?|uom"
    r"|category"
)
_SUMMARY = re.compile(r"\W*(?:(?:grand |sub)?total|sum|gesamt|average|mean|min|max)", re.I)
_BEGINS_WITH_A_NUMBER = re.compile(r"\s*[-+.,]?\d")
_NUMBERED_SERIES = ("channel", "register", "node", "customer")
_ENDS_A_NUMBERED_LABEL = ("id", "key", "num", "node")
_CLOCK_NAME = re.compile(r"(?i)\b(?:hour|hora|heure|stunde|uur|time|zeit|utc)\b")
_MOST_SERIES = 1000
_MOST_OFFERED = 40
_MOST_TRIED = 8  # columns, as the one that tells series apart
_YEAR = 365 * DAY
_FAR_BEYOND = 100  # times the median of an elapsed time
_OFTEN = 0.1  # of the rows
_REGULAR = 0.8  # of the spacings


def is_label(column: Column) -> bool:
    """Whether its name says that it tells which series a row belongs to."""
    named = words(column.name)
    if not any(map(_SERIES_WORDS.fullmatch, named)) or column.holds == "stamp":
        return False
    if column.holds == "number":
        return named[-1] in _ENDS_A_NUMBERED_LABEL or column.name.lower() in _NUMBERED_SERIES
    return column.holds == "text" and not {"status", "state", "quality"} & set(named)


def _plain(cell: str) -> str:
    return tidy(cell).casefold().removesuffix(".0")


def _which_rows(problem: str, column: Column, names: list[str]) -> InputError:
    offered = [name.removesuffix(".0") for name in names[:_MOST_OFFERED]]
    example = "".join(f", as in --where {quoted(f'{column.title}={name}')}" for name in offered[:1])
    return refuse(
        f"{problem} {quoted(column.title)}: {listing(names)}. "
        f"Set {option('where')} to keep one{example}.",
        where=[{column.title: name} for name in offered],
    )


def keep_matching(frame: pd.DataFrame, filters: dict[Column, str]) -> pd.DataFrame:
    """The rows in which each column of `filters` has the wanted value, in any letter case."""
    for column, wanted in filters.items():
        codes, distinct = pd.factorize(as_text(frame[column.position]))
        matching = np.array([_plain(cell) == _plain(wanted) for cell in distinct], dtype=bool)
        if not matching.any():
            problem = f"No row has {quoted(wanted)} among the values of"
            raise _which_rows(problem, column, list(distinct))
        frame = frame[matching[codes]]
    return frame


def several_series(column: Column, names: list[str]) -> InputError:
    """The refusal of a file in which `column` sorts the rows into series with these names."""
    return _which_rows("It holds several series, told apart by", column, names)


def _is_regular(spacings: np.ndarray) -> bool:
    usual = np.median(spacings)
    return bool(usual != 0 and np.mean(np.abs(spacings / usual - 1) < 0.5) >= _REGULAR)


def _is_a_reading(cells: np.ndarray, times: pd.Index) -> bool:
    """Whether a column of words is one more reading of one series, such as the state of the sky.

    Then the rows keep one rhythm together, and the words come and go at random. The names of
    several series either take turns, or follow one another in blocks. A name that is written
    otherwise in a single row makes no series.
    """
    spacings = np.diff(times.asi8)
    if not _is_regular(spacings) or np.mean(spacings == 0) > 0.01:
        return False
    is_stray = pd.Series(cells).map(pd.Series(cells).value_counts()).to_numpy() == 1
    if len(set(cells[~is_stray])) == 1:
        return True
    changes = np.flatnonzero(cells[1:] != cells[:-1])
    in_blocks = len(changes) <= 2 * len(set(cells))
    own_spacings = pd.Series(times.asi8).groupby(cells).diff().dropna().to_numpy()
    take_turns = len(changes) > len(cells) / 2 and _is_regular(own_spacings)
    return not (in_blocks or take_turns)


def series_labels(frame: pd.DataFrame, columns: list[Column], times: pd.Index) -> dict[str, str]:
    """The one value of each labelling column. Several series are refused."""
    labels = {}
    for column in columns:
        cells = as_text(frame[column.position])
        names = [name for name in cells.unique() if name.strip() and not is_missing_mark(name)]
        could_be_series = 1 < len(names) <= min(_MOST_SERIES, len(frame) / 2)
        if could_be_series and not _is_a_reading(cells.to_numpy(), times):
            raise several_series(column, names)
        if len(names) == 1:
            labels[column.title] = tidy(names[0])
    return labels


def evenly_spaced_rows(frame: pd.DataFrame, value: Column, table: Table) -> np.ndarray:
    """The data rows of a file with no times. In a lone column, a blank line is a missing value."""
    if frame[value.position].dtype != object:
        return np.ones(len(frame), dtype=bool)
    first = as_text(frame.iloc[:, 0]).to_numpy()
    cells = frame[value.position].to_numpy()
    keep = (first != "") | (cells != "") | (len(table.columns) == 1)
    for row in reversed(range(len(frame))):  # drop the footer
        if content_of(cells[row]) in ("number", "missing") and not _SUMMARY.match(first[row]):
            break
        keep[row] = False
    return keep


def first_of(cells: pd.Series, table: Table) -> str:
    """Such as "first '4' in line 2"."""
    return f"first {quoted(cells.iloc[0])} in {table.row_word} {cells.index[0]}"


def stray_times(times: Times) -> np.ndarray:
    """Where a few of the times are far from all others, as those of a clock that is not yet set."""
    instants = times.asi8.astype(float)
    if isinstance(times, pd.TimedeltaIndex):
        far = _FAR_BEYOND * abs(np.median(instants))
        return find_strays(instants, least_gap=far) | find_glitches(instants)
    unset = instants < _YEAR  # it counts from 1970
    is_set_later = unset.mean() < 0.5 and instants[~unset].min() > 10 * _YEAR
    return find_strays(instants, least_gap=_YEAR) | (unset & is_set_later)


def report_untimed(
    frame: pd.DataFrame, timing: RowTimes, time: Column, value: Column, table: Table
) -> list[str]:
    """Notes on the rows without a time. Too many that hold readings are an error."""
    untimed = timing.times.isna()
    stamps = as_text(frame[time.position][untimed])
    cells = as_text(frame[value.position][untimed])
    numbered = cells.str.match(_BEGINS_WITH_A_NUMBER).astype(bool)
    lost = stamps[numbered & ~stamps.str.match(_SUMMARY).astype(bool)]
    if untimed.all() or len(lost) > max(2, few(len(frame))):
        shown = lost if len(lost) else stamps
        or_the_order = f" or {option('date_order')}" if timing.date_order else ""
        raise refuse(
            f"The time cannot be read in {counted(len(shown), 'row')}, {first_of(shown, table)}. "
            f"Mend them, or set {option('time_columns')}{or_the_order}.",
            time_columns=ASK,
            date_order=[ASK] if timing.date_order else [],
        )
    other = stamps[((stamps != "") | (cells != "")) & ~stamps.index.isin(lost.index)]
    notes = []
    if len(lost):
        values = counted(len(lost), "value")
        notes.append(f"Left out {values} with no readable time, {first_of(lost, table)}.")
    if len(other):
        lines = counted(len(other), "line")
        notes.append(f"Left out {lines} of text or totals, {first_of(other, table)}.")
    return notes


def check_repeats(
    table: Table, used: list[Column], lines: pd.Index, times: Times, values: np.ndarray
) -> None:
    """Refuse rows that share a time and differ. Another column may tell their series apart."""
    is_new = ~np.isnan(values) & ~pd.MultiIndex.from_arrays([times.asi8, values]).duplicated()
    lines = lines[is_new]
    times = times[is_new]
    clashes = np.flatnonzero(times.duplicated())
    if not len(clashes):
        return
    free = [column for column in table.columns if column not in used and column.holds != "stamp"]
    free = [column for column in free if not _CLOCK_NAME.search(column.name)]
    others = [column for column in free if len(set(column.sample)) <= _MOST_OFFERED]
    others = sorted(others, key=lambda column: column.holds != "text")[:_MOST_TRIED]
    frame = table.load(sorted(column.position for column in (*others, used[0])))
    frame = frame[~frame.index.duplicated()].loc[lines]
    for column in others:
        codes, names = pd.factorize(as_text(frame[column.position]))
        unexplained = pd.MultiIndex.from_arrays([times.asi8, codes]).duplicated().sum()
        # Devices with clocks of their own seldom share a time, but their names take turns.
        take_turns = column.holds == "text" and np.mean(np.diff(codes) != 0) > _OFTEN
        is_no_chance = len(clashes) > _OFTEN * len(times) or take_turns
        if is_no_chance and len(names) <= len(times) / 2 and unexplained < len(clashes) / 10:
            raise several_series(column, list(names))
    clash = clashes[0] - 1
    raise refuse(
        f"The {table.row_word}s {lines[clash]} and {lines[clash + 1]} have the same time, "
        f"{times[clash]}, and different values. Set {option('time_zone')} if daylight saving is "
        f"the cause, {option('where')} if it holds several series, {option('time_columns')} if "
        f"part of the time was missed, or {option('duplicates')} to first, last or mean.",
        time_zone=ASK,
        where=ASK,
        time_columns=ASK,
        duplicates=["first", "last", "mean"],
    )


def _in_zone(
    times: pd.DatetimeIndex,
    values: np.ndarray,
    table: Table,
    options: ReadOptions,
    notes: list[str],
) -> pd.DatetimeIndex:
    """The user's zones come first, then the file's, and last the one of the site's longitude."""
    if times.tz is None and options.stamp_zone is not None:
        times = zones.place(times, values, options.stamp_zone, notes)
    elif times.tz is None and table.stamp_hours is not None:
        times = times.tz_localize(timezone(timedelta(hours=table.stamp_hours)))
    if times.tz is not None and options.time_zone is None:
        if table.local_hours is not None:
            return times.tz_convert(timezone(timedelta(hours=table.local_hours)))
        if table.longitude is not None and not times[0].utcoffset():
            hours = round(table.longitude / 15)
            notes += assumed(
                f"Times are in UTC; local time is taken as UTC{hours:+d}, from the longitude. "
                f"Set {option('time_zone')} for another."
            )
            return times.tz_convert(timezone(timedelta(hours=hours)))
    return zones.place(times, values, options.time_zone, notes)


def _from_the_start(times: pd.TimedeltaIndex, options: ReadOptions, notes: list[str]) -> Times:
    """Elapsed times, which become dates if the user has given the first."""
    restarts = np.flatnonzero(np.diff(times.asi8) < -times.asi8[:-1] / 2)
    if len(restarts):
        raise refuse(
            f"The elapsed time starts again after {times[restarts[0]]}, as when a logger restarts. "
            f"Split the file there, or set {option('step_seconds')} if the rows are evenly spaced.",
            step_seconds=ASK,
        )
    if options.start is None:
        return times
    wall = pd.DatetimeIndex([options.start]).as_unit("us")
    start = zones.place(wall, values=np.ones(1), zone_name=options.time_zone, notes=notes)[0]
    return start + (times - times[0])


def in_order(
    times: Times, values: np.ndarray, table: Table, options: ReadOptions, notes: list[str]
) -> tuple[Times, np.ndarray]:
    """The times placed in their zone and sorted, and the row that each came from."""
    rows = np.arange(len(times))
    steps = np.diff(times.asi8)
    if np.sum(steps < 0) > np.sum(steps > 0):
        notes.append("The newest row comes first; the rows were turned round.")
        rows = rows[::-1]
        times = times[::-1]
    if isinstance(times, pd.TimedeltaIndex):
        times = _from_the_start(times, options, notes)
    else:
        times = _in_zone(on_one_year(times, notes), values[rows], table, options, notes)
        rows = rows[times.notna()]
        times = times.dropna()
    if not times.is_monotonic_increasing:
        notes.append("The rows were not in order of time, and were sorted.")
        sorting = np.argsort(times.asi8, kind="stable")
        rows = rows[sorting]
        times = times[sorting]
    return times, rows
