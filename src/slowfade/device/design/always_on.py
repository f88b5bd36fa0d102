"""The design for a device whose load cannot wait: its charge control, and what to buy.

The headline needs only the controllers that the device can run, so the page shows it early, and
then the kit. Their rivals, the faults, the changes and the map of sizes take several times as long.
"""

from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from slowfade.common.threads import announce, map_in_threads
from slowfade.device.controllers import choice
from slowfade.device.controllers.caps import FORESIGHT, Cap
from slowfade.device.controllers.ceilings import Ceilings
from slowfade.device.controllers.goal import Goal, is_enough
from slowfade.device.design.always_on_verdict import always_on_verdict
from slowfade.device.design.base import Data, Design, Verdict
from slowfade.device.design.remarks import (
    all_notes,
    all_warnings,
    board_warnings,
    device_notes,
    short_record_warnings,
)
from slowfade.device.simulation.controller import Controller
from slowfade.device.simulation.device import Device
from slowfade.device.simulation.faults import Inputs
from slowfade.device.simulation.firmware import Rule
from slowfade.device.simulation.outcome import Outcome, outcome
from slowfade.device.simulation.scores import Score, replay_score
from slowfade.device.site.record import DAYS_A_YEAR, Record
from slowfade.device.sizing.aim import Tilt, best_aim
from slowfade.device.sizing.changes import Change, as_it_is, try_changes
from slowfade.device.sizing.kit import Kit, Shop
from slowfade.device.sizing.size_map import SizeMap, map_sizes
from slowfade.device.sizing.supply import Supply, check_supply, least_capacity


class AlwaysOnDesign(Design):
    """Every controller is tuned on the whole record, and judged by replaying it."""

    @cached_property
    def device(self) -> Device:
        return Device.of(self.settings)

    @cached_property
    def weather(self) -> Record:
        return self.site.record

    # The controllers, and the choice among them.

    def controller(self, name: str) -> Controller:
        return choice.controller(self.weather, self.device, name)

    @cached_property
    def rule(self) -> Rule:
        return choice.rule_for(self.weather, self.device)

    @cached_property
    def fixed_ceilings(self) -> Ceilings:
        return choice.ceilings_for(self.weather, self.device).fixed

    @cached_property
    def monthly_ceilings(self) -> Ceilings:
        return choice.ceilings_for(self.weather, self.device).seasonal

    @cached_property
    def usable(self) -> tuple[str, ...]:
        return choice.usable(self.weather, self.device)

    @cached_property
    def goal(self) -> Goal:
        return Goal.of(self.settings, choice.uncapped_score(self.weather, self.device))

    @cached_property
    def supply(self) -> Supply:
        announce("Checking the sizes")
        return check_supply(self.device, self.weather)

    @cached_property
    def recommended(self) -> str:
        announce("Choosing the control")
        return choice.recommended(self.weather, self.device)

    @cached_property
    def _designed(self) -> Inputs:
        return Inputs(self.weather, self.device, self.controller(self.recommended))

    @property
    def score(self) -> Score:
        """The figures of the recommended controller, without waiting for any fault to be tried."""
        return replay_score(*self._designed)

    @cached_property
    def is_enough(self) -> bool:
        return is_enough(self.settings, self.score)

    def _outcome(self, controller: Controller) -> Outcome:
        replayed = outcome(self.weather, self.device, controller)
        if controller is FORESIGHT:
            return replayed
        percent = None
        if isinstance(controller, Cap) and controller.is_fixed:
            percent = controller.percent[0]
        capacity = least_capacity(self.weather, self.device, controller)
        return replace(replayed, ceiling_percent=percent, least_capacity=capacity)

    @cached_property
    def controllers(self) -> dict[str, Outcome]:
        makers = choice.offered(self.weather, self.device)
        offered = {name: make() for name, make in makers.items()}
        # Equal controllers are replayed once. The rule has the most faults, so it starts first.
        distinct = dict.fromkeys([offered["control"], *offered.values()])
        outcomes = dict(zip(distinct, map_in_threads(self._outcome, distinct), strict=True))
        return {
            name: replace(outcomes[each], left_out=choice.left_out(self.weather, self.device, name))
            for name, each in offered.items()
        }

    # What to change or buy.

    @cached_property
    def shop(self) -> Shop:
        return Shop(self.site)

    @cached_property
    def kit(self) -> Kit | None:
        announce("Choosing the kit")
        return None if self.site.missing_months else self.shop.cheapest

    @cached_property
    def cheaper_kit(self) -> Kit | None:
        return None if self.site.missing_months else self.shop.cheaper

    @cached_property
    def safer_kit(self) -> Kit | None:
        return self.shop.safer if self.kit else None

    @cached_property
    def tilt(self) -> Tilt | None:
        return best_aim(self.site)

    @cached_property
    def baseline(self) -> Change:
        return as_it_is(self._designed)

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        return try_changes(self.site, self._designed, self.tilt, self.cause)

    @cached_property
    def size_map(self) -> SizeMap:
        has_winter = not self.site.missing_months
        return map_sizes(self.weather, self.device, self.supply, has_winter)

    def to_dict(self) -> dict[str, Any]:
        self.choose()
        announce("Trying faults, changes and other sizes")
        slowest_first = ("changes", "controllers", "size_map", "cheaper_kit", "safer_kit", "replay")
        map_in_threads(partial(getattr, self), slowest_first)
        return super().to_dict()

    # In words.

    @cached_property
    def replayed_text(self) -> str:
        if self.weather.has_several_years:
            return f"{self.weather.days / DAYS_A_YEAR:.0f} years"
        return f"{self.weather.days} days"

    @cached_property
    def verdict(self) -> Verdict:
        return always_on_verdict(self)

    @cached_property
    def remarks(self) -> list[str]:
        return all_notes(self, self._reading_notes + device_notes(self.settings))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        own = board_warnings(self) + short_record_warnings(self.site)
        return all_warnings(self, self._reading_warnings + own)

    @cached_property
    def unseen(self) -> np.ndarray:
        """Of several years, each was left out in turn."""
        return np.full(len(self.weather.day), self.weather.has_several_years)

    @cached_property
    def data(self) -> Data:
        return self._describe_data(training=self.weather, block="year")
