"""One attempt at the repair: evaluate the policy, adjust the round trips, and optimise the rest."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from slowfade.cmdp.certificate import BOUND_TOLERANCE, bracket, scale_of
from slowfade.cmdp.chain import Chain, Evaluation, evaluate_chain, refined
from slowfade.cmdp.graph import traps
from slowfade.cmdp.problem import Bound, Weights, combine
from slowfade.cmdp.repair.round_trips import (
    Part,
    RoundTrip,
    RouteCosts,
    Routing,
    ends_of,
    growth,
    plan_round_trips,
    slow_parts,
)
from slowfade.cmdp.repair.routes import NEGLIGIBLE_MASS, Router
from slowfade.cmdp.solver import Optimum, Solver
from slowfade.cmdp.ties import break_ties
from slowfade.errors import InfeasibleError, SolverError

_MOST_ROUNDS = 25  # solves spent before giving up
_AIM = 0.995  # of the horizon
_WORTH_A_ROUND = 0.01  # the least saving, as a share of what the trips cost
_WORTH_A_LARGE_ROUND = 0.04  # the same on a large model
_LEAST_GAIN = 1e-4  # of the objective: a round that gains less is the last
_MOST_TIME_WEIGHT = 1e4  # beyond it routes are already the shortest
_MOST_TRIP_SHARE = 0.95  # the rest of the time must be left to optimise
_MOST_BACKTRACKS = 3  # halvings of a step that made the bounds infeasible, at a solve each
_TRIP_GAP = 2e-3  # of what the trips cost: a large model's gap in optimising the rest
_STUCK = 10  # horizons: on a large model, all parts that take longer to mix are linked at once
_LINKED = 0.8  # of the bias between the slowest parts: stops this far apart already link them


@dataclass(frozen=True)
class Runnable:
    """A policy with one recurrent class, whose bounds are checked from every start."""

    policy: np.ndarray
    evaluation: Evaluation
    value: float
    bound_excess: float


@dataclass(frozen=True)
class RepairTask:
    """An optimum to repair, the program that it solves, and the steps in which it must settle.

    `preference` breaks the ties in what is optimised again.
    """

    objective: Weights
    bounds: Sequence[Bound]
    optimum: Optimum
    route_costs: RouteCosts
    horizon: float
    unrepaired_horizon: float
    preference: Weights | None


class Repair:
    """One attempt at a task, with the given ways to route its round trips.

    After `run`, `best` is the result, if any, and `quickest` is the least settling time seen.
    """

    def __init__(self, solver: Solver, task: RepairTask, routings: Sequence[Routing]) -> None:
        self.problem = solver.problem
        self.solver = solver
        self.task = task
        self.routings = routings
        self.router = Router(self.problem)
        self.trips: list[RoundTrip] = []
        self.margins = np.zeros(len(task.bounds))  # by which each bound is tightened
        self.time_weight = 1.0  # on the way in from states that are not visited
        self.inside = np.ones(self.problem.pairs, dtype=bool)  # the pairs that `solver` has
        self.best: Runnable | None = None
        self.best_shares: list[float] = []
        self.quickest = math.inf

    def run(self) -> None:
        occupation = self._first(self._confined(self.task.optimum.occupation))
        for _ in range(_MOST_ROUNDS):
            if occupation is None:
                break
            self.solver.monitor.tick()
            before = [round_trip.share for round_trip in self.trips]
            if not self._improve(occupation):
                break
            occupation = self._backtracking(before)

    def _first(self, optimal: np.ndarray) -> np.ndarray | None:
        """The measure to try first.

        A large model is spared the rounds that would find its parts one by one, and the routings
        that cross too slowly for it.
        """
        if self.problem.is_large and self.task.unrepaired_horizon == self.task.horizon:
            parts = slow_parts(self.problem, optimal, _STUCK * self.task.horizon)
            if len(parts) > 1:
                self.trips = self._planned(optimal, parts, self.routings[-1:])
                return self._backtracking([])
        return optimal

    def _improve(self, occupation: np.ndarray) -> bool:
        """Try the measure's policy, and adjust the trips and margins. False if that is the end."""
        policy = self.router.policy_of(occupation, self.task.route_costs(self.time_weight))
        chain = Chain.randomised(self.problem, policy)
        evaluation = evaluate_chain(chain)
        settling = evaluation.settling_steps
        self.quickest = min(self.quickest, settling)
        value = combine(self.task.objective, evaluation.averages)
        gain = (self.best.value - value) / scale_of(value) if self.best else math.inf
        if gain <= 0:
            return False
        if settling > (self.task.horizon if self.trips else self.task.unrepaired_horizon):
            return gain > _LEAST_GAIN and self._speed_up(chain, evaluation, occupation)

        bounded = {name for bound in self.task.bounds for name in bound.weights}
        evaluation = refined(chain, evaluation, names={*self.task.objective, *bounded})
        excess = self._excess(policy, evaluation)
        worst_excess = float(excess.max(initial=0))
        if worst_excess > BOUND_TOLERANCE / 2:
            self.margins += 2 * np.maximum(excess, 0)
            return True

        self.best = Runnable(policy, evaluation, value, worst_excess)
        self.best_shares = [trip.share for trip in self.trips]
        if gain <= _LEAST_GAIN or not self.trips:
            return False
        enough = _WORTH_A_LARGE_ROUND if self.problem.is_large else _WORTH_A_ROUND
        return self._rescale(chain, evaluation) > enough

    def _excess(self, policy: np.ndarray, evaluation: Evaluation) -> np.ndarray:
        """(bounds,) how far the policy can be over each limit, from its worst start."""
        excess = []
        for bound in self.task.bounds:
            _, highest = bracket(self.problem, policy, bound.weights, evaluation.biases)
            excess.append(highest - bound.limit)
        return np.array(excess)

    def _confined(self, occupation: np.ndarray) -> np.ndarray:
        """The optimum within the part of the process that nothing can leave.

        A policy's only recurrent class must lie there.
        """
        closed = traps(self.problem)
        if closed.max() > 0:
            raise SolverError("No policy has one recurrent class: some states never meet.")
        inside = closed[self.problem.state] == 0
        if not occupation[~inside].any():
            return occupation
        self.inside = inside
        self.solver = self.solver.on(self.problem.restricted(inside))
        confined = self._reoptimised()
        if confined is None:
            raise SolverError(
                "No policy meets the bounds from every start: some reachable states can never "
                "be left for those where the bounds hold. Allow more actions, or loosen them."
            )
        return confined

    def _backtracking(self, before: list[float]) -> np.ndarray | None:
        """Optimise around the trips; if they leave no room, go halfway back to earlier shares."""
        before += [0.0] * (len(self.trips) - len(before))
        for _ in range(_MOST_BACKTRACKS):
            occupation = self._reoptimised()
            if occupation is not None:
                return occupation
            self._halfway_to(before)
        return None

    def _halfway_to(self, shares: list[float]) -> None:
        for trip, share in zip(self.trips, shares, strict=True):
            trip.share = (trip.share + share) / 2

    def _reoptimised(self) -> np.ndarray | None:
        """The trips, with the best use of the rest of the time. None if they leave no room."""
        rest = 1 - sum(round_trip.share for round_trip in self.trips)
        if rest < 1 - _MOST_TRIP_SHARE:
            return None
        measure = np.zeros(self.problem.pairs)
        for trip in self.trips:
            measure += trip.share * trip.occupation
        shifted = []
        for bound, margin in zip(self.task.bounds, self.margins, strict=True):
            spent = self.problem.cost(bound.weights) @ measure
            shifted.append(replace(bound, limit=(bound.limit - margin - spent) / rest))
        gap = self.solver.finest_gap
        if self.problem.is_large:
            loss = self.task.route_costs(0) @ measure
            gap = max(gap, _TRIP_GAP * float(loss) / scale_of(self.task.optimum.certificate.value))
        try:
            best = self.solver.minimize(self.task.objective, shifted, gap)
        except InfeasibleError:
            return None
        if self.task.preference and not self.problem.is_large:
            best = break_ties(self.solver, self.task.objective, shifted, best, self.task.preference)
        measure[self.inside] += rest * best.occupation
        return measure

    def _rescale(self, chain: Chain, evaluation: Evaluation) -> float:
        """Move the shares toward the horizon. Returns the part of their cost that this saves."""
        price = self.task.route_costs(1)
        costs = np.array([trip.share * (price @ trip.occupation) for trip in self.trips])
        factors = growth(chain, evaluation, self.trips, costs, _AIM * self.task.horizon)
        for trip, factor in zip(self.trips, factors, strict=True):
            trip.share *= factor
        return float(1 - costs @ factors / costs.sum())

    def _planned(
        self, occupation: np.ndarray, parts: list[Part], routings: Sequence[Routing]
    ) -> list[RoundTrip]:
        return plan_round_trips(
            self.router,
            occupation,
            parts,
            horizon=self.task.horizon,
            route_costs=self.task.route_costs,
            routings=routings,
        )

    def _already_linked(self, parts: list[Part], bias: np.ndarray) -> bool:
        """Whether the trips' stops span most of the bias that lies between the parts."""
        stops = [stop for trip in self.trips for stop in trip.stops]
        between_parts = np.ptp(bias[[part.stop for part in parts]])
        return bool(stops) and np.ptp(bias[stops]) > _LINKED * between_parts

    def _speed_up(self, chain: Chain, evaluation: Evaluation, occupation: np.ndarray) -> bool:
        """Act on whatever is slowest. False if nothing more can be done."""
        mass = self.problem.by_state(occupation)
        if evaluation.recurrent_classes > 1:
            labels = range(evaluation.recurrent_classes)
            parts = [Part.of(evaluation.classes == label, mass) for label in labels]
        else:
            slowest = max(evaluation.biases, key=lambda name: evaluation.settling_by_cost[name])
            bias = evaluation.biases[slowest]
            within = np.ptp(bias[mass > NEGLIGIBLE_MASS])
            if within < np.ptp(bias) / 2 and self.time_weight < _MOST_TIME_WEIGHT:
                self.time_weight *= 100  # the slow part is the way in from unvisited states
                return True
            if within <= 0:
                return False
            parts = ends_of(bias, mass)
            if self._already_linked(parts, bias):
                self._rescale(chain, evaluation)
                return True
        if self.best:  # the shares were cut too far
            self._halfway_to(self.best_shares)
            return True
        self.trips += self._planned(occupation, parts, self.routings)
        return True
