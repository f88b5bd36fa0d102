"""What any plain table says beside its values: its place, its stamps and what its columns hold."""

import re
from dataclasses import replace

from slowfade.logs.options import ReadOptions, Stamp, zone_in
from slowfade.logs.text.names import plain_text
from slowfade.logs.text.place import AXES, coordinate_in, tilt_in
from slowfade.logs.text.table import Column, Table

_OF_THE_TIME = re.compile(r"\btime.{0,24}?(\b(?:UTC|GMT)\b.*)", re.IGNORECASE)  # Time zone: UTC
_LOCAL_TIME = re.compile(r"local time|\bLST\b", re.IGNORECASE)
_PERIOD = r"(?:\w+ )?(?:period|interval|hour|time.?step)"  # averaging period
_OF_THE_PERIOD = rf".of.(?:the |each )?{_PERIOD}"
_STAMPS: dict[Stamp, str] = {
    "end": rf"\bend{_OF_THE_PERIOD}|{_PERIOD}.ending|(?:preceding|previous) {_PERIOD}",
    "middle": rf"(?:middle|cent(?:re|er)|midpoint){_OF_THE_PERIOD}",
    "start": rf"(?:start|beginning){_OF_THE_PERIOD}|{_PERIOD}.beginning",
}


def is_coordinate(column: Column) -> bool:
    """Whether it repeats the site's latitude or longitude in every row."""
    is_named = re.search(rf"\b(?:{'|'.join(AXES.values())})\b", plain_text(column.name))
    return bool(is_named) and len(set(column.sample)) == 1


def _stamp(preamble: str) -> Stamp | None:
    """From words such as `end of the interval`, unless they name several parts of it."""
    stated = [stamp for stamp, phrase in _STAMPS.items() if re.search(phrase, preamble, re.I)]
    return stated[0] if len(stated) == 1 else None


def _hours_from_utc(preamble: str) -> float | None:
    """From words such as `Time zone: UTC+2`."""
    stated = _OF_THE_TIME.search(preamble)
    zone = zone_in(stated[1]) if stated and not _LOCAL_TIME.search(preamble) else None
    return zone.utcoffset(None).total_seconds() / 3600 if zone else None


def _described(column: Column, preamble: str) -> Column:
    """With the text of a line such as `Q = Global radiation (J/cm2)`."""
    name = re.escape(column.name)
    line = re.search(rf"(?m)^[# ]*{name} ?[:=] ?(\D.*)", preamble) if name else None
    return replace(column, description=line[1]) if line else column


def with_preamble(table: Table, options: ReadOptions) -> Table:
    """The table with the place, the tilt, the clock and the legend that the lines above it give."""
    preamble = "\n".join(table.preamble)
    columns = tuple(_described(column, preamble) for column in table.columns)
    table = replace(table, columns=columns, stamp=_stamp(preamble), slope_degrees=tilt_in(preamble))
    steady = [column for column in columns if len(set(column.sample)) == 1]
    stated = "\n".join([preamble, *(f"{column.heading}: {column.sample[0]}" for column in steady)])
    latitude = coordinate_in(stated, "latitude")
    longitude = coordinate_in(stated, "longitude")
    has_no_fix = latitude == longitude == 0
    if has_no_fix or (options.where and any(map(is_coordinate, columns))):
        return table  # the first rows may be those of another site
    stamp_hours = None if longitude is None else _hours_from_utc(preamble)
    return replace(table, latitude=latitude, longitude=longitude, stamp_hours=stamp_hours)
