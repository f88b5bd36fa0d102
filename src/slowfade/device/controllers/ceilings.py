"""The lowest ceilings that keep the lost load within an allowance: twelve by month, or one.

With d[t] the slot's load less its harvest, the charge that the future needs under a ceiling c is

    need[t] = clip(need[t + 1] + d[t], 0, c),

and what the upper clip cuts off is load lost. One backward pass gives L_m(c), the load lost if
month m alone has the ceiling c. With A_m(c) the month's rate of aging at that charge, the schedule
minimises the Lagrangian sum A_m(c_m) + multiplier L_m(c_m), month by month, at the least multiplier
that keeps sum L_m within the allowance. So hot months give up charge first.

Ceilings overfit. They are therefore fitted to worse weather. A *margin* m divides the harvest by
1 + m, adds m / 5 to the load, and makes frost 2 m degrees deeper; each month is also shifted early
and late. The margin is the least under which years left out keep the allowance, and never less than
a floor that was measured for records of that length.
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from slowfade.aging.laws import make_law
from slowfade.aging.usage import Law, Usage
from slowfade.common.compiled import compiled
from slowfade.common.threads import map_in_threads
from slowfade.device.controllers.caps import NO_CAP, capped
from slowfade.device.controllers.goal import (
    AS_GOOD,
    allowance_over,
    gain_for_all,
)
from slowfade.device.hardware.cells import laws_of
from slowfade.device.hardware.voltage import PERCENTS
from slowfade.device.simulation.device import Device
from slowfade.device.simulation.scores import (
    DROPPED,
    ROUNDING,
    Score,
    gains,
    loses_at_most,
    replay_score,
    shares_lost,
    typical,
)
from slowfade.device.simulation.simulate import simulate
from slowfade.device.site.record import DAYS_A_YEAR, MONTHS, Record

_LEVELS = np.linspace(0.1, 1, 10)  # charges at which the rate is found; between them, a line
_QUANTILES = (np.arange(24) + 0.5) / 24  # of a month's temperatures: one day that stands for it
_EARLY_LIFE = {"end_of_life_capacity": 0.95}  # a short path is quick
_HARM = 1.001  # a rate that is so many times a full cell's

MARGINS = (0.3, 0.45, 0.6, 0.8, 1.0, 1.3, 2.0)
LEAST_MARGINS = {1: 1.3, 2: 0.6, 4: 0.45, 8: 0.3}
"""By years of record; see `benchmarks/margins.py`. Wider ones lose less load, and less life."""

SHIFT_DAYS = 12  # a dark spell could have come this much earlier or later
EXTRA_LOAD = 0.2  # a share, at a margin of 1
EXTRA_FROST = 2  # degrees, likewise
_LEAST_DAYS = 10  # of a month, before its ceiling may be lowered
SPENT = 0.5  # of the allowance; the rest is for years worse than any on record
_MULTIPLIERS = np.geomspace(1e-3, 1e7, 121)
_NO_CEILINGS = np.array(NO_CAP.percent)
_LEAD_IN_DAYS = 90  # before a year left out, so that it starts with a realistic charge


def _rates(law: Law, celsius: np.ndarray | None) -> np.ndarray:
    """(101,) one over the life, by percent of charge."""
    days = (Usage(np.full(len(_QUANTILES), level), 86_400, 0, celsius) for level in _LEVELS)
    lives = [law.wear(day).life_years for day in days]
    return np.exp(-np.interp(PERCENTS / 100, _LEVELS, np.log(lives)))


def _by_month(law: Law, weather: Record) -> np.ndarray:
    """(MONTHS, 101). A month that the record lacks has the whole record's temperatures."""
    if weather.celsius is None:
        return np.tile(_rates(law, None), (MONTHS, 1))
    rates = []
    for month in range(1, MONTHS + 1):
        celsius = weather.celsius[weather.month == month]
        if len(celsius) == 0:
            celsius = weather.celsius
        rates.append(_rates(law, np.quantile(celsius, _QUANTILES)))
    return np.array(rates)


def monthly_aging(device: Device, weather: Record) -> np.ndarray:
    """(MONTHS, 101) the rate of aging at each percent of charge, over the year's mean when full.

    Of several laws it is the mean. It is infinite where any of them ages faster than when full, so
    that no such ceiling is chosen.
    """
    early = device.settings.aging.changed(_EARLY_LIFE)
    laws = [make_law(cell, early) for cell in laws_of(device.settings.cell)]
    rates = np.array([_by_month(law, weather) for law in laws])
    full = rates[:, :, -1:]
    harmful = (rates > _HARM * full).any(axis=0)
    rising = np.minimum(np.maximum.accumulate(rates, axis=2), full)
    relative = (rising / full.mean(axis=1, keepdims=True)).mean(axis=0)
    return np.where(harmful, np.inf, relative + 1e-6 * PERCENTS)  # a tie goes to the lower


@compiled
def _overflow(
    deficit: np.ndarray, free_need: np.ndarray, group: np.ndarray, rooms: np.ndarray, groups: int
) -> np.ndarray:
    """(groups, rooms) the load lost if one group of slots alone holds only so much charge."""
    lost = np.zeros((groups, len(rooms)))
    need = np.zeros(len(rooms))
    for slot in range(len(deficit) - 1, -1, -1):
        own = group[slot]
        change = deficit[slot]
        if slot == len(deficit) - 1 or own != group[slot + 1]:
            for room in range(len(rooms)):
                need[room] = min(free_need[slot], rooms[room])
                lost[own, room] += free_need[slot] - need[room]
        elif change <= 0 and need[-1] == 0:
            continue
        for room in range(len(rooms)):
            wanted = max(need[room] + change, 0.0)
            need[room] = min(wanted, rooms[room])
            lost[own, room] += wanted - need[room]
    return lost


@dataclass(frozen=True)
class Ceilings:
    """A ceiling for each month, and the margin that they were fitted with.

    `left_out` is each year's share of load lost under ceilings that were fitted without it. It is
    empty for a single year.
    """

    percent: np.ndarray
    margin: float
    left_out: tuple[float, ...] = ()


def least_margin(weather: Record) -> float:
    years = max(round(weather.days / DAYS_A_YEAR), 1)
    return LEAST_MARGINS[max(least for least in LEAST_MARGINS if least <= years)]


def _may_spend(allowance: float) -> float:
    return SPENT * max(allowance, 0) + ROUNDING


class CeilingFitter:
    """Fits ceilings to one record. With `aging`, from `monthly_aging`, each month gets its own.

    A *part* of the year is what has a ceiling of its own: a month, or else the whole year.
    """

    def __init__(self, device: Device, weather: Record, aging: np.ndarray | None) -> None:
        self.device = device
        self._weather = weather
        self._percent = np.arange(device.lowest_ceiling, 101)
        self.years = int(weather.year[-1]) + 1
        self.least_margin = least_margin(weather)

        # A grouping numbers each slot by its year and part.
        if aging is None:
            self._aging = None
            self._parts = 1
            self._groupings = [weather.year]
        else:
            self._aging = aging[:, self._percent]
            self._parts = MONTHS
            self._groupings = [self._months(shift) for shift in (-SHIFT_DAYS, 0, SHIFT_DAYS)]

        loads = [
            np.bincount(group, weights=weather.load, minlength=self.years * self._parts)
            for group in self._groupings
        ]
        self._load = np.mean(loads, axis=0).reshape(self.years, self._parts)
        slots = np.bincount(self._months(shift_days=0), minlength=self.years * MONTHS)
        self._days = slots.reshape(self.years, MONTHS) / weather.slots_per_day

    def _months(self, shift_days: int) -> np.ndarray:
        """(slots,) twelve times the record's year, plus the month from 0 of a shifted calendar."""
        weather = self._weather
        days = weather.day[:: weather.slots_per_day] + shift_days
        month = days.astype("M8[D]").astype("M8[M]").astype(int) % MONTHS
        return weather.year * MONTHS + month.repeat(weather.slots_per_day)

    def losses(self, margin: float) -> np.ndarray:
        """(years, parts, ceilings) the load lost beyond that with no cap, in Wh."""
        device = self.device
        worse = self._weather.scaled(harvest=1 / (1 + margin), load=1 + EXTRA_LOAD * margin)
        worse = worse.colder(EXTRA_FROST * margin)
        deficit = device.deficits(worse)
        need = device.needs(worse)

        hardware = device.hardware
        gauge_error = np.where(self._percent < 100, device.settings.battery.gauge_error_percent, 0)
        rooms = ((self._percent - gauge_error) / 100 - hardware.reserve) * hardware.capacity
        tables = [
            _overflow(deficit, need, group, rooms, self._load.size) for group in self._groupings
        ]
        lost = np.mean(tables, axis=0).reshape(self.years, self._parts, -1)
        return lost - lost[:, :, -1:]

    def candidates(
        self, losses: np.ndarray, years: np.ndarray | slice
    ) -> tuple[np.ndarray, np.ndarray]:
        """The best ceilings at each level of loss, fitted to some of the years.

        Returns the (candidates, 12) ceilings, from the lowest to no cap, and the (candidates,)
        share of the load that they lose. A month that the years hardly cover gets no cap.
        """
        load = np.maximum(self._load[years].sum(axis=0), 1e-300) * self._parts
        shares = losses[years].sum(axis=0) / load[:, None]
        if self._aging is None:
            chosen = np.arange(len(self._percent))[:, None]
        else:
            best = (self._aging + _MULTIPLIERS[:, None, None] * shares).argmin(axis=2)
            no_cap = np.full(MONTHS, len(self._percent) - 1)
            chosen = np.vstack([best, no_cap])
        lost = np.take_along_axis(shares, chosen.T, axis=1).sum(axis=0)

        is_covered = (self._days[years].sum(axis=0) >= _LEAST_DAYS) | (not self._weather.dated)
        percent = np.where(is_covered, self._percent[chosen], 100)
        if self._aging is None:
            percent[:] = percent.max(axis=1, keepdims=True)
        return percent, lost

    def lowest(self, losses: np.ndarray, allowance: float, years: np.ndarray | slice) -> np.ndarray:
        """(12,) the lowest of the candidates that keep within the allowance."""
        percent, lost = self.candidates(losses, years)
        return percent[np.argmax(lost <= _may_spend(allowance))]

    def _left_out(self, ceilings_for: Callable[[int], np.ndarray]) -> np.ndarray:
        """(years,) the share of the load that each year loses under the ceilings for that year."""
        device = self.device
        weather = self._weather
        lost = []
        for year in range(self.years):
            first, end = np.searchsorted(weather.year, [year, year + 1])
            slots = slice(max(first - _LEAD_IN_DAYS * weather.slots_per_day, 0), end)
            run = simulate(weather.at(slots), device, capped(ceilings_for(year)))
            is_in_year = (weather.year[slots] == year).astype(int)
            _, lost_in_year = shares_lost(run, group=is_in_year, groups=2)
            lost.append(lost_in_year)
        return np.array(lost)

    def at_margin(self, margin: float, allowance: float) -> Ceilings:
        losses = self.losses(margin)
        years = np.arange(self.years)
        left_out = np.zeros(0)
        if self.years > 1:
            left_out = self._left_out(lambda year: self.lowest(losses, allowance, years != year))
        return Ceilings(self.lowest(losses, allowance, years), margin, tuple(left_out.tolist()))

    def fit(self, allowance: float) -> Ceilings:
        """The ceilings at the least margin that holds on years left out, or else the nearest.

        `allowance` is the share of the load that may be lost beyond that with no cap.
        """
        if self.years == 1:
            return self.at_margin(self.least_margin, allowance)
        lost_uncapped = self._left_out(lambda _: _NO_CEILINGS).mean()
        tried = []
        for margin in MARGINS:
            if margin < self.least_margin:
                continue
            ceilings = self.at_margin(margin, allowance)
            if np.mean(ceilings.left_out) - lost_uncapped <= _may_spend(allowance):
                return ceilings
            tried.append(ceilings)
        return min(tried, key=lambda ceilings: round(float(np.mean(ceilings.left_out)), 5))


class CeilingOffer(NamedTuple):
    """One ceiling for the whole year, and one for each month."""

    fixed: Ceilings
    seasonal: Ceilings


class _Fitted(NamedTuple):
    """Ceilings, and the life with them over that with no cap."""

    ceilings: Ceilings
    gain: float


def _fit_ceilings(
    device: Device, weather: Record, uncapped: Score, aging: np.ndarray | None
) -> _Fitted:
    """One for each month with `aging`, or else one in all; or no cap, if they harm any cell."""
    allowance = allowance_over(device.settings, uncapped[DROPPED])
    ceilings = CeilingFitter(device, weather, aging).fit(allowance)
    score = replay_score(weather, device, capped(ceilings.percent))
    gain = gain_for_all(device, score, uncapped)
    if not gain:
        return _Fitted(replace(ceilings, percent=_NO_CEILINGS, left_out=()), gain=1.0)
    return _Fitted(ceilings, gain)


def offer_ceilings(device: Device, weather: Record) -> CeilingOffer:
    """The lowest safe ceilings, as a fixed cap and as a schedule by month.

    Where the cap is as good, it serves as the schedule too. With no aging law, neither caps.
    """
    if not device.life_laws:
        no_cap = Ceilings(_NO_CEILINGS, margin=0)
        return CeilingOffer(fixed=no_cap, seasonal=no_cap)
    aging = monthly_aging(device, weather)
    uncapped = replay_score(weather, device, NO_CAP)
    fixed, seasonal = map_in_threads(
        partial(_fit_ceilings, device, weather, uncapped), (None, aging)
    )
    if fixed.gain >= AS_GOOD * seasonal.gain:
        seasonal = fixed
    return CeilingOffer(fixed=fixed.ceilings, seasonal=seasonal.ceilings)


def hindsight_cap(device: Device, weather: Record, most_lost: float) -> int:
    """The lowest fixed cap that loses no more load on this very record, unless no cap lasts longer.

    It is the rival to beat, and cannot be chosen beforehand.
    """
    if not device.life_laws:
        return 100

    def loses_no_more(cap: int) -> bool:
        return loses_at_most(weather, device, capped(cap), most_lost)

    caps = range(device.lowest_ceiling, 100)
    lowest = caps.start + bisect_left(caps, True, key=loses_no_more)
    score = replay_score(weather, device, capped(lowest))
    uncapped = replay_score(weather, device, NO_CAP)
    return lowest if typical(gains(device, score, uncapped)) > 1 else 100
