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
        steps = np.minimum(self._distances.to(targets), problem.states + 1)
        surest = problem.cheapest(steps)
        return surest, np.where(targets, 0, steps[surest])

    def _nearing(self, targets: np.ndarray) -> np.ndarray:
        """Each state's pair that on average comes nearest to the marked states."""
        _, steps = self._surest(targets)
        return self.problem.cheapest(self.problem.expected(steps).round(9))

    def _arriving(self, choice: np.ndarray, targets: np.ndarray) -> np.ndarray:
        """`choice`, changed in the states from which it could never arrive."""
        used = np.zeros(self.problem.pairs, dtype=bool)
        used[choice[~targets]] = True
        lost = np.isinf(Distances(self.problem, used).to(targets)[choice]) & ~targets
        if not lost.any():
            return choice
        surest, _ = self._surest(targets)
        return np.where(lost, surest, choice)

    def _first_guess(self, place: int | None, targets: np.ndarray, cost: np.ndarray) -> np.ndarray:
        """(states,) the pairs from which the search for a route to `place` begins."""
        if place in self._known:
            return self._known[place]
        if place is None:
            return self._arriving(self.problem.cheapest(cost), targets)
        return self._nearing(targets)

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
        problem = self.problem
        away = ~targets
        menu_cost = cost[problem.menu]
        place = None if start is None else int(targets.argmax())
        choice = self._first_guess(place, targets, cost)
        ahead = None  # (states,) the cost that is still to come
        before = np.inf  # its mean over `start`, one iteration earlier
        for iterations_left in reversed(range(_MOST_ITERATIONS)):
            chain = self._ready.pop(place, None) or Chain.deterministic(problem, choice[away])
            ahead = chain.totals(cost[choice] * away, ahead)
            total = np.inf if start is None else start @ ahead
            if not iterations_left or total > (1 - least_gain) * before:
                break
            before = total if total < _ENDLESS * cost.min() else np.inf
            values = problem.one_step(menu_cost, ahead)
            if (ahead - problem.least(values) <= _CLOSE * cost[choice] + 1e-9 * ahead).all():
                break
            for _ in range(_LOOKAHEAD):
                least = problem.least(values) * away
                values = problem.one_step(menu_cost, least)
            margin = np.where(away, _CLOSE / 10 * cost[choice] + 1e-10 * least, np.inf)
            better = problem.improved(choice, values, margin)
            if np.array_equal(better, choice):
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
            self._known[target] = choice
            self._ready[target] = chain
        return float(chain.totals(away.astype(float))[origins].sum())

    def trips(
        self, origins: Sequence[int], target: int, cost: np.ndarray, least_gain: float
    ) -> np.ndarray:
        """(origins, pairs) the expected visits on the cheapest way from each origin to `target`."""
        states = np.arange(self.problem.states)
        start = np.bincount(origins, minlength=len(states))
        chain = self._route(states == target, cost, start / start.sum(), least_gain)
        starts = ((states == origin).astype(float) for origin in origins)
        return np.array([chain.occupation(chain.visits(start)) for start in starts])

    def policy_of(self, occupation: np.ndarray, cost: np.ndarray) -> np.ndarray:
        """(pairs,) x(z, a) / sum_a x(z, a). Where that is 0 / 0, the cheapest way to the rest."""
        elsewhere = np.zeros(self.problem.pairs)
        visited = self.problem.by_state(occupation) > NEGLIGIBLE_MASS
        if not visited.all():
            elsewhere[self._route(visited, cost).pairs] = 1
        return policy_of(self.problem, occupation, elsewhere)


def policy_of(problem: Problem, occupation: np.ndarray, elsewhere: np.ndarray) -> np.ndarray:
    """(pairs,) x(z, a) / sum_a x(z, a). Where that is 0 / 0, the policy `elsewhere`."""
    mass = problem.by_state(occupation)[problem.state]
    policy = np.where(mass > NEGLIGIBLE_MASS, occupation * (occupation > 1e-9 * mass), elsewhere)
    return policy / problem.by_state(policy)[problem.state]
