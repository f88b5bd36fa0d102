"""The slot dynamics and a policy, tabulated for the compiled loop.

The loop only looks things up, so it holds no second copy of the dynamics. It never reads the
transition matrix, which makes a simulation a check on the matrix builder.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from slowfade.model.dynamics import MOVES, Dynamics
from slowfade.model.system import Model, Policy

# The columns of `Tables.battery`, `Tables.queue` and `Tables.turns`.
NEXT_CHARGE, MOVE, THROUGHPUT, STEP, SPILLED, CURTAILED, DRAWN = range(7)
NEXT_BACKLOG, SERVED, DROPPED = range(3)
NEXT_DIRECTION, PERSISTS = range(2)
MOST_DIRECTIONS = 3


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
