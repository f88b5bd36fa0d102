"""A scenario's device, as the simulator takes it.

A battery that fades swings further and runs out sooner. So weather is replayed at three capacities,
the *stages*: new, half faded and at the end of life. The aging law goes through them in turn.

The firmware counts energy in *ticks*, a decimal part of a watt-hour.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from slowfade.aging.coefficients import cell_name
from slowfade.aging.laws import laws_for, make_law
from slowfade.aging.usage import Law
from slowfade.common.compiled import compiled
from slowfade.device.hardware.board import UNNAMED, VISIT_DAYS
from slowfade.device.hardware.cells import laws_of
from slowfade.device.hardware.voltage import PERCENTS, battery_curves, middle_curve
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.site.record import Record
from slowfade.errors import InputError

STAGES = 3
NEW, HALF_FADED, WORN = range(STAGES)

# What the firmware knows of the date.
RIGHT_DATE, NO_DATE, RESET_DATE, SHIFTED_DATE = range(4)

NO_LIMIT = 2**31 - 1
_TICKS = {"kWh": 1e3, "Wh": 1.0, "mWh": 1e-3, "uWh": 1e-6, "nWh": 1e-9, "pWh": 1e-12, "fWh": 1e-15}
_LEAST_TICKS = 1000  # in one energy unit, so that rounding to ticks costs under 0.1%

_HOURS_A_MONTH = 730
_LOWEST_CEILING = 20  # percent: lower, and a small error of the gauge leaves the cell empty
_CLEARANCE = 5  # points that a ceiling keeps above the level at which the device restarts


class Tick(NamedTuple):
    name: str
    wh: float


def tick_of(unit_wh: float) -> Tick:
    """The largest tick that is fine enough for this unit of energy."""
    for name, size in _TICKS.items():
        if _LEAST_TICKS <= round(unit_wh / size) <= _LEAST_TICKS**2:
            return Tick(name, size)
    raise InputError(
        f"An energy unit of {unit_wh:g} Wh is out of range. Check battery.capacity_wh."
    )


class Limits(NamedTuple):
    """What every controller of one device knows of it.

    capacity: of the new battery.
    queue: a backlog beyond this is served whatever a policy would rather do, since the next slot's
        load might not fit.
    dumps: 1 if the charger cannot refuse harvest, so that charge is shed instead.
    """

    slot_seconds: int
    unit: int
    capacity: int
    reserve_permille: int
    most_draw: int
    queue: int
    dumps: int


class Hardware(NamedTuple):
    """The device at one point of its life. Rates are for one slot.

    reserve, restart: shares of the capacity.
    retention: the share of the charge that self-discharge leaves.
    direct: the harvest that the direct path takes for one Wh of load; 0 if there is no such path.
    gauge_error, clock_error, senses_curtailed: as in `Device`.
    """

    capacity: float
    reserve: float
    restart: float
    retention: float
    most_charge: float
    most_draw: float
    most_backlog: float
    direct: float
    tick: float
    gauge_error: float
    clock_error: int
    senses_curtailed: bool


class Circuit(NamedTuple):
    """The board around the battery. Voltages are in volts.

    ocv: (101,) the battery's open-circuit voltage, by percent of charge.
    charger_volts: where the charger stops, unless the firmware sets it.
    settable: the firmware can set it.
    wake_volts: 0 if the board restarts at `Hardware.restart` instead.
    wake_seconds: once it is down, it looks only so often whether it may wake; 0 if at all times.
    drain_watts: the charger's own.
    saving_share: of the load, in the saving mode.
    meter_error: what the firmware's reading is off by.
    reboot_seconds: between reboots; 0 if there are none.
    latches: the pin that stops the charger stays as it was when the board shuts down.
    date: RIGHT_DATE; NO_DATE; RESET_DATE, which starts again from 15 May at every boot; or
        SHIFTED_DATE, which is six months off.
    step_seconds: the shortest time between calls of the firmware; and `longest_step_seconds`.
    is_ideal: it has no firmware to wait for, and restarts the second that it may.
    """

    ocv: np.ndarray
    nominal_volts: float
    ohms: float
    charger_volts: float
    recharge_drop: float
    settable: bool
    shutdown_volts: float
    wake_volts: float
    wake_seconds: int
    drain_watts: float
    saving_share: float
    thermometer: bool
    date: int
    meter_error: float = 0.0
    reboot_seconds: int = 0
    latches: bool = False
    step_seconds: int = 300
    longest_step_seconds: int = 3600
    is_ideal: bool = False


def _circuit_of(settings: DesignScenario) -> Circuit:
    """Describe a scenario's board. With none named, the charger tops the battery up at once."""
    battery = settings.battery
    board = settings.board or UNNAMED
    microamps = board.charger.quiescent_microamps if board.charger else 0
    wake_hours = board.wake_delay_hours if board.wakes_itself else 24 * VISIT_DAYS
    return Circuit(
        ocv=np.ascontiguousarray(middle_curve(battery_curves(battery))),
        nominal_volts=float(battery.nominal_volts),
        ohms=float(battery.ohms),
        charger_volts=float(board.charger_volts(battery)),
        recharge_drop=float(board.recharge_drop(battery)) if settings.board else 0.0,
        settable=board.sets_voltage,
        shutdown_volts=float(board.shutdown_volts or 0),
        wake_volts=float(board.wake_volts or 0),
        wake_seconds=round(3600 * wake_hours),
        drain_watts=1e-6 * microamps * battery.nominal_volts,
        saving_share=float(settings.load.saving_share),
        thermometer=board.thermometer and settings.temperature.given,
        date=RIGHT_DATE if settings.board and board.clock else NO_DATE,
    )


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


@compiled
def _needs(deficit: np.ndarray, most: float, lead_out: int) -> np.ndarray:
    """(slots,) the least charge above the reserve that each slot must leave for the slots to come.

    need[t] = clip(need[t + 1] + deficit[t + 1], 0, most). The last `lead_out` slots follow again.
    """
    needed = np.empty(len(deficit))
    need = 0.0
    for step in range(len(deficit) + lead_out - 1, -1, -1):
        slot = step if step < len(deficit) else step - lead_out
        needed[slot] = need
        need = min(max(need + deficit[slot], 0), most)
    return needed


@dataclass(frozen=True, eq=False)
class Device:
    """One device, with its battery at one capacity. A fault is a changed copy of it.

    capacity_wh: at first that of the `service_stage`; see `at`.
    queue: None for a device that is always on.
    gauge_error, clock_error: what those readings are off by, as a share and in seconds.
    senses_curtailed: the controller is told of the harvest that was refused, too.
    has_lost_the_date: a ceiling by month no longer knows the month.
    limits_current: false lifts the limits on charging and drawing, to see if they are to blame.
    """

    settings: DesignScenario
    circuit: Circuit
    capacity_wh: float
    queue: Queue | None = None
    gauge_error: float = 0.0
    clock_error: int = 0
    senses_curtailed: bool = True
    has_lost_the_date: bool = False
    limits_current: bool = True

    @classmethod
    def of(cls, settings: DesignScenario, queue: Queue | None = None) -> Self:
        """The sound device that a scenario describes. Work that can wait needs its `queue`."""
        new = cls(
            settings=settings,
            circuit=_circuit_of(settings),
            capacity_wh=settings.battery.capacity_wh,
            queue=queue,
            senses_curtailed=settings.harvest.sensed_when_curtailed,
        )
        return new.at(new.service_stage)

    def at(self, stage: int) -> Self:
        """This device at one stage of its battery's life."""
        faded = (1 - self.settings.aging.end_of_life_capacity) * stage / WORN
        return replace(self, capacity_wh=self.settings.battery.capacity_wh * (1 - faded))

    def with_circuit(self, **changes: Any) -> Self:
        return replace(self, circuit=self.circuit._replace(**changes))

    def with_battery(self, **changes: object) -> Self:
        """The sound device whose scenario has these keys under `battery`."""
        battery = self.settings.battery.model_copy(update=changes)
        return self.of(self.settings.model_copy(update={"battery": battery}), self.queue)

    @property
    def reported_stages(self) -> tuple[int, ...]:
        """The stages of which the worst is reported. A wait is quoted at mid-life.

        An always-on device must last the winter at any age. Mostly the worn battery does worst, but
        a charger keeps its own rhythm, and a dark spell may catch a newer one at a worse moment.
        """
        return (HALF_FADED,) if self.queue else (WORN, HALF_FADED, NEW)

    @property
    def service_stage(self) -> int:
        """The stage at which searches judge the lost load."""
        return self.reported_stages[0]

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
    def unit_wh(self) -> float:
        """The header's unit of energy."""
        return self.queue.unit if self.queue else self.settings.battery.capacity_wh / 100

    def _share_at(self, volts: float) -> float:
        return float(np.interp(volts, self.circuit.ocv, PERCENTS)) / 100

    @cached_property
    def hardware(self) -> Hardware:
        """Its figures for one slot. It stops at its shutdown voltage or its reserve, if higher."""
        battery = self.settings.battery
        hours = self.settings.model.slot_hours
        reserve = battery.reserve_percent / 100
        if self.circuit.shutdown_volts:
            reserve = max(reserve, self._share_at(self.circuit.shutdown_volts))
        monthly_retention = 1 - battery.self_discharge_percent_per_month / 100
        round_trip = battery.charge_efficiency * battery.discharge_efficiency
        most_charge = most_draw = math.inf
        if self.limits_current:
            most_charge = self.settings.most_charge_watts * hours
            most_draw = (battery.max_discharge_watts or math.inf) * hours
        return Hardware(
            capacity=self.capacity_wh,
            reserve=reserve,
            restart=reserve + self.settings.load.restart_percent / 100,
            retention=monthly_retention ** (hours / _HOURS_A_MONTH),
            most_charge=most_charge,
            most_draw=self.queue.most_draw if self.queue else most_draw,
            most_backlog=self.queue.most_backlog if self.queue else 0.0,
            direct=float(round_trip) if self.settings.has_direct_path else 0.0,
            tick=tick_of(self.unit_wh).wh,
            gauge_error=self.gauge_error,
            clock_error=self.clock_error,
            senses_curtailed=self.senses_curtailed,
        )

    @property
    def limits(self) -> Limits:
        """What the firmware knows of the device."""
        battery = self.settings.battery

        def ticks(energy_wh: float) -> int:
            return round(min(energy_wh / self.hardware.tick, NO_LIMIT))

        longest_queue = ticks(self.queue.most_backlog - self.queue.room) - 1 if self.queue else 0
        return Limits(
            slot_seconds=round(self.settings.model.slot_minutes * 60),
            unit=ticks(self.unit_wh),
            capacity=ticks(battery.capacity_wh),
            reserve_permille=math.ceil(10 * battery.reserve_percent - 1e-9),
            most_draw=max(ticks(min(self.hardware.most_draw, battery.capacity_wh)), 1),
            queue=max(longest_queue, 0),
            dumps=int(not battery.curtailment),
        )

    @property
    def lowest_ceiling(self) -> int:
        """The lowest ceiling that is worth trying, in percent."""
        battery = self.settings.battery
        if self.queue:
            lowest = battery.reserve_percent + _LOWEST_CEILING
        else:
            restart = max(self.hardware.restart, self._share_at(self.circuit.wake_volts))
            lowest = max(round(100 * restart, 6) + _CLEARANCE, _LOWEST_CEILING)
        return min(math.ceil(lowest + battery.gauge_error_percent), 100)

    def deficits(self, weather: Record) -> np.ndarray:
        """(slots,) the Wh that it takes from a battery with room to spare, if it never stops.

        Self-discharge is that of a full battery.
        """
        hardware = self.hardware
        direct: np.ndarray | float = 0.0
        if hardware.direct:
            direct = np.minimum(weather.load, weather.harvest / hardware.direct)
        spare = (weather.harvest - direct * hardware.direct) * weather.chargeable
        leak = (1 - hardware.retention) * hardware.capacity
        drain = 0.0 if self.queue else self.circuit.drain_watts * weather.slot_hours
        return weather.load - direct + leak - np.minimum(spare, hardware.most_charge) + drain

    def needs(self, weather: Record) -> np.ndarray:
        """(slots,) the least charge above the reserve that loses no avoidable load."""
        usable = self.hardware.capacity * (1 - self.hardware.reserve)
        return _needs(self.deficits(weather), usable, weather.first_year)
