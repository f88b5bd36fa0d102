"""Tuning the cap, the schedule and the policy on the training days, for work that can wait."""

import math
from dataclasses import dataclass, replace

import numpy as np

from slowfade.aging.caveats import TRUSTED_YEARS
from slowfade.cmdp.solver import Monitor
from slowfade.device.controllers.caps import NO_CAP, capped
from slowfade.device.controllers.ceilings import CeilingFitter, Ceilings, monthly_aging
from slowfade.device.controllers.goal import AS_GOOD, Goal, tolerated
from slowfade.device.controllers.policy.comparison import highest
from slowfade.device.controllers.policy.lagrangian import (
    Lagrangian,
    Verification,
    tune,
    wear_gradient,
)
from slowfade.device.controllers.policy.lookup import as_controller
from slowfade.device.controllers.policy.system import System
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.simulation.device import NEW, Device
from slowfade.device.simulation.scores import DELAY, DROPPED, LIFE, ROUNDING, Score, replay_score
from slowfade.device.simulation.simulate import simulate
from slowfade.device.site.record import MONTHS, WEEK, Record
from slowfade.errors import InfeasibleError
from slowfade.model.system import Model, Policy

_BOUND_SLACK = 1e-6
_LONGEST_BOUND_YEARS = 1e4


@dataclass(frozen=True)
class Split:
    """The days to tune on, and those to replay in order.

    unseen: (slots,) which of the replayed slots are not among the training days.
    block_name: what is held out as a whole: a year, a week or a day.
    """

    training: Record
    replayed: Record
    unseen: np.ndarray
    block_name: str


def split(record: Record) -> Split:
    """Of several years, the last third is held out whole.

    One year has none to spare. Tuning then sees every other week, and the whole year is replayed,
    because weeks joined end to end would hide the long dark spells.
    """
    years = int(record.year[-1]) + 1
    if years > 1:
        held_out_years = max(years // 3, 1)
        is_late = record.year >= years - held_out_years
        return Split(
            training=record.at(~is_late),
            replayed=record.at(is_late),
            unseen=np.ones(is_late.sum(), dtype=bool),
            block_name="year",
        )
    is_odd = record.block % 2 == 1
    return Split(
        training=record.at(~is_odd),
        replayed=record,
        unseen=is_odd,
        block_name="week" if record.block_days == WEEK else "day",
    )


@dataclass(frozen=True)
class Trained:
    """The policy's scenario has bounds: the life and dropped share that it attains in the model."""

    policy: Policy
    verification: Verification
    cap: int
    schedule: Ceilings


def _margin(settings: DesignScenario) -> float:
    """The factor by which the training aims above the life that was asked for."""
    return 1 + settings.target.margin_percent / 100


def _training_goal(settings: DesignScenario, uncapped: Score, *, carried: bool) -> Goal:
    """The goal with its margin. A device that cannot carry its load must only lose no more."""
    goal = Goal.of(settings, uncapped)
    if not carried:
        return replace(goal, life_years=None, dropped_share=uncapped[DROPPED])
    return replace(
        goal,
        life_years=goal.life_years * _margin(settings) if goal.life_years else None,
        dropped_share=max(goal.dropped_share, uncapped[DROPPED]),
    )


def _tune_cap(device: Device, training: Record, goal: Goal, allowance: float) -> int:
    """The cap with the longest life, or the highest that gives the life asked for.

    It is never below the lowest under which the device still does its job.
    """
    caps = range(device.lowest_ceiling, 101)

    def score(cap: int) -> Score:
        return replay_score(training, device, capped(cap))

    last_failing = highest(caps, lambda cap: not goal.keeps(score(cap)))
    lowest_working = caps[0] if last_failing is None else min(caps[last_failing] + 1, 100)
    if goal.life_years is None:
        fitted = CeilingFitter(device, training, aging=None).fit(allowance)
        return max(int(fitted.percent[0]), lowest_working)
    last_lasting = highest(caps, lambda cap: goal.lasts(score(cap)))
    if last_lasting is None:
        return lowest_working
    return max(caps[last_lasting], lowest_working)


def _monthly_score(device: Device, training: Record, percent: np.ndarray) -> Score:
    return replay_score(training, device, capped(percent, device.settings.battery.full_charge_days))


def _tune_schedule(device: Device, training: Record, goal: Goal, allowance: float) -> Ceilings:
    """The monthly ceilings with the longest life, or the highest that give the life asked for."""
    fitter = CeilingFitter(device, training, monthly_aging(device, training))
    if goal.life_years is None:
        return fitter.fit(allowance)
    margin = fitter.least_margin
    candidates, _ = fitter.candidates(fitter.losses(margin), years=slice(None))
    schedules = list(candidates)
    place = highest(
        schedules, lambda percent: goal.lasts(_monthly_score(device, training, percent))
    )
    if place is None or not goal.keeps(_monthly_score(device, training, schedules[place])):
        return fitter.at_margin(margin, allowance)
    return Ceilings(schedules[place], margin)


def _schedule_or_cap(
    device: Device, training: Record, goal: Goal, cap: int, schedule: Ceilings
) -> Ceilings:
    """Twelve equal ceilings, unless the schedule gives more life, or a target with less delay."""
    fixed = replace(schedule, percent=np.full(MONTHS, cap), left_out=())
    fixed_score = _monthly_score(device, training, fixed.percent)
    seasonal_score = _monthly_score(device, training, schedule.percent)
    if goal.life_years is None:
        cap_will_do = fixed_score[LIFE] >= AS_GOOD * seasonal_score[LIFE]
    else:
        cap_will_do = goal.met_by(fixed_score) and fixed_score[DELAY] <= seasonal_score[DELAY]
    return fixed if cap_will_do else schedule


def _policy_goal(settings: DesignScenario, goal: Goal, cap_score: Score, *, carried: bool) -> Goal:
    """Where the user left the life or the loss open, the policy must match the cap's."""
    if goal.life_years is None and carried:
        return replace(goal, life_years=cap_score[LIFE])
    if settings.target.max_dropped_percent is None and goal.lasts(cap_score):
        return replace(goal, dropped_share=cap_score[DROPPED])
    return goal


def _wear_near_the_cap(device: Device, system: System, training: Record, cap: int) -> dict:
    """The slopes of the wear where the cap runs, which is near where the policy will."""
    scenario = system.model.scenario
    usage = simulate(training, device.at(NEW), capped(cap)).usage
    capacity = scenario.battery.capacity
    throughput = 2 * capacity * usage.cycles / len(usage.state_of_charge)
    return wear_gradient(scenario, usage.state_of_charge * capacity, throughput)


def _out_of_reach(settings: DesignScenario, goal: Goal, scores: list[Score]) -> InfeasibleError:
    longest = max(score[LIFE] for score in scores if goal.keeps(score))
    years = math.floor(longest / _margin(settings) * 10) / 10
    message = (
        f"A life of {settings.target.life_years:g} years is out of reach without keeping the "
        f"cell empty or dropping over {goal.dropped_share * 100:.3g}% of the load. The longest "
        f"life found on the training days, less the margin, is {years:g} years. Set `life_years: "
        f"{years:g}` under target, or use a larger or cooler battery."
    )
    if years > TRUSTED_YEARS:
        message += f" No aging law is to be trusted past {TRUSTED_YEARS:g} years."
    return InfeasibleError(message, longest_life_years=years)


def _with_attained_bounds(model: Model, attained: dict[str, float]) -> Model:
    bounds = {
        "life_years": min(attained["life_years"] * (1 - _BOUND_SLACK), _LONGEST_BOUND_YEARS),
        "dropped_share": min(attained["dropped_share"] + _BOUND_SLACK, 1),
    }
    return model.with_settings({"bounds": bounds})


def train(device: Device, system: System, training: Record, monitor: Monitor) -> Trained:
    """Tune the cap and the schedule, and then a policy that must do as well as the cap.

    Raises `InfeasibleError` if neither a policy nor a cap gives the life asked for.
    """
    settings = device.settings
    uncapped = replay_score(training, device, NO_CAP)
    carried = uncapped[DROPPED] <= tolerated(settings) + ROUNDING
    goal = _training_goal(settings, uncapped, carried=carried)

    allowance = goal.dropped_share - uncapped[DROPPED]
    cap = _tune_cap(device, training, goal, allowance)
    schedule = _tune_schedule(device, training, goal, allowance)
    schedule = _schedule_or_cap(device, training, goal, cap, schedule)
    cap_score = replay_score(training, device, capped(cap))

    lagrangian = Lagrangian(
        system.model,
        gradient=_wear_near_the_cap(device, system, training, cap),
        replay=lambda policy: replay_score(training, device, as_controller(policy, system.sensing)),
        monitor=monitor,
    )
    best = tune(
        lagrangian,
        _policy_goal(settings, goal, cap_score, carried=carried),
        first_multiplier=max(cap_score[DELAY] / 4, 0.1),
    )
    if not (goal.met_by(best.score) or goal.met_by(cap_score)):
        tried = [trial.score for trial in lagrangian.trials]
        raise _out_of_reach(settings, goal, [uncapped, cap_score, *tried])

    probabilities, verification = lagrangian.verify(best)
    model = _with_attained_bounds(system.model, verification.averages)
    return Trained(Policy(model, probabilities), verification, cap, schedule)


def margin_needed(device: Device, days: Split, goal: Goal) -> float | None:
    """The `margin_percent` at which the tuned cap would meet the goal on replay, if any would."""
    if goal.life_years is None:
        return None
    caps = range(device.lowest_ceiling, 101)
    place = highest(caps, lambda cap: goal.lasts(replay_score(days.replayed, device, capped(cap))))
    if place is None:
        return None
    in_training = replay_score(days.training, device, capped(caps[place]))
    on_replay = replay_score(days.replayed, device, capped(caps[place]))
    training_goal = Goal.of(device.settings, replay_score(days.training, device, NO_CAP))
    if not (training_goal.keeps(in_training) and goal.keeps(on_replay)):
        return None
    percent = math.floor(1000 * (in_training[LIFE] / goal.life_years - 1)) / 10
    return percent if device.settings.target.margin_percent < percent <= 100 else None
