"""Figs. 13 and 14: the delay-life frontier, and what each policy does."""

import math

import pandas as pd

from slowfade.control.frontier.table import frontier_table, summarise
from slowfade.control.solve import Controller
from slowfade.model.policies.picture import policy_map
from slowfade.model.policies.policy import Policy
from slowfade.model.policies.rules import serve_at_once
from slowfade.model.scenario import Scenario
from slowfade.replication.computations.points import attempt
from slowfade.replication.study import FrontierStudy


def trace_frontier(scenario: Scenario, frontier: FrontierStudy) -> dict[str, pd.DataFrame]:
    table = frontier_table(scenario, frontier.points)
    return {"table": table, "summary": summarise(table)}


def map_policies(
    frontier: FrontierStudy, unaware: Policy, aware: Policy
) -> dict[str, pd.DataFrame]:
    """What four policies do at each charge and backlog. One that is not found has an empty row."""
    years = frontier.pictured_life_years
    cap = frontier.pictured_cap
    _, direct = attempt(Controller(unaware.model), {"life_years": years})
    policies = [
        ("unaware", "", unaware),
        ("aware", "", aware),
        ("direct", f"{years:g} years", direct and direct.policy),
        ("cap", f"cap {cap}", serve_at_once(unaware.model, cap)),
    ]
    nowhere = pd.DataFrame({"time_share": [math.nan]})
    maps = [
        (policy_map(policy) if policy else nowhere).assign(policy=name, setting=note)
        for name, note, policy in policies
    ]
    return {"table": pd.concat(maps)}
