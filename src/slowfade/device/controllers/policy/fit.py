"""How well a fitted chain imitates its data. Both are measured alike, as whole days of units."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from slowfade.device.controllers.policy.system import System, in_units, rate_and_burst
from slowfade.device.controllers.policy.units import rounding_error
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.site.record import Record

_LAG_DAYS = 3
_DARK = 0.5  # of the mean
_LONG_SPELLS = 0.1  # the share of the dark time that lies in long spells

# How far a model may be from its data. These trade missed misfits against needless warnings.
_SPREAD_RATIO = 1.5
_SPREAD_DIFFERENCE = 0.05
_SPELL_RATIO = 2.0
_PROFILE_ERROR = 0.25

_COARSE = 0.75  # rounding error, against the size of the series


@dataclass(frozen=True)
class Character:
    """What a series is like.

    daily_profile: the mean of each slot of the day.
    autocorrelation: from lag 0, once the daily profile is taken out; empty if nothing is left.
    daily_spread: the standard deviation of the days' totals, over their mean.
    dark_spells: entry k is the share of all slots that lie in a dark spell of over k slots.
    long_dark_spell: slots; a tenth of the dark time lies in longer spells.
    """

    daily_profile: list[float]
    autocorrelation: list[float]
    daily_spread: float
    dark_spells: list[float]
    long_dark_spell: int


def autocorrelation(series: np.ndarray, lags: int) -> np.ndarray:
    """At lags 0 to `lags`, of a series whose mean is zero; empty if the series is all zero."""
    power = np.abs(np.fft.rfft(series, 2 * len(series))) ** 2
    products = np.fft.irfft(power)[: min(lags + 1, len(series))]
    return products / products[0] if products[0] > 1e-9 else np.empty(0)


def dark_spells(series: np.ndarray, window: int) -> np.ndarray:
    """The lengths of the runs in which the mean over `window` slots is under half the usual."""
    totals = np.cumsum(np.append(0, series))
    dark = totals[window:] - totals[:-window] < _DARK * window * series.mean()
    edges = np.flatnonzero(np.diff(dark, prepend=False, append=False))
    return edges[1::2] - edges[::2]


def characterise(units: np.ndarray, slots_per_day: int, window: int) -> Character:
    """Measure a series. With a `window` of a day, dull days are dark spells, but not nights."""
    days = units.reshape(-1, slots_per_day)
    profile = days.mean(axis=0)
    totals = days.sum(axis=1)
    correlations = autocorrelation((days - profile).ravel(), lags=_LAG_DAYS * slots_per_day)

    spells = dark_spells(units, window)
    slots_by_length = np.bincount(spells, weights=spells, minlength=1)
    slots_from_length = slots_by_length[::-1].cumsum()[::-1]
    share_in_longer = slots_from_length[1:] / len(units)
    return Character(
        daily_profile=profile.tolist(),
        autocorrelation=correlations.round(9).tolist(),
        daily_spread=float(totals.std() / totals.mean()) if totals.any() else 0.0,
        dark_spells=share_in_longer.tolist(),
        long_dark_spell=int(np.sum(share_in_longer > _LONG_SPELLS * share_in_longer[:1])),
    )


def misfits(data: Character, model: Character, slot_hours: float) -> list[str]:
    """The ways in which the model is far from the data, each as a clause."""
    clauses = []
    profile = np.array(data.daily_profile)
    if np.abs(profile - model.daily_profile).sum() > _PROFILE_ERROR * profile.sum():
        clauses.append("it misses the daily profile, which `chain: time-of-day` would follow")
    low, high = sorted((data.daily_spread, model.daily_spread))
    if high > max(_SPREAD_RATIO * low, low + _SPREAD_DIFFERENCE):
        clauses.append(
            f"its daily totals vary by {model.daily_spread:.0%}, and the data's by "
            f"{data.daily_spread:.0%}"
        )
    if data.long_dark_spell > _SPELL_RATIO * max(model.long_dark_spell, 1):
        clauses.append(
            f"its long spells at under half the mean last {model.long_dark_spell * slot_hours:g} "
            f"hours, and the data's {data.long_dark_spell * slot_hours:g}"
        )
    return clauses


@dataclass(frozen=True)
class Fit:
    """One source, in energy units. `rate` and `burst` are the paper's, for an on/off chain."""

    chain: str
    states: int
    rate: float | None
    burst: float | None
    rounding_error: float
    data: Character
    model: Character


def _fit_warnings(role: str, fit: Fit, slot_hours: float) -> list[str]:
    if fit.rounding_error > _COARSE:
        return [
            f"The {role} is too small beside the battery for the policy to follow its timing. "
            "The replay is exact all the same."
        ]
    if faults := misfits(fit.data, fit.model, slot_hours):
        return [
            f"The {role} model fits poorly: {'; '.join(faults)}. Trust the replayed figures, "
            "not the predicted ones."
        ]
    return []


def check_fit(
    settings: DesignScenario, system: System, training: Record, sampled: Record
) -> dict[str, Fit]:
    """Compare the training days with arrivals sampled from the model, for harvest and load."""
    slots_per_day = settings.model.slots_per_day
    recorded = in_units(training, system.sizes)
    imitated = in_units(sampled, system.sizes)
    fits = {}
    for role in ("harvest", "load"):
        chain = getattr(settings, role).chain
        process = getattr(system.model.space.sources, role)
        window = slots_per_day if chain == "time-of-day" else 1
        rate, burst = rate_and_burst(process) if chain == "on-off" else (None, None)
        fits[role] = Fit(
            chain=chain,
            states=len(process.transitions),
            rate=rate,
            burst=burst,
            rounding_error=rounding_error(getattr(training, role), system.sizes.unit_wh),
            data=characterise(getattr(recorded, role), slots_per_day, window),
            model=characterise(getattr(imitated, role), slots_per_day, window),
        )
    return fits


def poor_fits(fits: Mapping[str, Fit], slot_hours: float) -> list[str]:
    """A sentence on each source whose chain falls short of its data."""
    return [text for role, fit in fits.items() for text in _fit_warnings(role, fit, slot_hours)]
