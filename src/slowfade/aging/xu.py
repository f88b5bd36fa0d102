"""The rainflow law of Xu, Oudalov, Ulbig, Andersson and Kirschen (2018), for their LMO cell.

Each rainflow cycle of range d, mean s and count n adds damage, and so does time t:

    f = S_t t S_s(mean charge) S_T + sum n S_d(d) S_s(s) S_T
    loss = 1 - 0.0575 exp(-121 f) - 0.9425 exp(-f)

The first exponential is the quick early loss to the solid electrolyte interphase. The source takes
the mean of the cycles' means for the calendar term, which lets one short dip stand for a whole
year. We take the mean over time.
"""

import math
from functools import cache

import numpy as np

from slowfade.aging.rainflow import cycles
from slowfade.aging.settings import SECONDS_PER_YEAR
from slowfade.aging.usage import DamageLaw, Usage, heat_stress

DAMAGE_PER_SECOND = 4.14e-10


def depth_stress(depth: np.ndarray) -> np.ndarray:
    return 1 / (1.40e5 * depth**-0.501 - 1.23e5)


def charge_stress(charge: float | np.ndarray) -> np.ndarray:
    return np.exp(1.04 * (np.asarray(charge) - 0.5))


def loss(damage: float) -> float:
    return 1 - 0.0575 * math.exp(-121 * damage) - 0.9425 * math.exp(-damage)


@cache
def _damage(lost: float) -> float:
    """Where `loss` reaches `lost`. Importing a root finder would take longer than bisection."""
    low = 0.0
    high = 1e3
    middle = (low + high) / 2
    while low < middle < high:
        if loss(middle) < lost:
            low = middle
        else:
            high = middle
        middle = (low + high) / 2
    return high


class Xu(DamageLaw):
    """Only the temperature and the end of life are taken from `settings`."""

    title = "Xu's law"

    def loss(self, damage: float) -> float:
        return loss(damage)

    def damage(self, loss: float) -> float:
        return _damage(loss)

    def yearly_damage(self, usage: Usage) -> tuple[float, float]:
        charge = usage.state_of_charge
        heat = heat_stress(usage.temperatures(self.settings.temperature_celsius))
        heat = np.broadcast_to(heat, charge.shape)
        depth, mean, count, first, last = cycles(charge).T
        start = first.astype(int)
        stop = last.astype(int) + 1
        heat_so_far = np.append(0, heat.cumsum())
        heat_in_cycle = (heat_so_far[stop] - heat_so_far[start]) / (stop - start)
        cycling = (count * depth_stress(depth) * charge_stress(mean) * heat_in_cycle).sum()
        calendar = DAMAGE_PER_SECOND * charge_stress(charge.mean()) * heat.mean()
        return float(calendar) * SECONDS_PER_YEAR, float(cycling) * SECONDS_PER_YEAR / usage.seconds
