"""The figures of a run, and their intervals by the block bootstrap.

Whole blocks (weeks, or days of a short log) are drawn with replacement, the same ones for every
controller. That keeps the dependence within a block and ignores that between blocks.
"""

import math

import numpy as np

from slowfade.aging.base import Usage
from slowfade.aging.laws import wear_by_law
from slowfade.config.scenario import Scenario
from slowfade.designing.runs import Run

Score = dict[str, float]
Intervals = dict[str, tuple[float, float]]

CONFIDENCE = 0.9
RESAMPLES = 400
LEAST_BLOCKS = 5
LIFE = "millner_life_years"


def score(run: Run, scenario: Scenario) -> Score:
    """The wait follows from Little's law. It is at least one slot: no task is served on arrival."""
    capacity, served, dropped = scenario.battery.capacity, run.served.sum(), run.dropped.sum()
    usage = Usage(
        run.charge / capacity,
        len(run.charge) * scenario.slot_seconds,
        float(run.throughput.sum() / (2 * capacity)),
    )
    figures = {}
    for law, wear in wear_by_law(usage, scenario.aging).items():
        figures[f"{law}_life_years"] = wear.life_years
        figures[f"{law}_fade_per_year"] = wear.fade_per_year
    stuck = math.inf if run.backlog.any() else 0.0
    wait_slots = float(run.backlog.sum() / served) if served else stuck
    return figures | {
        "mean_wait_hours": wait_slots * scenario.slot_seconds / 3600,
        "mean_squared_backlog": float(np.mean(run.backlog**2)),
        "dropped_share": float(dropped / (dropped + served)) if dropped else 0.0,
        "mean_state_of_charge": float(usage.state_of_charge.mean()),
    }


def draw_blocks(blocks: int, seed: int) -> np.ndarray:
    """(resamples, blocks) block numbers in order of time. No rows if there are too few blocks."""
    resamples = RESAMPLES if blocks >= LEAST_BLOCKS else 0
    return np.sort(np.random.default_rng(seed).integers(blocks, size=(resamples, blocks)))


def percentile_intervals(samples: list[Score]) -> Intervals:
    tails = [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2]
    intervals = {}
    for name in samples[0] if samples else ():
        low, high = np.quantile([sample[name] for sample in samples], tails, method="nearest")
        intervals[name] = float(low), float(high)
    return intervals


def bootstrap(run: Run, scenario: Scenario, block: np.ndarray, draws: np.ndarray) -> Intervals:
    slots_of = np.split(np.arange(len(block)), np.flatnonzero(np.diff(block)) + 1)
    resampled = (np.concatenate([slots_of[number] for number in draw]) for draw in draws)
    return percentile_intervals([score(run.at(slots), scenario) for slots in resampled])
