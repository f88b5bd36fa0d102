"""Linear systems in I - (1 - LEAK) M, for a stochastic or substochastic matrix M.

The leak makes the matrix invertible whatever the chain: periodic, with several recurrent classes,
or with traps that take longer than the age of the universe to leave.
"""

from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import Protocol

import numpy as np
from numpy.linalg import norm
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, bicgstab, gmres

from slowfade.cmdp.block_lu import BlockLU

LEAK = 1e-12  # larger is better conditioned, smaller is less biased
_RESIDUAL = 1e-11
_PERSIST_FROM = 4000  # rows; below, even an LU that fills in is quicker than GMRES

Product = Callable[[np.ndarray], np.ndarray]


class Resolvent(Protocol):
    def totals(
        self, cost: np.ndarray, guess: np.ndarray | None = None, tolerance: float = 0
    ) -> np.ndarray:
        """The expected sum of a cost of zero long-run mean, from each state, up to a constant.

        Without a guess, `cost` may have several columns.
        """

    def visits(self, start: np.ndarray) -> np.ndarray:
        """The expected visits to each state of a chain that ends, from a starting measure."""

    def limit(self, start: np.ndarray) -> np.ndarray:
        """The long-run share of time in each state, from a starting measure."""


class Factored:
    """A sparse LU, which then answers each question at little cost."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        system = sparse.eye_array(matrix.shape[0], format="csr") - (1 - LEAK) * matrix
        self._lu = BlockLU(system)

    def totals(
        self, cost: np.ndarray, guess: np.ndarray | None = None, tolerance: float = 0
    ) -> np.ndarray:
        return self._lu.solve(cost)

    def visits(self, start: np.ndarray) -> np.ndarray:
        return self._lu.solve_transposed(start)

    def limit(self, start: np.ndarray) -> np.ndarray:
        # Two steps of inverse iteration leave an error of (LEAK x mixing time) squared.
        return LEAK * self.visits(LEAK * self.visits(start))


class Iterated:
    """Krylov iteration, for chains whose LU would fill in. If it fails, the LU serves.

    States are sorted into phases of the given `sizes`, each leading to the next. One sweep through
    them is a whole cycle, so the iteration works on the first phase alone and needs few steps.
    `ends` says that the matrix is substochastic.
    """

    def __init__(self, matrix: sparse.csr_array, sizes: ArrayLike, *, ends: bool) -> None:
        self._matrix, self._ends = matrix, ends
        self._parts = [slice(*pair) for pair in pairwise(np.append(0, np.cumsum(sizes)))]
        self._blocks = []
        for here, there in zip(self._parts, [*self._parts[1:], self._parts[0]], strict=True):
            starts = matrix.indptr[here.start : here.stop + 1]
            entries = slice(starts[0], starts[-1])
            columns = matrix.indices[entries] - int(there.start)
            block = ((1 - LEAK) * matrix.data[entries], columns, starts - starts[0])
            self._blocks.append(
                sparse.csr_array(block, (len(starts) - 1, there.stop - there.start))
            )
        self._transposed = [block.T for block in self._blocks]

    @cached_property
    def _factored(self) -> Factored:
        return Factored(self._matrix)

    def _solve(
        self, product: Product, known: np.ndarray, begin: np.ndarray | None, tolerance: float = 0
    ) -> np.ndarray | None:
        """None if the LU must serve, or already has."""
        if "_factored" in vars(self):
            return None
        persist = self._matrix.shape[0] >= _PERSIST_FROM
        return _krylov(product, known, begin, tolerance, persist=persist)

    def _back(self, value: np.ndarray, cost: np.ndarray | None = None) -> list[np.ndarray]:
        """Each phase's value, from the first phase's value one cycle later."""
        values = []
        for block, part in zip(self._blocks[::-1], self._parts[::-1], strict=True):
            value = block @ value if cost is None else block @ value + cost[part]
            values.append(value)
        return values[::-1]

    def _forward(self, mass: np.ndarray, start: np.ndarray | None = None) -> list[np.ndarray]:
        """Each phase's mass, from the first phase's mass one cycle earlier."""
        masses = []
        for block, part in zip(self._transposed, [*self._parts[1:], self._parts[0]], strict=True):
            mass = block @ mass if start is None else block @ mass + start[part]
            masses.append(mass)
        return [masses[-1], *masses[:-1]]

    def totals(
        self, cost: np.ndarray, guess: np.ndarray | None = None, tolerance: float = 0
    ) -> np.ndarray:
        if cost.ndim == 2:
            return np.array([self.totals(column) for column in cost.T]).T
        # Adding the mean removes the null space of constants; the right side has no part in it.
        first, constant = self._parts[0], 0 if self._ends else 1
        known = self._back(np.zeros(first.stop), cost)[0]
        begin = None if guess is None else guess[first] - constant * guess[first].mean()
        value = self._solve(
            lambda v: v - self._back(v)[0] + constant * v.mean(), known, begin, tolerance
        )
        if value is None:
            return self._factored.totals(cost)
        return np.concatenate(self._back(value, cost))

    def visits(self, start: np.ndarray) -> np.ndarray:
        known = self._forward(np.zeros(self._parts[0].stop), start)[0]
        mass = self._solve(lambda m: m - self._forward(m)[0], known, None)
        if mass is None:
            return self._factored.visits(start)
        return np.concatenate(self._forward(mass, start))

    def limit(self, start: np.ndarray) -> np.ndarray:
        begin = self._forward(np.zeros(self._parts[0].stop), start)[0]
        begin /= begin.sum()
        kept = (1 - LEAK) ** len(self._blocks)
        mass = self._solve(lambda m: m - self._forward(m)[0] / kept + begin * m.sum(), begin, begin)
        if mass is None:
            return self._factored.limit(start)
        return np.concatenate(self._forward(mass))


def _krylov(
    product: Product,
    known: np.ndarray,
    begin: np.ndarray | None,
    tolerance: float,
    *,
    persist: bool,
) -> np.ndarray | None:
    """BiCGSTAB costs little beyond its products. GMRES is slower, but does not break down."""
    operator, size = LinearOperator((len(known), len(known)), product, dtype=float), norm(known)
    with np.errstate(all="ignore"):
        solution = bicgstab(operator, known, begin, rtol=_RESIDUAL, atol=tolerance, maxiter=150)[0]
    if (residual := norm(product(solution) - known)) <= max(10 * _RESIDUAL * size, 2 * tolerance):
        return solution
    if not persist:
        return None
    begin = solution if residual < size else begin
    solution, unconverged = gmres(operator, known, begin, rtol=_RESIDUAL, restart=150, maxiter=4)
    if not unconverged:
        return solution
    # A slow chain has a large solution, and rounding alone then leaves a larger residual.
    return solution if norm(product(solution) - known) <= 1e-13 * norm(solution) else None
