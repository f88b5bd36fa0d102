"""The battery's temperature in each slot of the harvest's days."""

import math
from pathlib import Path

import numpy as np
import pandas as pd

from slowfade.device.scenario.schema import DesignScenario, Temperature
from slowfade.device.site.days import Days, clock_seconds
from slowfade.device.site.harvest import by_slot
from slowfade.device.site.sky import RATED_IRRADIANCE
from slowfade.errors import ASK, InputError, refuse
from slowfade.logs.sources import OpenTable, locate
from slowfade.logs.temperature_log import Temperatures, read_temperatures
from slowfade.logs.wording import Assumption, counted, labelled

_DAY = 86_400
_BRIDGED_SECONDS = _DAY  # a longer gap could hide a whole cold or hot spell
_MOST_LEFT_OUT = 0.05  # of a weather file's days: like those without light, they are left out
_END_SECONDS = 3 * 3600  # how far beyond its first and last reading a log still counts

# The options that concern one column. The others concern the file, and so are the harvest's.
_OF_THE_VALUES = {
    "column",
    "unit",
    "kind",
    "volts",
    "scale",
    "add_columns",
    "volts_column",
    "missing",
    "negatives",
    "rollover",
}


def _read_air(
    settings: DesignScenario, weather: OpenTable, given: Temperature, harvest: Days
) -> Temperatures:
    own = {key: getattr(given, key) for key in _OF_THE_VALUES}
    options = settings.harvest.read_options().model_copy(update=own)
    source = weather if given.column is None else weather.source  # it may be in another section
    return read_temperatures(source, options, air=True, latitudes=harvest.possible_latitudes)


def _read(
    settings: DesignScenario, folder: Path, weather: OpenTable, harvest: Days
) -> Temperatures:
    given = settings.temperature
    if given.file is None:
        return _read_air(settings, weather, given, harvest)
    return read_temperatures(
        locate(given.file, folder),
        given.read_options(),
        air=False,
        latitudes=harvest.possible_latitudes,
    )


def _dates(seconds: np.ndarray, dated: bool) -> str:
    """The days that some times span, in words."""
    first_day = int(seconds.min() // _DAY)
    last_day = int(seconds.max() // _DAY)
    if dated:
        return f"{np.datetime64(first_day, 'D')} to {np.datetime64(last_day, 'D')}"
    return f"day {first_day + 1} to day {last_day + 1}"


def _covered(known: np.ndarray, wanted: np.ndarray, bridge: float) -> np.ndarray:
    """Whether each wanted time is near enough to a known one. All are in seconds."""
    step = float(np.median(np.diff(known))) if len(known) > 1 else 0
    place = np.searchsorted(known, wanted)
    earlier = known[np.maximum(place - 1, 0)]
    later = known[np.minimum(place, len(known) - 1)]
    distance = np.minimum(abs(wanted - earlier), abs(later - wanted))
    is_inside = (place > 0) & (place < len(known))
    reach = np.where(is_inside, max(bridge, _BRIDGED_SECONDS) / 2, _END_SECONDS)
    return distance <= np.maximum(reach, step)


def _uncovered(name: str, known: np.ndarray, harvest: Days, missing: np.ndarray) -> InputError:
    """The error for days of harvest that are `missing` a temperature."""
    days = harvest.numbers * _DAY
    dated = harvest.dated
    fix = "Give a temperature for those dates, or use aging.temperature_celsius in its place."
    remedy: dict[str, object] = {
        "aging.temperature_celsius": ASK,
        "temperature.file": None,
        "temperature.from_weather": None,
    }
    only_in_gaps = days[missing][0] + _DAY > known[0] and days[missing][-1] < known[-1]
    if only_in_gaps:
        longest = int(np.diff(known).max())
        fix = f"Fill them, or bridge them with `bridge_seconds: {longest}` under temperature."
        remedy = {"temperature.bridge_seconds": longest}
    return refuse(
        f"The temperature in {name} covers {_dates(known, dated)}, and the harvest "
        f"{_dates(days, dated)}. It is missing on {counted(missing.sum(), 'day')}, within "
        f"{_dates(days[missing], dated)}. {fix}",
        remedy,
    )


def _reading_seconds(log: Temperatures, harvest: Days) -> np.ndarray:
    """When each temperature was read, on the harvest's clock."""
    times = log.times
    if harvest.zone is not None and getattr(times, "tz", None) is not None:
        times = times.tz_convert(harvest.zone)
    return clock_seconds(times)


def _on_slots(log: Temperatures, harvest: Days, bridge_seconds: float) -> np.ndarray:
    """(days, slots a day) temperatures, which are NaN on days that the log does not cover."""
    slots_per_day = harvest.energy.shape[1]
    parts = math.ceil(24 / slots_per_day)  # a long slot takes the mean of its hours
    points = slots_per_day * parts
    seconds_of_day = (np.arange(points) + 0.5) * _DAY / points
    wanted = (harvest.numbers[:, None] * _DAY + seconds_of_day).ravel()
    known = _reading_seconds(log, harvest)
    is_covered = _covered(known, wanted, bridge_seconds).reshape(-1, points).all(axis=1)
    celsius = np.interp(wanted, known, log.celsius).reshape(-1, slots_per_day, parts).mean(axis=2)
    return np.where(np.asarray(is_covered)[:, None], celsius, np.nan)


def in_the_box(settings: DesignScenario, shade: np.ndarray, harvest: Days) -> np.ndarray:
    """The battery's temperature: that in the shade, and the sun's warming."""
    if harvest.sky is None:
        return shade
    light = by_slot(harvest.sky.light, shade.shape[1])
    return shade + settings.temperature.sun_rise_celsius * light / RATED_IRRADIANCE


def read_shade_celsius(
    settings: DesignScenario, folder: Path, weather: OpenTable, harvest: Days, notes: list[str]
) -> np.ndarray | None:
    """The battery's temperature without the sun's warming; None if the scenario gives none.

    It is (days, slots a day), and NaN on the days that are to be left out.
    """
    given = settings.temperature
    if not given.given:
        return None
    if given.sun_rise_celsius and harvest.sky is None:
        raise refuse(
            f"{harvest.name} holds no irradiance, so remove temperature.sun_rise_celsius. A log of "
            "the enclosure's own temperature serves in its place, as temperature.file.",
            {"temperature.sun_rise_celsius": None},
        )
    log = _read(settings, folder, weather, harvest)
    name = Path(log.name).name
    if isinstance(log.times, pd.DatetimeIndex) != harvest.dated:
        undated = "temperature" if harvest.dated else "harvest"
        raise refuse(
            f"Only one of {name} and {harvest.name} has dates. Set {undated}.start.",
            {f"{undated}.start": ASK},
        )
    shade = _on_slots(log, harvest, given.bridge_seconds)
    missing = np.isnan(shade[:, 0])
    most_left_out = _MOST_LEFT_OUT if given.from_weather else 0
    if missing.mean() > most_left_out:
        raise _uncovered(name, _reading_seconds(log, harvest), harvest, missing)
    if missing.any():
        notes.append(
            f"Left out {counted(missing.sum(), 'day')} without a temperature, within "
            f"{_dates(harvest.numbers[missing] * _DAY, harvest.dated)}."
        )
    celsius = in_the_box(settings, shade, harvest)[~missing]
    notes += labelled(log.notes, "temperature")
    rise = f", plus {given.sun_rise_celsius:g} C in full sun" if given.sun_rise_celsius else ""
    notes.append(
        Assumption(
            f"The battery's temperature is {log.column!r} of {name}{rise}: {celsius.min():.0f} to "
            f"{celsius.max():.0f} C, with a mean of {celsius.mean():.0f} C."
        )
    )
    if given.from_weather and not rise:
        notes.append(
            Assumption("A box in the sun is hotter than the air: set temperature.sun_rise_celsius.")
        )
    return shade


def air_at_the_panel(
    settings: DesignScenario,
    weather: OpenTable,
    harvest: Days,
    shade: np.ndarray | None,
    notes: list[str],
) -> np.ndarray:
    """The air's temperature in each step of the sky: the weather's own, or else the battery's."""
    assert harvest.sky is not None
    per_day = harvest.energy.shape[1]
    steady = np.full(harvest.energy.shape, settings.aging.temperature_celsius)
    air = steady if shade is None else shade
    if not settings.temperature.from_weather:
        try:
            log = _read_air(settings, weather, Temperature(), harvest)
            own = _on_slots(log, harvest, bridge_seconds=0)
            air = np.where(np.isnan(own), air, own)
        except InputError:
            unread = f"No air temperature could be read from {harvest.name}"
            notes.append(Assumption(f"{unread}, so the battery's stands in for the panel's air."))
    return air.repeat(harvest.sky.light.shape[1] // per_day, axis=1)
