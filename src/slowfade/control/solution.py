"""What `solve` returns, and its stored form."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from slowfade.common.files import StrPath, write_json, write_text
from slowfade.common.result_folder import saving
from slowfade.errors import SlowfadeError
from slowfade.model.policies.policy import Policy
from slowfade.model.policies.stored import FILE_NAME, save_policy

VERSION = 1
_UNPRINTED = ("policy", "occupation")
_ROW = (
    "objective",
    "lower_bound",
    "runnable_cost",
    "settling_slots",
    "horizon_slots",
    "states",
    "mean_charge",
    "throughput",
    "step",
    "persistence",
    "fade_per_year",
    "life_years",
    "charge_std",
    "saturation",
    "mean_backlog",
    "mean_wait_slots",
    "dropped_share",
    "dropped",
    "dumped",
)


@dataclass(frozen=True, eq=False)
class Solution:
    """A policy with one recurrent class that meets every bound from every reachable start.

    status: "optimal" if `objective` is within the stated gap of `lower_bound`, else "feasible".
    objective: the policy's long-run mean of f(Y), evaluated on its own chain.
    lower_bound: a proved floor on the objective of any policy within the bounds.
    settling_slots: after T slots from any start, each expected running average is within
        settling_slots / T of its range from its long-run value. At most `horizon_slots`, which is
        lengthened, with a warning, if the scenario sets none and the default is too short.
    runnable_cost: the objective given up to have one recurrent class and settle in time.
    shadow_prices: the optimum's fall for each unit that a linear bound is raised. Where the optimum
        has a kink at the bound, this is some value between its slopes on the two sides.
    certificate: residuals and gaps, measured independently of the solver.
    occupation: the linear program's own optimum, before any repair.
    """

    status: str
    objective: float
    lower_bound: float
    recurrent_classes: int
    settling_slots: float
    horizon_slots: float
    runnable_cost: float
    states: int
    solver: str
    averages: dict[str, float]
    shadow_prices: dict[str, float]
    certificate: dict[str, float]
    policy: Policy
    occupation: np.ndarray
    warnings: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """What `slowfade solve --json` prints."""
        fields = {name: value for name, value in vars(self).items() if name not in _UNPRINTED}
        return {"version": VERSION, **fields, "warnings": list(self.warnings)}

    def to_row(self) -> dict[str, Any]:
        """The figures as one row of a table."""
        figures = vars(self) | self.averages
        return {
            "status": self.status,
            **{name: figures[name] for name in _ROW},
            "note": " ".join(self.warnings),
        }

    @staticmethod
    def failed_row(error: SlowfadeError) -> dict[str, Any]:
        """The row of a point that has no solution."""
        note = " ".join(str(error).split())
        return {"status": error.status, **dict.fromkeys(_ROW, math.nan), "note": note}

    def save(self, out: StrPath) -> None:
        """Write `policy.npz`, `result.json` and `scenario.resolved.yaml` into a folder."""
        scenario = self.policy.model.scenario
        with saving(out, "solve") as folder:
            save_policy(self.policy, folder / FILE_NAME)
            write_text(folder / "scenario.resolved.yaml", scenario.to_yaml())
            write_json(folder / "result.json", self.to_dict())
