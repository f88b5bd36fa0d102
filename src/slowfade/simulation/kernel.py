"""The compiled loop over slots."""

import numba
import numpy as np

from slowfade.simulation.tables import Tables

TOTALS = (
    *("objective", "mean_charge", "charge_squared", "mean_backlog", "saturation", "persistence"),
    *("throughput", "step", "spilled", "curtailed", "dumped", "served", "dropped"),
)


@numba.njit(inline="always")
def _sample(
    starts: np.ndarray,
    values: np.ndarray,
    cumulative: np.ndarray,
    row: int,
    rng: np.random.Generator,
) -> int:
    entry, last = starts[row], starts[row + 1] - 1
    if entry < last:
        chance = rng.random()
        while entry < last and chance >= cumulative[entry]:
            entry += 1
    return values[entry]


@numba.njit(cache=True, nogil=True)
def run(
    tables: Tables,
    starts: np.ndarray,
    slots: int,
    recorded: np.ndarray,
    rng: np.random.Generator,
    log: np.ndarray,
) -> np.ndarray:
    """Run from each row (source, Q, W, Y, Lambda) of `starts`; return (runs, TOTALS) sums.

    Arrivals are sampled, unless `recorded` has a row (source, E, U) for each slot. If `log` has
    rows, it receives (state, action, E, U). A run that meets a state outside the model gives NaN.
    """
    s_starts, s_values, s_chances = tables.sources
    h_starts, h_values, h_chances = tables.harvest
    l_starts, l_values, l_chances = tables.load
    a_starts, a_values, a_chances = tables.actions
    first_state, memory, battery, queue, lower, above, delay = tables[4:]
    full, replaying, logging = len(queue) - 1, len(recorded) > 0, len(log) > 0
    totals = np.zeros((len(starts), len(TOTALS)))
    for index in range(len(starts)):
        source, charge, backlog, smoothed, direction = starts[index]
        cost = 0.0
        charges = squares = backlogs = saturated = persisted = 0
        passed = stepped = spilled = curtailed = dumped = served = dropped = 0
        for slot in range(slots):
            if replaying:
                source, harvest, load = recorded[slot, 0], recorded[slot, 1], recorded[slot, 2]
            else:
                harvest = _sample(h_starts, h_values, h_chances, source, rng)
                load = _sample(l_starts, l_values, l_chances, source, rng)
            state, wanted = first_state[source, charge, backlog], 3 * smoothed + direction
            while 0 <= state < len(memory) - 1 and memory[state] < wanted:
                state += 1
            if state < 0 or memory[state] != wanted:
                cost = np.nan
                break
            action = _sample(a_starts, a_values, a_chances, state, rng)
            if logging:
                log[slot, 0], log[slot, 1], log[slot, 2], log[slot, 3] = (
                    state,
                    action,
                    harvest,
                    load,
                )

            cost += delay[smoothed, backlog]
            charges += charge
            squares += charge * charge
            backlogs += backlog
            saturated += backlog == full
            persisted += battery[charge, action, harvest, 1] == direction
            passed += battery[charge, action, harvest, 2]
            stepped += battery[charge, action, harvest, 3]
            spilled += battery[charge, action, harvest, 4]
            curtailed += battery[charge, action, harvest, 5]
            dumped += max(battery[charge, action, harvest, 6] - queue[backlog, action, load, 1], 0)
            served += queue[backlog, action, load, 1]
            dropped += queue[backlog, action, load, 2]

            chance = above[smoothed, backlog]
            smoothed = lower[smoothed, backlog] + (chance > 0 and rng.random() < chance)
            direction = battery[charge, action, harvest, 1]
            charge = battery[charge, action, harvest, 0]
            backlog = queue[backlog, action, load, 0]
            if not replaying:
                source = _sample(s_starts, s_values, s_chances, source, rng)
        totals[index, 0] = cost
        totals[index, 1:6] = charges, squares, backlogs, saturated, persisted
        totals[index, 6:] = passed, stepped, spilled, curtailed, dumped, served, dropped
    return totals
