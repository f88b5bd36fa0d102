"""Round trips that link the slow parts of a chain. Each is an occupation measure of its own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slowfade.cmdp.chain import Chain
from slowfade.cmdp.problem import Problem
from slowfade.cmdp.routes import policy_of, trip

Tolls = Callable[[float], np.ndarray]
"""From a weight on time, each pair's toll."""


class Style(NamedTuple):
    """Weights on time, and on keeping the legs apart. Wherever two legs overlap, a stationary
    policy forgets which way it was going, and crosses by slow diffusion."""

    hurry: float
    apart: float


LEISURELY, BRISK, HEADLONG = Style(1, 0), Style(30, 30), Style(3000, 3)
_ROOM = 0.15  # a style that needs a larger share of time is a last resort, however cheap


@dataclass
class Tour:
    stops: list[int]
    occupation: np.ndarray
    share: float
    style: Style


def _legs(stops: list[int]) -> list[tuple[int, int]]:
    return list(zip(stops, [*stops[1:], stops[0]], strict=True))


def _round_trip(problem: Problem, stops: list[int], toll: np.ndarray, apart: float) -> np.ndarray:
    legs = _legs(stops)
    visits = np.array([trip(problem, *leg, toll) for leg in legs])
    for index, leg in enumerate(legs if apart else ()):
        total = visits.sum(axis=0)
        others = np.maximum(problem.by_state(total - visits[index]), 0)
        crowded = others / (others + 0.01 * (others @ others) / others.sum())
        penalty = apart * (toll @ total) / total.sum() * crowded[problem.state]
        visits[index] = trip(problem, *leg, toll + penalty)
    return visits.sum(axis=0)


def _crossing_rate(problem: Problem, policy: np.ndarray, stops: list[int]) -> float:
    """How often a policy completes a round of the stops: one over the sum of hitting times."""
    total = 0.0
    for origin, target in _legs(stops):
        chain = Chain.randomised(problem, policy * (problem.state != target))
        total += chain.totals((np.arange(problem.states) != target).astype(float))[origin]
    return 1 / total


def plan_tour(
    problem: Problem,
    occupation: np.ndarray,
    stops: list[int],
    trips_per_step: float,
    tolls: Tolls,
    styles: Sequence[Style],
) -> Tour:
    """The style of tour that most cheaply makes a measure's policy cross between the stops."""

    def rate(measure: np.ndarray) -> float:
        return _crossing_rate(problem, policy_of(problem, measure, tolls(1)), stops)

    options, before = [], rate(occupation)
    for style in styles:
        visits = _round_trip(problem, stops, tolls(style.hurry), style.apart)
        tour = Tour(stops, visits / visits.sum(), min(trips_per_step * visits.sum(), 0.05), style)
        gain = rate((1 - tour.share) * occupation + tour.share * tour.occupation) - before
        needed = tour.share * trips_per_step / max(gain, 1e-15)
        cost = needed * (tolls(1) @ tour.occupation)
        options.append(((max(needed, _ROOM), cost), tour))
    return min(options, key=lambda option: option[0])[1]
