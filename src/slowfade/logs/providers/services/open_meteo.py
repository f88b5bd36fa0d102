"""Open-Meteo's CSV, xlsx and JSON. One offset from UTC holds all year.

Radiation is the mean of the interval before its stamp, unless its name ends in `_instant`. A file
has a section for each step that was asked for; the finest with the values wanted is read.
"""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from slowfade.errors import InputError
from slowfade.logs.options import MOST_OFFSET_HOURS, ReadOptions, Stamp
from slowfade.logs.providers.provider import Format, Holds, as_weather, plain_name, timed_table
from slowfade.logs.text.table import Meaning, Table, find_column

_MEANINGS: dict[str, Meaning] = {
    "shortwave_radiation": "ghi",
    "global_tilted_irradiance": "gti",
    "direct_normal_irradiance": "dni",
    "direct_radiation": "bhi",
    "diffuse_radiation": "dhi",
    "temperature_2m": "air",
    "temperature_2m_mean": "air",
}
# A name such as `shortwave_radiation_instant (W/m2)`.
_GLOBAL = re.compile(r"(?:shortwave.radiation|global.tilted.irradiance)(?:.instant|.sum)? \(", re.I)
_AFTER_THE_VARIABLE = re.compile(r"(?:_instant|_sum)?(?:_?\(.*)?$")  # _instant_(w/m2)
# The line of names that begins a section: `time,...` or `location_id,time,...`.
_SECTION = re.compile(rb'(?m)^"?(?:location_id"?\W"?)?time"?[,;\t].*')
_JSON_SECTIONS = ("minutely_15", "hourly", "daily")  # from the finest
_OFFSET = "utc_offset_seconds"
_STATED_OFFSET = re.compile(r"utc.offset.seconds: (-?\d+)", re.IGNORECASE)


def _is_wanted(names: str, options: ReadOptions) -> bool:
    if options.column:
        return options.column.lower() in names.lower()
    return bool(_GLOBAL.search(names))


def one_section(text: bytes, options: ReadOptions) -> bytes:
    """The site and one section of a CSV file. Any other text is returned as it is."""
    if _OFFSET.encode() not in text[:200] or options.header_line is not None:
        return text
    starts = [names.start() for names in _SECTION.finditer(text)]
    if len(starts) < 2:
        return text
    sections = [text[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]
    wanted = [part for part in sections if _is_wanted(part.partition(b"\n")[0].decode(), options)]
    finest = max(wanted or sections, key=lambda section: section.count(b"\n"))
    return text[: starts[0]] + finest


def _legend(table: Table) -> dict[str, Holds]:
    """Where a variable comes both as a mean and as an instant, the mean has the meaning."""
    legend: dict[str, Holds] = {}
    for column in sorted(table.columns, key=lambda column: len(column.name)):
        variable = _AFTER_THE_VARIABLE.sub("", plain_name(column.name))
        holds = Holds(_MEANINGS.get(variable))
        if holds not in legend.values():
            legend[column.name] = holds
    return legend


def _stamp(table: Table, options: ReadOptions) -> Stamp:
    if any("sum (" in column.name.lower() for column in table.columns):
        return "start"
    light = find_column(table, options.column, "column") if options.column else table.sunlight
    return "middle" if light and "instant" in light.name.lower() else "end"


def _as_open_meteo(table: Table, offset: float | None, options: ReadOptions) -> Table:
    """`offset` is the seconds by which the times are ahead of UTC, if the file says."""
    legend = _legend(table)
    stamp = _stamp(as_weather(table, legend), options)
    hours = None
    if stamp != "start" and offset is not None and abs(offset) <= MOST_OFFSET_HOURS * 3600:
        hours = offset / 3600
    return as_weather(table, legend, format="Open-Meteo", stamp=stamp, stamp_hours=hours)


def conventions(table: Table, options: ReadOptions, notes: list[str]) -> Table | None:
    offset = _STATED_OFFSET.search("\n".join(table.preamble))
    if not offset and not any(_GLOBAL.match(column.name) for column in table.columns):
        return None
    return _as_open_meteo(table, float(offset[1]) if offset else None, options)


def _json_section(document: Mapping[str, Any], name: str) -> pd.DataFrame:
    """With its columns named as in a CSV file, and indexed by local time."""
    frame = pd.DataFrame(document[name])
    stamps = frame.pop("time")
    units = document[f"{name}_units"]
    if units["time"] == "unixtime":
        times = pd.to_datetime(stamps + document[_OFFSET], unit="s")
    else:
        times = pd.to_datetime(stamps, format="ISO8601")
    names = [f"{variable} ({units[variable]})" for variable in frame]
    return frame.set_axis(pd.DatetimeIndex(times)).set_axis(names, axis="columns")


def _read_json(text: str, options: ReadOptions, notes: list[str]) -> Table:
    document = json.loads(text)
    if isinstance(document, list):
        raise InputError("It holds Open-Meteo's data for several places. Download one place.")
    sections = [_json_section(document, name) for name in _JSON_SECTIONS if name in document]
    if not sections:
        raise InputError("It holds no series from Open-Meteo. Ask it for hourly data.")
    wanted = [frame for frame in sections if _is_wanted(",".join(frame), options)]
    site: dict[str, Any] = {name: float(document[name]) for name in ("latitude", "longitude")}
    table = replace(timed_table((wanted or sections)[0]), **site)
    return _as_open_meteo(table, float(document[_OFFSET]), options)


FORMAT = Format(
    name="Open-Meteo JSON",
    signature=rb'(?s)\A\s*(?:\[\s*)?\{.*"utc_offset_seconds":',
    read=_read_json,
    plain_table=False,
)
