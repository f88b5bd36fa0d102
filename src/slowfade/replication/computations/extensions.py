"""Figs. 13 and 14: the delay-life frontier, and what each policy does."""

import math

import pandas as pd

from slowfade.model.frontier.table import frontier_table, summarise
from slowfade.model.scenario import Scenario
from slowfade.model.system import Policy
from slowfade.replication.computations.points import attempt
from slowfade.replication.study import FrontierStudy

_VISITED = 1e-6  # of the time


def trace_frontier(scenario: Scenario, frontier: FrontierStudy) -> dict[str, pd.DataFrame]:
    table = frontier_table(scenario, frontier.points)
    return {"table": table, "summary": summarise(table)}


def policy_map(policy: Policy) -> pd.DataFrame:
    """By charge and backlog, the long-run chances of serving load and of dumping energy.

    They are empty where the policy is never seen.
    """
    model = policy.model
    state = model.pairs.state
    share = policy.evaluate().mass[state] * policy.probabilities
    pairs = model.states.loc[state, ["charge", "backlog"]].assign(
        time_share=share,
        serving=share * (model.costs["served"] > 0),
        dumping=share * (model.costs["dumped"] > 0),
    )
    cells = pairs.groupby(["charge", "backlog"], as_index=False).sum()
    for name in ("serving", "dumping"):
        cells[name] = (cells[name] / cells.time_share).where(cells.time_share > _VISITED)
    return cells


def map_policies(
    frontier: FrontierStudy, unaware: Policy, aware: Policy
) -> dict[str, pd.DataFrame]:
    """What four policies do at each charge and backlog. One that is not found has an empty row."""
    years = frontier.pictured_life_years
    cap = frontier.pictured_cap
    _, direct = attempt(unaware.model, {"life_years": years})
    policies = [
        ("unaware", "", unaware),
        ("aware", "", aware),
        ("direct", f"{years:g} years", direct and direct.policy),
        ("cap", f"cap {cap}", unaware.model.serve_at_once(cap)),
    ]
    nowhere = pd.DataFrame({"time_share": [math.nan]})
    maps = [
        (policy_map(policy) if policy else nowhere).assign(policy=name, setting=note)
        for name, note, policy in policies
    ]
    return {"table": pd.concat(maps)}
