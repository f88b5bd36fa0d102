"""Figures in words, for every stage that has something to say."""

from collections.abc import Mapping
from math import isnan

from slowfade.aging.caveats import rough_years_text, years_text

MONTH_NAMES = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
CAPACITY_UNITS = {"capacity_wh": "Wh", "capacity_mah": "mAh"}
NAMES = {
    "serve_at_once": "No cap",
    "control": "Control",
    "charge_cap": "Fixed cap",
    "schedule": "Schedule",
    "policy": "Policy",
    "hindsight_cap": "Hindsight cap",
    "foresight": "Foresight",
}
"""Each controller's title by its key, in the order of the tables: from the simplest."""


class Urgent(str):
    """A warning that even the shortest answer gives: of damage, or of an input that is wrong."""


def short(value: float) -> str:
    """Three significant digits, with no exponent for everyday sizes."""
    return f"{float(f'{value:.3g}'):,.10g}"


def life_text(score: Mapping[str, float | None]) -> str:
    """A score's life: one figure for a known cell, and whole years for a range of them."""
    shortest = score["life_years"]
    longest = score.get("longest_life_years")
    if shortest is None or isnan(shortest):
        return "not known"
    return years_text(shortest) if longest is None else rough_years_text(shortest, longest)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def percent(share: float) -> str:
    if 0 < share < 1e-5:
        return "under 0.001%"
    digits = 3 if share >= 0.1 else 2
    rounded = float(f"{share * 100:.{digits}g}")
    return f"{rounded:g}%"


def watts(power: float) -> str:
    return f"{short(power * 1000)} mW" if power < 1 else f"{short(power)} W"


def hours(count: float) -> str:
    if count >= 72:
        return f"{count / 24:.0f} days"
    return f"{count:.0f} hours" if count >= 1.5 else "an hour or less"


def month_name(month: float) -> str:
    return MONTH_NAMES[int(month) - 1] if month else "none"
