"""Millner's law (2010) as the paper uses it, Eqs. 7-11, over one year:

    fade = (A N_cyc exp(B (SoC_dev - 1) T_ref / T) + 0.2 / T_life) C exp(D (SoC_avg - 0.5)) S_T

SoC_dev is 2 sqrt(3) times the standard deviation of the state of charge, which makes it 1 for full
cycles. Fade is taken to go on at this rate until the end of life.
"""

import math

import numpy as np

from slowfade.aging.settings import SECONDS_PER_YEAR
from slowfade.aging.usage import (
    REFERENCE_KELVIN,
    DamageLaw,
    Usage,
    Wear,
    credited_kelvin,
    heat_stress,
)

SWING_PER_DEVIATION = 2 * math.sqrt(3)


class Millner(DamageLaw):
    title = "Millner's law"

    @property
    def calendar(self) -> float:
        return 0.2 / self.settings.shelf_life_years

    def stress(self, mean: float, celsius: float | np.ndarray | None = None) -> float:
        """The factor on both calendar and cycle fade."""
        given = self.settings
        heat = heat_stress(given.temperature_celsius if celsius is None else celsius).mean()
        return float(given.scale * math.exp(given.charge_exponent * (mean - 0.5)) * heat)

    def swing_exponent(self, celsius: float | np.ndarray | None = None) -> float:
        absolute = credited_kelvin(
            self.settings.temperature_celsius if celsius is None else celsius
        )
        return float(self.settings.swing_exponent * REFERENCE_KELVIN / absolute.mean())

    def from_moments(
        self,
        mean: float,
        deviation: float,
        cycles_per_year: float,
        celsius: float | np.ndarray | None = None,
    ) -> Wear:
        """From the mean and standard deviation of the state of charge, as shares of capacity."""
        swing = math.exp(self.swing_exponent(celsius) * (SWING_PER_DEVIATION * deviation - 1))
        total = self.settings.cycle_coefficient * cycles_per_year * swing + self.calendar
        fade = total * self.stress(mean, celsius)
        return Wear(
            fade_per_year=fade,
            life_years=(1 - self.settings.end_of_life_capacity) / fade,
            calendar_share=self.calendar / total,
        )

    def yearly_damage(self, usage: Usage) -> tuple[float, float]:
        wear = self.from_moments(
            mean=float(usage.state_of_charge.mean()),
            deviation=float(usage.state_of_charge.std()),
            cycles_per_year=usage.cycles * SECONDS_PER_YEAR / usage.seconds,
            celsius=usage.celsius,
        )
        calendar = wear.fade_per_year * wear.calendar_share
        return calendar, wear.fade_per_year - calendar
