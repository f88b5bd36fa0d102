"""What a controller knows of a source as a slot begins: the clock, and the slots before it.

After each slot, with that slot's energy e, the *recent* energy becomes

    recent' = memory * recent + (1 - memory) * e.

Such an average carries a dull afternoon through the night, yet follows the next morning quickly.
Its *level* is the number of thresholds that it exceeds; each period of the day has its own. A state
is a (period, level) pair. It is a function of the past alone, so a device can compute it.
"""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from slowfade.common.compiled import compiled
from slowfade.common.files import read_json
from slowfade.errors import InputError
from slowfade.model.scenario import Scenario

_LEAST_STEP = 1e-6  # of the largest value: smaller differences are rounding, and set no threshold

FILE_NAME = "sensing.json"
VERSION = 1
_MOST_WH = 1e100  # beyond it, counting in ticks would overflow


@compiled
def _running_mean(energy: np.ndarray, memory: float) -> np.ndarray:
    """`scipy.signal.lfilter` does this, but takes longer to import than a design to use it."""
    means = np.empty(len(energy))
    mean = 0.0
    for slot in range(len(energy)):
        mean = memory * mean + (1 - memory) * energy[slot]
        means[slot] = mean
    return means


def recent_energy(energy: np.ndarray, memory: float, *, ring: bool = False) -> np.ndarray:
    """(slots,) the average as each slot begins.

    Nothing came before the first slot; in a `ring`, which is for fitting only, the last ones did.
    """
    after = _running_mean(energy.astype(float), float(memory))
    start = after[-1] / (1 - memory ** len(energy)) if ring else 0.0
    return np.append(0, after[:-1]) + start * memory ** np.arange(len(energy))


def _thresholds(values: np.ndarray, shares: np.ndarray, least_step: float) -> tuple[float, ...]:
    """Cuts midway between neighbouring values, near the quantiles. No level is left empty."""
    ordered = np.sort(values)
    steps = np.flatnonzero(np.diff(ordered) > least_step)
    if not len(steps):
        return ()
    wanted = shares * len(ordered) - 1
    nearest = np.unique(steps[np.abs(steps - wanted[:, None]).argmin(axis=1)])
    return tuple(((ordered[nearest] + ordered[nearest + 1]) / 2).tolist())


@dataclass(frozen=True)
class Observer:
    """Turns a source's recent energy into the state of its chain.

    `thresholds[period]` rises. Series begin at midnight; with one period there is no clock.
    """

    memory: float
    thresholds: tuple[tuple[float, ...], ...]

    @classmethod
    def by_quantiles(
        cls, energy: np.ndarray, periods: int, levels: int, memory: float, *, rare_high: bool
    ) -> "Observer":
        """Cut each period at the quantiles (1/levels)^2, (2/levels)^2..., or their mirror image.

        Delay comes from the rare spells of low harvest or high load. Equally frequent levels
        would average those away, and the model would see no risk.
        """
        recent = recent_energy(energy, memory, ring=True)
        shares = (np.arange(1, levels) / levels) ** 2
        if rare_high:
            shares = 1 - shares
        step = _LEAST_STEP * recent.max()
        cuts = (_thresholds(recent[period::periods], shares, step) for period in range(periods))
        return cls(memory, tuple(cuts))

    @classmethod
    def on_off(cls, energy: np.ndarray) -> "Observer":
        """The paper's two states: whether the last slot brought over a tenth of the mean."""
        return cls(0.0, ((float(energy.mean() / 10),),))

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Observer":
        cuts = (tuple(map(float, row)) for row in stored["thresholds_wh"])
        return cls(float(stored["memory"]), tuple(cuts))

    def to_dict(self) -> dict[str, Any]:
        return {"memory": self.memory, "thresholds_wh": [list(row) for row in self.thresholds]}

    @property
    def periods(self) -> int:
        return len(self.thresholds)

    @property
    def first_state(self) -> np.ndarray:
        """(periods + 1,) the state of each period's lowest level, and then the count of states."""
        return np.cumsum([0, *(len(row) + 1 for row in self.thresholds)])

    @property
    def period_of_state(self) -> np.ndarray:
        return np.repeat(np.arange(self.periods), np.diff(self.first_state))

    @property
    def threshold_table(self) -> np.ndarray:
        """(periods, most levels), filled up with infinity."""
        width = max(map(len, self.thresholds)) + 1
        table = np.full((self.periods, width), np.inf)
        for period, row in enumerate(self.thresholds):
            table[period, : len(row)] = row
        return table

    def state(self, slot_of_day: np.ndarray, recent: np.ndarray) -> np.ndarray:
        period = slot_of_day % self.periods
        level = (recent[:, None] > self.threshold_table[period]).sum(axis=1)
        return self.first_state[period] + level

    def states(self, energy: np.ndarray, *, ring: bool = False) -> np.ndarray:
        """(slots,) the state as each slot begins."""
        return self.state(np.arange(len(energy)), recent_energy(energy, self.memory, ring=ring))


@dataclass(frozen=True)
class Sensing:
    """Energy is in Wh at the cell: harvest less its charging loss, load plus its drawing loss."""

    unit_wh: float
    slot_seconds: float
    harvest: Observer
    load: Observer

    @property
    def periods(self) -> int:
        return max(self.harvest.periods, self.load.periods)

    def to_dict(self) -> dict[str, Any]:
        return {
            "unit_wh": self.unit_wh,
            "slot_seconds": self.slot_seconds,
            "harvest": self.harvest.to_dict(),
            "load": self.load.to_dict(),
        }

    def stored(self, scenario: Scenario) -> dict[str, Any]:
        """The file's content, tied to the scenario whose states it describes."""
        return {"version": VERSION, "fingerprint": _fingerprint(scenario), **self.to_dict()}


def _fingerprint(scenario: Scenario) -> str:
    system = [scenario.harvest.emissions, scenario.load.emissions, scenario.battery.capacity]
    return hashlib.sha256(json.dumps(system).encode()).hexdigest()[:16]


def _is_intact(observer: Observer, states: int) -> bool:
    cuts_rise = all((np.diff([0, *row, _MOST_WH]) >= 0).all() for row in observer.thresholds)
    return cuts_rise and observer.first_state[-1] == states and 0 <= observer.memory < 1


def load_sensing(path: Path, scenario: Scenario) -> Sensing:
    """Read the file that `design` wrote for a policy on `scenario`."""
    damaged = InputError(f"{path} is damaged. Run `slowfade design` again.")
    try:
        stored = read_json(path)
        version = int(stored["version"])
        if version <= VERSION:
            sensing = Sensing(
                unit_wh=float(stored["unit_wh"]),
                slot_seconds=scenario.slot_seconds,
                harvest=Observer.from_dict(stored["harvest"]),
                load=Observer.from_dict(stored["load"]),
            )
            fingerprint = stored["fingerprint"]
    except (OSError, ValueError, KeyError, TypeError, OverflowError):
        raise damaged from None
    if version > VERSION:
        raise InputError(f"{path} has format version {version}. Upgrade slowfade.")
    if fingerprint != _fingerprint(scenario):
        raise InputError(
            f"{path} belongs to another policy than the one beside it. Run `slowfade design` "
            "again, or delete the file if the policy came from `slowfade solve`."
        )
    if not (
        0 < sensing.unit_wh < _MOST_WH
        and _is_intact(sensing.harvest, states=len(scenario.harvest.emissions or ()))
        and _is_intact(sensing.load, states=len(scenario.load.emissions or ()))
    ):
        raise damaged
    return sensing
