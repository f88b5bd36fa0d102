"""Bounds on the very edge of the feasible set: which they are, and nearby values that work."""

from collections.abc import Callable

from slowfade.cmdp.solver import Monitor
from slowfade.control.conflicts import Limits, outward
from slowfade.errors import InfeasibleError, SolverError
from slowfade.model.scenario import Scenario

_ROOMS = (0.01, 0.05)  # the shares by which the bounds are loosened, in turn
_SHARES = ("persistence", "dropped_share", "fade_per_year")  # these cannot exceed 1


def with_slack(name: str, limit: float, share: float) -> float:
    """A bound's limit, loosened by a share of itself."""
    if name == "life_years":
        return limit * (1 - share)
    value = limit * (1 + share) if limit else share / 10
    return min(value, 1) if name in _SHARES else value


def with_room(
    error: SolverError, scenario: Scenario, solve: Callable[[Limits], object], monitor: Monitor
) -> SolverError:
    """The error, with slightly looser bounds that lead to a policy, if there are any.

    Every value that it offers has been solved for. Its details are those of `conflicts.explain`.
    """
    limits = scenario.bounds.given()
    if not limits:
        return error

    def works(changes: Limits) -> bool:
        try:
            solve({**limits, **changes})
        except (SolverError, InfeasibleError):
            monitor.tick()
            return False
        return True

    for room in _ROOMS:
        looser = {
            name: outward(name, with_slack(name, limit, room)) for name, limit in limits.items()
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
