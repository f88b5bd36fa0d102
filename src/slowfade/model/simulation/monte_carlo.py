"""Many independent runs of a policy, and the averages of each."""

import math
import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.special import stdtrit

from slowfade.model.simulation.kernel import LOG_COLUMNS, TOTALS, run
from slowfade.model.simulation.lookup import tabulate
from slowfade.model.system import Policy

_SLOTS_PER_STREAM = 200_000  # smaller blocks share out better and cost more to start


def simulate(
    policy: Policy,
    slots: int,
    runs: int,
    seed: int,
    start: np.ndarray | None = None,
    threads: int | None = None,
) -> dict[str, np.ndarray]:
    """Each of the model's costs, averaged over each run: name -> (runs,).

    Runs begin in an empty system, or in states drawn from the (states,) law `start`. They are cut
    into blocks with a random stream each, so that the result does not depend on `threads`.
    """
    model = policy.model
    tables = tabulate(policy)
    block = max(_SLOTS_PER_STREAM // slots, 1)
    opening, *streams = np.random.SeedSequence(seed).spawn(1 + math.ceil(runs / block))
    first = np.zeros(runs, dtype=int)
    if start is not None:
        first = np.random.default_rng(opening).choice(len(start), runs, p=start)
    starts = np.column_stack(model.state.at(first))
    no_log = np.zeros((0, LOG_COLUMNS), dtype=np.int64)

    def run_block(index: int) -> np.ndarray:
        block_starts = starts[index * block : (index + 1) * block]
        totals = np.zeros((len(block_starts), len(TOTALS)))
        run(tables, block_starts, slots, np.random.default_rng(streams[index]), no_log, totals)
        return totals

    pool = ThreadPoolExecutor(threads or os.cpu_count())
    try:
        totals = np.concatenate(list(pool.map(run_block, range(len(streams)))))
    finally:
        pool.shutdown(cancel_futures=True)
    columns = zip(TOTALS, totals.T / slots, strict=True)
    return {name: column for name, column in columns if name in model.problem.costs}


def interval(samples: np.ndarray, confidence: float) -> tuple[float, float]:
    """The mean of independent samples, and the half-width of its Student interval."""
    quantile = stdtrit(len(samples) - 1, (1 + confidence) / 2)
    return float(samples.mean()), float(quantile * samples.std(ddof=1) / np.sqrt(len(samples)))
