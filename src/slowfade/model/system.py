"""The system as a constrained Markov decision process: sparse transitions and named costs."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from slowfade.cmdp.problem import Problem
from slowfade.model.arrivals import ArrivalProcess
from slowfade.model.dynamics import Dynamics
from slowfade.model.scenario import Scenario
from slowfade.model.states import AT_ONCE, MAX_TRANSITIONS, Sources, State, StateSpace, check_size


@dataclass(frozen=True)
class Model:
    """A scenario's decision process, and what its numbered states and pairs stand for.

    codes: (states,) each state's code in `space`.
    state: each part of the state, as a (states,) array.
    action: (pairs,) each pair's place in `dynamics.actions`.
    everywhere: whether any charge and backlog is a start, or only the empty system.
    """

    scenario: Scenario
    space: StateSpace
    codes: np.ndarray
    state: State
    action: np.ndarray
    problem: Problem
    everywhere: bool

    @property
    def dynamics(self) -> Dynamics:
        return self.space.dynamics

    @property
    def draw(self) -> np.ndarray:
        """The units that each pair draws."""
        draws, _ = self.dynamics.actions
        return draws[self.action]

    @property
    def cap(self) -> np.ndarray:
        """Each pair's cap on the intake."""
        _, caps = self.dynamics.actions
        return caps[self.action]


def _parts(count: int) -> list[slice]:
    return [slice(start, start + AT_ONCE) for start in range(0, count, AT_ONCE)]


def build_model(scenario: Scenario, *, everywhere: bool = False) -> Model:
    """Build the model over the states reachable from an empty system.

    With `everywhere`, any charge, backlog and source state is a start, so that a policy has an
    answer wherever real data may take it. Efficiencies rescale the arrivals: all units are
    measured at the cell.
    """
    scenario = scenario.resolved()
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
    return Model(
        scenario=scenario,
        space=space,
        codes=codes,
        state=state,
        action=action,
        problem=Problem(state=index, row=row, successors=successors, costs=costs),
        everywhere=everywhere,
    )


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
    """Each pair's expected cost in one slot. The first five are Eqs. 18-22."""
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
