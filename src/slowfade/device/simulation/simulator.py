"""The simulator of one device: any controller, on any record, at any point of the battery's life.

A battery that fades swings further and runs out sooner. So a record is replayed at three
capacities, the *stages*: new, half faded and at the end of life. The aging law goes through them
in turn.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple, Self

import numpy as np

from slowfade.aging.coefficients import cell_name
from slowfade.aging.laws import laws_for, make_law
from slowfade.aging.usage import Law, Usage
from slowfade.common.threads import map_in_threads
from slowfade.device.hardware.cells import laws_of
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.simulation import loops
from slowfade.device.simulation.controller import NO_LIMIT, Controller, Limits, tick_of
from slowfade.device.simulation.loops import Hardware
from slowfade.device.site.record import Record

STAGES = 3
NEW, HALF_FADED, WORN = range(STAGES)

_WH_DIGITS = 9  # of lost load: beyond them, two runs differ by rounding
_HOURS_A_MONTH = 730
LOWEST_CEILING = 20  # percent: lower, and a small error of the gauge leaves the cell empty


@dataclass(frozen=True, eq=False)
class Run:
    """The trace of one replay, with a battery of `capacity` Wh.

    `series` is (loops.SERIES, slots), in Wh. The charge and the backlog are as each slot begins.
    """

    record: Record
    capacity: float
    series: np.ndarray

    def at(self, slots: np.ndarray) -> "Run":
        return Run(self.record.at(slots), self.capacity, self.series[:, slots])

    @property
    def state_of_charge(self) -> np.ndarray:
        return self.series[loops.CHARGE] / self.capacity


class Shares(NamedTuple):
    """Of the load, what was dropped; and of the time, what was spent in the saving mode."""

    dropped: float
    saving: float


@dataclass(frozen=True, eq=False)
class Simulator(ABC):
    """Replays the device that `settings` describe. Each kind of device supplies its own loop.

    faults: changes to its `Hardware`, for a stress test.
    service_stage: the stage at which searches judge the lost load.
    reported_stages: those of which the worst is reported. The first is the `service_stage`.
    """

    service_stage: ClassVar[int]
    reported_stages: ClassVar[tuple[int, ...]]

    settings: DesignScenario
    faults: tuple[tuple[str, float], ...] = ()

    def with_faults(self, **faults: float) -> Self:
        return replace(self, faults=(*self.faults, *faults.items()))

    def with_battery(self, **changes: object) -> Self:
        battery = self.settings.battery.model_copy(update=changes)
        return replace(self, settings=self.settings.model_copy(update={"battery": battery}))

    def with_capacity(self, capacity_wh: float) -> Self:
        return self.with_battery(capacity_wh=capacity_wh)

    @cached_property
    def life_laws(self) -> dict[str, Law]:
        """The aging laws that give this battery's life: one, a range of several, or none."""
        chosen = laws_of(self.settings.cell)
        return {cell_name(cell): make_law(cell, self.settings.aging) for cell in chosen}

    @cached_property
    def laws(self) -> dict[str, Law]:
        """The battery's own laws, with Millner's and Xu's beside them if it has any."""
        if not self.life_laws:
            return {}
        return laws_for(self.settings.aging) | self.life_laws

    @property
    def law_titles(self) -> dict[str, str]:
        return {name: law.title for name, law in self.life_laws.items()}

    @property
    @abstractmethod
    def lowest_ceiling(self) -> int:
        """The lowest ceiling that is worth trying, in percent."""

    @property
    @abstractmethod
    def unit_wh(self) -> float:
        """The header's unit of energy."""

    @abstractmethod
    def run(self, controller: Controller, record: Record, stage: int) -> Run: ...

    @abstractmethod
    def shares(
        self, controller: Controller, record: Record, stage: int, give_up_at: float = math.inf
    ) -> Shares:
        """A run without its trace. It may stop once it has dropped more than `give_up_at`."""

    def _ceiling_above_reserve(self, points: float) -> int:
        lowest = max(self.settings.battery.reserve_percent + points, LOWEST_CEILING)
        return min(math.ceil(lowest + self.settings.battery.gauge_error_percent), 100)

    def hardware(self, stage: int) -> Hardware:
        """The device's figures at one stage of the battery's life, with the faults applied."""
        battery = self.settings.battery
        hours = self.settings.model.slot_hours
        faded = (1 - self.settings.aging.end_of_life_capacity) * stage / WORN
        round_trip = battery.charge_efficiency * battery.discharge_efficiency
        sound = Hardware(
            capacity=battery.capacity_wh * (1 - faded),
            reserve=battery.reserve_percent / 100,
            restart=(battery.reserve_percent + self.settings.load.restart_percent) / 100,
            kept=(1 - battery.self_discharge_percent_per_month / 100) ** (hours / _HOURS_A_MONTH),
            most_charge=self.settings.most_charge_watts * hours,
            most_draw=(battery.max_discharge_watts or math.inf) * hours,
            most_backlog=0.0,
            direct=float(round_trip) if self.settings.has_direct_path else 0.0,
            tick=tick_of(self.unit_wh).wh,
            blind=not self.settings.harvest.sensed_when_curtailed,
        )
        return sound._replace(**dict(self.faults))  # type: ignore[arg-type]

    def _ticks(self, energy_wh: float) -> int:
        return round(min(energy_wh / tick_of(self.unit_wh).wh, NO_LIMIT))

    @property
    def limits(self) -> Limits:
        """What the firmware knows of the device."""
        device = self.hardware(NEW)
        battery = self.settings.battery
        return Limits(
            slot_seconds=round(self.settings.model.slot_minutes * 60),
            unit=self._ticks(self.unit_wh),
            capacity=self._ticks(device.capacity),
            reserve_permille=math.ceil(10 * battery.reserve_percent - 1e-9),
            most_draw=max(self._ticks(min(device.most_draw, device.capacity)), 1),
            queue=0,
            dumps=int(not battery.curtailment),
        )

    def deficits(self, record: Record, stage: int) -> np.ndarray:
        """(slots,) what a device that never stops takes from a battery with room to spare.

        Self-discharge is that of a full battery.
        """
        device = self.hardware(stage)
        flows = loops.flows(record.harvest, record.load, record.chargeable, device)
        return flows.asked + (1 - device.kept) * device.capacity - flows.offered

    def needs(self, record: Record, stage: int) -> np.ndarray:
        """(slots,) the least charge above the reserve that loses no avoidable load."""
        device = self.hardware(stage)
        usable = device.capacity * (1 - device.reserve)
        return loops.needs(self.deficits(record, stage), usable, record.first_year)

    def life(self, controller: Controller, record: Record) -> list[Run]:
        """A run for each stage of the battery's life."""
        return map_in_threads(lambda stage: self.run(controller, record, stage), range(STAGES))

    def worst_of(self, runs: list[Run]) -> Run:
        """Of a life's runs, the one whose service is reported."""
        dropped = {stage: runs[stage].series[loops.DROPPED].sum() for stage in self.reported_stages}
        return runs[max(dropped, key=lambda stage: round(float(dropped[stage]), _WH_DIGITS))]

    def worst_run(self, controller: Controller, record: Record) -> Run:
        """The same run as `worst_of` the `life`, but sooner, since no other is traced."""
        run = self.run(controller, record, self.service_stage)
        worst_stage = self.service_stage
        most_dropped = float(run.series[loops.DROPPED].sum())
        for stage in self.reported_stages[1:]:
            dropped = self.shares(controller, record, stage).dropped * record.total_load
            if round(dropped, _WH_DIGITS) > round(most_dropped, _WH_DIGITS):
                worst_stage = stage
                most_dropped = dropped
        if worst_stage == self.service_stage:
            return run
        return self.run(controller, record, worst_stage)

    def usage(self, run: Run) -> Usage:
        """A run as an aging law takes it."""
        moved = run.series[loops.STORED].sum() + run.series[loops.DRAWN].sum()
        return Usage(
            state_of_charge=run.state_of_charge,
            seconds=run.record.days * 86_400,
            full_cycles=float(moved / (2 * run.capacity)),
            celsius=run.record.celsius,
        )
