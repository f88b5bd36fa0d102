"""The claims table."""

import pandas as pd

from slowfade.config.scenario import Scenario
from slowfade.study.claims import numerical, theory


def judge_claims(
    scenario: Scenario,
    sources: pd.DataFrame,
    rate: pd.DataFrame,
    burst: pd.DataFrame,
    heavy: pd.DataFrame,
    phases: pd.DataFrame,
    saturation: pd.DataFrame,
    walks: pd.DataFrame,
    deviations: pd.DataFrame,
    classes: pd.DataFrame,
) -> dict[str, pd.DataFrame]:
    assert scenario.harvest.rate is not None and scenario.harvest.burst is not None
    claims = [
        *theory.law_claims(scenario.aging),
        *theory.proxy_claims(heavy, phases, deviations),
        *theory.walk_claims(walks),
        *theory.program_claims(classes, pd.concat([rate, burst])),
        *numerical.source_claims(sources, scenario.harvest.rate, scenario.harvest.burst),
        *numerical.sweep_claims(rate, burst),
        *numerical.heavy_load_claims(heavy, saturation),
    ]
    table = pd.DataFrame(claims)
    return {"table": table, "published": table}
