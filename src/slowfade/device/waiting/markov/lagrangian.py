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

import numpy as np

from slowfade.cmdp.certificate import Certificate, bracket, drift, scale_of
from slowfade.cmdp.chain import evaluate
from slowfade.cmdp.fast.solver import FastSolver
from slowfade.cmdp.problem import Weights
from slowfade.cmdp.repair.runnable import make_runnable
from slowfade.cmdp.solver import Monitor, Optimum
from slowfade.device.replay.scores import Score
from slowfade.model.averages import OBJECTIVE, figures, stationary_wear
from slowfade.model.scenario import Scenario
from slowfade.model.system import Model, Policy

FADE_MULTIPLIERS = (1e-5, 1e6)
_REWARD_BELOW = 1e-2  # below it the multiplier no longer decides anything but ties
_GAP = 1e-3  # of the Lagrangian; less at fade multipliers below one, which move that cost little
_STEP = 1e-6  # of the finite difference: truncation against rounding
_SWEEPS = 8  # each reaches states one step further from the recurrent ones
_HORIZON_SLOTS = 1e6  # only a true trap is repaired, since a repair randomises the policy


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
