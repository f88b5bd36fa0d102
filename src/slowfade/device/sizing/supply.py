"""Whether a device can carry its load; if not, why, and what would; and how far it may fade."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from slowfade.device.controllers.caps import NO_CAP
from slowfade.device.controllers.goal import given_limit, saving_limit, tolerated
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.simulation.controller import Controller
from slowfade.device.simulation.device import Device
from slowfade.device.simulation.faults import HEAVIER_LOAD
from slowfade.device.simulation.scores import ROUNDING, dropped_share, loses_at_most, remembered
from slowfade.device.simulation.simulate import shares, worst_run
from slowfade.device.site.record import Record

_WORTH_BUYING = 0.001  # of the load: what a new size may lose, if no limit is given
_MOST_GROWTH = 1000
_BISECTIONS = 10
_THAWED_CELSIUS = 65  # above any limit that can be set

_STRIDE = 10  # points. A board can fail at one capacity and get through at a lower, by luck


@dataclass(frozen=True)
class Supply:
    """The harvest beside the load. Power is at the panel's and the load's terminals.

    carries: with no cap it loses no more than the `tolerated` share of its load.
    cause: if not, `panel`, `battery`, `cold` or `rate`.
    panel_needed, battery_needed_wh: what would do, with the other unchanged and a load 20% higher.
        The first is a value of the key `panel_key`.
    cold_harvest_share: the harvest that came while the battery was too cold to charge.
    thawed_dropped_share, direct_dropped_share: where the cause is the cold, what would be lost if
        the battery could always charge, and with a direct path that the device does not yet have.
    """

    carries: bool
    tolerated: float
    dropped_share: float
    harvest_watts: float
    load_watts: float
    worst_month: int
    worst_month_harvest_watts: float
    cold_harvest_share: float
    panel_key: str
    coldest_charge_celsius: float = 0
    cause: str | None = None
    panel_needed: float | None = None
    battery_needed_wh: float | None = None
    thawed_dropped_share: float | None = None
    direct_dropped_share: float | None = None


def panel_of(settings: DesignScenario) -> tuple[str, float]:
    """The key that sets the harvester's size, and its value."""
    harvest = settings.harvest
    return ("panel_watts", harvest.panel_watts) if harvest.panel_watts else ("scale", harvest.scale)


def buying_limit(settings: DesignScenario) -> float:
    """The share of the load that a size may lose, and still be recommended."""
    limit = given_limit(settings)
    return _WORTH_BUYING if limit is None else limit


def rounded_up(size: float) -> float:
    """To two digits."""
    step = 10.0 ** (math.floor(math.log10(size)) - 1)
    return float(f"{math.ceil(size / step - 1e-9) * step:.2g}")


def _least_size(is_enough: Callable[[float], bool], present: float) -> float | None:
    """By bisection on a logarithmic scale; None if no size will do."""
    too_small = present
    enough = present * _MOST_GROWTH
    if not is_enough(enough):
        return None
    for _ in range(_BISECTIONS):
        middle = math.sqrt(too_small * enough)
        if is_enough(middle):
            enough = middle
        else:
            too_small = middle
    return rounded_up(enough)


def _is_worth_buying(device: Device, controller: Controller, weather: Record) -> bool:
    """Whether a size carries a heavier load at every stage of the battery's life."""
    heavier = weather.scaled(load=HEAVIER_LOAD)
    most_dropped = buying_limit(device.settings) + ROUNDING
    for stage in device.reported_stages:
        found = shares(heavier, device.at(stage), controller, give_up_at=most_dropped)
        if found.dropped > most_dropped or found.saving > saving_limit(device.settings):
            return False
    return True


def _with_sizes_needed(
    supply: Supply, device: Device, weather: Record, uncapped: Controller
) -> Supply:
    _, present_panel = panel_of(device.settings)

    def panel_is_enough(size: float) -> bool:
        return _is_worth_buying(device, uncapped, weather.scaled(harvest=size / present_panel))

    def battery_is_enough(capacity_wh: float) -> bool:
        return _is_worth_buying(device.with_battery(capacity_wh=capacity_wh), uncapped, weather)

    return replace(
        supply,
        panel_needed=_least_size(panel_is_enough, present_panel),
        battery_needed_wh=_least_size(battery_is_enough, device.settings.battery.capacity_wh),
    )


def _thawed(weather: Record) -> Record:
    """The record of a battery that is never too cold to charge."""
    celsius = weather.celsius
    if celsius is not None:  # firmware with a thermometer keeps its own cut-off
        celsius = np.maximum(celsius, _THAWED_CELSIUS)
    return replace(weather, chargeable=np.ones(len(weather.day), dtype=bool), celsius=celsius)


def _with_the_cause(
    supply: Supply, device: Device, weather: Record, uncapped: Controller
) -> Supply:
    thawed_loss = dropped_share(worst_run(_thawed(weather), device, uncapped))
    if thawed_loss <= max(supply.tolerated, supply.dropped_share / 4):
        direct_loss = None
        if not device.settings.has_direct_path:
            with_direct_path = device.with_battery(direct_path=True)
            direct_loss = dropped_share(worst_run(weather, with_direct_path, uncapped))
        return replace(
            supply, cause="cold", thawed_dropped_share=thawed_loss, direct_dropped_share=direct_loss
        )
    worst = weather.worst_month
    if worst.harvest < HEAVIER_LOAD * worst.load:
        return replace(supply, cause="panel")
    if supply.battery_needed_wh:
        return replace(supply, cause="battery")
    return replace(supply, cause="panel" if supply.panel_needed else "rate")


def check_supply(device: Device, weather: Record, uncapped: Controller = NO_CAP) -> Supply:
    """Whether the device carries its load; and if not, why not, and what sizes would.

    `uncapped` is the controller that does most to keep the device on.
    """
    settings = device.settings
    battery = settings.battery
    dropped = dropped_share(worst_run(weather, device, uncapped))
    worst = weather.worst_month
    to_watts = 1 / (weather.slot_hours * battery.charge_efficiency)
    panel_key, _ = panel_of(settings)
    supply = Supply(
        carries=dropped <= tolerated(settings) + ROUNDING,
        tolerated=tolerated(settings),
        dropped_share=dropped,
        harvest_watts=float(weather.harvest.mean()) * to_watts,
        load_watts=float(weather.load.mean()) * battery.discharge_efficiency / weather.slot_hours,
        worst_month=worst.number,
        worst_month_harvest_watts=worst.harvest / worst.slots * to_watts,
        cold_harvest_share=float(
            weather.harvest[~weather.chargeable].sum() / weather.harvest.sum()
        ),
        panel_key=panel_key,
        coldest_charge_celsius=battery.coldest_charge_celsius,
    )
    if supply.carries:
        return supply
    supply = _with_sizes_needed(supply, device, weather, uncapped)
    return _with_the_cause(supply, device, weather, uncapped)


@remembered
def least_capacity(weather: Record, device: Device, controller: Controller) -> float | None:
    """The share of the new capacity down to which no load is lost, or no more than is allowed."""
    limit = given_limit(device.settings) or 0
    new_wh = device.settings.battery.capacity_wh

    def gets_through(percent: int) -> bool:
        faded = replace(device, capacity_wh=new_wh * percent / 100)
        return loses_at_most(weather, faded, controller, limit)

    if not gets_through(100):
        return None
    enough = 100
    while enough > _STRIDE and gets_through(enough - _STRIDE):
        enough -= _STRIDE
    last_stride = range(enough - _STRIDE + 1, enough)
    return (last_stride.start + bisect_left(last_stride, True, key=gets_through)) / 100
