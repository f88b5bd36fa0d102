"""The one form that every source is brought to, and finding a column in it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from typing import Literal, TypeAlias

import pandas as pd
from pandas.api import types

from slowfade.errors import ASK, InputError, refuse
from slowfade.logs import limits
from slowfade.logs.options import Decimal, Stamp
from slowfade.logs.text.cells import Content, content_of, prevailing
from slowfade.logs.text.names import unit_in_name, words
from slowfade.logs.units import Unit, tidy
from slowfade.logs.wording import ask, listing, option, quoted

Meaning = Literal["ghi", "gti", "dni", "bhi", "dhi", "beam", "other light", "air"]
"""What a column of weather holds, in the field's abbreviations.

ghi, gti: all the light on level ground, or on a tilted plane.
dni, bhi: the sun's beam on a plane that faces it, or on level ground; `beam` if that is not said.
dhi: the diffuse light on level ground.
air: the temperature of the outdoor air.
"""

Load: TypeAlias = Callable[[Sequence[int]], pd.DataFrame]

_UNIT_AT_THE_END = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")  # the (W) of `power (W)`
_WHOLE_NUMBER = re.compile(r"\d{1,15}(?:\.0)?")  # 7, or 7.0 from a DataFrame
_NUMBERING = re.compile(r"index|idx|id|entry|no|nr|n|row|record|sample|count|unnamed")

_SAMPLE_ROWS = 400


@dataclass(frozen=True)
class Column:
    position: int  # from 0; a pandas object's index comes after its columns
    name: str
    holds: Content
    sample: tuple[str, ...] = ()  # the first cells that are not blank
    labels: tuple[str, ...] = ()  # its cells in other header rows, such as a row of units
    description: str = ""  # from a legend above the table
    meaning: Meaning | None = None  # as its provider defines it

    @property
    def title(self) -> str:
        return self.name or f"column {self.position + 1}"

    @property
    def heading(self) -> str:
        return " ".join((self.name, *self.labels))

    @cached_property
    def unit(self) -> Unit | None:
        """That of a label which is a unit and no more; or else one within any of its texts."""
        whole_labels = [f"({label.strip('()[]')})" for label in self.labels]
        for text in (*whole_labels, self.name, *self.labels, self.description):
            if unit := unit_in_name(text):
                return unit
        return None


@dataclass(frozen=True)
class Table:
    """Named columns whose cells are loaded on demand.

    `load` takes positions, and returns those columns with the line numbers as the index.
    """

    format: str
    columns: tuple[Column, ...]
    load: Load
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    header_line: int | None = None
    preamble: tuple[str, ...] = ()
    usual_decimal: Decimal | None = None  # how to read 1.234 when no number settles it
    default_column: str | None = None  # the values, unless sunlight is asked for
    time_column: str | None = None  # the one to read, of several
    stamp: Stamp | None = None  # the part of its interval that a time marks
    missing_marks: tuple[str, ...] = ()  # what its provider writes for no value
    is_weather: bool = False
    latitude: float | None = None  # degrees north
    longitude: float | None = None  # degrees east
    scan_hours: float | None = None  # how long after its hour began a satellite saw the light
    slope_degrees: float | None = None  # of the plane that a provider's irradiance is on
    stamp_hours: float | None = None  # the offset from UTC of times that state none
    local_hours: float | None = None  # the site's, if it is another
    row_word: str = "line"  # what a message calls a row

    @property
    def sunlight(self) -> Column | None:
        """The light on a fixed plane, if a provider has said which column that is."""
        by_meaning = {column.meaning: column for column in reversed(self.columns)}
        return by_meaning.get("ghi") or by_meaning.get("gti")

    def choices(self, columns: Sequence[Column]) -> list[str]:
        """What a user would write to name each: its title, or its position if that is shared."""
        titles = [column.title for column in self.columns]
        return [
            column.title if titles.count(column.title) == 1 else str(column.position + 1)
            for column in columns
        ]


def _key(name: str) -> str:
    """A name in any case, with spaces or underscores."""
    return tidy(name.replace("_", " ")).casefold()


def _columns_called(table: Table, wanted: str) -> list[Column]:
    """Those that answer to `wanted` in the strictest way in which any does."""
    key = _key(wanted)
    ways: tuple[Callable[[Column], bool], ...] = (
        lambda column: column.name == tidy(wanted),
        lambda column: _key(column.title) == key,
        lambda column: _key(_UNIT_AT_THE_END.sub("", column.name)) == key,
        lambda column: str(column.position + 1) == key,
        lambda column: key in map(_key, column.labels),
        lambda column: column.meaning == key,
    )
    for answers in ways:
        if matches := [column for column in table.columns if answers(column)]:
            return matches
    return []


def find_column(table: Table, wanted: str, setting: str) -> Column:
    """The column with a name or a position. A refusal blames the option called `setting`."""
    matches = _columns_called(table, wanted)
    if len(matches) == 1:
        return matches[0]
    if matches:
        positions = [str(column.position + 1) for column in matches]
        raise ask(f"Several columns are called {quoted(wanted)}.", setting, positions)
    titles = listing((column.title for column in table.columns), most=40)
    raise refuse(
        f"It has no column {quoted(wanted)}. Set {option(setting)} to one of {titles}.",
        {setting: ASK},
    )


def numbers_rows(column: Column) -> bool:
    """Whether it only counts the rows: by its name or, if it has none, by rising in ones."""
    if named := words(re.sub(r"^level_\d$", "index", column.name)):  # as pandas names one
        return all(map(_NUMBERING.fullmatch, named))
    if len(column.sample) < 2 or not all(map(_WHOLE_NUMBER.fullmatch, column.sample)):
        return False
    counts = [int(cell.removesuffix(".0")) for cell in column.sample]
    return all(after == before + 1 for before, after in pairwise(counts))


def holds_times(cells: pd.Series) -> bool:
    return cells.dtype.kind in "Mm"


def as_text(cells: pd.Series) -> pd.Series:
    return cells.astype(str).astype(object).where(cells.notna(), "")


def _plain(cells: pd.Series) -> pd.Series:
    """Cells as times, floats or text."""
    if isinstance(cells.dtype, pd.PeriodDtype):
        return cells.dt.to_timestamp()
    if holds_times(cells):
        return cells
    if types.is_numeric_dtype(cells) and not types.is_complex_dtype(cells):
        return cells.astype(float)
    return as_text(cells)


def _title(name: object) -> str:
    if name is None:
        return ""
    if isinstance(name, tuple):  # of a MultiIndex
        return tidy(" ".join(map(str, name)))
    return tidy(name)


def _column(position: int, name: object, cells: pd.Series) -> Column:
    head = _plain(cells.iloc[:_SAMPLE_ROWS])
    sample = tuple(cell for cell in as_text(head) if cell)
    holds: Content
    if holds_times(head):
        holds = "stamp"
    elif head.dtype.kind == "f":
        holds = "number"
    else:
        holds = prevailing(map(cache(content_of), sample))
    return Column(position, _title(name), holds, sample)


def frame_table(source: pd.Series | pd.DataFrame) -> Table:
    """The columns, then each level of the index unless it only numbers the rows."""
    limits.check_rows(len(source))
    if source.empty:
        raise InputError("It has no rows of data. Give one that has.")
    named = [(source.name, source)] if isinstance(source, pd.Series) else list(source.items())
    limits.check_columns(len(named))
    for level in range(source.index.nlevels):
        index = source.index.get_level_values(level)
        if index.name is not None or not types.is_integer_dtype(index):
            named.append((index.name, pd.Series(index)))
    rows = pd.RangeIndex(1, len(source) + 1)

    def load(positions: Sequence[int]) -> pd.DataFrame:
        loaded = {}
        for position in positions:
            _, cells = named[position]
            loaded[position] = _plain(cells).set_axis(rows)
        return pd.DataFrame(loaded)

    return Table(
        format="pandas",
        columns=tuple(
            _column(position, name, cells) for position, (name, cells) in enumerate(named)
        ),
        load=load,
        row_word="row",
    )
