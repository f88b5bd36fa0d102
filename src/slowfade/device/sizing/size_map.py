"""Lost load and life over sizes of panel and battery, each under a control of its own."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from slowfade.common.threads import map_in_threads
from slowfade.device.controllers.caps import NO_CAP, capped
from slowfade.device.controllers.ceilings import CeilingFitter
from slowfade.device.controllers.goal import Goal, allowance_over, saving_limit
from slowfade.device.controllers.voltage_rule import VoltageControl
from slowfade.device.controllers.voltage_tuning import Tuned, refit
from slowfade.device.hardware.battery import Battery
from slowfade.device.simulation.controller import Controller
from slowfade.device.simulation.device import Device
from slowfade.device.simulation.scores import (
    DROPPED,
    HOURS_DOWN,
    LIFE,
    LONGEST_LIFE,
    Score,
    lost,
    replay_score,
    service,
)
from slowfade.device.simulation.simulate import worst_run
from slowfade.device.site.record import Record
from slowfade.device.sizing.supply import Supply, buying_limit, panel_of, rounded_up

# The sizes on each side of the present one. More would give a finer map, and take longer.
_SMALLER = 2
_LARGER = 3

_SMALLEST = 0.4  # times the present size
_LEAST_REACH = 3  # times the present size, for the largest
_YEARS_FOR_LIFE = 3

ControllerFor = Callable[[Device, Record], Controller]


@dataclass(frozen=True)
class Size:
    """`panel` is a value of `Supply.panel_key`."""

    panel: float
    battery_wh: float
    battery_mah: float
    dropped_share: float
    hours_down_per_year: float
    hours_saving_per_year: float
    life_years: float
    longest_life_years: float | None
    meets: bool


@dataclass(frozen=True)
class SizeMap:
    """`smallest` are the sizes that meet the target, and than which no other is smaller in both."""

    most_dropped_share: float
    sizes: list[Size]
    smallest: list[Size]


def _axis(present: float, needed: float | None) -> list[float]:
    """Round sizes around the present one, which reach the one that is needed."""
    larger = np.geomspace(present, max(_LEAST_REACH * present, needed or 0), _LARGER + 1)[1:]
    smaller = present * np.geomspace(_SMALLEST, 1, _SMALLER + 1)[:-1]
    return sorted({present, *map(rounded_up, [*smaller, *larger])})


def by_schedule(aging: np.ndarray | None, margin: float) -> ControllerFor:
    """Fit a schedule to each size, with the `aging` and the `margin` of the present size's."""

    def schedule(device: Device, weather: Record) -> Controller:
        if aging is None:
            return NO_CAP
        allowance = allowance_over(device.settings, lost(weather, device, NO_CAP))
        fitter = CeilingFitter(device, weather, aging)
        percent = fitter.lowest(fitter.losses(margin), allowance, years=slice(None))
        return capped(percent, device.settings.battery.full_charge_days)

    return schedule


def by_rule(tuned: Tuned) -> ControllerFor:
    return lambda device, weather: VoltageControl(refit(device, weather, tuned))


def _quick_score(device: Device, controller: Controller, weather: Record) -> Score:
    """Outages need every winter, but a few years give the life."""
    if weather.year[-1] < _YEARS_FOR_LIFE:
        return replay_score(weather, device, controller)
    first_years = weather.at(slice(np.searchsorted(weather.year, _YEARS_FOR_LIFE)))
    score = replay_score(first_years, device, controller)
    return score | service(device, worst_run(weather, device, controller))


def _smallest(sizes: list[Size]) -> list[Size]:
    meeting = [size for size in sizes if size.meets]

    def has_a_smaller(size: Size) -> bool:
        others = (other for other in meeting if other is not size)
        return any(
            other.panel <= size.panel and other.battery_wh <= size.battery_wh for other in others
        )

    return [size for size in meeting if not has_a_smaller(size)]


def _capacities(battery: Battery, needed_wh: float | None) -> list[float]:
    """In Wh, at round numbers of the unit that the battery was given in."""
    _, present = battery.resized(battery.capacity_wh)
    _, needed = battery.resized(needed_wh or 0)
    sizes = _axis(present, needed)
    wh_a_unit = battery.capacity_wh / present
    return [battery.capacity_wh if size == present else size * wh_a_unit for size in sizes]


def map_sizes(
    device: Device,
    weather: Record,
    supply: Supply,
    controller_for: ControllerFor,
    yours: Score,
) -> SizeMap:
    """`yours` is the score of the present size, under the recommended controller."""
    settings = device.settings
    _, present = panel_of(settings)
    goal = Goal(
        life_years=settings.target.life_years,
        dropped_share=buying_limit(settings),
        saving_share=saving_limit(settings),
    )
    panels = _axis(present, supply.panel_needed)
    capacities = _capacities(settings.battery, supply.battery_needed_wh)
    weathers = {panel: weather.scaled(harvest=panel / present) for panel in panels}
    devices = {capacity: device.with_battery(capacity_wh=capacity) for capacity in capacities}

    def try_out(panel_and_capacity: tuple[float, float]) -> Size:
        panel, capacity = panel_and_capacity
        score = yours
        if panel != present or capacity != settings.battery.capacity_wh:
            resized = devices[capacity]
            weather = weathers[panel]
            score = _quick_score(resized, controller_for(resized, weather), weather)
        return Size(
            panel=panel,
            battery_wh=capacity,
            battery_mah=round(1000 * capacity / settings.battery.nominal_volts, 3),
            dropped_share=score[DROPPED],
            hours_down_per_year=score[HOURS_DOWN],
            hours_saving_per_year=score["hours_saving_per_year"],
            life_years=score[LIFE],
            longest_life_years=score.get(LONGEST_LIFE),
            meets=goal.met_by(score),
        )

    sizes = map_in_threads(try_out, product(panels, capacities))
    return SizeMap(goal.dropped_share, sizes, _smallest(sizes))
