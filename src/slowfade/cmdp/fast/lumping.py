"""Exact lumping: states that no cost and no future can tell apart become one.

First the part of each cost that depends on the state alone is charged one step earlier, which
changes no long-run average. A part of the state that only records the past, to be charged for it
now, then has no effect and drops out. Equal rows are found by hashing; a collision could only make
an answer fail its certificate, which is checked on the original problem.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from slowfade.cmdp.certificate import drift
from slowfade.cmdp.problem import Problem, Weights

_ROWS_AT_ONCE = 10_000  # few enough that the arrays between stay in the cache
_WORTH_IT = 0.98  # of the states: a lumping that keeps more is not worth its copy of the problem


def _hash(*parts: np.ndarray) -> np.ndarray:
    """A 64-bit hash of each position of the given integer or float arrays."""
    digest = np.zeros(len(parts[0]), dtype=np.uint64)
    for part in parts:
        # Adding zero gives -0.0 the bits of 0.0.
        bits = (part + 0.0).view(np.uint64) if part.dtype == float else part.astype(np.uint64)
        digest += bits
        digest += np.uint64(1)
        for odd in (0xD1342543DE82EF95, 0x9E3779B97F4A7C15):
            digest ^= digest >> np.uint64(31)
            digest *= np.uint64(odd)
    return digest


def _groups(digest: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first member of each group of equal hashes, in order, and each position's group."""
    _, first, group = np.unique(digest, return_index=True, return_inverse=True)
    order = np.argsort(first)
    return first[order], np.argsort(order)[group]


def _distinct_rows(matrix: sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
    """The first of each group of rows that are equal but for rounding, and each row's group."""
    digests = []
    for first in range(0, matrix.shape[0], _ROWS_AT_ONCE):
        starts = matrix.indptr[first : first + _ROWS_AT_ONCE + 1]
        part = slice(starts[0], starts[-1])
        entries = _hash(matrix.indices[part], np.log(matrix.data[part]).round(12))
        digests.append(np.add.reduceat(entries, starts[:-1] - starts[0]))
    return _groups(np.concatenate(digests))


@dataclass(frozen=True)
class Lumping:
    """A problem, `full`, and the `small` one that stands for it.

    block: (full states,) the small state that each has become.
    kept: (small pairs,) the full problem's pair that each copies.
    shifts: name -> (full states,) the part of that cost which is charged one step earlier.
    """

    full: Problem
    small: Problem
    block: np.ndarray
    kept: np.ndarray
    shifts: dict[str, np.ndarray]

    def occupation(self, measure: np.ndarray) -> np.ndarray:
        """The full problem's occupation measure with the same averages."""
        full = self.full
        small = self.small
        standing = np.zeros(full.pairs)
        standing[self.kept] = measure
        policy = measure / np.maximum(small.by_state(measure), 1e-300)[small.state]
        offset = small.first_pair[self.block] - full.first_pair
        small_pair = np.arange(full.pairs) + offset[full.state]
        return full.inflow(standing)[full.state] * policy[small_pair]

    def potential(self, potential: np.ndarray, weights: Weights) -> np.ndarray:
        """The full problem's potential for the cost `weights`, with the same dual bound."""
        full_potential = potential[self.block]
        for name, weight in weights.items():
            full_potential += weight * self.shifts[name]
        return full_potential


def _blocks(problem: Problem, names: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """The first of each group of states that are alike, and each state's group."""
    first = problem.first_pair[problem.state]
    _, law_of_row = _distinct_rows(problem.successors)
    # One arbitrary mix of the costs tells apart what any of them does.
    mix = np.zeros(problem.pairs)
    for place, name in enumerate(names):
        cost = problem.costs[name]
        mix += np.log(place + 2.5) * (cost - cost[first]).round(12)
    signature = _hash(np.arange(problem.pairs) - first, law_of_row[problem.row], mix)
    return _groups(np.add.reduceat(signature, problem.first_pair))


def _lump_once(problem: Problem, names: Sequence[str]) -> Lumping | None:
    leaders, block = _blocks(problem, names)
    if len(leaders) > _WORTH_IT * problem.states:
        return None
    kept = np.flatnonzero(leaders[block[problem.state]] == problem.state)
    rows, row = np.unique(problem.row[kept], return_inverse=True)
    laws = problem.successors[rows]
    merged = sparse.csr_array(
        (laws.data, block[laws.indices].astype(np.int32), laws.indptr), (len(rows), len(leaders))
    )
    merged.sum_duplicates()
    distinct, same = _distinct_rows(merged)
    shifts = {name: problem.costs[name][problem.first_pair] for name in names}
    costs = {name: drift(problem, problem.costs[name], shifts[name])[kept] for name in names}
    small = Problem(block[problem.state[kept]], same[row], merged[distinct], costs)
    return Lumping(replace(problem, costs={}), small, block, kept, shifts)


def lump(problem: Problem, names: Sequence[str]) -> tuple[Problem, list[Lumping]]:
    """The smallest problem found with the named costs, and the lumpings that led to it."""
    steps = []
    while step := _lump_once(problem, names):
        problem = step.small
        steps.append(replace(step, small=replace(problem, costs={})))
    return problem, steps
