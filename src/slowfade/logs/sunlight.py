"""Sunlight: which light a column holds, and what the sun says of its unit and its stamps.

No sensor gets much more light than a level plane at the top of the atmosphere. With latitude p,
declination d and hour angle h, the sun's zenith angle z has

    cos z = sin p sin d + cos p cos d cos h,

and the light is S cos z, where S is the solar constant at that day's distance.

A day's light over that of the top of the atmosphere is its *clearness*: about 0.75 under a clear
sky and 0.1 under thick cloud, anywhere and in any season. It needs the latitude. Where a file gives
none, the length of its days leaves a range of them, which is narrow near a solstice and wide near
an equinox.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from slowfade.logs.options import SHARE_BEFORE, Stamp
from slowfade.logs.text.names import words
from slowfade.logs.text.strays import find_strays
from slowfade.logs.text.table import Column, Meaning, Table
from slowfade.logs.time.instants import wall_clock
from slowfade.logs.time.stamps import DAY, SECOND
from slowfade.logs.units import Unit, parse_unit

MOST_CLEARNESS = 1.0
ON_A_PANEL = ("ghi", "gti")  # all the light on some fixed plane

_LATITUDES = np.arange(-80.0, 81)
_SETTLED_LATITUDE = 60  # beyond it lie so few sites that it is tried only if nothing nearer fits
_MOST_DAYS = 400  # a longer record is sampled
_COVERED = 0.9  # of a day's readings
_DAYLIGHT = 0.003  # of the record's peak, above the night's reading
_SHORTFALL_HOURS = 0.6  # by which a horizon or a dull sensor may shorten the day
_TWILIGHT_HOURS = 0.7
_LEAST_WATTS = 25.0  # at the top of the atmosphere: on a darker day, twilight spoils the ratio
_CLEAR_OVER_DULL = 8  # times the range of the other days
_BRIGHT = 0.95  # the quantile of the days that stands for the clearest

_USUAL = "W/m2"
_HOURLY_SUM = "J/m2/h"  # ERA5's, which covers one hour however far apart the rows are
_SYMBOLS = (_USUAL, "kW/m2", "Wh/m2", "kWh/m2", "J/m2", "kJ/m2", "MJ/m2", "J/cm2", "Ly")
_CLEAR_DAY = (0.5, 0.88)  # the clearness that the best days of a record have as a rule
_LEAST_CLEARNESS = {1: 0.03, 5: 0.12, 28: 0.3}  # what they reach at least, in so many days
_SURE_OF_A_CLEAR_DAY = 28  # days

_STEP_SECONDS = (900, 3 * 3600)  # a shorter step makes no difference, and a longer one hides dawn
_MOST_READINGS = 10_000
_POINTS = (np.arange(6) + 0.5) / 6  # within an interval
_CLEAR_SKY = 0.8  # of the light above the atmosphere: more than a low sun gives
_TWILIGHT_WATTS = 10
_STRAY = 0.001  # of the energy: so much may lie above a clear sky by chance
_BETTER = 4  # how many times less of it another reading must leave

# These are matched against a name's `words`, so `g i` is PVGIS's G(i).
_SUNLIGHT = re.compile(
    r"radia[tcçz]|irra[dg]|insolation|strahlung|straling|rayonnement|pyrano|short ?wave"
    r"|solar ?(?:rad|exposure)|(?:global|direct|diffuse) (?:horiz|normal)|plane of array"
    r"|\b(?:ghi|gti|poa|dni|dhi|bni|bhi|slr|srad|sw in|swdown)\b|радиаци"
)
_OF_THE_SUN = re.compile(r"sol|sun|sonne|zon|global|\b(?:sw|rs|rg|rad|slr\w*)\b")
# The first that matches stands. A name that matches none is that of all the light on level ground.
_PARTS: dict[Meaning, re.Pattern] = {
    "other light": re.compile(
        r"""
        cl(?:ea)?r\ ?sky | terrestrial | \b(?:clear|toa|etrn?)\b            # without the weather
        | long\ ?wave | infrared | thermal | ultra\ ?violet                 # other wavelengths
        | \b(?:lw|ir|uv[abi]?|par)\b
        | global\ normal | reflect | upwell | \b(?:gni|gr|net\w*|out|up)\b  # other directions
        | latent | sensible | heat | soil                                   # other flows of heat
        | duration | uncert | \b(?:index|flag|source|std|std?dev)\b         # no light at all
        | \b(?:max|min|hi|high|peak)\b                                      # no mean
        """,
        re.VERBOSE,
    ),
    "dni": re.compile(r"\b(?:dni|bni|gb n)\b|(?:direct|beam) normal"),
    "bhi": re.compile(r"\bbhi\b|(?:direct|beam) horizontal"),
    "dhi": re.compile(r"\b(?:dhi|diff?|gd)\b|diffus"),
    "beam": re.compile(r"\b(?:dire[ck]t\w*|beam|gb)\b"),
    "gti": re.compile(r"\b(?:poa|gti|g i)\b|tilt|plane|inclin"),
}


def day_of_year(days: np.ndarray) -> np.ndarray:
    """From 1, for days counted from 1970."""
    dates = days.astype("M8[D]")
    return (dates - dates.astype("M8[Y]")).astype(int) + 1


def declination(days: np.ndarray) -> np.ndarray:
    """In radians, for days counted from 1970."""
    import pvlib

    return pvlib.solarposition.declination_spencer71(day_of_year(days))


def _solar_constant(days: np.ndarray) -> np.ndarray:
    import pvlib

    return pvlib.irradiance.get_extra_radiation(day_of_year(days))


def _sunset_angle(place: np.ndarray, tilt: np.ndarray) -> np.ndarray:
    return np.arccos(np.clip(-np.tan(place) * np.tan(tilt), -1, 1))


def daylight_hours(latitudes: np.ndarray, days: np.ndarray) -> np.ndarray:
    """(latitudes, days) from sunrise to sunset."""
    return _sunset_angle(np.radians(latitudes)[:, None], declination(days)) * 24 / np.pi


def daily_watts(latitudes: np.ndarray, days: np.ndarray) -> np.ndarray:
    """(latitudes, days) means over 24 hours, in W/m2."""
    place = np.radians(latitudes)[:, None]
    tilt = declination(days)
    sunset = _sunset_angle(place, tilt)
    steady = np.sin(place) * np.sin(tilt) * sunset
    turning = np.cos(place) * np.cos(tilt) * np.sin(sunset)
    return _solar_constant(days) * (steady + turning) / np.pi


def instant_watts(latitude: float, longitude: float, utc: np.ndarray) -> np.ndarray:
    """In W/m2, at each of some times in microseconds since 1970."""
    import pvlib

    days = utc // DAY
    sundial_minutes = pvlib.solarposition.equation_of_time_spencer71(day_of_year(days))
    turns = utc % DAY / DAY - 0.5 + longitude / 360 + sundial_minutes / 1440
    zenith = pvlib.solarposition.solar_zenith_analytical(
        np.radians(latitude), 2 * np.pi * turns, declination(days)
    )
    return _solar_constant(days) * np.maximum(np.cos(zenith), 0)


@dataclass(frozen=True, eq=False)
class LightDays:
    """A record's whole days, counted from 1970, with the mean reading of each.

    `lit_hours` is None if the readings are too far apart to show the length of the day.
    """

    numbers: np.ndarray
    mean: np.ndarray
    lit_hours: np.ndarray | None
    step_seconds: float


def stray_light(values: np.ndarray, step_seconds: float) -> np.ndarray:
    """Where a few readings are far above the rest. A clear day may be well above dull ones."""
    lit = values > 0
    strays = np.zeros_like(lit)
    strays[lit] = find_strays(values[lit], reach=1 if step_seconds <= 3600 else _CLEAR_OVER_DULL)
    return strays & (values > np.median(values[lit])) if lit.any() else strays


def light_days(times: pd.DatetimeIndex, values: np.ndarray, step_seconds: float) -> LightDays:
    """The whole days of a record of light, without its strays."""
    sound = pd.Series(values).mask(stray_light(values, step_seconds)).ffill().bfill().to_numpy()
    known = ~np.isnan(values)
    light = np.maximum(sound[known], 0)
    wall = wall_clock(times[known])
    if step_seconds * SECOND > DAY:
        wall = wall + round(step_seconds / 2) * SECOND  # a month's mean is that of its middle
    numbers, day, readings = np.unique(wall // DAY, return_inverse=True, return_counts=True)
    whole = np.flatnonzero(readings >= _COVERED * 86_400 / step_seconds)
    kept = whole[:: len(whole) // _MOST_DAYS + 1]
    mean = np.bincount(day, weights=light) / readings
    if step_seconds > 3600:
        return LightDays(numbers[kept], mean[kept], None, step_seconds)
    night, peak = np.quantile(light, [0.1, 0.99])
    lit_hours = 24 * np.bincount(day, weights=light > night + _DAYLIGHT * peak) / readings
    return LightDays(numbers[kept], mean[kept], lit_hours[kept], step_seconds)


def possible_latitudes(days: LightDays, stated: float | None) -> np.ndarray:
    """The one that is stated; or else those at which the days are about as long as the record's."""
    if stated is not None:
        return np.array([stated])
    settled = np.abs(_LATITUDES) <= _SETTLED_LATITUDE
    if days.lit_hours is None or not len(days.numbers):
        return _LATITUDES[settled]
    surplus = days.lit_hours - daylight_hours(_LATITUDES, days.numbers)
    least, usual, most = np.quantile(surplus, [0.15, 0.5, 0.85], axis=1)
    step_hours = days.step_seconds / 3600
    are_long_enough = usual >= -_SHORTFALL_HOURS
    are_short_enough = most <= step_hours + _TWILIGHT_HOURS
    follow_the_seasons = most - least <= np.min(most - least) + step_hours + _SHORTFALL_HOURS
    fits = are_long_enough & are_short_enough & follow_the_seasons
    if (fits & settled).any():
        return _LATITUDES[fits & settled]
    return _LATITUDES[fits if fits.any() else settled]


def clearest(days: LightDays, latitudes: np.ndarray) -> np.ndarray:
    """The clearness of the brightest days at each latitude, if the readings are means in W/m2.

    It is NaN at a latitude where the sun hardly rises on any of them.
    """
    above = daily_watts(latitudes, days.numbers)
    clearness = pd.DataFrame(days.mean / np.where(above > _LEAST_WATTS, above, np.nan))
    return clearness.T.quantile(_BRIGHT).to_numpy()


@dataclass(frozen=True)
class Fit:
    """The `possible` units of a record of sunlight, and the one that is `taken` as certain."""

    possible: tuple[Unit, ...] = ()
    taken: Unit | None = None


def watts_per_reading(unit: Unit, step_seconds: float) -> float:
    """The mean W/m2 that a reading of 1 stands for."""
    return unit.factor * (3600 / step_seconds if unit.quantity == "energy" else 1)


def _distinct_units(step_seconds: float, *, is_counted: bool) -> list[Unit]:
    """A unit that the sky cannot tell from a commoner one is left out.

    For hourly readings, Wh/m2 says the same as W/m2. For 10 to 30 minutes, kJ/m2 nearly does.
    """
    distinct: list[Unit] = []
    sizes: list[float] = []
    for unit in filter(None, map(parse_unit, (*_SYMBOLS, _HOURLY_SUM))):
        if is_counted and unit.quantity == "power":
            continue
        size = watts_per_reading(unit, step_seconds)
        is_near_usual = 0.5 < size < 2 and unit.symbol != _USUAL and step_seconds <= 3600
        is_repeated = np.isclose(size, sizes).any()
        if not is_repeated and (is_counted or not is_near_usual):
            distinct.append(unit)
            sizes.append(size)
    return distinct


def least_clearness(days: LightDays) -> float:
    """What the brightest days reach under any sky, in a record of that length."""
    count = len(days.numbers)
    return max((least for many, least in _LEAST_CLEARNESS.items() if count >= many), default=0)


def fit_units(days: LightDays, latitudes: np.ndarray, *, is_counted: bool = False) -> Fit:
    """A unit is taken if no other is possible, or if it alone gives the record clear days.

    A short record may have had no clear day. So it takes a month for that test to count, unless
    the unit is W/m2, in which readings within a day nearly always are.
    With `is_counted`, the readings are what a counter gained, and so cannot be a power.
    """
    if not len(days.numbers):
        return Fit()
    in_watts = clearest(days, latitudes)

    def gives(unit: Unit, least: float, most: float) -> bool:
        clearness = in_watts * watts_per_reading(unit, days.step_seconds)
        return bool(np.any((least <= clearness) & (clearness <= most)))

    units = _distinct_units(days.step_seconds, is_counted=is_counted)
    possible = tuple(unit for unit in units if gives(unit, least_clearness(days), MOST_CLEARNESS))
    clear = [unit for unit in possible if gives(unit, *_CLEAR_DAY)]
    if len(possible) == 1:
        return Fit(possible, possible[0])
    if len(clear) != 1:
        return Fit(possible)
    is_usual = clear[0].symbol == _USUAL and days.lit_hours is not None
    is_long = len(days.numbers) >= _SURE_OF_A_CLEAR_DAY
    return Fit(possible, clear[0] if is_usual or is_long else None)


def _share_above_clear_sky(
    starts: np.ndarray, length: float, watts: np.ndarray, latitude: float, longitude: float
) -> float:
    points = starts[:, None] + (_POINTS * length).astype(np.int64)
    above = instant_watts(latitude, longitude, points.ravel()).reshape(points.shape)
    clear_sky = _CLEAR_SKY * above.mean(axis=1) + _TWILIGHT_WATTS
    return float(np.maximum(watts - clear_sky, 0).sum() / watts.sum())


def stamp_by_the_sun(
    times: pd.DatetimeIndex,
    watts: np.ndarray,
    step_seconds: float,
    *,
    latitude: float,
    longitude: float,
) -> Stamp | None:
    """For light on level ground, at times with a zone. None unless the sun rules out the start."""
    lit = np.flatnonzero(watts > 0)[:_MOST_READINGS]
    if not len(lit) or not _STEP_SECONDS[0] <= step_seconds <= _STEP_SECONDS[1]:
        return None
    utc = times.as_unit("us").asi8[lit]
    length = step_seconds * SECOND
    impossible = {
        stamp: _share_above_clear_sky(
            starts=utc - round(before * length),
            length=length,
            watts=watts[lit],
            latitude=latitude,
            longitude=longitude,
        )
        for stamp, before in SHARE_BEFORE.items()
    }
    if impossible["start"] <= _STRAY:
        return None
    # Stamps in the middle fit the end as badly as the start, so the end is tried first.
    for stamp in ("end", "middle"):
        if _BETTER * impossible[stamp] < impossible["start"]:
            return stamp
    return None


def _in_words(column: Column) -> str:
    return " ".join(words(f"{column.name} {column.description}"))


def is_light(column: Column) -> bool:
    """Whether it is measured as light, or has no unit and is named so."""
    if column.meaning is not None:
        return column.meaning != "air"
    if column.unit is not None:
        return column.unit.per_area
    return bool(_SUNLIGHT.search(_in_words(column)))


def is_named_for_the_sun(column: Column) -> bool:
    """A unit such as W/m2 alone does not say so: a station may log heat in it too."""
    name = _in_words(column)
    return bool(_SUNLIGHT.search(name) or _OF_THE_SUN.search(name))


def light_in(column: Column) -> Meaning:
    """Which light it holds, if it holds any."""
    if column.meaning not in (None, "air"):
        return column.meaning
    name = _in_words(column)
    return next((meaning for meaning, pattern in _PARTS.items() if pattern.search(name)), "ghi")


def find_light(table: Table, wanted: Meaning) -> Column | None:
    """The one column with a part of the light, such as the diffuse."""
    having = [column for column in table.columns if column.meaning == wanted]
    if not having:
        lights = filter(is_light, table.columns)
        having = [column for column in lights if light_in(column) == wanted]
    return having[0] if len(having) == 1 else None
