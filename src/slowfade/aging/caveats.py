"""What a reader must know beside a number of years."""

import numpy as np

from slowfade.aging.usage import Law, Wear

TRUSTED_YEARS = 20  # no law here was tested for more than a few, and other parts fail too


def _tenths_of_years(life: float) -> str:
    return f"over {TRUSTED_YEARS}" if life > TRUSTED_YEARS else f"{life:.1f}"


def years_text(*lives: float) -> str:
    """A life as it may be headlined, or the range of several."""
    shortest = _tenths_of_years(min(lives))
    longest = _tenths_of_years(max(lives))
    return f"{shortest} years" if shortest == longest else f"{shortest} to {longest} years"


def _whole_years(life: float) -> str:
    if life > TRUSTED_YEARS:
        return f"over {TRUSTED_YEARS}"
    return "under 1" if life < 1 else f"{life:.0f}"


def rough_years_text(*lives: float) -> str:
    """The range of lives of a cell whose make is not known. A decimal would be false precision."""
    shortest = _whole_years(min(lives))
    longest = _whole_years(max(lives))
    unit = "year" if longest in ("1", "under 1") else "years"
    if shortest != longest:
        return f"{shortest} to {longest} {unit}"
    return f"about {longest} {unit}" if longest.isdigit() else f"{longest} {unit}"


def share_text(share: float) -> str:
    return f"{share:.0%}" if share >= 0.005 else "under 1%"


def _outside(groups: dict[str, list[str]]) -> str:
    return "; ".join(f"{text} for {' and '.join(titles)}" for text, titles in groups.items())


def range_notes(laws: dict[str, Law], wear: dict[str, Wear]) -> list[str]:
    """How much of the time the laws were extrapolated: in temperature, and in depth."""
    heat: dict[str, list[str]] = {}
    depth: dict[str, list[str]] = {}
    for name, law in laws.items():
        coldest, hottest = law.measured.celsius
        shallowest, deepest = law.measured.depth
        if share := wear[name].outside_temperature_share:
            text = f"{share_text(share)} of the time ({coldest:g} to {hottest:g} C)"
            heat.setdefault(text, []).append(law.title)
        if share := wear[name].outside_depth_share:
            depths = f"{shallowest:.0%} to" if shallowest < deepest else "only"
            text = f"{share_text(share)} of the days ({depths} {deepest:.0%})"
            depth.setdefault(text, []).append(law.title)
    notes = []
    if heat:
        notes.append(
            f"The temperature lay outside the measured range {_outside(heat)}. Cold earns no "
            "credit below that range."
        )
    if depth:
        notes.append(f"The depth of cycling lay outside the measured range on {_outside(depth)}.")
    return notes


def cold_charging_notes(charged: np.ndarray, celsius: np.ndarray) -> list[str]:
    """A note if any charge went in below 0 C. `charged` is what went in at each temperature."""
    frozen = charged @ np.broadcast_to(celsius < 0, charged.shape)
    if not frozen:
        return []
    share = share_text(frozen / charged.sum())
    return [
        f"Of the charge, {share} went in below 0 C. That plates lithium in the cell, so its "
        "real life may be far shorter."
    ]
