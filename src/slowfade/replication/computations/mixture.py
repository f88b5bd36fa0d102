"""Fig. 11: an optimum of the linear program that is not a policy, and the price of one that is."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from slowfade import build_model
from slowfade.cmdp.repair.routes import Router
from slowfade.cmdp.repair.runnable import route_costs_at
from slowfade.model.averages import OBJECTIVE, figures
from slowfade.model.scenario import Scenario
from slowfade.model.simulation import sample_history
from slowfade.model.system import Policy
from slowfade.replication.computations.points import attempt
from slowfade.replication.study import Mixture

_POINTS = 100  # along each curve
_BAND = (0.05, 0.95)


class _Run(NamedTuple):
    """A policy, and the number of the state in which its runs begin."""

    policy: Policy
    start: int


def solve_mixture(scenario: Scenario, mixture: Mixture) -> dict[str, pd.DataFrame]:
    """The optimum's recurrent classes, runs in each of them, and the price of each horizon.

    If the bounds give no policy, there are no runs, and the row of the bounds says why.
    """
    limits = mixture.bounds.given()
    model = build_model(scenario)
    problem = model.problem
    outcome, runnable = attempt(model, limits)
    bounds = pd.DataFrame([{"part": "bounds", **limits}])
    if runnable is None:
        return {
            "classes": bounds.assign(status=outcome["status"], note=outcome["note"]),
            "running": pd.DataFrame(columns=["part", "slot", "mean", "low", "high", "runs"]),
            "horizons": pd.DataFrame([{"horizon": min(mixture.horizons), **outcome}]),
        }
    best = runnable.program
    occupation = runnable.occupation
    route_costs = route_costs_at(problem, OBJECTIVE, best.bounds, best.optimum)
    raw = Policy(model, Router(problem).policy_of(occupation, route_costs(1)))

    def row(part: str, share: float, measure: np.ndarray) -> dict:
        costs = problem.averages(measure)
        labels = {"part": part, "share": share, "objective": costs["objective"]}
        return labels | figures(scenario, costs)

    mass = problem.by_state(occupation)
    rows = [row("optimum", share=1, measure=occupation)]
    runs = {}
    for number, member in enumerate(_classes_by_mass(raw, mass), 1):
        share = mass[member].sum()
        rows.append(row(f"class {number}", share, occupation * member[problem.state] / share))
        runs[f"class {number}"] = _Run(raw, start=int((mass * member).argmax()))
    rows.append({"part": "runnable", "share": 1, **outcome})
    runs["runnable"] = _Run(runnable.policy, start=0)

    running = [_running_throughput(part, run, mixture) for part, run in runs.items()]
    return {
        "classes": pd.concat([pd.DataFrame(rows), bounds]),
        "running": pd.concat(running),
        "horizons": _price_horizons(scenario, mixture),
    }


def _classes_by_mass(policy: Policy, mass: np.ndarray) -> list[np.ndarray]:
    """A (states,) mask for each recurrent class, the heaviest first."""
    evaluation = policy.evaluate()
    members = [evaluation.classes == label for label in range(evaluation.recurrent_classes)]
    return sorted(members, key=lambda member: -mass[member].sum())


def _running_throughput(part: str, run: _Run, mixture: Mixture) -> pd.DataFrame:
    """The mean throughput so far, over many runs, with its central band."""
    slots = np.unique(np.geomspace(10, mixture.slots, _POINTS).astype(int))
    means = np.empty((mixture.runs, len(slots)))
    for index in range(mixture.runs):
        history = sample_history(run.policy, mixture.slots, mixture.seed + index, run.start)
        means[index] = history.throughput.cumsum()[slots - 1] / slots
    low, high = np.quantile(means, _BAND, axis=0)
    columns = {"slot": slots, "mean": means.mean(axis=0), "low": low, "high": high}
    return pd.DataFrame({"part": part, **columns, "runs": mixture.runs})


def _price_horizons(scenario: Scenario, mixture: Mixture) -> pd.DataFrame:
    rows = []
    for horizon in sorted(mixture.horizons):
        model = build_model(scenario.changed({"solving.horizon_slots": horizon}))
        row, _ = attempt(model, mixture.bounds.given())
        rows.append({"horizon": horizon, **row})
    return pd.DataFrame(rows)
