"""Seeded random scenarios and decision processes, for tests and for `benchmarks/agreement.py`."""

import numpy as np
from scipy import sparse

from slowfade.cmdp.problem import Bound, Problem
from slowfade.model.scenario import load_scenario
from slowfade.model.system import build_model

KINDS = ("plain", "degenerate", "periodic", "tiny", "multichain", "infeasible", "battery")


def _arrivals(rng):
    if rng.random() < 0.5:
        burst = float(rng.choice([1, 2, 4, 10]))
        share = 1.0 if rng.random() < 0.25 else rng.uniform(0.2, 0.95)
        return {
            "rate": 0.5 if burst == share == 1 else round(share * burst / (burst + 1) - 0.005, 2),
            "burst": burst,
        }
    count = int(rng.integers(1, 4))
    chain = rng.dirichlet(np.ones(count), count)
    if rng.random() < 0.3:
        chain = np.roll(np.eye(count), 1, axis=1)
    emissions = rng.dirichlet(np.ones(rng.integers(2, 4)), count)
    return {"transitions": chain.tolist(), "emissions": emissions.tolist()}


def random_scenario(seed):
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    least = pick(1, 1, 2)
    return load_scenario(
        {
            "harvest": _arrivals(rng),
            "load": _arrivals(rng),
            "battery": {
                "capacity": pick(3, 4),
                "reserve": pick(0, 0, 1),
                "max_charge": pick(None, None, 1),
            },
            "backlog": {
                "capacity": pick(2, 3),
                "smoothing": pick(0, 0.1, 0.5, 0.7),
                "cost": pick("linear", "square", "cube"),
            },
            "actions": {
                "min": least,
                "max": least + pick(0, 1),
                "dumping": pick(True, True, False),
                "overdraw": pick(False, False, False, True),
                "intake_limits": pick([], [], [0], [0, 1]),
            },
            "reading": {
                "smoothing_grid": pick("nearest", "nearest", "split"),
                "direction": pick("rising", "sign"),
                "throughput": pick("offered", "cell"),
            },
        }
    )


def random_process(rng, kind):
    states = int(rng.integers(2, 8)) * 6
    state = np.repeat(np.arange(states), rng.integers(1, 5, states))
    laws = np.zeros((len(state), states))
    period = int(rng.choice([2, 3, 6]))
    for pair, here in enumerate(state):
        allowed = np.arange(states)
        if kind == "periodic":
            allowed = allowed[allowed % period == (here + 1) % period]
        if kind == "multichain":
            allowed = allowed[
                allowed // 6 >= here // 6 if rng.random() < 0.2 else allowed // 6 == here // 6
            ]
        count = min(int(rng.integers(1, 3 if kind == "degenerate" else 5)), len(allowed))
        chances = np.ones(count) if kind == "degenerate" else rng.uniform(0.05, 1, count)
        if kind == "tiny" and count > 2:
            chances[0] = 10 ** rng.uniform(-14, -7)
        laws[pair, rng.choice(allowed, count, replace=False)] = chances / chances.sum()
    draw = (
        (lambda: rng.integers(0, 3, len(state)) * 1.0)
        if kind == "degenerate"
        else (lambda: rng.random(len(state)))
    )
    costs = {name: draw() for name in ("objective", "a", "b", "c")}
    return Problem(state, np.arange(len(state)), sparse.csr_array(laws), costs)


def random_case(seed):
    """A kind, a process, and bounds that usually bind."""
    rng, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    if kind == "battery":
        problem = build_model(random_scenario(seed)).problem
        names = ["mean_charge", "throughput", "step", "persistence"]
    else:
        problem, names = random_process(rng, kind), ["a", "b", "c"]
    low, high = (0.02, 0.3) if kind == "infeasible" else (0.6, 1.05)
    names = names[: rng.integers(1, len(names) + 1)]
    limits = [rng.uniform(low, high) * problem.costs[name].mean() for name in names]
    if kind == "degenerate":
        limits = [round(2 * limit) / 2 for limit in limits]
    return kind, problem, [Bound.on(*item) for item in zip(names, limits, strict=True)]


def process(states, laws, **costs):
    matrix = sparse.csr_array(np.array(laws, dtype=float))
    costs = {name: np.array(cost, dtype=float) for name, cost in costs.items()}
    return Problem(np.array(states), np.arange(len(states)), matrix, costs)
