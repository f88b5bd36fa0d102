"""The German weather service's station files: ten-minute, hourly and daily.

Light is a sum in J/cm2. A stamp ends its interval and is in UTC, but a date stands for its day. The
hourly sums follow the sun's own clock, so their column of true solar time is the one that is read.
"""

from slowfade.logs.options import ReadOptions
from slowfade.logs.providers.provider import Holds, as_weather, has_columns
from slowfade.logs.text.table import Table, find_column

_UTC = "MESS_DATUM"
_SOLAR_TIME = "MESS_DATUM_WOZ"
_DATE_DIGITS = 8
_LEGEND = {
    **dict.fromkeys(("GS_10", "FG_LBERG", "FG_STRAHL"), Holds("ghi", "J/cm2")),
    **dict.fromkeys(("DS_10", "FD_LBERG", "FD_STRAHL"), Holds("dhi", "J/cm2")),
    **dict.fromkeys(("TT_10", "TT_TU", "TMK"), Holds("air", "C")),
}


def conventions(table: Table, options: ReadOptions, notes: list[str]) -> Table | None:
    if not has_columns(table, "STATIONS_ID", _UTC):
        return None
    names_a_clock = bool(options.time_columns or options.time_zone)
    if has_columns(table, _SOLAR_TIME) and not names_a_clock:
        notes.append("The times are true solar time, in which noon is at 12:00.")
        return as_weather(table, _LEGEND, format="DWD", stamp="end", time_column=_SOLAR_TIME)
    stamps = find_column(table, _UTC, "time_columns").sample
    is_daily = all(len(stamp) == _DATE_DIGITS for stamp in stamps)
    clock: dict = {"stamp": "start"} if is_daily else {"stamp": "end", "stamp_hours": 0}
    return as_weather(table, _LEGEND, format="DWD", time_column=_UTC, **clock)
