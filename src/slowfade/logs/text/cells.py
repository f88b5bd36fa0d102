"""What one cell of text holds. Used on samples and odd cells, never on whole columns."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Literal, NamedTuple

from slowfade.logs.options import Decimal
from slowfade.logs.text.shapes import shape_of
from slowfade.logs.text.strays import few
from slowfade.logs.units import Unit, parse_unit, tidy

Content = Literal["stamp", "number", "missing", "blank", "text"]

_LONGEST_NUMBER = 80  # characters
_EXPONENT = r"(?:[eE][+-]?\d+)?"
_NUMBER = re.compile(
    rf"""
    '?                                    # spreadsheets write '12 to keep it as text
    (?P<digits> [+-]?
        (?: \d[\d.,'\ ]* | [.,]\d+ )      # 1,234.5 or 1 234,5 or .5
        {_EXPONENT}
    )
    \s* (?P<unit> \D.{{0,11}} )?          # kWh
    """,
    re.VERBOSE,
)
_MISSING = re.compile(
    r"""
    [+-]? (?:nan|inf|infinity)
    | n/?a | n\.a\. | null | none | nil | nat | <na>
    | unavailable | unknown | missing | no\ ?data | invalid | err(?:or)?
    | \#[a-z/0]+[!?]?                     # a spreadsheet's error, such as #DIV/0!
    | [-?*._\u2013\u2014]+                # a filler, such as --- or ?
    """,
    re.IGNORECASE | re.VERBOSE,
)
_MARK = re.compile("[.,]")
_ENOUGH_SHOWN = 25  # numbers, to be sure of their decimal mark
_DURATIONS = ("ms", "s", "sec", "min", "h", "d")
_THOUSANDS: dict[Decimal, str] = {"point": "[,' ]", "comma": "[.' ]"}


def _notation(mark: str, thousands: str) -> re.Pattern:
    whole_part = rf"\d*|[1-9]\d{{0,2}}(?:{thousands}\d{{3}})+"
    return re.compile(rf"[+-]?(?:{whole_part})(?:{mark}\d*)?{_EXPONENT}")


_NOTATIONS: dict[Decimal, re.Pattern] = {
    "point": _notation(r"\.", _THOUSANDS["point"]),  # 1234.5 or 1,234.5
    "comma": _notation(",", _THOUSANDS["comma"]),  # 1234,5 or 1.234,5
}


class WrittenNumber(NamedTuple):
    digits: str  # in either notation
    unit: Unit | None  # typed beside them


def split_number(cell: str) -> WrittenNumber | None:
    """The parts of a cell such as `1.234,5 kWh`, or None if it holds no number."""
    plain = tidy(cell[:_LONGEST_NUMBER]).replace("\N{MINUS SIGN}", "-").replace("\u2019", "'")
    match = _NUMBER.fullmatch(plain)
    if match is None:
        return None
    digits = match["digits"].strip()
    if not any(notation.fullmatch(digits) for notation in _NOTATIONS.values()):
        return None
    if match["unit"] is None:
        return WrittenNumber(digits, unit=None)
    if match["unit"] in _DURATIONS:
        return WrittenNumber(digits, Unit(match["unit"], "other"))
    unit = parse_unit(match["unit"])
    return WrittenNumber(digits, unit) if unit else None


def to_float(digits: str, decimal: Decimal) -> float | None:
    """None if the digits are in the other notation."""
    if not _NOTATIONS[decimal].fullmatch(digits):
        return None
    return float(re.sub(_THOUSANDS[decimal], "", digits).replace(",", "."))


def decimal_shown(cells: Iterable[str]) -> Decimal | None:
    """The decimal mark of most numbers that can be read only one way, unlike 1,234.

    A few such as 3,9 among many such as 3.912 show nothing.
    """
    shown: Counter[Decimal] = Counter()
    doubtful: Counter[Decimal] = Counter()
    for number in filter(None, (split_number(cell) for cell in cells if _MARK.search(cell))):
        fitting = [decimal for decimal, form in _NOTATIONS.items() if form.fullmatch(number.digits)]
        if len(fitting) > 1:
            doubtful["comma" if "," in number.digits else "point"] += 1
        else:
            shown.update(fitting)
        if shown.total() == _ENOUGH_SHOWN:
            break
    for decimal, count in shown.most_common(1):
        as_thousands = doubtful.total() - doubtful[decimal]
        if count == _ENOUGH_SHOWN or count > few(as_thousands):
            return decimal
    return None


def is_missing_mark(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell.strip()))


def content_of(cell: str) -> Content:
    if not cell.strip():
        return "blank"
    if split_number(cell):
        return "number"
    if shape_of(cell):
        return "stamp"
    return "missing" if is_missing_mark(cell) else "text"


def prevailing(contents: Iterable[Content]) -> Content:
    """What a column holds. Any number outweighs text, since loggers write words for no value."""
    counts = Counter(contents)
    if counts["stamp"] > max(counts["number"], counts["text"] / 2):
        return "stamp"
    for content in ("number", "text", "missing"):
        if counts[content]:
            return content
    return "blank"
