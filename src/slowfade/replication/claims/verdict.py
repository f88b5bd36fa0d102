"""A claim, and the vocabulary of verdicts."""

from collections.abc import Iterable
from typing import NamedTuple

# The verdicts.
HOLDS = "holds"
PARTLY = "partly"
FAILS = "fails"
TIED = "tied"
UNTESTED = "untested"
UNDETERMINED = "undetermined"  # by the paper: it depends on how ties between policies are broken

# The kinds of claim.
EMPIRICAL = "empirical"
SET_UP = "set-up"

MARGIN = 0.05
"""Two values closer than this share are not told apart."""


class Claim(NamedTuple):
    """One statement of the paper, the `rule` by which we judge it, and our verdict.

    paper: the paper's value or trend, in our words.
    ours: what we find.
    kind: EMPIRICAL claims could have come out either way, and only they are counted. The others
        are identities, or follow from how the problem is set up.
    rests_on: the choices of ours that the verdict depends on.
    own_tie_break: for an undetermined claim, the verdict under the scenario's own tie-break.
    """

    name: str
    section: str
    paper: str
    rule: str
    ours: str
    verdict: str
    kind: str = EMPIRICAL
    rests_on: str = ""
    own_tie_break: str = ""


def judge(holds: bool, partly: bool = False) -> str:
    if holds:
        return HOLDS
    return PARTLY if partly else FAILS


def exceeds(higher: float, lower: float) -> str:
    """The verdict on `higher` > `lower`."""
    if abs(higher - lower) <= MARGIN * min(abs(higher), abs(lower)) + 1e-6:
        return TIED
    return judge(higher > lower)


def together(*verdicts: str) -> str:
    """The verdict on a claim with several parts. It holds only if all of them do."""
    kinds = set(verdicts)
    if len(kinds) == 1:
        return kinds.pop()
    return PARTLY if kinds & {HOLDS, PARTLY} else FAILS


def across_ties(claim: Claim, others: Iterable[Claim]) -> Claim:
    """The claim as it is, unless its verdict is another under one of the other tie-breaks."""
    differing = [other for other in others if other.verdict != claim.verdict]
    if not differing:
        return claim
    other = differing[0]
    second = other.ours[0].lower() + other.ours[1:]
    ours = f"{claim.ours} ({claim.verdict}). With another tie-break, {second} ({other.verdict})"
    return claim._replace(ours=ours, verdict=UNDETERMINED, own_tie_break=claim.verdict)
