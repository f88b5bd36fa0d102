"""What would help most: each change is replayed alone, on the device with no ceiling.

A device that needs its saving mode or frost cut-off keeps that throughout.
"""

import math
from dataclasses import dataclass
from typing import Any

from slowfade.aging.caveats import TRUSTED_YEARS
from slowfade.common.threads import map_in_threads
from slowfade.device.controllers.caps import NO_CAP
from slowfade.device.controllers.voltage_rule import VoltageControl
from slowfade.device.controllers.voltage_tuning import (
    Trials,
    TunedControl,
    plain_rule,
    tune_control,
)
from slowfade.device.simulation.controller import Controller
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
from slowfade.device.site.record import Record
from slowfade.device.sizing.options import Option, Tilt, options
from slowfade.device.sizing.supply import least_capacity
from slowfade.errors import InputError

_NOTICED_HOURS = 3  # down, a year
_LESS = 0.9  # a change that leaves more of the outages, or of the capacity needed, hardly helps
LONGER = 1.05  # times the life
_AMPLE = 0.5  # a battery that may lose so much of its capacity needs no more margin


@dataclass(frozen=True)
class Change:
    """One change to the device, and how it then fares.

    settings: the dotted keys of the scenario that make the change. A control has none.
    life_gain: life over that without the change, as a geometric mean over the cells, and counting
        no life beyond 20 years.
    helps: the first of `outages`, `margin` and `life` that it improves; None if there is none, or
        if it adds outages.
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


def _helps(before: Inputs, after: Inputs) -> str | None:
    down = replay_score(*after)[HOURS_DOWN]
    down_before = replay_score(*before)[HOURS_DOWN]
    if down > down_before + _NOTICED_HOURS:
        return None
    if down < _LESS * down_before:
        return "outages"
    needed = least_capacity(*after) or math.inf
    needed_before = least_capacity(*before) or math.inf
    if needed_before > _AMPLE and needed < _LESS * needed_before:
        return "margin"
    return "life" if _life_gain(before, after) >= LONGER else None


def _life_gain(before: Inputs, after: Inputs) -> float:
    """Another chemistry's one life is set beside that of each cell of the present range."""
    laws = before.device.life_laws
    changed = replay_score(*after)
    if after.device.life_laws.keys() != laws.keys():
        changed = {f"{name}_life_years": changed[LIFE] for name in laws}
    return typical(gains(before.device, changed, replay_score(*before), TRUSTED_YEARS))


def compared(option: Option, before: Inputs, after: Inputs) -> Change:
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
    )


def as_it_is(device: Device, weather: Record, control: TunedControl) -> Change:
    """The device with no change, as a row like those of the changes."""
    how = "under slowfade_control with no ceiling" if control.is_needed else "with no control"
    unchanged = Inputs(weather, device, control.uncapped)
    return compared(Option("as_it_is", f"as it is, {how}", keys={}), unchanged, unchanged)


def _controller_for(
    option: Option, device: Device, weather: Record, control: TunedControl
) -> Controller:
    """What the changed device runs. `control` is that of the unchanged one."""
    if option.with_control:
        return VoltageControl(tune_control(device, weather).rule)
    if control.is_needed:
        return VoltageControl(plain_rule(Trials(device, weather)))
    return NO_CAP


def try_changes(
    device: Device, site: Site, control: TunedControl, tilt: Tilt | None
) -> list[Change]:
    """Replay the device with each change of its parts alone."""
    before = Inputs(site.record, device, control.uncapped)

    def try_out(option: Option) -> Change | None:
        try:
            settings = site.settings.changed(option.keys)
        except InputError:  # it does not suit the rest of this device
            return None
        changed = Device.of(settings)
        weather = site.record_for(settings)
        controller = _controller_for(option, changed, weather, control)
        return compared(option, before, after=Inputs(weather, changed, controller))

    # Those that tune a control come last and take longest, so they are started first.
    results = map_in_threads(try_out, reversed(list(options(site, tilt))))
    return [change for change in reversed(results) if change is not None]


def _rank(change: Change) -> tuple[float, ...]:
    """Order the changes: staying on comes first, then a wider margin, and then a longer life.

    Of those that end as many outages, a free setting comes before any part.
    """
    capacity = change.least_capacity or math.inf
    if change.helps == "outages":
        costs = change.name != "low_power_setting"
        return 0, math.ceil(change.hours_down_per_year), costs, capacity, -change.life_gain
    if change.helps == "margin":
        return 1, capacity
    if change.helps == "life":
        return 2, -change.life_gain
    return (3,)


def ranked(changes: list[Change]) -> tuple[Change, ...]:
    """The changes, from the best."""
    return tuple(sorted(changes, key=_rank))


def change_named(changes: tuple[Change, ...], name: str) -> Change | None:
    for change in changes:
        if change.name == name:
            return change
    return None
