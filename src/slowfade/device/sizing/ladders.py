"""The sizes that are sold, and the search along them."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from slowfade.device.hardware.battery import Battery
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.site.record import Record
from slowfade.device.words import short

_PANEL_WATTS = (0.5, 1, 2, 3, 5, 6, 10, 15, 20, 30, 50, 100, 150, 200, 300, 400)
LARGEST_PANEL_WATTS = _PANEL_WATTS[-1]
_COUNTS = (*range(1, 13), 14, 16, 20, 24, 30, 40, 50, 60, 80, 100, 150, 200, 300, 500, 1000)
_ROUND = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)

# Beyond these, a size is no advice. Each is the greater of a small device's and a large one's.
_MOST_WATTS = 100
_MOST_WATTS_A_WATT = 250  # of load
_MOST_WH = 135  # twelve 18650s
_MOST_DAYS = 40  # of load, in a new battery

Size = TypeVar("Size")


class Pack(NamedTuple):
    """So many cells in parallel, of a size that is sold."""

    cells: int
    cell_mah: float

    @property
    def mah(self) -> float:
        return self.cells * self.cell_mah

    def wh(self, battery: Battery) -> float:
        return round(self.mah * battery.nominal_volts / 1000, 12)


def daily_load_wh(weather: Record) -> float:
    return weather.total_load / weather.days


def largest_watts(weather: Record) -> float:
    return max(_MOST_WATTS, _MOST_WATTS_A_WATT * daily_load_wh(weather) / 24)


def largest_wh(weather: Record) -> float:
    return max(_MOST_WH, _MOST_DAYS * daily_load_wh(weather))


def sold_panels(most_watts: float = math.inf) -> list[float]:
    """Ratings in watts, from the least. Beyond the largest panel, they are of several."""
    arrays = [count * LARGEST_PANEL_WATTS / 2 for count in _COUNTS[2:]]
    return [watts for watts in (*_PANEL_WATTS, *arrays) if watts <= most_watts]


def sold_packs(battery: Battery, most_wh: float = math.inf) -> list[Pack]:
    """From the least: one cell of each size, and then several of the largest."""
    *smaller, largest = battery.chemistry.sold_mah
    packs = [Pack(1, mah) for mah in smaller] + [Pack(count, largest) for count in _COUNTS]
    return [pack for pack in packs if pack.wh(battery) <= most_wh] or packs[:1]


def pack_text(pack: Pack, battery: Battery) -> str:
    """A pack as it is asked for in a shop."""
    kind = battery.chemistry.title
    size = f"{short(pack.cell_mah)} mAh"
    if pack.cell_mah > 10_000 or battery.cell == "lead-acid":
        size = f"{short(pack.cell_mah / 1000)} Ah"
    series = battery.cells_in_series
    if series > 1 and battery.cell == "lead-acid":
        batteries = "battery" if pack.cells == 1 else "batteries in parallel, each"
        return f"{pack.cells} {kind} {batteries} of {short(battery.nominal_volts)} V and {size}"
    if series > 1:
        parallel = f" by {pack.cells} in parallel" if pack.cells > 1 else ""
        return f"{series * pack.cells} {kind} cells of {size}, {series} in series{parallel}"
    if pack.cells > 1:
        return f"{pack.cells} {kind} cells of {size} in parallel"
    return f"1 {kind} cell of {size}"


def round_sizes(above: float, most: float) -> list[float]:
    """Round numbers between two sizes, ten to a decade."""
    decades = range(math.floor(math.log10(above)), math.ceil(math.log10(most)) + 1)
    sizes = [float(f"{digits}e{decade}") for decade in decades for digits in _ROUND]
    return [size for size in sizes if above < size <= most]


def nearest_above(size: float, sold: Sequence[float]) -> float:
    """The least size that is sold and no smaller; or a round one, if that is twice as large."""
    least = size * (1 - 1e-9)
    on_sale = [each for each in sold if least <= each < 2 * least]
    return (on_sale or round_sizes(least, 2 * size))[0]


def first_passing(sizes: Sequence[Size], passes: Callable[[Size], bool]) -> Size | None:
    """The least of rising sizes that passes, by bisection; None if the largest does not."""
    if not sizes or not passes(sizes[-1]):
        return None
    return sizes[bisect_left(sizes, True, hi=len(sizes) - 1, key=passes)]


def panel_of(settings: DesignScenario) -> tuple[str, float]:
    """The key that sets the harvester's size, and its value."""
    harvest = settings.harvest
    return ("panel_watts", harvest.panel_watts) if harvest.panel_watts else ("scale", harvest.scale)


def panels_like(settings: DesignScenario) -> list[float]:
    """The sold values of the key `panel_of` this device. A logged harvester has none."""
    return sold_panels() if settings.harvest.panel_watts else []


def batteries_like(battery: Battery) -> list[float]:
    """The sold capacities, in the unit that this battery was given in."""
    return [battery.resized(pack.wh(battery))[1] for pack in sold_packs(battery)]
