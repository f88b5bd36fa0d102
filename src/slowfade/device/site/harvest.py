"""The harvest: from a log of power, or from a file of irradiance and a panel."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from slowfade.device.hardware.panel import Harvest
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.site.days import Days, enough_days, read_slots, whole_days
from slowfade.device.site.record import MONTHS
from slowfade.device.site.sky import RATED_IRRADIANCE, Sky
from slowfade.device.site.sun import by_the_sun, latitude_by_daylight
from slowfade.errors import ASK, InputError, refuse
from slowfade.logs.sources import OpenTable, Source, keep_open, locate
from slowfade.logs.sunlight import find_light
from slowfade.logs.text.table import Meaning, Table
from slowfade.logs.time.zones import standard_time
from slowfade.logs.values.light_checks import site_latitudes
from slowfade.logs.values.slots import SpreadEvenly
from slowfade.logs.values.trace import Trace
from slowfade.logs.wording import Assumption, under

_CLOSURE = 0.15  # of the global light: by more, its parts do not add up to it
_KILOWATTS = 1.5  # a peak below this many W/m2 is in a larger unit

_DAILY_SECONDS = 20 * 3600


def unit_scale(light: np.ndarray, log: Harvest) -> float:
    """harvest.scale where it mends an odd unit, and 1 where it stands for a larger harvester."""
    too_bright = light.max() > 2 * RATED_IRRADIANCE
    too_dim = light.max() < _KILOWATTS and log.scale > 1 and log.panel_model == "physical"
    return log.scale if too_bright or too_dim else 1


def _read_part(
    file: OpenTable, part: Meaning, log: Harvest, trace: Trace, days: Days
) -> np.ndarray:
    """The beam or the diffuse light, like the energy of `days`; NaN where the file has none."""
    energy = np.full(days.energy.shape, np.nan)
    column = find_light(file.table, part)
    if column is None or trace.unit is None:
        return energy
    unit = log.unit or (column.unit or trace.unit).symbol
    keys = {
        "column": str(column.position + 1),
        "unit": unit,
        "kind": trace.kind,
        "stamp": trace.stamp,
    }
    minutes = 1440 / days.energy.shape[1]
    try:
        _, slots = read_slots("harvest", log.model_copy(update=keys), file, minutes)
    except InputError:  # the global light alone will do
        return energy
    own, _ = whole_days(slots, days.name)
    energy[np.isin(days.numbers, own.numbers)] = own.energy[np.isin(own.numbers, days.numbers)]
    return energy


def _adds_up(sky: Sky) -> bool:
    """Whether the parts fit the global light: as its sum, or one alone as a share of it."""
    on_ground = [] if sky.diffuse is None else [sky.diffuse]
    if sky.beam is not None:
        on_ground.append(sky.beam * np.maximum(np.cos(np.radians(sky.sun.zenith)), 0))
    parts = np.sum(on_ground, axis=0)
    known = ~np.isnan(parts)
    least = 1 - _CLOSURE if len(on_ground) == 2 else _CLOSURE / 2
    whole = sky.light[known].sum()
    return bool(whole > 0 and least * whole <= parts[known].sum() <= (1 + _CLOSURE) * whole)


def _with_parts(sky: Sky, parts: dict[str, np.ndarray], notes: list[str]) -> Sky:
    present = {name: part for name, part in parts.items() if not np.isnan(part).all()}
    if not present:
        notes.append("The file has no beam or diffuse light, so Erbs's model splits the light.")
        return sky
    split = replace(sky, beam=present.get("beam"), diffuse=present.get("diffuse"))
    named = " and ".join(present)
    if _adds_up(split):
        notes.append(f"The panel's model uses the file's own {named} light.")
        return split
    doubt = f"The file's {named} light does not fit its global light, and is not used."
    notes.append(Assumption(doubt))
    return sky


def _check_the_sun_is_known(
    sky: Sky, table: Table, trace: Trace, dated: bool, keys: list[str]
) -> None:
    """Refuse the `keys` of a tilt or a horizon, unless the light can be turned to any plane."""
    what = "A tilt" if "harvest.tilt_degrees" in keys else "A horizon"
    named = " and ".join(keys)
    without = dict.fromkeys(keys)
    if not dated:
        raise refuse(
            f"{what} needs dates, which this file does not have. Set harvest.start to the time of "
            f"its first row, or remove {named}.",
            {"harvest.start": ASK},
            without,
        )
    if not sky.horizontal and trace.slope_degrees:
        raise refuse(
            f"{trace.origin.column!r} is the light on a panel that is tilted already, by "
            f"{trace.slope_degrees:g} degrees. Remove {named}; or, to try other tilts or a "
            "horizon, download the weather again with a slope of 0.",
            without,
        )
    if not sky.horizontal:
        problem = (
            f"{what} needs global horizontal irradiance, which {trace.origin.column!r} is not."
        )
        if level := find_light(table, "ghi"):
            advice = f"Set harvest.column to {level.name!r}, or remove {named}."
            raise refuse(f"{problem} {advice}", {"harvest.column": level.name}, without)
        raise refuse(f"{problem} Remove {named}.", without)
    if trace.latitude is None:
        hint = f" Its days suggest about {sky.latitude:g}." if sky.latitude else ""
        raise refuse(
            f"{what} needs harvest.latitude, which this file does not give.{hint}",
            {"harvest.latitude": ASK},
        )


def _given(log: Harvest, *names: str) -> list[str]:
    """The dotted keys of those `names` that have a value."""
    return [f"harvest.{name}" for name in names if log.value(name) is not None]


def _noon_by_longitude(table: Table, trace: Trace) -> float | None:
    """The hour of mean solar noon on the days' clock, if the file's place and zone give it."""
    first = trace.times[:1]
    if trace.longitude is None or not isinstance(first, pd.DatetimeIndex) or first.tz is None:
        return None
    zone_hours = (standard_time(first) - first.tz_convert(None))[0] / pd.Timedelta(hours=1)
    noon = 12 + zone_hours - trace.longitude / 15
    if not table.format.startswith("PVGIS") or trace.stamp == "middle":
        return noon
    # Its hour holds the light of one moment, which must come to lie in the middle of the step.
    return None if table.scan_hours is None else noon + 0.5 - table.scan_hours


def _on_reflection(sky: Sky) -> list[str]:
    if sky.latitude_is_estimated:
        return [
            Assumption(
                f"The file gives no latitude, so about {sky.latitude:g} degrees is taken from the "
                "length of its days. It sets the sun's height. To give it, set harvest.latitude."
            )
        ]
    if not sky.horizontal:
        return ["The light was logged in the panel's plane, and is reflected as if from all sides."]
    if sky.latitude is None:
        return [
            Assumption(
                "The sun's height is not known, so the light that a flat panel reflects in winter "
                "is understated. It needs a file with dates, and harvest.latitude."
            )
        ]
    return []


def read_sky(file: OpenTable, log: Harvest, trace: Trace, days: Days, notes: list[str]) -> Sky:
    """The light of `days`, whose energy is in Wh/m2, with the file's beam and diffuse parts."""
    per_hour = days.energy.shape[1] / 24
    to_watts = per_hour * unit_scale(days.energy * per_hour, log)
    light = days.energy * to_watts
    horizontal = trace.light == "ghi"
    latitude = trace.latitude if days.dated else None
    is_hourly = days.dated and per_hour >= 1 and trace.step_seconds <= 3600
    shows_daylight = is_hourly and trace.light in ("ghi", "gti")
    is_estimated = False
    if latitude is None and horizontal and shows_daylight:
        latitude = latitude_by_daylight(light, days.numbers)
        is_estimated = latitude is not None
    sky = Sky(
        light=light,
        numbers=days.numbers,
        horizontal=horizontal,
        latitude=latitude,
        latitude_is_estimated=is_estimated,
        stated_noon_hours=None if days.totals_seconds else _noon_by_longitude(file.table, trace),
        shows_daylight=shows_daylight,
    )
    is_the_file_s_own = log.tilt_degrees == trace.slope_degrees and log.azimuth_degrees is None
    is_turned = log.tilt_degrees and not is_the_file_s_own
    aim = _given(log, "tilt_degrees", "azimuth_degrees") if is_turned else []
    if log.is_shaded:
        aim.append("harvest.horizon_degrees")
    if aim:
        _check_the_sun_is_known(sky, file.table, trace, days.dated, aim)
    if log.panel_model == "ideal":
        return sky
    notes += _on_reflection(sky)
    if not sky.can_tilt or days.totals_seconds or log.add_columns:
        return sky
    beam = _read_part(file, "dni", log, trace, days) * to_watts
    diffuse = _read_part(file, "dhi", log, trace, days) * to_watts
    if np.isnan(diffuse).all():
        diffuse = light - _read_part(file, "bhi", log, trace, days) * to_watts
    return _with_parts(sky, {"beam": beam, "diffuse": diffuse}, notes)


def open_harvest(settings: DesignScenario, folder: Path, given: Source | None) -> OpenTable:
    """Open the file that is given, or else the one that the scenario names."""
    if given is None:
        if settings.harvest.file is None:
            raise InputError(
                "harvest.file: give the harvester's log, or a weather file.", key="harvest.file"
            )
        given = locate(settings.harvest.file, folder)
    with under("harvest"):
        return keep_open(given, settings.harvest.read_options())


def steps_a_slot(settings: DesignScenario) -> int:
    """Into how many steps a slot is cut. The sun moves, so a panel needs one an hour at least."""
    panel = settings.harvest
    sees_the_sun = panel.needs_the_sun or (panel.panel_watts and panel.panel_model == "physical")
    return math.ceil(settings.model.slot_hours) if sees_the_sun else 1


def by_slot(steps: np.ndarray, slots_per_day: int) -> np.ndarray:
    """(days, slots a day) means, from (days, steps a day)."""
    return steps.reshape(len(steps), slots_per_day, -1).mean(axis=2)


def _on_temperature(settings: DesignScenario, trace: Trace, name: str) -> list[str]:
    """What is assumed of the battery's temperature, if nothing gives it."""
    if settings.temperature.given:
        return []
    steady = f"taken to stay at {settings.aging.temperature_celsius:g} C"
    if trace.has_air_temperature:
        return [
            Assumption(
                f"{name} has a temperature, which is not used for the battery: that is {steady}. "
                "Add `temperature: {from_weather: true}`."
            )
        ]
    if settings.load.can_wait and trace.light is None:
        return []
    return [
        Assumption(
            f"{name} has no temperature, so the battery is {steady}: neither frost nor a hot "
            "summer shows. Give a log of it as temperature.file, or name its column as "
            "temperature.column."
        )
    ]


def _check_the_panel(log: Harvest, name: str, *, is_light: bool) -> None:
    """Light needs a panel to become power, and power has been through one already."""
    if is_light and log.panel_watts is None:
        raise refuse(
            f"{name} holds irradiance. Set harvest.panel_watts to the panel's rated power.",
            {"harvest.panel_watts": ASK},
        )
    needless = _given(log, "panel_watts", "tilt_degrees", "azimuth_degrees", "horizon_degrees")
    if needless and not is_light:
        raise refuse(
            f"{name} holds power or energy, not irradiance. Remove {' and '.join(needless)}; "
            "harvest.scale tries a larger or smaller harvester. If the file's unit is wrong and "
            "it is irradiance, set harvest.unit to W/m2.",
            dict.fromkeys(needless),
            {"harvest.unit": "W/m2"},
        )


def read_harvest(settings: DesignScenario, file: OpenTable, notes: list[str]) -> Days:
    """The harvest's days, with the file's own energy: in Wh, or else in Wh/m2 and with a `sky`."""
    log = settings.harvest
    model = settings.model
    steps = steps_a_slot(settings)
    trace, slots = read_slots(
        role="harvest",
        log=log,
        source=file,
        minutes=model.slot_minutes / steps,
        wants_light=log.panel_watts is not None,
    )
    if log.latitude is not None:
        trace = replace(trace, latitude=log.latitude)
    has_daily_totals = trace.step_seconds >= _DAILY_SECONDS
    needs_shaping = log.solar and has_daily_totals and model.slots_per_day * steps > 1
    if needs_shaping:
        kept = tuple(note for note in slots.notes if not isinstance(note, SpreadEvenly))
        slots = replace(slots, notes=kept)
    days = enough_days("harvest", trace, slots, least=2, notes=notes)
    if needs_shaping:
        latitude = trace.latitude if days.dated else None
        energy = by_the_sun(days.energy, days.numbers, latitude)
        days = replace(days, energy=energy, totals_seconds=trace.step_seconds, latitude=latitude)
    notes += _on_temperature(settings, trace, days.name)
    is_light = slots.unit != "Wh"
    _check_the_panel(log, days.name, is_light=is_light)
    if not is_light:
        return days
    return replace(
        days,
        energy=by_slot(days.energy, model.slots_per_day) * steps,
        sky=read_sky(file, log, trace, days, notes),
        possible_latitudes=site_latitudes(trace),
    )


def harvest_at_cell(settings: DesignScenario, days: Days) -> np.ndarray:
    """(days, slots a day) the Wh that reach the cell, after every loss on the way."""
    log = settings.harvest
    model = settings.model
    kept = (1 - log.loss_percent / 100) * settings.battery.charge_efficiency
    if days.sky is None:
        return days.energy * log.scale * kept
    assert log.panel_watts is not None
    rating = log.panel_watts * log.scale / unit_scale(days.energy / model.slot_hours, log)
    power = rating * by_slot(days.sky.output(log), model.slots_per_day)
    return power * model.slot_hours * kept * settings.charger_share


def _on_the_horizon(sky: Sky, shaded: np.ndarray, unshaded: np.ndarray) -> str:
    """What the horizon leaves of the panel's output, in all and in the month that it hurts most."""
    month = sky.numbers.astype("M8[D]").astype("M8[M]").astype(int) % MONTHS
    left, whole = (np.bincount(month, output.sum(axis=1)) for output in (shaded, unshaded))
    least = np.min(left[whole > 0] / whole[whole > 0])
    return Assumption(
        f"The horizon leaves the panel {left.sum() / whole.sum():.0%} of its output, and "
        f"{least:.0%} in the worst month. It is for trees and walls: PVGIS's light allows for "
        "hills already."
    )


def panel_notes(settings: DesignScenario, days: Days) -> list[str]:
    """What the tilt and the horizon do, and what is assumed of the panel and its charger."""
    log = settings.harvest
    sky = days.sky
    if sky is None:
        return []
    notes: list[str] = []
    in_the_open = log.model_copy(update={"horizon_degrees": None})
    if log.tilt_degrees and sky.can_tilt:
        flat = sky.output(in_the_open.model_copy(update={"tilt_degrees": None}))
        gain = sky.output(in_the_open).sum() / flat.sum()
        notes.append(
            f"At latitude {sky.latitude:g}, a panel tilted by {log.tilt_degrees:g} degrees toward "
            f"azimuth {sky.facing(log):g} gives {gain:.2f} times "
            "what a flat one does over the whole record."
        )
    if log.is_shaded and sky.output(in_the_open).any():
        notes.append(_on_the_horizon(sky, sky.output(log), sky.output(in_the_open)))
    if log.loss_percent:
        lost = f"{log.loss_percent:g}% of the panel's power is taken to be lost"
        notes.append(Assumption(f"{lost} to dirt, shade, wiring and the charger."))
    elif log.scale == 1:
        modelled = (
            "The panel is taken to give its rating, in proportion to the light."
            if log.panel_model == "ideal"
            else "The panel is taken to be clean, unshaded and as good as its rating."
        )
        rest = "Real ones lose 10 to 30% to dirt, shade and the charger: set harvest.loss_percent."
        notes.append(Assumption(f"{modelled} {rest}"))
    if settings.charger_share < 1:
        through = " and a regulator" if settings.is_regulated else ""
        text = (
            f"Through a linear charger{through}, a panel of {settings.panel_volts:g} V gives a "
            f"battery of {settings.battery.nominal_volts:.3g} V only {settings.charger_share:.0%} "
            "of its power."
        )
        if not log.panel_volts:
            text += " For another panel, set harvest.panel_volts."
        notes.append(Assumption(text))
    return notes
