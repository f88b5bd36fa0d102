"""What there is to export: a solved policy, or one of a design's controllers."""

import math
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from slowfade.common.files import StrPath
from slowfade.common.result_folder import check_unchanged
from slowfade.device.controllers.policy.sensing import FILE_NAME, Sensing, load_sensing
from slowfade.device.export import stored_design
from slowfade.device.simulation.device import NO_LIMIT, Limits, tick_of
from slowfade.device.site.record import MONTHS
from slowfade.errors import InputError
from slowfade.model import stored
from slowfade.model.system import Policy, load_policy

# The key of each controller in a design's results, by the name that the user asks for.
_KEYS = {"policy": "policy", "schedule": "schedule", "cap": "charge_cap", "control": "control"}
CONTROLLERS = ("recommended", *_KEYS)


class Result(Protocol):
    """What `solve` or `design` returns."""

    @property
    def policy(self) -> Policy | None: ...

    def to_dict(self) -> dict[str, Any]: ...


@dataclass(frozen=True)
class Source:
    """A result, opened for export.

    policy: None for an always-on design.
    sensing: how a designed policy reads its measurements; None for a solved one.
    summary: a design's `design.json`; None for a solved policy.
    folder: None for a result in memory.
    """

    policy: Policy | None
    sensing: Sensing | None
    summary: dict[str, Any] | None
    folder: Path | None

    @property
    def replayed(self) -> dict[str, Any] | None:
        """The summary, unless it is from the first release, whose replay was in whole units."""
        return self.summary if self.summary and "firmware" in self.summary else None

    def choose(self, wanted: str) -> str:
        """The key of a controller in the design's results."""
        if wanted not in CONTROLLERS:
            raise InputError(
                f"Unknown controller {wanted!r:.40}. Choose one of: {', '.join(CONTROLLERS)}."
            )
        if wanted != "recommended":
            name = _KEYS[wanted]
        elif self.replayed:
            name = self.replayed["verdict"]["recommended"]
        else:
            name = "policy"
        if name == "policy" and self.policy is None:
            raise InputError("An always-on design has no policy. Choose the schedule or the cap.")
        if name != "policy" and not self.summary:
            raise InputError(f"A {wanted} comes from `slowfade design`; this has only a policy.")
        if name == "control" and not (self.summary and self.summary.get("rule")):
            raise InputError(
                "slowfade_control comes from the design of an always-on device. If this is one "
                "from an earlier release, run `slowfade design` again."
            )
        if name == "schedule" and not self.replayed:
            raise InputError("This design has no schedule. Run `slowfade design` again.")
        return name

    def ceilings(self, controller: str) -> list[int]:
        """The controller's ceiling in each month, in percent."""
        assert self.summary
        if controller == "schedule":
            return self.summary["schedule"]["ceiling_percent"]
        if controller == "charge_cap":
            return [round(100 * self.summary["ceiling"])] * MONTHS
        return [100] * MONTHS

    def goes_by_date(self, controller: str) -> bool:
        """Whether ceilings are exported by month, as all those of an always-on design are."""
        return controller == "schedule" or self.policy is None

    @property
    def unit_wh(self) -> float:
        if self.replayed:
            return self.replayed["firmware"]["unit_wh"]
        assert self.sensing
        return self.sensing.unit_wh

    @property
    def limits(self) -> Limits:
        """The device's limits. A design of the first release has only those of its model."""
        if self.replayed:
            return Limits(**self.replayed["firmware"]["limits"])
        assert self.policy
        scenario = self.policy.model.scenario
        battery = scenario.battery
        ticks_a_unit = round(self.unit_wh / tick_of(self.unit_wh).wh)
        return Limits(
            slot_seconds=round(scenario.slot_seconds),
            unit=ticks_a_unit,
            capacity=battery.capacity * ticks_a_unit,
            reserve_permille=math.floor(1000 * battery.reserve / battery.capacity),
            most_draw=scenario.actions.max * ticks_a_unit,
            queue=NO_LIMIT,
            dumps=int(scenario.actions.dumping),
        )


def _open_result(result: Result) -> Source:
    if not (hasattr(result, "policy") and hasattr(result, "to_dict")):
        raise InputError("Pass the result of `solve` or `design`, or the folder that it wrote.")
    is_a_design = hasattr(result, "verdict")
    return Source(
        policy=result.policy,
        sensing=getattr(result, "sensing", None),
        summary=result.to_dict() if is_a_design else None,
        folder=None,
    )


def _open_folder(path: Path) -> Source:
    """`path` is a folder, or the policy's file in one."""
    folder = path if path.is_dir() else path.parent
    summary_path = folder / stored_design.FILE_NAME
    summary = None
    if summary_path.exists():
        summary = stored_design.read_summary(summary_path)
        check_unchanged(summary_path)
    is_always_on = summary is not None and summary.get("verification") is None
    if is_always_on and not (folder / stored.FILE_NAME).exists():
        return Source(policy=None, sensing=None, summary=summary, folder=folder)

    policy = load_policy(path)
    sensing_path = folder / FILE_NAME
    if sensing_path.exists():
        sensing = load_sensing(sensing_path, policy.model.scenario)
        check_unchanged(sensing_path)
        if is_always_on:
            raise InputError(f"{summary_path} is damaged. Run `slowfade design` again.")
        return Source(policy, sensing, summary, folder)
    if summary and policy.model.everywhere:  # only a designed policy covers every state
        raise InputError(f"{sensing_path} is missing. Run `slowfade design` again.")
    if is_always_on:
        raise InputError(
            f"{folder} holds both a design and a solved policy. Write each to a folder of its own."
        )
    return Source(policy, sensing=None, summary=None, folder=folder)


def open_source(given: StrPath | Result) -> Source:
    """Open the result of `solve` or `design`, or the folder that it wrote."""
    if isinstance(given, str | os.PathLike):
        return _open_folder(Path(given))
    return _open_result(given)
