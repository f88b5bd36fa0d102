"""The place and the panel's tilt, as the lines above a table state them.

A statement is a name, a number, and around the number only such words as `deg` or `south`:

    Latitude (deg S): 33.9          lon 70°36' W          Array tilt, 20

A row of values under a row of headings is first rewritten as such statements.
"""

import re
from collections.abc import Iterator
from itertools import takewhile

from slowfade.logs.text.names import plain_text, words

AXES = {
    "latitude": r"(?:geo)?(?:lat(?:itude?|itudine)?|breite(?:ngrad)?|breedte(?:graad)?)",
    "longitude": r"(?:geo)?(?:long?|lng|longitud(?:e|ine)?|lae?nge(?:ngrad)?|lengte(?:graad)?)",
}
_SLOPE = r"(?:(?:panel|array|surface|plane|module)\ |(?<![a-z]\ ))slope"  # and no calibration's
_TILT = rf"(?:tilt|{_SLOPE}|inclination|inclinaison|inclinacion|neigung(?:swinkel)?)"
_SIDES = {  # the positive one first
    "latitude": (
        r"n|north(?:ern)?|nord|norte|noord|nordl\w*",
        r"s|z|south(?:ern)?|su[dlr]|zuid|syd|sue?dl\w*",
    ),
    "longitude": (
        r"e|east(?:ern)?|este?|leste|oo?st|ostl\w*",
        r"w|west(?:ern)?|o[uv]?este?|vast|westl\w*",
    ),
}
_LIMITS = {"latitude": 90, "longitude": 180}
_ANY_SIDE = "|".join(side for sides in _SIDES.values() for side in sides)
_ASIDE = rf"""
    (?: \([^)\n]*\) | \[[^\]\n]*\]                          # anything in brackets
      | [^\w\n(\[.-] | [.-](?![\d.])                        # punctuation, outside a number
      | (?: {_ANY_SIDE} | o | (?:decimal)?(?:deg|grad)[a-z]* | dec(?:imal)? | dd | angle | value
          | positive | negative | is | in | of | the | site | station ) (?![a-z])
    )*
"""
_NUMBER = r"\d+(?:[.,]\d+)?"
_ANGLE = rf"""
    (?P<sign>-)?
    (?: (?P<degrees>\d+) (?: \ ?[°od:]\ ? | \ (?=[\d.,\ ]+[nsew]\b) )     # 33°54'10" or 33 54 S
        (?P<minutes>{_NUMBER}) (?: ['\u2032\u2019m:\ ]+ (?P<seconds>{_NUMBER}) )?
      | (?P<decimal> (?:{_NUMBER}|\.\d+) (?:e[+-]?\d+)? )
    )
"""
_BRACKETED = re.compile(r"\([^)]*\)|\[[^\]]*\]")
_EXPLAINS_THE_MINUS = re.compile(r"negativ|minus|<|[(,= ]-[a-z]|[a-z][ =]*-[),]")  # (-S)
_HEMISPHERE = re.compile(r"(?:hemi?sph\w*|hemisferio|\bn/?s|\be/?w)\W+(\w+)")
_EITHER_AXIS = "|".join(AXES.values())
_PAIR = re.compile(  # Lat, Lng: 45.5, -93.2
    rf"\b({_EITHER_AXIS})[ ,/]+({_EITHER_AXIS})\b([^\d\n-]*)(-?[\d.]+[^\d\n-]+)(-?[\d.]+.*)"
)
_ALIGNED_CELL = re.compile(r"[^\s(]+(?: ?\([^)]*\))?")  # LAT(north)


def _has_figures(cells: list[str]) -> bool:
    return any(re.match(r"[nsew ]*[-+]?\d", cell, re.IGNORECASE) for cell in cells)


def _cells(row: list[str]) -> list[str]:
    """Those of a row, which may be aligned with spaces unlike the table below it."""
    return row if any(row[1:]) else _ALIGNED_CELL.findall(row[0].lstrip("# "))


def under_headings(rows: list[list[str]]) -> Iterator[str]:
    """Lines such as `Latitude: 58.6`, from a small table that has a latitude among its headings.

    A row of units may follow the headings. A value in which its rows differ is left out.
    """
    table = list(map(_cells, rows))
    for top, headings in enumerate(table):
        names_latitude = re.search(rf"\b{AXES['latitude']}\b", plain_text(" ".join(headings)))
        if not names_latitude or _has_figures(headings):
            continue
        block = [row for row in takewhile(any, table[top:]) if len(row) == len(headings)]
        labels = list(takewhile(lambda row: not _has_figures(row), block))
        values = list(takewhile(_has_figures, block[len(labels) :]))
        values = [row for row in values if row.count("") == values[0].count("")]
        for position in range(len(headings)):
            cells = [row[position] for row in values]
            if len({re.split("[.,]", cell)[0] for cell in cells}) == 1:
                yield f"{' '.join(row[position] for row in labels)}: {cells[0]}"


def _statement(name: str, text: str) -> re.Match[str] | None:
    """The first statement of an angle. `before` is a word such as South that begins its line."""
    pattern = rf"""
        (?: ^\W* (?P<before>[a-z]{{3,}})\ )? (?<![a-z]) {name} (?![a-z])
        (?P<label>{_ASIDE}) {_ANGLE} (?P<tail>{_ASIDE})
    """
    return re.search(pattern, text, re.VERBOSE | re.MULTILINE)


def _degrees(stated: re.Match[str]) -> float:
    parts = (stated["degrees"] or stated["decimal"], stated["minutes"], stated["seconds"])
    sizes = [float((part or "0").replace(",", ".")) for part in parts]
    size = sizes[0] + sizes[1] / 60 + sizes[2] / 3600
    return -size if stated["sign"] else size


def _signed(stated: re.Match[str], axis: str, text: str) -> float | None:
    """The angle on its side of the globe. The words nearest to the number count first."""
    degrees = _degrees(stated)
    label = stated["label"]
    elsewhere = " ".join(_HEMISPHERE.findall(text))
    for remark in (stated["tail"], _BRACKETED.sub("", label), label, stated["before"], elsewhere):
        said = words(remark or "")
        is_positive, is_negative = (
            any(re.fullmatch(side, word) for word in said) for side in _SIDES[axis]
        )
        if axis == "longitude" and "o" in said:
            return None  # east in German, and west in French and Spanish
        if is_positive and not is_negative:
            return degrees
        if is_negative and not is_positive and not _EXPLAINS_THE_MINUS.search(remark):
            return -degrees if re.search(r"positiv|\+", remark) else -abs(degrees)
    return degrees


def _plain(text: str) -> str:
    return plain_text(text).replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")


def coordinate_in(text: str, axis: str) -> float | None:
    """The latitude or the longitude that a text states, in degrees north or east."""
    plain = _PAIR.sub(r"\1\3\4\n\2\3\5", _plain(text))
    stated = _statement(AXES[axis], plain)
    degrees = _signed(stated, axis, plain) if stated else None
    if degrees is None:
        return None
    if axis == "longitude" and 180 < abs(degrees) <= 360:
        degrees = (degrees + 180) % 360 - 180
    return degrees if abs(degrees) <= _LIMITS[axis] else None


def tilt_in(text: str) -> float | None:
    """The tilt of a fixed plane that a text states, in degrees. A tracker has none."""
    plain = _plain(text)
    stated = _statement(_TILT, plain)
    if stated is None or re.search("axis|track", plain[: stated.end()]):
        return None
    return _degrees(stated) if 0 <= _degrees(stated) <= 90 else None
