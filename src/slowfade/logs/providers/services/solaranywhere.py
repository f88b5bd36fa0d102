"""SolarAnywhere's CSV files, in local standard time.

The first line has the site, and says whether a value covers the period before its stamp or the
one around it.
"""

import re
from dataclasses import replace

from slowfade.logs.options import ReadOptions
from slowfade.logs.providers.provider import Holds, as_weather, has_columns
from slowfade.logs.text.table import Table

_LOCAL_TIME = "ObservationTime(LST)"
_LEGEND = {
    "Global Horizontal Irradiance (GHI) W/m2": Holds("ghi"),
    "Direct Normal Irradiance (DNI) W/m2": Holds("dni"),
    "Diffuse Horizontal Irradiance (DIF) W/m2": Holds("dhi"),
    "AmbientTemperature (deg C)": Holds("air"),
}
_NUMBER = r"(-?\d+(?:[.,]\d+)?)"
_ZONE = r"(?<![\w.,-])(-?1?\d(?:[.,]\d+)?)"
_SITE = re.compile(rf"{_ZONE} {_NUMBER} {_NUMBER} {_NUMBER} \D")  # then the place and its altitude


def conventions(table: Table, options: ReadOptions, notes: list[str]) -> Table | None:
    if not has_columns(table, _LOCAL_TIME):
        return None
    header = "\n".join(table.preamble)
    if site := _SITE.search(header):
        hours, latitude, longitude, _ = (float(text.replace(",", ".")) for text in site.groups())
        table = replace(
            table, latitude=latitude, longitude=longitude, stamp_hours=hours, local_hours=hours
        )
    is_centred = re.search(r"Averaging Method: *(?:Top|Mid|Cent)", header, re.IGNORECASE)
    stamp = "middle" if is_centred else "end"
    return as_weather(table, _LEGEND, format="SolarAnywhere", stamp=stamp, time_column=_LOCAL_TIME)
