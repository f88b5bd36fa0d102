"""Delimited text as a Table: what separates its fields, and then its `layout`."""

import csv
import io
import re
from collections.abc import Sequence
from functools import partial
from itertools import chain

import pandas as pd

from slowfade.errors import ASK, InputError, refuse
from slowfade.logs import limits
from slowfade.logs.options import Decimal, ReadOptions
from slowfade.logs.text.cells import content_of, decimal_shown
from slowfade.logs.text.layout import Layout, Rows, find_layout
from slowfade.logs.text.table import Table
from slowfade.logs.wording import option

NO_SEPARATOR = "\x1f"  # stands in for one in a file with a single column

_CANDIDATES = "\t;|,"  # the comma last, since it is also a decimal mark
_MOST_LINES = 40
_MOST_FIELDS = 40
_DECLARED = re.compile(r'"?sep=(?P<separator>.)"?\W*', re.IGNORECASE)  # Excel's line `sep=;`
_SPACES = re.compile(
    rb"""
    (?<=\S) [ \t]+ (?=[^\s(\[])     # between two words, but not before a unit: power (W)
    (?![AaPp][Mm]\b)                # nor within 8:00 PM
    """,
    re.VERBOSE,
)
_COMMENT_SIGN = re.compile(rb"(?m)^#[ \t]+")  # which is no column of its own
_DATE_THEN_CLOCK = re.compile(rb"(\d[-/.]\d{1,4})\t(?=\d\d?:\d\d)")  # 2024-06-01<tab>08:00

SAMPLE_LINES = 400
_SAMPLE_BYTES = 2**21
_AFTER_A_THOUSANDS_COMMA = re.compile(r"\d{3}(\.\d*)?")  # the 234.5 of 1,234.5
_TIME_NAME = re.compile(r"time|date|zeit|datum|stamp", re.IGNORECASE)


def split_line(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:  # a field of enormous length, which is no data
        return []


def spaces_to_tabs(text: bytes) -> bytes:
    """Turn columns aligned with spaces into tab-separated ones."""
    tabbed = _SPACES.sub(b"\t", _COMMENT_SIGN.sub(b"#", text))
    has_date_column = re.search(rb"(?i)\bdate\ttime\b", tabbed[:65536])
    return tabbed if has_date_column else _DATE_THEN_CLOCK.sub(rb"\1 ", tabbed)


def _count(rows: list[list[str]], *, garbled: bool) -> int:
    """How many cells with digits are garbled, or else how many are a number or a time."""
    cells = chain.from_iterable(row[:_MOST_FIELDS] for row in rows)
    return sum((content_of(cell) == "text") == garbled for cell in cells if re.search(r"\d", cell))


def _split_rows(rows: list[list[str]]) -> int:
    return sum(len(row) > 1 for row in rows)


def _is_one_column(lines: list[str], body: list[str], decimal: Decimal | None) -> bool:
    """Whether the commas of the body are decimal marks in a lone column."""
    if not all(content_of(line) == "number" for line in body):
        return False
    titles = [line for line in lines if content_of(line) == "text"]
    return decimal == "comma" or (bool(titles) and not any("," in line for line in titles))


def _is_aligned_with_spaces(body: list[str], *, has_rival: bool) -> bool:
    """Spaces must do well to beat another separator; without one, they need only be of use."""
    rows = [spaces_to_tabs(line.encode()).decode().split("\t") for line in body]
    if _split_rows(rows) <= len(body) / 2:
        return False
    if has_rival:
        return _count(rows, garbled=True) < len(body) / 2
    unsplit = [[line] for line in body]
    return _count(unsplit, garbled=True) > 0


def find_separator(lines: list[str], decimal: Decimal | None) -> str:
    """The separator that splits most lines into the most numbers and times."""
    if declared := _DECLARED.fullmatch(lines[0]):
        if declared["separator"] in _CANDIDATES:
            return declared["separator"]
        return find_separator(lines[1:] or [""], decimal=None)
    numbered = [line for line in lines if re.search(r"\d", line) and not line.startswith("#")]
    body = numbered[len(numbered) // 2 :][:_MOST_LINES]  # well clear of any preamble
    splits = {mark: [split_line(line, mark) for line in body] for mark in _CANDIDATES}
    usable = [mark for mark, rows in splits.items() if 3 * _split_rows(rows) > len(body)]
    best = max(usable, key=lambda mark: _count(splits[mark], garbled=False), default=None)
    if best == "," and _is_one_column(lines, body, decimal):
        return NO_SEPARATOR
    if best is not None and _count(splits[best], garbled=True) < len(body) / 2:
        return best
    if _is_aligned_with_spaces(body, has_rival=best is not None):
        return " "
    return best or NO_SEPARATOR


def _skip_lines(text: bytes, count: int) -> int:
    """The offset at which line `count`, from 0, begins."""
    offset = 0
    for _ in range(count):
        offset = text.find(b"\n", offset) + 1
        if not offset:
            return len(text)
    return offset


def _sample(text: bytes, skipped: int) -> list[str]:
    """The first lines after the `skipped` ones."""
    offset = _skip_lines(text, skipped)
    head = text[offset : offset + _SAMPLE_BYTES].decode(errors="ignore")
    return head.split("\n", SAMPLE_LINES)[:SAMPLE_LINES]


def _rows_are_quoted(lines: list[str]) -> bool:
    """Whether each row is one quoted cell, as a spreadsheet saves what it failed to split."""
    filled = [line for line in lines if line]
    return bool(filled) and all(re.fullmatch(r'"[^"]*"', line) for line in filled)


def _too_many_fields(line: int) -> InputError:
    return refuse(
        f"Line {line} has more fields than the header has names, as when numbers contain the "
        "separator or two lines have run together. Mend the line or quote such numbers, or set "
        f"{option('separator')} or {option('header_line')}.",
        separator=ASK,
        header_line=ASK,
    )


def _last_is_unnamed(layout: Layout, rows: Rows, width: int, separator: str) -> bool:
    """Whether every row has one more field, while the names still stand over their own columns.

    The other cause of such a field is a number that was split at its comma.
    """
    if len(layout.columns) <= width:
        return False
    named = layout.columns[:width]
    last = layout.columns[width]
    body = [row for row in rows[layout.first_row : -1] if any(row)]
    if len(last.sample) < 0.95 * len(body):
        return False
    named_as_time = [column for column in named if _TIME_NAME.search(column.name)]
    if any(column.holds != "stamp" for column in named_as_time):
        return False
    if last.holds == "stamp":
        return True
    if not named_as_time:
        return False
    if separator != ",":
        return True
    has_decimal_points = any("." in "".join(column.sample) for column in (*named[1:], last))
    return has_decimal_points and not all(map(_AFTER_A_THOUSANDS_COMMA.fullmatch, last.sample))


def _checked_width(layout: Layout, rows: Rows, skipped: int, separator: str) -> int:
    """The number of fields in a row, which must not be more than the header names."""
    if layout.header_row is None:
        return len(layout.columns)
    width = len(rows[layout.header_row])
    if _last_is_unnamed(layout, rows, width, separator):
        width += 1
    for index in range(layout.first_row, len(rows)):
        surplus = rows[index][width:]
        if surplus and surplus[0].strip()[:1].isdigit():
            raise _too_many_fields(skipped + index + 1)
    return width


def _load(
    text: bytes, separator: str, first_row: int, width: int, positions: Sequence[int]
) -> pd.DataFrame:
    """Load columns as text, with one more past the last to catch rows that are too long."""
    names = separator.join(map(str, range(width + 1))).encode() + b"\n"
    body = memoryview(text)[_skip_lines(text, first_row) :]
    try:
        frame = pd.read_csv(
            io.BytesIO(b"".join((names, body))),
            sep=separator,
            usecols=sorted({*positions, width}),
            dtype=object,
            index_col=False,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError as error:
        raise InputError(
            "Its rows cannot be split into fields, as when a quotation mark is never closed. "
            "Mend the file, or export it again."
        ) from error
    frame.columns = frame.columns.astype(int)
    frame.index = pd.RangeIndex(first_row + 1, first_row + 1 + len(frame))
    surplus = frame.pop(width)
    for line, cell in surplus[surplus.to_numpy() != ""].items():
        if cell[:1].isdigit():
            raise _too_many_fields(line)
    return frame


def delimited_table(text: bytes, options: ReadOptions) -> Table:
    """Lay out UTF-8 text with LF line ends. Only its first lines are looked at here."""
    skipped = min(options.header_line - 1, limits.MAX_ROWS) if options.header_line else 0
    lines = _sample(text, skipped)
    if _rows_are_quoted(lines):
        text = text.replace(b'"', b"")
        lines = _sample(text, skipped)
    written_separator = options.separator or find_separator(lines, options.decimal)
    separator = written_separator
    if written_separator == " ":
        separator = "\t"
        text = spaces_to_tabs(text)
        lines = _sample(text, skipped)
    rows = [split_line(line, separator) for line in lines]
    limits.check_columns(max(map(len, rows)))
    layout = find_layout(
        rows,
        header_row=0 if options.header_line else None,
        headerless=options.header_line == 0,
    )
    width = _checked_width(layout, rows, skipped, separator)
    columns = layout.columns[:width]
    samples = [column.sample for column in columns if column.holds == "number"]
    return Table(
        format="delimited text",
        columns=columns,
        load=partial(_load, text, separator, skipped + layout.first_row, width),
        separator=None if written_separator == NO_SEPARATOR else written_separator,
        header_line=None if layout.header_row is None else skipped + layout.header_row + 1,
        preamble=layout.preamble,
        usual_decimal=decimal_shown(chain.from_iterable(samples)),
    )
