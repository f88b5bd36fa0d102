"""The design for a device whose work can wait: the paper's policy against simpler rules."""

import math
from dataclasses import replace

import numpy as np

from slowfade.common.memory import release_freed_memory
from slowfade.device.controllers.goal import Goal
from slowfade.device.controllers.policy.comparison import Comparison, compare, spread
from slowfade.device.controllers.policy.fit import check_fit
from slowfade.device.controllers.policy.lookup import as_controller
from slowfade.device.controllers.policy.system import fit_system
from slowfade.device.controllers.policy.training import Split, margin_needed, split, train
from slowfade.device.design.assembly import Evidence, assemble_design, describe_data
from slowfade.device.design.base import Commentary, Design
from slowfade.device.design.verdict import ControllerChoice, shortage
from slowfade.device.design.waiting_verdict import waiting_verdict
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.simulation.controller import NO_CAP, Controller, capped
from slowfade.device.simulation.outcome import Outcome, outcome
from slowfade.device.simulation.scores import score
from slowfade.device.simulation.simulator import Run, Simulator
from slowfade.device.simulation.simulators import WaitingSimulator
from slowfade.device.site.reading import Site
from slowfade.device.site.record import Record
from slowfade.device.sizing.supply import Supply, check_supply
from slowfade.errors import InfeasibleError
from slowfade.model.simulation.history import sample_history
from slowfade.model.system import Policy

_SAMPLED_SLOTS = 50_000  # less noise in the predicted figures, against time
_WORTH_HAVING = 0.02  # the least saving of delay that counts
_MORE_DROPPED = 0.001  # of the load: a saving that drops this much more than a cap is none


def _check_the_limit(settings: DesignScenario, supply: Supply) -> None:
    """Refuse an undersized device that loses more of its load than the user allows."""
    limit = settings.target.max_dropped_percent
    if not supply.carries and limit is not None and 100 * supply.dropped_share > limit:
        headline, advice = shortage(settings, supply)
        raise InfeasibleError(
            f"{headline} {advice}",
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


def _outcome(
    simulator: Simulator,
    controller: Controller,
    runs: list[Run],
    *,
    training: Record,
    sampled: Record,
) -> Outcome:
    """That of the replayed `runs`, beside the figures in the model and on the training days."""
    replayed = outcome(simulator, controller, runs)
    return replace(
        replayed,
        predicted=score(simulator, simulator.life(controller, sampled), simulator.laws),
        training=score(simulator, simulator.life(controller, training), simulator.laws),
        intervals=spread(simulator, runs, replayed.replayed),
    )


def recommend(goal: Goal, outcomes: dict[str, Outcome], comparison: Comparison) -> str:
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


def _what_was_replayed(days: Split) -> str:
    if days.unseen.all():
        return f"the last {days.replayed.days} days, which the tuning never saw"
    return f"{days.replayed.days} days, of which the tuning saw every other {days.block_name}"


def design_waiting(site: Site, commentary: Commentary) -> Design:
    """Tune each controller on some of the days, and judge it by a replay of the others."""
    settings = site.settings
    days = split(site.record)

    commentary.announce("Fitting the model")
    system = fit_system(settings, days.training, commentary.notes)
    simulator = WaitingSimulator(settings, queue=system.queue)
    supply = check_supply(simulator, site.record)
    _check_the_limit(settings, supply)
    trained = train(simulator, system, days.training, commentary.monitor)
    release_freed_memory()

    commentary.announce("Replaying the weather")
    controllers = {
        "policy": as_controller(trained.policy, system.sensing),
        "charge_cap": capped(trained.cap),
        "serve_at_once": NO_CAP,
        "schedule": capped(trained.schedule.percent, settings.battery.full_charge_days),
    }
    sampled = _sample(trained.policy, days.training, system.sizes.unit_wh, settings.model.seed)
    lives = {}
    outcomes = {}
    for name, controller in controllers.items():
        lives[name] = simulator.life(controller, days.replayed)
        outcomes[name] = _outcome(
            simulator, controller, lives[name], training=days.training, sampled=sampled
        )
    comparison = compare(simulator, lives["policy"], days.replayed, days.unseen)

    goal = Goal.of(settings, outcomes["serve_at_once"].replayed)
    choice = ControllerChoice(
        settings=settings,
        laws=simulator.law_titles,
        goal=goal,
        supply=supply,
        outcomes=outcomes,
        recommended=recommend(goal, outcomes, comparison) if supply.carries else "serve_at_once",
        cap=trained.cap,
        schedule=trained.schedule.percent.tolist(),
        data=_what_was_replayed(days),
    )
    margin = None if goal.met_by(choice.score) else margin_needed(simulator, days, goal)
    verdict = waiting_verdict(choice, comparison, margin)

    # A model that fits poorly is worth a warning only if its policy is to be used.
    remarks = commentary.warnings if choice.recommended == "policy" else commentary.notes
    fit = check_fit(settings, system, days.training, sampled, remarks)
    data = describe_data(
        site,
        training=days.training,
        replayed=days.replayed,
        unseen=days.unseen,
        block=days.block_name,
    )
    evidence = Evidence(lives, days.unseen, data, schedule=trained.schedule)
    return replace(
        assemble_design(simulator, choice, verdict, evidence, commentary),
        comparison=comparison,
        sizes=system.sizes,
        verification=trained.verification,
        fit=fit,
        policy=trained.policy,
        sensing=system.sensing,
    )
