"""The unconstrained process under priced costs, solved by policy iteration."""

import math
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from slowfade.cmdp.chain import Chain
from slowfade.cmdp.problem import Problem

_MOST_ITERATIONS = 200  # a guard against cycling between tied policies
_KEPT_CHAINS, _KEPT_ENTRIES = 8, 1e6  # factorisations, and their transitions: reuse against memory
_LOOKAHEAD = 10  # sweeps of value iteration before each change of policy; halves the evaluations


@dataclass(frozen=True, eq=False)
class Column:
    """A deterministic policy, its stationary law on one end component, and its average costs."""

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
    """Every state of `problem` lies in the end component that `component` names."""

    def __init__(self, problem: Problem, component: np.ndarray) -> None:
        self._problem, self._component = problem, component
        self.evaluations, self.most_evaluations = 0, math.inf
        self._kept = int(np.clip(_KEPT_ENTRIES / problem.successors.nnz, 1, _KEPT_CHAINS))
        self._potential = np.zeros(problem.states)
        self._chains: OrderedDict[bytes, tuple[Chain, np.ndarray]] = OrderedDict()

    @property
    def exhausted(self) -> bool:
        return self.evaluations >= self.most_evaluations

    def _evaluate(self, choice: np.ndarray, near: np.ndarray) -> tuple[Chain, np.ndarray]:
        """The policy's chain, and a stationary law that sums to one on each component."""
        key = choice.tobytes()
        if key not in self._chains:
            if len(self._chains) == self._kept:
                self._chains.popitem(last=False)
            chain = Chain.deterministic(self._problem, choice)
            mass = chain.stationary(near)
            self._chains[key] = chain, mass / np.bincount(self._component, mass)[self._component]
            self.evaluations += 1
        self._chains.move_to_end(key)
        return self._chains[key]

    def price(
        self, weights: np.ndarray, start: Column | None, tolerance: float, tick: Callable[[], None]
    ) -> Priced:
        """Improve on `start` until no state can gain more than `tolerance` a step."""
        costs = self._problem.costs.values()
        cost = self._problem.cost(dict(zip(self._problem.costs, weights, strict=True)))
        menu_cost = cost[self._problem.menu]
        choice = start.choice if start else self._problem.cheapest(cost)
        mass = np.ones(len(choice)) if start is None or self._component.any() else start.mass
        potential, tried = self._potential, set()
        for _ in range(_MOST_ITERATIONS):
            tick()
            tried.add(choice.tobytes())
            chain, mass = self._evaluate(choice, mass)
            evaluated, paid = choice, cost[choice]
            gains = np.bincount(self._component, mass * paid)
            gain = gains[self._component]
            potential = chain.bias(paid - gain, mass / len(gains), potential, tolerance / 100)
            del chain  # or it would stay in memory beside the next
            least = self._problem.one_step(menu_cost, potential).min(axis=0)
            least_cost = float((least - potential).min())
            noise = tolerance + 4e-15 * np.abs(potential)
            if (gain + potential - least <= noise).all() or self.exhausted:
                break
            ahead = least - gain
            for _ in range(_LOOKAHEAD - 1):
                ahead = self._problem.one_step(menu_cost, ahead).min(axis=0) - gain
            # On a periodic chain, looking ahead can miss a gain that the plain step sees.
            steps = (self._problem.one_step(menu_cost, h) for h in (ahead, potential))
            improved = (self._problem.improved(choice, step, 0.1 * noise) for step in steps)
            if (better := next((c for c in improved if c.tobytes() not in tried), None)) is None:
                break
            choice = better
        self._potential = potential
        mass = mass * (self._component == gains.argmin())
        column = Column(evaluated, mass, np.array([each[evaluated] @ mass for each in costs]))
        return Priced(weights, column, least_cost, potential)
