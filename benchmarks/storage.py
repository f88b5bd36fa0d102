"""Every aging law beside cells that were measured in storage. `data/README.md` has the sources.

    python benchmarks/storage.py

Errors are the law's fade less the measured one, in points of capacity, over all check-ups. A ratio
is the fade when full over the fade at half charge, after a year at 25 C.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from slowfade.aging import cells
from slowfade.aging.laws import laws_for
from slowfade.aging.settings import Aging
from slowfade.aging.usage import DamageLaw, Law, Usage
from slowfade.common.files import write_csv

HERE = Path(__file__).parent
YEAR = 365
TITLES = {"m50": "LG M50", "lfp": "Sony LFP", "lfp_geisbauer": "1.5 Ah LFP"}
RELATIONS = {
    ("m50", "m50"): "probably fitted to it",
    ("lfp", "lfp"): "fitted to it",
    ("lfp", "lfp_geisbauer"): "same chemistry",
    ("nmc", "m50"): "related chemistry",
    **{("millner", cell): "general law" for cell in TITLES},
}


def check_ups() -> pd.DataFrame:
    """Day 0 is left out: every law is right about it."""
    table = pd.read_csv(HERE / "data/measured_calendar.csv").query("days > 0")
    return table.assign(fade=100 - table.capacity_percent)


def all_laws() -> dict[str, Law]:
    return laws_for(Aging(end_of_life_capacity=0.001), *cells.NAMES)  # so that no path ends early


def resting(soc_percent: float, celsius: float) -> Usage:
    return Usage(np.full(2, soc_percent / 100), seconds=86_400, celsius=float(celsius))


def predicted_fade(law: Law, usage: Usage, days: np.ndarray) -> np.ndarray:
    """In points of capacity."""
    years = days / YEAR
    if isinstance(law, DamageLaw):  # its path is drawn too coarsely for the first weeks
        damage = sum(law.yearly_damage(usage)) * years
        return 100 * np.minimum([law.loss(amount) for amount in damage], 1)
    return 100 * (1 - np.interp(years, *law.path(usage)))


def errors(law: Law, measured: pd.DataFrame) -> np.ndarray:
    parts = []
    for (soc_percent, celsius), series in measured.groupby(["soc_percent", "celsius"]):
        fade = predicted_fade(law, resting(soc_percent, celsius), series.days.to_numpy())
        parts.append(fade - series.fade.to_numpy())
    return np.concatenate(parts)


def predicted_year(law: Law, soc_percent: float, celsius: float) -> float:
    return predicted_fade(law, resting(soc_percent, celsius), np.array([YEAR]))[0]


def measured_fade(
    measured: pd.DataFrame, soc_percent: float, celsius: float, days: float = YEAR
) -> float:
    """Between the two nearest check-ups; NaN if no cell was stored like that."""
    series = measured[(measured.soc_percent == soc_percent) & (measured.celsius == celsius)]
    if series.empty:
        return np.nan
    return np.interp(days, series.days, series.fade, right=np.nan)


def row(name: str, law: Law, cell: str, measured: pd.DataFrame) -> dict[str, float | str]:
    error = errors(law, measured)
    ratio = predicted_year(law, 100, celsius=25) / predicted_year(law, 50, celsius=25)
    true_ratio = measured_fade(measured, 100, celsius=25) / measured_fade(measured, 50, celsius=25)
    return {
        "measured_cell": TITLES[cell],
        "law": name,
        "relation": RELATIONS.get((name, cell), "other chemistry"),
        "error": np.sqrt(np.mean(error**2)),
        "bias": error.mean(),
        "ratio": ratio,
        "measured_ratio": "not measured" if np.isnan(true_ratio) else f"{true_ratio:.2f}",
    }


if __name__ == "__main__":
    laws = all_laws()
    rows = [
        row(name, law, cell, measured)
        for cell, measured in check_ups().groupby("cell", sort=False)
        for name, law in laws.items()
    ]
    results = pd.DataFrame(rows).round(3)
    print(results.to_string(index=False))
    write_csv(HERE / "results/storage.csv", results)
