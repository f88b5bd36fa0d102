"""Seeded simulation of a policy: runs slot by slot, or the averages of many.

The slot dynamics and the policy are tabulated for a compiled loop. The loop only looks things up,
so it holds no second copy of the dynamics. It never reads the transition matrix, which makes a
simulation a check on the matrix builder.
"""

import math
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import stdtrit

from slowfade.aging.usage import Usage
from slowfade.common.compiled import compiled_in_place
from slowfade.model.dynamics import IDLE, MOVES, Dynamics
from slowfade.model.scenario import Scenario
from slowfade.model.system import Model, Policy

# The columns of `Tables.battery`, `Tables.queue` and `Tables.turns`.
NEXT_CHARGE, MOVE, THROUGHPUT, STEP, SPILLED, CURTAILED, DRAWN = range(7)
NEXT_BACKLOG, SERVED, DROPPED = range(3)
NEXT_DIRECTION, PERSISTS = range(2)
MOST_DIRECTIONS = 3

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

_SLOTS_PER_STREAM = 200_000  # smaller blocks share out better and cost more to start


class Law(NamedTuple):
    """Row i's outcomes are `values[starts[i]:starts[i + 1]]`, with cumulative probabilities."""

    starts: np.ndarray
    values: np.ndarray
    cumulative: np.ndarray

    @classmethod
    def stacked(cls, laws: list[sparse.csr_array]) -> "Law":
        counts = np.concatenate([np.diff(law.indptr) for law in laws])
        starts = np.append(0, np.cumsum(counts, dtype=np.int64))
        cumulative = np.concatenate([law.data for law in laws])
        for place in range(1, counts.max()):
            entries = starts[:-1][counts > place] + place
            cumulative[entries] += cumulative[entries - 1]
        values = np.concatenate([law.indices for law in laws], dtype=np.int64)
        return cls(starts, values, cumulative)


class Tables(NamedTuple):
    laws: Law  # stacked: the next source, E and U by source, then the action by state
    offsets: np.ndarray  # the row at which each of the four begins
    first_state: np.ndarray  # (source, Q, W): the first state with these values, or -1
    memory: np.ndarray  # (states,): MOST_DIRECTIONS Y + Lambda
    battery: np.ndarray  # (Q, action, E, column)
    turns: np.ndarray  # (Lambda, move, column)
    queue: np.ndarray  # (W, action, U, column)
    smoothed: np.ndarray  # (Y, W): the lower value of Y'
    above: np.ndarray  # (Y, W): the chance of one more
    splits: bool  # whether any of those chances is above 0
    delay: np.ndarray  # (Y, W): the objective's cost


def tabulate(policy: Policy) -> Tables:
    model = policy.model
    dynamics = model.dynamics
    sources = model.space.sources
    _, backlogs, smoothed_values, directions = dynamics.shape
    direction, move = np.indices((directions, len(MOVES)))
    smoothed, backlog = np.indices((smoothed_values, backlogs))
    lower, above = dynamics.smoothed_step(smoothed, backlog)
    return Tables(
        laws=_laws(policy),
        offsets=np.arange(4) * len(sources.harvest_state),
        first_state=_first_states(model),
        memory=MOST_DIRECTIONS * model.state.smoothed + model.state.direction,
        battery=_battery_table(dynamics, harvests=sources.harvest.emissions.shape[1]),
        turns=_as_columns(dynamics.direction_step(direction, move)),
        queue=_queue_table(dynamics, loads=sources.load.emissions.shape[1]),
        smoothed=lower,
        above=above,
        splits=bool(above.any()),
        delay=dynamics.delay_cost(smoothed, backlog),
    )


def _as_columns(arrays: Sequence[np.ndarray]) -> np.ndarray:
    return np.stack(arrays, axis=-1).astype(np.int32)


def _laws(policy: Policy) -> Law:
    model = policy.model
    sources = model.space.sources
    pairs = np.flatnonzero(policy.probabilities)
    state_and_action = (model.problem.state[pairs], model.action[pairs])
    return Law.stacked(
        [
            sources.transitions,
            sparse.csr_array(sources.harvest.emissions[sources.harvest_state]),
            sparse.csr_array(sources.load.emissions[sources.load_state]),
            sparse.csr_array((policy.probabilities[pairs], state_and_action)),
        ]
    )


def _first_states(model: Model) -> np.ndarray:
    state = model.state
    first_state = np.full(model.space.shape[:3], -1)
    cells = np.ravel_multi_index((state.source, state.charge, state.backlog), first_state.shape)
    reached_cells, first = np.unique(cells, return_index=True)
    first_state.flat[reached_cells] = first
    return first_state


def _battery_table(dynamics: Dynamics, harvests: int) -> np.ndarray:
    draws, caps = dynamics.actions
    charges = dynamics.scenario.battery.capacity + 1
    charge, action, harvest = np.indices((charges, len(draws), harvests))
    step = dynamics.charge_step(charge, draws[action], caps[action], harvest)
    return _as_columns(
        [
            step.charge,
            dynamics.move(charge, step.charge),
            dynamics.throughput(draws[action], step),
            np.abs(step.charge - charge),
            step.spilled,
            step.curtailed,
            step.drawn,
        ]
    )


def _queue_table(dynamics: Dynamics, loads: int) -> np.ndarray:
    draws, _ = dynamics.actions
    backlogs = dynamics.scenario.backlog.capacity + 1
    backlog, action, load = np.indices((backlogs, len(draws), loads))
    return _as_columns(dynamics.backlog_step(backlog, draws[action], load))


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


@dataclass(frozen=True)
class History:
    """(slots,) each slot's pair, and its amounts in energy units.

    `charge` and `backlog` are as the slot begins.
    """

    pair: np.ndarray
    charge: np.ndarray
    backlog: np.ndarray
    harvest: np.ndarray
    load: np.ndarray
    throughput: np.ndarray

    def usage(self, scenario: Scenario) -> Usage:
        capacity = scenario.battery.capacity
        return Usage(
            self.charge / capacity,
            len(self.charge) * scenario.slot_seconds,
            float(self.throughput.sum() / (2 * capacity)),
        )


def sample_history(policy: Policy, slots: int, seed: int, state: int = 0, runs: int = 1) -> History:
    """One run after another, each from the state with the given number; 0 is the empty system."""
    model = policy.model
    tables = tabulate(policy)
    start = np.array([[part[state] for part in model.state]], dtype=np.int64)
    generator = np.random.default_rng(seed)
    logs = np.zeros((runs, slots, LOG_COLUMNS), dtype=np.int64)
    for log in logs:
        run(tables, start, slots, generator, log, np.zeros((1, len(TOTALS))))
    states, action, harvest, load = logs.reshape(-1, LOG_COLUMNS).T
    charge = model.state.charge[states]
    return History(
        pair=model.pairs_of(model.codes[states], action),
        charge=charge,
        backlog=model.state.backlog[states],
        harvest=harvest,
        load=load,
        throughput=tables.battery[charge, action, harvest, THROUGHPUT],
    )


def simulate(
    policy: Policy,
    slots: int,
    runs: int,
    seed: int,
    start: np.ndarray | None = None,
    threads: int | None = None,
) -> dict[str, np.ndarray]:
    """Each of the model's costs, averaged over each run: name -> (runs,).

    Runs begin in an empty system, or in states drawn from the (states,) law `start`. They are cut
    into blocks with a random stream each, so that the result does not depend on `threads`.
    """
    model = policy.model
    tables = tabulate(policy)
    block = max(_SLOTS_PER_STREAM // slots, 1)
    opening, *streams = np.random.SeedSequence(seed).spawn(1 + math.ceil(runs / block))
    first = np.zeros(runs, dtype=int)
    if start is not None:
        first = np.random.default_rng(opening).choice(len(start), runs, p=start)
    starts = np.column_stack(model.state.at(first))
    no_log = np.zeros((0, LOG_COLUMNS), dtype=np.int64)

    def run_block(index: int) -> np.ndarray:
        block_starts = starts[index * block : (index + 1) * block]
        totals = np.zeros((len(block_starts), len(TOTALS)))
        run(tables, block_starts, slots, np.random.default_rng(streams[index]), no_log, totals)
        return totals

    pool = ThreadPoolExecutor(threads or os.cpu_count())
    try:
        totals = np.concatenate(list(pool.map(run_block, range(len(streams)))))
    finally:
        pool.shutdown(cancel_futures=True)
    columns = zip(TOTALS, totals.T / slots, strict=True)
    return {name: column for name, column in columns if name in model.problem.costs}


def interval(samples: np.ndarray, confidence: float) -> tuple[float, float]:
    """The mean of independent samples, and the half-width of its Student interval."""
    quantile = stdtrit(len(samples) - 1, (1 + confidence) / 2)
    return float(samples.mean()), float(quantile * samples.std(ddof=1) / np.sqrt(len(samples)))
