"""Random runs of a decision process, drawn from its matrices."""

from bisect import bisect

import numpy as np
from scipy import sparse

from slowfade.cmdp.problem import Problem


class Sampler:
    """Draws a column from any row of a matrix whose rows are probability laws."""

    def __init__(self, laws: sparse.csr_array) -> None:
        self._starts = laws.indptr
        self._columns = laws.indices
        self._cumulative = np.append(0, laws.data.cumsum())

    def draw(self, row: int, uniform: float) -> int:
        """The column that a uniform number from 0 to 1 falls on."""
        first = self._starts.item(row)
        last = self._starts.item(row + 1)
        cumulative = self._cumulative.data  # which is far quicker to index than the array
        entry = bisect(cumulative, cumulative[first] + uniform, first + 1, last) - 1
        return self._columns.item(entry)


def sample_pairs(
    problem: Problem, policy: np.ndarray, slots: int, runs: int, seed: int, start: int
) -> np.ndarray:
    """(runs x slots,) the pairs that a policy meets, in one run after another."""
    used = np.flatnonzero(policy)
    choices = Sampler(sparse.csr_array((policy[used], (problem.state[used], used))))
    successors = Sampler(problem.successors)
    generator = np.random.default_rng(seed)
    pairs = np.empty((runs, slots), dtype=np.int64)
    for run in pairs:
        state = start
        for slot, (choosing, moving) in enumerate(zip(*generator.random((2, slots)), strict=True)):
            run[slot] = pair = choices.draw(state, float(choosing))
            state = successors.draw(problem.row.item(pair), float(moving))
    return pairs.ravel()
