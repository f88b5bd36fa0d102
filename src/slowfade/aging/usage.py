"""What a battery went through, and the one interface that every aging law offers.

In the simplest laws, damage adds up at a steady rate, and the loss is a function of the damage.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np

from slowfade.aging.settings import Aging

REFERENCE_KELVIN = 298.15

_PATH_POINTS = 81


@dataclass(frozen=True)
class Usage:
    """A stretch of a battery's life, which a law takes to repeat.

    state_of_charge: samples from 0 to 1 of the capacity at the time, evenly over `seconds`.
    full_cycles: energy in and out, over twice the capacity. Default: what the samples show.
    celsius: one temperature, or one for each sample. Default: the law's setting.
    derived: what one law has worked out of it, and the next may use.
    """

    state_of_charge: np.ndarray
    seconds: float
    full_cycles: float | None = None
    celsius: float | np.ndarray | None = None
    derived: dict[Any, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def cycles(self) -> float:
        if self.full_cycles is not None:
            return self.full_cycles
        return float(np.abs(np.diff(self.state_of_charge)).sum() / 2)

    def temperatures(self, default: float) -> np.ndarray:
        """One value, or one for each sample."""
        celsius = np.atleast_1d(default if self.celsius is None else self.celsius)
        return np.require(celsius, float, ["C", "W"])


@dataclass(frozen=True)
class Wear:
    """The outcome if the usage were repeated: the first year's fade, life, and calendar's part.

    The last two are shares of the time in which the law is extrapolated: the temperature, or a
    day's depth of cycling, lay outside the range in which it was measured.
    """

    fade_per_year: float
    life_years: float
    calendar_share: float
    outside_temperature_share: float = 0.0
    outside_depth_share: float = 0.0


class Measured(NamedTuple):
    """The range of a law's data. Below its temperatures, cold earns no further credit."""

    celsius: tuple[float, float]
    depth: tuple[float, float] = (0.0, 1.0)

    def outside(self, celsius: np.ndarray) -> float:
        is_outside = (celsius < self.celsius[0]) | (celsius > self.celsius[1])
        return int(np.count_nonzero(is_outside)) / celsius.size


class Law(Protocol):
    """An aging law, which turns usage into wear.

    A battery that fades is used differently: the same load swings it further. So a law takes one
    usage, or several `stages` at capacities evenly spaced from new to the end of life. Each stage
    applies while its capacity is the nearest.
    """

    @property
    def title(self) -> str: ...

    @property
    def measured(self) -> Measured: ...

    def wear(self, *stages: Usage) -> Wear: ...

    def path(self, *stages: Usage) -> tuple[np.ndarray, np.ndarray]:
        """Years, and the share of the capacity left, until the end of life."""


def stage_ends(stages: int, fatal_loss: float) -> np.ndarray:
    """The loss of capacity at which each stage gives way to the next, or life ends."""
    midway = (np.arange(stages - 1) + 0.5) / max(stages - 1, 1)
    return np.append(midway, 1) * fatal_loss


def kelvin(celsius: float | np.ndarray) -> np.ndarray:
    return np.asarray(celsius) + 273.15


# Xu et al. (2018, III-A) advise against the temperature term below 15 C. The upper end is ours.
MEASURED = Measured(celsius=(15, 45))


def credited_kelvin(celsius: float | np.ndarray) -> np.ndarray:
    return kelvin(np.maximum(celsius, MEASURED.celsius[0]))


def heat_stress(celsius: float | np.ndarray) -> np.ndarray:
    """S_T, shared by both laws: the rate about doubles for 10 K above 25 C."""
    absolute = credited_kelvin(celsius)
    return np.exp(0.0693 * (absolute - REFERENCE_KELVIN) * REFERENCE_KELVIN / absolute)


@dataclass(frozen=True)
class DamageLaw(ABC):
    settings: Aging
    measured = MEASURED

    @abstractmethod
    def yearly_damage(self, usage: Usage) -> tuple[float, float]:
        """The calendar's part, and cycling's."""

    def loss(self, damage: float) -> float:
        return damage

    def damage(self, loss: float) -> float:
        return loss

    def _years(self, rates: list[float]) -> tuple[np.ndarray, np.ndarray]:
        """The time and the damage as each stage begins, and at the end of life."""
        ends = stage_ends(len(rates), 1 - self.settings.end_of_life_capacity)
        damage = np.array([0, *map(self.damage, ends)])
        return np.append(0, np.cumsum(np.diff(damage) / rates)), damage

    def wear(self, *stages: Usage) -> Wear:
        calendar, cycling = np.array([self.yearly_damage(usage) for usage in stages]).T
        years, damage = self._years(calendar + cycling)
        calendar_shares = calendar / (calendar + cycling)
        celsius = stages[0].temperatures(self.settings.temperature_celsius)
        return Wear(
            fade_per_year=float(self.loss(calendar[0] + cycling[0])),
            life_years=float(years[-1]),
            calendar_share=float(np.average(calendar_shares, weights=np.diff(damage))),
            outside_temperature_share=MEASURED.outside(celsius),
        )

    def path(self, *stages: Usage) -> tuple[np.ndarray, np.ndarray]:
        years, damage = self._years([sum(self.yearly_damage(usage)) for usage in stages])
        times = years[-1] * np.linspace(0, 1, _PATH_POINTS) ** 2
        losses = [self.loss(so_far) for so_far in np.interp(times, years, damage)]
        return times, 1 - np.array(losses)
