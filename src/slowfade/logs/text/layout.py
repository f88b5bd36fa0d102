"""Finding the names, the units and the first row of data among a file's first lines.

    Station 12, roof            the preamble
    time,power,air              the header row
    UTC,W,C                     labels
    2024-06-01 08:00,12,17      the body

The body is found first, by a *key* column that holds a time or a number in every row of data and
in few others. The header is then the line above it with the most names.
"""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from slowfade.errors import ASK, refuse
from slowfade.logs.text.cells import Content, content_of, prevailing
from slowfade.logs.text.place import under_headings
from slowfade.logs.text.table import Column
from slowfade.logs.units import parse_unit, tidy
from slowfade.logs.wording import option

Rows = list[list[str]]
Contents = list[list[Content]]  # what each cell of the rows holds

_MOST_HEADER_ROWS = 8
_UNIT_LIKE = re.compile(
    r"""
    [(\[] .* [)\]] | -+             # anything in brackets, or a dash for no unit
    | s | sec | ms | min | h | utc
    | ts | rn                       # a Campbell logger's time stamp and record number
    | [ymdhs]+ (?:\W+[ymdhst]+)+    # yyyy-mm-dd hh:mm
    """,
    re.IGNORECASE | re.VERBOSE,
)
_IDENTIFIER = re.compile(
    r"""
    (?=.*\d) (?=.*[a-f])            # hexadecimal, with both digits and letters
    (?: [\da-f]+ (?:-[\da-f]+)+     # 3f2a-77b0-41cc
      | [\da-f]{16,}                # 70b3d57ed0041a2c
    )
    """,
    re.IGNORECASE | re.VERBOSE,
)


@dataclass(frozen=True)
class Layout:
    columns: tuple[Column, ...]
    first_row: int  # from 0, like `header_row`
    header_row: int | None
    preamble: tuple[str, ...]


class _Key(NamedTuple):
    position: int
    holds: Content


def _key_column(contents: Contents) -> _Key:
    """The column that best tells data rows from others: one of times, or else one of numbers."""
    counts: dict[Content, Counter[int]] = {"stamp": Counter(), "number": Counter()}
    for row in contents:
        for position, content in enumerate(row):
            if content in counts:
                counts[content][position] += 1
    most_stamps = max(counts["stamp"].values(), default=0)
    most_numbers = max(counts["number"].values(), default=0)
    if not most_stamps and not most_numbers:
        raise refuse(
            "It has no rows of data in its first lines. Export it again; if a long preamble or an "
            f"odd separator is the cause, set {option('header_line')} or {option('separator')}.",
            header_line=ASK,
            separator=ASK,
        )
    holds: Content = "stamp" if most_stamps > most_numbers / 2 else "number"
    most = max(counts[holds].values())
    well_filled = [position for position, count in counts[holds].items() if count > 0.8 * most]
    return _Key(min(well_filled), holds)


def _is_side_table(rows: Rows, block: list[int], following: list[int]) -> bool:
    """Whether a short block, such as a site's coordinates, precedes a table with other names."""
    between = rows[block[-1] + 1 : following[0]]
    names = {cell for cell in between[-1] if content_of(cell) == "text"}
    is_new = len(names) > 1 and between[-1] not in rows[: block[0]]
    has_blank_line = any(not any(row) for row in between)
    return is_new and has_blank_line and 3 * len(block) < len(following)


def _first_data_row(rows: Rows, contents: Contents, key: _Key) -> int:
    """The start of the first block of rows that look like the body of the table."""
    fitting = {"stamp"} if key.holds == "stamp" else {"number", "missing"}
    keyed = [index for index, row in enumerate(contents) if row[key.position] in fitting]

    def is_numeric(position: int) -> bool:
        numbers = sum(contents[index][position] == "number" for index in keyed)
        return position != key.position and numbers > len(keyed) / 2

    numeric = [position for position in range(len(contents[0])) if is_numeric(position)]

    def is_typical(index: int) -> bool:
        filled = sum(contents[index][position] in ("number", "missing") for position in numeric)
        return contents[index][key.position] == key.holds and 2 * filled >= len(numeric)

    def values(index: int) -> tuple[str, ...]:
        return tuple(rows[index][position] for position in numeric)

    breaks = np.flatnonzero(np.diff(keyed) > 1) + 1
    blocks = [run.tolist() for run in np.split(np.array(keyed), breaks)]
    for block, following in zip_longest(blocks, blocks[1:]):
        if following and _is_side_table(rows, block, following):
            continue
        repeats_a_mark = len(block) > 2 and len(set(map(values, block))) == 1
        if repeats_a_mark or any(map(is_typical, block)):
            with_key = [index for index in block if contents[index][key.position] == key.holds]
            return min(with_key, default=block[0])
    return keyed[0]


def _is_units_row(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    units = sum(bool(_UNIT_LIKE.fullmatch(cell) or parse_unit(cell)) for cell in filled)
    return units > 0.6 * len(filled)


def _is_remark(row: list[str]) -> bool:
    """Whether it is a line of prose, whose first cell is then no label of the first column."""
    return not any(row[1:]) and not _is_units_row(row)


def _header_block(rows: Rows, first_row: int) -> list[int]:
    """The unbroken run of lines above the data, nearest first."""
    block: list[int] = []
    for index in range(first_row - 1, -1, -1):
        if any(rows[index]):
            block.append(index)
        elif block:
            break
    return block[:_MOST_HEADER_ROWS]


def _telling_positions(holds: list[Content], key: _Key) -> list[int]:
    """The columns above which a word is surely a name: at best, those of values."""
    others = [position for position in range(len(holds)) if position != key.position]
    valued = [position for position in others if holds[position] in ("number", "missing")]
    return valued or others or [key.position]


def _names_row(rows: Rows, block: list[int], positions: list[int]) -> int | None:
    """The nearest row of `block` with the most distinct words at `positions`."""

    def count_names(index: int) -> int:
        cells = {rows[index][position] for position in positions}
        cells = {cell for cell in cells if not _IDENTIFIER.fullmatch(cell)}
        return sum(content_of(cell) in ("text", "stamp") for cell in cells)

    named = [index for index in block if count_names(index)]
    without_units = [index for index in named if not _is_units_row(rows[index])]
    return max(without_units or named, key=count_names, default=None)


def _names(rows: Rows, header_row: int, block: list[int]) -> list[str]:
    """A first cell such as `Variable Name:` names its row, so the nearest one stands in for it."""
    cells = list(rows[header_row])
    if cells[0].endswith(":") and block:
        cells[0] = rows[block[0]][0]
    return [cell.lstrip("# ") for cell in cells]


def _leading_missing(contents: Contents, first_row: int, key: _Key) -> int:
    """Move the start up over rows of missing-value marks, which keep their place in time."""
    while first_row > 1 and contents[first_row - 1][key.position] == "missing":
        first_row -= 1
    return first_row


def _padded(line: list[str], width: int) -> list[str]:
    return [tidy(cell) for cell in line] + [""] * (width - len(line))


def _filled(cells: Iterable[str]) -> tuple[str, ...]:
    return tuple(cell for cell in cells if cell)


def find_layout(lines: Rows, *, header_row: int | None, headerless: bool) -> Layout:
    """Lay out a sample of split lines. `header_row` and `headerless` are what the user has said."""
    widest = max(map(len, lines), default=0)
    rows = [_padded(line, widest) for line in lines]
    content_once = cache(content_of)  # most cells are repeats
    contents = [list(map(content_once, row)) for row in rows]

    skipped = 0 if header_row is None else header_row + 1
    key = _key_column(contents[skipped:])
    first_row = skipped + _first_data_row(rows[skipped:], contents[skipped:], key)
    if key.holds == "number":
        first_row = max(skipped, _leading_missing(contents, first_row, key))
    body = [row for row in range(first_row, len(rows)) if contents[row][key.position] == key.holds]
    width = max(len(lines[row]) for row in body)
    holds = [prevailing(contents[row][position] for row in body) for position in range(width)]

    block = [] if headerless else _header_block(rows, first_row)
    if header_row is None:
        header_row = _names_row(rows, block, _telling_positions(holds, key))
    if header_row is None:
        names = [""] * width
        above = rows[:first_row]
    else:
        names = _names(rows, header_row, block)
        above = rows[:header_row]
        holds += ["blank"] * (len(lines[header_row]) - width)
    label_rows = [row for row in block if row != header_row]
    if width > 1:
        label_rows = [row for row in label_rows if not _is_remark(rows[row])]

    def column(position: int) -> Column:
        return Column(
            position=position,
            name=names[position],
            holds=holds[position],
            sample=_filled(rows[row][position] for row in body),
            labels=_filled(rows[row][position] for row in label_rows),
        )

    return Layout(
        columns=tuple(map(column, range(len(holds)))),
        first_row=first_row,
        header_row=header_row,
        preamble=(*under_headings(above), *(" ".join(_filled(row)) for row in above)),
    )
