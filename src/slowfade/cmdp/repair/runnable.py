"""From the linear program's optimum to a policy that one device can run.

An optimal measure may share its time between parts of the state space that never, or hardly ever,
lead to each other. No single run then shows its averages. The repair reserves shares s_i of time
for round trips y_i between those parts. Each y_i is an occupation measure, so with r = 1 - sum s_i

    x = r x' + sum s_i y_i,    where x' minimises c . x'  subject to
                               d_k . x' <= (limit_k - sum s_i d_k . y_i) / r

is an occupation measure within the original bounds. `round_trips` finds the parts and links
them, and `rounds` adjusts the shares until the policy settles just within the horizon.

This is a heuristic; its result is not. The policy is evaluated exactly, and the optimum bounds what
a better repair could save. It works on the full model: the states that lumping merges are memory,
which keeps the legs of a trip apart.
"""

import math
from collections.abc import Sequence

import numpy as np

from slowfade.cmdp.certificate import drift, scale_of
from slowfade.cmdp.problem import Bound, Problem, Weights
from slowfade.cmdp.repair.round_trips import (
    BRISK,
    BRISK_REVERSED,
    CHEAPEST,
    DISJOINT,
    NEGOTIATED,
    REVERSED,
    SHORTEST,
    RouteCosts,
    Routing,
)
from slowfade.cmdp.repair.rounds import Repair, RepairTask, Runnable
from slowfade.cmdp.solver import Optimum, Solver
from slowfade.cmdp.ties import lots
from slowfade.errors import SolverError

_STEP_COST = 0.01  # of the objective, for each step of a route: shorter routes, or cheaper ones
_JITTER = 1e-4  # of that cost, so that rounding does not decide between equal routes
_CHEAP = 0.01  # of the objective: a repair that costs more is tried without the cheapest routes
_DEAR = 0.07  # and one that costs more than this, with two other ways to keep the legs apart
_NEAR = 10  # horizons: an attempt that failed by less is worth all the quicker routings


class TooSlowError(SolverError):
    """No policy was found that settles in time. `quickest` is the least settling time seen."""

    def __init__(self, horizon: float, quickest: float) -> None:
        fix = "Loosen a bound a little."
        if horizon < quickest < math.inf:
            fix = (
                f"The quickest one found takes {math.ceil(quickest):,}. Raise "
                "solving.horizon_slots, or loosen a bound."
            )
        super().__init__(
            "The linear program is feasible, but no policy was found that has one recurrent class, "
            f"meets the bounds and settles within {horizon:,.0f} slots. {fix}"
        )
        self.quickest = quickest


def route_costs_at(
    problem: Problem, objective: Weights, bounds: Sequence[Bound], optimum: Optimum
) -> RouteCosts:
    """Each pair's reduced cost at the optimum, plus a cost for each step."""
    certificate = optimum.certificate
    lagrangian = problem.lagrangian(objective, bounds, optimum.duals.multipliers)
    value = drift(problem, lagrangian, optimum.duals.potential)
    reduced_cost = np.maximum(value - certificate.dual_bound, 0)
    step_cost = _STEP_COST * scale_of(certificate.value) * (1 + _JITTER * lots(problem))
    return lambda time_weight: reduced_cost + time_weight * step_cost


def make_runnable(
    solver: Solver,
    objective: Weights,
    bounds: Sequence[Bound],
    optimum: Optimum,
    horizon: float,
    preference: Weights | None = None,
    unrepaired_horizon: float | None = None,
) -> Runnable:
    """The best policy found that settles within `horizon` steps; else `SolverError`.

    An optimum that needs no round trips may take up to `unrepaired_horizon`, if that is given.
    """
    route_costs = route_costs_at(solver.problem, objective, bounds, optimum)
    task = RepairTask(
        objective, bounds, optimum, route_costs, horizon, unrepaired_horizon or horizon, preference
    )
    repairs: list[Repair] = []

    def attempt(*routings: Routing) -> float:
        """Try once more, and return the least share of the objective that any try has cost."""
        repairs.append(Repair(solver, task, routings))
        repairs[-1].run()
        values = [repair.best.value for repair in repairs if repair.best]
        losses = [(value - optimum.certificate.value) / scale_of(value) for value in values]
        return min(losses, default=math.inf)

    loss = attempt(CHEAPEST, DISJOINT)
    if loss > _CHEAP and any(trip.routing == CHEAPEST for trip in repairs[0].trips):
        loss = attempt(DISJOINT)
    near = repairs[-1].quickest < _NEAR * horizon
    quicker_routings = (BRISK, SHORTEST, BRISK_REVERSED) if near else (SHORTEST,)
    for routing in quicker_routings:
        if loss == math.inf:
            loss = attempt(routing)
    if loss == math.inf:
        raise TooSlowError(horizon, min(repair.quickest for repair in repairs))
    if loss > _DEAR and repairs[-1].trips:
        attempt(REVERSED)
        attempt(NEGOTIATED)
    results = [repair.best for repair in repairs if repair.best]
    return min(results, key=lambda runnable: runnable.value)
