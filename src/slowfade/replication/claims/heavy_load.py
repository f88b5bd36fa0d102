"""Section V's claims on the two runs at heavy load."""

from collections.abc import Iterator

import pandas as pd

from slowfade.replication.claims.verdict import (
    FAILS,
    HOLDS,
    MARGIN,
    SET_UP,
    TIED,
    UNDETERMINED,
    UNTESTED,
    Claim,
    exceeds,
    judge,
    together,
)


def heavy_load_claims(heavy: pd.DataFrame, saturation: pd.DataFrame) -> Iterator[Claim]:
    """`heavy` has each policy's averages, and `saturation` the spread of its short runs."""
    by_policy = heavy.set_index("policy")
    yield _comparison(
        by_policy,
        name="more_cycles",
        paper="The unaware policy cycles more",
        higher="unaware",
        nouns={"step": "net movement of charge", "throughput": "throughput"},
        rests_on="How cycles are counted, and our bounds",
    )
    yield _comparison(
        by_policy,
        name="smoother",
        paper="The aware charge fluctuates less",
        higher="unaware",
        nouns={"charge_std": "deviation"},
        rests_on="Our bounds, which we accepted partly because they give it",
    )
    yield _comparison(
        by_policy,
        name="more_backlog",
        paper="The aware backlog is higher, and full more often",
        higher="aware",
        nouns={"mean_backlog": "backlog", "saturation": "saturation"},
        rests_on="Our bounds",
    )
    yield _saturation_claim(saturation)
    lower_charge = _comparison(
        by_policy,
        name="lower_charge",
        paper="The aware charge is lower",
        higher="unaware",
        nouns={"mean_charge": "mean charge"},
    )
    yield lower_charge._replace(rule="The mean charge is what the first bound limits", kind=SET_UP)


def _comparison(
    by_policy: pd.DataFrame,
    *,
    name: str,
    paper: str,
    higher: str,
    nouns: dict[str, str],
    rests_on: str = "",
) -> Claim:
    """The claim that the policy `higher` has more of each column that `nouns` puts into words."""
    values = by_policy[list(nouns)]
    rule = f"Over {MARGIN:.0%} more {' and '.join(nouns.values())} for the {higher} policy"
    if len(nouns) > 1:
        rule += "; partly if one only"
    if values.isna().any(axis=None):
        ours = "No policy was found"
        verdict = UNTESTED
    else:
        ours = "; ".join(
            f"{noun} {values[column].unaware:.3g} unaware, {values[column].aware:.3g} aware"
            for column, noun in nouns.items()
        )
        lower = "aware" if higher == "unaware" else "unaware"
        verdicts = [exceeds(values[column][higher], values[column][lower]) for column in nouns]
        verdict = together(*verdicts)
    return Claim(
        name=name,
        section="V",
        paper=paper,
        rule=rule,
        ours=ours.capitalize(),
        verdict=verdict,
        rests_on=rests_on,
    )


def with_other_bounds(smoother: Claim, heavy: pd.DataFrame, bound_grid: pd.DataFrame) -> Claim:
    """The claim on the deviation must also hold under bounds that were not chosen to give it.

    Ties are broken against it: the steadiest unaware policy meets the least steady aware one.
    """
    unaware = heavy.set_index("policy").least_charge_std.unaware
    verdicts = [exceeds(unaware, aware) for aware in bound_grid.most_charge_std.dropna()]
    if smoother.verdict in (UNTESTED, UNDETERMINED) or not verdicts:
        return smoother
    return smoother._replace(
        rule=f"{smoother.rule}, and never the reverse on a grid of other bounds; "
        "partly if both occur",
        ours=f"{smoother.ours}. The aware one is lower under {verdicts.count(HOLDS)} of "
        f"{len(verdicts)} sets of bounds on a grid, and "
        f"higher under {verdicts.count(FAILS) or 'none'}",
        verdict=together(smoother.verdict, *(verdict for verdict in verdicts if verdict != TIED)),
    )


def _saturation_claim(saturation: pd.DataFrame) -> Claim:
    rows = list(saturation.itertuples())
    first = saturation.iloc[0]
    inside = saturation.reported.between(saturation.low, saturation.high)
    reported = " and ".join(f"{row.reported:.1%}" for row in rows)
    intervals = " and ".join(f"{row.low:.1%} to {row.high:.1%} ({row.policy})" for row in rows)
    return Claim(
        name="saturation_figures",
        section="V",
        paper=f"The backlog is full {reported} of the time",
        rule=f"Both inside the central {first.confidence:.0%} of runs of {first.slots:,.0f} slots; "
        "partly if one is",
        ours=f"{first.confidence:.0%} of runs give {intervals}",
        verdict=judge(inside.all(), partly=inside.any()) if len(rows) == 2 else UNTESTED,
        rests_on="The rates as printed; the aware figure also on our bounds",
    )
