"""Optimal policies at given Lagrange multipliers on fade and on dropped load.

The optimum under bounds on both also minimises the Lagrangian

    E[W^2] + fade_multiplier * log(fade) + drop_multiplier * E[dropped],

with log(fade) linearised in the mean charge, its mean square and the throughput. A fitted chain
is kinder than real weather, so a target set in the model is missed or overshot on data. Multipliers
can be moved until the *replay* meets the target; each costs one solve, and none is infeasible.

Where the model sees almost no risk, even a tiny fade multiplier keeps the charge low, and the
policy outlives its target at a cost in real delay. So below a least multiplier, fade costs no less;
stored charge earns a growing reward instead, until at the lowest a full battery is preferred.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from slowfade.cmdp.certificate import Certificate, bracket, drift, scale_of
from slowfade.cmdp.chain import evaluate
from slowfade.cmdp.fast.solver import FastSolver
from slowfade.cmdp.problem import Weights
from slowfade.cmdp.repair.runnable import make_runnable
from slowfade.cmdp.solver import Monitor, Optimum
from slowfade.device.controllers.goal import Goal
from slowfade.device.simulation.scores import DELAY, DROPPED, LIFE, Score
from slowfade.model.averages import OBJECTIVE, figures, stationary_wear
from slowfade.model.scenario import Scenario
from slowfade.model.system import Model, Policy

FADE_MULTIPLIERS = (1e-5, 1e6)
_REWARD_BELOW = 1e-2  # below it the multiplier no longer decides anything but ties
_GAP = 1e-3  # of the Lagrangian; less at fade multipliers below one, which move that cost little
_STEP = 1e-6  # of the finite difference: truncation against rounding
_SWEEPS = 8  # each reaches states one step further from the recurrent ones
_HORIZON_SLOTS = 1e6  # only a true trap is repaired, since a repair randomises the policy

# In units of the cost of a full backlog. The higher trades delay for fewer drops.
_DROP_MULTIPLIER = 4
_HIGH_DROP_MULTIPLIER = 32

_CLOSE = 0.03  # life this far above the target is on it
_USUAL_SLOPE = 0.35  # of log(life) against log(fade multiplier)
_LEAST_SLOPE = 0.03
_LONGEST_STEP = math.log(30)  # fewer solves, against overshooting
_MOST_STEPS = 7  # solves for each drop multiplier: nearer the target, against time


@dataclass(frozen=True)
class Trial:
    """The optimum at one pair of multipliers, and its `score` on the training days."""

    fade_multiplier: float
    drop_multiplier: float
    potential: np.ndarray
    certificate: Certificate
    score: Score


@dataclass(frozen=True)
class Verification:
    """The policy evaluated exactly on the fitted model.

    prices: the weight of each of the model's costs in what the policy minimises.
    priced_gap: how far, at most, its Lagrangian is above the least possible, as a share.
    """

    states: int
    recurrent_classes: int
    settling_slots: float
    prices: dict[str, float]
    priced_gap: float
    averages: dict[str, float]


def wear_gradient(scenario: Scenario, charge: np.ndarray, throughput: float) -> dict[str, float]:
    """The slope of Millner's log(fade) in each of the model's costs, near a run's averages.

    It only sets the direction; the multiplier is tuned by whichever law the design uses.
    """
    mean = float(charge.mean())
    centre = {
        "mean_charge": mean,
        "charge_squared": mean**2 + max(float(charge.var()), 1),
        "throughput": throughput,
    }

    def log_fade(changes: dict[str, float]) -> float:
        return math.log(stationary_wear(scenario, centre | changes).fade_per_year)

    return {
        name: (log_fade({name: value + _STEP}) - log_fade({})) / _STEP
        for name, value in centre.items()
    }


def greedy(model: Model, weights: Weights, potential: np.ndarray, value: float) -> Policy:
    """The best action in every state: real data goes where the model's optimum never does.

    Sweeps of value iteration extend the optimum's potential to states that cannot recur.
    """
    problem = model.problem
    cost = problem.cost(weights) - value
    for _ in range(_SWEEPS):
        potential = np.minimum.reduceat(cost + problem.expected(potential), problem.first_pair)
    return Policy.preferring(model, drift(problem, cost, potential))


class Lagrangian:
    """Solves one model at any multipliers, and keeps every trial."""

    def __init__(
        self, model: Model, gradient: Weights, replay: Callable[[Policy], Score], monitor: Monitor
    ) -> None:
        self.model = model
        self.trials: list[Trial] = []
        self._gradient = gradient
        self._replay = replay
        self._monitor = monitor

    @cached_property
    def _solver(self) -> FastSolver:
        names = [*OBJECTIVE, *self._gradient, "dropped"]
        return FastSolver(self.model.problem, self._monitor, names)

    def _weights(self, fade_multiplier: float, drop_multiplier: float) -> Weights:
        """The price of each of the model's costs."""
        multiplier = max(fade_multiplier, _REWARD_BELOW)
        wear = {name: multiplier * slope for name, slope in self._gradient.items()}
        # The reward for stored charge grows from 0 at _REWARD_BELOW to 1 at the lowest multiplier.
        whole_range = math.log(_REWARD_BELOW / FADE_MULTIPLIERS[0])
        reward = math.log(multiplier / fade_multiplier) / whole_range
        capacity = self.model.scenario.battery.capacity
        slope_when_full = wear["mean_charge"] + 2 * capacity * wear["charge_squared"]
        wear["mean_charge"] -= reward * slope_when_full
        return {**OBJECTIVE, **wear, "dropped": drop_multiplier}

    def _optimum(self, fade_multiplier: float, drop_multiplier: float) -> Optimum:
        gap = _GAP * min(max(fade_multiplier, _REWARD_BELOW), 1)
        return self._solver.minimize(self._weights(fade_multiplier, drop_multiplier), [], gap)

    def attempt(self, fade_multiplier: float, drop_multiplier: float) -> Trial:
        """Solve at these multipliers, and replay the policy on the training days."""
        self._monitor.stage = f"Tuning on the training days, trial {len(self.trials) + 1}"
        optimum = self._optimum(fade_multiplier, drop_multiplier)
        weights = self._weights(fade_multiplier, drop_multiplier)
        policy = greedy(self.model, weights, optimum.duals.potential, optimum.certificate.value)
        trial = Trial(
            fade_multiplier=fade_multiplier,
            drop_multiplier=drop_multiplier,
            potential=optimum.duals.potential,
            certificate=optimum.certificate,
            score=self._replay(policy),
        )
        self.trials.append(trial)
        return trial

    def verify(self, trial: Trial) -> tuple[np.ndarray, Verification]:
        """The trial's policy with one recurrent class, and what it does in the model.

        This ends the search: the solver is let go.
        """
        problem = self.model.problem
        weights = self._weights(trial.fade_multiplier, trial.drop_multiplier)
        self._monitor.stage = "Verifying the policy"
        vars(self).pop("_solver", None)  # it holds half the memory, and only a repair needs it
        policy = greedy(self.model, weights, trial.potential, trial.certificate.value)
        probabilities = policy.probabilities
        evaluation = evaluate(problem, probabilities)
        if evaluation.settling_steps > _HORIZON_SLOTS:
            optimum = self._optimum(trial.fade_multiplier, trial.drop_multiplier)
            runnable = make_runnable(self._solver, weights, [], optimum, _HORIZON_SLOTS)
            probabilities = runnable.policy
            evaluation = runnable.evaluation
        highest = bracket(problem, probabilities, weights, evaluation.biases)[1]
        return probabilities, Verification(
            states=problem.states,
            recurrent_classes=evaluation.recurrent_classes,
            settling_slots=evaluation.settling_steps,
            prices=dict(weights),
            priced_gap=max(highest - trial.certificate.dual_bound, 0) / scale_of(highest),
            averages={
                "objective": evaluation.averages["objective"],
                **figures(self.model.scenario, evaluation.averages),
            },
        )


class _Point(NamedTuple):
    """A trial in logarithms: its fade multiplier, and its life over the life aimed for."""

    multiplier: float
    miss: float


def _next_multiplier(tried: list[_Point]) -> float:
    """Its logarithm: by false position once the aim is bracketed, and before that by a secant."""
    short = max((point for point in tried if point.miss < 0), default=None)
    long = min((point for point in tried if point.miss >= 0), default=None)
    if short and long:
        share = np.clip(short.miss / (short.miss - long.miss), 0.1, 0.9)
        return float(short.multiplier + share * (long.multiplier - short.multiplier))
    latest = tried[-1]
    slope = _USUAL_SLOPE
    if len(tried) > 1:
        earlier = tried[-2]
        secant = (latest.miss - earlier.miss) / (latest.multiplier - earlier.multiplier)
        slope = max(secant, _LEAST_SLOPE)
    return latest.multiplier - float(np.clip(latest.miss / slope, -_LONGEST_STEP, _LONGEST_STEP))


def _in_range(fade_multiplier: float) -> float:
    lowest, highest = FADE_MULTIPLIERS
    return float(np.clip(fade_multiplier, lowest, highest))


def _reach_life(
    lagrangian: Lagrangian, years: float, first_multiplier: float, drop_multiplier: float
) -> Trial:
    """Search the fade multiplier. Returns the trial that lasts with least to spare, or the last."""
    trials = []
    tried = []
    multiplier = _in_range(first_multiplier)
    for _ in range(_MOST_STEPS):
        trial = lagrangian.attempt(multiplier, drop_multiplier)
        trials.append(trial)
        miss = math.log(trial.score[LIFE] / years) - _CLOSE / 2
        tried.append(_Point(math.log(multiplier), miss))
        following = _in_range(math.exp(_next_multiplier(tried)))
        if abs(miss) <= _CLOSE / 2 or math.isclose(following, multiplier, rel_tol=_CLOSE):
            break
        multiplier = following
    lasting = [trial for trial in trials if trial.score[LIFE] >= years]
    return min(lasting, key=lambda trial: trial.score[LIFE], default=trials[-1])


def tune(lagrangian: Lagrangian, goal: Goal, first_multiplier: float) -> Trial:
    """The best trial that meets the goal; if none does, the one that comes nearest.

    The delay objective does not see dropped load, so dropping looks like a cure for delay. The drop
    multiplier is therefore so high that no task is dropped on purpose. The search finds the lowest
    fade multiplier that gives the life. With no life to reach, one solve at the lowest serves.
    """
    full_cost = lagrangian.model.scenario.backlog.capacity**2
    years = goal.life_years
    if years is None:
        return lagrangian.attempt(FADE_MULTIPLIERS[0], _DROP_MULTIPLIER * full_cost)
    trial = _reach_life(lagrangian, years, first_multiplier, _DROP_MULTIPLIER * full_cost)
    if goal.lasts(trial.score) and not goal.keeps(trial.score):
        _reach_life(lagrangian, years, trial.fade_multiplier * 4, _HIGH_DROP_MULTIPLIER * full_cost)

    def rank(trial: Trial) -> tuple[float, ...]:
        return (
            max(years - trial.score[LIFE], 0),
            0 if goal.keeps(trial.score) else trial.score[DROPPED],
            trial.score[DELAY],
            trial.score[LIFE],  # life to spare is charge that a worse week would have needed
        )

    return min(lagrangian.trials, key=rank)
