"""Opening a source with the reader that its content calls for. The extension is not used.

A file first becomes UTF-8 text with plain line ends. A table with a row for each day and a column
for each time of day, as utilities export them, is turned into one with a row for each time.
"""

import codecs
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from slowfade.common.encodings import WINDOWS, decode_text, marked_encoding
from slowfade.common.files import StrPath
from slowfade.errors import ASK, InputError, refuse
from slowfade.logs import limits
from slowfade.logs.options import ReadOptions
from slowfade.logs.providers.known import provider_table, with_conventions
from slowfade.logs.providers.services import open_meteo
from slowfade.logs.text.delimited import delimited_table
from slowfade.logs.text.preamble import with_preamble
from slowfade.logs.text.shapes import shape_of
from slowfade.logs.text.table import Column, Table, frame_table
from slowfade.logs.text.workbook import workbook_table
from slowfade.logs.time.stamps import split_stamps
from slowfade.logs.wording import about, assumed, option

_BLOCK_BYTES = 2**22
_HEAD_BYTES = 4096
_CONTROL_CODES = frozenset((*range(9), *range(14, 27)))  # without tabs and line ends
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an xls or password-protected workbook. Save it as plain xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
    b"%PDF": "a PDF document. Export the data as CSV or xlsx",
    b"PAR1": "a Parquet file. Save it as CSV, or pass it as a pandas object",
    b"\x89HDF": "an HDF5 or NetCDF file. Save it as CSV, or pass it as a pandas object",
    b"CDF\x01": "a NetCDF file. Download the data as CSV, or pass it as a pandas object",
    b"CDF\x02": "a NetCDF file. Download the data as CSV, or pass it as a pandas object",
    b"GRIB": "a GRIB file. Download the data as CSV, or pass it as a pandas object",
    b"SQLite format": "an SQLite database. Export the table as CSV",
}

_FEWEST_TIMES = 12

_PVLIB = "pvlib:"
_ZIP_SIGNATURE = b"PK\x03\x04"  # an xlsx workbook is a zip archive
_MARKUP = (b'{"', b"[{", b"<?xml", b"<!doctype", b"<html", b"<table")


def read_bytes(path: Path) -> bytes:
    """The file's content. Reading stops as soon as a size limit is passed."""
    blocks = []
    size = feeds = returns = 0
    try:
        limits.check_bytes(path.stat().st_size)
        with path.open("rb") as file:
            while block := file.read(_BLOCK_BYTES):
                blocks.append(block)
                size += len(block)
                feeds += block.count(b"\n")
                returns += block.count(b"\r")
                limits.check_bytes(size)
                limits.check_rows(max(feeds, returns))
    except OSError as error:
        raise InputError(f"Cannot read it: {error.strerror}. Check the path.") from error
    return b"".join(blocks)


def _recode(content: bytes, given: str | None, notes: list[str]) -> tuple[bytes, str]:
    """The content as UTF-8, and the encoding that it was in."""
    stated = given or marked_encoding(content)
    if stated is None and content.isascii():
        return content, "utf-8"
    try:
        text, encoding = decode_text(content, stated)
    except UnicodeError as error:
        raise refuse(
            f"It is not valid {stated} text. Set {option('encoding')} to the encoding it "
            "was saved in, or save it as UTF-8.",
            encoding=ASK,
        ) from error
    if stated is None and encoding == WINDOWS:
        notes += assumed(
            "The text is not UTF-8 and was read as Windows-1252. Numbers are not affected; if "
            f"names look wrong, set {option('encoding')}."
        )
    return text.encode(), encoding


def _is_binary(text: bytes) -> bool:
    head = text[:_HEAD_BYTES]
    return sum(byte in _CONTROL_CODES for byte in head) > len(head) / 50


def decode(content: bytes, encoding: str | None, notes: list[str]) -> tuple[bytes, str]:
    """The content as UTF-8 with LF line ends, and the encoding it was in."""
    for signature, advice in _FOREIGN.items():
        if content.startswith(signature):
            raise InputError(f"It is {advice}.")
    text, encoding = _recode(content, encoding, notes)
    # Loggers that lose power leave runs of NUL; DOS programs end a file with Ctrl-Z.
    text = text.removeprefix(codecs.BOM_UTF8).replace(b"\0", b"").removesuffix(b"\x1a")
    if _is_binary(text):
        raise InputError("It is not a text file. Export the data as CSV or xlsx.")
    if not text or text.isspace():
        raise InputError("It is empty. Export it again.")
    if b"\r" in text:
        text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return text, encoding


def _names_a_clock(column: Column) -> bool:
    shape = shape_of(column.name)
    return shape is not None and not shape.has_date and column.holds != "stamp"


def unfold_days(table: Table, notes: list[str]) -> Table:
    """The same readings with a row each. Any other table is returned as it is."""
    timed = [column for column in table.columns if _names_a_clock(column)]
    if len(timed) < _FEWEST_TIMES:
        return table
    clocks = np.array([column.name for column in timed], dtype=object)
    if split_stamps(clocks).clock[-1] == 0:  # the midnight that ends the day
        clocks[-1] = "24:00"
    width = len(table.columns)
    clock = Column(position=width, name="time of day", holds="stamp", sample=tuple(clocks))
    value = Column(position=width + 1, name="value", holds="number", sample=timed[0].sample)
    places = [column.position for column in timed]

    def load(positions: Sequence[int]) -> pd.DataFrame:
        others = [position for position in positions if position < width]
        days = table.load(sorted([*others, *places]))
        limits.check_rows(len(days) * len(timed))
        frame = days[others].take(np.repeat(np.arange(len(days)), len(timed)))
        added = {
            clock.position: np.tile(clocks, len(days)),
            value.position: days[places].to_numpy().ravel(),
        }
        for position, cells in added.items():
            frame[position] = pd.Series(cells, index=frame.index, dtype=cells.dtype)
        return frame

    notes.append(f"Each row holds a day of {len(timed)} readings.")
    kept = [column for column in table.columns if column not in timed]
    return replace(table, columns=(*kept, clock, value), load=load, default_column=value.name)


@dataclass(frozen=True)
class OpenTable:
    """A source that was opened once, so that several of its columns can be read."""

    name: str
    table: Table
    notes: tuple[str, ...]
    source: "Source"


Source: TypeAlias = StrPath | pd.Series | pd.DataFrame | OpenTable


def locate(file: str, folder: Path) -> Path:
    """A path relative to `folder`; or pvlib:NAME, one of pvlib's sample files."""
    pvlib = find_spec("pvlib") if file.startswith(_PVLIB) else None
    if pvlib is not None:
        samples = Path(str(pvlib.origin)).parent / "data"
        return samples / Path(file.removeprefix(_PVLIB).strip()).name
    written_on_windows = folder / file.replace("\\", "/")
    return written_on_windows if written_on_windows.is_file() else folder / Path(file).expanduser()


def source_name(source: Source) -> str:
    if isinstance(source, OpenTable):
        return source.name
    return str(source) if isinstance(source, str | os.PathLike) else type(source).__name__


def _as_written(source: Source, options: ReadOptions, notes: list[str]) -> Table:
    if isinstance(source, pd.Series | pd.DataFrame):
        return frame_table(source)
    if not isinstance(source, str | os.PathLike):
        raise InputError("This is no source of data. Pass a path, a Series or a DataFrame.")
    is_sample = str(source).startswith(_PVLIB)
    content = read_bytes(locate(str(source), Path()) if is_sample else Path(source))
    if content.startswith(_ZIP_SIGNATURE):
        return workbook_table(content, options)
    text, encoding = decode(content, options.encoding, notes)
    text = open_meteo.one_section(text, options)
    table = provider_table(text, options, notes)
    if table is None and b"".join(text[:200].lower().split()).startswith(_MARKUP):
        raise InputError("It is JSON, XML or a web page. Export the data as CSV or xlsx.")
    return replace(table or delimited_table(text, options), encoding=encoding)


def open_table(source: Source, options: ReadOptions, notes: list[str]) -> Table:
    """The source as a table, with all that its preamble and its provider say of it."""
    if isinstance(source, OpenTable):
        notes += source.notes
        return source.table
    table = _as_written(source, options, notes)
    if not table.is_weather:
        table = with_conventions(with_preamble(table, options), options, notes)
    return unfold_days(table, notes)


def keep_open(source: Source, options: ReadOptions) -> OpenTable:
    """Open a source now, so that reading its columns later does not open it again."""
    if isinstance(source, OpenTable):
        return source
    name = source_name(source)
    notes: list[str] = []
    with about(name):
        table = open_table(source, options, notes)
    return OpenTable(name, table, tuple(notes), source)
