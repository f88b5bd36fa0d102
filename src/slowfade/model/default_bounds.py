"""Our rule for the four bounds, to which the paper gives no values."""

from collections.abc import Mapping

from slowfade.control.criteria import rounded_up
from slowfade.model.scenario import Scenario


def persistence_by_rule(step: float) -> float:
    """Halfway from 1 - step, below which nothing is feasible, to 1."""
    return round(1 - min(step, 1) / 2, 9)


def bounds_by_rule(scenario: Scenario, unaware: Mapping[str, float]) -> dict[str, float]:
    """From a system and the figures of its aging-unaware policy.

    mean_charge: a quarter of the capacity.
    throughput: twice the mean harvest, which lets all of it in and out. Anything less can be met
        only by leaving the battery full, so that harvest spills.
    step: two thirds of the unaware policy's, to one digit, so that it binds.
    persistence: see `persistence_by_rule`.
    """
    harvest = sum(unaware[name] for name in ("served", "dumped", "spilled", "curtailed"))
    step = float(f"{2 / 3 * unaware['step']:.1g}")
    bounds = {
        "mean_charge": scenario.battery.capacity / 4,
        "throughput": rounded_up(round(2 * harvest, 9)),
        "step": step,
    }
    if scenario.reading.state == "full":
        bounds["persistence"] = persistence_by_rule(step)
    return bounds
