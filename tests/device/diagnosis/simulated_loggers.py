"""A solar logger, simulated by the hour, whose true flat spells are known.

It shares no code and no curve with the product.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from device.diagnosis.simulated_logs import LEVELS, RESTING_VOLTS

START = pd.Timestamp("2025-10-01")
SHUTDOWN = 0.05  # of the capacity, which is 3.38 V for lithium-ion
SHUTDOWN_VOLTS = 3.38
_WAKE = 0.08


def day(number):
    return START + pd.Timedelta(days=number)


@dataclass(frozen=True)
class Logger:
    """`frame` has a row for each hour in which the logger ran."""

    frame: pd.DataFrame
    first_flat: pd.Timestamp | None

    @property
    def volts(self):
        return self.frame["vbat"]

    @property
    def percent(self):
        return self.frame["soc"]


def clouds(random, days):
    """Each day's light over the mean, with dull spells of about three days."""
    is_dull = np.cumsum(random.random(days) < 1 / 3) % 2 == 1
    return np.where(is_dull, 0.3, 1.7) * random.uniform(0.7, 1.3, days)


def logger(supply, autonomy=60, charge=1.0, kind="li-ion", spikes=False, seed=0):
    """`supply` is each day's harvest over the load, and `autonomy` the days that a battery lasts.

    With `spikes`, the logger reads its charger while the sun shines, and runs on the sun alone.
    """
    random = np.random.default_rng(seed)
    hours = np.arange(24 * len(supply))
    sun = np.maximum(np.cos((hours % 24 - 12) * np.pi / 9), 0) * (abs(hours % 24 - 12) < 5)
    harvest = np.repeat(supply, 24) * sun / sun.mean()
    charges = np.empty(len(hours))
    is_on = np.ones(len(hours), dtype=bool)
    on = True
    for hour in hours:
        on = charge > (SHUTDOWN if on else _WAKE)
        charge = np.clip(charge + (harvest[hour] - (on or spikes)) / (24 * autonomy), 0.04, 1)
        charges[hour] = charge
        is_on[hour] = on
    volts = np.interp(charges, LEVELS, RESTING_VOLTS[kind]) + 0.04 * np.minimum(harvest, 1)
    volts += random.normal(0, 0.004, len(hours))
    is_lit = spikes & (harvest > 0.3)
    volts = np.where(is_lit, random.uniform(4.1, 4.4, len(hours)), volts)
    times = START + pd.to_timedelta(hours, unit="h")
    frame = pd.DataFrame({"vbat": volts.round(2), "soc": np.round(100 * charges)}, times)
    return Logger(frame[is_on | is_lit], first_flat=None if is_on.all() else times[~is_on][0])
