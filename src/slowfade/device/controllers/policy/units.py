"""From Wh and W to the model's whole energy units.

The units shape the policy alone. The replay and the firmware keep to the true limits.
"""

import math
from dataclasses import dataclass

import numpy as np

from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.simulation.device import Queue
from slowfade.device.site.record import Record
from slowfade.errors import InputError
from slowfade.model.scenario import MAX_CAPACITY

# Of the battery's charge: more give finer control, and also more states and larger tables.
_FEWEST_LEVELS = 8
_MOST_LEVELS = 48

_BACKLOG_HOURS = 16  # a longer queue drops less and waits longer
_LEAST_BACKLOG = 4  # units
_HANDY_STATES = 130_000  # a finer unit, against a design's time and memory
_CATCH_UP = 4  # the default largest draw, in mean loads
_ROOM = 0.9  # the quantile of a slot's load that the queue keeps room for
_STRONG_HARVEST = 0.9  # the quantile among the slots that have any
_SLACK = 1e-6  # of a unit

_ROUNDING = 1e-6  # of a unit: keeps a sum of exact multiples from falling just short of one


@dataclass(frozen=True)
class Sizes:
    """The energy unit, and everything else as a count of it."""

    unit_wh: float
    capacity: int
    reserve: int
    backlog: int
    max_draw: int
    max_charge: int | None
    intake_limits: list[int]


def _intake_limits(harvest_units: np.ndarray, most: int, levels: int) -> list[int]:
    """From nothing to below a strong slot's harvest. Low limits help most, so they lie closer."""
    shining = harvest_units[harvest_units > 0]
    strong = min(float(np.quantile(shining, _STRONG_HARVEST)), most) if len(shining) else 0
    return sorted({math.ceil(strong * (level / levels) ** 2) for level in range(levels)})


def _backlog_wh(settings: DesignScenario, training: Record) -> float:
    """The load that may wait, at the cell. By default it holds the heaviest slot's at least."""
    if settings.model.backlog_wh:
        return settings.model.backlog_wh / settings.battery.discharge_efficiency
    usual = training.load.mean() * _BACKLOG_HOURS / training.slot_hours
    return float(max(usual, training.load.max()))


def _backlog_units(settings: DesignScenario, training: Record, unit: float) -> int:
    model = settings.model
    fewest = 1 if model.backlog_wh else _LEAST_BACKLOG
    most = MAX_CAPACITY if model.backlog_wh and model.energy_unit_wh else _MOST_LEVELS
    units = math.ceil(_backlog_wh(settings, training) / unit - _SLACK)
    return int(np.clip(units, fewest, most))


def _check_unit(unit: float, capacity_wh: float) -> None:
    if not 2 <= capacity_wh / unit + _SLACK < MAX_CAPACITY + 1:
        raise InputError(
            f"The battery holds {capacity_wh / unit:,.3g} energy units, and must hold from 2 to "
            f"{MAX_CAPACITY}. Remove model.energy_unit_wh, and one is chosen."
        )


def _unit(settings: DesignScenario, training: Record) -> float:
    """By default a slot's mean load, or as near to it as a model of a handy size allows."""
    capacity_wh = settings.battery.capacity_wh
    if settings.model.energy_unit_wh:
        _check_unit(settings.model.energy_unit_wh, capacity_wh)
        return settings.model.energy_unit_wh
    has_clock = "time-of-day" in (settings.harvest.chain, settings.load.chain)
    periods = settings.model.slots_per_day if has_clock else 1
    situations = periods * settings.harvest.levels * settings.load.levels
    coarsest = capacity_wh / _FEWEST_LEVELS
    for levels in range(_MOST_LEVELS, _FEWEST_LEVELS, -_FEWEST_LEVELS):
        unit = float(np.clip(training.load.mean(), capacity_wh / levels, coarsest))
        charges = capacity_wh / unit + 1
        backlogs = _backlog_units(settings, training, unit) + 1
        if situations * charges * backlogs <= _HANDY_STATES:
            break
    return unit


def _check_load(mean_load: float, capacity_wh: float) -> None:
    if not mean_load:
        raise InputError("The load is zero on every training day. Give a longer load log.")
    if mean_load > capacity_wh:
        raise InputError(
            f"One slot's mean load, {mean_load:.3g} Wh, is more than the battery holds, and work "
            "that waits is paid for from the battery. Check the load's unit and "
            "battery.capacity_wh, or set `can_wait: false` under load."
        )


def size(settings: DesignScenario, training: Record) -> tuple[Sizes, Queue]:
    """The device's limits, in whole units and in Wh. Defaults follow from the training days."""
    battery = settings.battery
    mean_load = float(training.load.mean())
    _check_load(mean_load, battery.capacity_wh)
    unit = _unit(settings, training)
    capacity = math.floor(battery.capacity_wh / unit + _SLACK)

    def units(energy: float) -> int:
        return int(np.clip(math.floor(energy / unit + _SLACK), 1, capacity))

    if battery.max_discharge_watts:
        most_draw = battery.max_discharge_watts * training.slot_hours
    else:
        catch_up_units = max(math.ceil(_CATCH_UP * mean_load / unit - _SLACK), 1)
        most_draw = min(catch_up_units, capacity) * unit
    max_charge = None
    if battery.max_charge_watts:
        max_charge = units(battery.max_charge_watts * training.slot_hours)
    intake_limits = []
    if battery.curtailment:
        intake_limits = _intake_limits(
            harvest_units=training.usable_harvest / unit,
            most=max_charge or capacity,
            levels=settings.model.intake_levels,
        )
    sizes = Sizes(
        unit_wh=unit,
        capacity=capacity,
        reserve=min(round(capacity * battery.reserve_percent / 100), capacity - 1),
        backlog=_backlog_units(settings, training, unit),
        max_draw=units(most_draw),
        max_charge=max_charge,
        intake_limits=intake_limits,
    )
    most_backlog = _backlog_wh(settings, training)
    heavy_slot = float(np.quantile(training.load[training.load > 0], _ROOM))
    return sizes, Queue(unit, most_draw, most_backlog, room=min(heavy_slot, most_backlog))


def quantise(energy: np.ndarray, unit: float) -> np.ndarray:
    """(slots,) the units completed in each slot.

    The running total is never ahead of the energy, and less than one unit behind it. A slot's
    count depends on no later slot.
    """
    completed = np.floor(np.cumsum(energy / unit) + _ROUNDING)
    return np.diff(completed, prepend=0).astype(np.int64)


def rounding_error(energy: np.ndarray, unit: float) -> float:
    """The root mean square of what quantising changes in a slot, over that of the energy."""
    error = quantise(energy, unit) * unit - energy
    return float(np.sqrt(np.sum(error**2) / (np.sum(energy**2) or 1)))
