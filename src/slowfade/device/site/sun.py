"""Where the sun stands in each slot of a record.

Solar noon follows from the longitude and the clock's zone. Where those are unknown, or sunrise and
sunset flatly contradict them, it is read from the data, as the middle of the clear days. That is
second best, since a hill to the east makes noon seem late.
"""

import math
from dataclasses import dataclass

import numpy as np

from slowfade.device.site.record import days_of_year
from slowfade.logs.sunlight import day_of_year

_CLEAR = 0.95  # the quantile of each time of day that stands for a clear sky
_DAYLIGHT = 0.5  # W/m2 above a sensor's reading at night
_LEAST_DAYS = 180  # of the year, to show how the days lengthen
HIGHEST_LATITUDE = 70  # that the days can show
_LATITUDES = np.arange(-HIGHEST_LATITUDE, HIGHEST_LATITUDE + 1)
_MOST_NOON_HOURS = 0.75  # whole steps move the middle of the day by less, and a wrong zone by more

_POINTS = 288  # of a day, at the least: those within a slot are averaged


@dataclass(frozen=True, eq=False)
class Sun:
    """(days, slots a day) arrays, with angles in degrees. `day` is of the year."""

    zenith: np.ndarray
    azimuth: np.ndarray
    day: np.ndarray

    def on(self, numbers: np.ndarray) -> "Sun":
        """From a whole year's path, the days that `numbers` counts from 1970."""
        rows = day_of_year(numbers) - 1
        return Sun(self.zenith[rows], self.azimuth[rows], self.day[rows])


def is_daylight(light: np.ndarray) -> np.ndarray:
    """Which of (days, slots a day) lie between dawn and dusk. Hills and clouds hardly change it."""
    at_night = np.quantile(light, 0.1, axis=1, keepdims=True)
    return light > at_night + _DAYLIGHT


def _sundial_hours(day: np.ndarray) -> np.ndarray:
    """The equation of time: how far the sun is ahead of its mean on each day of the year."""
    import pvlib

    return pvlib.solarposition.equation_of_time_spencer71(day) / 60


def _middles(steps: int) -> np.ndarray:
    """The hour in the middle of each step of a day."""
    return 24 * (np.arange(steps) + 0.5) / steps


def _centre_hours(weights: np.ndarray) -> float:
    """The weighted mean of a day's steps. It is taken on a circle, since the hours wrap round."""
    hands = np.exp(2j * np.pi * _middles(len(weights)) / 24)
    return float(np.angle(weights @ hands) * 12 / np.pi)


def find_noon(light: np.ndarray, numbers: np.ndarray, stated_hours: float | None) -> float:
    """The hour of mean solar noon: as stated, unless the record's dawns and dusks contradict it.

    `light` is (days, slots a day), and `numbers` counts its days from 1970.
    """
    drift = float(_sundial_hours(day_of_year(numbers)).mean())
    if stated_hours is not None:
        midday = _centre_hours(is_daylight(light).mean(axis=0)) + drift
        if abs((midday - stated_hours + 12) % 24 - 12) <= _MOST_NOON_HOURS:
            return stated_hours
    return _centre_hours(np.quantile(light, _CLEAR, axis=0)) + drift


def sun_path(latitude: float, noon_hours: float, steps: int) -> Sun:
    """The sun in the middle of each step, on each of the year's 366 days."""
    import pvlib

    day = np.arange(1, 367)[:, None]
    place = np.radians(latitude)
    from_noon = (_middles(steps) - noon_hours + _sundial_hours(day) + 12) % 24 - 12
    angle = from_noon * np.pi / 12
    declination = pvlib.solarposition.declination_spencer71(day)
    zenith = pvlib.solarposition.solar_zenith_analytical(place, angle, declination)
    azimuth = pvlib.solarposition.solar_azimuth_analytical(place, angle, declination, zenith)
    return Sun(np.degrees(zenith), np.degrees(azimuth), np.broadcast_to(day, zenith.shape))


def latitude_by_daylight(light: np.ndarray, numbers: np.ndarray) -> float | None:
    """The whole degree at which the days lengthen and shorten most like the record's.

    Twilight and the slots' length add the same time to every day, so only the change is compared.
    """
    if days_of_year(numbers) < _LEAST_DAYS:
        return None
    import pvlib

    lit_share = is_daylight(light).mean(axis=1)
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
