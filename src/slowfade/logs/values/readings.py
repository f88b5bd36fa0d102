"""From a Table to one series of readings in order of time, whatever they measure."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from slowfade.errors import ASK, InputError, refuse
from slowfade.logs.options import DateOrder, Decimal, ReadOptions, Stamp
from slowfade.logs.text.names import unit_in_name, words
from slowfade.logs.text.numbers import Numbers, parse_numbers
from slowfade.logs.text.table import Column, Table, find_column
from slowfade.logs.time.instants import Times, elapsed, to_microseconds
from slowfade.logs.time.time_columns import Roles
from slowfade.logs.time.times import RowTimes, row_times
from slowfade.logs.units import Unit, parse_unit
from slowfade.logs.values import rows
from slowfade.logs.wording import assumed, counted, listing, option, quoted

_UNIT_WORDS = {"unit", "units", "uom"}
_UNIT_LINE = re.compile(r"(?im)^\W*(?:units?|einheit)\b[\s:=]*(.+)$")  # Unit: kWh


@dataclass(frozen=True)
class Origin:
    """Where a series came from and how it was written. None: it does not apply."""

    format: str
    encoding: str | None
    separator: str | None
    decimal: Decimal | None
    sheet: str | None
    header_line: int | None
    columns: tuple[str, ...]
    column: str
    time_columns: tuple[str, ...]
    date_order: DateOrder | None
    rows: int  # valid values, before repeated times are merged
    sum: float  # of those values as written
    missing_rows: int


@dataclass(frozen=True)
class Readings:
    times: Times  # strictly increasing
    values: np.ndarray  # shape (times, columns); NaN where missing
    units: tuple[Unit | None, ...]  # as the file states them
    labels: dict[str, str]  # the series' name in a file with a column for it
    stamp: Stamp | None
    origin: Origin


def _stated_unit(
    column: Column, numbers: Numbers, labels: dict[str, str], table: Table
) -> Unit | None:
    """The unit beside the numbers, in the header, in a column of units, or in the preamble.

    Last comes one in the name of the series.
    """
    in_column = [text for name, text in labels.items() if _UNIT_WORDS.intersection(words(name))]
    in_preamble = _UNIT_LINE.findall("\n".join(table.preamble))
    units = [numbers.unit, column.unit]
    units += [parse_unit(text) for text in in_column + in_preamble]
    units += [unit_in_name(text) for text in labels.values()]
    stated = [unit for unit in units if unit is not None]
    return stated[0] if stated else None


def _timed_rows(
    frame: pd.DataFrame,
    table: Table,
    roles: Roles,
    value: Column,
    options: ReadOptions,
    notes: list[str],
) -> tuple[pd.DataFrame, RowTimes]:
    """The rows that have a time, and those times."""
    if roles:
        decimal = options.decimal or table.usual_decimal
        timing = row_times(frame, roles, options.model_copy(update={"decimal": decimal}), notes)
        if options.step_seconds is not None:
            notes += assumed(f"It has its own times, so {option('step_seconds')} is not used.")
    else:
        frame = frame[rows.evenly_spaced_rows(frame, value, table)]
        seconds = np.arange(len(frame)) * (options.step_seconds or 0)
        timing = RowTimes(elapsed(to_microseconds(seconds)))
    time = next(iter(roles.values())) if roles else value
    kept = ~timing.times.isna()
    if not kept.all():
        notes += rows.report_untimed(frame, timing, time=time, value=value, table=table)
    if kept.any() and not table.is_weather:  # a typical year's months may be decades apart
        strays = np.flatnonzero(kept)[rows.stray_times(timing.times[kept])]
        kept[strays] = False
        if len(strays):
            first = rows.first_of(frame[time.position].iloc[strays], table)
            notes.append(f"Left out {counted(len(strays), 'row')} with a stray time, {first}.")
    return frame[kept], replace(timing, times=timing.times[kept])


def _check_values(numbers: Numbers, column: Column, notes: list[str]) -> None:
    valid = int(np.sum(~np.isnan(numbers.values)))
    marks = listing(sorted(numbers.marks, key=lambda mark: -numbers.marks[mark]), most=5)
    if not valid:
        only_marks = f", only {marks}" if marks else ""
        raise refuse(
            f"The column {quoted(column.title)} has no numbers{only_marks}. "
            f"Set {option('column')} to another, or export it again.",
            column=ASK,
        )
    if numbers.marks:
        absent = len(numbers.values) - valid
        notes.append(f"There is no value in {counted(absent, 'row')}, marked {marks}.")


def _origin(
    table: Table, roles: Roles, value: Column, numbers: Numbers, date_order: DateOrder | None
) -> Origin:
    valid = int(np.sum(~np.isnan(numbers.values)))
    return Origin(
        format=table.format,
        encoding=table.encoding,
        separator=table.separator,
        decimal=numbers.decimal,
        sheet=table.sheet,
        header_line=table.header_line,
        columns=tuple(column.title for column in table.columns if column.name or column.sample),
        column=value.title,
        time_columns=tuple(column.title for column in roles.values()),
        date_order=date_order,
        rows=valid,
        sum=float(np.nansum(numbers.values)),
        missing_rows=len(numbers.values) - valid,
    )


def read_columns(
    table: Table, roles: Roles, columns: list[Column], options: ReadOptions, notes: list[str]
) -> Readings:
    """Read `columns` against time. The first is the value column; others ride along."""
    value = columns[0]
    if value.holds == "stamp" or value in roles.values():
        raise refuse(
            f"{quoted(value.title)} holds times. Set {option('column')} to another.", column=ASK
        )
    filters = {find_column(table, name, "where"): text for name, text in options.where.items()}
    labelling = [
        column for column in table.columns if rows.is_label(column) and column not in columns
    ]
    leading = roles.values() or table.columns[:1]  # without times, the first tells a footer
    used = [*leading, *columns, *filters]
    frame = table.load(sorted({column.position for column in used + labelling}))
    frame = rows.keep_matching(frame, filters)
    frame, timing = _timed_rows(frame, table, roles, value, options=options, notes=notes)
    labels = rows.series_labels(frame, labelling, timing.times)
    parsed = [parse_numbers(frame[column.position], table, options) for column in columns]
    _check_values(parsed[0], value, notes)

    times, order = rows.in_order(timing.times, parsed[0].values, table, options, notes)
    values = np.column_stack([numbers.values[order] for numbers in parsed])
    values[:, 0] *= options.scale
    if (np.diff(times.asi8) == 0).any():
        if options.duplicates is None:
            rows.check_repeats(table, used, frame.index[order], times, values=values[:, 0])
        repeats = counted(times.duplicated().sum(), "row")
        notes.append(f"Merged {repeats} with the time of an earlier row.")
        by_time = pd.DataFrame(values).groupby(times.asi8)
        values = by_time.agg(options.duplicates or "first").to_numpy()
        times = times.unique()
    if len(times) < 2:
        raise InputError("It has readings at only one time. At least two are needed.")

    units = [_stated_unit(value, parsed[0], labels, table)]
    for column, numbers in zip(columns[1:], parsed[1:], strict=True):
        units.append(numbers.unit or column.unit)
    return Readings(
        times=times,
        values=values,
        units=tuple(units),
        labels=labels,
        stamp=table.stamp or timing.stamp,
        origin=_origin(table, roles, value, parsed[0], timing.date_order),
    )
