"""An xlsx worksheet as a Table, by way of delimited text so that one reader serves both."""

import csv
import io
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import islice
from typing import Any

from slowfade.errors import InputError
from slowfade.logs import limits
from slowfade.logs.options import ReadOptions
from slowfade.logs.text.cells import content_of
from slowfade.logs.text.delimited import SAMPLE_LINES, delimited_table
from slowfade.logs.text.table import Table
from slowfade.logs.wording import ask, quoted

_FEWEST_ROWS = 3  # with a number, in a sheet of data
_SMALL_BYTES = 2**24  # below this, how tightly a workbook is packed does not matter


def _check_archive(content: bytes) -> None:
    """Refuse by the declared sizes; `zipfile` never unpacks more than is declared."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        names = archive.namelist()
    allowed = max(_SMALL_BYTES, limits.MAX_WORKBOOK_RATIO * len(content))
    limit = min(limits.MAX_WORKBOOK_BYTES, allowed)
    if unpacked > limit:
        raise InputError(
            f"It unpacks to {unpacked:,} bytes, and the limit for a workbook of its size is "
            f"{limit:,}. Save the sheet as CSV."
        )
    if not any(name.startswith("xl/") for name in names):
        raise InputError("It is a zip archive but no xlsx workbook. Unpack it, or save it as CSV.")


def _as_text(value: Any, decimal_mark: str) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return repr(value).replace(".", decimal_mark)
    if isinstance(value, datetime):
        # Spreadsheets keep time as a fraction of a day, which leaves 09:59:59.999 for 10:00.
        nearest = (value + timedelta(milliseconds=500)).replace(microsecond=0)
        return str(nearest if abs(nearest - value) <= timedelta(milliseconds=2) else value)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return value.isoformat() if isinstance(value, time) else " ".join(str(value).split())


def _rows(sheet: Any, decimal_mark: str = ".") -> Iterator[list[str]]:
    sheet.reset_dimensions()  # the stated ones are often wrong
    for count, row in enumerate(sheet.iter_rows(values_only=True), start=1):
        if count > limits.MAX_SHEET_ROWS:
            raise InputError("It has more rows than an xlsx sheet can hold. Save it as CSV.")
        limits.check_columns(len(row))
        yield [_as_text(value, decimal_mark) for value in row]


def _has_data(sheet: Any) -> bool:
    head = islice(_rows(sheet), SAMPLE_LINES)
    return sum("number" in map(content_of, row) for row in head) >= _FEWEST_ROWS


def _choose_sheet(sheets: list[Any], wanted: str | None) -> Any:
    if wanted is None:
        filled = [sheet for sheet in sheets if _has_data(sheet)]
        if len(filled) > 1:
            raise ask("Several sheets hold data.", "sheet", [sheet.title for sheet in filled])
        return (filled or sheets)[0]
    for sheet in sheets:
        if sheet.title.strip().casefold() == wanted.strip().casefold():
            return sheet
    if wanted.isdecimal() and 1 <= int(wanted) <= len(sheets):
        return sheets[int(wanted) - 1]
    raise ask(f"It has no sheet {quoted(wanted)}.", "sheet", [sheet.title for sheet in sheets])


def _sheet_text(content: bytes, options: ReadOptions) -> tuple[str, str]:
    """The chosen sheet as tab-separated text, and its name."""
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    try:
        sheet = _choose_sheet(book.worksheets, options.sheet)
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        for row in _rows(sheet, "," if options.decimal == "comma" else "."):
            writer.writerow(row)
            limits.check_bytes(text.tell())
        return text.getvalue(), sheet.title
    finally:
        book.close()


def _with_even_head(text: str) -> str:
    """Rows end at their last filled cell, so the first lines are padded to the widest of them."""
    lines = text.split("\n", SAMPLE_LINES)
    head = lines[:SAMPLE_LINES]
    tabs = max(line.count("\t") for line in head)
    padded = [line + "\t" * (tabs - line.count("\t")) for line in head]
    return "\n".join(padded + lines[SAMPLE_LINES:])


def workbook_table(content: bytes, options: ReadOptions) -> Table:
    try:
        _check_archive(content)
        text, sheet = _sheet_text(content, options)
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib, the XML parser and openpyxl each have their own
        raise InputError(
            "It is not a readable xlsx workbook. Open it and save it again, or save it as CSV."
        ) from error
    tabbed = options.model_copy(update={"separator": "\t"})
    table = delimited_table(_with_even_head(text).encode(), tabbed)
    return replace(
        table,
        format="xlsx",
        separator=None,
        sheet=sheet,
        # Numeric cells were written with a point, whatever the text cells beside them use.
        usual_decimal="point" if table.usual_decimal == "point" else None,
        row_word="row",
    )
