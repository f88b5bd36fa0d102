"""The European Commission's PVGIS: typical years and hourly series, in UTC.

An hourly series has the light on the plane that was asked for, whole or in three parts. With a
slope of 0 that is level ground. It may also have `P`, the power of a panel that PVGIS has modelled.
"""

import io
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from slowfade.logs.options import ReadOptions
from slowfade.logs.providers.provider import Format, Holds, as_weather, has_columns, timed_table
from slowfade.logs.text.numbers import lenient_numbers
from slowfade.logs.text.place import tilt_in
from slowfade.logs.text.table import Column, Table, find_column

_WHOLE = "G(i)"
_PARTS = ("Gb(i)", "Gd(i)", "Gr(i)")
_LEGEND = {
    "G(h)": Holds("ghi", "W/m2"),
    "Gb(n)": Holds("dni", "W/m2"),
    "Gd(h)": Holds("dhi", "W/m2"),
    _WHOLE: Holds("gti", "W/m2"),
    **dict.fromkeys(_PARTS, Holds("other light", "W/m2")),
    "T2m": Holds("air", "C"),
    "P": Holds(None, "W"),
}
_ON_LEVEL_GROUND = {
    _WHOLE: Holds("ghi", "W/m2"),
    "Gb(i)": Holds("bhi", "W/m2"),
    "Gd(i)": Holds("dhi", "W/m2"),
}
_STAMP = r"\d{8}:\d{4}"  # 20050101:0010
_SCAN = re.compile(r"(?i)irradiance.time.offset\D{1,8}(0\.\d+)")
_HEAD_CHARACTERS = 2000


def _with_sum(table: Table, notes: list[str]) -> Table:
    """With a column for the whole light, if it has only the parts."""
    if has_columns(table, _WHOLE) or not has_columns(table, *_PARTS):
        return table
    parts = [find_column(table, name, "column").position for name in _PARTS]
    whole = Column(len(table.columns), _WHOLE, "number")

    def load(positions: Sequence[int]) -> pd.DataFrame:
        if whole.position not in positions:
            return table.load(positions)
        frame = table.load(sorted({*positions, *parts} - {whole.position}))
        frame[whole.position] = sum(lenient_numbers(frame[part]) for part in parts)
        return frame

    notes.append(f"{_WHOLE!r} is the sum of the beam, diffuse and reflected light on the panel.")
    return replace(table, columns=(*table.columns, whole), load=load)


def _as_pvgis(table: Table, head: str, notes: list[str], **facts: Any) -> Table:
    slope = tilt_in(head[:_HEAD_CHARACTERS])
    if scan := _SCAN.search(head[:_HEAD_CHARACTERS]):
        facts["scan_hours"] = float(scan[1])
    return as_weather(
        _with_sum(table, notes),
        _LEGEND | _ON_LEVEL_GROUND if slope == 0 else _LEGEND,
        format="PVGIS",
        default_column="P" if has_columns(table, "P") else None,
        slope_degrees=slope,
        **facts,
    )


def _read(text: str, options: ReadOptions, notes: list[str], *, typical: bool, form: str) -> Table:
    import pvlib

    if typical:
        buffer = io.BytesIO(text.encode())
        frame, site = pvlib.iotools.read_pvgis_tmy(buffer, form, map_variables=False)
    else:
        frame, site = pvlib.iotools.read_pvgis_hourly(io.StringIO(text), form, map_variables=False)
    if form == "csv" and len(frame) != len(re.findall(f"(?m)^{_STAMP}", text)):
        raise ValueError("pvlib has stopped short of the last row")
    place = site["inputs"].get("location", site["inputs"])
    scan_hours = None if typical else frame.index[0].minute / 60
    frame = frame.set_axis(frame.index.floor("h"))  # the minutes are those of the satellite's scan
    return _as_pvgis(
        timed_table(frame),
        text,
        notes,
        stamp="start",
        scan_hours=scan_hours,
        latitude=place.get("latitude"),
        longitude=float(place["longitude"]),
    )


def conventions(table: Table, options: ReadOptions, notes: list[str]) -> Table | None:
    """For a file that was edited, or saved again by a spreadsheet."""
    first_cells = [column.sample[0] for column in table.columns if column.sample]
    stamps = [cell for cell in first_cells if re.fullmatch(_STAMP, cell)]
    has_light = any(has_columns(table, name) for name in ("G(h)", _WHOLE, *_PARTS))
    if not (stamps and has_light):
        return None
    stamp = "start" if stamps[0].endswith("00") else "middle"
    return _as_pvgis(table, "\n".join(table.preamble), notes, stamp=stamp, stamp_hours=0)


def _json_format(name: str, key: bytes, *, typical: bool) -> Format:
    signature = rb'(?s)\A\s*\{(?=.*"inputs":).*"%s"' % key
    return Format(name, signature, partial(_read, typical=typical, form="json"), plain_table=False)


_CSV = rb"(?s)\ALatitude \(decimal degrees\):.*\n"
FORMATS = [
    Format("PVGIS TMY", _CSV + rb"month,year", partial(_read, typical=True, form="csv")),
    Format("PVGIS hourly", _CSV + rb"time,", partial(_read, typical=False, form="csv")),
    _json_format("PVGIS TMY JSON", b"months_selected", typical=True),
    _json_format("PVGIS hourly JSON", b"hourly", typical=False),
]
