"""The outages and the life with other sizes of panel and battery."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import cbrt, isclose

from slowfade.common.threads import map_in_threads
from slowfade.device.controllers.choice import chosen, is_slow_to_tune, uncapped
from slowfade.device.controllers.goal import allowed_loss, is_enough
from slowfade.device.simulation.device import Device
from slowfade.device.simulation.scores import (
    DROPPED,
    HOURS_DOWN,
    LIFE,
    LONGEST_LIFE,
    replay_score,
)
from slowfade.device.site.record import Record
from slowfade.device.sizing.ladders import batteries_like, nearest_above, panel_of, panels_like
from slowfade.device.sizing.supply import Supply

_SMALLEST = 0.5  # times the present size
_LEAST_REACH = 3  # times the present size, for the largest


@dataclass(frozen=True)
class Size:
    """`panel` is a value of `Supply.panel_key`. It `meets` if it is enough, and lasts as asked."""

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
    """The sizes that were tried.

    smallest: those that meet the target, and than which no other is smaller in both.
    lacks_ceilings: the other sizes were given no ceiling, since so many years are slow to tune on.
    """

    most_dropped_share: float
    sizes: list[Size]
    smallest: list[Size]
    lacks_ceilings: bool


def _axis(present: float, needed: float | None, sold: Sequence[float]) -> list[float]:
    """Sizes around the present one, which reach the one that is needed."""
    reach = max(_LEAST_REACH, (needed or 0) / present)
    others = [nearest_above(times * present, sold) for times in (_SMALLEST, cbrt(reach), reach)]
    return sorted({present, *(size for size in others if not isclose(size, present))})


def _smallest(sizes: list[Size]) -> list[Size]:
    meeting = [size for size in sizes if size.meets]

    def has_a_smaller(size: Size) -> bool:
        others = (other for other in meeting if other is not size)
        return any(
            other.panel <= size.panel and other.battery_wh <= size.battery_wh for other in others
        )

    return [size for size in meeting if not has_a_smaller(size)]


def map_sizes(weather: Record, device: Device, supply: Supply, has_winter: bool) -> SizeMap:
    """Design the device in each size. None is enough unless the weather `has_winter`."""
    settings = device.settings
    battery = settings.battery
    _, own_panel = panel_of(settings)
    battery_key, own_battery = battery.resized(battery.capacity_wh)
    _, needed_battery = battery.resized(supply.battery_needed_wh or 0)
    weathers = {
        size: weather.scaled(harvest=size / own_panel)
        for size in _axis(own_panel, supply.panel_needed, panels_like(settings))
    }
    devices = {
        size: Device.of(settings.changed({f"battery.{battery_key}": size}))
        for size in _axis(own_battery, needed_battery, batteries_like(battery))
    }
    weathers[own_panel] = weather
    devices[own_battery] = device
    lacks_ceilings = is_slow_to_tune(weather, device)

    def try_out(sizes: tuple[float, float]) -> Size:
        panel, capacity = sizes
        is_the_design = sizes == (own_panel, own_battery)
        controller_for = uncapped if lacks_ceilings and not is_the_design else chosen
        resized = devices[capacity]
        score = replay_score(weathers[panel], resized, controller_for(weathers[panel], resized))
        years = settings.target.life_years
        return Size(
            panel=panel,
            battery_wh=resized.settings.battery.capacity_wh,
            battery_mah=round(1000 * resized.settings.battery.amp_hours, 3),
            dropped_share=score[DROPPED],
            hours_down_per_year=score[HOURS_DOWN],
            hours_saving_per_year=score["hours_saving_per_year"],
            life_years=score[LIFE],
            longest_life_years=score.get(LONGEST_LIFE),
            meets=has_winter and is_enough(settings, score) and (not years or score[LIFE] >= years),
        )

    sizes = map_in_threads(try_out, product(weathers, devices))
    return SizeMap(allowed_loss(settings), sizes, _smallest(sizes), lacks_ceilings)
