"""Temperatures: finding the right one among a file's columns, and putting it in Celsius.

A scale that the file leaves out is told from the numbers, by whether they could be outdoor air at
its place and time of year. The air follows the sun's height at noon, about a month late. The bounds
on a month's mean are wide enough for the mildest coast and the coldest inland plain, since they
need only tell Celsius from Fahrenheit.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from slowfade.errors import ASK, InputError, refuse
from slowfade.logs.sunlight import declination
from slowfade.logs.text.names import terms
from slowfade.logs.text.numbers import lenient_numbers
from slowfade.logs.text.strays import bulk_range, find_strays
from slowfade.logs.text.table import Column, Table, find_column
from slowfade.logs.units import Unit, parse_unit
from slowfade.logs.wording import Assumption, ask, assumed, counted, either, listing, option, quoted

_PLACES = ("battery", "cell", "outdoors", "indoors", "board")  # beside which a T is a temperature
_PARTS = ("part", "board", "supply")
_NOT_MEASURED = ("derived", "setting", "tally")
_AT_TWO_METRES = re.compile(r"(?<!\d)2 ?m\b", re.IGNORECASE)
_SHORT_FOR_AIR = re.compile(r"T|(?i:t[alt]|tmp|tavg|tmean)(?:[_ ]\w*)?")
_STEADY = 0.35  # of the widest range among the temperatures: less is indoors or underground

_LAG_DAYS = 25
_NOON_DEGREES = (0, 15, 25, 35, 45, 55, 65)
_WARMEST_CELSIUS = (10, 13, 17, 21, 29, 38, 42)
_COLDEST_CELSIUS = (-55, -50, -38, -30, -18, -4, 6)
_FROST_FREE_LATITUDE = 33  # nearer the equator, only a high plateau has a month's mean below zero
_RECORDS_CELSIUS = (-68, 57)
_DAILY_SWING_CELSIUS = (1.5, 28)
_MONTH_DAYS = 30
_ANYWHERE = np.arange(-65.0, 66)

_ABSENT_PROBE = (0.0, -40.0, 85.0, -127.0)  # what loggers write for one that is not connected
_POSSIBLE_CELSIUS = (-60.0, 100.0)
_HOTTEST_UNMARKED_CELSIUS = 55.0  # above it, an unmarked number is as likely Fahrenheit
_MILD_CELSIUS = 17  # a lower mean would be such a hard frost in Fahrenheit that Celsius is likelier
_RARE_WARMTH_CELSIUS = 8  # only the mildest coasts come this near to the season's upper bound
_LEAST_KELVIN = 200
_LEAST_WARMTH = 5  # degrees from zero, which a true series reaches at some time
_STRAY_DEGREES = 15  # from all other readings
_C = Unit("C", "temperature")
_F = Unit("F", "temperature")
_SCALES = {
    "Celsius": _C,
    "Fahrenheit": _F,
    "kelvin": Unit("K", "temperature"),
    "tenths of a degree Celsius": Unit("0.1 C", "temperature", factor=0.1),
}
_OFFERED = ("C", "F", "K", "0.1 C", "0.1 K", "0.01 C", "0.01 K", "0.001 C")
_NO_COLUMN = {"temperature_column": "none"}


class TakenAsTheBatterys(Assumption):
    """The note on the choice of a column, to withdraw if that column proves to be dead."""


def _said(column: Column) -> frozenset[str]:
    return terms(_AT_TWO_METRES.sub(" air ", column.name.replace("_", " ")))


def _named(columns: list[Column], *wanted: str) -> list[Column]:
    return [column for column in columns if _said(column).intersection(wanted)]


def _without(columns: list[Column], *unwanted: str) -> list[Column]:
    return [column for column in columns if _said(column).isdisjoint(unwanted)]


def is_temperature(column: Column) -> bool:
    """Whether its provider, its unit or else its name says so."""
    if column.meaning is not None:
        return column.meaning == "air"
    if column.unit is not None:
        return column.unit.quantity == "temperature"
    said = _said(column)
    return "temperature" in said or ("t" in said and not said.isdisjoint(_PLACES))


def _nearest_the_battery(temperatures: list[Column]) -> list[Column]:
    """One of the battery's own; or else those that are not named for something else.

    A logger's board shares a box with its battery, so it comes before a probe that has no place in
    its name, which may lie in a stream or the soil.
    """
    measured = _without(temperatures, *_NOT_MEASURED)
    unplaced = _without(measured, *_PARTS)
    if own := _named(unplaced, "battery", "cell"):
        live = [column for column in own if re.search("[1-9]", "".join(column.sample))] or own
        return [min(_without(live, "extreme") or live, key=lambda column: column.name)]
    if not unplaced:
        return []
    return _named(measured, "board") or unplaced


def battery_temperatures(candidates: list[Column], notes: list[str]) -> list[Column]:
    """The columns that could be the battery's temperature, with a note where that is a guess."""
    temperatures = list(filter(is_temperature, candidates))
    nearest = _nearest_the_battery(temperatures)
    if temperatures and not nearest:
        notes += assumed(
            f"{listing(column.title for column in temperatures)} is not the battery's "
            f"temperature, and is not used. To use it, set {option('temperature_column')}."
        )
    if len(nearest) == 1 and _named(temperatures, "battery", "cell") != nearest:
        others = [column.title for column in temperatures if column not in nearest]
        rather = f", rather than {listing(others)}" if others else ""
        taken = f"{quoted(nearest[0].title)} is taken as the battery's temperature{rather}."
        advice = f"For another, or none, set {option('temperature_column')}."
        notes.append(TakenAsTheBatterys(f"{taken} {advice}"))
    return nearest


def find_temperature(
    table: Table, candidates: list[Column], wanted: str | None, notes: list[str]
) -> Column | None:
    """The named column, or the battery's temperature."""
    if wanted is not None:
        return None if wanted == "none" else find_column(table, wanted, "temperature_column")
    nearest = battery_temperatures(candidates, notes)
    if len(nearest) > 1:
        choices = [*table.choices(nearest), "none"]
        raise ask("It has several temperatures.", "temperature_column", choices)
    return nearest[0] if nearest else None


def _range(column: Column) -> float:
    values = lenient_numbers(pd.Series(column.sample, dtype=object))
    values = values[np.abs(values) < 900]  # without the marks for no value
    return float(np.ptp(bulk_range(values))) if len(values) else 0.0


def _is_short_for_air(column: Column) -> bool:
    """Weather services abbreviate it, as in `TA`, `TT_10` or `T`."""
    is_plain_number = column.holds == "number" and column.unit is None
    return is_plain_number and bool(_SHORT_FOR_AIR.fullmatch(column.name))


def air_temperatures(candidates: list[Column]) -> list[Column]:
    """The columns that could be the outdoor air's temperature: by name, and then by their swing."""
    if stated := [column for column in candidates if column.meaning == "air"]:
        return stated[:1]
    air = _without(list(filter(is_temperature, candidates)), *_PARTS, *_NOT_MEASURED, "indoors")
    if not air:
        return list(filter(_is_short_for_air, candidates))
    air = _named(air, "outdoors") or air
    air = _without(air, "extreme") or air
    if len(air) < 2 or len({column.unit for column in air}) > 1:
        return air
    widest = max(map(_range, air))
    return [column for column in air if _range(column) >= _STEADY * widest]


@dataclass(frozen=True, eq=False)
class Season:
    """The day of each reading, counted from 1970, and the latitudes at which the site may lie."""

    days: np.ndarray
    latitudes: np.ndarray | None = None

    def allows(self, celsius: np.ndarray, *, margin: float = 0) -> bool:
        """Whether, at one of the latitudes, the mean of every month is within its bounds.

        The upper bound is lowered by `margin`.
        """
        if celsius.min() < _RECORDS_CELSIUS[0] or celsius.max() > _RECORDS_CELSIUS[1]:
            return False
        month = (self.days - self.days.min()) // _MONTH_DAYS
        means = pd.DataFrame({"day": self.days, "celsius": celsius}).groupby(month).mean()
        sun_over = np.degrees(declination(means["day"].to_numpy().astype(int) - _LAG_DAYS))
        latitudes = _ANYWHERE if self.latitudes is None else self.latitudes
        noon = 90 - np.abs(latitudes[:, None] - sun_over)
        coldest = np.interp(noon, _NOON_DEGREES, _COLDEST_CELSIUS)
        is_frost_free = np.abs(latitudes[:, None]) < _FROST_FREE_LATITUDE
        coldest = np.where(is_frost_free, np.maximum(coldest, 0), coldest)
        warmest = np.interp(noon, _NOON_DEGREES, _WARMEST_CELSIUS) - margin
        monthly = means["celsius"].to_numpy()
        is_possible = ((coldest <= monthly) & (monthly <= warmest)).all(axis=1).any()
        return bool(is_possible) and self._daily_swing(celsius) <= _DAILY_SWING_CELSIUS[1]

    def swings_like_air(self, celsius: np.ndarray) -> bool:
        """Whether it differs by day and night, unlike a room. Daily means cannot show that."""
        has_daily_means = len(np.unique(self.days)) == len(self.days)
        return has_daily_means or self._daily_swing(celsius) >= _DAILY_SWING_CELSIUS[0]

    def _daily_swing(self, celsius: np.ndarray) -> float:
        by_day = pd.Series(celsius).groupby(self.days)
        return float((by_day.max() - by_day.min()).median())


def absent_probe(values: np.ndarray, name: str) -> str | None:
    """Why a column seems to have no probe behind it."""
    known = values[~np.isnan(values)]
    if len(known) and known[0] in _ABSENT_PROBE and (known == known[0]).all():
        return f"{quoted(name)} is exactly {known[0]:g} throughout, as when no probe is connected."
    return None


def given_unit(text: str | None) -> Unit | None:
    unit = None if text is None else parse_unit(text)
    if text is not None and (unit is None or unit.quantity != "temperature"):
        raise ask(
            f"{quoted(text)} is no scale of temperature.", "temperature_unit", ["C", "F", "K"]
        )
    return unit


def _in_celsius(values: np.ndarray, unit: Unit) -> np.ndarray:
    degrees = values * unit.factor
    if unit.symbol.endswith("F"):
        return (degrees - 32) / 1.8
    return degrees - 273.15 if unit.symbol.endswith("K") else degrees


def _span(values: np.ndarray, unit: Unit) -> str:
    celsius = _in_celsius(values, unit)
    return f"{celsius.min():.0f} to {celsius.max():.0f} C"


def _outdoor_scales(values: np.ndarray, season: Season) -> list[str]:
    """Those in which the readings could be the air's. Nearly any could be tenths, so that is
    tried last, and for whole numbers only."""

    def fits(scale: str) -> bool:
        celsius = _in_celsius(values, _SCALES[scale])
        return season.allows(celsius) and (scale == "Celsius" or season.swings_like_air(celsius))

    *whole_degrees, tenths = _SCALES
    if fitting := list(filter(fits, whole_degrees)):
        return fitting
    return [tenths] if np.all(values % 1 == 0) and fits(tenths) else []


def _strays(values: np.ndarray) -> np.ndarray:
    """Where a few readings, or any number of a few marks such as -127, are far from the rest."""
    levels = np.unique(values)
    marks = levels[find_strays(levels, reach=0.5, least_gap=_STRAY_DEGREES)]
    return np.isin(values, marks) | find_strays(values, reach=0.5, least_gap=_STRAY_DEGREES)


def _is_possible(values: np.ndarray, unit: Unit) -> bool:
    celsius = _in_celsius(values, unit)
    return _POSSIBLE_CELSIUS[0] <= celsius.min() and celsius.max() <= _POSSIBLE_CELSIUS[1]


def _which_scale(
    values: np.ndarray, name: str, unit: Unit | None, without: Mapping[str, str | None]
) -> InputError:
    """The refusal of readings that are unlikely as they stand. It offers only what would work."""
    fitting = [
        scale
        for scale in filter(None, map(parse_unit, _OFFERED))
        if _is_possible(values, scale) and np.abs(values).max() * scale.factor > _LEAST_WARMTH
    ]
    choices = either(f"{quoted(scale.symbol)} for {_span(values, scale)}" for scale in fitting)
    to_scale = f"Set {option('temperature_unit')} to {choices}. " if fitting else ""
    key, setting = next(iter(without.items()))
    problem = f"in {unit.symbol}, which no working battery does" if unit else "and has no unit"
    return refuse(
        f"{quoted(name)} runs from {values.min():g} to {values.max():g} {problem}. {to_scale}"
        f"To do without it, set {option(key)}{'' if setting == ASK else f' to {setting}'}.",
        *({"temperature_unit": scale.symbol} for scale in fitting),
        without,
    )


def _note_on_scale(
    values: np.ndarray, name: str, scale: str, *, fitting: list[str], is_outdoors: bool
) -> str:
    """Says which scale was taken. `fitting` are those that the season allows."""
    taken = f"{quoted(name)} has no unit and was read as {scale}"
    unit_option = option("temperature_unit")
    if fitting == [scale]:
        note = f"{taken}, the only scale that fits the season: {_span(values, _SCALES[scale])}."
        if scale == "Celsius":
            return note
        return Assumption(f"{note} For another, set {unit_option}.")
    if scale != "Celsius":
        return Assumption(f"{taken}. If it is not, set {unit_option}.")
    doubt = " That is odd for outdoor air in that season." if is_outdoors and not fitting else ""
    return Assumption(
        f"{taken}.{doubt} If it is in Fahrenheit, and so {_span(values, _F)}, set "
        f"{unit_option} to F."
    )


def _celsius_is_far_likelier(values: np.ndarray, season: Season) -> bool:
    """Where both fit, that holds for ordinary cold, which in Fahrenheit would be a deep frost.

    It also holds if nothing is known of the place, since then some site fits any reading.
    """
    if season.latitudes is None:
        return True
    return values.mean() <= _MILD_CELSIUS and season.allows(values, margin=_RARE_WARMTH_CELSIUS)


def _unstated_scale(
    values: np.ndarray, name: str, season: Season | None, notes: list[str]
) -> Unit | None:
    """The scale that fits the season or else the size of the numbers; None if that is unclear."""
    fitting = _outdoor_scales(values, season) if season else []
    if season and len(fitting) > 1 and not _celsius_is_far_likelier(values, season):
        problem = f"{quoted(name)} has no unit, and the season allows both"
        both = f"{_span(values, _C)} and, in Fahrenheit, {_span(values, _F)}"
        raise ask(f"{problem} {both}.", "temperature_unit", ["C", "F"])
    by_size = "kelvin" if values.min() > _LEAST_KELVIN else "Celsius"
    scale = fitting[0] if fitting else by_size
    is_too_hot = scale == "Celsius" and values.max() > _HOTTEST_UNMARKED_CELSIUS
    if not fitting and (is_too_hot or not _is_possible(values, _SCALES[scale])):
        return None
    is_outdoors = season is not None
    notes.append(_note_on_scale(values, name, scale, fitting=fitting, is_outdoors=is_outdoors))
    return _SCALES[scale]


def _doubt_stated_scale(
    values: np.ndarray, name: str, unit: Unit, season: Season, notes: list[str]
) -> None:
    if season.allows(_in_celsius(values, unit)):
        return
    if others := _outdoor_scales(values, season):
        notes += assumed(
            f"In {unit.symbol}, {quoted(name)} does not fit outdoor air in that season. It "
            f"would in {either(others)}: if so, set {option('temperature_unit')}."
        )


def to_celsius(
    seconds: np.ndarray,
    values: np.ndarray,
    name: str,
    unit: Unit | None,
    notes: list[str],
    season: Season | None = None,
    without: Mapping[str, str | None] = _NO_COLUMN,
) -> np.ndarray | None:
    """A temperature for every reading, or None if the column is empty.

    `season` is given for outdoor air, and has a day for each valid reading. `without` is the
    remedy that does without the column.
    """
    known = ~np.isnan(values)
    if not known.any():
        notes.append(f"{quoted(name)} has no values, so there is no temperature.")
        return None
    if unit is not None and unit.quantity != "temperature":
        raise refuse(
            f"{quoted(name)} is in {unit.symbol}, which is no temperature. "
            f"Set {option('temperature_column')} to another column.",
            temperature_column=ASK,
        )
    strays = _strays(values[known])
    sound = values[known][~strays]
    season = season and replace(season, days=season.days[~strays])
    if unit is not None and season is not None:
        _doubt_stated_scale(sound, name, unit, season, notes)
    unit = unit or _unstated_scale(sound, name, season, notes)
    if unit is None or not _is_possible(sound, unit):
        raise _which_scale(sound, name, unit, without)
    if strays.any():
        notes.append(
            f"Interpolated {counted(strays.sum(), 'temperature')} far from all others, "
            f"first {values[known][strays][0]:g}."
        )
    if not known.all():
        notes.append(f"Interpolated {counted(np.sum(~known), 'missing temperature')}.")
    return np.interp(seconds, seconds[known][~strays], _in_celsius(sound, unit))
