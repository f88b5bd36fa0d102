"""The course of a logged battery: when it ran flat, where it is heading, and when it charged.

A *level* is the volts of one cell, or a gauge's fraction. A day's *low* is the middle of its lowest
fifth of readings, which a charger does not lift. Days are counted back from the last reading, so
each has one night whatever the time zone.

The trend is a Theil-Sen line through the lows of the last two weeks. A voltage also gets a line in
charge, which foresees the knee of the cell's curve. The sooner end counts, unless the volts are
clearly the straighter.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.ndimage import median_filter

from slowfade.device.diagnosis.noise import without_noise
from slowfade.device.diagnosis.result import State
from slowfade.device.diagnosis.volts import DAY
from slowfade.logs.battery.log import StateOfCharge

HOUR = 3600
WINDOW_DAYS = 14
WEEK = 7
HORIZON_DAYS = 45  # a later end is not spoken of, since the season will have changed
_FEWEST_LOWS = 3
_NIGHT = 8 * HOUR  # the shortest silence that may be a whole night
_AT = 0.005  # of a level: so near to another is at it
_FLICKER = 0.012  # of a level: one step of a coarse meter
_CLEARLY = 2  # times the misfit
_RISE = 0.025  # of a level, within a day

# Shares of the capacity.
_MOVE = 0.04  # a smaller change is no change
_NEARLY_EMPTY = 0.1
_LOW = 0.25  # no board is known to stop above this
_AMPLE = 0.5  # after a night at this, silent nights are blamed on the link
_WELL_FILLED = 0.7  # healthy batteries dip so far in dull weather
_LOSS = 0.1  # a fall or a rise that is beyond doubt


class Trend(NamedTuple):
    """`slope` is in levels a day, over the last `span` days, and `level` is the latest low."""

    state: State
    level: float
    slope: float | None = None
    span: float = WINDOW_DAYS
    days_left: float | None = None


def _line(days: np.ndarray, lows: np.ndarray) -> tuple[float, float]:
    """Fit the median slope between all pairs of days, and give it with the level on day 0."""
    earlier, later = np.triu_indices(len(days), k=1)
    slope = np.median((lows[later] - lows[earlier]) / (days[later] - days[earlier]))
    recent = (lows - slope * days)[-_FEWEST_LOWS:]
    return float(slope), float(np.median(recent))


def _days_to(margin: float, slope: float) -> float:
    return max(margin, 0) / -slope if slope < 0 else np.inf


def _runs(places: np.ndarray, follows: np.ndarray) -> list[np.ndarray]:
    """Split `places` into runs. `follows` says of each but the first whether it continues one."""
    return np.split(places, np.flatnonzero(~follows) + 1) if len(places) else []


@dataclass(frozen=True, eq=False)
class Course:
    """A log, and the level at which its device stops, if that is known. Times are in seconds."""

    log: StateOfCharge
    known_shutdown: float | None

    @property
    def seconds(self) -> np.ndarray:
        return self.log.elapsed_seconds

    @property
    def levels(self) -> np.ndarray:
        return self.log.state_of_charge if self.log.volts is None else self.log.volts

    @property
    def _has_a_plateau(self) -> bool:
        return self.log.pack is not None and self.log.pack.cell.is_flat

    def charge(self, levels: np.ndarray | float) -> np.ndarray:
        levels = np.asarray(levels)
        return self.log.pack.cell.charge_at(levels) if self.log.pack else levels

    @cached_property
    def _steady(self) -> np.ndarray:
        """The levels without lone spikes."""
        return median_filter(self.levels, size=3, mode="nearest")

    @cached_property
    def _day(self) -> np.ndarray:
        """The day of each reading: 0 for the last 24 hours, -1 for those before, and so on."""
        return -((self.seconds[-1] - self.seconds) // DAY)

    @cached_property
    def silences(self) -> np.ndarray:
        """The length of the silence after each reading; 0 if only a few reports are missing."""
        log = self.log
        middles = [(gap.start - log.start).total_seconds() + gap.seconds / 2 for gap in log.gaps]
        lengths = np.zeros(len(self.seconds))
        lengths[np.searchsorted(self.seconds, middles) - 1] = [gap.seconds for gap in log.gaps]
        lengths[np.searchsorted(self.seconds, log.powered_seconds) - 1] = 0  # it was heard
        return np.where(lengths > max(2 * HOUR, 3 * log.step_seconds), lengths, 0)

    @property
    def _is_long(self) -> np.ndarray:
        """Whether each silence could be a whole night, and is more than lost packets make."""
        return self.silences >= max(_NIGHT, 5 * self.log.step_seconds)

    @cached_property
    def _all_lows(self) -> pd.Series:
        return pd.Series(self.levels).groupby(self._day).quantile(0.1)

    @cached_property
    def _dies(self) -> np.ndarray:
        """Whether each reading is the last before a silence, at a level that explains it."""
        charge = self.charge(self.levels)
        if self.known_shutdown is not None:
            is_near = charge <= self.charge(self.known_shutdown) + _MOVE
        else:
            # A level is no shutdown if the device has run through a day well below it.
            whole_days = self._all_lows.drop(self._day[self.silences > 0]).to_numpy()
            limit = min(_LOW, self.charge(whole_days).min(initial=1) + _MOVE)
            is_near = (charge <= limit) & self._is_long & (not self._has_a_plateau)
        returns_charged = np.diff(self.levels, append=0) > _FLICKER
        is_a_stop = self._is_long | ((self.silences > 0) & returns_charged)
        return (is_near | (charge <= _NEARLY_EMPTY)) & is_a_stop

    @cached_property
    def shutdown(self) -> float:
        """The known level; or else that at which it first fell silent; or else an empty cell's."""
        if self.known_shutdown is not None:
            return self.known_shutdown
        if self.log.pack is None:
            return 0.0
        if self._dies.any():
            return float(self.levels[self._dies][0])
        cell = self.log.pack.cell
        usual = cell.volts_at(_NEARLY_EMPTY / 2)
        has_run_lower = (self._steady[self._day < 0] < usual).any()
        return cell.volts_at(0) if has_run_lower else usual

    @cached_property
    def _only_by_day(self) -> np.ndarray:
        """Mark the silences of four or more nights in a row, unless it had ample charge."""
        marked = np.zeros(len(self.seconds), dtype=bool)
        nights = np.flatnonzero(self._is_long & (self.silences < DAY))
        a_day_later = np.abs(np.diff(self.seconds[nights]) - DAY) < 4 * HOUR
        for run in _runs(nights, a_day_later):
            # By day a voltage may be the charger's, so only the night before can vouch for it.
            night_before = self._all_lows.loc[self._day[run[0]] - 2 : self._day[run[0]]]
            has_seen_a_night = len(night_before) > 1 and not self.silences[: run[0]][-3:].any()
            can_vouch = has_seen_a_night or self.log.pack is None
            is_ample = can_vouch and self.charge(night_before.min()) > _AMPLE
            marked[run] = len(run) >= 4 and not is_ample
        return marked

    @cached_property
    def _stops(self) -> np.ndarray:
        return self._dies | self._only_by_day

    @property
    def is_intermittent(self) -> bool:
        """Whether it has stopped for want of charge, and started again, in the last two days."""
        return bool(self._stops[self.seconds + self.silences > self.seconds[-1] - 2 * DAY].any())

    @cached_property
    def flat_spells(self) -> list[tuple[float, float]]:
        """Each lasts from running flat until the start of a whole day's running, or the end."""
        is_flat = self._stops | (self._steady <= self.shutdown + _AT)
        breaks = np.flatnonzero(is_flat | (self.silences >= _NIGHT))
        resumed = self.seconds + self.silences
        last = self.seconds[-1]
        has_risen = self.charge(self._steady[-1]) > self.charge(self.shutdown) + _LOSS
        spells = []
        for run in _runs(breaks, self.seconds[breaks[1:]] - resumed[breaks[:-1]] < DAY):
            starts = [*run[self._stops[run]][:1], *run[is_flat[run]][:1]]
            end = resumed[run[-1]]
            was_a_dip = not self._stops[run].any() and end - self.seconds[run[0]] < DAY / 2
            has_ended = last - end >= DAY or (was_a_dip and has_risen)
            if starts:
                spells.append((self.seconds[starts[0]], end if has_ended else last))
        return spells

    @cached_property
    def _in_flat_spell(self) -> np.ndarray:
        within = np.zeros(len(self.seconds), dtype=bool)
        for start, end in self.flat_spells:
            within[self.seconds.searchsorted(start) : self.seconds.searchsorted(end) + 1] = True
        return within

    @property
    def lost_links(self) -> list[tuple[float, float]]:
        """The silences of a day or more that are no part of a flat spell."""
        starts = np.flatnonzero((self.silences >= DAY) & ~self._in_flat_spell)
        return [(self.seconds[start], self.seconds[start + 1]) for start in starts]

    @cached_property
    def lows(self) -> pd.Series:
        """The low of each day, by its number, except those that may have missed the night."""
        frame = pd.DataFrame({"seconds": self.seconds, "level": self.levels})
        running = ~self._in_flat_spell
        days = frame[running].groupby(self._day[running])
        covered = days["seconds"].max() - days["seconds"].min() + 2 * self.log.step_seconds
        is_held = self.log.held.any()  # a log that is written on change may skip the night
        return days["level"].quantile(0.1)[(covered > DAY / 2) | is_held]

    def _with_the_knee(self, lows: pd.Series, left: float, straight: np.ndarray) -> float:
        """Shorten the days `left` by a `straight` line of volts, unless the lows refute a bend."""
        assert self.log.pack is not None
        days = lows.index.to_numpy()
        volts = lows.to_numpy()
        slope, charge = _line(days, self.charge(volts))
        sooner = _days_to(charge - float(self.charge(self.shutdown)), slope)
        bent = [self.log.pack.cell.volts_at(charge + slope * day) for day in days]
        is_straight = np.std(volts - bent) > _CLEARLY * np.std(volts - straight)
        return left if is_straight else min(left, sooner)

    def _falling(self, lows: pd.Series) -> Trend:
        """Carry the line through these lows on to the shutdown."""
        days = lows.index.to_numpy()
        slope, level = _line(days, lows.to_numpy())
        left = _days_to(level - self.shutdown, slope)
        if self.log.pack is not None:
            left = self._with_the_knee(lows, left, straight=level + slope * days)
        in_sight = left if left <= HORIZON_DAYS else None
        return Trend("draining", lows.iloc[-1], slope, span=-days[0], days_left=in_sight)

    def _is_alarming(self, fall: Trend, lost: float) -> bool:
        """Tell whether a fall, which has `lost` so much of the capacity, is more than dull days."""
        if fall.days_left is not None and fall.days_left <= fall.span:
            return True  # it is half done
        is_unfed = self.is_charging(days=min(fall.span - 1, WEEK)) is False
        charged_on = -(self.seconds[-1] - (self.last_charged or 0)) // DAY
        lost_since = self.charge(self.lows.loc[charged_on:].max()) - self.charge(fall.level)
        is_well_filled = self.charge(fall.level) > _WELL_FILLED
        if is_unfed and lost_since > _LOSS:
            return fall.span >= (WEEK if is_well_filled else WEEK / 2)
        if fall.span < WEEK or (is_well_filled and not is_unfed):
            return False
        return fall.days_left is not None or (self.is_shutdown_guessed and lost > _LOSS)

    def _draining(self, lows: pd.Series) -> Trend | None:
        """Find an alarming fall: since the highest of the lows, or else over all of them."""
        charge = self.charge(lows.to_numpy())
        peak = np.flatnonzero(lows >= lows.max() - _FLICKER)[-1]
        lost = charge.max() - charge[-1]
        has_fallen = lost > _MOVE / 2 or lows.max() - lows.iloc[-1] > _RISE
        has_turned = charge[-1] > charge[peak:].min() + _MOVE
        if has_turned or not has_fallen:
            return None
        stretches = [part for part in (lows.iloc[peak:], lows) if len(part) >= _FEWEST_LOWS]
        for fall in map(self._falling, stretches):
            if (fall.slope or 0) < 0 and self._is_alarming(fall, lost):
                return fall
        return None

    @property
    def is_shutdown_guessed(self) -> bool:
        return self.log.pack is not None and self.known_shutdown is None

    @property
    def is_on_plateau(self) -> bool:
        """Whether it is LFP, on the part of the curve where the voltage hardly moves."""
        return self._has_a_plateau and bool(self.charge(self._all_lows.iloc[-1]) > _NEARLY_EMPTY)

    @property
    def is_powered(self) -> bool:
        """Whether the log ends with over a day of marks for external power, and no charge."""
        return bool((self.log.powered_seconds > self.seconds[-1] + DAY).any())

    @cached_property
    def trend(self) -> Trend:
        """Where the battery is heading, as of the last reading."""
        lows = self.lows[self.lows.index > -WINDOW_DAYS]
        if self.is_powered:
            return Trend("unknown", float(self.levels[-1]))
        if self._in_flat_spell[-1]:
            slope = self._falling(lows).slope if len(lows) >= _FEWEST_LOWS else None
            return Trend("flat", float(self.levels[self._day == 0].min()), slope, days_left=0)
        level = float(self._all_lows.iloc[-1])
        if self.is_on_plateau or len(lows) < _FEWEST_LOWS:
            return Trend("unknown", level)
        level = float(lows.iloc[-1])
        if draining := self._draining(lows):
            return draining
        days = lows.index.to_numpy()
        if -days[0] < WEEK - 1:
            return Trend("unknown", level)
        slope, _ = _line(days, lows.to_numpy())
        charge = self.charge(lows.to_numpy())
        if charge[-1] > np.median(charge[:_FEWEST_LOWS]) + _MOVE:
            net_slope = (level - lows.iloc[0]) / -days[0]  # the line ignores a sudden recharge
            return Trend("recovering", level, max(slope, net_slope), span=-days[0])
        return Trend("holding", level, slope, span=-days[0])

    @cached_property
    def last_charged(self) -> float | None:
        """The time of the last sign of charging: a rise, a level that holds, or external power."""
        cleaned, _ = without_noise(self._steady, self.log.step_seconds)
        series = pd.Series(cleaned, pd.to_timedelta(self.seconds, unit="s"))
        reach = pd.Timedelta(seconds=max(DAY, 1.5 * self.log.step_seconds))
        least_rise = _RISE if self.log.pack else _AT  # a voltage also moves with the temperature
        has_risen = cleaned - series.rolling(reach).min().to_numpy() > least_rise
        is_rising = np.diff(cleaned, prepend=cleaned[0]) > 0
        lows = self.lows.reindex(np.arange(self._day[0], 1))
        has_held = lows >= lows.rolling(WINDOW_DAYS, min_periods=WEEK).max() - _FLICKER
        held = np.isin(self._day, lows.index[has_held]) & (not self.is_on_plateau)
        signs = np.append(self.seconds[(has_risen & is_rising) | held], self.log.powered_seconds)
        return float(signs.max()) if len(signs) else None

    def is_charging(self, days: float) -> bool | None:
        """Tell whether the last `days` show charging; None if such a log could not show it."""
        if self.last_charged is not None and self.seconds[-1] - self.last_charged <= days * DAY:
            return True
        is_too_sparse = self.log.step_seconds > 6 * HOUR or self.seconds[-1] < 2 * DAY
        return None if is_too_sparse or self.is_on_plateau else False

    @property
    def charging(self) -> bool | None:
        """Whether it has charged in the last week, or in the later half of a shorter fall."""
        return self.is_charging(days=min(WEEK, max(self.trend.span / 2, 1)))
