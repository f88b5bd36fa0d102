"""`sensing.json`: how a device turns its measurements into the states of a designed policy."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from slowfade.common.files import read_json
from slowfade.device.waiting.markov.observing import Observer
from slowfade.errors import InputError
from slowfade.model.scenario import Scenario

FILE_NAME = "sensing.json"
VERSION = 1
_MOST_WH = 1e100  # beyond it, counting in ticks would overflow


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
