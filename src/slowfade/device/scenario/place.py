"""The `site` section: a place on Earth, in degrees, in minutes and seconds, or as a map's link.

A text is cut in two at every place where it could be, and is accepted if just one reading results.
"""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any, NamedTuple
from urllib.parse import unquote_plus

from pydantic import Field, ValidationInfo, field_validator, model_validator

from slowfade.common.schema import Section
from slowfade.errors import InputError

_LONGEST = 2000  # characters, which a map's link may need
_LONGEST_PAIR = 120
_ADVICE = "Give the latitude and then the longitude, like 52.5,13.4 or 33.9 S 18.4 E."

_PLAIN_MARKS = {
    "-": "\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}\N{HYPHEN}\N{NON-BREAKING HYPHEN}",
    "°": "\N{MASCULINE ORDINAL INDICATOR}\N{RING ABOVE}",
    "'": "\N{PRIME}\N{RIGHT SINGLE QUOTATION MARK}\N{LEFT SINGLE QUOTATION MARK}\N{ACUTE ACCENT}",
    '"': "\N{DOUBLE PRIME}\N{RIGHT DOUBLE QUOTATION MARK}\N{LEFT DOUBLE QUOTATION MARK}",
}
_TO_PLAIN = {ord(mark): plain for plain, marks in _PLAIN_MARKS.items() for mark in marks}
_WORDS = {"north": "n", "south": "s", "east": "e", "west": "w", "degrees": "°", "deg": "°"}

_NUMBER = r"(?:\d+(?:[.,]\d+)?|\.\d+)"
_ANGLE = re.compile(
    rf"""(?:(?P<label>lat(?:itude)?|lon(?:g|gitude)?|lng)\ ?[:=]?\ ?)?
    (?P<before>[nsew])?\ ?(?P<sign>[-+])?\ ?
    (?P<degrees>{_NUMBER})
    (?:(?P<mark>\ ?°\ ?|:|\ )(?P<minutes>{_NUMBER})
        (?:(?:\ ?'\ ?|:|\ )(?P<seconds>{_NUMBER})\ ?"?|\ ?')?
    |\ ?°)?
    \ ?(?P<after>[nsew])?""",
    re.VERBOSE,
)
_QUOTED_LABEL = re.compile(r"[\"']([a-z]{3,})[\"']")
_SEPARATOR = re.compile(r" ?[,;/] ?| |(?<=[nsew])(?=\d)|(?<=[\d°'\"])(?=[nsew])")

_IS_A_LINK = re.compile(r"geo:|https?://|[\w.-]+\.[a-z]{2,}/")
_DEGREES = r"([-+ ]?\d+(?:\.\d+)?)"
_IN_A_LINK = (  # a marker comes before the middle of the view
    rf".*!3d{_DEGREES}!4d{_DEGREES}",
    rf"[?&]mlat={_DEGREES}&mlon={_DEGREES}",
    rf"[?&](?:q|query|coordinate)=(?:loc:)?{_DEGREES}, ?{_DEGREES}",
    rf"/(?:place|search)/{_DEGREES}, ?{_DEGREES}",
    rf"^geo:{_DEGREES}, ?{_DEGREES}",
    rf"/@{_DEGREES},{_DEGREES}",
    rf"[#&]map=[\d.]+/{_DEGREES}/{_DEGREES}",
    rf"[?&]cp={_DEGREES}~{_DEGREES}",
    rf"[?&#]lat={_DEGREES}&(?:lon|lng)={_DEGREES}",
    rf"(?:google|apple)\.[^?]*\?(?:.*&)?ll={_DEGREES},{_DEGREES}",  # others put longitude first
)

_DECIMALS = 4  # about ten metres


class Pair(NamedTuple):
    latitude: float
    longitude: float


class _Angle(NamedTuple):
    """`axis` is latitude or longitude, if a letter or a label says which."""

    degrees: float
    axis: str | None


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.translate(_TO_PLAIN)).lower()
    text = "".join(letter for letter in text if unicodedata.category(letter) != "Cf")
    return " ".join(text.replace("''", '"').split())


def _spelt_short(text: str) -> str:
    return re.sub("|".join(_WORDS), lambda word: _WORDS[word[0]], text)


def _angle(text: str) -> _Angle | None:
    """None if it is no angle, or contradicts itself."""
    match = _ANGLE.fullmatch(text)
    if match is None or (match["before"] and match["after"]):
        return None
    letter = match["before"] or match["after"]
    if letter and match["sign"]:
        return None
    if match["mark"] == " " and not letter:  # two bare numbers are a pair, and not one angle
        return None
    written = [match[name] for name in ("degrees", "minutes", "seconds") if match[name]]
    parts = [float(part.replace(",", ".")) for part in written]
    if not all(part.isdigit() for part in written[:-1]) or any(part >= 60 for part in parts[1:]):
        return None
    axes = set()
    if letter:
        axes.add("latitude" if letter in "ns" else "longitude")
    if match["label"]:
        axes.add("latitude" if match["label"].startswith("lat") else "longitude")
    if len(axes) > 1:
        return None
    size = sum(part / 60**place for place, part in enumerate(parts))
    is_negative = match["sign"] == "-" or letter in ("s", "w")
    return _Angle(-size if is_negative else size, axis=axes.pop() if axes else None)


def _commas_are_clear(first: str, separator: str, second: str) -> bool:
    """Whether a comma between two angles can be told from the decimal commas within them."""
    if "," not in separator or "," not in first + second:
        return True
    if first.endswith(("n", "s", "e", "w")):
        return True
    return separator != "," and "," in first and "," in second


def _readings(text: str) -> Iterator[Pair]:
    for cut in _SEPARATOR.finditer(text):
        left = text[: cut.start()]
        right = text[cut.end() :]
        first = _angle(left)
        second = _angle(right)
        if first is None or second is None or not _commas_are_clear(left, cut[0], right):
            continue
        if first.axis is not None and first.axis == second.axis:
            continue
        if first.axis == "longitude" or second.axis == "latitude":
            yield Pair(latitude=second.degrees, longitude=first.degrees)
        else:
            yield Pair(latitude=first.degrees, longitude=second.degrees)


def _in_a_link(link: str) -> Pair:
    """The link is only read, and never opened."""
    for pattern in _IN_A_LINK:
        if match := re.search(pattern, unquote_plus(link)):
            return Pair(latitude=float(match[1]), longitude=float(match[2]))
    raise InputError(
        "This link shows no coordinates that we know how to read. Open it, and copy the place's "
        f"coordinates from the map. {_ADVICE}",
        key="site",
    )


def _written_out(text: str, shown: str) -> Pair:
    bare = _QUOTED_LABEL.sub(r"\1", _spelt_short(text)).strip("()[]{}<> ").rstrip(",;.")
    if bare.startswith(("'", '"')):
        bare = bare[1:].removesuffix(bare[0])
    readings = set(_readings(bare)) if len(bare) <= _LONGEST_PAIR else set()
    if len(readings) == 1:
        return readings.pop()
    if readings:
        problem = "can be read in more than one way"
    elif re.search(r"-[\d.,°'\" ]+[nsew]\b|\b[nsew] ?-", bare):
        problem = "has both a minus sign and a compass letter: keep one"
    elif re.fullmatch(r"[-\d ]+(,[-\d ]+){2,}", bare):
        problem = "has commas that may be decimal marks: write decimals with a point"
    else:
        problem = "is not a pair of coordinates"
    raise InputError(f"{shown} {problem}. {_ADVICE}", key="site")


def _check_range(pair: Pair) -> None:
    latitude, longitude = pair
    if abs(latitude) > 90:
        problem = f"A latitude is from -90 to 90, and cannot be {latitude:.10g}."
        if abs(latitude) <= 180 and abs(longitude) <= 90:
            raise InputError(
                f"{problem} The pair looks swapped: the latitude comes first, as in "
                f"{longitude:.10g},{latitude:.10g}.",
                key="site",
            )
        raise InputError(f"{problem} {_ADVICE}", key="site")
    if abs(longitude) > 180:
        raise InputError(
            f"A longitude is from -180 to 180, and cannot be {longitude:.10g}. {_ADVICE}",
            key="site",
        )


def read_pair(pasted: str) -> Pair:
    """Raises `InputError` with the key `site`."""
    if len(pasted) > _LONGEST:
        raise InputError(f"This text is too long for a place. {_ADVICE}", key="site")
    text = _plain(pasted)
    pair = _in_a_link(text) if _IS_A_LINK.match(text) else _written_out(text, f"{pasted!r:.60}")
    _check_range(pair)
    return pair


def read_degrees(written: str, axis: str) -> float | str:
    """One angle; `axis` is latitude or longitude. A text that is none is returned as it is."""
    angle = _angle(_spelt_short(_plain(written[:_LONGEST_PAIR])))
    if angle is None:
        return written
    if angle.axis not in (None, axis):
        raise ValueError(f"{written!r:.60} is a {angle.axis}. Are the two swapped?")
    return angle.degrees


def degrees_text(degrees: float) -> str:
    return f"{degrees:.{_DECIMALS}f}".rstrip("0").rstrip(".")


def latitude_text(degrees: float) -> str:
    """Such as 33.9 S."""
    return f"{degrees_text(abs(degrees))} {'S' if degrees < 0 else 'N'}"


def _refuse_a_longitude(latitude: float) -> None:
    if 90 < abs(latitude) <= 180:
        raise ValueError(f"it is from -90 to 90, and cannot be {latitude:g}. Are the two swapped?")


class Place(Section):
    latitude: float = Field(ge=-90, le=90, description="In degrees; south is negative.")
    longitude: float = Field(ge=-180, le=180, description="In degrees; west is negative.")

    @model_validator(mode="before")
    @classmethod
    def _as_pasted(cls, given: Any) -> Any:
        return read_pair(given)._asdict() if isinstance(given, str) else given

    @field_validator("latitude", "longitude", mode="before")
    @classmethod
    def _as_written(cls, given: Any, info: ValidationInfo) -> Any:
        if isinstance(given, bool):
            raise ValueError("give a number of degrees.")
        degrees = read_degrees(given, str(info.field_name)) if isinstance(given, str) else given
        if info.field_name == "latitude" and isinstance(degrees, int | float):
            _refuse_a_longitude(degrees)
        return degrees

    @field_validator("latitude", "longitude")
    @classmethod
    def _rounded(cls, degrees: float) -> float:
        return round(degrees, _DECIMALS) or 0.0  # never minus zero

    def __str__(self) -> str:
        """Such as 33.9 S, 18.4 E."""
        east_or_west = "W" if self.longitude < 0 else "E"
        return f"{latitude_text(self.latitude)}, {degrees_text(abs(self.longitude))} {east_or_west}"

    @property
    def slug(self) -> str:
        """For a file's name, such as 33.9S_18.4E."""
        return str(self).replace(" ", "").replace(",", "_")


def parse_place(text: str) -> Place:
    """From coordinates or a map's link, as pasted. Raises `InputError` with the key `site`."""
    return Place(**read_pair(text)._asdict())
