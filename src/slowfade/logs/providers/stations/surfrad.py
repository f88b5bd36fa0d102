"""NOAA's SURFRAD stations. A file holds one day, and several may be joined end to end.

A value is the mean of the minutes before its stamp, in UTC. Each has a flag, which is 1 if it is
bad. All stations lie west of Greenwich, though most headers give the longitude without its sign.
"""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

from slowfade.errors import InputError
from slowfade.logs.options import ReadOptions
from slowfade.logs.providers.provider import Format, Holds, as_weather, timed_table
from slowfade.logs.text.table import Table

_LEGEND = {
    "dw_solar": Holds("ghi", "W/m2"),
    "direct_n": Holds("dni", "W/m2"),
    "diffuse": Holds("dhi", "W/m2"),
    "temp": Holds("air", "C"),
}
_HEADER = r"[^\n]*\n[ \t]*-?[\d.]+[ \t]+-?[\d.]+[ \t]+\d+ m +version +\d+\s*\n"
_BAD = 1


def _as_one_file(text: str) -> str:
    headers = re.findall(f"(?m)^{_HEADER}", text)
    if len({header.split()[0] for header in headers}) > 1:
        raise InputError("It joins SURFRAD files of different stations. Keep those of one.")
    return headers[0] + re.sub(f"(?m)^{_HEADER}", "", text)


def _read(text: str, options: ReadOptions, notes: list[str]) -> Table:
    import pvlib

    # pvlib takes only a path, and some paths for web addresses, so it never gets the user's own.
    with TemporaryDirectory() as folder:
        path = Path(folder, "weather.txt")
        path.write_text(_as_one_file(text), encoding="ascii", errors="replace")
        frame, site = pvlib.iotools.read_surfrad(path, map_variables=False)
    for name in _LEGEND:
        frame[name] = frame[name].where(frame[f"{name}_flag"] != _BAD)
    return as_weather(
        timed_table(frame),
        _LEGEND,
        stamp="end",
        latitude=site["latitude"],
        longitude=-abs(site["longitude"]),
    )


FORMAT = Format("SURFRAD", rb"\A" + _HEADER.encode(), _read, plain_table=False)
