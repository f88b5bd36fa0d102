"""TMY3, EPW, NSRDB and PVGIS files as Tables, through pvlib's readers."""

import io
import re
import warnings
from dataclasses import replace
from datetime import timedelta, timezone
from typing import Any

import pandas as pd

from slowfade.errors import InputError
from slowfade.traces.dates import on_one_year
from slowfade.traces.frames import frame_table
from slowfade.traces.options import ReadOptions, Stamp
from slowfade.traces.table import Column, Table
from slowfade.traces.wording import option, quoted

_SIGNATURES = {
    "TMY3": rb"\A[^\n]*\nDate \(MM/DD/YYYY\),Time \(HH:MM\),",
    "EPW": rb"\ALOCATION,.*\nDESIGN CONDITIONS",
    "NSRDB": rb"\ASource,Location ID,",
    "PVGIS TMY": rb"(?s)\ALatitude \(decimal degrees\):.*\nmonth,year",
    "PVGIS hourly": rb"(?s)\ALatitude \(decimal degrees\):.*\ntime,",
    "PVGIS TMY JSON": rb'(?s)\A\s*\{.*"months_selected"',
    "PVGIS hourly JSON": rb'(?s)\A\s*\{.*"hourly"',
}
_IRRADIANCE = re.compile(r"(?:clearsky )?(?:ghi|dni|dhi)|etrn?|ghi_infrared|g[bdr]?\([hin]\)", re.I)
_HORIZONTAL = ("GHI (W/m^2)", "ghi", "GHI", "G(h)")
_DEFAULTS = (*_HORIZONTAL, "P", "G(i)")  # a PVGIS hourly series has none on the horizontal
_MISSING_MARKS = {"TMY3": ("-9900",), "EPW": ("9999",)}


def weather_format(text: bytes) -> str | None:
    head = text[:16384]
    return next((name for name, mark in _SIGNATURES.items() if re.search(mark, head)), None)


def _read(text: bytes, name: str) -> tuple[pd.DataFrame, dict[str, Any]]:
    """pvlib gets buffers and never paths, since it takes some paths for web addresses."""
    from pvlib import iotools

    buffer = io.StringIO(text.decode())
    if name == "TMY3":
        # pvlib splits the first line at every comma, also those inside the station's name.
        first, rest = buffer.readline(), buffer.read()
        return iotools.read_tmy3(
            io.StringIO(re.sub(r'"[^"]*"', "station", first) + rest), map_variables=False
        )
    if name == "EPW":
        return iotools.read_epw(buffer)
    if name == "NSRDB":
        return iotools.read_nsrdb_psm4(buffer, map_variables=False)
    form = "json" if name.endswith("JSON") else "csv"
    if "TMY" in name:
        return iotools.read_pvgis_tmy(io.BytesIO(text), form, map_variables=False)
    return iotools.read_pvgis_hourly(buffer, form, map_variables=False)


def _on_site_time(
    index: pd.DatetimeIndex, metadata: dict[str, Any], name: str, notes: list[str]
) -> pd.DatetimeIndex:
    """PVGIS files are in UTC, and NSRDB files may be; time of day should be the site's."""
    if name == "NSRDB":
        hours = metadata["Local Time Zone"]
    elif name.startswith("PVGIS"):
        inputs = metadata["inputs"]
        hours = round(inputs.get("location", inputs)["longitude"] / 15)
        notes.append(
            f"Times are in UTC; local time is taken as UTC{hours:+d}, from the longitude. "
            f"Set {option('time_zone')} for another."
        )
    else:
        return index
    return index.tz_convert(timezone(timedelta(hours=hours)))


def _stamp(index: pd.DatetimeIndex, name: str) -> Stamp:
    if name == "TMY3":
        return "end"
    return "middle" if name == "NSRDB" and (index.minute == 30).all() else "start"


def _with_unit(column: Column) -> Column:
    if _IRRADIANCE.fullmatch(column.name):
        alias = ("ghi",) if column.name in _HORIZONTAL else ()
        return replace(column, labels=("W/m2", *alias))
    return replace(column, labels=("W",)) if column.name == "P" else column


def weather_table(text: bytes, name: str, options: ReadOptions, notes: list[str]) -> Table | None:
    """The file's table, or None for an edited file that may still read as delimited text."""
    try:
        with warnings.catch_warnings(action="ignore"):
            frame, metadata = _read(text, name)
        index = pd.DatetimeIndex(frame.index)
        if name.startswith("PVGIS"):
            index = index.floor("h")  # the minutes are those of the satellite's scan
        stamp = _stamp(index, name)
        index = on_one_year(index, notes)
        if options.time_zone is None:
            index = _on_site_time(index, metadata, name, notes)
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError) as error:
        if name == "EPW" or name.endswith("JSON"):
            raise InputError(
                f"It begins like a file in the {name} format but cannot be read as one "
                f"({quoted(error)}). Download it again."
            ) from error
        notes.append(f"It is not an intact {name} file, so it was read as delimited text.")
        return None
    clock = [column for column in frame if re.match(r"Date \(|Time \(", column)]
    table = frame_table(frame.drop(columns=clock).set_axis(index.rename("time")))
    return replace(
        table,
        format=name,
        columns=tuple(map(_with_unit, table.columns)),
        default_column=next((column for column in _DEFAULTS if column in frame), None),
        stamp=stamp,
        missing_marks=_MISSING_MARKS.get(name, ()),
        is_weather=True,
    )
