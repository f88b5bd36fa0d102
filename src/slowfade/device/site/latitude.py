"""Whether a record's own days bear out the latitude that is stated for it."""

import numpy as np

from slowfade.device.scenario.place import latitude_text
from slowfade.device.site.record import MOST_OF_A_YEAR, days_of_year
from slowfade.device.site.sky import Sky
from slowfade.device.site.sun import HIGHEST_LATITUDE, is_daylight, latitude_by_daylight
from slowfade.logs.sunlight import daily_watts, daylight_hours

_MOST_DEGREES = 10  # between the stated latitude and that of the days, which is good to about 5
_MOST_HOURS = 2.5  # by which whole steps, or a dull sensor, may change a day's length
_SUN_IS_UP = 20  # W/m2, which neither twilight nor a sensor's noise gives
_LONGEST_DAY_HOURS = 20  # a longer one leaves too little night to tell its light from
_TWILIGHT_WATTS = 10  # W/m2 over a day, which may come with the sun below the horizon
_MOST_TOO_BRIGHT = 0.1  # of the days


def _by_the_seasons(sky: Sky, stated: float) -> str | None:
    """What a whole year's days say against the latitude."""
    found = latitude_by_daylight(sky.light, sky.numbers)
    nearest = np.clip(stated, -HIGHEST_LATITUDE, HIGHEST_LATITUDE)
    if found is None or abs(found - nearest) <= _MOST_DEGREES:
        return None
    return f"lengthen and shorten as at about {latitude_text(found)}"


def _by_their_length(sky: Sky, stated: float) -> str | None:
    """What a part of a year says, which shows only a latitude that is far off."""
    due_hours = daylight_hours(np.array([stated]), sky.numbers)[0]
    at_least = 24 * np.mean(sky.light > sky.light.min() + _SUN_IS_UP, axis=1)
    at_most = 24 * is_daylight(sky.light).mean(axis=1)
    if np.median(at_least - due_hours) > _MOST_HOURS:
        return "are too long for it"
    has_nights = due_hours.max() < _LONGEST_DAY_HOURS
    if has_nights and np.median(due_hours - at_most) > _MOST_HOURS:
        return "are too short for it"
    return None


def _by_their_brightness(sky: Sky, stated: float) -> str | None:
    """What even daily totals say. If no latitude is so bright, the unit is to blame instead."""
    latitudes = np.array([stated, *range(-HIGHEST_LATITUDE, HIGHEST_LATITUDE + 1, 10)])
    above_the_air = daily_watts(latitudes, sky.numbers)
    too_bright = np.mean(sky.light.mean(axis=1) > above_the_air + _TWILIGHT_WATTS, axis=1)
    if too_bright[0] <= _MOST_TOO_BRIGHT or too_bright.min() > 0:
        return None
    return "are often brighter than the sun can be there"


def latitude_warnings(sky: Sky | None, name: str) -> list[str]:
    """A warning if the days of the file `name` contradict the latitude typed or in its header."""
    if sky is None or sky.latitude is None or sky.latitude_is_estimated:
        return []
    by_daylight = (
        _by_the_seasons if days_of_year(sky.numbers) >= MOST_OF_A_YEAR else _by_their_length
    )
    evidence = by_daylight(sky, sky.latitude) if sky.shows_daylight else None
    if evidence is None and sky.horizontal:
        evidence = _by_their_brightness(sky, sky.latitude)
    if evidence is None:
        return []
    return [
        f"The latitude of {latitude_text(sky.latitude)} does not fit {name}, whose days "
        f"{evidence}. Check the file's dates, or set harvest.latitude; south is negative."
    ]
