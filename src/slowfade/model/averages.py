"""The figures that users read and bound, in terms of the model's linear costs."""

import math
from collections.abc import Mapping

from slowfade.aging.millner import Millner
from slowfade.aging.usage import Wear
from slowfade.control.criteria import NOTHING, Ratio
from slowfade.model.dynamics import Dynamics
from slowfade.model.scenario import Scenario

OBJECTIVE = {"objective": 1.0}
PAPER_BOUNDS = ("mean_charge", "throughput", "step", "persistence")
FADE_BOUNDS = ("fade_per_year", "life_years")
_SERVICE = ("saturation", "mean_backlog", "mean_wait_slots", "dropped_share")
_FLOWS = ("dropped", "served", "dumped", "spilled", "curtailed")


WAIT_SLOTS = Ratio({"mean_backlog": 1}, {"served": 1})  # by Little's law
DROPPED_SHARE = Ratio({"dropped": 1}, {"dropped": 1, "served": 1})


def charge_deviation(costs: Mapping[str, float]) -> float:
    """The standard deviation of the charge in energy units, from the average costs."""
    variance = costs["charge_squared"] - costs["mean_charge"] ** 2
    is_rounding = variance < NOTHING * max(costs["charge_squared"], 1)
    return 0.0 if is_rounding else math.sqrt(variance)


def stationary_wear(scenario: Scenario, costs: Mapping[str, float]) -> Wear:
    """Millner's law from long-run averages."""
    capacity = scenario.battery.capacity
    return Millner(scenario.aging).from_moments(
        costs["mean_charge"] / capacity,
        charge_deviation(costs) / capacity,
        costs["throughput"] * scenario.slots_per_year / (2 * capacity),
    )


def ratio(scenario: Scenario, name: str) -> Ratio | None:
    """The numerator and denominator of a figure that is a ratio of averages, else None."""
    if name == "persistence" and Dynamics(scenario).counts_moves:
        return Ratio({"persistence": 1}, {"moves": 1})
    return {"mean_wait_slots": WAIT_SLOTS, "dropped_share": DROPPED_SHARE}.get(name)


def figure(scenario: Scenario, name: str, costs: Mapping[str, float]) -> float:
    """One average or ratio of averages. It is NaN if the model does not have it."""
    parts = ratio(scenario, name)
    return parts.at(costs) if parts else costs.get(name, math.nan)


def figures(scenario: Scenario, costs: Mapping[str, float]) -> dict[str, float]:
    """Every reported average."""
    wear = stationary_wear(scenario, costs)
    return {
        **{name: figure(scenario, name, costs) for name in PAPER_BOUNDS},
        "fade_per_year": wear.fade_per_year,
        "life_years": wear.life_years,
        "charge_std": charge_deviation(costs),
        **{name: figure(scenario, name, costs) for name in _SERVICE + _FLOWS},
    }


def fade_budget(scenario: Scenario, limits: Mapping[str, float]) -> float:
    """The yearly fade that the limits allow; infinite if they say nothing of it."""
    over_life = 1 - scenario.aging.end_of_life_capacity
    by_life = over_life / limits["life_years"] if "life_years" in limits else math.inf
    return min(limits.get("fade_per_year", math.inf), by_life)
