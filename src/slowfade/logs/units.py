"""Units, and the ways of spelling them."""

import re
import unicodedata
from dataclasses import dataclass, replace
from typing import Literal

Quantity = Literal["power", "energy", "share", "temperature", "other"]

UNIT_ADVICE = "a unit such as mW, W, kW, Wh, kWh, J, W/m2, Wh/m2, mA or mAh"


@dataclass(frozen=True)
class Unit:
    """`factor` converts to W, Wh or a fraction; per m2 if `per_area`, per volt if `per_volt`."""

    symbol: str
    quantity: Quantity
    factor: float = 1.0
    per_area: bool = False
    per_volt: bool = False

    @property
    def carries_energy(self) -> bool:
        return self.quantity in ("power", "energy")


_PREFIXES = {"": 1.0, "n": 1e-9, "u": 1e-6, "m": 1e-3, "k": 1e3, "M": 1e6, "G": 1e9}
_BASES: dict[str, tuple[str, Quantity, float]] = {
    "w": ("W", "power", 1.0),
    "wh": ("Wh", "energy", 1.0),
    "j": ("J", "energy", 1 / 3600),
    "a": ("A", "power", 1.0),
    "ah": ("Ah", "energy", 1.0),
}
_ELECTRIC = re.compile(
    r"""
    (?P<prefix> [numkg]? ) (?P<base> wh|w|j|ah|a )      # kWh
    (?: (?:/|per|_)? (?P<squared>c?m) 2                 # /m2, _cm2 or m2
      | (?P<inverse>c?m) -2                             # m-2
    )?
    """,
    re.IGNORECASE | re.VERBOSE,
)
_IN_TENTHS = re.compile(r"(?P<multiple>0\.0*1) ?(?P<unit>\D.*)")  # 0.1 C
_RATES = (
    re.compile(r"(?P<energy>.+?)/(?P<period>day|d|h)", re.IGNORECASE),  # kWh/m2/day
    re.compile(r"(?P<energy>.+2)(?P<period>day|d|h)(?:-1)?", re.IGNORECASE),  # MJm-2d-1
)
_METRE = r"(c?)(?:enti)?m(?:et(?:er|re)s?)?"
_SPELLED = {  # in this order
    rf"sq(?:uare)?[\W_]*{_METRE}": r"\1m2",  # square metre
    rf"{_METRE}[\W_]*sq(?:uared?)?": r"\1m2",  # metre squared
    rf"{_METRE}(?:\^?2| ?[*·x] ?c?m(?![a-z]))": r"\1m2",  # m^2 or m*m
    r"(?<![a-z])qm": "m2",  # Quadratmeter
    r"kilo[-_ ]?": " k",
    r"milli[-_ ]?": " m",
    r"micro[-_ ]?|\N{GREEK SMALL LETTER MU}": " u",
    r"mega[-_ ]?": " M",
    "Вт/м2": "W/m2",
    "watts?": "W",
    "[-_ ]?h(?:ou)?rs?": "h",
    "joules?": "J",
    "amp(?:ere)?s?": "A",
    r"(?<=[whj2])[-_ ]*(?:per|pro)(?!cent|iod)[-_ ]*|\s*/\s*": "/",  # W per m2
}
_PER_TIME = {"d": ("day", 24), "day": ("day", 24), "h": ("h", 1)}
_LANGLEY_WH = 11.622  # per m2
_SPELLINGS = {
    Unit("percent", "share", 0.01): "% percent pct perc percentage 0-100",
    Unit("fraction", "share"): "fraction frac pu 0-1",
    Unit("C", "temperature"): "c °c oc ºc degc celsius degreesc degreecelsius degreescelsius",
    Unit("F", "temperature"): "f °f of degf fahrenheit degreesf degreesfahrenheit",
    Unit("K", "temperature"): "k °k degk kelvin",
    Unit("Ly", "energy", _LANGLEY_WH, per_area=True): "ly langley langleys cal/cm2",
    Unit("umol", "other"): "umol/m2/s umol/s/m2 umolm-2s-1 umol/m2s",
    Unit("V", "other"): "v volt volts",
    Unit("mV", "other"): "mv",
    Unit("Hz", "other"): "hz",
    Unit("lux", "other"): "lux lx",
    Unit("var", "other"): "var kvar varh kvarh",
    Unit("VA", "other"): "va kva vah kvah",
    Unit("m/s", "other"): "m/s",
    Unit("hPa", "other"): "hpa mbar",
}
_NAMED = {spelling: unit for unit, known in _SPELLINGS.items() for spelling in known.split()}


def tidy(text: object) -> str:
    """Text with full-width forms, superscripts and odd spaces made plain."""
    return " ".join(unicodedata.normalize("NFKC", str(text)).replace("\ufeff", "").split())


def with_symbols(text: str) -> str:
    """With units that are spelled out, such as `watts per square metre`, made short."""
    for spelled, symbol in _SPELLED.items():
        text = re.sub(spelled, symbol, text, flags=re.IGNORECASE)
    return text


def _compact(text: str) -> str:
    return re.sub(r"[\s^*·.()\[\]]", "", text)


def _in_tenths(multiple: str, text: str) -> Unit | None:
    """Some archives keep whole numbers, in a unit such as 0.1 C."""
    unit = parse_unit(text)
    if unit is None or unit.quantity == "other":
        return None
    return replace(unit, symbol=f"{multiple} {unit.symbol}", factor=unit.factor * float(multiple))


def _per_time(text: str, period: str) -> Unit | None:
    """An energy for each day or hour is a power."""
    unit = parse_unit(text)
    if unit is None or unit.quantity != "energy":
        return None
    name, hours = _PER_TIME[period.lower()]
    return replace(
        unit, symbol=f"{unit.symbol}/{name}", quantity="power", factor=unit.factor / hours
    )


def _electric_unit(compact: str) -> Unit | None:
    """Watts, joules, amps and their hours, with any prefix, and perhaps for an area."""
    match = _ELECTRIC.fullmatch(compact)
    if match is None:
        return None
    symbol, quantity, factor = _BASES[match["base"].lower()]
    per_volt = symbol.startswith("A")
    prefix = match["prefix"].lower().replace("g", "G")
    if match["prefix"] == "M" and not per_volt:  # MA is mA in capitals
        prefix = "M"
    if per_volt and prefix not in ("", "m", "u") and compact != "nA":
        return None  # a word, such as NA
    side = (match["squared"] or match["inverse"] or "").lower()
    return Unit(
        symbol=prefix + symbol + (f"/{side}2" if side else ""),
        quantity=quantity,
        factor=factor * _PREFIXES[prefix] * (1e4 if side == "cm" else 1.0),
        per_area=bool(side),
        per_volt=per_volt,
    )


def parse_unit(text: str) -> Unit | None:
    """The unit that all of `text` spells. Case is free, except that it tells mW from MW."""
    text = tidy(text)
    if tenths := _IN_TENTHS.fullmatch(text):
        return _in_tenths(tenths["multiple"], tenths["unit"])
    compact = _compact(with_symbols(text))
    for spelling in (_compact(text).lower(), compact.lower()):
        if spelling in _NAMED:
            return _NAMED[spelling]
    for pattern in _RATES:
        if rate := pattern.fullmatch(compact):
            return _per_time(rate["energy"], rate["period"])
    return _electric_unit(compact)
