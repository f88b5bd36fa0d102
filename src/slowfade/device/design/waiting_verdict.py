"""The answer in plain words, for work that can wait."""

from slowfade.aging.caveats import TRUSTED_YEARS
from slowfade.device.controllers.policy.comparison import CONFIDENCE, Comparison
from slowfade.device.design.base import Design, Verdict
from slowfade.device.design.verdict import (
    instruction,
    lasting,
    on_the_target,
    rival,
    rivals,
    shortage_advice,
    shortage_headline,
    verdict,
)
from slowfade.device.simulation.scores import DELAY, DROPPED, LIFE
from slowfade.device.words import capitalised, percent

_WORTH_A_DATE = 0.1  # the share of life or delay that a schedule must gain to be mentioned
_NO_DIFFERENCE = 0.005  # of the delay: it would be printed as 0%
_NOTICED_DROP = 1e-4  # of the load
_HEADLINE_DROP = 0.01  # of the load: so much is named in the headline


def _against_policy(comparison: Comparison) -> str:
    saved = comparison.figures["delay_saved_at_equal_life"]
    extra_dropped = comparison.figures["extra_dropped_at_equal_life"]
    if abs(saved) < _NO_DIFFERENCE:
        return "At equal life, the policy has no less delay than a fixed cap."
    text = (
        f"At equal life, on data that it never saw, the policy has {abs(saved):.0%} "
        f"{'less' if saved > 0 else 'more'} delay (mean squared backlog) than a fixed cap"
    )
    if saved > 0 and extra_dropped > _NOTICED_DROP:
        text += f", but drops {percent(extra_dropped)} more of the load"
    if saved > 0 and not comparison.surely_saves_delay:
        text += ", which could be chance"
    return f"{text}."


def _on_the_schedule(design: Design) -> str:
    """A sentence on the schedule, where it gains enough to be worth giving the device a date."""
    seasonal = design.score_of("schedule")
    chosen = design.score
    wants_life = not (design.goal.life_years and design.goal.met_by(chosen))
    longer = wants_life and seasonal[LIFE] * (1 - _WORTH_A_DATE) > chosen[LIFE]
    quicker = (
        seasonal[DELAY] < (1 - _WORTH_A_DATE) * chosen[DELAY]
        and seasonal[DROPPED] <= chosen[DROPPED]
    )
    if not (design.goal.met_by(seasonal) and (longer or quicker)):
        return ""
    return (
        f" If the device knows the date, {rival(design, 'schedule')}, with a mean wait of "
        f"{seasonal['mean_wait_hours']:.2f} hours and {percent(seasonal[DROPPED])} dropped: "
        "`slowfade export DIR --controller schedule`."
    )


def _advice(design: Design, comparison: Comparison, margin_needed: float | None) -> str:
    text = instruction(design) + rivals(design)
    if design.recommended != "serve_at_once":
        text += " " + _against_policy(comparison)
    text += _on_the_schedule(design)
    if not design.goal.life_years or design.goal.met_by(design.score):
        return text
    if margin_needed is None:
        return f"{text} A longer life needs a larger battery or panel, or a cooler place."
    return f"{text} To aim higher, set `margin_percent: {margin_needed:g}` under target."


def _service(design: Design) -> str:
    score = design.score
    intervals = design.controllers[design.recommended].intervals
    text = "" if intervals else "There are too few days for an interval. "
    if intervals and len(design.device.law_titles) == 1 and score[LIFE] <= TRUSTED_YEARS:
        low, high = intervals[LIFE]
        if high - low >= 0.1:
            text = f"The {CONFIDENCE:.0%} interval is {low:.1f} to {high:.1f} years. "
    return (
        f"{text}At mid-life, tasks wait {score['mean_wait_hours']:.2f} hours on average, and "
        f"{percent(score[DROPPED])} of them are dropped."
    )


def waiting_verdict(
    design: Design, comparison: Comparison, margin_needed: float | None = None
) -> Verdict:
    """`margin_needed` is the margin on life at which a missed target would be met."""
    clause = lasting(design)
    if design.score[DROPPED] >= _HEADLINE_DROP:
        clause += f", and {percent(design.score[DROPPED])} of the load is dropped"
    if design.supply.carries:
        target = on_the_target(design)
        headline = f"{target}: {clause}." if target else f"{capitalised(clause)}."
        advice = _advice(design, comparison, margin_needed)
    else:
        headline = shortage_headline(design.settings, design.supply)
        advice = shortage_advice(design.settings, design.supply)
    return verdict(design, headline=headline, advice=advice, service=_service(design))
