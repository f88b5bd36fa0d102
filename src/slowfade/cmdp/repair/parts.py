"""The parts of an occupation measure that hardly ever lead to each other."""

from typing import NamedTuple

import numpy as np

from slowfade.cmdp.chain import Chain
from slowfade.cmdp.problem import Problem
from slowfade.cmdp.repair.routes import NEGLIGIBLE_MASS

_LEAST_MASS = 0.01  # lighter parts are linked only if they prove to be the slowest
_MOST_PARTS = 6  # each costs a route


class Part(NamedTuple):
    """`stop` is its most visited state, and `mass` its share of the time."""

    stop: int
    mass: float

    @classmethod
    def of(cls, member: np.ndarray, mass: np.ndarray) -> "Part":
        return cls(int(np.where(member, mass, -1).argmax()), float(mass[member].sum()))


def ends_of(bias: np.ndarray, mass: np.ndarray) -> list[Part]:
    """The visited states in the lowest and in the highest quarter of a bias's range."""
    visited = mass > NEGLIGIBLE_MASS
    low, high = bias[visited].min(), bias[visited].max()
    edge = (high - low) / 4
    return [Part.of(visited & end, mass) for end in (bias <= low + edge, bias >= high - edge)]


def slow_parts(problem: Problem, policy: np.ndarray, mass: np.ndarray, steps: float) -> list[Part]:
    """A state is in a stop's part if runs of about `steps` from there give it half its due.

    `mass` is (states,) a stationary law of the policy.
    """
    chain = Chain.randomised(problem, policy * steps / (steps + 1))
    left, parts = mass.copy(), list[Part]()
    while left.sum() > _LEAST_MASS and len(parts) < _MOST_PARTS:
        stop = int(left.argmax())
        visits = chain.visits((np.arange(problem.states) == stop).astype(float))
        member = visits / visits[stop] > mass / mass[stop] / 2
        if (part := Part.of(member, left)).mass < _LEAST_MASS:
            break
        parts.append(part)
        left[member] = 0
    return parts
