"""What can reach what: facts that depend on which transitions exist, not on their probabilities."""

from collections.abc import Callable
from functools import wraps
from typing import NamedTuple, TypeVar

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from slowfade.cmdp.problem import Problem

_SAMPLED_PAIRS = 1000  # enough to find a state that can stay, in most models
_PLAIN_ROUNDS = 5  # of the search for end components, which seldom needs more
_HUB = 10  # times the root of the nodes: a node with more neighbours is set aside by any LU
_PASSES_A_LEVEL = 10_000  # so many, because an LU of a grid costs far less than that cube

Fact = TypeVar("Fact")


def _remembered(function: Callable[[Problem], Fact]) -> Callable[[Problem], Fact]:
    """Keep a function's result among the problem's facts."""

    @wraps(function)
    def remembering(problem: Problem) -> Fact:
        if function.__name__ not in problem.facts:
            problem.facts[function.__name__] = function(problem)
        return problem.facts[function.__name__]

    return remembering


class EndComponents(NamedTuple):
    """The sets of states in which some policy can stay for ever, visiting them all.

    repeatable: (pairs,) whether a pair keeps within such a set.
    component: (states,) each state's set, or -1 if it is in none.
    """

    repeatable: np.ndarray
    component: np.ndarray


def _graph(problem: Problem, used: np.ndarray) -> sparse.csr_array:
    """States point to the rows of their used pairs, and rows to states. States come first."""
    successors = problem.successors
    states = problem.states
    ends = np.cumsum(np.bincount(problem.state[used], minlength=states))
    indptr = np.concatenate([[0], ends, ends[-1] + successors.indptr[1:]], dtype=np.int32)
    indices = np.concatenate([states + problem.row[used], successors.indices], dtype=np.int32)
    size = len(indptr) - 1
    graph = sparse.csr_array((np.ones(len(indices)), indices, indptr), shape=(size, size))
    graph.sum_duplicates()
    return graph


def _components(problem: Problem, used: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each state's strongly connected component, and which pairs may leave their own."""
    _, label = csgraph.connected_components(_graph(problem, used), connection="strong")
    reached = label[problem.successors.indices]
    starts = problem.successors.indptr[:-1]
    lowest = np.minimum.reduceat(reached, starts)
    highest = np.maximum.reduceat(reached, starts)
    own = label[problem.state]
    may_leave = (lowest[problem.row] != own) | (highest[problem.row] != own)
    return label[: problem.states], may_leave


def _renumber(label: np.ndarray, member: np.ndarray) -> np.ndarray:
    """The members' labels, counted from 0 with no gaps, and -1 for all others."""
    result = np.full(len(label), -1)
    result[member] = np.unique(label[member], return_inverse=True)[1]
    return result


def closed_classes(problem: Problem, used: np.ndarray) -> np.ndarray:
    """(states,) the recurrent class of each state when only `used` pairs occur; -1 if transient."""
    return closed_components(_graph(problem, used))[: problem.states]


@_remembered
def traps(problem: Problem) -> np.ndarray:
    """(states,) the set that no policy can leave, for each state that lies in one; else -1."""
    component = end_components(problem).component
    return closed_classes(problem, np.ones(problem.pairs, bool)) if component.any() else component


def closed_components(matrix: sparse.csr_array) -> np.ndarray:
    """Each node's strongly connected component, if no edge leaves that; else -1."""
    _, label = csgraph.connected_components(matrix, connection="strong")
    source = np.repeat(label, np.diff(matrix.indptr))
    open_components = source[source != label[matrix.indices]]
    return _renumber(label, member=~np.isin(label, open_components))


@_remembered
def end_components(problem: Problem) -> EndComponents:
    """The end components when every pair may be used."""
    return end_components_within(problem, np.ones(problem.pairs, dtype=bool))


def end_components_within(problem: Problem, allowed: np.ndarray) -> EndComponents:
    """Drop the pairs that may leave their strongly connected component, until none does.

    Every occupation measure on the `allowed` pairs is zero on those that are dropped.
    """
    used = allowed.copy()
    rounds = 0
    while True:
        label, may_leave = _components(problem, used)
        if not (used & may_leave).any():
            return EndComponents(used, _renumber(label, member=problem.by_state(used) > 0))
        used &= ~may_leave
        rounds += 1
        if rounds > _PLAIN_ROUNDS:  # along a long chain, each round would drop one state more
            laws = problem.successors
            is_sure = np.diff(laws.indptr)[problem.row] == 1
            stays = is_sure & (laws.indices[laws.indptr[problem.row]] == problem.state)
            used = (used & stays) | without_dead_ends(problem, used & ~stays)


def without_dead_ends(
    problem: Problem, used: np.ndarray, safe: np.ndarray | None = None
) -> np.ndarray:
    """(pairs,) the `used` pairs, less each that may lead to a state in which none is left.

    The states that are marked `safe` need no pair.
    """
    entering = sparse.csc_array(problem.successors[problem.row])
    left = problem.by_state(used) + (0 if safe is None else safe)
    used = used.copy()
    dead_ends = np.flatnonzero(left == 0).tolist()
    for state in dead_ends:  # the list grows as more are found
        for pair in entering.indices[entering.indptr[state] : entering.indptr[state + 1]].tolist():
            if used[pair]:
                used[pair] = False
                left[problem.state[pair]] -= 1
                if not left[problem.state[pair]]:
                    dead_ends.append(problem.state[pair])
    return used


def reachable(problem: Problem) -> np.ndarray:
    """(states,) whether some policy can lead to each state from the start."""
    graph = _graph(problem, np.ones(problem.pairs, dtype=bool))
    reached = np.zeros(graph.shape[0], dtype=bool)
    reached[csgraph.breadth_first_order(graph, 0, return_predecessors=False)] = True
    return reached[: problem.states]


class Distances:
    """How soon states can be reached, at best, through the `used` pairs."""

    def __init__(self, problem: Problem, used: np.ndarray) -> None:
        back = sparse.csr_array(_graph(problem, used).T)
        self._problem = problem
        self._indptr = back.indptr
        self._indices = back.indices

    def to(self, targets: np.ndarray) -> np.ndarray:
        """(pairs,) the fewest steps in which a pair can reach a marked state."""
        root = len(self._indptr) - 1  # an added node that points to every target
        indices = np.concatenate([self._indices, np.flatnonzero(targets)], dtype=np.int32)
        indptr = np.concatenate([self._indptr, [len(indices)]], dtype=np.int32)
        rooted = sparse.csr_array((np.ones(len(indices)), indices, indptr), (root + 1, root + 1))
        _, parent = csgraph.breadth_first_order(rooted, root)
        depth = np.where(parent < 0, np.inf, _sum_to_root(parent, np.ones(root + 1)))
        return depth[self._problem.states + self._problem.row] / 2  # a step is two edges


def _sum_to_root(parent: np.ndarray, step: np.ndarray) -> np.ndarray:
    """Each node's sum of steps up a tree, by pointer doubling. A root has a negative parent."""
    total = step * (parent >= 0)
    parent = np.where(parent < 0, np.arange(len(parent)), parent)
    while (parent[parent] != parent).any():
        total = total + total[parent]
        parent = parent[parent]
    return total


def has_wide_cuts(graph: sparse.csr_array) -> bool:
    """Whether so many nodes are needed to cut a graph in two that an LU of it would fill in.

    Each level of a breadth-first search along both directions is a cut. An LU may cost the cube of
    the widest, and iteration costs some passes over the edges for each level.
    """
    size = graph.shape[0]
    neighbours = np.diff(graph.indptr) + np.bincount(graph.indices, minlength=size)
    is_ordinary = neighbours <= _HUB * np.sqrt(size)
    if not is_ordinary.any():
        return True
    if not is_ordinary.all():
        graph = graph[is_ordinary][:, is_ordinary]
    order, parent = csgraph.breadth_first_order(graph, 0, directed=False)
    if len(order) < size / 2:
        _, label = csgraph.connected_components(graph, directed=False)
        in_largest = int((label == np.bincount(label).argmax()).argmax())
        order, parent = csgraph.breadth_first_order(graph, in_largest, directed=False)
    widths = np.bincount(_sum_to_root(parent, np.ones(len(parent), dtype=int))[order])
    cut = min(int(widths.max()), graph.nnz - graph.shape[0])  # a tree's edges cause no fill
    return cut**3 > _PASSES_A_LEVEL * len(widths) * graph.nnz


@_remembered
def may_have_wide_cuts(problem: Problem) -> bool:
    """Whether the chain of some policy may have wide cuts, judged by all the transitions."""
    laws = problem.successors[problem.row]
    starts = laws.indptr[np.append(problem.first_pair, problem.pairs)]
    return has_wide_cuts(sparse.csr_array((laws.data, laws.indices, starts), (problem.states,) * 2))


@_remembered
def row_phases(problem: Problem) -> np.ndarray:
    """(rows,) a phase for each next-state law, which every step advances by one, cyclically.

    A model that keeps the time of day has one phase for each slot of the day; most have just one.
    """
    for stride in (problem.pairs // _SAMPLED_PAIRS + 1, 1):
        chance_of_staying = problem.successors[problem.row[::stride], problem.state[::stride]]
        if chance_of_staying.any():
            return np.zeros(problem.successors.shape[0], dtype=np.int32)
    levels = _levels(_graph(problem, np.ones(problem.pairs, dtype=bool)))
    return levels[problem.states :] // 2


def _levels(graph: sparse.csr_array) -> np.ndarray:
    """Signed depth in a spanning tree, modulo the graph's period."""
    size = graph.shape[0]
    order, parent = csgraph.breadth_first_order(graph, 0, directed=False)
    if len(order) < size:
        return np.zeros(size, dtype=int)
    edge_from_parent = graph[np.maximum(parent, 0), np.arange(size)] > 0
    level = _sum_to_root(parent, np.where(edge_from_parent, 1, -1)).astype(np.int32)
    # Every edge should lead one level on. The period divides each amount by which one misses.
    misses = np.repeat(level + 1, np.diff(graph.indptr)) - level[graph.indices]
    return level % np.gcd.reduce(misses)
