"""Checks on what a user gives: arrays, a step function, costs, limits and rules."""

import math
from array import array
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from slowfade.errors import InputError

NUMBERS = (int, float, np.integer, np.floating, np.bool_)
SUM_TOLERANCE = 1e-6  # single precision passes
_OUTCOMES_A_STATE = 20  # on average, at the limit on states
_LONGEST_STATE = 10_000  # characters

Namer = Callable[[int], str]
"""Gives the words for a state or a pair, from its number."""

Outcome = tuple[float, Hashable, Mapping[str, float]]
"""A chance, the next state, and the costs of the step."""


def numbers(given: Any, what: str) -> np.ndarray:
    """A copy of a list or array, as floats."""
    try:
        if not np.iscomplexobj(given):
            return np.array(given, dtype=float)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{what} must be real numbers, in a list or an array with even rows.")


def checked_states(given: Any, pairs: int, count: int) -> np.ndarray:
    """(pairs,) the state of each pair, among `count` states that must all have one."""
    state = numbers(given, "state")
    if state.shape != (pairs,):
        raise InputError(
            f"state has the shape {state.shape}, and the transitions have {pairs:,} rows. Give "
            "one state and one row for each pair."
        )
    unknown = ~((state >= 0) & (state < count) & (state == state.round()))
    if unknown.any():
        pair = unknown.argmax()
        raise InputError(
            f"Pair {pair} is of state {state[pair]:g}. The transitions have {count} columns, so "
            f"give a whole number from 0 to {count - 1}."
        )
    state = state.astype(np.int64)
    actions = np.bincount(state, minlength=count)
    if not actions.all():
        raise InputError(
            f"State {actions.argmin()} has no action. Give it a pair, if only one that stays there."
        )
    return state


def as_matrix(given: Any) -> sparse.csr_array:
    """A sparse copy of transitions that were given in any form."""
    matrix = given if sparse.issparse(given) else numbers(given, "transitions")
    if matrix.ndim != 2 or 0 in matrix.shape or np.iscomplexobj(matrix):
        raise InputError(
            f"transitions has the shape {matrix.shape}. Give real numbers, with a row for each "
            "pair of a state and an action, and a column for each state."
        )
    matrix = sparse.csr_array(matrix, dtype=float, copy=True)
    matrix.sum_duplicates()
    indices = matrix.indices.astype(np.int32)
    return sparse.csr_array((matrix.data, indices, matrix.indptr.astype(np.int32)), matrix.shape)


def checked_chances(chances: np.ndarray, owner: np.ndarray, count: int, name: Namer) -> np.ndarray:
    """Chances that sum to exactly one for each of `count` owners. `name` says whose they are."""
    invalid = ~((chances >= 0) & np.isfinite(chances))
    if invalid.any():
        place = invalid.argmax()
        raise InputError(
            f"{name(owner[place])} include {chances[place]:g}. Give chances from 0 to 1."
        )
    sums = np.bincount(owner, chances, count)
    wrong = np.abs(sums - 1) > SUM_TOLERANCE
    if wrong.any():
        first = int(wrong.argmax())
        raise InputError(f"{name(first)} sum to {sums[first]:.8g}. Make them sum to 1.")
    return chances / sums[owner]


def checked_cost(cost: Any, given: Any, pairs: int, name: Namer) -> np.ndarray:
    """(pairs,) the finite values of the cost with the name `cost`."""
    if not isinstance(cost, str):
        raise InputError(f"A cost is named {cost!r}. Name each cost with text.")
    values = numbers(given, f"The cost {cost!r}")
    if values.shape != (pairs,):
        raise InputError(
            f"The cost {cost!r} has the shape {values.shape}. Give one number for each of the "
            f"{pairs:,} pairs. A cost of each state becomes one as `cost[model.pairs.state]`."
        )
    invalid = ~np.isfinite(values)
    if invalid.any():
        pair = int(invalid.argmax())
        raise InputError(f"The cost {cost!r} is {values[pair]} for {name(pair)}. Make it finite.")
    return values


def checked_limits(bounds: Any, names: Sequence[str]) -> dict[str, float]:
    """Limits on some of the named figures. One that is None is no limit."""
    if not isinstance(bounds, Mapping):
        raise InputError("Give the bounds as a mapping from names to limits, like {'cost': 0.5}.")
    limits = {}
    for name, limit in bounds.items():
        if name not in names:
            raise InputError(f"{name!r} cannot be bounded. Choose from: {', '.join(names)}.")
        if limit is None:
            continue
        value = numbers(limit, f"The bound on {name!r}")
        if value.shape or not math.isfinite(value):
            raise InputError(f"The bound on {name!r} is {limit}. Give one finite number.")
        limits[name] = float(value)
    return limits


def whole(name: str, given: Any, least: int, most: float = math.inf) -> int:
    """An argument that must be a whole number."""
    if not (isinstance(given, NUMBERS) and least <= given <= most and given % 1 == 0):
        allowed = f"from {least} to {most}" if most < math.inf else f"of at least {least}"
        raise InputError(f"{name} is {given!r}. Give a whole number {allowed}.")
    return int(given)


def positive(name: str, given: Any) -> float | None:
    """An argument that must be a positive number, if it is given."""
    if given is None:
        return None
    if not (isinstance(given, NUMBERS) and 0 < given < math.inf):
        raise InputError(f"{name} is {given!r}. Give a finite number above 0, or None.")
    return float(given)


class Explored(NamedTuple):
    """The arrays of a process, with the user's objects for each state and each pair's action."""

    states: list[Any]
    actions: list[Any]
    state: np.ndarray
    transitions: sparse.coo_array
    costs: dict[str, np.ndarray]


def explore(
    start: Hashable,
    actions: Callable[[Any], Iterable[Any]],
    step: Callable[[Any, Any], Iterable[Outcome]],
    max_states: int,
) -> Explored:
    """Follow a step function to every state that it can reach, by breadth-first search."""
    states = [_hashable(start, "The start")]
    number = {start: 0}
    taken: list[Any] = []
    origins = array("q")
    rows = array("q")
    columns = array("q")
    chances = array("d")
    costs: defaultdict[str, defaultdict[int, float]] = defaultdict(lambda: defaultdict(float))
    most_outcomes = _OUTCOMES_A_STATE * max_states

    for origin, state in enumerate(states):  # the list grows as new states are met
        if origin.bit_count() == 1:
            _refuse_growth(state)
        for action in _allowed(state, actions(state), most=max_states):
            pair = len(taken)
            taken.append(action)
            origins.append(origin)
            for outcome in _listed(step(state, action), state, action):
                try:
                    chance, following, paid = outcome
                    chance = float(chance)
                    if chance < 0:  # which another outcome's could hide in their sum
                        raise _bad_outcome(outcome, state, action)
                    if chance and following not in number:
                        number[following] = len(states)
                        states.append(following)
                    for name, amount in paid.items():
                        costs[name][pair] += chance * float(amount)
                except (TypeError, ValueError, AttributeError, OverflowError):
                    raise _bad_outcome(outcome, state, action) from None
                rows.append(pair)
                columns.append(number[following] if chance else origin)
                chances.append(chance)
                if len(states) > max_states or len(rows) > most_outcomes:
                    raise InputError(
                        f"The step function led to {len(states):,} states by {len(rows):,} "
                        f"outcomes, and had not ended. The last state was {states[-1]!r:.200}. "
                        "Put a limit on each part of the state, or raise max_states."
                    )

    transitions = sparse.coo_array((chances, (rows, columns)), shape=(len(taken), len(states)))
    expected = {
        name: np.bincount(list(paid), list(paid.values()), len(taken))
        for name, paid in costs.items()
    }
    return Explored(states, taken, np.array(origins), transitions, expected)


def _hashable(value: Any, what: str) -> Any:
    try:
        hash(value)
    except TypeError:
        raise InputError(
            f"{what} is {value!r:.200}, which is not hashable. Use a number, a text or a tuple."
        ) from None
    return value


def _refuse_growth(state: Any) -> None:
    """Refuse a state so large that the limit on their number would not be reached in time."""
    try:
        is_short = len(repr(state)) <= _LONGEST_STATE
    except (RecursionError, ValueError):
        is_short = False
    if not is_short:
        raise InputError(
            f"The step function's states grow without end: one is over {_LONGEST_STATE:,} "
            "characters long. Put a limit on each part of the state."
        )


def _allowed(state: Any, given: Any, most: int) -> list[Any]:
    """The distinct actions that a user's function gave for a state."""
    listed = list(islice(given, most + 1)) if isinstance(given, Iterable) else []
    if not 0 < len(listed) <= most:
        count = f"over {most:,} actions" if listed else "no action"
        raise InputError(
            f"State {state!r} has {count}. Give it a list of them, if only one that stays there."
        )
    try:
        return list(dict.fromkeys(listed))
    except TypeError:
        return [_hashable(action, f"An action of state {state!r}") for action in listed]


def _listed(outcomes: Any, state: Any, action: Any) -> Iterable[Any]:
    if not isinstance(outcomes, Iterable):
        raise _bad_outcome(outcomes, state, action)
    return outcomes


def _bad_outcome(outcome: Any, state: Any, action: Any) -> InputError:
    return InputError(
        f"The step from state {state!r} by action {action!r} gave {outcome!r:.200}. Give a list "
        "of (chance, next_state, {name: cost}), with no negative chance, and "
        "a hashable state such as a tuple."
    )
