"""A controller as a device holds it: whole numbers alone.

The replay decides from these numbers, and the C header is printed from them. Energy is in *ticks*,
a decimal part of a watt-hour.
"""

from typing import Any, NamedTuple

import numpy as np

from slowfade.errors import InputError

NO_LIMIT = 2**31 - 1
ONE = 2**16  # a probability or a weight of 1, in fixed point
MONTHS = 12
DAYS_BEFORE = np.array([0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334])  # each month
_TICKS = {"kWh": 1e3, "Wh": 1.0, "mWh": 1e-3, "uWh": 1e-6, "nWh": 1e-9, "pWh": 1e-12, "fWh": 1e-15}
_LEAST_TICKS = 1000  # in one energy unit, so that rounding to ticks costs under 0.1%
_NONE = np.zeros(0, dtype=np.int64)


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


class Table(NamedTuple):
    """A policy's tables, flattened; see `markov.lookup`. With no `periods` there is no policy."""

    periods: int = 0
    harvest_levels: int = 0
    load_levels: int = 0
    harvest_memory: int = 0
    load_memory: int = 0
    reserve: int = 0
    capacity: int = 0
    backlog: int = 0
    harvest_limits: np.ndarray = _NONE
    load_limits: np.ndarray = _NONE
    planes: np.ndarray = _NONE
    rows: np.ndarray = _NONE
    choices: np.ndarray = _NONE
    last: np.ndarray = _NONE
    draws: np.ndarray = _NONE
    intakes: np.ndarray = _NONE


class Controller(NamedTuple):
    """Without a policy, it serves at once and charges up to the month's ceiling, in percent.

    An always-on device may have a `rule` instead: the numbers of `slowfade_control`.
    """

    ceilings: np.ndarray
    full_charge_days: int = 0
    table: Table = Table()
    rule: Any = None


def capped(percent: int | np.ndarray, full_charge_days: int | None = None) -> Controller:
    """A controller with one ceiling all year, or with one for each month."""
    return Controller(np.full(MONTHS, percent, dtype=np.int64), full_charge_days or 0)


NO_CAP = capped(100)
