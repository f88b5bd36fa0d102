"""Everything a user can say about a file. This module imports neither pandas nor NumPy."""

import codecs
import re
from datetime import date, datetime, timedelta, timezone, tzinfo
from typing import Any, Literal
from zoneinfo import ZoneInfo

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from slowfade.errors import ASK, InputError, refuse
from slowfade.logs.units import UNIT_ADVICE, parse_unit
from slowfade.logs.wording import DESCRIPTIONS, listing, option, quoted

Kind = Literal["power", "energy", "counter"]
Stamp = Literal["start", "middle", "end"]
DateOrder = Literal["day-first", "month-first", "year-first"]
Decimal = Literal["point", "comma"]

SHARE_BEFORE: dict[Stamp, float] = {"start": 0.0, "middle": 0.5, "end": 1.0}
"""How much of its interval lies before a stamp."""

MOST_OFFSET_HOURS = 14  # no zone is further from UTC

_OFFSET = r"(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d))?"  # +2 or -03:30
_ZONE = re.compile(rf"(?<![a-z])(?:UTC|GMT)(?: ?{_OFFSET})?", re.IGNORECASE)


def zone_in(text: str) -> timezone | None:
    """The zone of the first words such as UTC or GMT+05:45 in a text, if one is that far out."""
    offset = _ZONE.search(text)
    if offset is None or int(offset["hours"] or 0) > MOST_OFFSET_HOURS:
        return None
    size = timedelta(hours=int(offset["hours"] or 0), minutes=int(offset["minutes"] or 0))
    return timezone(-size if offset["sign"] == "-" else size)


def parse_zone(name: str) -> tzinfo:
    """A zone from its IANA name or its offset from UTC; ValueError if it is neither."""
    in_full = re.sub(r"^[Zz]$|^(?=[+-])", "UTC", name)
    zone = zone_in(in_full) if _ZONE.fullmatch(in_full) else None
    try:
        return zone or ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError("use a name such as Europe/Berlin or an offset such as UTC+10") from None


def _field(name: str, default: Any = None, **limits: Any) -> Any:
    return Field(default=default, description=DESCRIPTIONS[name], **limits)


class ReadOptions(BaseModel):
    """What settles each ambiguity of a file. An option left out is inferred where it can be."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False
    )

    column: str | None = _field("column")
    time_columns: tuple[str, ...] = _field("time_columns", ())
    unit: str | None = _field("unit")
    kind: Kind | None = _field("kind")
    volts: float | None = _field("volts", gt=0)
    volts_column: str | None = _field("volts_column")
    add_columns: tuple[str, ...] = _field("add_columns", ())
    scale: float = _field("scale", 1.0, gt=0, le=1e12)
    where: dict[str, str] = _field("where", {})
    sheet: str | None = _field("sheet")
    encoding: str | None = _field("encoding")
    separator: str | None = _field("separator")
    header_line: int | None = _field("header_line", ge=0)
    decimal: Decimal | None = _field("decimal")
    date_order: DateOrder | None = _field("date_order")
    time_zone: str | None = _field("time_zone")
    stamp_zone: str | None = _field("stamp_zone")
    time_unit: Literal["ms", "s", "min", "h", "d", "unix", "excel"] | None = _field("time_unit")
    step_seconds: float | None = _field("step_seconds", ge=1e-6, le=1e8)
    start: datetime | None = _field("start")
    stamp: Stamp | None = _field("stamp")
    duplicates: Literal["first", "last", "mean"] | None = _field("duplicates")
    missing: Literal["gap", "zero", "zero-at-night"] = _field("missing", "gap")
    missing_marks: tuple[str, ...] = _field("missing_marks", ())
    negatives: Literal["clip", "flip"] | None = _field("negatives")
    rollover: float | None = _field("rollover", gt=0)
    hold_seconds: float | None = _field("hold_seconds", gt=0, le=1e10)
    bridge_seconds: float = _field("bridge_seconds", 0.0, ge=0)

    @field_validator("time_columns", "missing_marks", "add_columns", mode="before")
    @classmethod
    def _one_or_several(cls, value: Any) -> Any:
        return (value,) if isinstance(value, str | int | float) else value

    @field_validator("decimal", mode="before")
    @classmethod
    def _mark_by_name(cls, value: Any) -> Any:
        return {".": "point", ",": "comma"}.get(value, value) if isinstance(value, str) else value

    @field_validator("start", mode="before")
    @classmethod
    def _written_as_a_date(cls, value: Any) -> Any:
        if value is None:
            return None
        try:
            moment = datetime.fromisoformat(value.isoformat() if isinstance(value, date) else value)
        except (TypeError, ValueError):
            raise ValueError("write it like 2024-06-01 08:00") from None
        if not 1700 <= moment.year <= 2200:
            raise ValueError("use a year from 1700 to 2200")
        if moment.tzinfo is not None:
            raise ValueError(f"leave out the offset, and give it as {option('time_zone')}")
        return moment

    @field_validator("separator")
    @classmethod
    def _one_character(cls, value: str | None) -> str | None:
        if value is None:
            return None
        mark = {"tab": "\t", "\\t": "\t", "space": " "}.get(value, value)
        if len(mark) != 1 or not mark.isascii() or mark.isalnum() or mark in '"\r\n\0':
            raise ValueError("use one punctuation mark, tab or space")
        return mark

    @field_validator("unit")
    @classmethod
    def _known_unit(cls, value: str | None) -> str | None:
        if value is not None and parse_unit(value) is None:
            raise ValueError(f"use {UNIT_ADVICE}; for a state of charge, fraction or percent")
        return value

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, value: str | None) -> str | None:
        if value is None:
            return None
        try:
            "a".encode(value)
        except (LookupError, ValueError):
            raise ValueError("use a name such as utf-8, utf-16, cp1252 or shift-jis") from None
        return codecs.lookup(value).name

    @field_validator("time_zone", "stamp_zone")
    @classmethod
    def _known_zone(cls, value: str | None) -> str | None:
        if value is not None:
            parse_zone(value)
        return value


def make_options(base: ReadOptions | None = None, /, **changes: Any) -> ReadOptions:
    """Options from keywords, with a mistake reported as an InputError. None means not given."""
    given = {name: value for name, value in changes.items() if value is not None}
    try:
        return ReadOptions(**((base.model_dump() if base else {}) | given))
    except ValidationError as error:
        first = error.errors()[0]
        name = str(first["loc"][0])
        if name not in DESCRIPTIONS:
            known = listing(DESCRIPTIONS, most=len(DESCRIPTIONS))
            raise InputError(f"There is no option {quoted(name)}. Use one of {known}.") from None
        reason = first["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        message = f"{option(name)} cannot be {quoted(first['input'])}: {reason}."
        raise refuse(message, {name: ASK}) from None
