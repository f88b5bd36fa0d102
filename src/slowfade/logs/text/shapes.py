"""The ways of writing a date and time.

A stamp's shape is its text with every digit made 0: that of `2024-06-01 8:30` is `0000-00-00 0:00`.
A file has few shapes however long it is, so each shape is matched once, and gives the positions of
the fields in all stamps of that shape. In the patterns here, 0 therefore stands for any digit.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

LONGEST_STAMP = 64

_MONTH_NAMES = (  # English, German, French, Spanish, Italian and Dutch beginnings
    "jan ene gen",
    "feb fév fev",
    "mar mär mrz maa mrt",
    "apr avr abr",
    "may mai mag mei",
    "jun juin giu",
    "jul juil lug",
    "aug aoû aou ago",
    "sep set",
    "oct okt ott",
    "nov",
    "dec dez déc dic",
)
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"  # June or Jun.
_DAY = r"(?P<day>00?)(?:st|nd|rd|th|\.)?"  # 1st or 1.
_YEAR = r"(?:[-/ ,]+(?P<year>0000|00)(?![0:]))?"  # after a named month, unless it is the hour
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_COMPACT = r"(?P<year>0000)(?P<month>00)(?P<day>00)"
# `first` and `second` are the day and the month, in an order that `dates` settles.
_DATES = (
    r"(?P<year>0000)[-/.年] ?(?P<month>00?)[-/.月] ?(?P<day>00?)[.日]?",  # 2024-06-01
    _COMPACT + r"(?=[t :_-])",  # 20240601, before a clock
    r"(?P<first>00?)[-/.] ?(?P<second>00?)[-/.] ?(?P<year>0000|00)",  # 01/06/2024
    rf"(?P<year>0000)[-/ ]{_NAME}[-/ ](?P<day>00?)",  # 2024-Jun-01
    rf"{_DAY}[-/ ]?{_NAME}{_YEAR}",  # 1 June 2024
    rf"{_NAME}[-/ ]+{_DAY}{_YEAR}",  # June 1st, 2024
    r"(?P<first>00?)(?:[-/]|\.(?=00?[. ]))(?P<second>00?)\.?",  # 01/06 or 1.6.
)

_SECONDS = r"(?P<seconds>00?)(?:[.,:](?P<fraction>0+))?"  # 59.250
_HALF = r"(?:\s*(?P<half>[ap])\.?m\.?)"  # PM or a.m.
_CLOCK = rf"(?P<hour>0{{1,5}}):(?P<minute>00?)(?::{_SECONDS})?{_HALF}?"  # 8:30 PM or 127:30:00
_CLOCKS_AFTER_DATE = (
    _CLOCK,
    rf"(?P<hour>00?)[.h-](?P<minute>00)(?:[.-]{_SECONDS})?{_HALF}?",  # 8h30 or 08.30.00
    rf"(?P<hour>00)(?P<minute>00)(?:{_SECONDS})?",  # 0830
    rf"(?P<hour>00?){_HALF}?",  # 8 PM
)
_THEN = r"(?:[t_:-]|,?\s+(?:at |- )?)"  # between a date and its clock

# A stamp may be that of a range, whose end is passed over.
_SPACED_END = r"\s*(?:-|\u2013|to)\s+[0:./ -]+"  # 08:00 - 08:15
_JOINED_END = r"-00?:00(?<=^.{11})"  # 08:00-08:15; in a longer stamp, that is an offset
_RANGE_END = rf"(?:{_SPACED_END}|{_JOINED_END})?"
_ISO_RANGE_END = r"(?:/[-+0:.tz]{10,})?"  # /2024-06-01T09:00Z

_SIGNS = {"+": 1, "-": -1}
_OFFSET = r"(?P<sign>[+-])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?"  # +02:00
_ZONE_NAME = r"\s*\(?(?:[a-z]{1,3}t|me[s]?z|uhr)\)?"  # CEST, which is passed over
_ZONE = rf"\s*(?P<utc>z|utc|gmt)?(?:{_OFFSET})?(?:{_ZONE_NAME})?"


def _forms() -> Iterator[str]:
    """Every way of writing a stamp, in the order in which they are tried."""
    for date in _DATES:
        yield _WEEKDAY + date
    for date, clock in product(_DATES, _CLOCKS_AFTER_DATE):
        yield _WEEKDAY + date + _THEN + clock + _RANGE_END + _ZONE + _ISO_RANGE_END
    yield _COMPACT + r"(?P<hour>00):(?P<minute>00)"  # 2024060108:30
    yield _COMPACT + r"(?:(?P<hour>00)(?:(?P<minute>00)(?P<seconds>00)?)?)?(?:\.0)?"  # 2024060108
    yield _CLOCK + _RANGE_END + _ZONE  # 08:30
    yield r"(?P<hour>00)(?P<minute>00) ?(?P<utc>utc|gmt|z)"  # 0830 UTC
    yield rf"(?P<days>0{{1,5}}) days?,? {_CLOCK}"  # 2 days, 08:30:00
    yield rf"{_WEEKDAY}{_NAME} +{_DAY} {_CLOCK}{_ZONE} (?P<year>0000)"  # Sat Jun 1 08:30 UTC 2024


_PATTERNS = tuple(re.compile(rf"[\s'\ufeff]*{form}\s*", re.IGNORECASE) for form in _forms())


@dataclass(frozen=True)
class Shape:
    """Where each field lies in a stamp, and what the stamp's letters and signs say."""

    spans: dict[str, tuple[int, int]]
    named_month: int | None
    half: str | None  # "a" or "p" on a twelve-hour clock
    zone_sign: int | None  # None if the stamp states no offset from UTC

    @property
    def has_date(self) -> bool:
        return "day" in self.spans or "first" in self.spans

    @property
    def has_clock(self) -> bool:
        return "hour" in self.spans


def _month_number(name: str) -> int | None:
    for number, beginnings in enumerate(_MONTH_NAMES, start=1):
        if name.lower().startswith(tuple(beginnings.split())):
            return number
    return None


@lru_cache(maxsize=4096)
def match_shape(zeroed: str) -> Shape | None:
    """The meaning of a stamp whose digits are all 0, or None if it is no date or time."""
    if "0" not in zeroed or len(zeroed) >= LONGEST_STAMP:
        return None
    for pattern in _PATTERNS:
        match = pattern.fullmatch(zeroed)
        if match is None:
            continue
        parts = {name: text for name, text in match.groupdict().items() if text}
        month = _month_number(parts["name"]) if "name" in parts else None
        if "name" in parts and month is None:
            continue
        return Shape(
            spans={name: match.span(name) for name, text in parts.items() if text[0] == "0"},
            named_month=month,
            half=parts["half"].lower() if "half" in parts else None,
            zone_sign=_SIGNS.get(parts.get("sign", "+" if "utc" in parts else "")),
        )
    return None


def shape_of(cell: str) -> Shape | None:
    return match_shape(re.sub(r"[0-9]", "0", cell[:LONGEST_STAMP]))
