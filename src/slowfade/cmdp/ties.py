"""Ties: the set of all optimal solutions, and the choice of one among them.

With multipliers m and a potential h that solve the dual program, a pair's *reduced cost* is

    r = c + m . (d - limits) + P h - h - optimum,

which is never negative. Any occupation measure x within the bounds costs

    c . x = optimum + r . x + m . (limits - d . x).

So x is optimal exactly if it uses only pairs with r = 0, and meets with equality each bound that
has a price. Those measures are the *optimal face*. It is a constrained decision process again,
usually with a choice in very few states, and any other cost can be minimised over it.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from slowfade.cmdp.certificate import BOUND_TOLERANCE, drift, scale_of
from slowfade.cmdp.chain import evaluate
from slowfade.cmdp.graph import end_components, end_components_within
from slowfade.cmdp.problem import Bound, Problem, Weights, combine, priced
from slowfade.cmdp.solver import Optimum, Solver
from slowfade.errors import InfeasibleError, SolverError

TIE_TOLERANCE = 1e-7
"""A pair ties if each use of it costs less than this share of the optimum."""

_IN_USE = 1e-8  # of the time: an optimum that uses a pair so much shows that the pair ties
_NO_EFFECT = 1e-8  # of a cost's range: a choice that moves its average less is rounding
_TOO_SLOW = 1e4  # steps to settle, or a factor: beyond it, rounding could pass for an effect
_ROOMS = (0, 1e-8, 1e-7)  # by which a face's bounds give way, in turn, to cover rounding


@dataclass(frozen=True)
class Face:
    """The occupation measures that tie for the optimum of a linear program.

    parent: the solver of that program.
    optimum: one tied measure.
    inside: (pairs,) which of the parent's pairs the tied measures may use.
    problem: the decision process on those pairs alone.
    bounds: the program's bounds.
    equalities: those of them that every tied measure meets with equality.
    """

    parent: Solver
    optimum: Optimum
    inside: np.ndarray
    problem: Problem
    bounds: list[Bound]
    equalities: list[Bound]

    @classmethod
    def of(
        cls, solver: Solver, objective: Weights, bounds: Sequence[Bound], optimum: Optimum
    ) -> "Face":
        """The face of an `optimum` that was found to the solver's finest gap."""
        problem = solver.problem
        multipliers = optimum.duals.multipliers.copy()
        tolerance = TIE_TOLERANCE * scale_of(optimum.certificate.value)
        equalities = []
        for index, bound in enumerate(bounds):
            cost = problem.cost(bound.weights)
            if cost @ optimum.occupation < bound.limit - _ROOMS[-1]:
                multipliers[index] = 0  # a price on a slack bound is what was left of the gap
            elif multipliers[index] * np.ptp(cost) > tolerance:
                equalities.append(bound)

        weights = priced(objective, bounds, multipliers)
        reduced_cost = _reduced_cost(problem, weights, optimum.duals.potential, optimum)
        # A potential that proves the optimum may still leave some states with no tied pair.
        if np.abs(reduced_cost[problem.cheapest(reduced_cost)]).max() > tolerance / 10:
            potential = solver.potential(weights, tolerance / 100)
            reduced_cost = _reduced_cost(problem, weights, potential, optimum)
        tied = (reduced_cost <= tolerance) | (optimum.occupation > _IN_USE)
        inside = end_components_within(problem, tied).repeatable
        if optimum.occupation[~inside].sum() > BOUND_TOLERANCE:
            raise solver.failure("its optimum does not lie on the face of its duals")
        return cls(
            parent=solver,
            optimum=optimum,
            inside=inside,
            problem=problem.restricted(inside),
            bounds=list(bounds),
            equalities=equalities,
        )

    @cached_property
    def solver(self) -> Solver:
        """A solver for the tied pairs alone."""
        return self.parent.on(self.problem)

    @cached_property
    def has_choice(self) -> bool:
        """Whether some state has several tied pairs, or the pairs make several classes."""
        if self.problem.pairs > self.problem.states:
            return True
        return bool(end_components(self.problem).component.any())

    @cached_property
    def free_costs(self) -> set[str]:
        """The costs whose averages may differ between the tied measures.

        With the bias h of any one tied policy, a measure's average is its mean of c + P h - h. So a
        cost is fixed if that function of the pair is a constant plus a combination of the same
        functions of the bounds that are met with equality.
        """
        problem = self.problem
        if not self.has_choice:
            return set()
        evenly = 1 / np.bincount(problem.state)[problem.state]
        evaluation = evaluate(problem, evenly)
        if evaluation.settling_steps > _TOO_SLOW:
            return set(problem.costs)
        chosen = evenly < 1  # in the other states the function is the average itself
        effects = {
            name: drift(problem, cost, evaluation.biases[name])[chosen] - evaluation.averages[name]
            for name, cost in problem.costs.items()
        }
        held = np.zeros((chosen.sum(), max(len(self.equalities), 1)))
        for column, bound in enumerate(self.equalities):
            held[:, column] = combine(bound.weights, effects)
        free = set()
        for name, effect in effects.items():
            factors = np.linalg.lstsq(held, effect, rcond=_NO_EFFECT)[0]
            scale = max(np.ptp(problem.costs[name]), 1)
            is_explained = np.abs(effect - held @ factors).max() <= _NO_EFFECT * scale
            if not is_explained or np.abs(factors).max() > _TOO_SLOW * scale:
                free.add(name)
        return free

    def least(self, cost: Weights) -> tuple[list[Bound], Optimum]:
        """A measure on the tied pairs with the least of a cost, and the bounds that it meets."""
        both_sides = [*self.bounds, *(bound.reversed() for bound in self.equalities)]
        for room in _ROOMS:
            bounds = [replace(bound, limit=bound.limit + room) for bound in both_sides]
            with suppress(InfeasibleError):
                return bounds, self.solver.minimize(cost, bounds, self.parent.finest_gap)
        raise self.parent.failure("it lost its solution while breaking ties")

    def expanded(self, measure: np.ndarray) -> np.ndarray:
        """(pairs,) a measure on the tied pairs, as one on all the parent's pairs."""
        occupation = np.zeros(len(self.inside))
        occupation[self.inside] = measure
        return occupation

    def preferred(self, preference: Weights, *, unique: bool) -> np.ndarray:
        """(pairs,) the tied measure with the least `preference`. Lots decide what that leaves.

        So its averages depend neither on the solver, nor on the order of the states. If it is to be
        `unique` too, lots are also drawn between measures that have the same averages.
        """
        if not self.free_costs & set(preference):
            return self._drawn_by_lot(unique)
        bounds, optimum = self.least(preference)
        narrower = Face.of(self.solver, preference, bounds, optimum)
        return self.expanded(narrower._drawn_by_lot(unique))

    def _drawn_by_lot(self, unique: bool) -> np.ndarray:
        if not (self.has_choice if unique else self.free_costs):
            return self.optimum.occupation
        bounded = {name: self.problem.costs[name] for each in self.bounds for name in each.weights}
        costs = bounded | {"lot": lots(self.problem)}
        lottery = replace(self, problem=replace(self.problem, costs=costs))
        _, optimum = lottery.least({"lot": 1})
        return self.expanded(optimum.occupation)


def _reduced_cost(
    problem: Problem, weights: Weights, potential: np.ndarray, optimum: Optimum
) -> np.ndarray:
    values = drift(problem, problem.cost(weights), potential)
    return values - values @ optimum.occupation


def lots(problem: Problem) -> np.ndarray:
    """(pairs,) an arbitrary cost, which depends on a pair's own costs and not on its number."""
    phase = np.zeros(problem.pairs)
    for place, name in enumerate(sorted(problem.costs)):
        phase += np.log(place + 2.5) * np.arcsinh(problem.costs[name])
    return 2 + np.sin(7 * phase)


def break_ties(
    solver: Solver,
    objective: Weights,
    bounds: Sequence[Bound],
    optimum: Optimum,
    preference: Weights,
    *,
    unique: bool = True,
) -> Optimum:
    """Of all that tie with an `optimum`, the one with the least `preference`.

    `unique` is as in `Face.preferred`. The result is checked against the original problem.

    An optimum may balance only by transitions that are rarer than rounding, and so lie on no face.
    It is then kept.
    """
    try:
        face = Face.of(solver, objective, bounds, optimum)
        occupation = face.preferred(preference, unique=unique)
        return solver.certified(objective, bounds, occupation, optimum.duals)
    except SolverError:
        solver.monitor.tick()  # which raises again if the cause was the time limit
        return optimum
