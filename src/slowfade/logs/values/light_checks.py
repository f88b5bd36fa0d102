"""Whether a series of irradiance could be sunlight, whatever its file says."""

import numpy as np
import pandas as pd

from slowfade.errors import ASK, InputError, refuse
from slowfade.logs.sunlight import (
    MOST_CLEARNESS,
    clearest,
    fit_units,
    least_clearness,
    light_days,
    possible_latitudes,
    stray_light,
    watts_per_reading,
)
from slowfade.logs.time.instants import times_like
from slowfade.logs.time.stamps import DAY, HOUR
from slowfade.logs.time.zones import standard_time
from slowfade.logs.values.intervals import Intervals
from slowfade.logs.values.trace import Trace
from slowfade.logs.wording import Assumption, either, option, quoted

_MOST_WATTS = {0: 2000, 3 * 3600: 1500, 86_400: 560}  # W/m2 over so many seconds, with cloud edges
_STRAY_SHARE = 0.001  # so few readings hold no energy,
_STRAY_HEIGHT = 2  # even if they are this many times too high
_LEAST_READINGS_TO_FALL = 10  # fewer days or months may well rise, one after another
_FINE_SECONDS = 3 * 3600  # a longer step does not show the night
_DARK = 0.05  # of a day's peak
_POLAR_LATITUDE = 66
_FAIR_DAY = (0.45, 0.85)  # a clearness that nearly every site reaches
_FAIR_DAY_WITHIN = 7  # days
_TOO_CLEAR = 1.15  # of the light above the atmosphere, which allows for a sensor's error
_NOON_HOURS = 2.5  # how far the centre of the light may be from noon
_EXACT_NOON_HOURS = 0.8  # for a month of light on level ground, at a known place


def _no_sunlight(trace: Trace, reason: str, **remedies: object) -> InputError:
    error = refuse(
        f"{quoted(trace.origin.column)} cannot be sunlight: {reason} For lamplight, set "
        f"{option('unit')} to W, and {option('scale')} to the panel's watts for 1 W/m2.",
        **remedies,
    )
    error.remedies.append({"unit": "W", "scale": ASK})
    return error


def _fitting_units(trace: Trace) -> list[str]:
    """Those in which the readings could be sunlight, with the likeliest first."""
    if not isinstance(trace.times, pd.DatetimeIndex):
        return []
    days = light_days(trace.times, trace.values, trace.step_seconds)
    fit = fit_units(days, possible_latitudes(days, trace.latitude))
    return [unit.symbol for unit in ([fit.taken] if fit.taken else fit.possible)]


def site_latitudes(trace: Trace) -> np.ndarray | None:
    """Those at which its days are as long as they are, and the best of them about clear."""
    if trace.latitude is not None:
        return np.array([trace.latitude])
    is_dated = isinstance(trace.times, pd.DatetimeIndex)
    if not (trace.light and trace.unit and is_dated) or trace.kind == "counter":
        return None
    days = light_days(trace.times, trace.values, trace.step_seconds)
    latitudes = possible_latitudes(days, stated=None)
    clearness = clearest(days, latitudes) * watts_per_reading(trace.unit, trace.step_seconds)
    is_possible = clearness <= MOST_CLEARNESS
    is_fair = (clearness >= _FAIR_DAY[0]) & (clearness <= _FAIR_DAY[1])
    if is_fair.any() and len(days.numbers) >= _FAIR_DAY_WITHIN:
        return latitudes[is_fair]
    return latitudes[is_possible] if is_possible.any() else None


def _check_it_varies(trace: Trace, watts: np.ndarray, day: np.ndarray) -> None:
    if watts.min() > 0 and np.ptp(watts) <= 1e-3 * watts.max():
        raise _no_sunlight(
            trace,
            f"it is {watts[0]:.4g} W/m2 throughout. It is probably another quantity: set "
            f"{option('column')}.",
            column=ASK,
        )
    changes = np.diff(watts)
    spans_dark_and_light = day[-1] - day[0] >= 2 and len(watts) >= _LEAST_READINGS_TO_FALL
    if spans_dark_and_light and (changes >= 0).all() and np.sum(changes > 0) >= 2:
        raise _no_sunlight(
            trace,
            f"it only rises. If it is a counter, set {option('unit')} to its unit of energy, such "
            f"as Wh/m2. Otherwise set {option('column')}.",
            unit=ASK,
            column=ASK,
        )


def _check_its_peak(trace: Trace, watts: np.ndarray) -> None:
    most = min(limit for seconds, limit in _MOST_WATTS.items() if trace.step_seconds >= seconds)
    peak = watts.max()
    are_few = np.mean(watts > most) <= _STRAY_SHARE
    if peak <= most * (_STRAY_HEIGHT if are_few else 1):
        return
    too_bright = f"it reaches {peak:,.0f} W/m2, more than the sun gives."
    is_too_high = trace.values > np.nanmax(trace.values) * most / peak
    highest = np.unique(trace.values[is_too_high]) / trace.options.scale
    are_strays = stray_light(trace.values, trace.step_seconds)[is_too_high].all()
    if are_few or are_strays or len(highest) == 1:
        marks = [f"{value:.10g}" for value in highest[::-1]]
        raise _no_sunlight(
            trace,
            f"{too_bright} If {', '.join(marks[:10])} means no value, add it to "
            f"{option('missing_marks')}.",
            missing_marks=(*trace.options.missing_marks, *marks),
        )
    units = _fitting_units(trace)
    other_unit = f"It would fit in {either(units)}: set {option('unit')}. " if units else ""
    raise _no_sunlight(
        trace,
        f"{too_bright} {other_unit}For a unit of its own, set {option('scale')}.",
        unit=units,
        scale=ASK,
    )


def _check_its_nights(trace: Trace, watts: np.ndarray, day: np.ndarray) -> None:
    if trace.step_seconds > _FINE_SECONDS or abs(trace.latitude or 0) > _POLAR_LATITUDE:
        return
    days = pd.Series(watts).groupby(day).agg(["min", "max", "size"])
    whole = days[days["size"] >= 0.9 * 86_400 / trace.step_seconds]
    if len(whole) and np.mean(whole["min"] > _DARK * whole["max"]) > 0.8:
        raise _no_sunlight(
            trace,
            f"it shines all night. It is probably another quantity: set {option('column')}. "
            "A sensor's offset must be subtracted first.",
            column=ASK,
        )


def _doubt_of_brightness(trace: Trace, scale: float) -> str | None:
    """A note if no sky at the record's place and season is as bright or as dim as its best days."""
    assert trace.unit is not None
    if not isinstance(trace.times, pd.DatetimeIndex) or trace.kind == "counter":
        return None
    days = light_days(trace.times, trace.values, trace.step_seconds)
    if not days.mean.any():
        return None
    to_watts = scale * watts_per_reading(trace.unit, trace.step_seconds)
    clearness = to_watts * clearest(days, possible_latitudes(days, trace.latitude))
    clearness = clearness[~np.isnan(clearness)]
    if not len(clearness):
        return None
    if clearness.max() < least_clearness(days):
        doubt = f"Its brightest days have only {clearness.max():.1%} of"
        other_cause = "the sensor is shaded or indoors"
    elif clearness.min() > _TOO_CLEAR and trace.light == "ghi":
        doubt = f"Its brightest days have {clearness.min():.2g} times"
        other_cause = "the sensor is tilted, or the dates or the place are wrong"
    else:
        return None
    units = _fitting_units(trace)
    other_unit = f"If it is in {either(units)}, set {option('unit')}. Otherwise" if units else "So"
    return Assumption(f"{doubt} the light above the atmosphere. {other_unit} {other_cause}.")


def _clock(hours: float) -> str:
    minutes = round(hours * 60) % 1440
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _centre_hour(middles: np.ndarray, energy: np.ndarray) -> float:
    """The mean time of day of the light. It is taken on a circle, since the hours wrap round."""
    angles = 2 * np.pi * (middles % DAY) / DAY
    return np.angle(energy @ np.exp(1j * angles)) * 12 / np.pi % 24


def _doubt_of_noon(
    trace: Trace, starts: pd.DatetimeIndex, lengths: np.ndarray, watts: np.ndarray
) -> str | None:
    """A note if the light is not centred on noon, as when the times are in another zone."""
    wall = standard_time(starts).as_unit("us").asi8
    noon = _centre_hour(middles=wall + lengths // 2, energy=watts * lengths)
    offset = (wall[0] - starts.as_unit("us").asi8[0]) / HOUR
    is_placed = trace.longitude is not None and starts.tz is not None
    due = 12 + offset - (trace.longitude or 0) / 15 if is_placed else 12.0
    is_exact = is_placed and wall[-1] - wall[0] > 27 * DAY and trace.light == "ghi"
    late = (noon - due + 12) % 24 - 12
    if abs(late) <= (_EXACT_NOON_HOURS if is_exact else _NOON_HOURS):
        return None
    zone = f"{option('time_zone')} to the site's, perhaps UTC{round(offset - late):+d}"
    if is_placed:
        cause = f"Check the file's longitude and time zone, and {option('stamp')}."
    elif starts.tz is not None:
        cause = f"Set {zone}."
    else:
        cause = f"If its times are in UTC, set {option('stamp_zone')} to UTC and {zone}."
    return Assumption(
        f"The light is centred on {_clock(noon)}, but noon is near {_clock(due)}. {cause}"
    )


def check_sunlight(trace: Trace, intervals: Intervals, notes: list[str], scale: float = 1) -> None:
    """Refuse what the sun cannot give, and note what it is unlikely to.

    `scale` is yet to be applied. It may mend an odd unit, or stand for a panel of another size.
    """
    known = ~intervals.gap & ~np.isnan(intervals.amounts)
    if trace.unit is None or not trace.unit.per_area or known.sum() < 3:
        return
    lengths = np.diff(intervals.edges)[known]
    watts = intervals.amounts[known] * trace.unit.factor * HOUR / lengths
    starts = intervals.edges[:-1][known]
    day = (starts - starts[0]) // DAY
    _check_it_varies(trace, watts, day)
    _check_its_peak(trace, watts * min(scale, 1))
    _check_its_nights(trace, watts, day)
    if starts[-1] - starts[0] < 0.9 * DAY or not watts.any():
        return
    doubt = _doubt_of_brightness(trace, scale=1)
    if doubt and (scale == 1 or _doubt_of_brightness(trace, scale)):
        notes.append(doubt)
    times = times_like(trace.times, starts)
    if not isinstance(times, pd.DatetimeIndex) or trace.step_seconds > _FINE_SECONDS:
        return
    if doubt := _doubt_of_noon(trace, times, lengths, watts):
        notes.append(doubt)
