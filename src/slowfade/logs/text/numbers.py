"""A column of cells as numbers.

pandas converts the plain ones at once. The *odd* cells that remain, such as `1,234`, `5 W` or
`n/a`, are read one by one.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from slowfade.errors import InputError, refuse
from slowfade.logs.options import Decimal, ReadOptions
from slowfade.logs.text.cells import decimal_shown, is_missing_mark, split_number, to_float
from slowfade.logs.text.strays import few
from slowfade.logs.text.table import Column, Table
from slowfade.logs.units import Unit
from slowfade.logs.wording import ask, listing, option, quoted

# What loggers and weather archives write for no value.
SENTINELS = (-999.0, -999.9, -999.99, -6999.0, -7999.0, -9999.0, -9999.9, -99999.0, -999999.0)
_LARGEST = 1e30  # above it lie only overflow marks, such as 9.9e37 and 3.4e38
_MOST_MARKS = 100  # in a remedy
_SAMPLE_ROWS = 10_000


@dataclass(frozen=True)
class Numbers:
    values: np.ndarray  # NaN where there is no value
    marks: dict[str, int]  # what stood for no value, and how often
    unit: Unit | None = None  # typed beside the numbers
    decimal: Decimal | None = None


def _numbers_with_a_mark(texts: np.ndarray) -> Iterator[str]:
    return (cell for cell in texts if ("," in cell or "." in cell) and split_number(cell))


def _decimal_mark(cells: pd.Series, table: Table) -> Decimal:
    """The mark that the column shows, or else the table. Where neither does, 1,234 is refused."""
    texts = cells.to_numpy()
    shown = decimal_shown(texts) or table.usual_decimal
    if shown is not None:
        return shown
    for cell in _numbers_with_a_mark(texts):
        if ("," in cell or table.separator == ";") and not decimal_shown([cell]):
            doubt = "the mark may be a decimal mark or separate thousands"
            raise ask(f"In numbers such as {quoted(cell)} {doubt}.", "decimal", ["point", "comma"])
    return "point"


def _plain_numbers(texts: np.ndarray, decimal: Decimal) -> np.ndarray:
    """The fast path: NaN for all but plain numbers."""
    if decimal == "comma":  # a point then groups thousands, and is spoilt so that the cell is odd
        texts = np.array([cell.replace(".", "!").replace(",", ".") for cell in texts], dtype=object)
    return np.array(pd.to_numeric(texts, errors="coerce"), dtype=float)


def _odd_number(cell: str, decimal: Decimal, marks: set[str]) -> float | None:
    """A grouped number or one with a unit; NaN for a mark of no value; None if it is garbled."""
    if cell.strip() in marks or is_missing_mark(cell) or not re.search(r"\d", cell):
        return np.nan
    number = split_number(cell)
    return to_float(number.digits, decimal) if number else None


def _typed_unit(rows_by_unit: Counter[Unit], heading: Unit | None, rows: int) -> Unit | None:
    """The one unit that is typed beside the numbers. In a few rows only, it sets no scale."""
    is_rare = rows_by_unit.total() <= few(rows)
    units = {*rows_by_unit, heading} if is_rare and heading else set(rows_by_unit)
    if len(units) > 1:
        raise InputError(
            f"The values mix the units {listing(sorted(unit.symbol for unit in units))}. "
            "Export them in one unit."
        )
    return None if is_rare else units.pop()


def _garbled(cells: pd.Series, table: Table, decimal: Decimal, marks: set[str]) -> InputError:
    """The refusal of these cells, which have digits but are no numbers."""
    distinct = [cell.strip() for cell in cells.unique()]
    other: Decimal = "comma" if decimal == "point" else "point"
    may_be_the_mark = all(map(split_number, distinct))
    or_the_mark = f", set {option('decimal')}" if may_be_the_mark else ""
    return refuse(
        f"{quoted(cells.iloc[0])} in {table.row_word} {cells.index[0]} is not a number with a "
        f"decimal {decimal}. Mend it{or_the_mark}, or add {listing(distinct)} to "
        f"{option('missing_marks')} to mean no value.",
        missing_marks=(*sorted(marks), *distinct[:_MOST_MARKS]),
        decimal=[other] if may_be_the_mark else [],
    )


def _from_text(cells: pd.Series, table: Table, decimal: Decimal, marks: set[str]) -> Numbers:
    values = _plain_numbers(cells.to_numpy(), decimal)
    is_odd = np.isnan(values)
    odd = cells[is_odd]
    counts = Counter(odd)
    read = {text: _odd_number(text, decimal, marks) for text in counts}
    if garbled := [text for text, value in read.items() if value is None]:
        raise _garbled(odd[odd.isin(garbled)], table, decimal, marks)
    values[is_odd] = odd.map(read)
    rows_by_unit: Counter[Unit] = Counter()
    for text, count in counts.items():
        if text.strip() not in marks and (number := split_number(text)) and number.unit:
            rows_by_unit[number.unit] += count
    mark_counts = Counter(map(str.strip, cells[np.isnan(values)]))
    headings = {column.position: column.unit for column in table.columns}
    unit = _typed_unit(rows_by_unit, headings.get(cells.name), rows=int(np.sum(~np.isnan(values))))
    return Numbers(values, dict(mark_counts), unit=unit, decimal=decimal)


def _without_sentinels(numbers: Numbers, marks: set[str]) -> Numbers:
    """With NaN for the numbers that stand for no value: the usual ones, and those in `marks`."""
    mark_texts = np.array([mark.replace(",", ".") for mark in marks], dtype=object)
    sentinels = [*SENTINELS, *_plain_numbers(mark_texts, "point")]
    is_void = np.isin(numbers.values, sentinels) | (np.abs(numbers.values) > _LARGEST)
    distinct, counts = np.unique(numbers.values[is_void], return_counts=True)
    mark_counts = {f"{value:g}": int(count) for value, count in zip(distinct, counts, strict=True)}
    values = np.where(is_void, np.nan, numbers.values)
    return replace(numbers, values=values, marks=numbers.marks | mark_counts)


def parse_numbers(cells: pd.Series, table: Table, options: ReadOptions) -> Numbers:
    """Read a value column. Words are missing values; a garbled number is an error."""
    marks = {mark.strip() for mark in (*options.missing_marks, *table.missing_marks)}
    if cells.dtype.kind == "f":
        absent = int(cells.isna().sum())
        numbers = Numbers(cells.to_numpy(), marks={"NaN": absent} if absent else {})
    else:
        decimal = options.decimal or _decimal_mark(cells, table)
        numbers = _from_text(cells, table, decimal, marks)
    return _without_sentinels(numbers, marks)


def _lenient(texts: np.ndarray, decimal: Decimal) -> np.ndarray:
    values = _plain_numbers(texts, decimal)
    odd = pd.Series(texts[np.isnan(values)])
    read = {text: _odd_number(text, decimal, marks=set()) for text in odd.unique()}
    values[np.isnan(values)] = odd.map(read).astype(float)
    return values


def _steps_against_the_trend(values: np.ndarray) -> int:
    steps = np.diff(values[np.isfinite(values)])
    return int(min(np.sum(steps < 0), np.sum(steps > 0)))


def _in_likelier_notation(texts: np.ndarray, usual: Decimal | None) -> np.ndarray:
    if shown := decimal_shown(texts):
        return _lenient(texts, shown)
    if not any(_numbers_with_a_mark(texts)):
        return _lenient(texts, "point")
    readings = [_lenient(texts, "point"), _lenient(texts, "comma")]
    if usual == "comma":
        readings.reverse()  # the first wins a tie
    return min(readings, key=_steps_against_the_trend)


def lenient_numbers(cells: pd.Series, decimal: Decimal | None = None) -> np.ndarray:
    """Read a column, as of times, in which footers and repeated headers are simply NaN.

    Of the two readings of 1.800, the one that keeps time running one way is taken.
    """
    values = cells.to_numpy()
    if values.dtype == object:
        values = _in_likelier_notation(values, usual=decimal)
    return np.where(np.abs(values) < _LARGEST, values, np.nan)


def sample_numbers(table: Table, columns: list[Column]) -> dict[Column, pd.Series]:
    """The columns' numbers in the same rows from all over the table, to check their names by."""
    if not columns:
        return {}
    frame = table.load(sorted(column.position for column in columns))
    frame = frame.sample(min(len(frame), _SAMPLE_ROWS), random_state=0).sort_index()
    numbers = {column: pd.Series(lenient_numbers(frame[column.position])) for column in columns}
    return {column: values.mask(values.isin(SENTINELS)) for column, values in numbers.items()}
