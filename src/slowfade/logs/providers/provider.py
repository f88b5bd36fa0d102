"""What a module that reads one provider's exports must offer.

A provider is a weather service or a network of stations. Its module says what its files leave to
the documentation: which column is which, the units, the clock, and what a stamp marks.

For a plain table, it has a function `conventions`, listed in `known.CONVENTIONS`. That is called
for every plain table, so it must return None for all that are not the provider's. `text.table`
explains the meanings, such as "ghi", and the facts, such as `stamp_hours`.

A file that needs a parser of its own, such as JSON, is a `Format`, listed in `known.FORMATS`. Its
`read` makes a DataFrame indexed by time, and returns `as_weather(timed_table(frame), ...)`. The
first that recognises a file stands. The manual's page on the architecture has a worked example.

pvlib is imported where it is used, because that takes longer than most files take to read. It is
imported as a whole, since two threads that enter it by different submodules can deadlock.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from slowfade.logs.options import ReadOptions
from slowfade.logs.text.table import Column, Meaning, Table, frame_table


class Holds(NamedTuple):
    """What a provider's column measures. With no unit here, the file's own stands."""

    meaning: Meaning | None
    unit: str | None = None


Legend: TypeAlias = Mapping[str, Holds]
"""By the names of the columns, in any letter case."""

Conventions: TypeAlias = Callable[[Table, ReadOptions, list[str]], Table | None]


@dataclass(frozen=True)
class Format:
    """A kind of file that has a parser of its own.

    signature: a regular expression that is found in the first 16 kB of such a file.
    read: makes a table from the file's text, the user's options and a list to add notes to.
    plain_table: whether a copy that `read` fails on may still be read as delimited text.
    """

    name: str
    signature: bytes
    read: Callable[[str, ReadOptions, list[str]], Table]
    plain_table: bool = True


def plain_name(name: str) -> str:
    """A name as it stays when a spreadsheet or a script has changed its case or its spaces."""
    return re.sub(r"[\s_]+", "_", name.strip().casefold())


def has_columns(table: Table, *names: str) -> bool:
    """Whether it has all of these, in any letter case."""
    present = {plain_name(column.name) for column in table.columns}
    return all(plain_name(name) in present for name in names)


def timed_table(frame: pd.DataFrame) -> Table:
    """From a parser's columns, which are indexed by time."""
    return frame_table(frame.rename_axis("time"))


def _explained(column: Column, legend: Legend) -> Column:
    holds = legend.get(plain_name(column.name), Holds(None))
    labels = () if holds.unit is None else (holds.unit,)
    return replace(column, meaning=holds.meaning, labels=labels)


def as_weather(table: Table, legend: Legend, **facts: Any) -> Table:
    """The table with its columns explained. `facts` are fields of `Table`, such as `stamp`."""
    by_plain_name = {plain_name(name): holds for name, holds in legend.items()}
    columns = tuple(_explained(column, by_plain_name) for column in table.columns)
    return replace(table, columns=columns, is_weather=True, **facts)
