"""Tuning the paper's bounds to a fade budget, for a fair comparison with the direct bound.

The bound on the mean charge sets the fade, and is found as a root. The other three are either left
out, or held at the averages of a good policy. Every trial is an optimum with its ties broken, so
the fade is a function of the bounds alone.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from scipy.optimize import brentq

from slowfade.control.controller import Controller
from slowfade.errors import InfeasibleError, SolverError
from slowfade.model.averages import PAPER_BOUNDS

_FIRST_STEP = 0.01  # of the mean charge, in the search for values on both sides of the budget
_PRECISION = 1e-4  # of the mean charge


class Trial(NamedTuple):
    """One choice of limits, with the delay and the fade of the optimum within them."""

    limits: dict[str, float]
    objective: float
    fade: float


def _trial(controller: Controller, limits: dict[str, float]) -> Trial | None:
    with suppress(InfeasibleError, SolverError):
        costs = controller.problem.averages(controller.optimum(limits).optimum.occupation)
        fade = controller.criteria.figures(costs)["fade_per_year"]
        return Trial(limits, costs["objective"], fade)
    controller.monitor.tick()
    return None


def tune_mean(
    controller: Controller, others: Mapping[str, float], budget: float, guess: float
) -> Trial | None:
    """The loosest bound on the mean charge near `guess` that keeps the fade within the budget."""
    capacity = controller.problem.costs["mean_charge"].max()

    @cache
    def trial(mean: float) -> Trial | None:
        return _trial(controller, {**others, "mean_charge": mean})

    def excess(mean: float) -> float:
        """The logarithm of the fade over the budget. Too tight a bound counts as under it."""
        found = trial(mean)
        return math.log(found.fade / budget) if found else -1

    low = high = guess
    step = _FIRST_STEP * max(guess, 1)
    while excess(low) > 0 and low > 0:
        low, high = max(low - step, 0), low
        step *= 2
    while excess(high) <= 0 and high < capacity:
        low, high = high, min(high + step, capacity)
        step *= 2
    is_bracketed = excess(low) <= 0 < excess(high)
    root = brentq(excess, low, high, rtol=_PRECISION / 10) if is_bracketed else high
    found = trial(float(f"{root * (1 - _PRECISION):.5g}"))
    return found if found and found.fade <= budget else None


def tune_all(
    controller: Controller, others: Mapping[str, float], budget: float, good: Mapping[str, float]
) -> Trial | None:
    """Hold the other three bounds at the figures of a `good` policy, and tune the mean's."""
    held = {
        name: controller.criteria.outward(name, good[name])
        for name in PAPER_BOUNDS[1:]
        if name in controller.problem.costs
    }
    return tune_mean(controller, {**others, **held}, budget, guess=good["mean_charge"])
