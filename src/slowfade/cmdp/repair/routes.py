"""Cheapest ways to reach a set of states, and the policy that an occupation measure defines."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from slowfade.cmdp.chain import Chain
from slowfade.cmdp.graph import Distances
from slowfade.cmdp.problem import Problem

NEGLIGIBLE_MASS = 1e-13  # dropping heavier states of a round trip would upset the bounds
_MOST_ITERATIONS = 30  # of policy iteration: cheaper routes, against time
_LOOKAHEAD = 40  # cheap sweeps that save costly evaluations
_CLOSE = 0.1  # of a step's cost: the policy that uses a route is evaluated exactly afterwards
_ENDLESS = 1e10  # times the cheapest step: a route that costs so much may never arrive


class Router:
    """Finds routes in one problem. Each starts from the last one found to the same place."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._known: dict[int | None, np.ndarray] = {}
        self._ready: dict[int | None, Chain] = {}  # of known routes, where already factored

    @cached_property
    def _distances(self) -> Distances:
        return Distances(self.problem, np.ones(self.problem.pairs, dtype=bool))

    def _surest(self, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each state's pair that can arrive in the fewest steps, and that number."""
        problem = self.problem
        steps = self._distances.to(targets)
        surest = problem.cheapest(steps := np.minimum(steps, problem.states + 1))
        return surest, np.where(targets, 0, steps[surest])

    def _nearing(self, targets: np.ndarray) -> np.ndarray:
        """Each state's pair that on average comes nearest to the marked states."""
        return self.problem.cheapest(self.problem.expected(self._surest(targets)[1]))

    def _arriving(self, choice: np.ndarray, targets: np.ndarray) -> np.ndarray:
        """`choice`, changed in the states from which it could never arrive."""
        used = np.zeros(self.problem.pairs, dtype=bool)
        used[choice] = True
        lost = np.isinf(Distances(self.problem, used).to(targets)[choice]) & ~targets
        return np.where(lost, self._surest(targets)[0], choice) if lost.any() else choice

    def _route(
        self,
        targets: np.ndarray,
        cost: np.ndarray,
        start: np.ndarray | None = None,
        least_gain: float = 0,
    ) -> Chain:
        """The chain that leads from each unmarked state to the marked ones at least expected cost.

        With a `start`, (states,) summing to one, only the cost from there matters, and the search
        ends once an iteration saves less than `least_gain` of it.
        """
        problem, away = self.problem, ~targets
        place, before = None if start is None else int(targets.argmax()), np.inf
        choice, ahead, menu_cost = self._known.get(place), None, cost[problem.menu]
        if choice is None and start is None:
            choice = self._arriving(problem.cheapest(cost), targets)
        elif choice is None:
            choice = self._nearing(targets)
        for left in reversed(range(_MOST_ITERATIONS)):
            chain = self._ready.pop(place, None) or Chain.deterministic(problem, choice[away])
            ahead = chain.totals(cost[choice] * away, ahead)
            total = np.inf if start is None else start @ ahead
            if not left or total > (1 - least_gain) * before:
                break
            before = total if total < _ENDLESS * cost.min() else np.inf
            values = problem.one_step(menu_cost, ahead)
            if (ahead - values.min(axis=0) <= _CLOSE * cost[choice] + 1e-9 * ahead).all():
                break
            for _ in range(_LOOKAHEAD):
                values = problem.one_step(menu_cost, least := values.min(axis=0) * away)
            margin = np.where(away, _CLOSE / 10 * cost[choice] + 1e-10 * least, np.inf)
            if np.array_equal(better := problem.improved(choice, values, margin), choice):
                break
            choice = better
        assert ahead is not None
        if not ahead.max() < _ENDLESS * cost.min():
            choice = self._arriving(choice, targets)
            chain = Chain.deterministic(problem, choice[away])
        self._known[place] = choice
        return chain

    def remoteness(self, origins: Sequence[int], target: int) -> float:
        """The steps that it takes to head straight for a state, summed over several origins."""
        away = np.arange(self.problem.states) != target
        choice = self._nearing(~away)
        chain = Chain.deterministic(self.problem, choice[away])
        if target not in self._known:
            self._known[target], self._ready[target] = choice, chain
        return float(chain.totals(away.astype(float))[origins].sum())

    def trips(
        self, origins: Sequence[int], target: int, cost: np.ndarray, least_gain: float
    ) -> np.ndarray:
        """(origins, pairs) the expected visits on the cheapest way from each of several states
        to another."""
        states = np.arange(self.problem.states)
        start = np.bincount(origins, minlength=len(states))
        chain = self._route(states == target, cost, start / start.sum(), least_gain)
        visits = (chain.visits((states == origin).astype(float)) for origin in origins)
        return np.array([chain.occupation(each) for each in visits])

    def policy_of(self, occupation: np.ndarray, cost: np.ndarray) -> np.ndarray:
        """(pairs,) x(z, a) / sum_a x(z, a). Where that is 0 / 0, the cheapest way to the rest."""
        elsewhere = np.zeros(self.problem.pairs)
        if not (visited := self.problem.by_state(occupation) > NEGLIGIBLE_MASS).all():
            elsewhere[self._route(visited, cost).pairs] = 1
        return policy_of(self.problem, occupation, elsewhere)


def policy_of(problem: Problem, occupation: np.ndarray, elsewhere: np.ndarray) -> np.ndarray:
    """(pairs,) x(z, a) / sum_a x(z, a). Where that is 0 / 0, the policy `elsewhere`."""
    mass = problem.by_state(occupation)[problem.state]
    policy = np.where(mass > NEGLIGIBLE_MASS, occupation * (occupation > 1e-9 * mass), elsewhere)
    return policy / problem.by_state(policy)[problem.state]
