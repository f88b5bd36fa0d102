"""Whether what is exported meets what was asked of it."""

from dataclasses import dataclass
from typing import Any

from slowfade.model.system import Policy

TOLERANCE = 1e-4  # of a bound's value
_ROUNDING = 1e-12  # of the load
_SMALLEST_BOUND = 1e-2  # smaller bounds get the tolerance of this one


@dataclass(frozen=True)
class BoundCheck:
    limit: float
    value: float
    met: bool


@dataclass(frozen=True)
class Check:
    """An exported controller's figures beside its bounds.

    A solved policy is evaluated exactly on its model. A design's figures are those of its report.
    """

    objective: float
    recurrent_classes: int
    bounds: dict[str, BoundCheck]

    @property
    def passed(self) -> bool:
        return self.recurrent_classes == 1 and all(bound.met for bound in self.bounds.values())


def check(policy: Policy) -> Check:
    """Evaluate a policy on its model, against the bounds of that model's scenario."""
    scenario = policy.model.scenario
    evaluation = policy.evaluate()
    bounds = {}
    for name, limit in scenario.bounds.given().items():
        value = evaluation.averages[name]
        excess = limit - value if name == "life_years" else value - limit
        met = excess <= TOLERANCE * max(limit, _SMALLEST_BOUND)
        bounds[name] = BoundCheck(limit, value, met=bool(met))
    return Check(evaluation.averages["objective"], evaluation.recurrent_classes, bounds)


def check_design(summary: dict[str, Any], controller: str) -> Check:
    """Compare a controller's replayed figures in `design.json` with the design's goal.

    The header's arithmetic is the replay's, so those figures hold for the header too.
    """
    replayed = summary["controllers"][controller]["replayed"]
    goal = summary["goal"]
    supply = summary["supply"]

    bounds = {}
    # An undersized device gets no credit for its life, since an empty cell lasts too.
    if goal["life_years"] and supply["carries"]:
        life = replayed["life_years"]
        bounds["life_years"] = BoundCheck(goal["life_years"], life, met=life >= goal["life_years"])
    limit = goal["dropped_share"] if supply["carries"] else supply["tolerated"]
    if (enough := summary.get("answer", {}).get("allowed_dropped_share")) is not None:
        limit = enough
    dropped = replayed["dropped_share"]
    bounds["dropped_share"] = BoundCheck(limit, dropped, met=dropped <= limit + _ROUNDING)
    return Check(objective=replayed["mean_squared_backlog"], recurrent_classes=1, bounds=bounds)
