"""A decision process as sparse state-action pairs with named costs, and bounds on those."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

Weights = Mapping[str, float]
"""A linear combination of named costs."""

LARGE = 20_000  # states
_MOST_PADDING = 4  # places in a menu, for each pair


@dataclass(frozen=True)
class Bound:
    """The long-run average of `weights` may not exceed `limit`."""

    name: str
    weights: Weights
    limit: float

    @classmethod
    def on(cls, cost: str, limit: float) -> "Bound":
        return cls(cost, {cost: 1.0}, limit)

    def reversed(self) -> "Bound":
        """The bound that the same average may not fall below `limit`."""
        weights = {name: -weight for name, weight in self.weights.items()}
        return Bound(self.name, weights, -self.limit)


def combine(weights: Weights, averages: Mapping[str, float]) -> float:
    """The long-run average of a combination of costs, from the average of each."""
    return sum(weight * averages[name] for name, weight in weights.items())


def priced(objective: Weights, bounds: Sequence[Bound], multipliers: np.ndarray) -> Weights:
    """The objective's weights, with those of each bound added at its multiplier."""
    weights = dict(objective)
    for bound, multiplier in zip(bounds, multipliers, strict=True):
        for name, weight in bound.weights.items():
            weights[name] = weights.get(name, 0) + multiplier * weight
    return weights


@dataclass(frozen=True, eq=False)
class Problem:
    """A Markov decision process, as a list of the actions that each state allows.

    A *pair* is a state with one of its actions. Pairs are sorted by state, every state has one, and
    runs start in state 0.

    state: (pairs,) the state of each pair.
    row: (pairs,) the row of `successors` that holds each pair's next-state law. Pairs may share.
    successors: (rows, states) probabilities, with no stored zeros.
    costs: name -> (pairs,) expected cost of one step.
    facts: what has been found out about the transitions. A copy with other costs shares it.
    """

    state: np.ndarray
    row: np.ndarray
    successors: sparse.csr_array
    costs: Mapping[str, np.ndarray]
    facts: dict[str, Any] = field(default_factory=dict, repr=False)

    @property
    def states(self) -> int:
        return self.successors.shape[1]

    @property
    def pairs(self) -> int:
        return len(self.state)

    @property
    def is_large(self) -> bool:
        """Whether each solve is so dear that searches should stop once they are good enough."""
        return self.states > LARGE

    @cached_property
    def first_pair(self) -> np.ndarray:
        """(states,) where each state's pairs begin."""
        return np.searchsorted(self.state, np.arange(self.states))

    @cached_property
    def menu(self) -> np.ndarray:
        """The pairs, laid out so that each state's best is quick to find.

        That is (most actions, states), with each state's last pair repeated to fill the rectangle.
        Where that would be mostly repeats, it is (pairs,) in their own order.
        """
        counts = np.bincount(self.state)
        if counts.max() * self.states > _MOST_PADDING * self.pairs:
            return np.arange(self.pairs)
        places = np.minimum(np.arange(counts.max())[:, None], counts - 1)
        return self.first_pair + places

    @cached_property
    def _menu_rows(self) -> np.ndarray:
        return self.row[self.menu]

    def one_step(self, menu_cost: np.ndarray, values: np.ndarray) -> np.ndarray:
        """As a `menu`, each pair's cost plus the mean of `values` one step later.

        `menu_cost` is a cost that has been laid out as `cost[menu]`.
        """
        ahead = (self.successors @ values).take(self._menu_rows)
        ahead += menu_cost
        return ahead

    def least(self, values: np.ndarray) -> np.ndarray:
        """(states,) each state's least of some values, which are (pairs,) or a `menu`."""
        if values.ndim == 1:
            return np.minimum.reduceat(values, self.first_pair)
        return values.min(axis=0)

    def improved(self, choice: np.ndarray, values: np.ndarray, margin: np.ndarray) -> np.ndarray:
        """(states,) the pairs in `choice`, each replaced by the best if that gains over `margin`.

        `values` is a result of `one_step`.
        """
        least = self.least(values)
        if values.ndim == 1:
            return np.where(values[choice] - least > margin, self.cheapest(values), choice)
        current = values[choice - self.first_pair, np.arange(self.states)]
        changed = np.flatnonzero(current - least > margin)
        choice = choice.copy()
        choice[changed] = self.menu[values[:, changed].argmin(axis=0), changed]
        return choice

    def cost(self, weights: Weights) -> np.ndarray:
        """(pairs,) a combination of the named costs."""
        total = np.zeros(self.pairs)
        for name, weight in weights.items():
            if weight:
                total += weight * self.costs[name]
        return total

    def lagrangian(
        self, objective: Weights, bounds: Sequence[Bound], multipliers: np.ndarray
    ) -> np.ndarray:
        """(pairs,) the objective plus each bound's excess times its multiplier."""
        limits = np.array([bound.limit for bound in bounds])
        return self.cost(priced(objective, bounds, multipliers)) - multipliers @ limits

    def averages(self, occupation: np.ndarray) -> dict[str, float]:
        """Each cost's long-run average under (pairs,) shares of the time."""
        return {name: float(cost @ occupation) for name, cost in self.costs.items()}

    def expected(self, values: np.ndarray) -> np.ndarray:
        """(pairs,) the mean of a function of the state, one step after each pair."""
        return (self.successors @ values)[self.row]

    def inflow(self, occupation: np.ndarray) -> np.ndarray:
        """(states,) where a measure on pairs is one step later."""
        return np.bincount(self.row, occupation, self.successors.shape[0]) @ self.successors

    def by_state(self, values: np.ndarray) -> np.ndarray:
        """(states,) the sum over each state's pairs."""
        return np.bincount(self.state, values, self.states)

    def cheapest(self, values: np.ndarray) -> np.ndarray:
        """(states,) each state's first pair with the least value."""
        least = self.least(values)
        candidates = np.where(values <= least[self.state], np.arange(self.pairs), self.pairs)
        return np.minimum.reduceat(candidates, self.first_pair)

    def restricted(self, keep: np.ndarray) -> "Problem":
        """The process on the pairs marked in `keep`, which must lead only to their own states."""
        if keep.all():
            return self
        states, state = np.unique(self.state[keep], return_inverse=True)
        rows, row = np.unique(self.row[keep], return_inverse=True)
        costs = {name: cost[keep] for name, cost in self.costs.items()}
        return Problem(state, row, self.successors[rows][:, states], costs)
