"""The best policy from the start, in a process whose states need not all lead to each other.

A run ends up in one *end component*: a set of states in which some policy can stay for ever. The
linear program may choose among them freely, but a run can choose only one that it is sure to reach.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from slowfade.cmdp.certificate import GAP_TOLERANCE, scale_of
from slowfade.cmdp.graph import (
    Distances,
    end_components,
    reachable,
    traps,
    without_dead_ends,
)
from slowfade.cmdp.problem import Problem
from slowfade.control.controller import Answer, Controller
from slowfade.control.criteria import Limits
from slowfade.control.inputs import Namer
from slowfade.errors import InfeasibleError, InputError

_MOST_NAMED = 6
_IN_USE = 1e-9  # of the time


def one_of_each(label: np.ndarray, name: Namer) -> str:
    """The words for the first state of each set. `label` is each state's set, or -1."""
    labels, firsts = np.unique(label, return_index=True)
    firsts = np.sort(firsts[labels >= 0])
    names = [name(state) for state in firsts[:_MOST_NAMED]]
    if len(firsts) > _MOST_NAMED:
        names.append(f"{len(firsts) - _MOST_NAMED:,} more")
    return "; ".join(names)


def solve_from_start(
    problem: Problem,
    controller_for: Callable[[Problem], Controller],
    limits: Limits,
    name: Namer,
) -> Answer:
    """The best policy from state 0. Raises `InputError` if its value would hang on one gamble."""
    is_one_piece = not end_components(problem).component.any()
    used = np.ones(problem.pairs, bool) if is_one_piece else reachable(problem)[problem.state]
    controller = controller_for(problem.restricted(used))
    if not end_components(controller.problem).component.max():
        return _on_all_pairs(controller.solve(limits), problem, used)

    states = np.unique(problem.state[used])
    components = end_components(controller.problem)
    best = controller.explained_optimum(limits)
    mass = controller.problem.by_state(best.optimum.occupation)
    shares = np.bincount(components.component + 1, mass)[1:]
    for label in np.argsort(-shares)[: (shares > _IN_USE).sum()]:
        member = components.component == label
        kept = _sure_way(controller.problem, member)
        kept |= components.repeatable & member[controller.problem.state]
        if not kept[controller.problem.state == 0].any():
            continue
        try:
            answer = controller_for(controller.problem.restricted(kept)).solve(limits)
        except InfeasibleError:
            continue
        used[used] = kept
        return _on_all_pairs(_against(answer, best.lower_bound, controller.unit), problem, used)

    is_named = (traps(controller.problem) >= 0) | (
        np.append(shares, 0)[components.component] > _IN_USE
    )
    names = one_of_each(np.where(is_named, components.component, -1), lambda at: name(states[at]))
    raise InputError(
        "The best policy may leave it to chance at which of these states, or among those round it, "
        f"a run stays for ever: {names}. No single run then shows the long-run averages. Give "
        "those states a way back, or start in one of them."
    )


def _against(answer: Answer, lower_bound: float, unit: float) -> Answer:
    """An answer on some of the states, judged by a solver's lower bound for them all."""
    value = answer.objective / unit
    gap = max(value - lower_bound, 0) / scale_of(value)
    return replace(
        answer,
        status="optimal" if gap <= GAP_TOLERANCE else "feasible",
        lower_bound=min(lower_bound, value) * unit,
        certificate=answer.certificate | {"policy_gap": gap},
    )


def _sure_way(problem: Problem, targets: np.ndarray) -> np.ndarray:
    """(pairs,) marks one pair in each other state from which the targets are reached for sure."""
    safe = np.ones(problem.pairs, dtype=bool)
    while True:
        steps = np.where(safe, Distances(problem, safe).to(targets), np.inf)
        way = problem.cheapest(steps)
        lost = np.isinf(steps[way]) & ~targets
        still_safe = without_dead_ends(problem, safe & ~lost[problem.state], safe=targets)
        if np.array_equal(still_safe, safe):
            break
        safe = still_safe
    marked = np.zeros(problem.pairs, dtype=bool)
    marked[way[~lost & ~targets]] = True
    return marked


def _on_all_pairs(answer: Answer, problem: Problem, used: np.ndarray) -> Answer:
    """An answer on the `used` pairs, in which the other states head for theirs."""
    if used.all():
        return answer
    covered = problem.by_state(used) > 0
    way = problem.cheapest(Distances(problem, np.ones_like(used)).to(covered))
    probabilities = np.zeros(problem.pairs)
    probabilities[way[~covered]] = 1
    probabilities[used] = answer.probabilities
    occupation = np.zeros(problem.pairs)
    occupation[used] = answer.occupation
    return replace(answer, probabilities=probabilities, occupation=occupation)
