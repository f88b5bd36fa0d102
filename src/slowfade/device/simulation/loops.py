"""What the closed loops share: their series, the hardware's figures, and the ceiling by date.

Energy is continuous, in Wh at the cell. Each loop first settles the battery on the record's first
`lead_in` slots, unscored, and then starts the record again.

A compiled function calls only those of its own package, because the cache of machine code does not
notice a change in another. After changing a constant here, delete the loops' `__pycache__`.
"""

from typing import NamedTuple

import numpy as np

from slowfade.common.compiled import compiled, compiled_in_place
from slowfade.device.simulation.controller import DAYS_BEFORE, Controller

# The rows of a trace, and their count. DOWN and SAVING are shares of the slot; the rest are in Wh.
CHARGE, BACKLOG, SERVED, DROPPED, DOWN, STORED, DRAWN, SAVING, SERIES = range(9)
NO_SERIES = np.zeros((SERIES, 0))
"""For a loop that is to keep no trace."""


class Hardware(NamedTuple):
    """The device at one point of its life. Rates are for one slot.

    reserve, restart: shares of the capacity.
    kept: the share of the charge that self-discharge leaves.
    direct: the harvest that the direct path takes for one Wh of load; 0 if there is no such path.
    gauge_error, clock_error: what the readings are off by, as a share and in seconds.
    blind: the controller is told only of the harvest that was stored.
    """

    capacity: float
    reserve: float
    restart: float
    kept: float
    most_charge: float
    most_draw: float
    most_backlog: float
    direct: float
    tick: float
    gauge_error: float = 0.0
    clock_error: int = 0
    blind: bool = False


@compiled_in_place
def ceiling_on(controller: Controller, month: int, day: int) -> int:
    """In percent, as the C header has it. With no valid date it is the highest."""
    if month < 1 or month > 12 or day < 1 or day > 31:
        highest = 0
        for ceiling in controller.ceilings:
            highest = max(highest, ceiling)
        return highest
    every = controller.full_charge_days
    if every and (DAYS_BEFORE[month - 1] + day - 1) % every == 0:
        return 100
    return controller.ceilings[month - 1]


@compiled
def daily_ceilings(controller: Controller, dates: np.ndarray) -> np.ndarray:
    """(days,) in percent. `dates` is (days, 2): the month, and the day of the month."""
    ceilings = np.empty(len(dates), dtype=np.int64)
    for day in range(len(dates)):
        ceilings[day] = ceiling_on(controller, dates[day, 0], dates[day, 1])
    return ceilings


class Flows(NamedTuple):
    """(slots,) the Wh offered to the cell and asked of it, by a device that serves at once."""

    offered: np.ndarray
    asked: np.ndarray


def flows(
    harvest: np.ndarray, load: np.ndarray, chargeable: np.ndarray, hardware: Hardware
) -> Flows:
    direct = np.minimum(load, harvest / hardware.direct) if hardware.direct else 0.0
    spare = (harvest - direct * hardware.direct) * chargeable
    return Flows(offered=np.minimum(spare, hardware.most_charge), asked=load - direct)


@compiled
def needs(deficit: np.ndarray, most: float, lead_out: int) -> np.ndarray:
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
