"""The design for a device whose load cannot wait: its charge control, and what to buy.

It has two halves, so that the page can show an answer early. `draft_always_on` chooses the
controller, which gives the headline. `Draft.finish` adds its rivals, the stress tests, the changes
that would help, and the map of sizes.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from slowfade.cmdp.solver import Progress
from slowfade.common.threads import at_checkpoints, map_in_threads, side_by_side
from slowfade.device.controllers.ceilings import CeilingOffer, hindsight_cap, offer_ceilings
from slowfade.device.controllers.goal import recommend
from slowfade.device.controllers.voltage_tuning import Control, darker_share, design_control
from slowfade.device.design.always_on_verdict import (
    BuilderOptions,
    Headline,
    SafetyMargins,
    always_on_headline,
    always_on_verdict,
)
from slowfade.device.design.assembly import Evidence, assemble_design, describe_data
from slowfade.device.design.base import Commentary, Design
from slowfade.device.design.remarks import board_warnings, device_notes
from slowfade.device.design.verdict import ControllerChoice
from slowfade.device.hardware.board import UNNAMED
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.simulation.controller import NO_CAP, Controller, capped
from slowfade.device.simulation.faults import control_stress, may_snow, panel_stress
from slowfade.device.simulation.firmware import Rule
from slowfade.device.simulation.outcome import Outcome, outcome
from slowfade.device.simulation.scores import DROPPED, Score, identity, lost, replay_score
from slowfade.device.simulation.simulator import Run
from slowfade.device.simulation.simulators import FORESIGHT, AlwaysOnSimulator, running
from slowfade.device.site.reading import Site
from slowfade.device.site.record import DAYS_A_YEAR, Record
from slowfade.device.sizing.changes import Tried, try_changes, what_would_help
from slowfade.device.sizing.size_map import SizeMap, by_rule, by_schedule, map_sizes
from slowfade.device.sizing.supply import check_supply, least_capacity

_ONE_YEAR = (
    "One year does not show the worst winter, and a typical year leaves it out on purpose, so the "
    "outages here are optimistic."
)
_FETCH_MORE_YEARS = (
    "Give your place instead (--site, or `site` in a scenario), and 15 years or more are fetched "
    "from PVGIS."
)


class Replayed(NamedTuple):
    """The ceilings that were replayed; and by controller, its run at each stage and its outcome."""

    offer: CeilingOffer
    lives: dict[str, list[Run]]
    outcomes: dict[str, Outcome]


def _full_outcome(
    simulator: AlwaysOnSimulator, controller: Controller, runs: list[Run], worst_month: int
) -> Outcome:
    """The outcome that both kinds of device have, with the faults of an always-on one."""
    record = runs[0].record
    shared = outcome(simulator, controller, runs)
    stress = shared.stress | panel_stress(simulator, controller, record, worst_month)
    if controller.rule:
        stress = control_stress(simulator, controller, record) | stress
    if simulator.settings.board:  # no clock is used, and the gauge only for a ceiling in percent
        unused = ("clock",) if controller.ceilings.min() < 100 else ("clock", "gauge")
        stress = {name: score for name, score in stress.items() if not name.startswith(unused)}
    is_a_cap = controller.rule is None and np.ptp(controller.ceilings) == 0
    return replace(
        shared,
        stress=stress,
        ceiling_percent=int(controller.ceilings[0]) if is_a_cap else None,
        least_capacity=least_capacity(simulator, controller, record),
    )


def controllers_on_offer(
    simulator: AlwaysOnSimulator, rule: Rule, offer: CeilingOffer | None
) -> dict[str, Controller]:
    """Each controller by its name in the result, whether or not the device can run it."""
    full_days = simulator.settings.battery.full_charge_days
    controllers = {"serve_at_once": NO_CAP}
    if offer is not None:
        controllers["charge_cap"] = capped(offer.fixed.percent, full_days)
        controllers["schedule"] = capped(offer.seasonal.percent, full_days)
    controllers["control"] = running(rule)
    return controllers


def replay_all(
    simulator: AlwaysOnSimulator,
    record: Record,
    offer: CeilingOffer,
    rule: Rule,
    worst_month: int,
) -> Replayed:
    """Replay and stress every controller on offer, and the two that cannot be built.

    Those are the cap with hindsight, and foresight. The first may lose as much as the schedule; or,
    on a named board, as the rule.
    """
    controllers = controllers_on_offer(simulator, rule, offer)
    rival = controllers["control" if simulator.settings.board else "schedule"]
    hindsight = hindsight_cap(simulator, record, most_lost=lost(simulator, rival, record))
    controllers["hindsight_cap"] = capped(hindsight, simulator.settings.battery.full_charge_days)

    def replay(controller: Controller) -> tuple[list[Run], Outcome]:
        runs = simulator.life(controller, record)
        return runs, _full_outcome(simulator, controller, runs, worst_month)

    # Equal controllers are replayed once. The rule has the most faults, so it starts first.
    distinct = {identity(controller): controller for controller in reversed(controllers.values())}
    replays = dict(zip(distinct, map_in_threads(replay, distinct.values()), strict=True))
    lives = {}
    outcomes = {}
    for name, controller in controllers.items():
        lives[name], outcomes[name] = replays[identity(controller)]
    for name, left_out in offer.left_out.items():
        outcomes[name] = replace(outcomes[name], left_out=left_out)
    lives["foresight"] = simulator.life(FORESIGHT if simulator.life_laws else NO_CAP, record)
    outcomes["foresight"] = outcome(simulator, None, lives["foresight"])
    return Replayed(offer, lives, outcomes)


def design_always_on(site: Site, commentary: Commentary) -> Design:
    return draft_always_on(site, commentary).finish()


def draft_always_on(site: Site, commentary: Commentary) -> "Draft":
    """Choose among the controllers that the device can run, by replaying the site's weather."""
    record = site.record
    simulator = AlwaysOnSimulator(site.settings)
    with at_checkpoints(commentary.monitor.tick):
        commentary.announce("Choosing the control")
        control = design_control(simulator, record)
        usable = _usable_controllers(site.settings, control)

        commentary.announce("Checking the sizes")
        supply = check_supply(simulator, record, control.uncapped)
        offer = offer_ceilings(simulator, record) if "charge_cap" in usable else None
        controllers = controllers_on_offer(simulator, control.rule, offer)
        left_out = offer.left_out if offer else {}
        outcomes = {}
        for name in usable:
            score = replay_score(simulator, controllers[name], record)
            outcomes[name] = Outcome(score, left_out=left_out.get(name, ()))

    recommended = usable[0]  # an undersized device needs other parts, and not a ceiling
    if supply.carries:
        scores = {name: _cautious_score(outcome) for name, outcome in outcomes.items()}
        recommended = recommend(simulator, control.goal, scores)
    choice = ControllerChoice(
        settings=site.settings,
        laws=simulator.law_titles,
        goal=control.goal,
        supply=supply,
        outcomes=outcomes,
        recommended=recommended,
        data=_length_in_words(record),
    )
    return Draft(
        site=site,
        simulator=simulator,
        control=control,
        usable=usable,
        offer=offer,
        choice=choice,
        commentary=commentary,
    )


@dataclass(frozen=True, eq=False)
class Draft:
    """A design whose controller is chosen. Only the `usable` controllers have been replayed.

    `offer` is None if the device can keep no ceiling, and so the headline needs none.
    """

    site: Site
    simulator: AlwaysOnSimulator
    control: Control
    usable: tuple[str, ...]
    offer: CeilingOffer | None
    choice: ControllerChoice
    commentary: Commentary

    @property
    def headline(self) -> Headline:
        return always_on_headline(self.choice, self.control.rule)

    def finish(self, progress: Progress | None = None) -> Design:
        """The whole design. `progress` replaces the draft's own.

        The draft is left as it is, so this may be called again after `progress` has raised.
        """
        commentary = self.commentary.continued(progress)
        with at_checkpoints(commentary.monitor.tick):
            commentary.announce("Trying faults, changes and other sizes")
            tried, replayed, size_map = side_by_side(
                self._try_changes, self._replay_all, self._map_sizes
            )
        choice = replace(
            self.choice,
            outcomes=replayed.outcomes,
            cap=int(replayed.offer.fixed.percent[0]),
            schedule=replayed.offer.seasonal.percent.tolist(),
        )
        changes = what_would_help(self.simulator, tried, choice, self.usable)
        options = BuilderOptions(self.control.rule, self.usable, changes)
        verdict = always_on_verdict(choice, options, self._margins(replayed.offer))

        commentary.notes += device_notes(self.site.settings)
        commentary.warnings += board_warnings(choice, changes)
        commentary.warnings += _short_record_warnings(self.site)
        return replace(
            assemble_design(self.simulator, choice, verdict, self._evidence(replayed), commentary),
            size_map=size_map,
            tilt=tried.tilt,
            baseline=tried.baseline,
            changes=changes,
            rule=self.control.rule,
            usable=self.usable,
        )

    def _try_changes(self) -> Tried:
        return try_changes(self.simulator, self.site, self.control)

    def _replay_all(self) -> Replayed:
        record = self.site.record
        offer = self.offer
        if offer is None:  # the report shows what ceilings would buy, even if none can be kept
            offer = offer_ceilings(self.simulator, record)
        worst_month = self.choice.supply.worst_month
        return replay_all(self.simulator, record, offer, self.control.rule, worst_month)

    def _map_sizes(self) -> SizeMap:
        has_saving_mode = self.site.settings.load.saving_watts is not None
        if self.offer is not None and "schedule" in self.usable and not has_saving_mode:
            controller_for = by_schedule(self.offer.aging, self.offer.seasonal.margin)
        else:
            controller_for = by_rule(self.control.tuned)
        return map_sizes(
            self.simulator,
            self.site.record,
            self.choice.supply,
            controller_for,
            yours=self.choice.score,
        )

    def _margins(self, offer: CeilingOffer) -> SafetyMargins:
        ceilings = offer.fixed if self.choice.recommended == "charge_cap" else offer.seasonal
        return SafetyMargins(ceilings=ceilings.margin, darker_share=darker_share(self.site.record))

    def _evidence(self, replayed: Replayed) -> Evidence:
        record = self.site.record
        unseen = np.full(len(record.day), record.has_several_years)  # each was left out in turn
        snows = may_snow(record, self.choice.supply.worst_month)
        return Evidence(
            lives=replayed.lives,
            unseen=unseen,
            data=describe_data(
                self.site, training=record, replayed=record, unseen=unseen, block="year"
            ),
            schedule=replayed.offer.seasonal,
            unlikely_faults=() if snows else ("snow",),
        )


def _usable_controllers(settings: DesignScenario, control: Control) -> tuple[str, ...]:
    """Those that this device can run and that do all it needs, from the simplest."""
    if control.is_needed:
        return ("control",)
    names = ["serve_at_once"]
    if settings.board:
        names.append("control")
    board = settings.board or UNNAMED
    if board.has_switch and board.gauge:
        names.append("charge_cap")
        if board.clock:
            names.append("schedule")
    return tuple(names)


def _cautious_score(outcome: Outcome) -> Score:
    return outcome.replayed | {DROPPED: outcome.cautious_dropped_share}


def _short_record_warnings(site: Site) -> list[str]:
    if site.record.has_several_years:
        return []
    was_fetched = site.settings.site is not None
    return [_ONE_YEAR if was_fetched else f"{_ONE_YEAR} {_FETCH_MORE_YEARS}"]


def _length_in_words(record: Record) -> str:
    if record.has_several_years:
        return f"{record.days / DAYS_A_YEAR:.0f} years"
    return f"{record.days} days"
