"""The claims table."""

import pandas as pd

from slowfade.model.scenario import Scenario
from slowfade.replication.claims import theory
from slowfade.replication.claims.heavy_load import with_other_bounds
from slowfade.replication.claims.premises import unmet_premises, withheld
from slowfade.replication.claims.tie_breaks import Solved, numerical_claims
from slowfade.replication.claims.verdict import EMPIRICAL
from slowfade.replication.study import Reported, Sweep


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
