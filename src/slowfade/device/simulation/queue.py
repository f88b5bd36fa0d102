"""The closed loop of a device whose work can wait: its controller, battery and queue.

`remember` and `decide` compute what the C header's functions of those names do, in whole ticks.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from slowfade.common.compiled import compiled, compiled_in_place, inlined
from slowfade.device.simulation.controller import ONE, Program, Table
from slowfade.device.simulation.device import NO_LIMIT, Device, Hardware, Limits
from slowfade.device.simulation.trace import (
    BACKLOG,
    CHARGE,
    CHARGED,
    DIRECT,
    DOWN,
    DRAWN,
    DROPPED,
    LEAKED,
    ROWS_WITH_BALANCE,
    SERVED,
    STORED,
)
from slowfade.device.site.record import Record
from slowfade.model.dynamics import UNLIMITED

_DAY_SECONDS = 86_400
_CHANCES = 10_007  # random numbers, used in turn: a prime, so that they keep no step with the day


class Readings(NamedTuple):
    """What the firmware measures as a slot begins: the C header's input. Energy is in ticks."""

    seconds_of_day: int
    charge_permille: int
    backlog: int
    recent_harvest: int
    recent_load: int


@compiled
def remember(recent: int, energy: int, memory: int) -> int:
    """The running average after one more slot. `memory` is the old one's weight, out of `ONE`."""
    return (recent * memory + min(energy, NO_LIMIT) * (ONE - memory) + ONE // 2) // ONE


@inlined
def _level(recent: int, upper_limits: np.ndarray, first: int) -> int:
    """How many of a period's limits, which begin at `first`, the recent energy exceeds."""
    level = 0
    while recent > upper_limits[first + level]:
        level += 1
    return level


@inlined
def _situation(table: Table, limits: Limits, readings: Readings) -> int:
    """The period of the day and the levels of harvest and load, as one index."""
    period = readings.seconds_of_day // limits.slot_seconds % table.periods
    harvest = _level(readings.recent_harvest, table.harvest_limits, period * table.harvest_levels)
    load = _level(readings.recent_load, table.load_limits, period * table.load_levels)
    return (period * table.harvest_levels + harvest) * table.load_levels + load


@inlined
def _by_policy(table: Table, limits: Limits, readings: Readings, chance: int) -> tuple[int, int]:
    """The draw and the intake limit that the policy's tables give; see `policy.lookup`."""
    # The charge is rounded to the nearest unit, and the backlog up. Neither counts as none.
    above_reserve = max(readings.charge_permille - limits.reserve_permille, 0)
    span = 1000 - limits.reserve_permille
    nearest = (above_reserve * (table.capacity - table.reserve) + span // 2) // span
    charge_units = table.reserve + max(nearest, min(above_reserve, 1))
    backlog_units = min((readings.backlog + limits.unit - 1) // limits.unit, table.backlog)

    plane = table.planes[_situation(table, limits, readings)]
    row = table.rows[plane * (table.capacity + 1) + charge_units]
    outcome = table.choices[row * (table.backlog + 1) + backlog_units]
    while chance > table.last[outcome]:
        outcome += 1

    draw = table.draws[outcome] * limits.unit
    if table.draws[outcome] <= backlog_units:
        # Spend no more than is asked for, and leave room in the queue.
        draw = max(min(draw, readings.backlog), readings.backlog - limits.queue)
    if table.intakes[outcome] == UNLIMITED:
        return draw, NO_LIMIT
    return draw, table.intakes[outcome] * limits.unit


@inlined
def _ticks_between(limits: Limits, lower_permille: int, upper_permille: int) -> int:
    return max(upper_permille - lower_permille, 0) * limits.capacity // 1000


@compiled_in_place
def decide(
    limits: Limits, table: Table, readings: Readings, ceiling: int, chance: int
) -> tuple[int, int]:
    """The draw and the intake limit for one slot, in ticks.

    `ceiling` is the day's, in percent. `chance` is a random number below `ONE`.
    """
    permille = readings.charge_permille
    most_draw = min(limits.most_draw, _ticks_between(limits, limits.reserve_permille, permille))
    if table.periods:
        draw, intake = _by_policy(table, limits, readings, chance)
        return min(draw, most_draw), intake

    excess = _ticks_between(limits, 10 * ceiling, permille)
    if limits.dumps:
        return min(max(readings.backlog, excess), most_draw), NO_LIMIT
    draw = min(readings.backlog, most_draw)
    if ceiling >= 100:
        return draw, NO_LIMIT
    room = _ticks_between(limits, permille, 10 * ceiling)
    return draw, max(draw + room - excess, 0)


@compiled_in_place
def _gauge_permille(charge: float, hardware: Hardware) -> int:
    share = charge / hardware.capacity + hardware.gauge_error
    return min(max(int(share * 1000 + 0.5), 0), 1000)


@compiled_in_place
def _nearest_ticks(energy: float, hardware: Hardware) -> int:
    return int(min(energy / hardware.tick + 0.5, NO_LIMIT))


@compiled
def _replay(
    harvest: np.ndarray,
    load: np.ndarray,
    chargeable: np.ndarray,
    ceilings: np.ndarray,
    lead_in: int,
    hardware: Hardware,
    limits: Limits,
    table: Table,
    chances: np.ndarray,
    series: np.ndarray,
) -> None:
    """Replay a record into `series`.

    In each slot the controller decides, its draw is served, and then that slot's harvest and load
    arrive. `ceilings` has each day's, in percent. `chances` are random numbers, used in turn.
    """
    slots_per_day = len(load) // len(ceilings)
    reserve = hardware.reserve * hardware.capacity
    charge = reserve
    backlog = 0.0
    recent_harvest = 0
    recent_load = 0
    for step in range(-lead_in, len(load)):
        slot = step if step >= 0 else step + lead_in

        # The controller decides.
        seconds = slot % slots_per_day * limits.slot_seconds + hardware.clock_error
        readings = Readings(
            seconds_of_day=seconds % _DAY_SECONDS,
            charge_permille=_gauge_permille(charge, hardware),
            backlog=min(math.ceil(backlog / hardware.tick - 1e-6), NO_LIMIT),
            recent_harvest=recent_harvest,
            recent_load=recent_load,
        )
        ceiling = ceilings[slot // slots_per_day]
        draw, intake = decide(limits, table, readings, ceiling, chances[slot % len(chances)])

        # The draw is served: straight from the panel where there is such a path, then by the cell.
        wanted = draw * hardware.tick
        direct = 0.0
        if hardware.direct:
            direct = min(wanted, backlog, harvest[slot] / hardware.direct)
        drawn = min(wanted - direct, hardware.most_draw, max(charge - reserve, 0))
        if not limits.dumps:
            drawn = min(drawn, backlog - direct)
        served = min(direct + drawn, backlog)

        # The rest of the harvest is stored, as far as it is let in.
        spare = (harvest[slot] - direct * hardware.direct) * chargeable[slot]
        stored = min(spare, hardware.most_charge, hardware.capacity - charge + drawn)
        if intake != NO_LIMIT:
            stored = min(stored, intake * hardware.tick)
        stored = max(stored, 0)

        # The load arrives, and what does not fit in the queue is dropped.
        waiting = backlog - served + load[slot]
        dropped = waiting - hardware.most_backlog
        if dropped <= 1e-9 * hardware.most_backlog:
            dropped = 0.0

        series[CHARGE, slot] = charge
        series[BACKLOG, slot] = backlog
        series[SERVED, slot] = served
        series[DROPPED, slot] = dropped
        series[DOWN, slot] = dropped / load[slot] if dropped else 0.0
        series[STORED, slot] = stored
        series[DRAWN, slot] = drawn
        if len(series) == ROWS_WITH_BALANCE:
            dumped = direct + drawn - served
            series[CHARGED, slot] = stored
            series[DIRECT, slot] = direct
            series[LEAKED, slot] = dumped + (charge - drawn + stored) * (1 - hardware.retention)

        charge = (charge - drawn + stored) * hardware.retention
        backlog = max(waiting - dropped, 0)
        sensed = harvest[slot] * chargeable[slot] if hardware.senses_curtailed else stored
        recent_harvest = remember(
            recent_harvest, _nearest_ticks(sensed, hardware), table.harvest_memory
        )
        recent_load = remember(recent_load, _nearest_ticks(load[slot], hardware), table.load_memory)


@lru_cache(maxsize=1)
def _chances(seed: int) -> np.ndarray:
    return np.random.default_rng(seed).integers(ONE, size=_CHANCES)


def run_queue(weather: Record, device: Device, program: Program, series: np.ndarray) -> None:
    """Replay the weather into `series`."""
    _replay(
        harvest=weather.harvest,
        load=weather.load,
        chargeable=weather.chargeable,
        ceilings=np.full(weather.days, 100) if program.ceilings is None else program.ceilings,
        lead_in=weather.first_year,
        hardware=device.hardware,
        limits=device.limits,
        table=program.table,
        chances=_chances(device.settings.model.seed),
        series=series,
    )
