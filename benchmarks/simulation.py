"""The Monte Carlo kernel beside a plain Python loop of the same dynamics and the same totals."""

import random
import time
from bisect import bisect
from itertools import accumulate
from pathlib import Path

import pandas as pd

from slowfade import solve
from slowfade.common.bundled import root
from slowfade.common.files import write_csv
from slowfade.model.simulation import TOTALS, simulate
from slowfade.model.system import Policy


def plain_loop(policy: Policy, slots: int) -> float:
    """Written for the paper's binary system alone, which favours it. Returns the mean charge."""
    table = pd.DataFrame(policy.columns())
    serving = (table.draw * table.probability).groupby([table[c] for c in table.columns[:6]]).sum()
    chance, sources = serving.to_dict(), policy.model.space.sources
    harvest, load = (
        [list(accumulate(row)) for row in chain.transitions.tolist()]
        for chain in (sources.harvest, sources.load)
    )
    uniform, totals = random.Random(0).random, dict.fromkeys(TOTALS, 0)
    h = el = q = w = y = rising = 0
    for _ in range(slots):
        a = int(uniform() < chance[h, el, q, w, y, rising])
        offered, wanted = max(q - a, 0) + h, max(w - a, 0) + el
        next_q, next_w = min(offered, 8), min(wanted, 8)
        totals["objective"] += y * y
        totals["mean_charge"] += q
        totals["charge_squared"] += q * q
        totals["mean_backlog"] += w
        totals["saturation"] += w == 8
        totals["persistence"] += (next_q > q) == rising
        totals["throughput"] += a + h
        totals["step"] += abs(next_q - q)
        totals["spilled"] += offered - next_q
        totals["dumped"] += max(a - w, 0)
        totals["served"] += min(a, w)
        totals["dropped"] += wanted - next_w
        y, rising, q, w = int(0.1 * y + 0.9 * w + 0.5), int(next_q > q), next_q, next_w
        h, el = bisect(harvest[h], uniform()), bisect(load[el], uniform())
    return totals["mean_charge"] / slots


if __name__ == "__main__":
    aware = solve(root() / "config/examples/paper.yaml").policy
    simulate(aware, 10, 1, 0)
    entrants = {
        "plain Python loop": (10**6, lambda: plain_loop(aware, 10**6)),
        "kernel, 1 thread": (
            10**8,
            lambda: simulate(aware, 10**5, 1000, 0, threads=1)["mean_charge"].mean(),
        ),
        "kernel, 2 threads": (
            10**8,
            lambda: simulate(aware, 10**5, 1000, 0, threads=2)["mean_charge"].mean(),
        ),
    }
    rows = []
    for _ in range(3):
        for name, (count, run) in entrants.items():
            began = time.perf_counter()
            mean = run()
            rows.append((name, 1e9 * (time.perf_counter() - began) / count, mean))
    result = pd.DataFrame(rows, columns=["method", "nanoseconds_a_slot", "mean_charge"])
    result = result.groupby("method", sort=False).median().reset_index()
    result["speed_up"] = result.nanoseconds_a_slot[0] / result.nanoseconds_a_slot
    print(result.to_string(index=False))
    write_csv(Path(__file__).parent / "results/simulation.csv", result.round(4))
