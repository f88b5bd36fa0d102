"""One attempt at the repair: evaluate the policy, adjust the round trips, and optimise the rest."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from slowfade.cmdp.certificate import BOUND_TOLERANCE, bracket, scale_of
from slowfade.cmdp.chain import Chain
from slowfade.cmdp.evaluation import Evaluation, evaluate_chain, refined
from slowfade.cmdp.graph import closed_classes
from slowfade.cmdp.problem import Bound, Weights, combine
from slowfade.cmdp.repair.parts import Part, ends_of, slow_parts
from slowfade.cmdp.repair.round_trips import RoundTrip, RouteCosts, Routing, plan_round_trips
from slowfade.cmdp.repair.routes import NEGLIGIBLE_MASS, Router
from slowfade.cmdp.repair.shares import growth
from slowfade.cmdp.solver import DEFAULT_GAP, Optimum, Solver
from slowfade.errors import InfeasibleError, SolverError

_LARGE = 20_000  # states: from here on, each route and each round is worth saving
_MOST_ROUNDS = 25  # solves spent before giving up
_AIM = 0.995  # of the horizon
_WORTH_A_ROUND, _WORTH_A_LARGE_ROUND = 0.01, 0.04  # savings, as shares of what the trips cost
_LEAST_GAIN = 1e-4  # of the objective: a round that gains less is the last
_MOST_TIME_WEIGHT = 1e4  # beyond it routes are already the shortest
_MOST_TRIP_SHARE = 0.95  # the rest of the time must be left to optimise
_MOST_BACKTRACKS = 3  # halvings of a step that made the bounds infeasible, at a solve each
_TRIP_GAP = 2e-3  # of what the trips cost: the gap allowed in optimising the rest
_STUCK = 10  # horizons: on a large model, all parts that take longer to mix are linked at once


@dataclass(frozen=True)
class Runnable:
    """A policy with one recurrent class, whose bounds are checked from every start."""

    policy: np.ndarray
    evaluation: Evaluation
    value: float
    bound_excess: float


class Repair:
    """After `run`, `best` is the result, if any, and `quickest` the least settling time seen."""

    def __init__(
        self,
        solver: Solver,
        objective: Weights,
        bounds: Sequence[Bound],
        optimum: Optimum,
        route_costs: RouteCosts,
        horizon: float,
        routings: Sequence[Routing],
    ) -> None:
        self.problem, self.solver = solver.problem, solver
        self.objective, self.bounds, self.optimum = objective, bounds, optimum
        self.route_costs, self.horizon, self.routings = route_costs, horizon, routings
        self.quickest = math.inf
        self.trips: list[RoundTrip] = []
        self.margins = np.zeros(len(bounds))
        self.time_weight, self.router = 1.0, Router(self.problem)
        self.best: Runnable | None = None
        self.best_shares: list[float] = []
        self.inside = np.ones(self.problem.pairs, dtype=bool)

    def run(self) -> None:
        occupation = self._first(self._confined(self.optimum.occupation))
        for _ in range(_MOST_ROUNDS):
            if occupation is None:
                break
            self.solver.monitor.tick()
            before = [round_trip.share for round_trip in self.trips]
            if not self._improve(occupation):
                break
            occupation = self._backtracking(before)

    def _first(self, optimal: np.ndarray) -> np.ndarray | None:
        """The measure to try first. A large model is spared the rounds that would find its parts
        one by one, and the routings that cross too slowly for it."""
        if self.problem.states > _LARGE:
            parts = slow_parts(self.problem, optimal, _STUCK * self.horizon)
            if len(parts) > 1:
                self.trips = self._planned(optimal, parts, self.routings[-1:])
                return self._backtracking([])
        return optimal

    def _improve(self, occupation: np.ndarray) -> bool:
        """Try the measure's policy, and adjust the trips and margins. False if that is the end."""
        policy = self.router.policy_of(occupation, self.route_costs(self.time_weight))
        chain = Chain.randomised(self.problem, policy)
        found = evaluate_chain(chain)
        settling = found.settling_steps
        self.quickest = min(self.quickest, settling)
        value = combine(self.objective, found.averages)
        gain = (self.best.value - value) / scale_of(value) if self.best else math.inf
        if gain <= 0:
            return False
        if settling > self.horizon:
            return gain > _LEAST_GAIN and self._speed_up(chain, found, occupation)
        checked = {*self.objective, *(name for bound in self.bounds for name in bound.weights)}
        found = refined(chain, found, checked)
        if (over := self._excess(policy, found)).max(initial=0) > BOUND_TOLERANCE / 2:
            self.margins += 2 * np.maximum(over, 0)
            return True
        self.best = Runnable(policy, found, value, float(over.max(initial=0)))
        self.best_shares = [trip.share for trip in self.trips]
        enough = _WORTH_A_LARGE_ROUND if self.problem.states > _LARGE else _WORTH_A_ROUND
        return gain > _LEAST_GAIN and bool(self.trips) and self._rescale(chain, found) > enough

    def _excess(self, policy: np.ndarray, found: Evaluation) -> np.ndarray:
        highest = [bracket(self.problem, policy, b.weights, found.biases)[1] for b in self.bounds]
        return np.array(highest) - [bound.limit for bound in self.bounds]

    def _confined(self, occupation: np.ndarray) -> np.ndarray:
        """A lone recurrent class must lie in the part of the process that nothing can leave."""
        closed = closed_classes(self.problem, self.inside)
        if closed.max() > 0:
            raise SolverError(
                "No policy has one recurrent class: some states can never reach each other, "
                "whatever is done. Give arrival chains in which every state can return."
            )
        inside = closed[self.problem.state] == 0
        if not occupation[~inside].any():
            return occupation
        self.inside, self.solver = inside, self.solver.on(self.problem.restricted(inside))
        if (confined := self._reoptimised()) is None:
            raise SolverError(
                "No policy meets the bounds from every start: some reachable states can never "
                "be left for those where the bounds hold. Allow more actions, or loosen them."
            )
        return confined

    def _backtracking(self, before: list[float]) -> np.ndarray | None:
        """Optimise around the trips; if they leave no room, go halfway back to earlier shares."""
        before += [0.0] * (len(self.trips) - len(before))
        for _ in range(_MOST_BACKTRACKS):
            if (occupation := self._reoptimised()) is not None:
                return occupation
            self._halfway_to(before)
        return None

    def _halfway_to(self, shares: list[float]) -> None:
        for trip, share in zip(self.trips, shares, strict=True):
            trip.share = (trip.share + share) / 2

    def _reoptimised(self) -> np.ndarray | None:
        rest = 1 - sum(round_trip.share for round_trip in self.trips)
        if rest < 1 - _MOST_TRIP_SHARE:
            return None
        measure = sum((t.share * t.occupation for t in self.trips), np.zeros(self.problem.pairs))
        shifted = [
            replace(b, limit=(b.limit - margin - self.problem.cost(b.weights) @ measure) / rest)
            for b, margin in zip(self.bounds, self.margins, strict=True)
        ]
        loss = self.route_costs(0) @ measure / scale_of(self.optimum.certificate.value)
        gap = max(DEFAULT_GAP, _TRIP_GAP * float(loss))
        try:
            best = self.solver.minimize(self.objective, shifted, gap)
        except InfeasibleError:
            return None
        measure[self.inside] += rest * best.occupation
        return measure

    def _rescale(self, chain: Chain, found: Evaluation) -> float:
        """Move the shares toward the horizon. Returns the part of their cost that this saves."""
        price = self.route_costs(1)
        costs = np.array([trip.share * (price @ trip.occupation) for trip in self.trips])
        factors = growth(chain, found, self.trips, costs, _AIM * self.horizon)
        for trip, factor in zip(self.trips, factors, strict=True):
            trip.share *= factor
        return float(1 - costs @ factors / costs.sum())

    def _planned(
        self, occupation: np.ndarray, parts: list[Part], routings: Sequence[Routing]
    ) -> list[RoundTrip]:
        return plan_round_trips(
            self.router, occupation, parts, self.horizon, self.route_costs, routings
        )

    def _speed_up(self, chain: Chain, found: Evaluation, occupation: np.ndarray) -> bool:
        """Act on whatever is slowest. False if nothing more can be done."""
        mass = self.problem.by_state(occupation)
        if found.recurrent_classes > 1:
            parts = [Part.of(found.classes == i, mass) for i in range(found.recurrent_classes)]
        else:
            bias = found.biases[max(found.biases, key=found.settling_by_cost.__getitem__)]
            within = np.ptp(bias[mass > NEGLIGIBLE_MASS])
            if within < np.ptp(bias) / 2 and self.time_weight < _MOST_TIME_WEIGHT:
                self.time_weight *= 100  # the slow part is the way in from unvisited states
                return True
            if within <= 0:
                return False
            parts, stops = ends_of(bias, mass), [s for trip in self.trips for s in trip.stops]
            if stops and np.ptp(bias[stops]) > 0.8 * np.ptp(bias[[part.stop for part in parts]]):
                self._rescale(chain, found)
                return True
        if self.best:  # the shares were cut too far
            self._halfway_to(self.best_shares)
            return True
        self.trips += self._planned(occupation, parts, self.routings)
        return True
