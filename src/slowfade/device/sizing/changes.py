"""What would help most. Each change is designed anew, so its figures are what typing it gives."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

from slowfade.aging.caveats import TRUSTED_YEARS
from slowfade.common.threads import map_in_threads
from slowfade.device.controllers.choice import chosen, is_slow_to_tune, uncapped
from slowfade.device.controllers.goal import WORTH_HAVING, is_enough
from slowfade.device.simulation.device import Device
from slowfade.device.simulation.faults import Inputs
from slowfade.device.simulation.scores import (
    HOURS_DOWN,
    LIFE,
    LONGEST_LIFE,
    gains,
    replay_score,
    typical,
)
from slowfade.device.site.reading import Site
from slowfade.device.sizing.aim import Tilt
from slowfade.device.sizing.options import FREE, Option, options
from slowfade.device.sizing.supply import Cause, least_capacity
from slowfade.device.words import life_text
from slowfade.errors import InputError

_LESS = 0.9  # a change that leaves more of the outages, or of the capacity needed, hardly helps
_MENDS = {"panel": "larger_panel", "battery": "second_cell", "charger": "switching_charger"}
_AMPLE = 0.5  # a battery that may lose so much of its capacity needs no more margin


@dataclass(frozen=True)
class Change:
    """One change to the device, and how it then fares.

    settings: the dotted keys of the scenario that make the change.
    life_gain: life over that without the change, as a geometric mean over the cells, and counting
        no life beyond 20 years.
    helps: the first of `outages`, `margin` and `life` that it improves; None if there is none, or
        if it adds outages.
    is_enough: with it the device gets through this weather.
    """

    name: str
    text: str
    settings: dict[str, Any]
    hours_down_per_year: float
    hours_saving_per_year: float
    life_years: float
    longest_life_years: float | None
    life_gain: float
    least_capacity: float | None
    helps: str | None
    is_enough: bool


def _helps(before: Inputs, after: Inputs) -> str | None:
    down = replay_score(*after)[HOURS_DOWN]
    down_before = replay_score(*before)[HOURS_DOWN]
    if down > down_before:
        return None
    if down < _LESS * down_before:
        return "outages"
    needed = least_capacity(*after) or math.inf
    needed_before = least_capacity(*before) or math.inf
    if needed_before > _AMPLE and needed < _LESS * needed_before:
        return "margin"
    shows = life_text(replay_score(*after)) != life_text(replay_score(*before))
    return "life" if shows and _life_gain(before, after) >= WORTH_HAVING else None


def _life_gain(before: Inputs, after: Inputs) -> float:
    """Another chemistry's one life is set beside that of each cell of the present range."""
    laws = before.device.life_laws
    changed = replay_score(*after)
    if after.device.life_laws.keys() != laws.keys():
        changed = {f"{name}_life_years": changed[LIFE] for name in laws}
    return typical(gains(before.device, changed, replay_score(*before), TRUSTED_YEARS))


def _compared(option: Option, before: Inputs, after: Inputs) -> Change:
    """Replay the device before and after a change."""
    figures = replay_score(*after)
    return Change(
        name=option.name,
        text=option.text,
        settings=option.keys,
        hours_down_per_year=figures[HOURS_DOWN],
        hours_saving_per_year=figures["hours_saving_per_year"],
        life_years=figures[LIFE],
        longest_life_years=figures.get(LONGEST_LIFE),
        life_gain=_life_gain(before, after),
        least_capacity=least_capacity(*after),
        helps=_helps(before, after),
        is_enough=is_enough(after.device.settings, figures),
    )


def as_it_is(designed: Inputs) -> Change:
    """The device with no change, as a row like those of the changes."""
    return _compared(Option("as_it_is", "as it is", keys={}), designed, designed)


def _try_out(option: Option, site: Site, designed: Inputs) -> Change | None:
    """Where tuning is slow, a change that gains nothing without a ceiling is not given one."""
    try:
        settings = site.settings.changed(option.keys)
    except InputError:  # it does not suit the rest of this device
        return None
    device = Device.of(settings)
    weather = site.record_for(settings)
    if is_slow_to_tune(designed.weather, designed.device):
        before = designed._replace(controller=uncapped(designed.weather, designed.device))
        quick = _compared(option, before, Inputs(weather, device, uncapped(weather, device)))
        if not quick.helps:
            return quick
    return _compared(option, designed, Inputs(weather, device, chosen(weather, device)))


def _rank(change: Change, cause: Cause | None) -> tuple[float, ...]:
    """Order the changes: staying on comes first, then a wider margin, and then a longer life.

    Of those that end the outages, a free one is first, and then one that mends their `cause`.
    """
    capacity = change.least_capacity or math.inf
    is_free = change.name in FREE
    mends = change.name == _MENDS.get(str(cause))
    if change.helps == "outages":
        hours = math.ceil(change.hours_down_per_year)
        return 0, not change.is_enough, hours, not is_free, not mends, capacity
    if change.helps == "margin":
        return 1, not is_free, capacity
    if change.helps == "life":
        return 2, -change.life_gain
    return (3,)


def try_changes(
    site: Site, designed: Inputs, tilt: Tilt | None, cause: Cause | None
) -> tuple[Change, ...]:
    """Try each change alone on the `designed` device, and rank them from the best."""
    slowest_first = reversed(list(options(site, tilt)))
    tried = map_in_threads(lambda option: _try_out(option, site, designed), slowest_first)
    return tuple(sorted(filter(None, reversed(tried)), key=partial(_rank, cause=cause)))


def change_named(changes: tuple[Change, ...], name: str) -> Change | None:
    for change in changes:
        if change.name == name:
            return change
    return None
