"""Why `lfp` understates the effect of charge at 25 C. Each step tries one explanation.

    python benchmarks/storage_lfp.py

A ratio is the fade when full over the fade at half charge. That our port agrees with BLAST-Lite at
rest is a test, in `tests/aging/test_cells.py`.
"""

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from storage import YEAR, all_laws, check_ups, measured_fade, predicted_year, resting

from slowfade.aging import cells
from slowfade.aging.cell import Mechanism
from slowfade.aging.days import Days, anode_volts
from slowfade.aging.usage import kelvin

STARTS = 20
CONSTANTS = 9


def by_temperature(measured: pd.DataFrame) -> pd.DataFrame:
    law = all_laws()["lfp"]
    rows = [
        {
            "celsius": celsius,
            "measured_half": measured_fade(measured, 50, celsius),
            "measured_full": measured_fade(measured, 100, celsius),
            "law_half": predicted_year(law, 50, celsius),
            "law_full": predicted_year(law, 100, celsius),
        }
        for celsius in (25, 40, 60)
    ]
    table = pd.DataFrame(rows)
    table["measured_ratio"] = table.measured_full / table.measured_half
    table["law_ratio"] = table.law_full / table.law_half
    return table


def measured_ratio(measured: pd.DataFrame, first_day: float, last_day: float) -> float:
    """Of the fade between two days, at 25 C."""
    gained = {}
    for percent in (50, 100):
        before = measured_fade(measured, percent, 25, first_day) if first_day else 0
        gained[percent] = measured_fade(measured, percent, 25, last_day) - before
    return gained[100] / gained[50]


def scatter(series: pd.DataFrame) -> float:
    """Of the check-ups about a smooth curve, in points."""
    root_days = np.sqrt(series.days)
    curve = np.polynomial.Polynomial.fit(root_days, series.fade, deg=3)
    return float(np.std(curve(root_days) - series.fade))


def published(soc_percent: float, celsius: float) -> Mechanism:
    """The source's calendar term, with no floor under the temperature."""
    day = Days(resting(soc_percent, celsius), celsius, coldest=0)
    return cells.load("lfp").mechanisms(day)[0]


def refitted_ratio(measured: pd.DataFrame) -> tuple[float, float]:
    """The least error that the law's nine calendar constants can reach, and the ratio there.

    The logarithms of the sigmoid's height and shape are linear in their constants, so a change of
    the constants multiplies each by the exponential of a sum of the source's own terms.
    """
    probes = pd.DataFrame({"soc_percent": [50, 100], "celsius": 25, "days": YEAR})
    points = pd.concat([measured, probes])
    terms = [published(point.soc_percent, point.celsius) for point in points.itertuples()]
    height = np.concatenate([term.scale for term in terms])
    shape = np.concatenate([term.exponent for term in terms])
    age = terms[0].rate * points.days.to_numpy()
    anode = anode_volts(points.soc_percent.to_numpy() / 100)
    heat = kelvin(points.celsius.to_numpy()) / 300
    constant = np.ones(len(points))
    height_terms = [constant, anode**0.5 / heat, anode**0.5 / heat**2]
    shape_terms = [constant, anode ** (1 / 3) / heat**4, anode ** (1 / 3) / heat**3]
    shape_terms += [anode**0.25 * heat**2, anode**0.25 * heat**3]

    def fade(change: np.ndarray) -> np.ndarray:
        new_height = height * np.exp(change[:3] @ height_terms)
        new_shape = shape * np.exp(change[3:8] @ shape_terms)
        return 100 * new_height * np.tanh((age * np.exp(change[8])) ** new_shape / 2)

    def residuals(change: np.ndarray) -> np.ndarray:
        return fade(change)[: len(measured)] - measured.fade.to_numpy()

    starts = np.random.default_rng(0).normal(0, 0.3, (STARTS, CONSTANTS))
    fits = [least_squares(residuals, start, x_scale="jac") for start in starts]
    best = min(fits, key=lambda fit: fit.cost)
    half, full = fade(best.x)[len(measured) :]
    return float(np.sqrt(np.mean(best.fun**2))), full / half


if __name__ == "__main__":
    sony = check_ups().query("cell == 'lfp'")
    print("Fade after a year, in points:")
    print(by_temperature(sony).round(2).to_string(index=False))
    for first, last in ((0, 100), (0, YEAR), (0, 885), (100, 885)):
        print(f"Measured ratio, days {first} to {last}: {measured_ratio(sony, first, last):.2f}")
    for percent, stored in sony.query("celsius == 25").groupby("soc_percent"):
        print(f"Scatter at 25 C and {percent:.0f}% charge: {scatter(stored):.2f} points")
    print("Graphite when empty, half full and full:", anode_volts(np.array([0, 0.5, 1])).round(3))
    error, ratio = refitted_ratio(sony)
    print(f"Refitted to all check-ups: error {error:.2f} points, ratio {ratio:.2f}")
