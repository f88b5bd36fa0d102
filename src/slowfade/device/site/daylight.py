"""Daily totals of sunlight, shaped by the sun's path."""

import math

import numpy as np

from slowfade.logs.sunlight import day_of_year

_POINTS = 288  # of a day, at the least: those within a slot are averaged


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
