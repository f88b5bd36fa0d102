"""Section V's claims on the two sweeps. "Delay" is the objective, as in the paper."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from slowfade.replication.claims.verdict import (
    HOLDS,
    MARGIN,
    PARTLY,
    SET_UP,
    UNTESTED,
    Claim,
    exceeds,
    judge,
    together,
)

_RIPPLE = 0.01  # a move against a trend by this share of the curve's top is taken as level
_TREND = (
    f"By over {MARGIN:.0%} from end to end, never turning back by over {_RIPPLE:.0%}; "
    "partly if it turns back"
)
_NOUNS = {"load.rate": "load rate", "load.burst": "load burst"}
_RISES = 1
_FALLS = -1


class _Curves(NamedTuple):
    """One quantity under each policy, in the order of the swept values."""

    unaware: np.ndarray
    aware: np.ndarray


def _unless_missing(claim: Claim, *curves: np.ndarray) -> Claim:
    if any(len(curve) < 2 or np.isnan(curve).any() for curve in curves):
        return claim._replace(ours="Some points have no policy", verdict=UNTESTED)
    return claim


class _Sweep:
    """A sweep's table as arrays. Claims are judged for thousands of tie-breaks, so speed counts."""

    def __init__(self, table: pd.DataFrame) -> None:
        is_aware = table["policy"].to_numpy() == "aware"

        def curves(column: str) -> _Curves:
            values = table[column].to_numpy(dtype=float)
            return _Curves(unaware=values[~is_aware], aware=values[is_aware])

        self.key = table["key"].iloc[0]
        self.values = curves("value").aware
        self.fade = curves("fade_per_year")
        self.charge = curves("mean_charge")
        self.delay = curves("objective")


def _joined(first: _Curves, second: _Curves) -> _Curves:
    return _Curves(*np.hstack([first, second]))


def _span(values: np.ndarray) -> str:
    return f"{values.min():.3g} to {values.max():.3g}"


def _our_range(*sweeps: _Sweep) -> str:
    spans = [f"{_NOUNS.get(sweep.key, sweep.key)} {_span(sweep.values)}" for sweep in sweeps]
    return f"Our sweep range: {', '.join(spans)}"


def _trend_of(curve: np.ndarray, values: np.ndarray, direction: int) -> tuple[str, str]:
    """The verdict on one curve's trend, and the curve in words."""
    rising = direction * curve
    verdict = exceeds(rising[-1], rising[0])
    text = f"goes from {curve[0]:.3g} to {curve[-1]:.3g}"
    setback = (np.maximum.accumulate(rising) - rising).max()
    if setback > _RIPPLE * np.abs(curve).max():
        verdict = _halfway(verdict)
        turn = rising.argmin()
        if 0 < turn < len(curve) - 1:
            text += f", by way of {curve[turn]:.3g} at {values[turn]:g}"
        else:
            text += ", but turns back on the way"
    return verdict, text


def _trend(
    *, name: str, paper: str, direction: int, sweep: _Sweep, curves: dict[str, np.ndarray]
) -> Claim:
    """The claim that each policy's curve rises, or falls, along a sweep."""
    trends = {policy: _trend_of(curve, sweep.values, direction) for policy, curve in curves.items()}
    claim = Claim(
        name=name,
        section="V",
        paper=paper,
        rule=_TREND if len(curves) == 1 else f"{_TREND}, or does so for one policy only",
        ours="; ".join(f"{policy} {text}" for policy, (_, text) in trends.items()).capitalize(),
        verdict=together(*(verdict for verdict, _ in trends.values())),
        rests_on=_our_range(sweep),
    )
    return _unless_missing(claim, *curves.values())


def _less_sensitive(
    *, name: str, noun: str, by_rate: _Curves, by_burst: _Curves, rests_on: str
) -> Claim:
    rate_ranges = np.ptp(by_rate, axis=1)
    burst_ranges = np.ptp(by_burst, axis=1)
    unaware_ratio, aware_ratio = burst_ranges / np.maximum(rate_ranges, 1e-9)
    claim = Claim(
        name=name,
        section="V",
        paper=f"{noun} is less sensitive to burstiness than to rate",
        rule=f"Its range over the rate sweep is over {MARGIN:.0%} wider than over the burst sweep, "
        "for both policies; partly if for one",
        ours=f"Range over bursts, divided by that over rates: {unaware_ratio:.2f} unaware, "
        f"{aware_ratio:.2f} aware",
        verdict=together(*map(exceeds, rate_ranges, burst_ranges)),
        rests_on=rests_on,
    )
    return _unless_missing(claim, *by_rate, *by_burst)


def _longer_life(fade: _Curves) -> Claim:
    ratio = fade.aware / fade.unaware
    claim = Claim(
        name="longer_life",
        section="V",
        paper="Aware degradation is low, so the battery lasts longer",
        rule="At most half the unaware one at every sweep point; "
        f"partly if over {MARGIN:.0%} lower",
        ours=f"Degradation is {_span(ratio)} times the unaware one",
        verdict=HOLDS if ratio.max() <= 0.5 else _halfway(exceeds(1, ratio.max())),
        rests_on="Our bounds and aging constants, dumping, and the aging law",
    )
    return _unless_missing(claim, ratio)


def _aware_flat(fade: _Curves, rests_on: str) -> Claim:
    if np.ptp(fade.aware) <= 0.1 * fade.unaware.mean():
        verdict = HOLDS
    else:
        verdict = _halfway(exceeds(np.ptp(fade.unaware), np.ptp(fade.aware)))
    claim = Claim(
        name="aware_flat",
        section="V",
        paper="Aware degradation is almost constant",
        rule="Its range over both sweeps is at most a tenth of the unaware mean; partly if below "
        "the unaware range",
        ours=f"{_span(fade.aware)} a year; unaware {_span(fade.unaware)}",
        verdict=verdict,
        rests_on=rests_on,
    )
    return _unless_missing(claim, *fade)


def _aware_slower(delay: _Curves) -> Claim:
    ratio = delay.aware / np.maximum(delay.unaware, 1e-9)
    claim = Claim(
        name="aware_slower",
        section="V",
        paper="Aware delay is higher",
        rule="Adding bounds cannot lower a minimum",
        ours=f"{_span(ratio)} times the unaware one",
        verdict=judge(bool((delay.aware >= delay.unaware - 1e-5 * np.abs(delay.unaware)).all())),
        kind=SET_UP,
    )
    return _unless_missing(claim, ratio)


def sweep_claims(rate_table: pd.DataFrame, burst_table: pd.DataFrame) -> Iterator[Claim]:
    """Each table has a row for each policy at each point of its sweep, in rising order."""
    rate = _Sweep(rate_table)
    burst = _Sweep(burst_table)
    ranges = _our_range(rate, burst)
    fade = _joined(rate.fade, burst.fade)
    yield _longer_life(fade)
    yield _aware_flat(fade, rests_on=ranges)
    for name, paper, sweep, curves in (
        ("fade_falls_rate", "degradation falls as the load rate grows", rate, rate.fade),
        ("charge_falls_rate", "mean charge falls as the load rate grows", rate, rate.charge),
        ("fade_falls_burst", "degradation falls as bursts lengthen", burst, burst.fade),
    ):
        yield _trend(
            name=name,
            paper=f"Unaware {paper}",
            direction=_FALLS,
            sweep=sweep,
            curves={"unaware": curves.unaware},
        )
    yield _trend(
        name="delay_rises_rate",
        paper="Delay grows with the load rate",
        direction=_RISES,
        sweep=rate,
        curves=rate.delay._asdict(),
    )
    for name, noun, by_rate, by_burst in (
        ("fade_sensitivity", "Degradation", rate.fade, burst.fade),
        ("delay_sensitivity", "Delay", rate.delay, burst.delay),
    ):
        yield _less_sensitive(
            name=name, noun=noun, by_rate=by_rate, by_burst=by_burst, rests_on=ranges
        )
    yield _aware_slower(_joined(rate.delay, burst.delay))


def _halfway(verdict: str) -> str:
    """The verdict when only the weaker form of a claim was tested."""
    return PARTLY if verdict == HOLDS else verdict
