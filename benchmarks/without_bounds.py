"""Whole solves of other people's models, beside mdpsolver, which takes no bounds.

Each model is measured in a process of its own. A time is the least CPU time of three runs on one
thread, from the arrays to a policy. mdpsolver's lists are made before its clock starts.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import math
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import mdpsolver
import numpy as np
import pandas as pd
from scipy import sparse

import slowfade
from slowfade.cmdp.fast.solver import FastSolver
from slowfade.common.files import write_csv

Arrays = tuple[np.ndarray, sparse.csr_array, dict[str, np.ndarray]]

TOLERANCE = 1e-6  # mdpsolver's, on the span; ours is 1e-7 of the optimum, or less
TWO_BOUNDS = {"first": 0.4, "second": 0.4}


def arrays_of(model: slowfade.CMDP) -> Arrays:
    return model.pairs.state.to_numpy(), model.transitions, {"objective": model.costs["objective"]}


def random_sparse(states: int, actions: int = 3, successors: int = 5) -> Arrays:
    generator = np.random.default_rng(0)
    pairs = states * actions
    chances = generator.dirichlet(np.ones(successors), pairs).ravel()
    places = np.arange(pairs).repeat(successors), generator.integers(states, size=len(chances))
    costs = {name: generator.random(pairs) for name in ("objective", *TWO_BOUNDS)}
    transitions = sparse.csr_array((chances, places), shape=(pairs, states))
    return np.arange(states).repeat(actions), transitions, costs


def the_papers(size: int) -> Arrays:
    capacity = {"capacity": size}
    return arrays_of(slowfade.build_model({"battery": capacity, "backlog": capacity}))


def queues_in_series(places: int) -> Arrays:
    """Two queues, each of whose servers may work faster at a price. One event comes at a time."""
    arrival = 0.27
    rates = (0.25, 0.35)

    def step(queues: tuple[int, int], fast: tuple[int, int]) -> list:
        first, second = queues
        moves = first > 0 and second < places - 1
        events = [
            (arrival, (min(first + 1, places - 1), second)),
            (rates[fast[0]], (first - moves, second + moves)),
            (rates[fast[1]], (first, max(second - 1, 0))),
        ]
        events.append((1 - sum(chance for chance, _ in events), queues))
        cost = {"objective": first + 2 * second + 10 * sum(fast)}
        return [(chance, following, cost) for chance, following in events]

    speeds = [(0, 0), (0, 1), (1, 0), (1, 1)]
    return arrays_of(slowfade.CMDP.from_step((0, 0), lambda _: speeds, step))


MODELS = {
    "Random and sparse": partial(random_sparse, 30_000),
    "The same, larger": partial(random_sparse, 120_000),
    "The paper's, N = 32": partial(the_papers, 32),
    "Two queues in series": partial(queues_in_series, 100),
}


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    least = math.inf
    for _ in range(3):
        began = time.process_time()
        result = work()
        least = min(least, time.process_time() - began)
    return least, result


def peak_bytes() -> int:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else 1024 * peak


def peer(state: np.ndarray, transitions: sparse.csr_array, cost: np.ndarray) -> tuple[float, list]:
    """mdpsolver's time by modified policy iteration, and its action in each state."""
    firsts = np.searchsorted(state, np.arange(transitions.shape[1] + 1))

    def split(values: list, edges: np.ndarray) -> list:
        return [values[first:last] for first, last in pairwise(edges)]

    lists = {
        "rewards": split((-cost).tolist(), firsts),
        "tranMatProbs": split(split(transitions.data.tolist(), transitions.indptr), firsts),
        "tranMatColumns": split(split(transitions.indices.tolist(), transitions.indptr), firsts),
    }

    def solve() -> list:
        model = mdpsolver.model()
        model.mdp(**lists)
        model.solve(algorithm="mpi", criterion="average", tolerance=TOLERANCE, parallel=False)
        return model.getPolicy()

    return timed(solve)


def measure(name: str) -> dict[str, Any]:
    state, transitions, costs = MODELS[name]()

    def build() -> slowfade.CMDP:
        return slowfade.CMDP(state, transitions, costs)

    whole, solution = timed(lambda: build().solve())
    peak = peak_bytes()
    alone, _ = timed(lambda: FastSolver(build().problem).minimize({"objective": 1}))
    theirs, actions = peer(state, transitions, costs["objective"])
    reached = build().policy(actions).evaluate().averages["objective"]
    np.testing.assert_allclose(reached, solution.objective, rtol=1e-5)
    row = {
        "model": name,
        "states": transitions.shape[1],
        "transitions": transitions.nnz,
        "megabytes": round(peak / 2**20),
        "mdpsolver": theirs,
        "program": alone,
        "whole_solve": whole,
    }
    if TWO_BOUNDS.keys() <= costs.keys():
        row["two_bounds"], _ = timed(lambda: build().solve(bounds=TWO_BOUNDS))
    print(row, flush=True)
    return row


if __name__ == "__main__":
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        table = pd.DataFrame(pool.map(measure, MODELS))
    write_csv(Path(__file__).parent / "results/without_bounds.csv", table.round(3))
