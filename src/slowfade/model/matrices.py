"""The system as sparse transitions and named costs, over the states that it can reach."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from slowfade.cmdp.problem import Problem
from slowfade.model.arrivals import ArrivalProcess
from slowfade.model.dynamics import Dynamics
from slowfade.model.scenario import Scenario
from slowfade.model.states import AT_ONCE, MAX_TRANSITIONS, Sources, State, StateSpace, check_size


class Matrices(NamedTuple):
    """A scenario's decision process, and what its numbered states and pairs stand for.

    codes: (states,) each state's code in `space`.
    action: (pairs,) each pair's place in the dynamics' actions.
    """

    space: StateSpace
    codes: np.ndarray
    action: np.ndarray
    problem: Problem


def _parts(count: int) -> list[slice]:
    return [slice(start, start + AT_ONCE) for start in range(0, count, AT_ONCE)]


def build_matrices(scenario: Scenario, *, everywhere: bool) -> Matrices:
    """Tabulate the states that can be reached from an empty system.

    With `everywhere`, any charge, backlog and source state is a start, so that a policy has an
    answer wherever real data may take it. Efficiencies rescale the arrivals: all units are
    measured at the cell.
    """
    battery = scenario.battery
    harvest = ArrivalProcess.from_settings(scenario.harvest).scaled(battery.charge_efficiency)
    load = ArrivalProcess.from_settings(scenario.load).scaled(1 / battery.discharge_efficiency)
    space = StateSpace(Dynamics(scenario), Sources.of(harvest, load))

    starts = _states_without_a_past(space, lowest_charge=battery.reserve)
    codes = space.reachable(starts if everywhere else starts[:1])
    state = space.decode(codes)

    index, action = space.pairs(state)
    first, row = space.distinct(state.at(index), action)

    successors = _successors(space, codes, state.at(index[first]), action[first])
    costs = _costs(space, state, index, action)
    problem = Problem(state=index, row=row, successors=successors, costs=costs)
    return Matrices(space, codes, action, problem)


def _states_without_a_past(space: StateSpace, lowest_charge: int) -> np.ndarray:
    """The sorted codes of every source, charge and backlog, with Y and Lambda at 0."""
    sources, charges, backlogs, _, _ = space.shape
    grid = State(*np.indices((sources, charges, backlogs, 1, 1)).reshape(len(State._fields), -1))
    return space.encode(grid.at(grid.charge >= lowest_charge))


def _successors(
    space: StateSpace, codes: np.ndarray, state: State, action: np.ndarray
) -> sparse.csr_array:
    """(given pairs, states) the law of the next state."""
    blocks = []
    every_pair = np.arange(len(action))
    for part in _parts(len(action)):
        pairs = every_pair[part]
        origin, code, chance = space.outcomes(state.at(pairs), action[pairs])
        rows = origin.astype(np.int32)
        columns = np.searchsorted(codes, code).astype(np.int32)
        blocks.append(sparse.csr_array((chance, (rows, columns)), shape=(len(pairs), len(codes))))
        check_size(sum(block.nnz for block in blocks), MAX_TRANSITIONS, "transitions")
    successors = sparse.vstack(blocks, format="csr")
    successors.eliminate_zeros()
    return successors


def _costs(
    space: StateSpace, state: State, index: np.ndarray, action: np.ndarray
) -> dict[str, np.ndarray]:
    costs: dict[str, np.ndarray] = {}
    for part in _parts(len(index)):
        for name, cost in _slot_costs(space, state.at(index[part]), action[part]).items():
            if name not in costs:
                costs[name] = np.empty(len(index))
            costs[name][part] = cost
    return costs


def _slot_costs(space: StateSpace, state: State, action: np.ndarray) -> dict[str, np.ndarray]:
    """Each pair's expected cost in one slot.

    The paper has five of them: objective (Eq. 18), mean_charge (Eq. 19), throughput (Eq. 20), step
    (Eq. 21) and persistence (Eq. 22).
    """
    dynamics = space.dynamics
    sources = space.sources
    scenario = dynamics.scenario
    draws, caps = dynamics.actions
    draw = draws[action]
    cap = caps[action]
    costs = {
        "objective": dynamics.delay_cost(state.smoothed, state.backlog),
        "mean_charge": state.charge.astype(float),
        "charge_squared": state.charge.astype(float) ** 2,
        "mean_backlog": state.backlog.astype(float),
        "saturation": (state.backlog == scenario.backlog.capacity).astype(float),
    }

    def add(chance: np.ndarray, **amounts: np.ndarray) -> None:
        for name, amount in amounts.items():
            costs[name] = costs.get(name, 0.0) + chance * amount

    for units, chances in enumerate(sources.harvest.emissions[sources.harvest_state].T):
        if chances.any():
            chance = chances[state.source]
            step = dynamics.charge_step(state.charge, draw, cap, np.asarray(units))
            add(chance, throughput=dynamics.throughput(draw, step))
            add(chance, step=np.abs(step.charge - state.charge))
            add(chance, spilled=step.spilled, curtailed=step.curtailed)
            if dynamics.has_memory:
                move = dynamics.move(state.charge, step.charge)
                _, persists = dynamics.direction_step(state.direction, move)
                add(chance, persistence=persists)
            if dynamics.counts_moves:
                add(chance, moves=step.charge != state.charge)
    for units, chances in enumerate(sources.load.emissions[sources.load_state].T):
        if chances.any():
            queue = dynamics.backlog_step(state.backlog, draw, np.asarray(units))
            add(chances[state.source], dropped=queue.dropped)
    # What is drawn and served does not depend on the arrivals, so the last steps tell it.
    costs["served"] = queue.served.astype(float)
    costs["dumped"] = np.maximum(step.drawn - queue.served, 0).astype(float)
    return costs
