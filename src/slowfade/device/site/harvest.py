"""The harvest at the cell, in Wh, from a log of power or from the weather."""

from dataclasses import replace
from pathlib import Path

from slowfade.device.scenario import DesignScenario
from slowfade.device.site.daylight import by_the_sun
from slowfade.device.site.days import Days, enough_days, read_slots
from slowfade.device.site.panel import on_panel
from slowfade.errors import InputError
from slowfade.logs.sources import Source, locate
from slowfade.logs.values.slots import SpreadEvenly
from slowfade.logs.wording import Assumption

RATED_IRRADIANCE = 1000  # W/m2
_DAILY_SECONDS = 20 * 3600


def harvest_source(settings: DesignScenario, folder: Path, given: Source | None) -> Source:
    if given is not None:
        return given
    if settings.harvest.file is None:
        raise InputError("harvest.file: give the harvester's log, or a weather file.")
    return locate(settings.harvest.file, folder)


def read_harvest(settings: DesignScenario, source: Source, notes: list[str]) -> Days:
    log, model = settings.harvest, settings.model
    parts = round(model.slot_hours) if model.slot_hours % 1 == 0 and log.tilt_degrees else 1
    trace, slots = read_slots("harvest", log, source, model.slot_minutes / parts)
    if log.latitude is not None:
        trace = replace(trace, latitude=log.latitude)
    totals = log.solar and trace.step_seconds >= _DAILY_SECONDS and model.slots_per_day * parts > 1
    if totals:
        slots = replace(
            slots, notes=tuple(n for n in slots.notes if not isinstance(n, SpreadEvenly))
        )
    days = enough_days("harvest", trace, slots, 2, notes)
    if totals:
        latitude = trace.latitude if days.dated else None
        energy = by_the_sun(days.energy, days.numbers, latitude)
        days = replace(days, energy=energy, totals_seconds=trace.step_seconds, latitude=latitude)
    factor = log.scale * (1 - log.loss_percent / 100) * settings.battery.charge_efficiency
    if trace.has_air_temperature and not settings.temperature.given:
        notes.append(
            Assumption(
                f"{days.name} has a temperature, which is not used: the battery is taken to stay "
                f"at {settings.aging.temperature_celsius:g} C. "
                "Add `temperature: {from_weather: true}`."
            )
        )
    if slots.unit == "Wh":
        for key in ("panel_watts", "tilt_degrees"):
            if getattr(log, key) is not None:
                raise InputError(
                    f"{days.name} holds power or energy, not irradiance. Remove harvest.{key}; "
                    "harvest.scale tries a larger or smaller harvester."
                )
        return replace(days, energy=days.energy * factor)
    if log.panel_watts is None:
        raise InputError(
            f"{days.name} holds irradiance. Set harvest.panel_watts to the panel's rated power."
        )
    light = days.energy * parts / model.slot_hours
    received = on_panel(light, days.numbers if days.dated else None, log, trace, notes)
    if not log.loss_percent and log.scale == 1:
        notes.append(
            Assumption(
                "The panel is taken to give its rating, in proportion to the light. Real ones "
                "lose 10 to 30% to dirt, shade, heat and the charger: set harvest.loss_percent."
            )
        )
    light = light * (log.scale if light.max() > 2 * RATED_IRRADIANCE else 1)  # an odd unit
    received, light = (
        each.reshape(len(each), -1, parts).mean(axis=2) for each in (received, light)
    )
    power = received * log.panel_watts / RATED_IRRADIANCE
    return replace(days, energy=power * model.slot_hours * factor, irradiance=light)
