"""The simulator of an always-on device, which has two loops.

A named board, and any device under the voltage rule, is replayed with its voltages by
`control.board_loop`. Otherwise the gauge is perfect and the charger stops at any ceiling, which
`ceiling_loop` replays exactly and sooner.
"""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np

from slowfade.common.threads import checkpoint
from slowfade.device.hardware.voltage import PERCENTS
from slowfade.device.simulation import ceiling_loop, loops
from slowfade.device.simulation import queue as queue_loop
from slowfade.device.simulation.board import Weather, run_board
from slowfade.device.simulation.circuit import Circuit, circuit_of
from slowfade.device.simulation.controller import NO_CAP, ONE, Controller, Limits
from slowfade.device.simulation.firmware import Rule
from slowfade.device.simulation.loops import Hardware
from slowfade.device.simulation.scores import dropped_share
from slowfade.device.simulation.simulator import (
    HALF_FADED,
    LOWEST_CEILING,
    NEW,
    WORN,
    Run,
    Shares,
    Simulator,
)
from slowfade.device.site.record import Record

FORESIGHT = Controller(np.zeros(0, dtype=np.int64))
"""Not a controller that can be built: it keeps just the charge that the future will need."""

_SURELY = 1 + 1e-9  # so that a replay that was given up is beyond its limit, rounding aside
_CLEARANCE = 5  # points that a ceiling keeps above the level at which the device restarts

_CHANCES = 10_007  # random numbers, used in turn: a prime, so that they keep no step with the day


def running(rule: Rule) -> Controller:
    """The controller that runs `slowfade_control` with these numbers."""
    return NO_CAP._replace(rule=rule)


@lru_cache(maxsize=8)
def _steady(value: float, slots: int) -> np.ndarray:
    """Shared by many replays, and so never to be changed."""
    return np.full(slots, value, dtype=float)


@dataclass(frozen=True, eq=False)
class AlwaysOnSimulator(Simulator):
    """The device must last the winter at any age, and mostly the worn battery does worst.

    But a charger or a rule keeps its own rhythm, and a dark spell may catch a newer battery at a
    worse moment.

    circuit_faults: changes to its `Circuit`, for a stress test.
    """

    service_stage = WORN
    reported_stages = (WORN, HALF_FADED, NEW)

    circuit_faults: tuple[tuple[str, Any], ...] = ()

    def with_circuit(self, **faults: Any) -> Self:
        return replace(self, circuit_faults=(*self.circuit_faults, *faults.items()))

    @cached_property
    def circuit(self) -> Circuit:
        return circuit_of(self.settings)._replace(**dict(self.circuit_faults))

    def _share_at(self, volts: float) -> float:
        return float(np.interp(volts, self.circuit.curve, PERCENTS)) / 100

    def hardware(self, stage: int) -> Hardware:
        """A board stops at its shutdown voltage, if that comes before the reserve."""
        device = super().hardware(stage)
        board = self.settings.board
        if board is None or board.shutdown_volts is None:
            return device
        reserve = max(device.reserve, self._share_at(board.shutdown_volts))
        return device._replace(reserve=reserve, restart=reserve + device.restart - device.reserve)

    @property
    def lowest_ceiling(self) -> int:
        restart = max(self.hardware(WORN).restart, self._share_at(self.circuit.wake_volts))
        above = round(100 * restart - self.settings.battery.reserve_percent, 6)
        return self._ceiling_above_reserve(above + _CLEARANCE)

    @property
    def unit_wh(self) -> float:
        return self.settings.battery.capacity_wh / 100

    def deficits(self, record: Record, stage: int) -> np.ndarray:
        return super().deficits(record, stage) + self.circuit.drain_watts * record.slot_hours

    def _tops(self, controller: Controller, record: Record, stage: int) -> np.ndarray:
        """(slots,) the charge at which charging stops, in Wh; infinite with no cap."""
        if controller is not FORESIGHT and controller.ceilings.min() == 100:
            return _steady(math.inf, len(record.load))
        device = self.hardware(stage)
        if controller is FORESIGHT:
            needed = self.needs(record, stage) + (device.reserve + 1e-9) * device.capacity
            return np.minimum(needed, device.capacity)
        percent = loops.daily_ceilings(controller._replace(rule=None), record.dates)
        share = np.where(percent == 100, 1, percent / 100 - device.gauge_error)
        return np.repeat(device.capacity * np.minimum(share, 1), record.slots_per_day)

    def _weather(self, controller: Controller, record: Record, stage: int) -> Weather:
        celsius = record.celsius
        if celsius is None:
            celsius = _steady(self.settings.aging.temperature_celsius, len(record.load))
        return Weather(
            harvest=record.harvest,
            load=record.load,
            chargeable=record.chargeable,
            celsius=celsius,
            month=record.month,
            tops=self._tops(controller, record, stage),
            slot_seconds=round(3600 * record.slot_hours),
            lead_in=record.first_year,
            mean_load=record.total_load / len(record.load),
        )

    def _replay(
        self,
        controller: Controller,
        record: Record,
        stage: int,
        series: np.ndarray,
        give_up_at: float = math.inf,
    ) -> Shares:
        checkpoint()
        total_load = record.total_load or 1
        if controller is not FORESIGHT and (controller.rule or self.settings.board):
            totals = run_board(
                weather=self._weather(controller, record, stage),
                hardware=self.hardware(stage),
                circuit=self.circuit,
                rule=controller.rule,
                series=series,
                most_dropped=give_up_at * total_load * _SURELY,
            )
            return Shares(totals.dropped / total_load, totals.saving_hours / (24 * record.days))
        dropped = ceiling_loop.run_always_on(
            harvest=record.harvest,
            load=record.load,
            chargeable=record.chargeable,
            tops=self._tops(controller, record, stage),
            lead_in=record.first_year,
            hardware=self.hardware(stage),
            foreseen=controller is FORESIGHT,
            series=series,
            most_dropped=give_up_at * total_load * _SURELY,
        )
        return Shares(dropped / total_load, saving=0.0)

    def run(self, controller: Controller, record: Record, stage: int) -> Run:
        series = np.empty((loops.SERIES, len(record.load)))
        series[loops.BACKLOG] = 0
        self._replay(controller, record, stage, series)
        return Run(record, self.hardware(stage).capacity, series)

    def shares(
        self, controller: Controller, record: Record, stage: int, give_up_at: float = math.inf
    ) -> Shares:
        return self._replay(controller, record, stage, loops.NO_SERIES, give_up_at)


@dataclass(frozen=True)
class Queue:
    """The limits of a load that can wait, in Wh at the cell.

    unit: the model's unit of energy.
    most_draw: what may be served in one slot.
    most_backlog: what may wait; any more is dropped.
    room: the part of that which is kept free for the next slot's load.
    """

    unit: float
    most_draw: float
    most_backlog: float
    room: float


@dataclass(frozen=True, eq=False)
class WaitingSimulator(Simulator):
    """A wait is quoted at mid-life."""

    service_stage = HALF_FADED
    reported_stages = (HALF_FADED,)

    queue: Queue = field(kw_only=True)

    @property
    def lowest_ceiling(self) -> int:
        return self._ceiling_above_reserve(LOWEST_CEILING)

    @property
    def unit_wh(self) -> float:
        return self.queue.unit

    def hardware(self, stage: int) -> Hardware:
        device = super().hardware(stage)
        return device._replace(most_draw=self.queue.most_draw, most_backlog=self.queue.most_backlog)

    @property
    def limits(self) -> Limits:
        longest_queue = self._ticks(self.queue.most_backlog - self.queue.room) - 1
        return super().limits._replace(queue=max(longest_queue, 0))

    @cached_property
    def _chances(self) -> np.ndarray:
        return np.random.default_rng(self.settings.model.seed).integers(ONE, size=_CHANCES)

    def run(self, controller: Controller, record: Record, stage: int) -> Run:
        device = self.hardware(stage)
        series = queue_loop.run_waiting(
            harvest=record.harvest,
            load=record.load,
            chargeable=record.chargeable,
            ceilings=loops.daily_ceilings(controller, record.dates),
            lead_in=record.first_year,
            hardware=device,
            limits=self.limits,
            controller=controller,
            chances=self._chances,
        )
        return Run(record, device.capacity, series)

    def shares(
        self, controller: Controller, record: Record, stage: int, give_up_at: float = math.inf
    ) -> Shares:
        return Shares(dropped_share(self.run(controller, record, stage)), saving=0.0)
