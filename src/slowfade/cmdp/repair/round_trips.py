"""The slow parts of a chain, the round trips that link them, and each trip's share of the time.

The slow parts hardly ever lead to each other, and each trip is an occupation measure of its own.
Trip i has the occupation measure y_i and the share s_i. For a cost c with average g and bias h, and
two states a and b, the derivative of h(a) - h(b) by s_i is the sum over pairs of

    y_i (c - g + P h - h) u / m,

where m is the stationary law and u is the visits from a less the visits from b. One solve for each
stop thus tells how every settling time answers to every share.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from slowfade.cmdp.chain import Chain, Evaluation
from slowfade.cmdp.problem import Problem
from slowfade.cmdp.repair.routes import NEGLIGIBLE_MASS, Router, policy_of

_LEAST_MASS = 0.01  # lighter parts are linked only if they prove to be the slowest
_DISTINCT = 0.2  # of a cost's range: nearer parts may settle in time as they are
_MOST_PARTS = 6  # each costs a route

RouteCosts = Callable[[float], np.ndarray]
"""From a weight on time, each pair's cost of use on a route."""

_FINE = 0.003  # the search for a route ends when a step saves less than this share of its cost
_ROUGH = 0.15  # the same for a route under a penalty, which is itself rough
_START = 1.5  # times the trips that would do if no run ever turned back on the way
_FIRST_SHARE = 0.05  # of the time, at most, before a trip's effect has been seen
_ROOM = 0.15  # a routing that needs a larger share of time is a last resort, however cheap

_MOST_GROWTH = 5  # of a share in one round: fewer rounds, against overshooting
_RELEVANT = 0.4  # of the longest settling time; shorter ones will not become the longest
_LEAST_RESPONSE = 0.15  # a settling time with less elasticity is not set by these trips
_ASCENT_STEPS = 100


class Part(NamedTuple):
    """A set of states. `stop` is its most visited state, and `mass` its share of the time."""

    stop: int
    mass: float

    @classmethod
    def of(cls, member: np.ndarray, mass: np.ndarray) -> "Part":
        return cls(int(np.where(member, mass, -1).argmax()), float(mass[member].sum()))


def ends_of(bias: np.ndarray, mass: np.ndarray) -> list[Part]:
    """The visited states in the lowest and in the highest quarter of a bias's range."""
    visited = mass > NEGLIGIBLE_MASS
    low = bias[visited].min()
    high = bias[visited].max()
    edge = (high - low) / 4
    return [Part.of(visited & end, mass) for end in (bias <= low + edge, bias >= high - edge)]


def slow_parts(problem: Problem, occupation: np.ndarray, steps: float) -> list[Part]:
    """Parts that differ clearly in some cost, and take more than `steps` to mix.

    A state is in a stop's part if runs of about that length from there give it half its due.
    """
    mass = problem.by_state(occupation)
    visited = mass > NEGLIGIBLE_MASS
    policy = occupation * (visited / np.where(visited, mass, 1))[problem.state]
    chain = Chain.randomised(problem, policy * steps / (steps + 1))
    ranges = np.array([np.ptp(cost) for cost in problem.costs.values()])
    unassigned = mass.copy()
    parts: list[Part] = []
    means: list[np.ndarray] = []
    for _ in range(_MOST_PARTS):
        stop = int(unassigned.argmax())
        visits = chain.visits((np.arange(problem.states) == stop).astype(float))
        member = (unassigned > 0) & (visits * mass[stop] > mass * visits[stop] / 2)
        part = Part.of(member, unassigned)
        if part.mass < _LEAST_MASS:
            break
        totals = problem.averages(occupation * member[problem.state])
        mean = np.array(list(totals.values())) / part.mass
        if all((np.abs(mean - other) > _DISTINCT * ranges + 1e-9).any() for other in means):
            parts.append(part)
            means.append(mean)
        unassigned[member] = 0
    return parts


class Routing(NamedTuple):
    """How to choose the two legs of a trip.

    Wherever the legs overlap, a stationary policy forgets which way it was going, and crosses by
    slow diffusion. So one leg pays for using the states of the other.

    time_weight: how much a step counts, beside what it costs.
    overlap_penalty: the most that a step in the other leg's states pays, in typical steps.
    crowd: the part of a leg's typical visits to a state at which the penalty there is at half.
    passes: how often the way out is routed around the way home, which between times gives way too.
    home_is_remotest: whether home is the part that is hardest to reach, or the easiest.
    """

    time_weight: float
    overlap_penalty: float
    crowd: float = 0.1
    passes: int = 1
    home_is_remotest: bool = True


CHEAPEST = Routing(time_weight=1, overlap_penalty=0)
DISJOINT = Routing(time_weight=20, overlap_penalty=100)
SHORTEST = Routing(time_weight=3000, overlap_penalty=3)
REVERSED = DISJOINT._replace(home_is_remotest=False)
BRISK = DISJOINT._replace(time_weight=200)
BRISK_REVERSED = REVERSED._replace(time_weight=200)
NEGOTIATED = Routing(time_weight=20, overlap_penalty=30, crowd=0.5, passes=2)


@dataclass
class RoundTrip:
    """The way between two `stops` and back, as (pairs,) `occupation`, and its `share` of time."""

    stops: list[int]
    occupation: np.ndarray
    share: float
    routing: Routing


def _avoiding(problem: Problem, cost: np.ndarray, legs: np.ndarray, routing: Routing) -> np.ndarray:
    """`cost`, raised in the states that are crowded by any of the `legs`, given by their visits."""
    penalty = np.zeros(problem.states)
    for visits in legs:
        others = problem.by_state(visits)
        crowded = others / (others + routing.crowd * (others @ others) / others.sum())
        penalty = np.maximum(penalty, (cost @ visits) / visits.sum() * crowded)
    return cost + routing.overlap_penalty * penalty[problem.state]


def _visits(
    router: Router, home: int, stops: list[int], cost: np.ndarray, routing: Routing
) -> np.ndarray:
    """(stops, pairs) the visits on the way there and back. One route serves all the ways back."""
    out = np.empty((0, router.problem.pairs))
    out_gain = _ROUGH if routing.overlap_penalty else _FINE
    for _ in range(routing.passes):
        back = router.trips(stops, home, _avoiding(router.problem, cost, out, routing), _FINE)
        out_cost = _avoiding(router.problem, cost, back, routing)
        out = np.concatenate([router.trips([home], stop, out_cost, out_gain) for stop in stops])
    return out + back


def _crossing_rate(problem: Problem, policy: np.ndarray, stops: list[int]) -> float:
    """How often a policy goes there and back: one over the sum of the two hitting times."""
    total = 0.0
    for origin, target in (stops, stops[::-1]):
        chain = Chain.randomised(problem, policy * (problem.state != target))
        total += chain.totals((np.arange(problem.states) != target).astype(float))[origin]
    return 1 / total


def plan_round_trips(
    router: Router,
    occupation: np.ndarray,
    parts: Sequence[Part],
    *,
    horizon: float,
    route_costs: RouteCosts,
    routings: Sequence[Routing],
) -> list[RoundTrip]:
    """A round trip from one part, home, to each of the others.

    Of the routings, each trip takes the one that most cheaply makes the measure's policy cross.
    Home is best the part that is hardest to reach: the long way there takes the cheapest route, and
    the short ways out keep clear of it.
    """
    problem = router.problem
    stops = [part.stop for part in parts]
    sign = 1 if routings[0].home_is_remotest else -1
    *others, home = sorted(parts, key=lambda part: sign * router.remoteness(stops, part.stop))
    rates = {part.stop: max(min(part.mass, home.mass), 1e-6) / horizon for part in others}

    def trips(routing: Routing) -> list[RoundTrip]:
        cost = route_costs(routing.time_weight)
        visits_by_stop = _visits(router, home.stop, list(rates), cost, routing)
        planned = []
        for (stop, rate), visits in zip(rates.items(), visits_by_stop, strict=True):
            steps = visits.sum()
            share = min(_START * rate * steps, _FIRST_SHARE)
            planned.append(RoundTrip([home.stop, stop], visits / steps, share, routing))
        return planned

    def merit(trip: RoundTrip, policy: np.ndarray, before: float) -> tuple[float, float]:
        """The share of time that a trip would need, and then its cost. Less is better."""
        measure = (1 - trip.share) * occupation + trip.share * trip.occupation
        gain = _crossing_rate(problem, policy_of(problem, measure, policy), trip.stops) - before
        needed = trip.share * rates[trip.stops[1]] / max(gain, 1e-15)
        return max(needed, _ROOM), needed * (route_costs(1) @ trip.occupation)

    def best(options: Sequence[RoundTrip]) -> RoundTrip:
        if len(options) == 1:
            return options[0]
        policy = router.policy_of(occupation, route_costs(1))
        before = _crossing_rate(problem, policy, options[0].stops)
        return min(options, key=lambda trip: merit(trip, policy, before))

    by_routing = [trips(routing) for routing in routings]
    return [best(options) for options in zip(*by_routing, strict=True)]


def _slopes(
    chain: Chain,
    evaluation: Evaluation,
    trips: Sequence[RoundTrip],
    stops: list[int],
    names: list[str],
) -> np.ndarray:
    """(names, stops, trips) the derivative of h(stop) - h(first stop) by the log of a share."""
    problem = chain.problem
    visited = evaluation.mass > NEGLIGIBLE_MASS
    per_mass = visited / np.where(visited, evaluation.mass, 1)
    slopes = np.zeros((len(names), len(stops), len(trips)))
    for place, stop in enumerate(stops[1:], 1):
        weight = (chain.extra_visits(stop, stops[0]) * per_mass)[problem.state]
        for index, trip in enumerate(trips):
            flow = trip.share * trip.occupation * weight
            moved = problem.inflow(flow) - problem.by_state(flow)
            total = flow.sum()
            for row, name in enumerate(names):
                excess = problem.costs[name] @ flow - evaluation.averages[name] * total
                slopes[row, place, index] = excess + evaluation.biases[name] @ moved
    return slopes


def spans(
    chain: Chain, evaluation: Evaluation, trips: Sequence[RoundTrip]
) -> tuple[np.ndarray, np.ndarray]:
    """The settling times that matter, and how each answers to the shares.

    A *span* is a cost together with two stops that are slow to mix. This returns (spans,) the
    settling time that each accounts for, and (spans, trips) its elasticities: the per cent by which
    it falls for one per cent more of a share.
    """
    stops = sorted({stop for trip in trips for stop in trip.stops})
    least = _RELEVANT * evaluation.settling_steps
    names = [name for name, time in evaluation.settling_by_cost.items() if time >= least]
    times = []
    elasticities = []
    for name, slopes in zip(names, _slopes(chain, evaluation, trips, stops, names), strict=True):
        at_stops = evaluation.biases[name][stops]
        whole = np.ptp(evaluation.biases[name])
        for low, high in combinations(np.argsort(at_stops), 2):
            span = whole - (np.ptp(at_stops) - (at_stops[high] - at_stops[low]))
            time = evaluation.settling_by_cost[name] * (span / whole)
            if time >= least:
                times.append(time)
                elasticities.append((slopes[low] - slopes[high]) / span)
    return np.array(times), np.array(elasticities)


def growth(
    chain: Chain, evaluation: Evaluation, trips: Sequence[RoundTrip], cost: np.ndarray, aim: float
) -> np.ndarray:
    """The factor for each share that brings the settling time to `aim` most cheaply.

    `cost` is what each trip costs now. Trips act like resistances in series: with factors 1 / z,
    elasticities e and their sum E, a settling time is taken to change by (e . z / E) ** E. Its
    limit is then linear in z.
    """
    time, elasticities = spans(chain, evaluation, trips)
    elasticities = np.maximum(elasticities, 1e-6)
    total = elasticities.sum(axis=1)
    room = (aim / time) ** (1 / np.maximum(total, _LEAST_RESPONSE))
    rows = elasticities / (total * np.clip(room, 1 / _MOST_GROWTH, _MOST_GROWTH))[:, None]
    rows = rows[(total > _LEAST_RESPONSE) | (time == time.max())]
    multipliers = np.ones(len(rows))
    for _ in range(
        _ASCENT_STEPS
    ):  # least cost / z with rows @ z <= 1, by ascent on the multipliers
        z = np.clip(np.sqrt(cost / (multipliers @ rows)), 1 / _MOST_GROWTH, _MOST_GROWTH)
        multipliers = np.clip(multipliers * (rows @ z) ** 2, 1e-100, 1e100)
    return np.clip((rows @ z).max() / z, 1 / _MOST_GROWTH, _MOST_GROWTH)
