"""Fig. 11: an optimum of the linear program that is not a policy, and the price of one that is."""

import numpy as np
import pandas as pd

from slowfade.cmdp.repair.routes import Router
from slowfade.cmdp.repair.runnable import route_costs_at
from slowfade.control.solve import Controller
from slowfade.model.averages import OBJECTIVE, figures
from slowfade.model.policies.policy import Policy
from slowfade.model.scenario import Scenario
from slowfade.model.simulation.history import sample_history
from slowfade.model.system import build_model
from slowfade.replication.computations.points import attempt
from slowfade.replication.study import Mixture

_POINTS = 100
_BAND = (0.05, 0.95)


def solve_mixture(scenario: Scenario, mixture: Mixture) -> dict[str, pd.DataFrame]:
    limits, model = mixture.bounds.given(), build_model(scenario)
    controller, problem = Controller(model, "cvxpy"), model.problem
    best = controller.optimum(limits)
    occupation = best.optimum.occupation
    route_cost = route_costs_at(problem, OBJECTIVE, best.bounds, best.optimum)(1)
    raw = Policy(model, Router(problem).policy_of(occupation, route_cost))
    runnable = controller.finish(scenario.changed({"bounds": limits}), best)

    def row(part: str, share: float, costs: dict[str, float]) -> dict:
        found = figures(scenario, costs)
        return {"part": part, "share": share, "objective": costs["objective"], **found}

    classes, mass = raw.evaluate().classes, problem.by_state(occupation)
    members = sorted((classes == c for c in range(classes.max() + 1)), key=lambda m: -mass[m].sum())
    rows, runs = [row("optimum", 1, problem.averages(occupation))], {}
    for number, member in enumerate(members, 1):
        share = mass[member].sum()
        costs = problem.averages(occupation * member[problem.state] / share)
        rows.append(row(f"class {number}", share, costs))
        runs[f"class {number}"] = raw, int((mass * member).argmax())
    rows.append({"part": "runnable", "share": 1, **runnable.to_row()})
    runs["runnable"] = runnable.policy, 0

    slots = np.unique(np.geomspace(10, mixture.slots, _POINTS).astype(int))
    running = []
    for part, (policy, state) in runs.items():
        seeds = range(mixture.seed, mixture.seed + mixture.runs)
        histories = (sample_history(policy, mixture.slots, seed, state) for seed in seeds)
        means = np.array([run.throughput.cumsum()[slots - 1] / slots for run in histories])
        low, high = np.quantile(means, _BAND, axis=0)
        columns = {"slot": slots, "mean": means.mean(axis=0), "low": low, "high": high}
        running.append(pd.DataFrame({"part": part, **columns, "runs": mixture.runs}))

    prices = []
    for horizon in sorted(mixture.horizons):
        limited = build_model(scenario.changed({"solving.horizon_slots": horizon}))
        prices.append({"horizon": horizon, **attempt(Controller(limited), limits)[0]})
    bounds = pd.DataFrame([{"part": "bounds", **limits}])
    return {
        "classes": pd.concat([pd.DataFrame(rows), bounds]),
        "running": pd.concat(running),
        "horizons": pd.DataFrame(prices),
    }
