"""NASA POWER's hourly and daily data, as CSV or JSON. The file states its units and fill value.

A stamp starts its interval. It is in UTC or, by default, in local solar time: the zone of the
longitude.
"""

import json
import re
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from slowfade.errors import InputError
from slowfade.logs.options import ReadOptions
from slowfade.logs.providers.provider import Format, Holds, as_weather, has_columns, timed_table
from slowfade.logs.text.table import Meaning, Table

_GLOBAL = "ALLSKY_SFC_SW_DWN"
_MEANINGS: dict[str, Meaning] = {
    _GLOBAL: "ghi",
    "ALLSKY_SFC_SW_DNI": "dni",
    "ALLSKY_SFC_SW_DIFF": "dhi",
    "T2M": "air",
}
_UNITS = {"kW-hr/m^2/day": "kWh/m2", "kW-hr/m^2": "kWh/m2", "MJ/m^2/day": "MJ/m2", "MJ/hr": "MJ/m2"}
_STAMP_BY_LENGTH = {8: "%Y%m%d", 10: "%Y%m%d%H"}
_NAME_AND_UNIT = re.compile(r"(?m)^([A-Z][A-Z\d_]+)\s.*\((.*)\)\s*$")  # T2M  Temperature (C)
_MONTHLY = "It holds NASA POWER's monthly means. Download hourly or daily data."


def _as_power(table: Table, units: Mapping[str, str], clock: str | None, fill: str) -> Table:
    """`clock` is UTC or LST, and None for daily data."""
    stated = {"T2M": "C"} | {name: _UNITS.get(unit, unit) for name, unit in units.items()}
    legend = {name: Holds(_MEANINGS.get(name), stated.get(name)) for name in {*_MEANINGS, *stated}}
    if clock is None:
        table = replace(table, stamp_hours=None)
    elif clock == "UTC":
        table = replace(table, stamp_hours=0)
    elif clock == "LST" and table.longitude is not None:
        hours = round(table.longitude / 15)
        table = replace(table, stamp_hours=hours, local_hours=hours)
    return as_weather(
        table, legend, format="NASA POWER", stamp="start", missing_marks=(fill,), preamble=()
    )


def conventions(table: Table, options: ReadOptions, notes: list[str]) -> Table | None:
    header = "\n".join(table.preamble)
    if "-END HEADER-" not in header and not has_columns(table, "YEAR", _GLOBAL):
        return None
    if has_columns(table, "JAN"):
        raise InputError(_MONTHLY)
    units = dict(_NAME_AND_UNIT.findall(header))
    clock = re.search(r"\bin (UTC|LST)\b", header) if has_columns(table, "HR") else None
    fill = re.search(r"availability range:\s+(-?[\d.]+)", header)
    return _as_power(table, units, clock=clock and clock[1], fill=fill[1] if fill else "-999")


def _read_json(text: str, options: ReadOptions, notes: list[str]) -> Table:
    document = json.loads(text)
    frame = pd.DataFrame(document["properties"]["parameter"])
    stamp_format = _STAMP_BY_LENGTH.get(len(frame.index[0]))
    if stamp_format is None:
        raise InputError(_MONTHLY)
    longitude, latitude = document["geometry"]["coordinates"][:2]
    table = timed_table(frame.set_axis(pd.to_datetime(frame.index, format=stamp_format)))
    header = document["header"]
    return _as_power(
        replace(table, latitude=float(latitude), longitude=float(longitude)),
        units={name: about["units"] for name, about in document["parameters"].items()},
        clock=header.get("time_standard", "LST") if "%H" in stamp_format else None,
        fill=str(header["fill_value"]),
    )


FORMAT = Format(
    name="NASA POWER JSON",
    signature=rb'(?s)\A\s*\{.*"properties":\s*\{\s*"parameter":',
    read=_read_json,
    plain_table=False,
)
