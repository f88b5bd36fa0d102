"""What `design` returns."""

import math
from dataclasses import asdict, dataclass, field, is_dataclass
from pathlib import PureWindowsPath
from typing import TYPE_CHECKING, Any

import pandas as pd

from slowfade.cmdp.solver import Monitor, Progress
from slowfade.device.controllers.goal import Goal
from slowfade.device.controllers.schedule import Schedule
from slowfade.device.design.verdict import Verdict
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.simulation.controller import Limits
from slowfade.device.simulation.outcome import Outcome
from slowfade.device.sizing.supply import Supply

if TYPE_CHECKING:
    from slowfade.device.controllers.policy.comparison import Comparison
    from slowfade.device.controllers.policy.fit import Fit
    from slowfade.device.controllers.policy.lagrangian import Verification
    from slowfade.device.controllers.policy.sensing import Sensing
    from slowfade.device.controllers.policy.units import Sizes
    from slowfade.device.simulation.firmware import Rule
    from slowfade.device.sizing.changes import Change
    from slowfade.device.sizing.options import Tilt
    from slowfade.device.sizing.size_map import SizeMap
    from slowfade.model.system import Policy


VERSION = 1
_UNPRINTED = ("policy", "sensing", "replay")


@dataclass
class Commentary:
    """Passes on the progress of a design, and gathers the notes and warnings for its result."""

    monitor: Monitor
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def announce(self, stage: str) -> None:
        self.monitor.stage = stage
        self.monitor.tick()

    def continued(self, progress: Progress | None = None) -> "Commentary":
        """A copy that can be added to, and that reports to `progress` if one is given."""
        return Commentary(
            monitor=Monitor(progress or self.monitor.progress),
            notes=list(self.notes),
            warnings=list(self.warnings),
        )


@dataclass(frozen=True)
class Data:
    """What the design was made from. Means are of the training days, at the cell."""

    harvest: str
    load: str
    block: str
    training_days: int
    held_out_days: int
    held_out_blocks: int
    replayed_days: int
    mean_harvest_watts: float
    mean_load_watts: float


@dataclass(frozen=True)
class Firmware:
    """What every export of a design shares."""

    unit_wh: float
    limits: dict[str, int]

    @classmethod
    def of(cls, unit_wh: float, limits: Limits) -> "Firmware":
        return cls(unit_wh, limits._asdict())


@dataclass(frozen=True, eq=False)
class Design:
    """The controllers on offer, and the proof of each.

    controllers: `charge_cap`, `serve_at_once` (no cap) and `schedule`; with `policy` for a load
        that can wait, or `control`, `hindsight_cap` and `foresight` for an always-on device.
    ceiling: the fixed cap, as a share of the capacity.
    law: the name and title of the law that `life_years` is by, and its wear under the recommended
        controller.
    assumptions: those of the `notes` that change the answer.
    replay: one row for each slot, at the capacity at which service is judged.
    changes: what would help, from the best; `baseline` is the device without any of them.
    rule: the numbers of `slowfade_control`, which is the controller `control`.
    usable: the controllers that the device's board can run.
    The fields from `size_map` to `usable` concern an always-on device, and later ones the policy.
    """

    verdict: Verdict
    controllers: dict[str, Outcome]
    ceiling: float
    schedule: Schedule
    goal: Goal
    supply: Supply
    law: dict[str, Any]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    assumptions: tuple[str, ...]
    data: Data
    firmware: Firmware
    settings: DesignScenario
    replay: pd.DataFrame
    size_map: "SizeMap | None" = None
    tilt: "Tilt | None" = None
    baseline: "Change | None" = None
    changes: "tuple[Change, ...]" = ()
    rule: "Rule | None" = None
    usable: tuple[str, ...] = ()
    comparison: "Comparison | None" = None
    sizes: "Sizes | None" = None
    verification: "Verification | None" = None
    fit: dict[str, "Fit"] = field(default_factory=dict)
    policy: "Policy | None" = None
    sensing: "Sensing | None" = None

    def to_dict(self) -> dict[str, Any]:
        """What `slowfade design --json` prints. Files go by their names, without folders."""
        settings = self.settings.model_dump(mode="json", exclude_none=True)
        for log in (settings["harvest"], settings["load"], settings["temperature"]):
            if "file" in log:
                log["file"] = PureWindowsPath(log["file"]).name
        printed = {name: part for name, part in vars(self).items() if name not in _UNPRINTED}
        return {
            "version": VERSION,
            "status": "target_met" if self.verdict.target_met else "target_missed",
            **_plain(printed),
            "settings": settings,
        }


def _plain(part: Any, name: str = "") -> Any:
    """A part of a design as dicts and lists, for JSON. A life that is not known becomes None."""
    if is_dataclass(part) and not isinstance(part, type):
        part = asdict(part)
    elif hasattr(part, "_asdict"):
        part = part._asdict()
    if isinstance(part, dict):
        return {key: _plain(value, name=str(key)) for key, value in part.items()}
    if isinstance(part, tuple | list):
        return [_plain(item) for item in part]
    if name == "life_years" and part is not None and math.isnan(part):
        return None
    return part
