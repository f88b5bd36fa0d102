"""The column-generation (Dantzig-Wolfe) loop.

The occupation measures form a polytope whose vertices are deterministic policies. With c_j and d_j
the average objective and bounded costs of policy j, the master problem is

    minimise sum w_j c_j    subject to    sum w_j d_j <= limits,  sum w_j = 1,  w >= 0.

Its multipliers m define the pricing problem, the unconstrained minimum g of c + m . d. That gives a
new policy, and the lower bound g - m . limits. Policies found for one question serve the next.
"""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from slowfade.cmdp.certificate import PROOF_MARGIN, Duals, scale_of
from slowfade.cmdp.fast.lumping import lump
from slowfade.cmdp.fast.master import Master, Mixture, Question
from slowfade.cmdp.fast.pricing import Column, Priced, Pricer
from slowfade.cmdp.graph import end_components
from slowfade.cmdp.problem import Bound, Problem, Weights
from slowfade.cmdp.solver import Candidate, Monitor, Solver

_MOST_ROUNDS = 2000  # a guard against cycling; the certificate judges what is reached
_KEPT_COLUMNS = 60  # earlier policies kept for warm starts, against time
_KEPT_DUALS = 40  # and earlier pricings
_MOST_AMPLIFICATION = 1e3  # larger sums of earlier bounds would magnify their rounding errors
# Multipliers move this far back toward the best so far, so that policies stay alike; less far after
# each round without progress. At the master's own, policies tie, and pricing can wander for long.
_SMOOTHING = (0.5, 0.03, 1e-3, 0)
_LOOSE = 0.1  # priced problems are solved to this share of the open gap
_TIGHT = 1e-3  # and to this share after a round without progress


class _DualBound(NamedTuple):
    """A lower bound on the optimum, and the duals of the lumped problem that prove it."""

    value: float
    multipliers: np.ndarray
    potential: np.ndarray


class FastSolver(Solver):
    """Solves the linear program by column generation, on a lumped copy of the problem.

    `names` are the costs that objectives and bounds will use. With fewer, more states can merge.
    """

    name = "fast"

    def __init__(
        self, problem: Problem, monitor: Monitor | None = None, names: Sequence[str] | None = None
    ) -> None:
        super().__init__(problem, monitor)
        self._names = list(names or problem.costs)
        self._repeatable = self._checker.repeatable
        self._recurrent = problem.by_state(self._repeatable) > 0
        used = replace(problem, costs={name: problem.costs[name] for name in self._names})
        self.lumped, self._lumpings = lump(used.restricted(self._repeatable), self._names)
        self._gap = math.inf
        self._pricer = Pricer(self.lumped, end_components(self.lumped).component)
        self._master = Master()
        self._columns: list[Column] = []
        self._priced: deque[Priced] = deque(maxlen=_KEPT_DUALS)
        self._averages = np.empty((0, len(self._names)))
        self._last_used = np.empty(0)  # for each policy, the pricer's evaluations until then

    def on(self, problem: Problem) -> Solver:
        return FastSolver(problem, self.monitor)

    def potential(self, weights: Weights, tolerance: float) -> np.ndarray:
        vector = self._vector(weights)
        priced, _ = self._price(vector, tolerance)
        return self._duals(np.zeros(0), priced.potential, vector).potential

    def _vector(self, weights: Weights) -> np.ndarray:
        vector = np.zeros(len(self._names))
        vector[[self._names.index(name) for name in weights]] = list(weights.values())
        return vector

    def _price(
        self, weights: np.ndarray, tolerance: float, *, partial: bool = False
    ) -> tuple[Priced, bool]:
        """Solve one priced problem from the best policy known, and say if its policy is new."""
        known = self._averages @ weights
        start = self._columns[known.argmin()] if self._columns else None
        priced = self._pricer.price(
            weights, start, tolerance, lambda: self.monitor.tick(self._gap), partial=partial
        )
        self._priced.append(priced)
        averages = priced.column.averages
        same = np.abs(self._averages - averages) <= 1e-14 * np.abs(averages)
        is_new = not same.all(axis=1).any()
        if is_new:
            self._columns.append(priced.column)
            self._averages = np.vstack([self._averages, averages])
            self._last_used = np.append(self._last_used, self._pricer.evaluations)
        return priced, is_new

    def _candidate(self, objective: Weights, bounds: Sequence[Bound], gap: float) -> Candidate:
        goal = self._vector(objective)
        rows = np.array([self._vector(bound.weights) for bound in bounds]).reshape(-1, len(goal))
        question = Question(goal, rows, limits=np.array([bound.limit for bound in bounds]))
        self._gap = math.inf
        self._forget_unused()
        if not self._columns:
            self._price(goal, tolerance=1e-6)

        mixture = self._mix(question)
        if mixture is None:
            nearest, proof = self._approach(question)
            if proof:
                return Candidate(None, proof)
            mixture = self._mix(question)
            if mixture is None:  # it is feasible only to within rounding
                question = question._replace(limits=question.limits + nearest.value + 1e-10)
                mixture = self._mix(question) or nearest

        mixture, best = self._close_gap(question, mixture, gap)
        self._last_used[np.flatnonzero(mixture.shares)] = self._pricer.evaluations
        duals = self._duals(best.multipliers, best.potential, question.priced(best.multipliers))
        return Candidate(self._occupation(mixture), duals)

    def _forget_unused(self) -> None:
        """Keep the policies that were last of use. Each of the others slows the master problem."""
        if len(self._columns) > 2 * _KEPT_COLUMNS:
            kept = np.sort(np.argsort(self._last_used, kind="stable")[-_KEPT_COLUMNS:])
            self._columns = [self._columns[index] for index in kept]
            self._averages = self._averages[kept]
            self._last_used = self._last_used[kept]

    def _close_gap(
        self, question: Question, mixture: Mixture, gap: float
    ) -> tuple[Mixture, _DualBound]:
        """From a feasible mixture, add policies until the two bounds on the optimum meet."""
        best = self._known_dual_bound(question)
        stalls = 0
        for _ in range(_MOST_ROUNDS):
            scale = scale_of(mixture.value)
            multipliers = mixture.multipliers
            if best is None:
                distance = scale
                self._gap = math.inf
            else:
                distance = min(mixture.value - best.value, scale)
                self._gap = distance / scale
                if self._gap <= gap or stalls == len(_SMOOTHING):
                    break
                multipliers = multipliers + _SMOOTHING[stalls] * (best.multipliers - multipliers)

            tolerance = (_TIGHT if stalls else _LOOSE) * distance
            priced, is_new = self._price(
                question.priced(multipliers),
                tolerance,
                partial=bool(len(multipliers)) and not stalls,
            )
            lower_bound = priced.least_cost - multipliers @ question.limits
            if best is None or lower_bound > best.value:
                best = _DualBound(lower_bound, multipliers, priced.potential)

            before = mixture
            if is_new:
                mixture = self._mix(question) or mixture
            same_prices = np.array_equal(mixture.multipliers, before.multipliers)
            stalls = stalls + 1 if same_prices and mixture.value >= before.value else 0
        assert best is not None
        return mixture, best

    def _known_dual_bound(self, question: Question) -> _DualBound | None:
        """The best lower bound that earlier priced problems add up to."""
        weights = np.array([priced.weights for priced in self._priced])
        least_costs = np.array([priced.least_cost for priced in self._priced])
        sums = self._master.strongest(question, weights, least_costs)
        if sums is None or sums.shares.sum() > _MOST_AMPLIFICATION:
            return None
        potential = np.zeros(self.lumped.states)
        for index in np.flatnonzero(sums.shares):
            potential += sums.shares[index] * self._priced[index].potential
        return _DualBound(sums.value, sums.multipliers, potential)

    def _mix(self, question: Question) -> Mixture | None:
        """The best mixture of the policies known so far, if any meets the bounds."""
        cost = self._averages @ question.goal
        return self._master.cheapest(cost, question.excess(self._averages))

    def _approach(self, question: Question) -> tuple[Mixture, Duals | None]:
        """Add policies until some mixture meets the bounds, or duals prove that none can."""
        stalls = 0
        for _ in range(_MOST_ROUNDS):
            nearest = self._master.nearest(question.excess(self._averages))
            if nearest.value <= 0 or stalls > 1:
                break
            weights = nearest.multipliers @ question.rows
            priced, is_new = self._price(weights, nearest.value * (_TIGHT if stalls else _LOOSE))
            stalls = 0 if is_new else stalls + 1
            if priced.least_cost - nearest.multipliers @ question.limits > 2 * PROOF_MARGIN:
                return nearest, self._duals(nearest.multipliers, priced.potential, weights)
        return nearest, None

    def _occupation(self, mixture: Mixture) -> np.ndarray:
        """(pairs,) a mixture's occupation measure on the original problem."""
        measure = np.zeros(self.lumped.pairs)
        for index in np.flatnonzero(mixture.shares):
            column = self._columns[index]
            measure[column.choice] += mixture.shares[index] * column.mass
        for lumping in reversed(self._lumpings):
            measure = lumping.occupation(measure)
        occupation = np.zeros(self.problem.pairs)
        occupation[self._repeatable] = measure
        return occupation

    def _duals(self, multipliers: np.ndarray, values: np.ndarray, weights: np.ndarray) -> Duals:
        """The original problem's duals, from the lumped potential `values` for `weights`."""
        for lumping in reversed(self._lumpings):
            values = lumping.potential(values, dict(zip(self._names, weights, strict=True)))
        potential = np.zeros(self.problem.states)
        potential[self._recurrent] = values
        return Duals(multipliers, potential)
