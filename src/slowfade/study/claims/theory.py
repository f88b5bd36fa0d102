"""Claims on the aging law, the proxies, the walk and the linear program (Sections III and IV)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from slowfade.aging.millner import Millner
from slowfade.config.scenario import Aging
from slowfade.study.claims.verdict import UNTESTED, Claim, judge

_CLOSE = 0.05


def law_claims(aging: Aging) -> Iterator[Claim]:
    law, grid = Millner(aging), np.linspace(0.1, 0.5, 5)

    def fade(mean: float, deviation: float, cycles: float) -> float:
        return law.from_moments(mean, deviation, cycles).fade_per_year

    lines = [
        np.log([fade(x, 0.2, 500) for x in grid]),
        np.log([fade(0.5, x, 500) - fade(0.5, x, 0) for x in grid]),
        np.array([fade(0.5, 0.2, 1000 * x) for x in grid]),
    ]
    straight = sum(np.ptp(np.diff(line)) < 1e-9 and line[-1] > line[0] for line in lines)
    yield Claim(
        "law_shape",
        "III",
        "Aging is exponential in the charge's mean and deviation, and linear in cycles",
        "Log fade against mean, log cycling fade against deviation, and fade against cycles "
        "are rising straight lines",
        f"{straight} of 3 are",
        judge(straight == 3, straight > 0),
    )


def proxy_claims(
    heavy: pd.DataFrame, phases: pd.DataFrame, deviations: pd.DataFrame
) -> Iterator[Claim]:
    apart = np.ptp(heavy.mean_charge) ** 2 / 4
    within = (heavy.charge_std**2).mean()
    yield Claim(
        "variance_not_additive",
        "III",
        "The charge's variance is not an average of state-action costs",
        "An even mixture of the two policies has over 5% more variance than their mean",
        f"{within + apart:.2f} against {within:.2f}",
        judge(apart > _CLOSE * within),
    )
    both = heavy.merge(phases)
    for name, paper, label, proxy, measured in (
        ("step_is_amplitude", "Δ is the mean amplitude", "Δ", both.step, both.amplitude),
        ("persistence_is_duration", "V measures the mean duration", "1/(1 - V)",
         1 / (1 - both.persistence), both.duration),
    ):  # fmt: skip
        yield Claim(
            name,
            "III",
            f"{paper} of a charge or discharge phase",
            f"{label} is within 5% of it for both policies; partly if within a factor of two",
            f"{label} is {_pair(proxy)}; phases give {_pair(measured)}",
            judge(
                bool(((proxy / measured - 1).abs() <= _CLOSE).all()),
                bool((proxy / measured).between(0.5, 2).all()),
            ),
        )
    cases = deviations.drop_duplicates("case").set_index("case")
    bounded, free = cases.loc["proxies"], cases.largest["none"]
    reached = bounded.runnable
    yield Claim(
        "proxies_bound_deviation",
        "III",
        "Bounding Δ and V is equivalent to bounding the deviation",
        "The bounds at least halve the largest possible deviation; partly if no runnable policy "
        "found keeps three quarters of it",
        f"The deviation can reach {bounded.largest:.2f} units with those bounds "
        f"({reached:.2f} by a runnable policy), and {free:.2f} without",
        UNTESTED
        if np.isnan(bounded.largest)
        else judge(bounded.largest <= free / 2, not reached >= 0.75 * free),
    )


def _pair(values: pd.Series) -> str:
    return " and ".join(f"{value:.2f}" for value in values)


def walk_claims(walks: pd.DataFrame) -> Iterator[Claim]:
    near = (walks.distance < 0.01) & (walks.distance <= walks.early_distance)
    yield Claim(
        "walk_gaussian",
        "III",
        "The walk's distribution tends to a Gaussian",
        "In every case the Kolmogorov distance falls with τ, to below 0.01",
        f"At most {walks.distance.max():.4f} at τ = {walks.steps.max()}",
        judge(near.all(), near.any()),
    )
    ratio = walks.limit / walks.paper
    agrees, worst = (ratio - 1).abs() <= _CLOSE, walks.loc[ratio.idxmax()]
    yield Claim(
        "walk_variance",
        "III",
        "The walk's variance per step is mean(δ) p/(1 - p)",
        "Within 5% of the true limit in every case; partly if in most",
        f"Right in {agrees.sum()} of {len(walks)} cases; it gives {worst.paper:.3g} for a true "
        f"{worst.limit:.3g} at p = {worst.persistence:g}, δ_max = {worst.largest_step:g}",
        judge(agrees.all(), agrees.mean() > 0.5),
    )
    table = walks.pivot(index="persistence", columns="largest_step", values="exact").to_numpy()
    rises = np.concatenate([np.diff(table, axis=axis).ravel() > 0 for axis in (0, 1)])
    yield Claim(
        "walk_monotone",
        "III",
        "Lower persistence and smaller steps narrow the walk",
        "The exact variance rises with p and with δ_max between all neighbouring cases",
        f"It does for {rises.sum()} of {len(rises)} pairs",
        judge(bool(rises.all()), rises.mean() > 0.5),
    )


def program_claims(classes: pd.DataFrame, sweeps: pd.DataFrame) -> Iterator[Claim]:
    count = int(classes.part.str.startswith("class").sum())
    aware = sweeps[(sweeps.policy == "aware") & sweeps.objective.notna()]
    usable = aware.status == "optimal"
    yield Claim(
        "optimum_is_policy",
        "IV",
        "The linear program's solution gives the optimal policy",
        "Every optimum tried is one class that settles within the horizon; partly if most are",
        f"It does at {usable.sum()} of {len(aware)} sweep points; another optimum splits into "
        f"{count} recurrent classes",
        judge(usable.all() and count == 1, usable.mean() > 0.5),
    )
