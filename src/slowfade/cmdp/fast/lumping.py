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


def _mix(*parts: np.ndarray) -> np.ndarray:
    """A 64-bit hash of each position of the given integer or float arrays."""
    digest = np.zeros(len(parts[0]), dtype=np.uint64)
    for part in parts:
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
    digests = []
    for first in range(0, matrix.shape[0], _ROWS_AT_ONCE):
        starts = matrix.indptr[first : first + _ROWS_AT_ONCE + 1]
        part = slice(starts[0], starts[-1])
        entries = _mix(matrix.indices[part], np.log(matrix.data[part]).round(12))
        digests.append(np.add.reduceat(entries, starts[:-1] - starts[0]))
    return _groups(np.concatenate(digests))


@dataclass(frozen=True)
class Lumping:
    """`small` stands for `full`; `block` maps states to it, and `kept` lists its pairs."""

    full: Problem
    small: Problem
    block: np.ndarray
    kept: np.ndarray
    shifts: dict[str, np.ndarray]

    def occupation(self, measure: np.ndarray) -> np.ndarray:
        """The full problem's occupation measure with the same averages."""
        full, small = self.full, self.small
        standing = np.zeros(full.pairs)
        standing[self.kept] = measure
        policy = measure / np.maximum(small.by_state(measure), 1e-300)[small.state]
        offset = small.first_pair[self.block] - full.first_pair
        return (
            full.inflow(standing)[full.state] * policy[np.arange(full.pairs) + offset[full.state]]
        )

    def potential(self, potential: np.ndarray, weights: Weights) -> np.ndarray:
        """The full problem's potential for the cost `weights`, with the same dual bound."""
        return sum((w * self.shifts[name] for name, w in weights.items()), potential[self.block])


def _blocks(problem: Problem, names: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """The first of each group of states that are alike, and each state's group."""
    first = problem.first_pair[problem.state]
    law = _distinct_rows(problem.successors)[1][problem.row]
    signature = _mix(np.arange(problem.pairs) - first, law)
    for name in names:
        cost = problem.costs[name]
        signature = _mix(signature, (cost - cost[first]).round(12))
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
