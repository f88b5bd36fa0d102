"""A policy as small nested tables, with an answer in every state.

    choice = choices[rows[planes[situation], charge], backlog]

A situation is all of the state but charge and backlog. Equal rows and equal planes are stored once.
A choice is a list of outcomes; a random 16-bit number selects the first whose `last` reaches it.
"""

from dataclasses import dataclass

import numpy as np

from slowfade.device.controllers.policy.sensing import Observer, Sensing
from slowfade.device.simulation.controller import ONE, Program, Reading, Table
from slowfade.device.simulation.device import NO_LIMIT, Device, tick_of
from slowfade.device.site.record import Record
from slowfade.errors import InputError
from slowfade.model.system import Model, Policy

_MOST_CELLS = 30_000_000


@dataclass(frozen=True)
class Lookup:
    """The tables of a policy.

    planes: (harvest state, load state, smoothed, direction), each an index into `rows`.
    rows: (planes, charge), each an index into `choices`.
    choices: (rows, backlog), each the index of its first outcome.
    last, action: (outcomes,). The first outcomes are the plain actions, in their order.
    """

    planes: np.ndarray
    rows: np.ndarray
    choices: np.ndarray
    last: np.ndarray
    action: np.ndarray


def fixed_point(policy: Policy) -> np.ndarray:
    """(pairs,) whole numbers that sum to `ONE` in each state.

    A rare choice is rounded up and never to zero: it may be the only way out of a trap. The
    likeliest choice takes up the difference.
    """
    problem = policy.model.problem
    exact = policy.probabilities
    counts = np.where(exact > 0, np.maximum(np.rint(exact * ONE), 1), 0)
    likeliest = problem.cheapest(-exact)
    counts[likeliest] += ONE - problem.by_state(counts)
    return counts.astype(np.int64)


def _serve_what_can_be(model: Model) -> np.ndarray:
    """(charge, backlog) the action for states outside the model: it takes all harvest."""
    dynamics = model.dynamics
    charge, backlog, action = np.indices((*dynamics.shape[:2], len(dynamics.actions[0])))
    draw = dynamics.actions[0][action]
    spare = np.maximum(charge - model.scenario.battery.reserve, 0)
    return np.where(draw <= np.minimum(spare, backlog), draw, -1).argmax(axis=2)


def _outcomes(model: Model, counts: np.ndarray) -> tuple[np.ndarray, list[tuple[int, int]]]:
    """(states,) each state's first outcome, and the (last, action) of all outcomes."""
    problem = model.problem
    outcomes = [(ONE - 1, action) for action in range(len(model.dynamics.actions[0]))]
    first = model.action[problem.cheapest(-counts)]
    known: dict[tuple, int] = {}
    ends = np.append(problem.first_pair, problem.pairs)
    for state in np.flatnonzero(problem.by_state(counts > 0) > 1):
        pairs = ends[state] + np.flatnonzero(counts[ends[state] : ends[state + 1]])
        lasts = (counts[pairs].cumsum() - 1).tolist()
        mixed = tuple(zip(lasts, model.action[pairs].tolist(), strict=True))
        if mixed not in known:
            known[mixed] = len(outcomes)
            outcomes += mixed
        first[state] = known[mixed]
    return first, outcomes


def _distinct(table: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct vectors along the last axis, and which of them each one is."""
    kept, index = np.unique(table.reshape(-1, table.shape[-1]), axis=0, return_inverse=True)
    return kept, index.reshape(table.shape[:-1])


def build_lookup(model: Model, counts: np.ndarray) -> Lookup:
    """`counts` are the pairs' probabilities in fixed point."""
    sources = model.space.sources
    state = model.state
    count, charges, backlogs, smooths, directions = model.space.shape
    chains = len(sources.harvest.transitions), len(sources.load.transitions)
    cells = max(count * charges * backlogs, chains[0] * chains[1]) * smooths * directions
    if cells > _MOST_CELLS:
        raise InputError(
            f"A table of {cells:,} states is too large for a header; the limit is "
            f"{_MOST_CELLS:,}. Export JSON or CSV, or solve with `reading.state: physical`."
        )
    first, outcomes = _outcomes(model, counts)
    # The extra source at the end stands for pairs of chain states that cannot occur.
    dense = np.empty((count + 1, smooths, directions, charges, backlogs), dtype=np.int32)
    dense[:] = _serve_what_can_be(model)
    dense[state.source, state.smoothed, state.direction, state.charge, state.backlog] = first
    choices, row_of = _distinct(dense)
    rows, plane_of = _distinct(row_of)
    harvest_state, load_state = np.indices(chains)
    last, action = np.array(outcomes).T
    planes = plane_of[sources.index(harvest_state, load_state)]
    return Lookup(planes, rows, choices, last, action)


def arrays(model: Model, lookup: Lookup) -> dict[str, np.ndarray]:
    """The tables from a plane onward, by their names in the C header."""
    draws, intake_limits = model.dynamics.actions
    return {
        "rows": lookup.rows,
        "choices": lookup.choices,
        "last": lookup.last,
        "draws": draws[lookup.action],
        "intakes": intake_limits[lookup.action],
    }


def _levels(observer: Observer, periods: int, tick: float) -> tuple[np.ndarray, np.ndarray]:
    """(periods, levels) the upper limit of each level in ticks, and its chain state."""
    period = np.arange(periods) % observer.periods
    limits = np.minimum(np.floor(observer.threshold_table[period] / tick), NO_LIMIT)
    first_state = observer.first_state[period, None]
    last_state = observer.first_state[period + 1, None] - 1
    states = np.minimum(first_state + np.arange(limits.shape[1]), last_state)
    return limits.astype(np.int64), states


def _fixed_memory(observer: Observer) -> int:
    return min(round(observer.memory * ONE), ONE - 1)


@dataclass(frozen=True, eq=False)
class PolicyControl:
    """The controller that looks its decisions up in a policy's tables."""

    table: Table

    @property
    def reads(self) -> set[Reading]:
        return {"gauge", "clock", "harvest"}

    def program(self, weather: Record, device: Device) -> Program:
        return Program(table=self.table)


def as_controller(policy: Policy, sensing: Sensing) -> PolicyControl:
    """A designed policy as firmware, which takes measurements and not states."""
    model = policy.model
    lookup = build_lookup(model, fixed_point(policy))
    tick = tick_of(sensing.unit_wh).wh
    harvest_limits, harvest_states = _levels(sensing.harvest, sensing.periods, tick)
    load_limits, load_states = _levels(sensing.load, sensing.periods, tick)
    tables = {
        "harvest_limits": harvest_limits,
        "load_limits": load_limits,
        "planes": lookup.planes[harvest_states[:, :, None], load_states[:, None, :]],
        **arrays(model, lookup),
    }
    table = Table(
        periods=sensing.periods,
        harvest_levels=harvest_states.shape[1],
        load_levels=load_states.shape[1],
        harvest_memory=_fixed_memory(sensing.harvest),
        load_memory=_fixed_memory(sensing.load),
        reserve=model.scenario.battery.reserve,
        capacity=model.scenario.battery.capacity,
        backlog=model.scenario.backlog.capacity,
        **{name: values.ravel().astype(np.int64) for name, values in tables.items()},
    )
    return PolicyControl(table)
