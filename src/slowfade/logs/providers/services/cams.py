"""The Copernicus radiation service (CAMS). A value is the energy of the period that its row names.

The times are in UTC or, on request, in true solar time. The service gives no temperature.
"""

from slowfade.logs.options import ReadOptions
from slowfade.logs.providers.provider import Holds, as_weather, has_columns
from slowfade.logs.text.table import Table

_PERIOD = "Observation period"
_SOLAR_TIME = "True solar time"
_OTHER_LIGHT = ("TOA", "Clear sky GHI", "Clear sky BHI", "Clear sky DHI", "Clear sky BNI")
_LEGEND = {
    "GHI": Holds("ghi", "Wh/m2"),
    "BHI": Holds("bhi", "Wh/m2"),
    "DHI": Holds("dhi", "Wh/m2"),
    "BNI": Holds("dni", "Wh/m2"),
    **dict.fromkeys(_OTHER_LIGHT, Holds("other light", "Wh/m2")),
}


def conventions(table: Table, options: ReadOptions, notes: list[str]) -> Table | None:
    if not has_columns(table, _PERIOD, "TOA"):
        return None
    stamp_hours = None if _SOLAR_TIME in "\n".join(table.preamble) else 0
    return as_weather(table, _LEGEND, format="CAMS", stamp="start", stamp_hours=stamp_hours)
