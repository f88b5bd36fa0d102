"""Whether a device can carry its load; if not, what is short; and how far its battery may fade.

The cause of an outage is found by lifting each limit in turn, and replaying the weather.
"""

from bisect import bisect_left
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from slowfade.device.controllers.choice import plain_control, uncapped
from slowfade.device.controllers.goal import (
    allowed_loss,
    carries,
    given_limit,
    saving_limit,
    tolerated,
)
from slowfade.device.simulation.controller import Controller
from slowfade.device.simulation.device import Device
from slowfade.device.simulation.faults import HEAVIER_LOAD
from slowfade.device.simulation.scores import ROUNDING, dropped_share, loses_at_most, remembered
from slowfade.device.simulation.simulate import shares, worst_run
from slowfade.device.site.record import Record
from slowfade.device.sizing.ladders import (
    first_passing,
    largest_watts,
    largest_wh,
    panel_of,
    round_sizes,
)

Cause = Literal["panel", "battery", "both", "charger", "frost"]

_IN_SUPPLY = {"both": "panel", "charger": "rate", "frost": "cold"}  # the names of `Supply.cause`
_LEAST_GROWTH = 4  # a size may always grow so much, however large it is already
_MOST_SCALE = 1000  # of a logged harvester, whose rating is not known
_THAWED_CELSIUS = 65  # above any limit that can be set
_STRIDE = 10  # points. A board can fail at one capacity and get through at a lower, by luck


@dataclass(frozen=True)
class Supply:
    """The harvest beside the load. Power is at the panel's and the load's terminals.

    carries: with no cap it loses no more than the `tolerated` share of its load, so that a
        control is worth tuning.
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


def gets_through(weather: Record, device: Device, controller: Controller | None = None) -> bool:
    """Whether `goal.is_enough` holds at every stage of the battery's life. It gives up early."""
    controller = controller or plain_control(weather, device)
    most_dropped = allowed_loss(device.settings) + ROUNDING
    for stage in device.reported_stages:
        found = shares(weather, device.at(stage), controller, give_up_at=most_dropped)
        if found.dropped > most_dropped or found.saving > saving_limit(device.settings):
            return False
    return True


class Sizes(NamedTuple):
    """A value of the key `panel_of` a device, and a capacity. Either may be missing."""

    panel: float | None
    battery_wh: float | None


def _largest(weather: Record, device: Device) -> tuple[float, float]:
    """The largest panel and battery that are worth naming."""
    key, panel = panel_of(device.settings)
    most_panel = largest_watts(weather) if key == "panel_watts" else _MOST_SCALE * panel
    capacity = device.settings.battery.capacity_wh
    return max(most_panel, _LEAST_GROWTH * panel), max(
        largest_wh(weather), _LEAST_GROWTH * capacity
    )


def least_sizes(weather: Record, device: Device) -> Sizes:
    """The least larger panel that would do with this battery, and battery with this panel."""
    _, panel = panel_of(device.settings)
    most_panel, most_wh = _largest(weather, device)
    return Sizes(
        panel=first_passing(
            round_sizes(panel, most_panel),
            lambda size: gets_through(weather.scaled(harvest=size / panel), device),
        ),
        battery_wh=first_passing(
            round_sizes(device.settings.battery.capacity_wh, most_wh),
            lambda size: gets_through(weather, device.with_battery(capacity_wh=size)),
        ),
    )


def _thawed(weather: Record) -> Record:
    """The record of a battery that is never too cold to charge."""
    celsius = weather.celsius
    if celsius is not None:  # firmware with a thermometer keeps its own cut-off
        celsius = np.maximum(celsius, _THAWED_CELSIUS)
    return replace(weather, chargeable=np.ones(len(weather.day), dtype=bool), celsius=celsius)


def _limit_to_blame(weather: Record, device: Device) -> Cause | None:
    """The limit whose lifting alone ends the outages, if there is one."""
    if gets_through(weather, replace(device, limits_current=False)):
        return "charger"
    return "frost" if gets_through(_thawed(weather), device) else None


def _cheaper_to_mend(device: Device, needed: Sizes) -> Cause:
    """Of a panel and a battery that would each do. A logged harvester is judged by its growth."""
    assert needed.panel and needed.battery_wh
    prices = device.settings.kit
    key, panel = panel_of(device.settings)
    capacity = device.settings.battery.capacity_wh
    if key == "scale":
        return "panel" if needed.panel / panel <= needed.battery_wh / capacity else "battery"
    for_the_panel = prices.price(watts=needed.panel - panel)
    for_the_battery = prices.price(wh=needed.battery_wh - capacity)
    return "panel" if for_the_panel <= for_the_battery else "battery"


@remembered
def cause_of(weather: Record, device: Device) -> Cause:
    """What is short in a device that does not get through."""
    if limit := _limit_to_blame(weather, device):
        return limit
    needed = least_sizes(weather, device)
    if needed.panel and needed.battery_wh:
        return _cheaper_to_mend(device, needed)
    if needed.panel or needed.battery_wh:
        return "panel" if needed.panel else "battery"
    most_panel, most_wh = _largest(weather, device)
    bright = weather.scaled(harvest=most_panel / panel_of(device.settings)[1])
    large = device.with_battery(capacity_wh=most_wh)
    if gets_through(bright, large):
        return "both"
    return _limit_to_blame(bright, large) or "both"


def _with_the_shortage(supply: Supply, weather: Record, device: Device) -> Supply:
    cause = cause_of(weather, device)
    needed = least_sizes(weather.scaled(load=HEAVIER_LOAD), device)
    supply = replace(
        supply,
        cause=_IN_SUPPLY.get(cause, cause),
        panel_needed=needed.panel,
        battery_needed_wh=needed.battery_wh,
    )
    if cause != "frost":
        return supply
    control = uncapped(weather, device)
    direct_loss = None
    if not device.settings.has_direct_path:
        with_direct_path = device.with_battery(direct_path=True)
        direct_loss = dropped_share(worst_run(weather, with_direct_path, control))
    thawed_loss = dropped_share(worst_run(_thawed(weather), device, control))
    return replace(supply, thawed_dropped_share=thawed_loss, direct_dropped_share=direct_loss)


def check_supply(device: Device, weather: Record) -> Supply:
    """Whether the device carries its load; and if not, why not, and what sizes would."""
    settings = device.settings
    battery = settings.battery
    dropped = dropped_share(worst_run(weather, device, uncapped(weather, device)))
    worst = weather.worst_month
    to_watts = 1 / (weather.slot_hours * battery.charge_efficiency)
    panel_key, _ = panel_of(settings)
    supply = Supply(
        carries=carries(settings, dropped),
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
    return supply if supply.carries else _with_the_shortage(supply, weather, device)


@remembered
def least_capacity(weather: Record, device: Device, controller: Controller) -> float | None:
    """The share of the new capacity down to which no load is lost, or no more than is allowed."""
    limit = given_limit(device.settings) or 0
    new_wh = device.settings.battery.capacity_wh

    def lasts(percent: int) -> bool:
        faded = replace(device, capacity_wh=new_wh * percent / 100)
        return loses_at_most(weather, faded, controller, limit)

    if not lasts(100):
        return None
    enough = 100
    while enough > _STRIDE and lasts(enough - _STRIDE):
        enough -= _STRIDE
    last_stride = range(enough - _STRIDE + 1, enough)
    return (last_stride.start + bisect_left(last_stride, True, key=lasts)) / 100
