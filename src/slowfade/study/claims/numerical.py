"""Claims on the numerical results (Section V). "Delay" is the objective, as in the paper."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from slowfade.study.claims.verdict import UNTESTED, Claim, judge

_NOISE = 1e-6
_TREND = "At every step of the sweep; partly if only from end to end"


def _claim(name: str, paper: str, rule: str, ours: str, verdict: str, *used: pd.Series) -> Claim:
    if any(series.isna().any() for series in used):
        return Claim(name, "V", paper, rule, "Some points have no policy", UNTESTED)
    return Claim(name, "V", paper, rule, ours, verdict)


def _curves(sweep: pd.DataFrame, column: str) -> tuple[pd.Series, pd.Series]:
    table = sweep.pivot(index="value", columns="policy", values=column)
    return table.unaware, table.aware


def _span(values: pd.Series) -> str:
    return f"{values.min():.3g} to {values.max():.3g}"


def _trend(name: str, paper: str, sign: int, *curves: pd.Series, unit: str = "") -> Claim:
    steady = [(sign * np.diff(curve) >= -_NOISE * curve.abs().max()).all() for curve in curves]
    overall = all(sign * (curve.iloc[-1] - curve.iloc[0]) > 0 for curve in curves)
    parts = []
    for curve, monotone in zip(curves, steady, strict=True):
        text = f"{curve.name} goes from {curve.iloc[0]:.3g} to {curve.iloc[-1]:.3g}{unit}"
        if not monotone and curve.notna().all():
            turn = curve.idxmax() if sign < 0 else curve.idxmin()
            text += f", but reaches {curve[turn]:.3g} when the swept value is {turn:g}"
        parts.append(text)
    ours = "; ".join(parts).capitalize()
    return _claim(name, paper, _TREND, ours, judge(all(steady) and overall, overall), *curves)


def _sweep_claims(sweep: pd.DataFrame, tag: str, noun: str) -> Iterator[Claim]:
    unaware, aware = _curves(sweep, "fade_per_year")
    ratio = aware / unaware
    yield _claim(
        f"aware_low_{tag}",
        f"Aware degradation is low at every {noun}",
        "At most half the unaware one at every point; partly if merely lower",
        f"{_span(ratio)} times the unaware one",
        judge(ratio.max() <= 0.5, ratio.max() < 1),
        ratio,
    )
    yield _claim(
        f"aware_flat_{tag}",
        f"Aware degradation is almost constant in the {noun}",
        "Its range is at most a tenth of the unaware mean; partly if below the unaware range",
        f"{_span(aware)} a year; the unaware mean is {unaware.mean():.3g}",
        judge(np.ptp(aware) <= 0.1 * unaware.mean(), np.ptp(aware) < np.ptp(unaware)),
        ratio,
    )
    yield _trend(
        f"fade_falls_{tag}",
        f"Unaware degradation falls as the {noun} grows",
        -1,
        unaware,
        unit=" a year",
    )
    unaware, aware = _curves(sweep, "objective")
    higher = aware > unaware * (1 + _NOISE)
    yield _claim(
        f"aware_slower_{tag}",
        f"Aware delay is higher at every {noun}",
        "At every point; partly if at most points",
        f"{_span(aware / unaware)} times the unaware one",
        judge(higher.all(), higher.mean() > 0.5),
        aware / unaware,
    )


def _less_sensitive(
    name: str, noun: str, column: str, rate: pd.DataFrame, burst: pd.DataFrame
) -> Claim:
    curves = *_curves(rate, column), *_curves(burst, column)
    ranges = np.array([np.ptp(curve) for curve in curves]).reshape(2, 2)
    ratio = ranges[1] / np.maximum(ranges[0], 1e-300)
    return _claim(
        name,
        f"{noun} is less sensitive to burstiness than to rate",
        "Its range over the burst sweep is the smaller for both policies; partly if for one",
        f"Ratio of ranges {ratio[0]:.2f} unaware, {ratio[1]:.2f} aware",
        judge((ratio < 1).all(), (ratio < 1).any()),
        *curves,
    )


def sweep_claims(rate: pd.DataFrame, burst: pd.DataFrame) -> Iterator[Claim]:
    yield from _sweep_claims(rate, "rate", "load rate")
    paper = "Unaware mean charge falls as the load rate grows"
    yield _trend("charge_falls_rate", paper, -1, _curves(rate, "mean_charge")[0], unit=" units")
    yield _trend(
        "delay_rises_rate", "Delay grows with the load rate", 1, *_curves(rate, "objective")
    )
    yield from _sweep_claims(burst, "burst", "burst length")
    yield _less_sensitive("fade_sensitivity", "Degradation", "fade_per_year", rate, burst)
    yield _less_sensitive("delay_sensitivity", "Delay", "objective", rate, burst)


def heavy_load_claims(heavy: pd.DataFrame, saturation: pd.DataFrame) -> Iterator[Claim]:
    table = heavy.set_index("policy")
    for name, paper, column, noun, higher in (
        ("more_cycles", "The unaware policy cycles more", "throughput", "Throughput", "unaware"),
        (
            "wider_swings",
            "The unaware charge fluctuates more",
            "charge_std",
            "Deviation",
            "unaware",
        ),
        ("lower_charge", "The aware charge is lower", "mean_charge", "Mean charge", "unaware"),
        ("smoother", "The aware charge is smoother", "step", "Mean step", "unaware"),
        ("longer_life", "The aware battery lasts longer", "life_years", "Life in years", "aware"),
        ("more_backlog", "The aware backlog is higher", "mean_backlog", "Mean backlog", "aware"),
        (
            "more_saturation",
            "The aware backlog is full more often",
            "saturation",
            "Saturation",
            "aware",
        ),
    ):
        values = table[column]
        other = values.drop(higher).max()
        yield _claim(
            name,
            paper,
            f"{noun} at heavy load is over 5% higher for the {higher} policy; partly if by less",
            f"{noun}: {values.unaware:.4g} unaware, {values.aware:.4g} aware",
            judge(values[higher] > 1.05 * other + _NOISE, values[higher] > other + _NOISE),
            values,
        )
    for row in saturation.itertuples():
        yield _claim(
            f"saturation_{row.policy}",
            f"The {row.policy} backlog is full {row.reported:.1%} of the time",
            f"Inside the central {row.confidence:.0%} of runs of {row.slots:,.0f} slots; "
            "partly if any run reaches it",
            f"{row.stationary:.2%} in the long run; {row.runs_reaching:,.0f} of {row.runs:,.0f} "
            "runs reach it",
            judge(row.low <= row.reported <= row.high, row.high < row.reported <= row.largest),
            pd.Series([row.stationary]),
        )


def source_claims(sources: pd.DataFrame, rate: float, burst: float) -> Iterator[Claim]:
    chain = sources[sources.source == "harvest"].set_index(["state", "next_state"]).probability
    start, stop = chain[0, 1], chain[1, 0]
    found = np.array([start / (start + stop), 1 / stop])
    yield _claim(
        "source_parameters",
        "The on/off chain has rate φ and mean burst b",
        "The harvest chain's stationary law and mean sojourn match to a millionth",
        f"Rate {found[0]:.4g}, burst {found[1]:.4g}",
        judge(np.allclose(found, [rate, burst], rtol=_NOISE, atol=0)),
    )
    correlation = round(1 - start - stop, 6) + 0.0
    yield _claim(
        "harvest_bursty",
        "Harvest comes in frequent long bursts",
        "Bursts average 5 slots or more, and more than chance gives; partly if only the first",
        f"Mean burst {found[1]:.3g} slots; correlation between slots {correlation:.2g}",
        judge(found[1] >= 5 and correlation > 0, found[1] >= 5),
    )
