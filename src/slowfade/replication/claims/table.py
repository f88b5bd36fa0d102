"""The claims table, with Section V's claims judged again under every way to break ties.

A tie-break is a rule, such as "the least throughput", that picks one optimal solution at every
point. Along a sweep it may also drift steadily from one end of a range to the other; the optimal
face is convex, so every value on the way is attained. The two policies may follow different rules.
A verdict that differs between rules is undetermined by the paper.

Rules that jump to and fro are not tried. They would put ripples as wide as the range on any curve,
and say nothing of its trend.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from slowfade.model.scenario import Scenario
from slowfade.replication.claims import theory
from slowfade.replication.claims.heavy_load import heavy_load_claims, with_other_bounds
from slowfade.replication.claims.premises import unmet_premises, withheld
from slowfade.replication.claims.sweeps import sweep_claims
from slowfade.replication.claims.verdict import EMPIRICAL, Claim, across_ties
from slowfade.replication.study import Reported, Sweep

_TRENDING = ("fade_per_year", "mean_charge")  # the claims on sweeps use these, and the delay


@dataclass(frozen=True)
class Solved:
    """The solutions under the scenario's own tie-break, and the extremes among their ties."""

    table: pd.DataFrame
    ties: pd.DataFrame


def _with_drifts(ties: pd.DataFrame) -> pd.DataFrame:
    """A sweep's extremes, and the rules that drift from each to its opposite."""
    ties = ties[["key", "value", "policy", "extreme", "objective", *_TRENDING]]
    by_rule = {rule: rows.reset_index(drop=True) for rule, rows in ties.groupby("extreme")}
    drifts = []
    for quantity in _TRENDING:
        for first, last in (("least", "most"), ("most", "least")):
            start = by_rule[f"{first} {quantity}"]
            end = by_rule[f"{last} {quantity}"]
            progress = (start.value - start.value.min()) / (np.ptp(start.value) or 1)
            between = start[quantity] + progress * (end[quantity] - start[quantity])
            drift = start.assign(extreme=f"{first} to {last} {quantity}")
            drift[quantity] = between
            drifts.append(drift)
    return pd.concat([ties, *drifts])


def _distinct_rules(ties: pd.DataFrame) -> list[pd.DataFrame]:
    """One policy's rows under each rule, without the rules that give the same rows as another."""
    distinct: list[pd.DataFrame] = []
    for _, rows in ties.groupby("extreme", sort=False):
        picked = rows.drop(columns="extreme").reset_index(drop=True)
        if not any(picked.equals(other) for other in distinct):
            distinct.append(picked)
    return distinct


def _selections(ties: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """A table of both policies for each pair of rules."""
    by_policy = [_distinct_rules(rows) for _, rows in ties.groupby("policy", sort=False)]
    for rules in product(*by_policy):
        yield pd.concat(rules)


def _judged(
    own: pd.DataFrame, ties: pd.DataFrame, judge: Callable[[pd.DataFrame], Iterable[Claim]]
) -> Iterator[Claim]:
    """The claims on our `own` solutions, each checked against every selection from the `ties`."""
    alternatives = [judge(selection) for selection in _selections(ties)]
    for claim, *others in zip(judge(own), *alternatives, strict=True):
        yield across_ties(claim, others)


def numerical_claims(
    rate: Solved, burst: Solved, heavy: Solved, saturation: pd.DataFrame
) -> Iterator[Claim]:
    """All of Section V's claims.

    `saturation` is the spread of the runs, which are made under one tie-break only.
    """

    def judge_sweeps(points: pd.DataFrame) -> Iterable[Claim]:
        return sweep_claims(points[points.sweep == "rate"], points[points.sweep == "burst"])

    sweeps = {"rate": rate, "burst": burst}
    own = pd.concat(solved.table.assign(sweep=name) for name, solved in sweeps.items())
    ties = pd.concat(
        _with_drifts(solved.ties).assign(sweep=name) for name, solved in sweeps.items()
    )
    yield from _judged(own, ties, judge_sweeps)
    yield from _judged(heavy.table, heavy.ties, lambda pair: heavy_load_claims(pair, saturation))


def judge_claims(
    *,
    scenario: Scenario,
    rate_sweep: Sweep,
    burst_sweep: Sweep,
    reported: Reported,
    sources: pd.DataFrame,
    rate: pd.DataFrame,
    rate_ties: pd.DataFrame,
    burst: pd.DataFrame,
    burst_ties: pd.DataFrame,
    heavy: pd.DataFrame,
    heavy_ties: pd.DataFrame,
    bound_grid: pd.DataFrame,
    saturation: pd.DataFrame,
    walks: pd.DataFrame,
    deviations: pd.DataFrame,
    classes: pd.DataFrame,
    is_our_study: bool = True,
) -> dict[str, pd.DataFrame]:
    """A row for each claim, the empirical ones first. Each table is a result of another rule.

    What a verdict rests on is known for our own study alone.
    """
    listed = [
        *theory.law_claims(scenario.aging),
        *theory.proxy_claims(heavy, deviations),
        *theory.walk_claims(walks),
        *theory.program_claims(classes, pd.concat([rate, burst])),
        *theory.source_claims(sources, scenario.harvest),
        *numerical_claims(
            rate=Solved(rate, rate_ties),
            burst=Solved(burst, burst_ties),
            heavy=Solved(heavy, heavy_ties),
            saturation=saturation,
        ),
    ]
    claims = {claim.name: claim for claim in listed}
    claims["smoother"] = with_other_bounds(claims["smoother"], heavy, bound_grid)
    lives = heavy.set_index("policy").life_years
    claims["longer_life"] = claims["longer_life"]._replace(
        ours=f"{claims['longer_life'].ours}. In the main scenario, life goes from "
        f"{lives.unaware:.1f} to {lives.aware:.1f} years"
    )
    judged = withheld(claims.values(), unmet_premises(scenario, rate_sweep, burst_sweep, reported))
    table = pd.DataFrame(sorted(judged, key=lambda claim: claim.kind != EMPIRICAL))
    if not is_our_study:
        table["rests_on"] = ""
    return {"table": table, "published": table}
