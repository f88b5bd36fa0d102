"""What trees and walls hide from a panel.

A horizon is its heights in degrees, clockwise from north at equal steps, joined by straight lines.
It hides the beam and the circumsolar light while the sun is behind it, the bright band at the foot
of the sky, and a part of the even sky. It only takes away light that the weather has, so an hour
whose beam a hill has taken loses no beam again.
"""

import math
from functools import lru_cache

import numpy as np

from slowfade.device.site.sun import sun_path

Horizon = tuple[float, ...]

_AROUND = np.arange(0.25, 360, 0.5)  # the directions that are summed over, in degrees
_BAND_DEGREES = 6.5  # the height of the band in Perez's sky
_POINTS = 288  # of a day, at the least, so that a step may be partly shaded
_TWILIGHT = 1e-6  # the weight of a point at which the sun is down


def height_toward(horizon: Horizon, azimuth: np.ndarray) -> np.ndarray:
    """The horizon's height in each direction. All angles are in degrees."""
    given_at = np.linspace(0, 360, len(horizon), endpoint=False)
    return np.interp(azimuth, given_at, horizon, period=360)


@lru_cache(maxsize=8)
def sun_in_view(horizon: Horizon, latitude: float, noon_hours: float, steps: int) -> np.ndarray:
    """(366, steps a day) the share of each step's sunshine that passes over the horizon."""
    parts = math.ceil(_POINTS / steps)
    sun = sun_path(latitude, noon_hours, steps=steps * parts)
    height = np.maximum(90 - sun.zenith, 0)
    is_in_view = height >= height_toward(horizon, sun.azimuth)
    sunshine = np.sin(np.radians(height)) + _TWILIGHT
    by_step = (366, steps, parts)
    return np.average(is_in_view.reshape(by_step), axis=2, weights=sunshine.reshape(by_step))


def sky_in_view(horizon: Horizon, tilt: float, azimuth: float) -> float:
    """The share that is left of the light which an evenly bright sky gives a panel.

    Toward each direction, the cosine of incidence is integrated in closed form, from the horizon or
    the panel's own plane up to the zenith. An open site gives (1 + cos tilt) / 2.
    """
    upward = math.cos(math.radians(tilt))
    forward = math.sin(math.radians(tilt)) * np.cos(np.radians(_AROUND - azimuth))
    lowest = np.maximum(np.radians(height_toward(horizon, _AROUND)), np.arctan2(-forward, upward))
    seen = upward * np.cos(lowest) ** 2 + forward * (np.pi / 2 - lowest - np.sin(2 * lowest) / 2)
    return float(seen.mean() / ((1 + upward) / 2))


def band_in_view(horizon: Horizon, azimuth: float) -> float:
    """The share that is left of the band at the foot of the sky, in front of a tilted panel."""
    in_front = np.maximum(np.cos(np.radians(_AROUND - azimuth)), 0)
    uncovered = np.maximum(1 - height_toward(horizon, _AROUND) / _BAND_DEGREES, 0)
    return float(np.average(uncovered, weights=in_front))
