"""Round trips that link the slow parts of a chain. Each is an occupation measure of its own."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from slowfade.cmdp.evaluation import evaluate
from slowfade.cmdp.problem import Problem
from slowfade.cmdp.routes import policy_of, trip

Tolls = Callable[[float], np.ndarray]
"""From a weight on time, each pair's toll."""

# (weight on time, weight on keeping the legs apart). A stationary policy forgets which way it was
# going wherever two legs overlap, and then crosses by slow diffusion.
_STYLES = ((1, 0), (30, 30))
_WEIGHT_ON_SHARE = 30


@dataclass
class Tour:
    stops: list[int]
    occupation: np.ndarray
    share: float


def _round_trip(problem: Problem, stops: list[int], toll: np.ndarray, apart: float) -> np.ndarray:
    legs = list(zip(stops, [*stops[1:], stops[0]], strict=True))
    visits = np.array([trip(problem, *leg, toll) for leg in legs])
    for index, leg in enumerate(legs if apart else ()):
        total = visits.sum(axis=0)
        others = np.maximum(problem.by_state(total - visits[index]), 0)
        crowded = others / (others + 0.01 * (others @ others) / others.sum())
        penalty = apart * (toll @ total) / total.sum() * crowded[problem.state]
        visits[index] = trip(problem, *leg, toll + penalty)
    return visits.sum(axis=0)


def plan_tour(
    problem: Problem,
    occupation: np.ndarray,
    stops: list[int],
    trips_per_step: float,
    settling: float,
    tolls: Tolls,
) -> Tour:
    """The style of tour that most cheaply speeds up a measure that now settles in `settling`."""
    options = []
    for hurry, apart in _STYLES:
        visits = _round_trip(problem, stops, tolls(hurry), apart)
        tour = Tour(stops, visits / visits.sum(), min(trips_per_step * visits.sum(), 0.05))
        mixed = (1 - tour.share) * occupation + tour.share * tour.occupation
        quicker = evaluate(problem, policy_of(problem, mixed, tolls(1))).settling_steps
        gain = max(1 / quicker - 1 / settling, 1e-15)
        options.append((tour.share * (tolls(_WEIGHT_ON_SHARE) @ tour.occupation) / gain, tour))
    return min(options, key=lambda option: option[0])[1]
