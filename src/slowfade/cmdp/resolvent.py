"""Linear systems in I - (1 - LEAK) M, for a stochastic or substochastic matrix M.

The leak makes the matrix invertible whatever the chain: periodic, with several recurrent classes,
or with traps that take longer than the age of the universe to leave.

The systems are solved by iteration, or by a sparse LU that leaves out the fill between strongly
connected components. A policy never returns to many of its states, often half. With the components
in topological order the matrix is block triangular, and only its diagonal blocks need factors.
"""

from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Protocol

import numpy as np
from numpy.linalg import norm
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import LinearOperator, SuperLU, bicgstab, gmres, splu

_SPLIT_FROM = 1500  # rows; below, the split takes longer than it saves
_SMALL_COMPONENT = 150  # rows; a block of such components needs no ordering against fill
_NEARLY_ALL = 0.95  # of the rows; beside a component this large, a split gains nothing

LEAK = 1e-12  # larger is better conditioned, smaller is less biased
_RESIDUAL = 1e-11
_PERSIST_FROM = 4000  # rows; below, even an LU that fills in is quicker than GMRES

Product = Callable[[np.ndarray], np.ndarray]


class _Block(NamedTuple):
    """Consecutive rows of the sorted matrix: what lies left of the diagonal block, and its LU."""

    rows: slice
    left: sparse.csr_array
    factors: SuperLU


def _factor(block: sparse.csr_array, *, reorder: bool) -> SuperLU:
    ordering = "COLAMD" if reorder else "NATURAL"
    return splu(block.tocsc(), permc_spec=ordering, diag_pivot_thresh=0, relax=1, panel_size=1)


def _components(matrix: sparse.csr_array) -> np.ndarray:
    """Each row's strongly connected component, numbered so that no edge leads to a higher one.

    SciPy numbers them so, but does not promise to. If it has not, all rows count as one component.
    """
    _, label = csgraph.connected_components(matrix, connection="strong")
    highest_reached = np.maximum.reduceat(label[matrix.indices], matrix.indptr[:-1])
    return label if (highest_reached <= label).all() else np.zeros_like(label)


class BlockLU:
    """Solves linear systems in a diagonally dominant matrix, which needs no pivoting.

    There are up to three blocks: what the largest component leads to, itself, and the rest.
    """

    def __init__(self, matrix: sparse.csr_array) -> None:
        size = matrix.shape[0]
        label = _components(matrix) if size >= _SPLIT_FROM else np.zeros(size, dtype=int)
        self._blocks: list[_Block] = []
        sizes = np.bincount(label, minlength=1)
        if sizes.max() >= _NEARLY_ALL * size:
            self._whole = _factor(matrix, reorder=True)
            return
        self._order = np.argsort(label, kind="stable")
        place = np.empty(size, dtype=matrix.indices.dtype)
        place[self._order] = np.arange(size)
        rows = matrix[self._order]
        rows = sparse.csr_array((rows.data, place[rows.indices], rows.indptr), rows.shape)
        starts = np.append(0, np.cumsum(sizes))
        largest = int(sizes.argmax())
        for first, last in pairwise(sorted({0, largest, largest + 1, len(sizes)})):
            part = slice(starts[first], starts[last])
            lu = _factor(rows[part, part], reorder=sizes[first:last].max() > _SMALL_COMPONENT)
            self._blocks.append(_Block(part, rows[part, : part.start], lu))

    def solve(self, known: np.ndarray) -> np.ndarray:
        """The x of A x = known, which may have several columns."""
        if not self._blocks:
            return self._whole.solve(known)
        sorted_x = known[self._order]
        for rows, left, factors in self._blocks:
            sorted_x[rows] = factors.solve(sorted_x[rows] - left @ sorted_x[: rows.start])
        return self._unsorted(sorted_x)

    def solve_transposed(self, known: np.ndarray) -> np.ndarray:
        """The x of x A = known."""
        if not self._blocks:
            return self._whole.solve(known, trans="T")
        sorted_x = known[self._order]
        for rows, left, factors in reversed(self._blocks):
            sorted_x[rows] = factors.solve(sorted_x[rows], trans="T")
            sorted_x[: rows.start] -= sorted_x[rows] @ left
        return self._unsorted(sorted_x)

    def _unsorted(self, sorted_x: np.ndarray) -> np.ndarray:
        x = np.empty_like(sorted_x)
        x[self._order] = sorted_x
        return x


class Resolvent(Protocol):
    """The three questions that are asked of a chain. `Factored` and `Iterated` answer them."""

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


def _leaky_system(matrix: sparse.csr_array) -> sparse.csr_array:
    """I - (1 - LEAK) M. On a small chain, SciPy's own arithmetic takes longer than the LU."""
    size = matrix.shape[0]
    row_starts = matrix.indptr[:-1]
    values = np.insert((LEAK - 1) * matrix.data, row_starts, 1)
    columns = np.insert(matrix.indices, row_starts, np.arange(size))
    starts = matrix.indptr + np.arange(size + 1, dtype=matrix.indptr.dtype)
    return sparse.csr_array((values, columns, starts), matrix.shape)


class Factored:
    """A sparse LU, which then answers each question at little cost."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        self._lu = BlockLU(_leaky_system(matrix))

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
        self._matrix = matrix
        self._ends = ends
        edges = np.append(0, np.cumsum(sizes))
        self._phases = [slice(start, stop) for start, stop in pairwise(edges)]
        self._next_phases = [*self._phases[1:], self._phases[0]]
        self._blocks = [
            _leaky_block(matrix, rows, columns)
            for rows, columns in zip(self._phases, self._next_phases, strict=True)
        ]
        self._transposed = [block.T for block in self._blocks]

    @cached_property
    def _factored(self) -> Factored:
        return Factored(self._matrix)

    def _solve(
        self, product: Product, known: np.ndarray, begin: np.ndarray | None, tolerance: float = 0
    ) -> np.ndarray | None:
        """The x of product(x) = known. It is None if iteration fails, or has failed before."""
        if "_factored" in vars(self):
            return None
        persist = self._matrix.shape[0] >= _PERSIST_FROM
        return _krylov(product, known, begin, tolerance, persist=persist)

    def _back(self, value: np.ndarray, cost: np.ndarray | None = None) -> list[np.ndarray]:
        """Each phase's value, from the first phase's value one cycle later."""
        values = []
        for block, phase in zip(self._blocks[::-1], self._phases[::-1], strict=True):
            value = block @ value if cost is None else block @ value + cost[phase]
            values.append(value)
        return values[::-1]

    def _forward(self, mass: np.ndarray, start: np.ndarray | None = None) -> list[np.ndarray]:
        """Each phase's mass, from the first phase's mass one cycle earlier."""
        masses = []
        for block, phase in zip(self._transposed, self._next_phases, strict=True):
            mass = block @ mass if start is None else block @ mass + start[phase]
            masses.append(mass)
        return [masses[-1], *masses[:-1]]

    def totals(
        self, cost: np.ndarray, guess: np.ndarray | None = None, tolerance: float = 0
    ) -> np.ndarray:
        if cost.ndim == 2:
            return np.array([self.totals(column) for column in cost.T]).T
        # Adding the mean removes the null space of constants; the right side has no part in it.
        mean_weight = 0 if self._ends else 1

        def product(value: np.ndarray) -> np.ndarray:
            return value - self._back(value)[0] + mean_weight * value.mean()

        first = self._phases[0]
        known = self._back(np.zeros(first.stop), cost)[0]
        begin = None if guess is None else guess[first] - mean_weight * guess[first].mean()
        value = self._solve(product, known, begin, tolerance)
        if value is None:
            return self._factored.totals(cost)
        return np.concatenate(self._back(value, cost))

    def visits(self, start: np.ndarray) -> np.ndarray:
        known = self._forward(np.zeros(self._phases[0].stop), start)[0]
        mass = self._solve(lambda mass: mass - self._forward(mass)[0], known, begin=None)
        if mass is None:
            return self._factored.visits(start)
        return np.concatenate(self._forward(mass, start))

    def limit(self, start: np.ndarray) -> np.ndarray:
        begin = self._forward(np.zeros(self._phases[0].stop), start)[0]
        begin /= begin.sum()
        kept = (1 - LEAK) ** len(self._blocks)

        def product(mass: np.ndarray) -> np.ndarray:
            """Its last term makes the mass sum to one."""
            return mass - self._forward(mass)[0] / kept + begin * mass.sum()

        mass = self._solve(product, known=begin, begin=begin)
        if mass is None:
            return self._factored.limit(start)
        return np.concatenate(self._forward(mass))


def _leaky_block(matrix: sparse.csr_array, rows: slice, columns: slice) -> sparse.csr_array:
    """(1 - LEAK) matrix[rows, columns], for rows that have no entry in any other column."""
    starts = matrix.indptr[rows.start : rows.stop + 1]
    entries = slice(starts[0], starts[-1])
    values = (1 - LEAK) * matrix.data[entries]
    indices = matrix.indices[entries] - int(columns.start)
    shape = (len(starts) - 1, columns.stop - columns.start)
    return sparse.csr_array((values, indices, starts - starts[0]), shape)


def _krylov(
    product: Product,
    known: np.ndarray,
    begin: np.ndarray | None,
    tolerance: float,
    *,
    persist: bool,
) -> np.ndarray | None:
    """The x of product(x) = known, or None if it is not reached.

    BiCGSTAB is tried first, since it costs little beyond its products. With `persist`, GMRES comes
    next. That is slower, but does not break down.
    """
    operator = LinearOperator((len(known), len(known)), product, dtype=float)
    size = norm(known)
    with np.errstate(all="ignore"):
        solution, _ = bicgstab(operator, known, begin, rtol=_RESIDUAL, atol=tolerance, maxiter=150)
    residual = norm(product(solution) - known)
    if residual <= max(10 * _RESIDUAL * size, 2 * tolerance):
        return solution
    if not persist:
        return None
    begin = solution if residual < size else begin
    solution, unconverged = gmres(operator, known, begin, rtol=_RESIDUAL, restart=150, maxiter=4)
    if not unconverged:
        return solution
    # A slow chain has a large solution, and rounding alone then leaves a larger residual.
    return solution if norm(product(solution) - known) <= 1e-13 * norm(solution) else None
