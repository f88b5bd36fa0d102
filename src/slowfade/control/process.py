"""A constrained Markov decision process, its policies and its solutions, as users meet them."""

import copy
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from slowfade.cmdp.chain import Evaluation, evaluate
from slowfade.cmdp.problem import Problem
from slowfade.cmdp.sampling import sample_pairs
from slowfade.cmdp.solver import Monitor, Progress
from slowfade.control import inputs
from slowfade.control.controller import Answer, Controller
from slowfade.control.criteria import Criteria, Limits
from slowfade.control.start import solve_from_start
from slowfade.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

RESULT_VERSION = 1
MAX_SIMULATED_SLOTS = 10_000_000  # over all runs; each is a row of the table

Columns = dict[str, np.ndarray]
Rule = Callable[[Any], Any] | ArrayLike
Cost = Callable[[Any, Any], float] | ArrayLike


def _joined(*groups: tuple[str, Columns]) -> Columns:
    """Several groups of columns as one. A name that is already taken gets its group's suffix."""
    columns: Columns = {}
    for suffix, group in groups:
        for name, values in group.items():
            columns[name + suffix if name in columns else name] = values
    return columns


def _table(columns: Columns) -> "pd.DataFrame":
    import pandas as pd  # which takes longer to import than most models take to solve

    return pd.DataFrame(columns)


def _column(values: Sequence[Any]) -> np.ndarray:
    """Any objects as a flat array, with a numeric type if they are all numbers."""
    if all(isinstance(value, inputs.NUMBERS) for value in values):
        return np.array(values)
    return np.fromiter(values, dtype=object, count=len(values))


def _read_only(values: np.ndarray) -> np.ndarray:
    view = values.view()
    view.flags.writeable = False
    return view


class CMDP:
    """A finite Markov decision process with named costs, whose long-run averages can be bounded.

    A *pair* is a state with one of its actions. States are numbered from 0, and runs start in
    state 0. The actions of each state are numbered from 0, in the order of its pairs.

    Args:
        state: (pairs,) the state of each pair. The pairs may come in any order, and every array
            over pairs that you give or get is in that order.
        transitions: (pairs, states) the law of the next state, as a sparse or a dense matrix.
        costs: By name, (pairs,) the expected cost of one slot, as a mapping or a DataFrame.
    """

    def __init__(self, state: ArrayLike, transitions: Any, costs: Mapping[str, ArrayLike]) -> None:
        matrix = inputs.as_matrix(transitions)
        state = inputs.checked_states(state, *matrix.shape)
        self._define(state, matrix, costs, range(matrix.shape[1]), actions=None)

    @classmethod
    def from_step(
        cls,
        start: Hashable,
        actions: Callable[[Any], Iterable[Any]],
        step: Callable[[Any, Any], Iterable[inputs.Outcome]],
        *,
        max_states: int = 250_000,
    ) -> "CMDP":
        """Build a process from the rule for one slot, over all the states that it can reach.

        Args:
            start: The first state. A state is any hashable value. The fields of a named tuple or
                a frozen dataclass become columns of `states`.
            actions: `actions(state)` lists the actions that a state allows.
            step: `step(state, action)` lists the outcomes, each as
                `(chance, next_state, {name: cost})`. A cost that is left out is 0.
            max_states: A process with more states is refused, since they may never end.
        """
        found = inputs.explore(start, actions, step, inputs.whole("max_states", max_states, 1))
        process = CMDP.__new__(CMDP)
        matrix = sparse.csr_array(found.transitions)
        process._define(found.state, matrix, found.costs, found.states, found.actions)
        return process

    def _define(
        self,
        state: np.ndarray,
        transitions: sparse.csr_array,
        costs: Mapping[str, ArrayLike],
        states: Sequence[Any],
        actions: Sequence[Any] | None,
    ) -> None:
        """Check the arrays, and keep them as a `problem`, whose pairs are sorted by state.

        `states` and `actions` are what a user's functions are given for each state and pair.
        """
        order = np.argsort(state, kind="stable")
        self._order: np.ndarray | slice = order
        self._place: np.ndarray | slice = np.argsort(order)
        self._states = states
        in_order = state[order]
        ranks = np.arange(len(state)) - np.searchsorted(in_order, in_order)
        self._actions = ranks[self._place] if actions is None else actions
        self.problem = Problem(in_order, np.arange(len(state)), transitions, costs={})

        transitions.data = inputs.checked_chances(
            chances=transitions.data,
            owner=np.repeat(np.arange(len(state)), np.diff(transitions.indptr)),
            count=len(state),
            name=lambda pair: f"The transitions of {self._name_pair(pair)}",
        )
        transitions.eliminate_zeros()
        if not (hasattr(costs, "items") and list(costs)):
            raise InputError("Give at least one cost by name, like {'objective': ...}.")
        self.problem = Problem(in_order, np.arange(len(state)), transitions[order], costs={})
        self.problem = self._with_costs(costs)

    def __repr__(self) -> str:
        problem = self.problem
        size = f"{problem.states:,} states and {problem.pairs:,} pairs"
        return f"<{type(self).__name__} of {size}, with the costs {', '.join(problem.costs)}>"

    @cached_property
    def states(self) -> "pd.DataFrame":
        """A table with a row for each state, and a column for each of its parts."""
        return _table(self._state_columns)

    @cached_property
    def pairs(self) -> "pd.DataFrame":
        """A table with a row for each pair: its `state`, as a row of `states`, and its action."""
        return _table({"state": self._state_of_pair, **self._action_columns})

    @cached_property
    def transitions(self) -> sparse.csr_array:
        """(pairs, states) the law of the next state, as a sparse matrix."""
        return self.problem.successors[self.problem.row[self._place]]

    @property
    def costs(self) -> dict[str, np.ndarray]:
        """By name, (pairs,) the expected cost of one slot."""
        return {name: _read_only(cost[self._place]) for name, cost in self.problem.costs.items()}

    @cached_property
    def actions(self) -> list[Any]:
        """Every action that some state allows, sorted if they can be."""
        distinct = list(dict.fromkeys(self._action_of_pair))
        try:
            return sorted(distinct)
        except TypeError:
            return distinct

    @property
    def criteria(self) -> Criteria:
        return Criteria(self.problem)

    @property
    def _state_of_pair(self) -> np.ndarray:
        return self.problem.state[self._place]

    @cached_property
    def _state_values(self) -> Sequence[Any]:
        return self._states

    @cached_property
    def _action_of_pair(self) -> Sequence[Any]:
        return self._actions.tolist() if isinstance(self._actions, np.ndarray) else self._actions

    @cached_property
    def _state_columns(self) -> Columns:
        states = self._state_values
        first = states[0]
        names = [part.name for part in fields(first)] if is_dataclass(first) else []
        names = getattr(first, "_fields", names)
        if not names or any(type(state) is not type(first) for state in states):
            return {"state": _column(states)}
        return {name: _column([getattr(state, name) for state in states]) for name in names}

    @cached_property
    def _action_columns(self) -> Columns:
        return {"action": _column(self._action_of_pair)}

    def _name_state(self, state: int) -> str:
        value = self._state_values[state]
        return f"state {value!r}" if np.isscalar(value) else f"state {state}, {value!r}"

    def _name_pair(self, pair: int) -> str:
        state = self._name_state(self._state_of_pair[pair])
        return f"pair {pair} (action {self._action_of_pair[pair]!r} in {state})"

    def choices(self, state: int) -> dict[Any, int]:
        """The actions that a state allows, each with the number of its pair.

        Args:
            state: The state's number, which is its row of `states`.
        """
        first, last = self.problem.state.searchsorted([state, state + 1])
        pairs = range(first, last)
        in_own_order = pairs if isinstance(self._order, slice) else self._order[first:last].tolist()
        return {self._action_of_pair[pair]: pair for pair in in_own_order}

    def with_costs(self, **costs: Cost) -> Self:
        """A copy of the process with more costs, which can be minimised and bounded.

        Args:
            costs: By name, a function `cost(state, action)` or a (pairs,) array. A cost need not
                be convex, and may have any unit.
        """
        changed = copy.copy(self)
        changed.problem = self._with_costs(costs)
        return changed

    def _with_costs(self, costs: Mapping[str, Cost]) -> Problem:
        checked = dict(self.problem.costs)
        for name, cost in costs.items():
            if callable(cost):
                states = (self._state_values[state] for state in self._state_of_pair.tolist())
                cost = list(map(cost, states, self._action_of_pair))
            values = inputs.checked_cost(name, cost, self.problem.pairs, self._name_pair)
            checked[name] = values[self._order]
        return replace(self.problem, costs=checked)

    def policy(self, rule: Rule) -> "Policy":
        """Make a policy of a rule, so that it can be evaluated and simulated.

        Args:
            rule: A function that takes a state and returns an action, or `{action: chance}`. Or an
                array: (pairs,) chances, (states,) actions, or (states, actions) chances with a
                column for each of `actions`.
        """
        return Policy(self, self._probabilities(rule))

    def _probabilities(self, rule: Rule) -> np.ndarray:
        """(pairs,) the chance that a rule, in any of its forms, gives to each pair."""
        if callable(rule):
            return self._probabilities_of(map(rule, self._state_values))
        states = self.problem.states
        pairs = self.problem.pairs
        given: Any = rule
        entries = given.toarray() if sparse.issparse(given) else given
        entries = np.asarray(entries).tolist() if hasattr(entries, "shape") else entries
        if not isinstance(entries, list | tuple) or len(entries) not in (states, pairs):
            raise InputError(
                "Give the policy as a function of the state, as a chance for each of the "
                f"{pairs:,} pairs, or as an action for each of the {states:,} states."
            )
        if len(entries) != states or list(entries) == [1] * pairs:
            return inputs.numbers(entries, "A policy's chances")
        if isinstance(entries[0], list):
            table = inputs.numbers(entries, "A policy's chances")
            if table.shape != (states, len(self.actions)):
                raise InputError(
                    f"The policy has the shape {table.shape}. Give a column for each of the "
                    f"actions {self.actions!r:.200}."
                )
            entries = [dict(zip(self.actions, row, strict=True)) for row in table.tolist()]
        return self._probabilities_of(entries)

    def _probabilities_of(self, decisions: Iterable[Any]) -> np.ndarray:
        """(pairs,) the chances, from each state's action or `{action: chance}`."""
        probabilities = np.zeros(self.problem.pairs)
        for state, decision in enumerate(decisions):
            allowed = self.choices(state)
            chances = decision.items() if isinstance(decision, Mapping) else [(decision, 1)]
            for action, chance in chances:
                if not isinstance(chance, inputs.NUMBERS):
                    raise InputError(
                        f"The policy gives {chance!r} as a chance in {self._name_state(state)}. "
                        "Give a number from 0 to 1."
                    )
                if isinstance(action, Hashable) and action in allowed:
                    probabilities[allowed[action]] += chance
                elif chance:
                    raise InputError(
                        f"The policy chooses {action!r}, which is not allowed in "
                        f"{self._name_state(state)}. Choose from {list(allowed)!r:.200}."
                    )
        return probabilities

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
        """Find the policy with the least long-run average of one cost, within bounds on others.

        Raises `InfeasibleError` with the nearest bounds that can be met, `SolverError` if no answer
        passes its checks, and `InputError` if chance must decide where a run stays for ever.

        Args:
            objective: The name of the cost to minimise. The default is "objective", or the only
                cost that there is.
            bounds: By name, the most that a figure may be. For a floor, bound the negated cost.
            solver: "cvxpy" for the linear program as the paper writes it, "fast" for column
                generation, or "auto" for "fast" with "cvxpy" as its fallback.
            horizon_slots: The longest settling time that you accept. A shorter one can cost more.
            time_limit_seconds: Give up after this long, with `SolverError`.
            progress: `progress(stage, gap)` is called often.
        """
        name = self.objective_name(objective)
        limits = inputs.checked_limits({} if bounds is None else bounds, self.criteria.names)
        horizon = inputs.positive("horizon_slots", horizon_slots)
        monitor = Monitor(progress, inputs.positive("time_limit_seconds", time_limit_seconds))

        def controller_for(problem: Problem) -> Controller:
            criteria = Criteria(problem)
            return Controller(criteria, name, solver=solver, monitor=monitor, horizon_slots=horizon)

        answer = solve_from_start(self.problem, controller_for, limits, self._name_state)
        policy = Policy(self, answer.probabilities[self._place])
        answer = replace(
            answer, probabilities=policy.probabilities, occupation=answer.occupation[self._place]
        )
        return Solution(**vars(answer), policy=policy)

    def objective_name(self, objective: str | None) -> str:
        names = [name for name in self.problem.costs if not self.criteria.ratio(name)]
        if objective is None:
            objective = names[0] if len(names) == 1 else "objective"
        if objective not in names:
            raise InputError(
                f"There is no cost {objective!r} to minimise. Give one of these as the objective: "
                f"{', '.join(names)}."
            )
        return objective


@dataclass(frozen=True)
class Policy:
    """A stationary, randomised policy, which the paper calls mu(a | z).

    Attributes:
        model: The process that it controls.
        probabilities: (pairs,) the chance of each pair's action, in its state.
    """

    model: CMDP
    probabilities: np.ndarray

    def __post_init__(self) -> None:
        self._checked()

    @classmethod
    def preferring(cls, model: CMDP, penalty: np.ndarray) -> Self:
        """The policy that takes, in each state, the pair with the least penalty.

        Args:
            model: The process to control.
            penalty: (pairs,) what each pair is judged by. Of equal ones, the first is taken.
        """
        problem = model.problem
        penalty = np.nan_to_num(penalty, nan=np.nan)  # an infinite one is in order
        penalty = inputs.checked_cost("penalty", penalty, problem.pairs, model._name_pair)
        probabilities = np.zeros(problem.pairs)
        probabilities[problem.cheapest(penalty[model._order])] = 1
        return cls(model, probabilities[model._place])

    def _checked(self) -> np.ndarray:
        """The probabilities in the order of the model's `problem`, if they are a policy."""
        model = self.model
        problem = model.problem
        if np.shape(self.probabilities) != (problem.pairs,):
            raise InputError(f"A policy needs one chance for each of the {problem.pairs:,} pairs.")
        return inputs.checked_chances(
            chances=np.asarray(self.probabilities, dtype=float)[model._order],
            owner=problem.state,
            count=problem.states,
            name=lambda state: f"The policy's choices in {model._name_state(state)}",
        )

    def evaluate(self) -> Evaluation:
        """Compute the policy's long-run behaviour exactly, from its Markov chain.

        The result has `averages` with the keys of a solution's, `mass` with each state's share of
        the time, `recurrent_classes` and `settling_steps`. With several recurrent classes, the
        averages are the expected ones from the start.
        """
        evaluation = evaluate(self.model.problem, self._checked())
        return replace(evaluation, averages=self.model.criteria.figures(evaluation.averages))

    def simulate(
        self, slots: int = 1000, runs: int = 1, seed: int = 0, *, start: int = 0
    ) -> "pd.DataFrame":
        """Run the policy, and return a table with a row for each slot.

        Its columns are `run`, `slot`, the parts of the state as the slot begins, the action, and
        the slot's expected cost under each name. It may have ten million rows.

        Args:
            slots: The length of each run.
            runs: How many independent runs to make.
            seed: The same seed gives the same runs.
            start: The state in which runs begin, as a row of the model's `states`.
        """
        model = self.model
        slots = inputs.whole("slots", slots, least=1)
        runs = inputs.whole("runs", runs, least=1)
        if slots * runs > MAX_SIMULATED_SLOTS:
            raise InputError(
                f"{slots * runs:,} slots in all are over the limit of {MAX_SIMULATED_SLOTS:,}. "
                "Ask for fewer at a time, or use `evaluate` for exact averages."
            )
        start = inputs.whole("start", start, least=0, most=model.problem.states - 1)
        pairs, arrivals = self._sample(slots, runs, inputs.whole("seed", seed, least=0), start)
        run, slot = np.divmod(np.arange(len(pairs)), slots)
        columns = _joined(
            ("", {"run": run, "slot": slot}),
            *self._described(pairs),
            ("", arrivals),
            ("_cost", {name: cost[pairs] for name, cost in model.costs.items()}),
        )
        return _table(columns)

    def _sample(self, slots: int, runs: int, seed: int, start: int) -> tuple[np.ndarray, Columns]:
        """(runs x slots,) the pairs of some runs, and whatever else was drawn in each slot."""
        problem = self.model.problem
        pairs = sample_pairs(problem, self._checked(), slots, runs, seed, start)
        return np.arange(problem.pairs)[self.model._order][pairs], {}

    def _described(self, pairs: np.ndarray) -> list[tuple[str, Columns]]:
        """The columns of some pairs' states, and those of their actions."""
        model = self.model
        states = model._state_of_pair[pairs]
        return [
            ("_state", {name: part[states] for name, part in model._state_columns.items()}),
            ("_taken", {name: part[pairs] for name, part in model._action_columns.items()}),
        ]

    def columns(self) -> Columns:
        """The policy as columns, with a row for each choice: state, action and `probability`."""
        pairs = np.flatnonzero(self.probabilities)
        chances = {"probability": self.probabilities[pairs]}
        return _joined(*self._described(pairs), ("_taken", chances))


@dataclass(frozen=True, eq=False)
class Solution(Answer):
    """A policy with one recurrent class that meets every bound, and the proof of how good it is.

    Attributes:
        status: "optimal" if `objective` is within 1e-5 of `lower_bound`, relative to its size, and
            otherwise "feasible". A life target widens that tolerance by `solving.fade_gap`.
        objective: The policy's long-run average of the cost that was minimised.
        lower_bound: It is proved that no policy within the bounds does better.
        averages: Every long-run figure of the policy, by name.
        policy: The `Policy` itself.
        shadow_prices: How fast the optimum falls as each bound is raised. At a kink it lies
            between the slopes of the two sides. A bound on the fade or the life has no price.
        certificate: The residuals and gaps of the answer, measured apart from the solver.
        recurrent_classes: It is always 1.
        settling_slots: After T slots from any start, each expected running average is within
            settling_slots / T of its range from its long-run value.
        horizon_slots: The limit on the settling time.
        runnable_cost: What was added to the objective to make a policy of the optimum.
        warnings: They say so if the policy settles more slowly than the default horizon.
        occupation: (pairs,) the linear program's own optimum, as shares of the time.
        states: The number of states that a run can reach.
        solver: The solver that found the optimum.
    """

    policy: Policy

    def to_dict(self) -> dict[str, Any]:
        """The solution's numbers, as `slowfade solve --json` prints them."""
        numbers = {part.name: getattr(self, part.name) for part in fields(Answer) if part.repr}
        return {"version": RESULT_VERSION, **numbers, "warnings": list(self.warnings)}
