"""What each claim takes for granted. Under parameters that remove that, the claim is untested."""

from collections.abc import Iterable, Iterator, Mapping

from slowfade.model.scenario import Scenario
from slowfade.replication.claims.verdict import UNTESTED, Claim
from slowfade.replication.computations.parameters import PRINTED
from slowfade.replication.study import Reported, Sweep

_REPORTED = Reported(unaware=0.282, aware=0.351)  # Section V
_ON_BOTH_SWEEPS = ("aware_flat", "fade_sensitivity", "delay_sensitivity")
_ON_THE_RATE = ("fade_falls_rate", "charge_falls_rate", "delay_rises_rate", *_ON_BOTH_SWEEPS)
_ON_THE_BURST = ("fade_falls_burst", *_ON_BOTH_SWEEPS)
_ON_THE_AWARE_POLICY = (
    *("longer_life", "aware_flat", "aware_slower", "more_cycles", "smoother", "more_backlog"),
    *("saturation_figures", "lower_charge", "variance_not_additive"),
)


def unmet_premises(
    scenario: Scenario, rate_sweep: Sweep, burst_sweep: Sweep, reported: Reported
) -> dict[str, str]:
    """By a claim's name, why these parameters cannot test it."""
    unmet: dict[str, str] = {}
    for sweep, key, names in (
        (rate_sweep, "load.rate", _ON_THE_RATE),
        (burst_sweep, "load.burst", _ON_THE_BURST),
    ):
        if sweep.key != key:
            unmet |= dict.fromkeys(names, f"The sweep varies {sweep.key}, and not {key}")
        elif misfit := sweep.misfit(scenario):
            unmet |= dict.fromkeys(names, misfit.removesuffix("."))

    paper = Scenario()
    changed = sorted(key for key in PRINTED if scenario.value(key) != paper.value(key))
    if changed:
        unmet["saturation_figures"] = f"This run changes the paper's {', '.join(changed)}"
    if reported != _REPORTED:
        unmet["saturation_figures"] = "The figures under `reported` are not the paper's"

    bounds = scenario.bounds
    if bounds.mean_charge is None:
        unmet["lower_charge"] = "The mean charge has no bound"
    if bounds.step is None or bounds.persistence is None:
        unmet["proxies_bound_deviation"] = "Δ and V are not both bounded"
    if not bounds.given():
        unmet |= dict.fromkeys(_ON_THE_AWARE_POLICY, "With no bounds there is no aware policy")
    return unmet


def withheld(claims: Iterable[Claim], unmet: Mapping[str, str]) -> Iterator[Claim]:
    """The claims, with no verdict on those whose premises are not met."""
    for claim in claims:
        if claim.name in unmet:
            yield claim._replace(
                ours=unmet[claim.name], verdict=UNTESTED, rests_on="", own_tie_break=""
            )
        else:
            yield claim
