"""Figs. 13 and 14: the delay-life frontier, and what each policy does."""

import numpy as np
import pandas as pd

from slowfade.config.scenario import Scenario
from slowfade.config.study import FrontierStudy
from slowfade.control.solve import Controller
from slowfade.policy.policy import Policy
from slowfade.policy.rules import serve_at_once
from slowfade.tradeoff.frontier import frontier_table, summarise

_VISITED = 1e-6


def trace_frontier(scenario: Scenario, frontier: FrontierStudy) -> dict[str, pd.DataFrame]:
    table = frontier_table(scenario, frontier.points)
    return {"table": table, "summary": summarise(table)}


def policy_map(policy: Policy) -> pd.DataFrame:
    """The long-run chance of drawing at each charge and backlog; empty where it is never seen."""
    model, mass = policy.model, policy.evaluate().mass
    drawing = model.problem.by_state(policy.probabilities * (model.draw > 0))
    cells = pd.DataFrame({"time_share": mass, "serving": mass * drawing})
    cells = cells.groupby([model.state.charge, model.state.backlog]).sum()
    cells["serving"] = np.where(
        cells.time_share > _VISITED, cells.serving / cells.time_share, np.nan
    )
    return cells.rename_axis(["charge", "backlog"]).reset_index()


def map_policies(
    frontier: FrontierStudy, unaware: Policy, aware: Policy
) -> dict[str, pd.DataFrame]:
    years, cap = frontier.pictured_life_years, frontier.pictured_cap
    policies = [
        ("unaware", "", unaware),
        ("aware", "", aware),
        (
            "direct",
            f"{years:g} years",
            Controller(unaware.model).solve({"life_years": years}).policy,
        ),
        ("cap", f"cap {cap}", serve_at_once(unaware.model, cap)),
    ]
    maps = [policy_map(policy).assign(policy=name, setting=note) for name, note, policy in policies]
    return {"table": pd.concat(maps)}
