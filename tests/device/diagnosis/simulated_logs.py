"""Logs of a simulated solar battery, whose true charge is known.

The voltages are round figures of the kind that makers' charts give. They are not the presets'
curves, so a right reading is only near the truth.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

LEVELS = (0, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 0.95, 1)
RESTING_VOLTS = {
    "li-ion": (3.1, 3.38, 3.46, 3.55, 3.66, 3.80, 3.98, 4.13, 4.19),
    "lipo": (3.27, 3.61, 3.69, 3.73, 3.80, 3.87, 4.02, 4.15, 4.20),
    "lfp": (2.6, 3.05, 3.18, 3.24, 3.28, 3.30, 3.33, 3.35, 3.40),
    "lead-acid": (1.93, 1.95, 1.965, 1.99, 2.03, 2.065, 2.10, 2.125, 2.135),
}
_CHARGER_VOLTS = {"li-ion": 4.2, "lfp": 3.6, "lead-acid": 2.4}
_CHARGING_LIFT = {"li-ion": 0.03, "lfp": 0.03, "lead-acid": 0.12}
COUNTS = {"li-ion": (1, 1, 2, 3, 4), "lfp": (1, 1, 2, 4, 8), "lead-acid": (3, 6, 6, 12)}


@dataclass(frozen=True)
class History:
    """`sun` is the panel's output as a share of its peak."""

    times: pd.DatetimeIndex
    charge: np.ndarray
    sun: np.ndarray

    def log(self, name, values):
        return pd.DataFrame({name: values}, self.times)


def history(random, top=None, depth=None, minutes=None, days=8):
    """A steady load, and a sun that on average brings the battery back to `top` each day."""
    top = top or random.choice([1, 1, 0.9, 0.7, 0.5, 0.3])
    depth = depth or random.uniform(0.1, 0.7) * top
    minutes = minutes or random.choice([5, 15, 30, 60, 180])
    hours = np.arange(days * 288) / 12
    sun = np.maximum(np.sin((hours - 6) * np.pi / 12), 0)
    sun *= np.repeat(random.uniform(0.7, 1.3, days), 288)
    flows = depth / 180 * (1.3 * sun / sun.mean() - 1)
    charge = np.empty(len(hours))
    level = top - depth / 2
    for step, flow in enumerate(flows):
        level = min(max(level + flow, 0), top)
        charge[step] = level
    times = pd.date_range("2025-03-01", periods=len(hours), freq="5min")
    kept = slice(None, None, minutes // 5)
    return History(times[kept], charge[kept], sun[kept])


def volts(random, past, kind, count=1):
    """At the terminals: lifted while it charges, held by the charger when full, and noisy."""
    charging = past.sun > 0.25
    cell = np.interp(past.charge, LEVELS, RESTING_VOLTS[kind])
    cell += np.where(charging, _CHARGING_LIFT[kind] * past.sun, -0.005)
    full = charging & (past.charge > 0.97)
    cell[full] = _CHARGER_VOLTS[kind]
    if kind == "lead-acid":
        cell[full & (past.times.hour >= 14)] = 2.27  # float
    noise = random.choice([0.001, 0.003, 0.008])
    return count * (cell + random.normal(0, noise, len(cell)))


def with_marks(random, values, mark):
    """Up to a tenth of the rows marked, alone or in runs."""
    starts = random.random(len(values)) < random.choice([0.005, 0.03])
    starts[random.integers(len(values))] = True
    marked = np.convolve(starts, np.ones(random.integers(1, 4)), mode="same") > 0
    return np.where(marked, mark, values)
