"""The design for a device whose work can wait: the paper's policy against simpler rules."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from slowfade.cmdp.solver import Monitor
from slowfade.common.memory import release_freed_memory
from slowfade.common.threads import announce
from slowfade.device.controllers.caps import NO_CAP, capped
from slowfade.device.controllers.ceilings import Ceilings
from slowfade.device.controllers.goal import Goal
from slowfade.device.controllers.policy.comparison import Comparison, compare, spread
from slowfade.device.controllers.policy.fit import Fit, check_fit, poor_fits
from slowfade.device.controllers.policy.lagrangian import Verification
from slowfade.device.controllers.policy.lookup import as_controller
from slowfade.device.controllers.policy.sensing import Sensing
from slowfade.device.controllers.policy.system import System, fit_system
from slowfade.device.controllers.policy.training import Split, Trained, margin_needed, split, train
from slowfade.device.controllers.policy.units import Sizes
from slowfade.device.design.base import Data, Design, Verdict
from slowfade.device.design.remarks import all_notes, all_warnings
from slowfade.device.design.verdict import shortage_advice, shortage_headline
from slowfade.device.design.waiting_verdict import waiting_verdict
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.simulation.controller import Controller
from slowfade.device.simulation.device import Device
from slowfade.device.simulation.outcome import Outcome, outcome
from slowfade.device.simulation.scores import Score, score
from slowfade.device.simulation.simulate import simulate_life
from slowfade.device.site.record import MONTHS, Record
from slowfade.device.sizing.supply import Supply, check_supply
from slowfade.errors import InfeasibleError
from slowfade.model.simulation import sample_history
from slowfade.model.system import Policy

_SAMPLED_SLOTS = 50_000  # less noise in the predicted figures, against time
_WORTH_HAVING = 0.02  # the least saving of delay that counts
_MORE_DROPPED = 0.001  # of the load: a saving that drops this much more than a cap is none


def _check_the_limit(settings: DesignScenario, supply: Supply) -> None:
    """Refuse an undersized device that loses more of its load than the user allows."""
    limit = settings.target.max_dropped_percent
    if not supply.carries and limit is not None and 100 * supply.dropped_share > limit:
        raise InfeasibleError(
            f"{shortage_headline(settings, supply)} {shortage_advice(settings, supply)}",
            longest_life_years=None,
            least_dropped_share=supply.dropped_share,
        )


def _sample(policy: Policy, training: Record, unit_wh: float, seed: int) -> Record:
    """Arrivals from the fitted model, at the training days' temperatures."""
    repeats = math.ceil(_SAMPLED_SLOTS / len(training.day))
    slots = np.tile(np.arange(len(training.day)), repeats)
    history = sample_history(policy, len(slots), seed)
    return replace(
        training.at(slots),
        harvest=history.harvest * unit_wh,
        load=history.load * unit_wh,
        chargeable=np.ones(len(slots), dtype=bool),
    )


def _recommend(goal: Goal, outcomes: dict[str, Outcome], comparison: Comparison) -> str:
    """The simplest controller that needs no date, unless the policy is clearly better."""
    rules = {name: outcomes[name].replayed for name in ("serve_at_once", "charge_cap")}
    if comparison.figures["extra_dropped_at_equal_life"] > _MORE_DROPPED:
        return goal.simplest(rules)
    policy = outcomes["policy"].replayed
    simplest = goal.simplest(rules | {"policy": policy})
    saves_much = comparison.figures["delay_saved_at_equal_life"] >= _WORTH_HAVING
    if simplest == "charge_cap" and saves_much and comparison.surely_saves_delay:
        return goal.simplest({"policy": policy, "charge_cap": rules["charge_cap"]})
    return simplest


class WaitingDesign(Design):
    """Each controller is tuned on some of the days, and judged by a replay of the others."""

    @cached_property
    def _days(self) -> Split:
        return split(self.site.record)

    @cached_property
    def weather(self) -> Record:
        return self._days.replayed

    @cached_property
    def unseen(self) -> np.ndarray:
        return self._days.unseen

    # The model, and the controllers that are tuned on the training days.

    @cached_property
    def _system(self) -> System:
        announce("Fitting the model")
        return fit_system(self.settings, self._days.training)

    @cached_property
    def device(self) -> Device:
        return Device.of(self.settings, self._system.queue)

    @cached_property
    def sizes(self) -> Sizes:
        return self._system.sizes

    @cached_property
    def sensing(self) -> Sensing:
        return self._system.sensing

    @cached_property
    def supply(self) -> Supply:
        return check_supply(self.device, self.site.record)

    @cached_property
    def is_enough(self) -> bool:
        return self.supply.carries

    @cached_property
    def _trained(self) -> Trained:
        _check_the_limit(self.settings, self.supply)
        trained = train(self.device, self._system, self._days.training, Monitor(announce))
        release_freed_memory()
        return trained

    @cached_property
    def policy(self) -> Policy:
        return self._trained.policy

    @cached_property
    def verification(self) -> Verification:
        return self._trained.verification

    @cached_property
    def fixed_ceilings(self) -> Ceilings:
        return Ceilings(np.full(MONTHS, self._trained.cap), margin=0)

    @cached_property
    def monthly_ceilings(self) -> Ceilings:
        return self._trained.schedule

    @cached_property
    def _offered(self) -> dict[str, Controller]:
        return {
            "policy": as_controller(self.policy, self.sensing),
            "charge_cap": capped(self.cap_percent),
            "serve_at_once": NO_CAP,
            "schedule": capped(
                self.monthly_ceilings.percent, self.settings.battery.full_charge_days
            ),
        }

    def controller(self, name: str) -> Controller:
        return self._offered[name]

    # Their replays, and the choice among them.

    @cached_property
    def _sampled(self) -> Record:
        seed = self.settings.model.seed
        return _sample(self.policy, self._days.training, self.sizes.unit_wh, seed)

    def _outcome(self, controller: Controller) -> Outcome:
        """That of the replay, beside the figures in the model and on the training days."""
        device = self.device

        def score_on(weather: Record) -> Score:
            return score(device, simulate_life(weather, device, controller), device.laws)

        replayed = outcome(self.weather, device, controller)
        runs = simulate_life(self.weather, device, controller)
        return replace(
            replayed,
            predicted=score_on(self._sampled),
            training=score_on(self._days.training),
            intervals=spread(device, runs, replayed.replayed),
        )

    @cached_property
    def controllers(self) -> dict[str, Outcome]:
        offered = self._offered
        announce("Replaying the weather")
        return {name: self._outcome(controller) for name, controller in offered.items()}

    @cached_property
    def comparison(self) -> Comparison:
        runs = simulate_life(self.weather, self.device, self.controller("policy"))
        return compare(self.device, runs, self.weather, self.unseen)

    @cached_property
    def goal(self) -> Goal:
        return Goal.of(self.settings, self.score_of("serve_at_once"))

    @cached_property
    def recommended(self) -> str:
        simplest = _recommend(self.goal, self.controllers, self.comparison)
        return simplest if self.supply.carries else "serve_at_once"

    @cached_property
    def fit(self) -> dict[str, Fit]:
        return check_fit(self.settings, self._system, self._days.training, self._sampled)

    # In words.

    @cached_property
    def replayed_text(self) -> str:
        days = self.weather.days
        if self.unseen.all():
            return f"the last {days} days, which the tuning never saw"
        return f"{days} days, of which the tuning saw every other {self._days.block_name}"

    @cached_property
    def verdict(self) -> Verdict:
        is_met = self.goal.met_by(self.score)
        margin = None if is_met else margin_needed(self.device, self._days, self.goal)
        return waiting_verdict(self, self.comparison, margin)

    @cached_property
    def remarks(self) -> list[str]:
        own = self._reading_notes + self._system.notes
        if self.recommended != "policy":
            own += poor_fits(self.fit, self.weather.slot_hours)
        return all_notes(self, own)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """A model that fits poorly is worth a warning only if its policy is to be used."""
        own = poor_fits(self.fit, self.weather.slot_hours) if self.recommended == "policy" else []
        return all_warnings(self, self._reading_warnings + own)

    @cached_property
    def data(self) -> Data:
        return self._describe_data(self._days.training, self._days.block_name)
