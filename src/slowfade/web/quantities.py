"""A number with its unit, as people type them: `11.1Wh`, `3 000`, `3,000 mah`, `20 uA`, `40°`."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from slowfade.errors import InputError
from slowfade.logs.wording import either, quoted

_QUANTITY = re.compile(
    r"""(?P<number>[-+]? (?: [1-9][0-9]{0,2} (?:[ '][0-9]{3})+ | [0-9]*) [0-9.,]* (?:e[-+]?[0-9]+)?)
    \ ?(?P<unit>.*)""",
    re.VERBOSE | re.DOTALL,
)
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?")
_PREFIXES = {"k": 1e3, "m": 1e-3, "u": 1e-6, "\N{GREEK SMALL LETTER MU}": 1e-6}
_PREFIXES |= {"kilo": 1e3, "milli": 1e-3, "micro": 1e-6, "": 1}
_SPELLINGS = {
    "W": "w wp watt watts",
    "Wh": "wh watthour watthours",
    "A": "a amp amps",
    "Ah": "ah amphour amphours",
    "V": "v volt volts",
    "°": "° o deg degree degrees",
    "°C": "°c c °",
    "%": "% percent",
    "s": "s sec second seconds",
    "min": "min minute minutes",
    "h": "h hr hour hours",
    "years": "y yr year years",
}


class Quantity(NamedTuple):
    number: float
    unit: str


class AmbiguousCommaError(InputError):
    """1,500 is fifteen hundred in one country, and one and a half in the next."""

    def __init__(self, readings: list[Quantity]) -> None:
        super().__init__("Write it without a comma, and decimals with a point.")
        self.readings = readings


def _sizes(unit: str) -> dict[str, float]:
    """Each way to write a unit of this kind, in lower case, with its size in the base unit."""
    base = next((name for name in (unit, unit[1:]) if name in _SPELLINGS), None)
    if base is None:
        return {unit.lower(): 1}
    spellings = _SPELLINGS[base].split()
    return {prefix + name: size for prefix, size in _PREFIXES.items() for name in spellings}


def _numbers(written: str, *, is_in_small_units: bool) -> list[float]:
    """What the figures may mean. Nobody writes three decimals of a milliampere-hour."""
    figures = re.sub("[ ']", "", written)
    with_a_point = figures.replace(",", ".")
    if not _THOUSANDS.fullmatch(figures):
        return [float(with_a_point)]
    in_thousands = float(figures.replace(",", ""))
    if is_in_small_units or with_a_point.count(".") > 1:
        return [in_thousands]
    return [in_thousands, float(with_a_point)]


def read_quantity(text: str, units: Sequence[str]) -> Quantity:
    """The text in whichever of `units` is of its kind. A bare number is in the first.

    Raises `InputError`.
    """
    plain = unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-").lower()
    parts = _QUANTITY.fullmatch(" ".join(plain.split()))
    assert parts is not None
    spelling = re.sub(r"(?<=\D)[-· ](?=\D)", "", parts["unit"]) or units[0].lower()
    in_units = f", in {either(units)}" if units[0] else ""
    unreadable = InputError(f"{quoted(text)} is not a number{in_units}. Give one in figures.")
    unit = next((unit for unit in units if spelling in _sizes(unit)), None)
    if unit is None:
        raise unreadable
    sizes = _sizes(unit)
    try:
        numbers = _numbers(parts["number"], is_in_small_units=sizes[spelling] < 1)
    except ValueError:
        raise unreadable from None
    factor = sizes[spelling] / sizes[unit.lower()]
    readings = [Quantity(float(f"{number * factor:.12g}"), unit) for number in numbers]
    if len(readings) > 1:
        raise AmbiguousCommaError(readings)
    return readings[0]
