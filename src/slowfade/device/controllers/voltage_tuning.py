"""Tuning the voltage rule: when to save, then the lowest safe hold, then what a date adds.

A rule must withstand its `Trials` before it is offered, and holds the charge down only if that
buys something.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from slowfade.common.threads import map_in_threads
from slowfade.device.controllers.ceilings import SPENT, least_margin
from slowfade.device.controllers.goal import (
    AS_GOOD,
    NEXT_TO_NOTHING,
    gain_for_all,
    given_limit,
    saving_limit,
)
from slowfade.device.controllers.voltage_rule import TIMINGS, Levels, Timing, VoltageControl
from slowfade.device.simulation.device import (
    NEW,
    NO_DATE,
    RESET_DATE,
    RIGHT_DATE,
    SHIFTED_DATE,
    Device,
)
from slowfade.device.simulation.faults import REBOOT_DAYS
from slowfade.device.simulation.firmware import DAY, Rule
from slowfade.device.simulation.scores import (
    DROPPED,
    ROUNDING,
    Score,
    gains,
    replay_score,
    typical,
)
from slowfade.device.simulation.simulate import Shares, shares
from slowfade.device.site.record import MONTHS, Record

UNDER_FAULTS = 0.001  # of the load: what a hold may cost at the worst, if no limit is given
_SAVING_SPENT = 0.75  # of the time that may be spent saving; the rest is for worse years
_DARKER = 0.3  # of the ceilings' margin: the rule also guards itself, and needs less

_SUMMER_NIGHT_HOURS = 14  # what a month's own, lower hold must still leave
_BRIGHT = 0.6  # of the best month's harvest
_MONTHS_AFTER_A_RESET = (5, 6)  # a clock that restarts in May spends its time in these


def darker_share(weather: Record) -> float:
    """The share of its harvest that a record keeps in the trials; a short one keeps less."""
    return 1 / (1 + _DARKER * least_margin(weather))


class Trials:
    """Replays of one device, mostly with a worn battery. What is replayed twice is remembered."""

    def __init__(self, device: Device, weather: Record) -> None:
        self.device = device
        self.weather = weather
        self.levels = Levels(device, weather)
        self.darker = weather.scaled(harvest=darker_share(weather))
        self._replayed: dict[tuple, Shares] = {}

    def _at_its_worst(self, millivolts: int) -> Device:
        """With the least charge that a reading of this voltage can stand for."""
        error = self.levels.meter_error
        curve = self.levels.emptiest_curve(millivolts - error)
        return self.device.with_circuit(ocv=curve, meter_error=error / 1000)

    def _shares(
        self, device: Device, rule: Rule, weather: Record, give_up_at: float = math.inf
    ) -> Shares:
        circuit = device.circuit
        key = (rule, weather, give_up_at, device.capacity_wh, circuit.ocv.tobytes(), *circuit[1:])
        if key not in self._replayed:
            self._replayed[key] = shares(weather, device, VoltageControl(rule), give_up_at)
        return self._replayed[key]

    def _loses_at_most(self, device: Device, rule: Rule, weather: Record, most: float) -> bool:
        return self._shares(device, rule, weather, most + ROUNDING).dropped <= most + ROUNDING

    def lost_in_the_dark(self, rule: Rule) -> float:
        return self._shares(self._at_its_worst(rule.save_full), rule, self.darker).dropped

    def saves_too_much(self, rule: Rule) -> bool:
        """With the most charge that a reading can stand for, so that it saves soonest."""
        if not rule.save_full:
            return False
        error = self.levels.meter_error
        curve = self.levels.fullest_curve(rule.save_full + error)
        device = self.device.with_circuit(ocv=curve, meter_error=-error / 1000)
        saving = self._shares(device, rule, self.weather).saving
        return saving > _SAVING_SPENT * saving_limit(device.settings)

    def _faults(self, rule: Rule) -> Iterator[tuple[Device, Record]]:
        """Each trial's device and weather: a wrong meter, reboots, darkness, a new cell, a date."""
        worst = self._at_its_worst(min(rule.holds) - rule.band)
        rebooting = worst.with_circuit(reboot_seconds=REBOOT_DAYS * DAY)
        yield worst, self.weather
        yield rebooting, self.weather
        yield worst, self.darker
        yield self.device.at(NEW), self.weather
        if rule.goes_by_month:
            yield rebooting.with_circuit(date=RESET_DATE), self.weather
            yield worst.with_circuit(date=SHIFTED_DATE), self.weather

    def is_safe(self, rule: Rule, plain: Rule) -> bool:
        """Whether it loses next to nothing more than `plain`, which never holds, in any trial."""
        limit = given_limit(self.device.settings)
        base = self._shares(self.device, plain, self.weather).dropped
        if limit is None:
            allowance = NEXT_TO_NOTHING if base else 0  # no hold may cause the first outage
            under_faults = UNDER_FAULTS
        else:
            allowance = max(limit - base, 0)
            under_faults = SPENT * allowance
        for device, weather in self._faults(rule):
            # Reboots and dates change nothing for `plain`, so one replay of it serves for all.
            steady = device.with_circuit(reboot_seconds=0, date=NO_DATE)
            most = self._shares(steady, plain, weather).dropped + under_faults
            if not self._loses_at_most(device, rule, weather, most):
                return False
        if not self._loses_at_most(self.device, rule, self.weather, base + SPENT * allowance):
            return False
        return not self.saves_too_much(rule)


class Tuned(NamedTuple):
    """Two rules for one device.

    plain: it only saves, and guards against frost.
    holding: it also holds the charge down; or it is `plain` again, if no hold is safe.
    """

    plain: Rule
    holding: Rule


def plain_rule(trials: Trials) -> Rule:
    """It saves at the lowest threshold that loses as little as any allowed, in darker weather."""
    levels = trials.levels
    if trials.device.settings.load.saving_watts is None:
        return levels.plain()
    lowest, *higher = map(levels.plain, levels.thresholds())
    losses = {lowest: trials.lost_in_the_dark(lowest)}
    for rule in higher:
        if min(losses.values()) <= NEXT_TO_NOTHING or trials.saves_too_much(rule):
            break
        losses[rule] = trials.lost_in_the_dark(rule)
    enough = min(losses.values()) + NEXT_TO_NOTHING
    as_good = [rule for rule, loss in losses.items() if loss <= enough]
    return as_good[0]


def _lowest_safe(trials: Trials, rules: list[Rule], plain: Rule) -> Rule | None:
    """The next higher must be safe too, since one hold may pass by luck."""
    for place, rule in enumerate(rules):
        if all(trials.is_safe(neighbour, plain) for neighbour in rules[place : place + 2]):
            return rule
    return None


def _bright_months(weather: Record) -> list[int]:
    slots = np.bincount(weather.month, minlength=1 + MONTHS)
    totals = np.bincount(weather.month, weights=weather.usable_harvest, minlength=1 + MONTHS)
    harvest = totals / np.maximum(slots, 1)
    least = _BRIGHT * harvest[1:].max()
    return [month for month in range(1, 1 + MONTHS) if harvest[month] >= least]


def _lowered_in(months: list[int], trials: Trials, rule: Rule, plain: Rule) -> Rule:
    """The rule with the hold of these months lowered step by step, for as long as that is safe."""
    if not months:
        return rule
    step = trials.levels.step
    lowest = trials.levels.lowest_hold(_SUMMER_NIGHT_HOURS)
    for hold in range(rule.holds[0] - step, lowest - 1, -step):
        holds = tuple(hold if month in months else own for month, own in enumerate(rule.holds))
        lower = rule._replace(holds=holds)
        if not trials.is_safe(lower, plain):
            break
        rule = lower
    return rule


def _lower_in_bright_months(trials: Trials, rule: Rule, plain: Rule) -> Rule:
    """As far as a wrong date allows. The months that such a date favours are tried apart."""
    bright = _bright_months(trials.weather)
    favoured = [month for month in bright if month in _MONTHS_AFTER_A_RESET]
    others = [month for month in bright if month not in favoured]
    rule = _lowered_in(others, trials, rule, plain)
    return _lowered_in(favoured, trials, rule, plain)


def _best_holding(trials: Trials, plain: Rule, start: Rule) -> Rule:
    """The safe rule that gains most life, or else `plain`.

    `start` is `plain`, with the threshold at which to save while holding.
    """
    device = trials.device
    weather = trials.weather
    if not device.life_laws:
        return plain

    def gain(rule: Rule) -> float:
        uncapped = replay_score(weather, device, VoltageControl(plain))
        return gain_for_all(device, replay_score(weather, device, VoltageControl(rule)), uncapped)

    def lowest_safe(timing: Timing) -> Rule | None:
        return _lowest_safe(trials, trials.levels.holding(start, timing), plain)

    best = plain
    best_gain = 1.0
    for rule in map_in_threads(lowest_safe, TIMINGS):
        if rule is not None and AS_GOOD * gain(rule) > best_gain:
            best = rule
            best_gain = gain(rule)

    knows_the_date = device.circuit.date == RIGHT_DATE and weather.dated
    if best is not plain and best.has_switch and knows_the_date:
        dated = _lower_in_bright_months(trials, best, plain)
        if gain(dated) > best_gain:
            return dated
    return best


def tune_form(device: Device, weather: Record, *, two_thresholds: bool) -> Tuned:
    """Tune a rule with one threshold for saving, or with two.

    With two it saves early only after dark days, and at the last moment while it holds.
    """
    trials = Trials(device, weather)
    plain = plain_rule(trials)
    start = plain
    if two_thresholds and plain.save_full:
        start = plain._replace(save_holding=trials.levels.thresholds()[0])
    return Tuned(plain, holding=_best_holding(trials, plain, start))


def _two_thresholds_win(device: Device, weather: Record) -> bool:
    """Both forms are tuned on the earlier years, and judged on the later."""
    if not weather.has_several_years:
        return False
    is_late = weather.year > weather.year[-1] // 2
    seen = weather.at(~is_late)
    unseen = weather.at(is_late)

    def on_unseen_years(two_thresholds: bool) -> Score:
        tuned = tune_form(device, seen, two_thresholds=two_thresholds)
        return replay_score(unseen, device, VoltageControl(tuned.holding))

    one, two = map_in_threads(on_unseen_years, (False, True))
    life_gain = typical(gains(device, two, one))
    load_saved = one[DROPPED] - two[DROPPED]
    lasts_longer = AS_GOOD * life_gain > 1 and load_saved >= -NEXT_TO_NOTHING
    loses_less = load_saved > NEXT_TO_NOTHING and life_gain >= AS_GOOD
    return lasts_longer or loses_less


def tune(device: Device, weather: Record) -> Tuned:
    """The device's rules. They have one threshold for saving, unless two do better on new years."""
    simple = tune_form(device, weather, two_thresholds=False)
    levels = Levels(device, weather)
    could_save_later = simple.plain.save_full > levels.thresholds()[0]
    can_hold = bool(device.life_laws and levels.holding(simple.plain, TIMINGS[0]))
    if could_save_later and can_hold and _two_thresholds_win(device, weather):
        return tune_form(device, weather, two_thresholds=True)
    return simple
