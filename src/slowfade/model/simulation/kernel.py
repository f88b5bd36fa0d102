"""The compiled loop over slots."""

import numpy as np

from slowfade.common.compiled import compiled_in_place
from slowfade.model.dynamics import IDLE
from slowfade.model.simulation.lookup import (
    CURTAILED,
    DRAWN,
    DROPPED,
    MOST_DIRECTIONS,
    MOVE,
    NEXT_BACKLOG,
    NEXT_CHARGE,
    NEXT_DIRECTION,
    PERSISTS,
    SERVED,
    SPILLED,
    STEP,
    THROUGHPUT,
    Tables,
)

TOTALS = (
    "objective",
    "mean_charge",
    "charge_squared",
    "mean_backlog",
    "saturation",
    "persistence",
    "throughput",
    "step",
    "spilled",
    "curtailed",
    "dumped",
    "served",
    "dropped",
    "moves",
)
LOG_COLUMNS = 4  # the state, the action, E and U


@compiled_in_place
def run(
    tables: Tables,
    starts: np.ndarray,
    slots: int,
    rng: np.random.Generator,
    log: np.ndarray,
    totals: np.ndarray,
) -> None:
    """Run from each row (source, Q, W, Y, Lambda) of `starts`, and fill in (runs, TOTALS) sums.

    If `log` has rows, it receives (state, action, E, U). A run that meets a state outside the model
    gives NaN.
    """
    edges, values, cumulative = tables.laws
    sources, harvests, loads, actions = tables.offsets
    first_state = tables.first_state
    memory = tables.memory
    battery = tables.battery
    turns = tables.turns
    queue = tables.queue
    lower = tables.smoothed
    above = tables.above
    delay = tables.delay

    def sample(row: int, always_draw: bool = False) -> int:
        """An outcome of one row of the stacked laws."""
        entry = edges[row]
        last = edges[row + 1] - 1
        if entry < last or always_draw:
            chance = rng.random()
            while entry < last and chance >= cumulative[entry]:
                entry += 1
        return values[entry]

    full = len(queue) - 1
    logging = len(log) > 0
    splits = tables.splits
    for index in range(len(starts)):
        source, charge, backlog, smoothed, direction = starts[index]
        cost = 0.0
        charges = squares = backlogs = saturated = persisted = moved = 0
        passed = stepped = spilled = curtailed = dumped = served = dropped = 0
        for slot in range(slots):
            harvest = sample(harvests + source)
            load = sample(loads + source)
            # States that differ only in their memory have consecutive numbers.
            state = first_state[source, charge, backlog]
            wanted = MOST_DIRECTIONS * smoothed + direction
            while 0 <= state < len(memory) - 1 and memory[state] < wanted:
                state += 1
            if state < 0 or memory[state] != wanted:
                cost = np.nan
                break
            # Every slot draws for its action, so that one seed gives any policy the same arrivals.
            action = sample(actions + state, True)
            if logging:
                log[slot, 0] = state
                log[slot, 1] = action
                log[slot, 2] = harvest
                log[slot, 3] = load

            cost += delay[smoothed, backlog]
            charges += charge
            squares += charge * charge
            backlogs += backlog
            saturated += backlog == full
            move = battery[charge, action, harvest, MOVE]
            persisted += turns[direction, move, PERSISTS]
            moved += move != IDLE
            passed += battery[charge, action, harvest, THROUGHPUT]
            stepped += battery[charge, action, harvest, STEP]
            spilled += battery[charge, action, harvest, SPILLED]
            curtailed += battery[charge, action, harvest, CURTAILED]
            served_now = queue[backlog, action, load, SERVED]
            dumped += max(battery[charge, action, harvest, DRAWN] - served_now, 0)
            served += served_now
            dropped += queue[backlog, action, load, DROPPED]

            is_above = splits and rng.random() < above[smoothed, backlog]
            smoothed = lower[smoothed, backlog] + is_above
            direction = turns[direction, move, NEXT_DIRECTION]
            charge = battery[charge, action, harvest, NEXT_CHARGE]
            backlog = queue[backlog, action, load, NEXT_BACKLOG]
            source = sample(sources + source)
        totals[index, 0] = cost
        of_states = (charges, squares, backlogs, saturated, persisted)
        of_flows = (passed, stepped, spilled, curtailed, dumped, served, dropped, moved)
        # Assigning to a slice instead would double the time to compile.
        for column, total in enumerate(of_states + of_flows):
            totals[index, 1 + column] = total
