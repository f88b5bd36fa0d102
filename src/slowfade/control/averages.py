"""The figures that users read and bound, in terms of the model's linear costs."""

import math
from collections.abc import Mapping

from slowfade.aging.base import Wear
from slowfade.aging.millner import Millner
from slowfade.cmdp.problem import Bound
from slowfade.config.scenario import Scenario

OBJECTIVE = {"objective": 1.0}
PAPER_BOUNDS = ("mean_charge", "throughput", "step", "persistence")
FADE_BOUNDS = ("fade_per_year", "life_years")


def charge_deviation(costs: Mapping[str, float]) -> float:
    return math.sqrt(max(costs["charge_squared"] - costs["mean_charge"] ** 2, 0))


def stationary_wear(scenario: Scenario, costs: Mapping[str, float]) -> Wear:
    """Millner's law from long-run averages."""
    capacity = scenario.battery.capacity
    return Millner(scenario.aging).from_moments(
        costs["mean_charge"] / capacity,
        charge_deviation(costs) / capacity,
        costs["throughput"] * scenario.slots_per_year / (2 * capacity),
    )


def figures(scenario: Scenario, costs: Mapping[str, float]) -> dict[str, float]:
    """Every reported average. The wait follows from Little's law."""
    wear, served, dropped = stationary_wear(scenario, costs), costs["served"], costs["dropped"]
    stuck = math.inf if costs["mean_backlog"] > 1e-12 else 0.0
    return {
        **{name: costs.get(name, math.nan) for name in PAPER_BOUNDS},
        "fade_per_year": wear.fade_per_year,
        "life_years": wear.life_years,
        "charge_std": charge_deviation(costs),
        "saturation": costs["saturation"],
        "mean_backlog": costs["mean_backlog"],
        "mean_wait_slots": costs["mean_backlog"] / served if served > 1e-12 else stuck,
        "dropped_share": dropped / (dropped + served) if dropped > 0 else 0.0,
        **{name: costs[name] for name in ("dropped", "served", "dumped", "spilled", "curtailed")},
    }


def linear_bound(name: str, limit: float) -> Bound:
    """A bound on a ratio of averages is linear once it is multiplied out."""
    if name == "dropped_share":
        return Bound(name, {"dropped": 1 - limit, "served": -limit}, 0)
    if name == "mean_wait_slots":
        return Bound(name, {"mean_backlog": 1, "served": -limit}, 0)
    return Bound.on(name, limit)


def price_per_unit(name: str, costs: Mapping[str, float]) -> float:
    """How far a bound's linear form moves when its limit rises by one."""
    moved = {
        "dropped_share": costs["dropped"] + costs["served"],
        "mean_wait_slots": costs["served"],
    }
    return moved.get(name, 1.0)


def fade_budget(scenario: Scenario, limits: Mapping[str, float]) -> float:
    """The yearly fade that the limits allow; infinite if they say nothing of it."""
    over_life = 1 - scenario.aging.end_of_life_capacity
    by_life = over_life / limits["life_years"] if "life_years" in limits else math.inf
    return min(limits.get("fade_per_year", math.inf), by_life)
