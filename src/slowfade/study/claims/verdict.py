"""A claim, and the vocabulary of verdicts."""

from typing import NamedTuple

HOLDS, PARTLY, FAILS, UNTESTED = "holds", "partly", "fails", "untested"


class Claim(NamedTuple):
    """`paper` is the paper's value or trend in our words, and `ours` what we find."""

    name: str
    section: str
    paper: str
    rule: str
    ours: str
    verdict: str


def judge(holds: bool, partly: bool = False) -> str:
    return HOLDS if holds else PARTLY if partly else FAILS
