"""`Design`: the parts that every design has, and its forms as JSON and as a table."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import asdict, dataclass, is_dataclass
from functools import cached_property
from pathlib import PureWindowsPath
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd

from slowfade.aging.coefficients import cell_name
from slowfade.aging.usage import Wear
from slowfade.common.threads import map_in_threads
from slowfade.device.controllers.ceilings import Ceilings
from slowfade.device.controllers.goal import Goal, allowed_loss
from slowfade.device.controllers.schedule import Schedule, describe_schedule
from slowfade.device.hardware.board import traps
from slowfade.device.simulation import trace
from slowfade.device.simulation.controller import Controller
from slowfade.device.simulation.device import Device
from slowfade.device.simulation.firmware import Rule
from slowfade.device.simulation.outcome import Outcome
from slowfade.device.simulation.scores import Score
from slowfade.device.simulation.simulate import simulate_life, worst_run
from slowfade.device.site.reading import Site
from slowfade.device.site.record import Record
from slowfade.device.sizing.aim import Tilt
from slowfade.device.sizing.changes import Change
from slowfade.device.sizing.kit import Kit, Shop
from slowfade.device.sizing.size_map import SizeMap
from slowfade.device.sizing.supply import Cause, Supply, cause_of
from slowfade.logs.sunlight import day_of_year
from slowfade.logs.wording import Assumption

if TYPE_CHECKING:  # an always-on device does not wait for the solver's imports
    from slowfade.device.controllers.policy.comparison import Comparison
    from slowfade.device.controllers.policy.fit import Fit
    from slowfade.device.controllers.policy.lagrangian import Verification
    from slowfade.device.controllers.policy.sensing import Sensing
    from slowfade.device.controllers.policy.units import Sizes
    from slowfade.model.system import Policy

VERSION = 1
_PRINTED = (
    "answer", "verdict", "controllers", "ceiling", "schedule", "goal", "supply", "law", "warnings",
    "notes", "assumptions", "data", "firmware", "settings", "size_map", "tilt", "baseline",
    "changes", "rule", "usable", "comparison", "sizes", "verification", "fit", "cheaper_kit",
    "safer_kit",
)  # fmt: skip


Survives = Literal["yes", "no", "unknown"]


@dataclass(frozen=True)
class Answer:
    """Whether the device gets through the weather; if not, what is short; and what to buy.

    allowed_dropped_share: of its load, what an always-on device may lose and still get through.
    """

    survives: Survives
    cause: Cause | None
    kit: Kit | None
    allowed_dropped_share: float | None


@dataclass(frozen=True)
class Verdict:
    """`recommended` is the key of the simplest controller that is as good as any.

    winter, margin: for an always-on device, the capacity that it needs and how cautious its
        control is.
    damage: a warning that the panel can destroy the board, which is shown before all else.
    kit: what to buy, for an always-on device.
    """

    target_met: bool
    rule_is_as_good: bool
    recommended: str
    headline: str
    result: str
    advice: str
    second_opinion: str
    winter: str = ""
    margin: str = ""
    damage: str = ""
    kit: str = ""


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


class Design(ABC):
    """The controllers on offer to one device, and the proof of each.

    A part is computed when it is first asked for, and then kept.

    Attributes:
        answer: Whether it `survives` ("yes", "no" or "unknown"), the `cause` if not, and the `kit`.
        settings: The scenario, with its presets and defaults filled in, and any size left out.
        recommended: The key of the simplest controller that is as good as any.
        verdict: The answer in words.
        controllers: The outcome of `serve_at_once` (no cap), `charge_cap` and `schedule`; with
            `policy` for a load that can wait, or else `control`, `hindsight_cap` and `foresight`.
        goal: What a controller must achieve.
        supply: Whether the device carries its load at all.
        warnings: What its owner must know.
        notes: What was read and assumed.
        data: What the design was made from.
        rule: The numbers of `slowfade_control`, which is the controller `control`. The parts from
            here to `size_map` concern an always-on device, and later ones work that can wait.
        usable: The controllers that the device's board can run.
        cheaper_kit: A kit that costs clearly less, with another aim, load or charger than given.
        safer_kit: One with a wider margin, if the weather has only a few years.
        changes: What would help, from the best.
        baseline: The device without any of the changes.
        tilt: The best tilt for the worst month, if the panel can be turned.
        size_map: The outages and the life with other sizes of panel and battery.
        policy: The paper's policy, on a model fitted to the training days.
        comparison: That policy beside the fixed cap.
    """

    # What each kind of device computes in its own way.
    device: Device
    weather: Record  # the days that are replayed
    unseen: np.ndarray  # (slots,) whether the tuning never saw them
    replayed_text: str  # those days in words
    fixed_ceilings: Ceilings
    monthly_ceilings: Ceilings
    recommended: str
    is_enough: bool
    controllers: dict[str, Outcome]
    goal: Goal
    supply: Supply
    verdict: Verdict
    warnings: tuple[str, ...]
    remarks: list[str]  # the notes, of which some are an `Assumption`
    data: Data

    # What only one kind has.
    rule: Rule | None = None
    usable: tuple[str, ...] = ()
    shop: Shop
    kit: Kit | None = None
    cheaper_kit: Kit | None = None
    safer_kit: Kit | None = None
    chosen_keys: Mapping[str, Any] = MappingProxyType({})  # in place of sizes that were left out
    changes: tuple[Change, ...] = ()
    baseline: Change | None = None
    tilt: Tilt | None = None
    size_map: SizeMap | None = None
    policy: "Policy | None" = None
    sensing: "Sensing | None" = None
    comparison: "Comparison | None" = None
    sizes: "Sizes | None" = None
    verification: "Verification | None" = None
    fit: "Mapping[str, Fit]" = MappingProxyType({})

    def __init__(self, site: Site, notes: list[str], warnings: list[str]) -> None:
        """`notes` and `warnings` are those from reading the site."""
        self.site = site
        self.settings = site.settings
        self._reading_notes = notes
        self._reading_warnings = warnings

    @abstractmethod
    def controller(self, name: str) -> Controller:
        """The controller with this key in `controllers`, tuned for the device."""

    def choose(self) -> str:
        """Compute `recommended` now. Whatever refuses a design is raised by then."""
        return self.recommended

    @property
    def score(self) -> Score:
        """The figures of the recommended controller."""
        return self.score_of(self.recommended)

    def score_of(self, name: str) -> Score:
        return self.controllers[name].replayed

    @property
    def target_met(self) -> bool:
        return self.is_enough and self.goal.met_by(self.score)

    @property
    def survives(self) -> Survives:
        if not self.is_enough:
            return "no"
        return "unknown" if self.site.missing_months else "yes"

    @property
    def cause(self) -> Cause | None:
        return None if self.is_enough else cause_of(self.site.record, self.device)

    @property
    def is_the_kit(self) -> bool:
        """Whether the sizes were left out, and so the whole design is of the kit."""
        return bool(self.chosen_keys and self.kit and self.chosen_keys == self.kit.settings)

    @property
    def answer(self) -> Answer:
        allowed = None if self.settings.load.can_wait else allowed_loss(self.settings)
        return Answer(self.survives, self.cause, self.kit, allowed)

    @property
    def has_years(self) -> bool:
        """Whether any law gives this battery's life."""
        return bool(self.device.life_laws)

    @property
    def traps(self) -> list[str]:
        return traps(self.settings.board.model_dump()) if self.settings.board else []

    @property
    def cap_percent(self) -> int:
        return int(self.fixed_ceilings.percent[0])

    @property
    def ceiling(self) -> float:
        """The fixed cap, as a share of the capacity."""
        return self.cap_percent / 100

    @cached_property
    def schedule(self) -> Schedule:
        """The ceiling for each month, with its resting voltage."""
        return describe_schedule(self.device, self.monthly_ceilings)

    @property
    def firmware(self) -> Firmware:
        return Firmware(self.device.unit_wh, self.device.limits._asdict())

    @cached_property
    def wear_by_law(self) -> dict[str, Wear]:
        """The battery's wear under the recommended controller, by each of its laws."""
        runs = simulate_life(self.weather, self.device, self.controller(self.recommended))
        stages = [run.usage for run in runs]
        return {name: law.wear(*stages) for name, law in self.device.life_laws.items()}

    @property
    def law(self) -> dict[str, Any]:
        """The cell's name and title, the laws of its range, and the wear of the shortest-lived."""
        titles = list(self.device.law_titles.values())
        law = {
            "name": cell_name(self.settings.cell),
            "title": titles[0] if len(titles) == 1 else self.settings.battery.chemistry.title,
            "cells": self.device.law_titles,
        }
        if not self.wear_by_law:
            return law | dict.fromkeys(Wear.__dataclass_fields__)
        return law | asdict(min(self.wear_by_law.values(), key=lambda wear: wear.life_years))

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(str(note) for note in self.remarks)

    @property
    def assumptions(self) -> tuple[str, ...]:
        """Those of the `notes` that change the answer."""
        return tuple(str(note) for note in self.remarks if isinstance(note, Assumption))

    def _describe_data(self, training: Record, block: str) -> Data:
        """`block` is what was held out as a whole: a year, a week or a day."""
        blocks = self.weather.year if block == "year" else self.weather.block
        return Data(
            harvest=self.site.harvest.name,
            load=self.site.load_name,
            block=block,
            training_days=training.days,
            held_out_days=int(self.unseen.sum()) // self.weather.slots_per_day,
            held_out_blocks=len(np.unique(blocks[self.unseen])),
            replayed_days=self.weather.days,
            mean_harvest_watts=float(training.harvest.mean()) / training.slot_hours,
            mean_load_watts=float(training.load.mean()) / training.slot_hours,
        )

    def _controller_columns(self, name: str) -> dict[str, np.ndarray]:
        load = self.settings.load
        run = worst_run(self.weather, self.device, self.controller(name))
        columns = {f"{name}_state_of_charge": run.state_of_charge}
        if load.can_wait:
            columns[f"{name}_backlog_wh"] = run.series[trace.BACKLOG]
        columns[f"{name}_dropped_wh"] = run.series[trace.DROPPED]
        if name == "control" and load.saving_watts:
            columns["control_saving_share"] = run.series[trace.SAVING]
        return columns

    @cached_property
    def replay(self) -> pd.DataFrame:
        """A row for each slot, at the worst stage of the battery's life.

        It has each controller's charge and lost load, and the recommended one's energy balance.
        """
        weather = self.weather
        columns = {
            "block": weather.block,
            "elapsed_hours": np.arange(len(weather.day)) * weather.slot_hours,
            "harvest_wh": weather.harvest,
            "load_wh": weather.load,
        }
        for own in map_in_threads(self._controller_columns, self.controllers):
            columns |= own
        if weather.dated:
            columns["year"] = weather.day.astype("M8[D]").astype("M8[Y]").astype(int) + 1970
            columns["day_of_year"] = day_of_year(weather.day)
        if weather.celsius is not None:
            columns["celsius"] = weather.celsius
        if self.settings.load.can_wait:
            columns["held_out"] = self.unseen.astype(int)
        run = worst_run(weather, self.device, self.controller(self.recommended), balance=True)
        return pd.DataFrame(columns | run.balance(self.device.circuit.saving_share))

    def to_dict(self) -> dict[str, Any]:
        """What `slowfade design --json` prints. Files go by their names, without folders."""
        settings = self.settings.model_dump(mode="json", exclude_none=True)
        for log in (settings["harvest"], settings["load"], settings["temperature"]):
            if "file" in log:
                log["file"] = PureWindowsPath(log["file"]).name
        return {
            "version": VERSION,
            "status": "target_met" if self.target_met else "target_missed",
            **{name: _plain(getattr(self, name)) for name in _PRINTED},
            "settings": settings,
        }


def _plain(part: Any, name: str = "") -> Any:
    """A part of a design as dicts and lists, for JSON. A life that is not known becomes None."""
    if is_dataclass(part) and not isinstance(part, type):
        part = asdict(part)
    elif hasattr(part, "_asdict"):
        part = part._asdict()
    if isinstance(part, Mapping):
        return {key: _plain(value, name=str(key)) for key, value in part.items()}
    if isinstance(part, tuple | list):
        return [_plain(item) for item in part]
    if name == "life_years" and part is not None and math.isnan(part):
        return None
    return part
