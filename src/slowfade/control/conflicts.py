"""Why some limits give no policy: which of them conflict, and the nearest values that do."""

import math
from collections.abc import Callable

from slowfade.cmdp.solver import Monitor, Solver
from slowfade.control.criteria import ANY, Criteria, Limits
from slowfade.errors import InfeasibleError, SolverError

_ROOMS = (0.01, 0.05)  # the shares by which limits on the edge are loosened, in turn


def _without(limits: Limits, name: str) -> dict[str, float]:
    return {other: limit for other, limit in limits.items() if other != name}


def _nearest(criteria: Criteria, solver: Solver, name: str, others: Limits) -> float | None:
    """The tightest value of one limit, rounded so that a user can type it."""
    value = criteria.tightest(solver, name, others)
    if value is None or not math.isfinite(value):
        return None
    return criteria.outward(name, value)


def _conflict(criteria: Criteria, solver: Solver, limits: Limits) -> dict[str, float]:
    """Some of the infeasible limits that conflict, and no longer do if any one is removed."""
    conflict = dict(limits)
    for name in reversed(list(limits)):
        try:
            criteria.optimise(solver, {}, _without(conflict, name), ANY)
        except InfeasibleError:
            del conflict[name]
        except SolverError:  # on the very edge, so they are not proved to conflict
            solver.monitor.tick()
    return conflict


def _loosened_in_turn(criteria: Criteria, solver: Solver, limits: Limits) -> dict[str, float]:
    """Feasible limits, each loosened as far as those before it require, or else left out.

    A life target comes last, since the longest life is often that of a device which does nothing.
    """
    feasible: dict[str, float] = {}
    for name in sorted(limits, key=criteria.is_linear, reverse=True):
        limit = limits[name]
        is_met = criteria.reach(solver, {}, feasible | {name: limit})
        value = limit if is_met else _nearest(criteria, solver, name, feasible)
        if value is not None:
            feasible[name] = value
    return feasible


def explain(criteria: Criteria, solver: Solver, limits: Limits) -> InfeasibleError:
    """The error for limits already proved infeasible.

    Its details hold `conflict`, a smallest set that cannot be met together; `nearest`, for each
    member the value that restores feasibility if it alone changes; and `feasible`, a whole set of
    bounds that can be met.
    """
    solver.monitor.stage = "Finding the nearest feasible bounds"
    conflict = _conflict(criteria, solver, limits)
    nearest = {}
    for name in conflict:
        value = _nearest(criteria, solver, name, _without(limits, name))
        if value is not None:
            nearest[name] = value

    stated = [f"{name} = {limit:g}" for name, limit in conflict.items()]
    if len(stated) == 1:
        lines = [f"No policy can meet {stated[0]}."]
    else:
        lines = [f"These bounds conflict: {', '.join(stated)}."]
    if reason := criteria.remark(limits):
        lines.append(reason)

    if nearest:
        last = list(nearest)[-1]
        feasible = {**limits, last: nearest[last]}
        lines.append("Nearest feasible values, each with the other bounds unchanged:")
        lines += [f"  {criteria.advice(name, value)}" for name, value in nearest.items()]
    else:
        feasible = _loosened_in_turn(criteria, solver, limits)
        lines.append("No single change is enough. These changes together are feasible:")
        for name, limit in limits.items():
            if name not in feasible:
                lines.append(f"  {name}: remove this bound")
            elif feasible[name] != limit:
                lines.append(f"  {criteria.advice(name, feasible[name])}")
    return InfeasibleError(
        "\n".join(lines), conflict=list(conflict), nearest=nearest, feasible=feasible
    )


def with_room(
    error: SolverError,
    criteria: Criteria,
    limits: Limits,
    solve: Callable[[Limits], object],
    monitor: Monitor,
) -> SolverError:
    """The error for limits on the very edge, with looser ones that give a policy, if any do.

    Every value that it offers has been solved for. Its details are those of `explain`.
    """
    if not limits:
        return error
    monitor.stage = "Finding nearby bounds that work"

    def works(changes: Limits) -> bool:
        try:
            solve({**limits, **changes})
        except (SolverError, InfeasibleError):
            monitor.tick()
            return False
        return True

    for room in _ROOMS:
        looser = {
            name: criteria.outward(name, criteria.loosened(name, limit, room))
            for name, limit in limits.items()
        }
        if works(looser):
            alone = {name: value for name, value in looser.items() if works({name: value})}
            return _offering(error, limits, together=looser, alone=alone)
    return error


def _offering(error: SolverError, limits: Limits, together: Limits, alone: Limits) -> SolverError:
    """Offer the changes that each work `alone`, or else those that work `together`."""
    if alone:
        offered = alone
        how = "Any one of these changes" if len(alone) > 1 else "This"
        last = list(alone)[-1]
        feasible = {**limits, last: alone[last]}
    else:
        offered = together
        how = "All of this"
        feasible = {**limits, **together}
    stated = ", ".join(f"{name} = {limits[name]:g}" for name in offered)
    lines = [str(error), f"These bounds leave no room: {stated}. {how} gives a policy:"]
    lines += [f"  {name}: {value:g}" for name, value in offered.items()]
    return SolverError("\n".join(lines), conflict=list(offered), nearest=alone, feasible=feasible)
