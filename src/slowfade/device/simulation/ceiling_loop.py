"""The closed loop of an always-on device that stops charging at a ceiling, by a fuel gauge."""

import numpy as np

from slowfade.common.compiled import compiled_in_place
from slowfade.device.simulation.loops import (
    CHARGE,
    DOWN,
    DRAWN,
    DROPPED,
    SAVING,
    SERVED,
    STORED,
    Hardware,
)


@compiled_in_place
def run_always_on(
    harvest: np.ndarray,
    load: np.ndarray,
    chargeable: np.ndarray,
    tops: np.ndarray,
    lead_in: int,
    hardware: Hardware,
    foreseen: bool,
    series: np.ndarray,
    most_dropped: float,
) -> float:
    """Replay a record, and return the load dropped in Wh. The trace goes into `series`, if any.

    Flows are even within a slot, and the charger stops when the gauge reads the ceiling. The device
    stops at the reserve, and stays off until the restart level. `tops` has each slot's ceiling, in
    Wh; they are `foreseen` if they follow from the weather. Beyond `most_dropped` it gives up.
    """
    capacity = hardware.capacity
    reserve = hardware.reserve * capacity
    restart = hardware.restart * capacity
    charge = reserve
    stopped = True
    all_dropped = 0.0
    for step in range(-lead_in, len(load)):
        slot = np.uint64(step if step >= 0 else step + lead_in)
        top = min(tops[slot], capacity)
        if foreseen and step == 0:  # the lead-in looked ahead to another year
            charge = min(top + load[0], capacity)
            stopped = False

        # What the cell is offered and asked for while the device is on.
        direct = min(load[slot], harvest[slot] / hardware.direct) if hardware.direct else 0.0
        spare = (harvest[slot] - direct * hardware.direct) * chargeable[slot]
        offered = min(spare, hardware.most_charge)
        asked = load[slot] - direct
        offered_while_off = min(harvest[slot] * chargeable[slot], hardware.most_charge)

        # A device that has stopped stays off until its battery reaches the restart level.
        before = charge
        on = 1.0  # the share of the slot
        if stopped and charge < restart:
            on = max(1 - (restart - charge) / offered_while_off, 0) if offered_while_off else 0.0
            charge += offered_while_off * (1 - on)
        stopped = on == 0

        # It runs for the rest of the slot, or until the battery is down to the reserve.
        short = max(asked - offered - hardware.most_draw, 0)
        left = charge - (asked - short) * on
        after = left + min(offered * on, max(top - left, 0))
        if after < reserve and after < charge:
            off_at_end = on * min((reserve - after) / (charge - after), 1)
            on -= off_at_end
            stopped = True
            after = min(min(reserve, charge) + offered_while_off * off_at_end, max(top, restart))
        charge = after * hardware.kept
        if step < 0:
            continue

        dropped = load[slot] * (1 - on) + short * on
        all_dropped += dropped
        if all_dropped > most_dropped:
            break
        if series.size:
            series[CHARGE, slot] = before
            series[SERVED, slot] = load[slot] - dropped
            series[DROPPED, slot] = dropped
            series[DOWN, slot] = 1 - on
            series[SAVING, slot] = 0.0
            series[STORED, slot] = max(after - before, 0)
            series[DRAWN, slot] = max(before - after, 0)
    return all_dropped
