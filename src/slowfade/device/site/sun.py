"""Where the sun stands in each slot of a record.

Solar noon is read from the data, as the middle of its clear days, so no longitude or time zone is
needed.
"""

import math
from dataclasses import dataclass

import numpy as np

from slowfade.device.site.record import days_of_year
from slowfade.logs.sunlight import day_of_year

_CLEAR = 0.95  # the quantile of each time of day that stands for a clear sky
_DAYLIGHT = 0.5  # W/m2 above a sensor's reading at night
_LEAST_DAYS = 180  # of the year, to show how the days lengthen
_LATITUDES = np.arange(-70, 71)

_POINTS = 288  # of a day, at the least: those within a slot are averaged


@dataclass(frozen=True, eq=False)
class Sun:
    """(days, slots a day) arrays, with angles in degrees. `day` is of the year."""

    zenith: np.ndarray
    azimuth: np.ndarray
    day: np.ndarray


def _hour_angles(light: np.ndarray, day: np.ndarray) -> np.ndarray:
    """(days, slots a day) in radians from solar noon, which drifts by the equation of time."""
    import pvlib

    clock = 2 * np.pi * (np.arange(light.shape[1]) + 0.5) / light.shape[1]
    noon = np.angle(np.quantile(light, _CLEAR, axis=0) @ np.exp(1j * clock))
    drift = 2 * np.pi * pvlib.solarposition.equation_of_time_spencer71(day) / 1440
    return (clock - noon + drift - drift.mean() + np.pi) % (2 * np.pi) - np.pi


def locate_sun(light: np.ndarray, numbers: np.ndarray, latitude: float) -> Sun:
    """`light` is (days, slots a day), and `numbers` counts its days from 1970."""
    import pvlib

    day = day_of_year(numbers)[:, None]
    place = np.radians(latitude)
    angle = _hour_angles(light, day)
    declination = pvlib.solarposition.declination_spencer71(day)
    zenith = pvlib.solarposition.solar_zenith_analytical(place, angle, declination)
    azimuth = pvlib.solarposition.solar_azimuth_analytical(place, angle, declination, zenith)
    return Sun(np.degrees(zenith), np.degrees(azimuth), np.broadcast_to(day, light.shape))


def latitude_by_daylight(light: np.ndarray, numbers: np.ndarray) -> float | None:
    """The whole degree at which the days lengthen and shorten most like the record's.

    Twilight and the slots' length add the same time to every day, so only the change is compared.
    """
    if days_of_year(numbers) < _LEAST_DAYS:
        return None
    import pvlib

    at_night = np.quantile(light, 0.1, axis=1, keepdims=True)
    lit_share = np.mean(light > at_night + _DAYLIGHT, axis=1)
    declination = pvlib.solarposition.declination_spencer71(day_of_year(numbers))
    sunset_cosine = -np.tan(np.radians(_LATITUDES))[:, None] * np.tan(declination)
    day_share = np.arccos(np.clip(sunset_cosine, -1, 1)) / np.pi
    return float(_LATITUDES[np.var(day_share - lit_share, axis=1).argmin()])


def by_the_sun(energy: np.ndarray, numbers: np.ndarray, latitude: float | None) -> np.ndarray:
    """(days, slots a day), with each day's sum kept, in proportion to the sine of the sun's height.

    `numbers` counts the days from 1970. With no latitude, every day has twelve hours.
    """
    import pvlib

    parts = math.ceil(_POINTS / energy.shape[1])
    points = parts * energy.shape[1]
    hour_angle = 2 * np.pi * (np.arange(points) + 0.5) / points - np.pi
    place = np.radians(latitude or 0)
    declination = pvlib.solarposition.declination_spencer71(np.arange(1, 367))[:, None]
    height = np.sin(place) * np.sin(declination) + np.cos(place) * np.cos(declination) * np.cos(
        hour_angle
    )
    horizon = np.minimum(height.max(axis=1, keepdims=True) - 0.01, 0)  # twilight, in a polar night
    shape = np.maximum(height - horizon, 0).reshape(366, -1, parts).sum(axis=2)
    shape /= shape.sum(axis=1, keepdims=True)
    return energy.sum(axis=1, keepdims=True) * shape[day_of_year(numbers) - 1]
