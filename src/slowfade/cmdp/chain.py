"""The Markov chain that a policy makes of a decision process, and its exact evaluation.

All linear algebra runs on post-decision states, the rows of `Problem.successors` that the policy
uses. There are fewer of them than states.

The bias h of a cost c with long-run average g solves h = c - g + P h. From any start, the expected
sum of c - g over any number of steps is then at most max h - min h in size. Divided by the range
of c, that span is a time. The *settling time* is the longest such time over all named costs: after
T steps, every expected running average is within settling / T of its range from its long-run value.
It is finite for periodic chains, and close to the sojourn time when a chain has a trap.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from slowfade.cmdp.certificate import scale_of
from slowfade.cmdp.graph import closed_components, has_wide_cuts, may_have_wide_cuts, row_phases
from slowfade.cmdp.problem import Problem
from slowfade.cmdp.resolvent import LEAK, Factored, Iterated, Resolvent

_ALWAYS_FACTORED = 600  # rows; up to here an LU beats iteration even if it fills in
_LONG_ROW = 10  # entries, on average
_LONG_CYCLE = 4  # phases
_WIDE_PHASE = 100  # rows, on average

_HARMLESS = 1e-8  # an error in a bias's equation that is far inside every certificate's limit


class Chain:
    """The policy takes pair `pairs[i]` (ascending) with probability `chances[i]` in its state.

    A state with no pair ends the run.
    """

    def __init__(self, problem: Problem, pairs: np.ndarray, chances: np.ndarray) -> None:
        self.problem = problem
        self.pairs = pairs
        self.chances = chances
        self._state = problem.state[pairs]

        rows, phase = _rows_by_phase(problem, pairs)
        place = np.zeros(problem.successors.shape[0], dtype=np.int32)
        place[rows] = np.arange(len(rows))
        starts = np.zeros(problem.states + 1, dtype=np.int32)
        np.cumsum(np.bincount(self._state, minlength=problem.states), out=starts[1:])

        # A step has two halves: the policy takes a state to a row, and chance a row to a state.
        self._decide = sparse.csr_array(
            (chances, place[problem.row[pairs]], starts), shape=(problem.states, len(rows))
        )
        self._advance = problem.successors[rows]
        self._matrix = self._advance @ self._decide
        ends = not np.diff(starts).all()
        self._resolvent = _quickest_resolvent(problem, self._matrix, np.bincount(phase), ends=ends)

    @classmethod
    def randomised(cls, problem: Problem, policy: np.ndarray) -> "Chain":
        """The chain of a policy that is given as (pairs,) probabilities."""
        pairs = np.flatnonzero(policy)
        return cls(problem, pairs, policy[pairs])

    @classmethod
    def deterministic(cls, problem: Problem, pairs: np.ndarray) -> "Chain":
        """The chain of a policy that always takes the given pairs, at most one in each state."""
        return cls(problem, pairs, np.ones(len(pairs)))

    def _decided(self, mass: np.ndarray) -> np.ndarray:
        """(rows,) a measure on states, after the policy's choice."""
        decide = self._decide
        return np.bincount(decide.indices, self.chances * mass[self._state], decide.shape[1])

    def classes(self) -> np.ndarray:
        """(states,) each state's recurrent class, or -1 if it is transient."""
        label = np.repeat(closed_components(self._matrix), np.diff(self._advance.indptr))
        classes = np.full(self.problem.states, -1)
        classes[self._advance.indices[label >= 0]] = label[label >= 0]
        return classes

    def mean(self, values: np.ndarray) -> np.ndarray:
        """(states,) the policy's mean of a function of the pair."""
        return np.bincount(self._state, self.chances * values[self.pairs], self.problem.states)

    def occupation(self, mass: np.ndarray) -> np.ndarray:
        """(pairs,) a measure on states, shared out as the policy chooses."""
        measure = np.zeros(self.problem.pairs)
        measure[self.pairs] = mass[self._state] * self.chances
        return measure

    def stationary(self, start: np.ndarray) -> np.ndarray:
        """(states,) the long-run share of time in each state, from a starting measure."""
        mass = np.maximum(self._resolvent.limit(self._decided(start)), 0) @ self._advance
        return mass / mass.sum()

    def visits(self, start: np.ndarray) -> np.ndarray:
        """(states,) the expected visits before the run ends."""
        return start + np.maximum(self._resolvent.visits(self._decided(start)), 0) @ self._advance

    def extra_visits(self, first: int, second: int) -> np.ndarray:
        """(states,) the visits from one start less those from another, in a chain with no end."""
        start = np.zeros(self.problem.states)
        start[[first, second]] = 1, -1
        return start + self._resolvent.visits(self._decided(start)) @ self._advance

    def totals(
        self, cost: np.ndarray, guess: np.ndarray | None = None, tolerance: float = 0
    ) -> np.ndarray:
        """(states,) the expected sum of a state cost until the run ends.

        It is exact for some cost that differs by about `tolerance`.
        """
        ahead = None if guess is None else self._advance @ guess
        return cost + self._decide @ self._resolvent.totals(self._advance @ cost, ahead, tolerance)

    def bias(
        self, excess: np.ndarray, mass: np.ndarray, guess: np.ndarray, tolerance: float
    ) -> np.ndarray:
        """(states,) h with h = excess + P h, for a state cost whose mean under `mass` is zero."""
        rough = _centred(self.totals(excess, guess, tolerance), mass)
        return self.refined(rough, excess, mass, tolerance)

    def rough_biases(self, excesses: Sequence[np.ndarray], mass: np.ndarray) -> list[np.ndarray]:
        """Several biases in one solve, each off by the leak's share of its settling time."""
        if not excesses:
            return []
        next_excesses = np.array([self._advance @ excess for excess in excesses])
        ahead = self._resolvent.totals(next_excesses.T)
        return [
            _centred(excess + self._decide @ later, mass)
            for excess, later in zip(excesses, ahead.T, strict=True)
        ]

    def refined(
        self, bias: np.ndarray, excess: np.ndarray, mass: np.ndarray, tolerance: float = 0
    ) -> np.ndarray:
        """A rough bias, with what the leak took put back if that is over `tolerance` a step."""
        leaked = LEAK * (bias - excess)
        error = np.abs(leaked).max()
        size = np.abs(excess).max()
        # With a larger error, the leak is all that keeps h finite.
        if max(1e-13 * size, tolerance) < error < 1e-3 * size:
            return _centred(self.totals(excess + leaked, bias), mass)
        return bias


def _rows_by_phase(problem: Problem, pairs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows that the pairs use, sorted by phase, and the phase of each."""
    used = np.zeros(problem.successors.shape[0], dtype=bool)
    used[problem.row[pairs]] = True
    rows = np.flatnonzero(used)
    phase = row_phases(problem)[rows] if len(rows) > _ALWAYS_FACTORED else np.zeros_like(rows)
    order = np.argsort(phase, kind="stable")
    return rows[order], phase[order]


def _quickest_resolvent(
    problem: Problem, matrix: sparse.csr_array, phase_sizes: np.ndarray, *, ends: bool
) -> Resolvent:
    """Iteration where an LU would fill in.

    It does if rows are long, if a long cycle closes on itself, or if the chain has wide cuts.
    """
    rows = matrix.shape[0]
    phases = len(phase_sizes)
    has_long_rows = matrix.nnz > _LONG_ROW * rows
    has_long_cycle = phases > _LONG_CYCLE and rows > _WIDE_PHASE * phases
    if rows > _ALWAYS_FACTORED and (
        has_long_rows or has_long_cycle or (may_have_wide_cuts(problem) and has_wide_cuts(matrix))
    ):
        return Iterated(matrix, phase_sizes if phase_sizes.all() else [rows], ends=ends)
    return Factored(matrix)


def _centred(bias: np.ndarray, mass: np.ndarray) -> np.ndarray:
    return bias - mass @ bias


@dataclass(frozen=True)
class Evaluation:
    """What a policy does in the long run.

    With several recurrent classes, the averages are those from state 0, and there are no biases.

    classes: (states,) each state's recurrent class, or -1 if it is transient.
    mass: (states,) the long-run share of time in each state.
    averages, biases, settling_by_cost: g, (states,) h and the settling time, for each named cost.
    """

    classes: np.ndarray
    mass: np.ndarray
    averages: dict[str, float]
    biases: dict[str, np.ndarray]
    settling_by_cost: dict[str, float]

    @property
    def recurrent_classes(self) -> int:
        return int(self.classes.max()) + 1

    @property
    def settling_steps(self) -> float:
        return max(self.settling_by_cost.values(), default=math.inf)


def evaluate(problem: Problem, policy: np.ndarray) -> Evaluation:
    """Evaluate (pairs,) probabilities that sum to one in every state. The biases are rough."""
    return evaluate_chain(Chain.randomised(problem, policy))


def evaluate_chain(chain: Chain) -> Evaluation:
    problem = chain.problem
    classes = chain.classes()
    single = classes.max() == 0
    start = classes == 0 if single else np.arange(problem.states) == 0
    mass = chain.stationary(start.astype(float)) * (classes >= 0)
    mass = mass / mass.sum()
    averages = problem.averages(chain.occupation(mass))
    if not single:
        return Evaluation(classes, mass, averages, biases={}, settling_by_cost={})
    costs = problem.costs
    spreads = {name: np.ptp(cost) for name, cost in costs.items()}
    varied = [name for name, cost in costs.items() if spreads[name] > 1e-12 * np.abs(cost).max()]
    excesses = [chain.mean(costs[name]) - averages[name] for name in varied]
    biases = dict.fromkeys(costs, np.zeros(problem.states))
    settling = dict.fromkeys(costs, 0.0)
    for name, bias in zip(varied, chain.rough_biases(excesses, mass), strict=True):
        biases[name] = bias
        settling[name] = float(np.ptp(bias) / spreads[name])
    return Evaluation(classes, mass, averages, biases, settling)


def refined(chain: Chain, evaluation: Evaluation, names: Iterable[str]) -> Evaluation:
    """The evaluation, with the named costs' biases made exact enough for a certificate."""
    biases = dict(evaluation.biases)
    for name in names:
        excess = chain.mean(chain.problem.costs[name]) - evaluation.averages[name]
        tolerance = _HARMLESS * min(scale_of(evaluation.averages[name]), 1)
        biases[name] = chain.refined(biases[name], excess, evaluation.mass, tolerance)
    return replace(evaluation, biases=biases)
