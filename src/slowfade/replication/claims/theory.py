"""Claims on the aging law, the proxies, the walk, the linear program and the sources."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from slowfade.aging.millner import Millner
from slowfade.aging.settings import Aging
from slowfade.model.scenario import Arrivals
from slowfade.replication.claims.verdict import (
    FAILS,
    HOLDS,
    MARGIN,
    SET_UP,
    UNTESTED,
    Claim,
    exceeds,
    judge,
)


def law_claims(aging: Aging) -> Iterator[Claim]:
    law = Millner(aging)
    grid = np.linspace(0.1, 0.5, 5)

    def fade(mean: float = 0.5, deviation: float = 0.2, cycles: float = 500) -> float:
        return law.from_moments(mean, deviation, cycles).fade_per_year

    lines = [
        np.log([fade(mean=x) for x in grid]),
        np.log([fade(deviation=x) - fade(deviation=x, cycles=0) for x in grid]),
        np.array([fade(cycles=1000 * x) for x in grid]),
    ]
    straight = sum(np.ptp(np.diff(line)) < 1e-9 and line[-1] > line[0] for line in lines)
    yield Claim(
        name="law_shape",
        section="III",
        paper="Aging is exponential in the charge's mean and deviation, and linear in cycles",
        rule="Log fade against mean, log cycling fade against deviation, and fade against cycles "
        "are rising straight lines; partly if some are",
        ours=f"{straight} of 3 are",
        verdict=judge(straight == 3, partly=straight > 0),
        kind=SET_UP,
    )


def proxy_claims(heavy: pd.DataFrame, deviations: pd.DataFrame) -> Iterator[Claim]:
    apart = np.ptp(heavy.mean_charge) ** 2 / 4
    within = (heavy.charge_std**2).mean()
    yield Claim(
        name="variance_not_additive",
        section="III",
        paper="The charge's variance is not an average of state-action costs",
        rule="An even mixture of the two policies has more variance than their mean",
        ours=f"{within + apart:.2f} against {within:.2f}",
        verdict=exceeds(within + apart, within),
        kind=SET_UP,
    )
    yield _deviation_claim(deviations)


def _deviation_claim(deviations: pd.DataFrame) -> Claim:
    """One policy that meets the bounds with a large deviation refutes an equivalence."""
    cases = deviations.drop_duplicates("case").set_index("case")
    bounded = cases.loc["proxies"]
    free = cases.loc["none"]
    claim = Claim(
        name="proxies_bound_deviation",
        section="III",
        paper="Bounding Δ and V is equivalent to bounding the deviation",
        rule="The bounds at least halve the largest possible deviation",
        ours=f"With Δ ≤ {bounded.step:g} and V ≤ {bounded.persistence:g} it can still be "
        f"{bounded.largest:.2f} units, against {free.largest:.2f} with no bounds",
        verdict=FAILS,
        rests_on="Our bounds",
    )
    if np.isnan(bounded.largest):
        return claim._replace(ours="No policy was found within those bounds", verdict=UNTESTED)
    if bounded.largest <= free.largest / 2:
        claim = claim._replace(ours=claim.ours.replace("can still be", "is at most"), verdict=HOLDS)
    steps = deviations[deviations.case == "step alone"]
    steadiest = steps.sort_values("most_charge_std", kind="stable").iloc[0]
    if exceeds(free.least_charge_std, steadiest.most_charge_std) != HOLDS:
        return claim
    return claim._replace(
        ours=f"{claim.ours}. A bound can help in practice: under Δ ≤ {steadiest.step:g} the "
        f"delay-optimal policy's falls from {free.least_charge_std:.2f} to "
        f"{steadiest.most_charge_std:.2f} at most"
    )


def walk_claims(walks: pd.DataFrame) -> Iterator[Claim]:
    near = (walks.distance < 0.01) & (walks.distance <= walks.early_distance)
    yield Claim(
        name="walk_gaussian",
        section="III",
        paper="The walk's distribution tends to a Gaussian",
        rule="In every case the Kolmogorov distance falls with τ, to below 0.01",
        ours=f"At most {walks.distance.max():.4f} at τ = {walks.steps.max()}",
        verdict=judge(near.all(), partly=near.any()),
        kind=SET_UP,
    )
    ratio = walks.limit / walks.paper
    agrees = ((ratio - 1).abs() <= MARGIN).groupby(walks.largest_step).all()
    sizes = ", ".join(map(str, agrees.index[agrees]))
    right = f"Right at δ_max = {sizes} only" if sizes else "Right at no δ_max that was tried"
    worst = walks.loc[ratio.idxmax()]
    yield Claim(
        name="walk_variance",
        section="III",
        paper="The walk's variance per step is mean(δ) p/(1 - p)",
        rule=f"Within {MARGIN:.0%} of the true limit in every case",
        ours=f"{right}; it gives {worst.paper:.3g} for a true "
        f"{worst.limit:.3g} at p = {worst.persistence:g}, δ_max = {worst.largest_step:g}",
        verdict=judge(agrees.all()),
    )
    table = walks.pivot(index="persistence", columns="largest_step", values="exact").to_numpy()
    rises = np.concatenate([np.diff(table, axis=axis).ravel() > 0 for axis in (0, 1)])
    yield Claim(
        name="walk_monotone",
        section="III",
        paper="Lower persistence and smaller steps narrow the walk",
        rule="The exact variance rises with p and with δ_max between all neighbouring cases; "
        "partly if between most",
        ours=f"It does for {rises.sum()} of {len(rises)} pairs",
        verdict=judge(bool(rises.all()), partly=rises.mean() > 0.5),
        kind=SET_UP,
    )


def program_claims(classes: pd.DataFrame, sweeps: pd.DataFrame) -> Iterator[Claim]:
    count = int(classes.part.str.startswith("class").sum())
    aware = sweeps[(sweeps.policy == "aware") & sweeps.objective.notna()]
    usable = aware.status == "optimal"
    ours = f"It does at {usable.sum()} of {len(aware)} sweep points"
    if count > 1:
        ours += f"; another optimum splits into {count} recurrent classes"
    verdict = judge(usable.all() and count <= 1, partly=usable.mean() > 0.5)
    yield Claim(
        name="optimum_is_policy",
        section="IV",
        paper="The linear program's solution gives the optimal policy",
        rule="Every optimum tried is one class that settles within the horizon; partly if most are",
        ours=ours if len(aware) else "No point of a sweep has a policy",
        verdict=verdict if len(aware) else UNTESTED,
        rests_on="Bounds that we picked to show the split, and the horizon",
    )


def source_claims(sources: pd.DataFrame, harvest: Arrivals) -> Iterator[Claim]:
    claim = Claim(
        name="source_parameters",
        section="V",
        paper="The on/off chain has rate φ and mean burst b",
        rule="The harvest chain's stationary law and mean sojourn match to a millionth",
        ours="The harvest is not given by a rate and a burst",
        verdict=UNTESTED,
        kind=SET_UP,
    )
    if harvest.rate is None or harvest.burst is None:
        yield claim
        return
    chain = sources[sources.source == "harvest"].set_index(["state", "next_state"]).probability
    start = chain[0, 1]
    stop = chain[1, 0]
    found = [start / (start + stop), 1 / stop]
    yield claim._replace(
        ours="Rate {:.4g}, burst {:.4g}".format(*found),
        verdict=judge(np.allclose(found, [harvest.rate, harvest.burst], rtol=1e-6, atol=0)),
    )
