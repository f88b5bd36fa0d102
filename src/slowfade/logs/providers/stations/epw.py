"""EnergyPlus weather files. A value covers the hour, or the part of one, before its stamp.

PVGIS states the site's zone in its EPW files, but their rows are those of its CSV files, in UTC.
"""

import io
import re

import pandas as pd

from slowfade.logs.options import ReadOptions
from slowfade.logs.providers.provider import Format, Holds, as_weather, timed_table
from slowfade.logs.text.table import Table

_LEGEND = {
    "ghi": Holds("ghi", "W/m2"),
    "dni": Holds("dni", "W/m2"),
    "dhi": Holds("dhi", "W/m2"),
    **dict.fromkeys(("etr", "etrn", "ghi_infrared"), Holds("other light", "W/m2")),
    "temp_air": Holds("air", "C"),
}
_NO_TEMPERATURE = 99.9
_HEADER_LINES = 8
_BY_PVGIS = re.compile(r"\ALOCATION,unknown,-,unknown,ECMWF/ERA|Irradiance Time Offset|PVGIS")


def _starts(frame: pd.DataFrame) -> pd.DatetimeIndex:
    """pvlib stamps each row with the start of its hour, also where an hour has several rows."""
    hours = frame.groupby(level=0, sort=False)
    share_of_hour = hours.cumcount() / hours["hour"].transform("size")
    return frame.index + pd.to_timedelta(share_of_hour.to_numpy() * 3600, unit="s").round("s")


def _read(text: str, options: ReadOptions, notes: list[str]) -> Table:
    import pvlib

    frame, site = pvlib.iotools.read_epw(io.StringIO(text))
    frame["temp_air"] = frame["temp_air"].where(frame["temp_air"] < _NO_TEMPERATURE)
    starts = _starts(frame)
    header = "\n".join(text.split("\n", _HEADER_LINES)[:_HEADER_LINES])
    in_utc = bool(_BY_PVGIS.search(header))
    if in_utc:
        starts = starts.tz_localize(None).tz_localize("UTC")
    return as_weather(
        timed_table(frame.set_axis(starts)),
        _LEGEND,
        stamp="start",
        missing_marks=("9999",),
        latitude=site["latitude"],
        longitude=site["longitude"],
        local_hours=None if in_utc else site["TZ"],
    )


FORMAT = Format("EPW", rb"\ALOCATION,.*\nDESIGN CONDITIONS", _read, plain_table=False)
