"""Fig. 3: the persistent random walk of Section III, exact, simulated and in its Gaussian limit.

Each step keeps the last direction with probability p, and has a size uniform on 1..delta_max. The
first direction is either one with equal chance. Directions k steps apart have correlation r^k, with
r = 2p - 1, so after tau steps

    Var = tau E[delta^2] + 2 E[delta]^2 sum_(k = 1..tau - 1) (tau - k) r^k,

and the variance per step tends to Var(delta) + E[delta]^2 p / (1 - p).
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
from scipy.special import ndtr

from slowfade.model.simulation import interval
from slowfade.replication.study import Walks

_CONFIDENCE = 0.99
_BINS = 40


@dataclass(frozen=True)
class Walk:
    persistence: float
    largest_step: int

    @property
    def mean_step(self) -> float:
        return (self.largest_step + 1) / 2

    @property
    def step_variance(self) -> float:
        return (self.largest_step**2 - 1) / 12

    @property
    def limit_variance_per_step(self) -> float:
        return self.step_variance + self.mean_step * self.paper_variance_per_step

    @property
    def paper_variance_per_step(self) -> float:
        """The paper's formula, E[delta] p / (1 - p)."""
        return self.mean_step * self.persistence / (1 - self.persistence)

    def variance(self, steps: int) -> float:
        lags = np.arange(1, steps)
        correlated = ((steps - lags) * (2 * self.persistence - 1) ** lags).sum()
        return float(steps * self.step_variance + self.mean_step**2 * (steps + 2 * correlated))

    def positions(self, steps: int) -> np.ndarray:
        return np.arange(-steps * self.largest_step, steps * self.largest_step + 1)

    def distribution(self, steps: int) -> np.ndarray:
        """The exact probability of each of `positions(steps)`. Falling mirrors rising."""
        stride = np.zeros(2 * self.largest_step + 1)
        stride[self.largest_step + 1 :] = 1 / self.largest_step
        rising = np.array([0.5])
        for _ in range(steps):
            about_to = self.persistence * rising + (1 - self.persistence) * rising[::-1]
            rising = np.convolve(about_to, stride)
        return rising + rising[::-1]

    def simulate(self, steps: int, walks: int, seed: int) -> np.ndarray:
        """(walks,) final positions."""
        rng = np.random.default_rng(seed)
        direction = rng.choice([-1, 1], walks)
        position = np.zeros(walks, dtype=int)
        for _ in range(steps):
            direction = np.where(rng.random(walks) < self.persistence, direction, -direction)
            position += direction * rng.integers(1, self.largest_step + 1, walks)
        return position


def check_walks(walk: Walks) -> dict[str, pd.DataFrame]:
    """For each case, the variance per step and the density of the final position."""
    rows = []
    curves = []
    cases = product(sorted(walk.largest_steps), sorted(walk.persistences))
    for index, (largest_step, persistence) in enumerate(cases):
        case = Walk(persistence, largest_step)
        labels = {"largest_step": largest_step, "persistence": persistence}
        ends = case.simulate(walk.steps, walk.walks, walk.seed + index)
        simulated, margin = interval(ends**2 / walk.steps, _CONFIDENCE)
        rows.append(
            {
                **labels,
                "steps": walk.steps,
                "paper": case.paper_variance_per_step,
                "limit": case.limit_variance_per_step,
                "exact": case.variance(walk.steps) / walk.steps,
                "simulated": simulated,
                "margin": margin,
                "early_distance": _distance_to_limit(case, walk.steps // 10),
                "distance": _distance_to_limit(case, walk.steps),
            }
        )
        curves.append(_densities(case, walk.steps, ends).assign(**labels))
    return {"variances": pd.DataFrame(rows), "densities": pd.concat(curves)}


def _limit_deviation(case: Walk, steps: int) -> float:
    return float(np.sqrt(case.limit_variance_per_step * steps))


def _distance_to_limit(case: Walk, steps: int) -> float:
    """Kolmogorov's distance, at the middle of each jump of the exact distribution function."""
    exact = case.distribution(steps)
    limit = ndtr(case.positions(steps) / _limit_deviation(case, steps))
    return float(np.abs(np.cumsum(exact) - exact / 2 - limit).max())


def _densities(case: Walk, steps: int, ends: np.ndarray) -> pd.DataFrame:
    """Bins have an even width, because unit steps reach only every other position."""
    deviation = _limit_deviation(case, steps)
    width = 2 * max(round(4 * deviation / _BINS), 1)
    edges = width * (np.arange(-_BINS // 2, _BINS // 2 + 2) - 0.5)
    smeared = (edges - 0.25, edges + 0.25)  # a position on an edge counts half on each side

    def density(positions: np.ndarray, weights: np.ndarray) -> np.ndarray:
        counts = [np.histogram(positions, side, weights=weights)[0] for side in smeared]
        return np.mean(counts, axis=0) / width

    return pd.DataFrame(
        {
            "position": edges[:-1] + width / 2,
            "exact": density(case.positions(steps), case.distribution(steps)),
            "simulated": density(ends, np.full(len(ends), 1 / len(ends))),
            "gaussian": np.diff(ndtr(edges / deviation)) / width,
        }
    )
