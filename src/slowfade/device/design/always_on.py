"""The design for a device whose load cannot wait: its charge control, and what to buy.

The headline needs only the controllers that the device can run, so the page shows it early. Their
rivals, the faults, the changes and the map of sizes take several times as long.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from slowfade.common.threads import announce, map_in_threads
from slowfade.device.controllers.caps import FORESIGHT, NO_CAP, Cap, capped
from slowfade.device.controllers.ceilings import (
    CeilingOffer,
    Ceilings,
    hindsight_cap,
    offer_ceilings,
)
from slowfade.device.controllers.goal import Goal, recommend
from slowfade.device.controllers.voltage_rule import VoltageControl
from slowfade.device.controllers.voltage_tuning import TunedControl, tune_control
from slowfade.device.design.always_on_verdict import always_on_verdict
from slowfade.device.design.base import Data, Design, Verdict
from slowfade.device.design.remarks import (
    all_notes,
    all_warnings,
    board_warnings,
    device_notes,
    short_record_warnings,
)
from slowfade.device.hardware.board import UNNAMED
from slowfade.device.simulation.controller import Controller
from slowfade.device.simulation.device import Device
from slowfade.device.simulation.faults import Inputs
from slowfade.device.simulation.firmware import Rule
from slowfade.device.simulation.outcome import Outcome, outcome
from slowfade.device.simulation.scores import DROPPED, Score, lost, replay_score
from slowfade.device.site.record import DAYS_A_YEAR, Record
from slowfade.device.sizing.changes import LONGER, Change, as_it_is, compared, ranked, try_changes
from slowfade.device.sizing.options import Option, Tilt, best_tilt
from slowfade.device.sizing.size_map import SizeMap, by_rule, by_schedule, map_sizes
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

    @cached_property
    def _tuned(self) -> TunedControl:
        announce("Choosing the control")
        return tune_control(self.device, self.weather)

    @cached_property
    def _ceilings(self) -> CeilingOffer:
        return offer_ceilings(self.device, self.weather)

    @cached_property
    def _hindsight_percent(self) -> int:
        """That cap may lose as much as the schedule; or, on a named board, as the rule."""
        rival = self.controller("control" if self.settings.board else "schedule")
        most_lost = lost(self.weather, self.device, rival)
        return hindsight_cap(self.device, self.weather, most_lost)

    def _makers(self) -> dict[str, Callable[[], Controller]]:
        """How to get each controller, by its key. None is tuned before it is needed."""
        full_days = self.settings.battery.full_charge_days
        return {
            "serve_at_once": lambda: NO_CAP,
            "charge_cap": lambda: capped(self.fixed_ceilings.percent, full_days),
            "schedule": lambda: capped(self.monthly_ceilings.percent, full_days),
            "control": lambda: VoltageControl(self._tuned.rule),
            "hindsight_cap": lambda: capped(self._hindsight_percent, full_days),
            "foresight": lambda: FORESIGHT,
        }

    def controller(self, name: str) -> Controller:
        return self._makers()[name]()

    @cached_property
    def rule(self) -> Rule:
        return self._tuned.rule

    @cached_property
    def fixed_ceilings(self) -> Ceilings:
        return self._ceilings.fixed

    @cached_property
    def monthly_ceilings(self) -> Ceilings:
        return self._ceilings.seasonal

    @cached_property
    def usable(self) -> tuple[str, ...]:
        """Those that this device can run and that do all it needs, from the simplest."""
        if self._tuned.is_needed:
            return ("control",)
        names = ["serve_at_once"]
        if self.settings.board:
            names.append("control")
        board = self.settings.board or UNNAMED
        if board.has_switch and board.gauge:
            names.append("charge_cap")
            if board.clock:
                names.append("schedule")
        return tuple(names)

    @cached_property
    def goal(self) -> Goal:
        return self._tuned.goal

    @cached_property
    def supply(self) -> Supply:
        uncapped = self._tuned.uncapped
        announce("Checking the sizes")
        return check_supply(self.device, self.weather, uncapped)

    def _left_out(self, name: str) -> tuple[float, ...]:
        """The share of the load lost in each year, under ceilings that were fitted without it."""
        if name == "charge_cap":
            return self.fixed_ceilings.left_out
        return self.monthly_ceilings.left_out if name == "schedule" else ()

    def _cautious_score(self, name: str) -> Score:
        replayed = replay_score(self.weather, self.device, self.controller(name))
        cautious = Outcome(replayed, left_out=self._left_out(name)).cautious_dropped_share
        return replayed | {DROPPED: cautious}

    @cached_property
    def recommended(self) -> str:
        if not self.supply.carries:  # an undersized device needs other parts, and not a ceiling
            return self.usable[0]
        scores = {name: self._cautious_score(name) for name in self.usable}
        return recommend(self.device, self.goal, scores)

    @property
    def score(self) -> Score:
        """The figures of the recommended controller, without waiting for any fault to be tried."""
        return replay_score(self.weather, self.device, self.controller(self.recommended))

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
        offered = {name: make() for name, make in self._makers().items()}
        announce("Trying faults")
        # Equal controllers are replayed once. The rule has the most faults, so it starts first.
        distinct = dict.fromkeys([offered["control"], *offered.values()])
        outcomes = dict(zip(distinct, map_in_threads(self._outcome, distinct), strict=True))
        return {
            name: replace(outcomes[controller], left_out=self._left_out(name))
            for name, controller in offered.items()
        }

    # What to change or buy.

    @cached_property
    def tilt(self) -> Tilt | None:
        return best_tilt(self.site)

    @cached_property
    def baseline(self) -> Change:
        return as_it_is(self.device, self.weather, self._tuned)

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        announce("Trying changes")
        changes = try_changes(self.device, self.site, self._tuned, self.tilt)
        board = self.settings.board or UNNAMED
        if self.device.life_laws and (board.has_switch or board.sets_voltage):
            changes.append(self._ceiling_as_change())
        return ranked(changes)

    def _ceiling_as_change(self) -> Change:
        """The recommended ceiling; or else the last that the device can keep, which buys little."""
        name = self.usable[-1] if self.recommended == "serve_at_once" else self.recommended
        texts = {
            "control": "let slowfade_control hold the charge down",
            "charge_cap": f"stop charging at {self.cap_percent}%",
            "schedule": "stop charging at a ceiling for each month",
        }
        before = Inputs(self.weather, self.device, self._tuned.uncapped)
        after = before._replace(controller=self.controller(name))
        change = compared(Option("ceiling", texts[name], keys={}), before, after)
        helps = name == self.recommended and change.life_gain >= LONGER
        return replace(change, helps="life" if helps else None)

    @cached_property
    def size_map(self) -> SizeMap:
        announce("Trying other sizes")
        if "schedule" in self.usable and self.settings.load.saving_watts is None:
            controller_for = by_schedule(self._ceilings.aging, self.monthly_ceilings.margin)
        else:
            controller_for = by_rule(self._tuned.tuned)
        return map_sizes(self.device, self.weather, self.supply, controller_for, yours=self.score)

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
