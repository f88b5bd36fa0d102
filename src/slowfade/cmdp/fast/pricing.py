"""The unconstrained process under priced costs, solved by policy iteration."""

from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from slowfade.cmdp.chain import Chain
from slowfade.cmdp.problem import Problem

_MOST_ITERATIONS = 200  # a guard against cycling between tied policies
_KEPT_CHAINS = 8  # factorised chains that are kept for reuse
_KEPT_ENTRIES = 1e6  # their transitions together, which limits the memory
_LOOKAHEAD = 20  # sweeps of value iteration before each change of policy; halves the evaluations


@dataclass(frozen=True, eq=False)
class Column:
    """A deterministic policy, as the master problem uses it.

    choice: (states,) the pair that it takes in each state.
    mass: (states,) its stationary law on one end component.
    averages: (costs,) its long-run averages there.
    """

    choice: np.ndarray
    mass: np.ndarray
    averages: np.ndarray


@dataclass(frozen=True)
class Priced:
    """No policy averages less than `least_cost` under `weights`, as `potential` proves."""

    weights: np.ndarray
    column: Column
    least_cost: float
    potential: np.ndarray


class Pricer:
    """Finds the best policy under any weights on the costs, with no bounds.

    Every state of `problem` must lie in an end component, and (states,) `component` says which.
    """

    def __init__(self, problem: Problem, component: np.ndarray) -> None:
        self._problem = problem
        self._component = component
        self.evaluations = 0
        self._kept = int(np.clip(_KEPT_ENTRIES / problem.successors.nnz, 1, _KEPT_CHAINS))
        self._potential = np.zeros(problem.states)
        self._chains: OrderedDict[bytes, tuple[Chain, np.ndarray]] = OrderedDict()

    def _evaluate(self, choice: np.ndarray, near: np.ndarray) -> tuple[Chain, np.ndarray]:
        """The policy's chain, and a stationary law that sums to one on each component."""
        key = choice.tobytes()
        if key not in self._chains:
            if len(self._chains) == self._kept:
                self._chains.popitem(last=False)
            chain = Chain.deterministic(self._problem, choice)
            mass = chain.stationary(near)
            mass = mass / np.bincount(self._component, mass)[self._component]
            self._chains[key] = (chain, mass)
            self.evaluations += 1
        self._chains.move_to_end(key)
        return self._chains[key]

    def _look_ahead(
        self, menu_cost: np.ndarray, values: np.ndarray, gain: np.ndarray | float = 0
    ) -> np.ndarray:
        """(states,) some values after a few sweeps of value iteration."""
        for _ in range(_LOOKAHEAD):
            values = self._problem.least(self._problem.one_step(menu_cost, values)) - gain
        return values

    def _first_guess(self, cost: np.ndarray) -> np.ndarray:
        """(states,) the best pairs over a short horizon."""
        problem = self._problem
        ahead = self._look_ahead(cost[problem.menu], np.zeros(problem.states))
        return problem.cheapest(cost + problem.expected(ahead))

    def price(
        self,
        weights: np.ndarray,
        start: Column | None,
        tolerance: float,
        tick: Callable[[], None],
        *,
        partial: bool = False,
    ) -> Priced:
        """Improve on `start` until no state can gain more than `tolerance` a step.

        With `partial`, it stops at the first policy that is better on average. Its bound is weak.
        """
        problem = self._problem
        cost = problem.cost(dict(zip(problem.costs, weights, strict=True)))
        menu_cost = cost[problem.menu]
        choice = start.choice if start else self._first_guess(cost)
        mass = np.ones(len(choice)) if start is None or self._component.any() else start.mass
        potential = self._potential
        tried = set()
        for _ in range(_MOST_ITERATIONS):
            tick()
            tried.add(choice.tobytes())

            # Evaluate the policy. Its gain is its average cost, in each end component.
            chain, mass = self._evaluate(choice, mass)
            evaluated = choice
            paid = cost[choice]
            gains = np.bincount(self._component, mass * paid)
            gain = gains[self._component]
            potential = chain.bias(
                paid - gain, mass / len(gains), guess=potential, tolerance=tolerance / 100
            )
            del chain  # or it would stay in memory beside the next

            # Stop if no single step does better.
            least = problem.least(problem.one_step(menu_cost, potential))
            least_cost = float((least - potential).min())
            noise = tolerance + 4e-15 * np.abs(potential)
            if (gain + potential - least <= noise).all():
                break
            if partial and start and gains.min() < start.averages @ weights - tolerance / 100:
                break

            # Improve it. On a periodic chain, looking ahead can miss what the plain step sees.
            ahead = self._look_ahead(menu_cost, least - gain, gain)
            for values in (ahead, potential):
                better = problem.improved(choice, problem.one_step(menu_cost, values), 0.1 * noise)
                if better.tobytes() not in tried:
                    choice = better
                    break
            else:
                break
        self._potential = potential
        column = self._column(evaluated, mass * (self._component == gains.argmin()))
        return Priced(weights, column, least_cost, potential)

    def _column(self, choice: np.ndarray, mass: np.ndarray) -> Column:
        averages = [cost[choice] @ mass for cost in self._problem.costs.values()]
        return Column(choice, mass, np.array(averages))
