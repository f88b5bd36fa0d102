"""A sparse LU that leaves out the fill between strongly connected components.

A policy never returns to many of its states, often half. With the components in topological order
the matrix is block triangular, and only its diagonal blocks need factors.
"""

from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import SuperLU, splu

_SPLIT_FROM = 1500  # rows; below, the split takes longer than it saves
_SMALL_COMPONENT = 150  # rows; a block of such components needs no ordering against fill


def _factor(block: sparse.csr_array, *, reorder: bool) -> SuperLU:
    ordering = "COLAMD" if reorder else "NATURAL"
    return splu(block.tocsc(), permc_spec=ordering, diag_pivot_thresh=0, relax=1, panel_size=1)


def _components(matrix: sparse.csr_array) -> np.ndarray:
    """Labels that never rise along an edge. SciPy's are so, but it does not promise that."""
    label = csgraph.connected_components(matrix, connection="strong")[1]
    falling = (np.maximum.reduceat(label[matrix.indices], matrix.indptr[:-1]) <= label).all()
    return label if falling else np.zeros_like(label)


class BlockLU:
    """For a diagonally dominant matrix, which needs no pivoting.

    There are up to three blocks: what the largest component leads to, itself, and the rest.
    """

    def __init__(self, matrix: sparse.csr_array) -> None:
        size = matrix.shape[0]
        label = _components(matrix) if size >= _SPLIT_FROM else np.zeros(size, dtype=int)
        self._links: list[tuple[slice, sparse.csr_array, SuperLU]] = []
        sizes = np.bincount(label, minlength=1)
        if sizes.max() >= 0.95 * size:
            self._whole = _factor(matrix, reorder=True)
            return
        self._order = np.argsort(label, kind="stable")
        place = np.empty(size, dtype=matrix.indices.dtype)
        place[self._order] = np.arange(size)
        rows = matrix[self._order]
        rows = sparse.csr_array((rows.data, place[rows.indices], rows.indptr), rows.shape)
        starts, largest = np.append(0, np.cumsum(sizes)), int(sizes.argmax())
        for first, last in pairwise(sorted({0, largest, largest + 1, len(sizes)})):
            part = slice(starts[first], starts[last])
            lu = _factor(rows[part, part], reorder=sizes[first:last].max() > _SMALL_COMPONENT)
            self._links.append((part, rows[part, : part.start], lu))

    def solve(self, known: np.ndarray) -> np.ndarray:
        """The x of A x = known, which may have several columns."""
        if not self._links:
            return self._whole.solve(known)
        sorted_x = known[self._order]
        for part, earlier, lu in self._links:
            sorted_x[part] = lu.solve(sorted_x[part] - earlier @ sorted_x[: part.start])
        return self._unsorted(sorted_x)

    def solve_transposed(self, known: np.ndarray) -> np.ndarray:
        """The x of x A = known."""
        if not self._links:
            return self._whole.solve(known, trans="T")
        sorted_x = known[self._order]
        for part, earlier, lu in reversed(self._links):
            sorted_x[part] = lu.solve(sorted_x[part], trans="T")
            sorted_x[: part.start] -= sorted_x[part] @ earlier
        return self._unsorted(sorted_x)

    def _unsorted(self, sorted_x: np.ndarray) -> np.ndarray:
        x = np.empty_like(sorted_x)
        x[self._order] = sorted_x
        return x
