"""What to buy: the cheapest panel and battery on sale that get through with a margin.

The free remedies come first: the best aim, and the firmware's setting for low power. What the user
gave stays, and so does the board's charger, unless no kit passes with them. The sizes that the
user gave play no part.
"""

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from slowfade.device.controllers.choice import plain_control
from slowfade.device.hardware.panel import FROST_RISE, NO_LOAD_RISE, USB_VOLTS
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.simulation.device import Device
from slowfade.device.site.reading import Site
from slowfade.device.sizing.aim import aim_keys, best_aim
from slowfade.device.sizing.ladders import (
    Pack,
    daily_load_wh,
    first_passing,
    largest_watts,
    largest_wh,
    sold_packs,
    sold_panels,
)
from slowfade.device.sizing.options import Option, low_power_setting, other_charger
from slowfade.device.sizing.supply import gets_through

_SMALL_PANEL_WATTS = 20  # larger ones are made for 12 V batteries
_LARGE_PANEL_VOLTS = 18
_MOST_RESERVES = 4  # a pack may always be so many times the days of load that were asked for
_WORTH_MOVING = 0.8  # of the kit's price: what another must cost less than, to be offered
_WORTH_WIRING = 0.5  # and if it needs another charger

# With this, nearly all kits from a single year get through the others; see `benchmarks/kits.py`.
WIDE_MARGIN = {"kit.less_light_percent": 50, "kit.days_of_load": 15, "kit.colder_degrees": 3}
_LONG_RECORD_DAYS = 2500

Keys = dict[str, Any]


@dataclass(frozen=True)
class Kit:
    """A panel and a battery that are sold, and how to set them up.

    panel_watts, panel_volts: None where the harvest is a log of power, and only a battery is sized.
    tilt_degrees, azimuth_degrees: None where the weather's light cannot be turned to another plane.
    regulator: the panel must reach the board through one, which a 5 V panel has built in.
    cells: how many of `cell_mah` are in parallel.
    steps: what else must be done or changed, in words.
    price: by the scenario's `kit.price_per_watt` and `kit.price_per_wh`.
    settings: the dotted keys that turn the scenario into this kit.
    """

    panel_watts: float | None
    panel_volts: float | None
    tilt_degrees: float | None
    azimuth_degrees: float | None
    regulator: bool
    cells: int
    cell_mah: float
    battery_mah: float
    battery_wh: float
    steps: tuple[str, ...]
    price: float
    settings: Keys


def _panel_keys(settings: DesignScenario, watts: float) -> Keys:
    """The keys for a panel of this rating, of a voltage that is sold and that the board takes."""
    keys: Keys = {}
    if settings.harvest.open_circuit_volts:
        keys["harvest.open_circuit_volts"] = None
    volts = settings.usual_panel_volts
    board = settings.board
    takes_usb = settings.battery.most_volts < USB_VOLTS
    if watts > _SMALL_PANEL_WATTS and (takes_usb or board is None):
        volts = max(volts, _LARGE_PANEL_VOLTS)
    if board and board.is_regulated:
        keys["board.regulator"] = True
    elif board and takes_usb:
        is_too_high = FROST_RISE * NO_LOAD_RISE * volts > (board.input_limit_volts or math.inf)
        if is_too_high or (settings.has_a_linear_charger and watts > _SMALL_PANEL_WATTS):
            keys["board.regulator"] = True
        if is_too_high and watts <= _SMALL_PANEL_WATTS:
            volts = USB_VOLTS
    return {"harvest.panel_watts": watts, "harvest.panel_volts": volts} | keys


def _battery_keys(settings: DesignScenario, pack: Pack) -> Keys:
    """The keys for a pack, which leaks even if the scenario's battery does not."""
    battery = settings.battery
    key, size = battery.resized(pack.wh(battery))
    keys: Keys = {f"battery.{key}": size}
    if not battery.self_discharge_percent_per_month:
        leak = battery.chemistry.self_discharge_percent_per_month
        keys["battery.self_discharge_percent_per_month"] = leak
    return keys


def _kept_watts(settings: DesignScenario) -> float:
    """What the harvest is in proportion to: the panel's rating, less the charger's loss."""
    return (settings.harvest.panel_watts or 1) * settings.charger_share


class _Search:
    """The kits of one site's device, after the same remedies."""

    def __init__(self, site: Site, remedies: list[Option]) -> None:
        self.site = site
        self.steps = tuple(remedy.text for remedy in remedies if remedy.text)
        self.keys = {key: value for remedy in remedies for key, value in remedy.keys.items()}
        self.settings = site.settings.changed(self.keys)
        self._base = site.record_for(self.settings)
        reserve_wh = self.settings.kit.days_of_load * daily_load_wh(self._base)
        most_wh = max(largest_wh(self._base), _MOST_RESERVES * reserve_wh)
        self.packs = sold_packs(self.settings.battery, most_wh)
        self.panels: list[float | None] = [None]  # a logged harvester stays as it is
        if self.settings.harvest.panel_watts:
            self.panels = [*sold_panels(largest_watts(self._base))]

    def _parts(self, watts: float | None, pack: Pack | None) -> Keys:
        """The keys of both parts. One that is None stays as the scenario has it."""
        panel = _panel_keys(self.settings, watts) if watts else {}
        return panel | (_battery_keys(self.settings, pack) if pack else {})

    def gets_through(self, watts: float | None, pack: Pack | None) -> bool:
        """Whether the parts get through both this weather and one with less light."""
        settings = self.settings.changed(self._parts(watts, pack))
        device = Device.of(settings)
        weather = self._base.scaled(harvest=_kept_watts(settings) / _kept_watts(self.settings))
        darker = weather.scaled(harvest=1 - settings.kit.less_light_percent / 100)
        darker = darker.colder(settings.kit.colder_degrees)
        control = plain_control(weather, device)
        return gets_through(darker, device, control) and gets_through(weather, device, control)

    def passes(self, watts: float | None, pack: Pack) -> bool:
        """Whether they also hold the days of load, when the pack is worn."""
        needed_wh = self.settings.kit.days_of_load * daily_load_wh(self._base)
        holds_wh = pack.wh(self.settings.battery) * self._usable_share
        return holds_wh >= needed_wh * (1 - 1e-9) and self.gets_through(watts, pack)

    @cached_property
    def _usable_share(self) -> float:
        reserve = Device.of(self.settings).hardware.reserve
        return self.settings.aging.end_of_life_capacity * (1 - reserve)

    def _price(self, watts: float | None, pack: Pack) -> float:
        return self.settings.kit.price(watts=watts or 0, wh=pack.wh(self.settings.battery))

    def cheapest(self, below: float = math.inf) -> Kit | None:
        """For each pack from the least, find the least panel that passes, if it beats the price."""
        if not self.passes(self.panels[-1], self.packs[-1]):
            return None
        best = None
        for pack in self.packs:
            cheaper = [(watts, pack) for watts in self.panels if self._price(watts, pack) < below]
            found = first_passing(cheaper, lambda parts: self.passes(*parts))
            if found is not None:
                best = found
                below = self._price(*best)
        return self.kit(*best) if best else None

    def kit(self, watts: float | None, pack: Pack) -> Kit:
        parts = self._parts(watts, pack)
        settings = self.settings.changed(parts)
        sky = self.site.harvest.sky
        aimed_sky = sky if sky and sky.can_tilt else None
        return Kit(
            panel_watts=watts,
            panel_volts=settings.harvest.panel_volts if watts else None,
            tilt_degrees=(settings.harvest.tilt_degrees or 0) if aimed_sky else None,
            azimuth_degrees=aimed_sky.facing(settings.harvest) if aimed_sky else None,
            regulator=bool(watts) and settings.is_regulated,
            cells=pack.cells,
            cell_mah=pack.cell_mah,
            battery_mah=pack.mah,
            battery_wh=pack.wh(settings.battery),
            steps=self.steps,
            price=round(self._price(watts, pack), 6),
            settings=self.keys | parts,
        )


class Shop:
    """The kits for one site's device. Each is found when it is first asked for."""

    def __init__(self, site: Site) -> None:
        self._site = site

    def _aimed(self, *, may_tilt: bool, may_turn: bool) -> list[Option]:
        aim = best_aim(self._site, may_tilt=may_tilt, may_turn=may_turn)
        if aim is None:
            return []
        keys = aim_keys(self._site, aim)
        if not may_tilt:
            keys["harvest.tilt_degrees"] = self._site.settings.harvest.tilt_degrees
        return [Option("tilt", "", keys)]

    @cached_property
    def _remedies(self) -> list[list[Option]]:
        """The sets of remedies to try, from the least that the user would have to change."""
        settings = self._site.settings
        aim = self._aimed(
            may_tilt=settings.harvest.tilt_degrees is None,
            may_turn=settings.harvest.azimuth_degrees is None,
        )
        low_power = low_power_setting(settings)
        charger = other_charger(settings)
        sets = [low_power, low_power + charger]
        if self._site.load_is_given:
            sets = [[], low_power, charger, low_power + charger]
        return [aim + each for index, each in enumerate(sets) if each not in sets[:index]]

    def _first_kit(self, further: list[Option]) -> Kit | None:
        kits = (_Search(self._site, each + further).cheapest() for each in self._remedies)
        return next(filter(None, kits), None)

    @cached_property
    def cheapest(self) -> Kit | None:
        """The kit to buy; None if none passes."""
        return self._first_kit(further=[])

    @cached_property
    def cheaper(self) -> Kit | None:
        """One that costs clearly less, with another aim, load or charger than was given."""
        settings = self._site.settings
        free = self._aimed(may_tilt=True, may_turn=True) + low_power_setting(settings)
        price = self.cheapest.price if self.cheapest else math.inf
        kit = _Search(self._site, free).cheapest(below=_WORTH_MOVING * price)
        if kit is None and (charger := other_charger(settings)):
            kit = _Search(self._site, free + charger).cheapest(below=_WORTH_WIRING * price)
        return kit

    @cached_property
    def safer(self) -> Kit | None:
        """A larger kit with a wide margin, if the weather is too short to hold a bad winter."""
        settings = self._site.settings
        if self.cheapest is None or self._site.record.days >= _LONG_RECORD_DAYS:
            return None
        wide = {key: max(settings.value(key), least) for key, least in WIDE_MARGIN.items()}
        kit = self._first_kit(further=[Option("margin", "", wide)])
        return kit if kit and kit.price > self.cheapest.price else None

    def keys_for(self, left_out: list[str]) -> Keys:
        """The keys that complete a device whose `panel`, `battery` or both were left out."""
        if "battery" not in left_out:
            return self._panel_for_the_battery()
        has_a_panel = self._site.settings.harvest.panel_watts and "panel" not in left_out
        return self._battery_for_the_panel() if has_a_panel else self._whole()

    def _whole(self) -> Keys:
        """The keys of the kit; or else of the largest sizes, whose design shows what is short."""
        search = _Search(self._site, self._remedies[0])
        return (self.cheapest or search.kit(search.panels[-1], search.packs[-1])).settings

    def _panel_for_the_battery(self) -> Keys:
        """The keys of the least panel that passes with the user's battery, or else of the kit's."""
        search = _Search(self._site, self._remedies[0])
        watts = first_passing(search.panels, partial(search.gets_through, pack=None))
        watts = watts or self._whole()["harvest.panel_watts"]
        return search.keys | _panel_keys(search.settings, watts)

    def _battery_for_the_panel(self) -> Keys:
        """The keys of the least pack that passes with the user's panel, or else of the kit's."""
        search = _Search(self._site, [])
        pack = first_passing(search.packs, partial(search.passes, None))
        if pack is None and self.cheapest:
            pack = Pack(self.cheapest.cells, self.cheapest.cell_mah)
        return _battery_keys(search.settings, pack or search.packs[-1])
