"""The paper's system as a decision process, with its policies and solutions."""

import copy
import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from slowfade.cmdp.graph import traps
from slowfade.cmdp.solver import Monitor, Progress
from slowfade.common.files import StrPath, write_json, write_text
from slowfade.common.result_folder import saving
from slowfade.control import inputs, process
from slowfade.control.controller import Controller
from slowfade.control.criteria import Limits
from slowfade.control.process import CMDP, Columns, Cost, Rule
from slowfade.control.start import one_of_each
from slowfade.errors import InputError, SlowfadeError, SolverError
from slowfade.model import stored
from slowfade.model.criteria import BatteryCriteria
from slowfade.model.dynamics import UNLIMITED, Dynamics
from slowfade.model.matrices import build_matrices
from slowfade.model.scenario import Bounds, Scenario, ScenarioLike, load_scenario
from slowfade.model.states import State

_FROZEN_WARNING = (
    "At a backlog.smoothing of 0.5 or more, rounding keeps the smoothed backlog from following the "
    "backlog, so this delay means little. Set reading.smoothing_grid to split."
)
_ROW = (
    "objective",
    "lower_bound",
    "runnable_cost",
    "settling_slots",
    "horizon_slots",
    "states",
    "mean_charge",
    "throughput",
    "step",
    "persistence",
    "fade_per_year",
    "life_years",
    "charge_std",
    "saturation",
    "mean_backlog",
    "mean_wait_slots",
    "dropped_share",
    "dropped",
    "dumped",
)


class SystemState(NamedTuple):
    """One state (H, L, Q, W, Y, Lambda) of Eq. 23, as a user's functions get it."""

    harvest_state: int
    load_state: int
    charge: int
    backlog: int
    smoothed: int
    direction: int


class Draw(int):
    """An action that takes in all harvest. It is the number of units that are drawn."""

    intake_cap = UNLIMITED

    @property
    def draw(self) -> int:
        return int(self)


class CappedDraw(NamedTuple):
    """An action that also caps the harvest which is taken in."""

    draw: int
    intake_cap: int


class Model(CMDP):
    """The paper's battery and backlog, as a `CMDP` that also knows the battery's life.

    A state has the parts `harvest_state`, `load_state`, `charge`, `backlog`, `smoothed` and
    `direction`, and state 0 is the empty system. An action is the number of units to draw. If the
    scenario has `actions.intake_limits`, it may also be `(draw, intake_cap)`. The action that a
    cost's function gets has both of those as attributes.

    Attributes:
        scenario: The scenario, with every default filled in.
    """

    def __init__(self, scenario: Scenario, *, everywhere: bool = False) -> None:
        self.scenario = scenario.resolved()
        self.everywhere = everywhere
        matrices = build_matrices(self.scenario, everywhere=everywhere)
        self.space, self.codes, self.action, self.problem = matrices
        self.state = self.space.decode(self.codes)
        self.own_costs: tuple[str, ...] = ()
        self._order = self._place = slice(None)

    @property
    def dynamics(self) -> Dynamics:
        return self.space.dynamics

    @property
    def draw(self) -> np.ndarray:
        draws, _ = self.dynamics.actions
        return draws[self.action]

    @property
    def cap(self) -> np.ndarray:
        _, caps = self.dynamics.actions
        return caps[self.action]

    @cached_property
    def actions(self) -> list[Any]:
        """The draws from 0 upward, and then the same again under each cap on the intake."""
        draws, caps = self.dynamics.actions
        return [
            Draw(draw) if cap == UNLIMITED else CappedDraw(draw, cap)
            for draw, cap in zip(draws.tolist(), caps.tolist(), strict=True)
        ]

    @property
    def criteria(self) -> BatteryCriteria:
        def natural_settling() -> float:
            return self.serve_at_once().evaluate().settling_steps

        return BatteryCriteria(self.problem, self.scenario, self.own_costs, natural_settling)

    @property
    def _state_columns(self) -> Columns:
        sources = self.space.sources
        source, *others = self.state
        parts = [sources.harvest_state[source], sources.load_state[source], *others]
        return dict(zip(SystemState._fields, parts, strict=True))

    @cached_property
    def _state_values(self) -> list[SystemState]:
        return list(map(SystemState, *(part.tolist() for part in self._state_columns.values())))

    @property
    def _action_columns(self) -> Columns:
        return {"draw": self.draw, "intake_cap": self.cap}

    @cached_property
    def _action_of_pair(self) -> list[Any]:
        return [self.actions[action] for action in self.action.tolist()]

    def choices(self, state: int) -> dict[Any, int]:
        # A cap that no harvest of this slot can reach has no pair. It stands for the plain draw.
        choices = super().choices(state)
        for action in self.actions:
            if action.draw in choices:
                choices.setdefault(action, choices[action.draw])
        return choices

    def pairs_of(self, codes: np.ndarray, action: np.ndarray) -> np.ndarray:
        # A state's code and an action make one number, by which the pairs are sorted.
        known = self.codes[self.problem.state] * len(self.actions) + self.action
        wanted = codes * len(self.actions) + action
        pairs = np.searchsorted(known, wanted)
        if (known[pairs] != wanted).any():
            raise ValueError("the model has no such pair")
        return pairs

    def with_costs(self, **costs: Cost) -> Self:
        reported = self.criteria.figures(dict.fromkeys(self.problem.costs, 1.0))
        for name in costs:
            if name in reported and name not in ("objective", *self.own_costs):
                raise InputError(f"The model has a figure {name!r}. Give your cost another name.")
        changed = super().with_costs(**costs)
        changed.own_costs = tuple(dict.fromkeys([*self.own_costs, *costs]))
        return changed

    def with_settings(self, changes: Mapping[str, Any]) -> Self:
        changed = copy.copy(self)  # so only keys that leave the matrices alone may change
        changed.scenario = self.scenario.changed(changes)
        return changed

    def policy(self, rule: Rule) -> "Policy":
        return Policy(self, self._probabilities(rule))

    def serve_at_once(self, ceiling: int | None = None) -> "Policy":
        """The simple rule that serves all that it can, and may keep the charge under a ceiling.

        The excess is curtailed where the model allows that, and otherwise dumped. No more is given
        up than the largest possible harvest of the slot requires.

        Args:
            ceiling: The most charge that it keeps, in units. The default is the capacity.
        """
        sources = self.space.sources
        state = self.state.at(self.problem.state)
        harvest = sources.harvest.most_units[sources.harvest_state[state.source]]
        highest = self.dynamics.charge_step(state.charge, self.draw, self.cap, harvest)
        over = np.maximum(highest.charge - (ceiling or self.scenario.battery.capacity), 0)
        # The last key counts most: serve the most, then pass the ceiling least, then give up least.
        order = np.lexsort((highest.curtailed, self.draw, over, -self.problem.costs["served"]))
        return Policy.preferring(self, np.argsort(order))

    def solve(
        self,
        objective: str | None = None,
        bounds: Limits | None = None,
        solver: str = "auto",
        *,
        horizon_slots: float | None = None,
        time_limit_seconds: float | None = None,
        progress: Progress | None = None,
    ) -> "Solution":
        """Solve as `CMDP.solve` does, with the scenario's bounds and settings as the defaults.

        Args:
            objective: The name of any cost. The default is the delay, which is named "objective".
                The ties of another objective go to the least delay.
            bounds: They replace the scenario's, so `{}` gives the aging-unaware policy. They may
                name any key of a scenario's `bounds`, such as `life_years`, and any cost.
        """
        name = self.objective_name(objective)
        given = self.scenario.bounds.given() if bounds is None else bounds
        limits = inputs.checked_limits(given, self.criteria.names)
        solving = {"horizon_slots": horizon_slots, "time_limit_seconds": time_limit_seconds}
        changes = {f"solving.{key}": value for key, value in solving.items() if value is not None}
        ours = {key: limits[key] for key in Bounds.model_fields if key in limits}
        model = self.with_settings({**changes, "bounds": ours})
        scenario = model.scenario

        self._refuse_separate_classes()
        controller = Controller(
            model.criteria,
            name,
            solver=solver,
            monitor=Monitor(progress, scenario.solving.time_limit_seconds),
            horizon_slots=scenario.solving.horizon_slots,
        )
        answer = controller.solve(ours | limits)
        if scenario.freezes_smoothed_backlog:
            answer = replace(answer, warnings=(*answer.warnings, _FROZEN_WARNING))

        left_out = [f"the cost {cost!r}" for cost in self.own_costs]
        left_out += [f"the bound {key} <= {limits[key]:g}" for key in limits if key not in ours]
        if name != "objective":
            left_out.append(f"the choice of {name!r} as the objective")
        policy = Policy(model, answer.probabilities)
        return Solution(**vars(answer), policy=policy, left_out=tuple(left_out))

    def _refuse_separate_classes(self) -> None:
        closed = traps(self.problem)
        if closed.max() > 0:
            raise SolverError(
                "No policy has one recurrent class, since these states can never reach each other: "
                f"{one_of_each(closed, self._name_state)}. Give arrival chains in which every "
                "state can return."
            )


@dataclass(frozen=True)
class Policy(process.Policy):
    """A policy of the paper's system. Its simulations also give the `harvest` and the `load`.

    Under one seed, every policy of a model meets the same harvest and the same load.
    """

    model: Model

    def _sample(self, slots: int, runs: int, seed: int, start: int) -> tuple[np.ndarray, Columns]:
        from slowfade.model.simulation import sample_history  # which imports Numba

        self._checked()
        history = sample_history(self, slots, seed, start, runs)
        return history.pair, {"harvest": history.harvest, "load": history.load}

    def save(self, path: StrPath) -> None:
        """Write the policy and its scenario to a file that `load_policy` reads.

        Args:
            path: The file, which by custom ends in `.npz`. It holds none of your own costs.
        """
        model = self.model
        stored.write(path, stored.Stored(model.scenario, model.everywhere, self.columns()))


@dataclass(frozen=True, eq=False)
class Solution(process.Solution):
    """A solution of the paper's system, which can be saved.

    Attributes:
        left_out: What was asked that a scenario cannot say: your own costs, bounds and objective.
    """

    policy: Policy
    left_out: tuple[str, ...] = ()

    def to_row(self) -> dict[str, Any]:
        """The main figures, as one row of a table."""
        figures = self.averages | vars(self)
        return {
            "status": self.status,
            **{name: figures[name] for name in (*_ROW, *self.policy.model.own_costs)},
            "note": " ".join(self.warnings),
        }

    @staticmethod
    def failed_row(error: SlowfadeError) -> dict[str, Any]:
        """The row of a point that has no solution.

        Args:
            error: What its solve raised.
        """
        note = " ".join(str(error).split())
        return {"status": error.status, **dict.fromkeys(_ROW, math.nan), "note": note}

    def save(self, out: StrPath) -> None:
        """Write `policy.npz`, `result.json` and `scenario.resolved.yaml`.

        The policy and its figures are always whole. If the scenario leaves something out, a warning
        says what, and so do the last two files.

        Args:
            out: The folder, which is made if need be.
        """
        result = self.to_dict()
        scenario = self.policy.model.scenario.to_yaml()
        if self.left_out:
            note = (
                f"The saved scenario leaves out {', '.join(self.left_out)}. The saved policy is "
                "whole, but solving that scenario may give another."
            )
            result["warnings"].append(note)
            scenario = f"# {note.encode('unicode_escape').decode()}\n{scenario}"
        with saving(out, "solve") as folder:
            self.policy.save(folder / stored.FILE_NAME)
            write_text(folder / "scenario.resolved.yaml", scenario)
            write_json(folder / "result.json", result)
        if self.left_out:
            warnings.warn(note, stacklevel=2)


def build_model(scenario: ScenarioLike | None = None) -> Model:
    """Build the paper's model of a scenario, over the states that an empty system can reach.

    Args:
        scenario: A YAML file's path, or a mapping with the same keys. The default is the paper's
            system at heavy load, with no bounds.
    """
    return Model(load_scenario({} if scenario is None else scenario))


def solve(
    scenario: ScenarioLike, *, solver: str = "auto", progress: Progress | None = None
) -> Solution:
    """Find the policy with the least delay that meets a scenario's bounds.

    It is short for `build_model(scenario).solve()`.

    Args:
        scenario: A YAML file's path, or a mapping with the same keys.
        solver: "auto", "cvxpy" or "fast".
        progress: `progress(stage, gap)` is called often.
    """
    return Model(load_scenario(scenario)).solve(solver=solver, progress=progress)


def load_policy(path: StrPath) -> Policy:
    """Read a saved policy, and build its model again.

    Args:
        path: A `policy.npz`, or the folder that `solve` or `design` wrote it to.
    """
    path = Path(path) / stored.FILE_NAME if Path(path).is_dir() else Path(path)
    scenario, everywhere, rows = stored.read(path)
    model = Model(scenario, everywhere=everywhere)
    try:
        source = model.space.sources.index(rows["harvest_state"], rows["load_state"])
        codes = model.space.encode(State(source, *(rows[part] for part in State._fields[1:])))
        draws, caps = model.dynamics.actions
        is_action = (rows["draw"][:, None] == draws) & (rows["intake_cap"][:, None] == caps)
        probabilities = np.zeros(model.problem.pairs)
        pairs = model.pairs_of(codes, is_action.argmax(axis=1))
        probabilities[pairs] = rows["probability"]
        return Policy(model, probabilities)
    except (ValueError, KeyError, IndexError, TypeError):
        raise stored.damaged(path) from None
