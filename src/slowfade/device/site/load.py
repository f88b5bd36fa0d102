"""The load at the cell, in Wh, from a duty cycle or a log."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from slowfade.device.hardware.load import Load
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.site.days import Days, enough_days, read_slots, whole_days
from slowfade.device.words import watts
from slowfade.errors import InputError
from slowfade.logs.sources import Source, locate
from slowfade.logs.values.slots import Slots, mean_watts
from slowfade.logs.values.trace import Trace
from slowfade.logs.wording import Assumption, duration, labelled

_CAPTURE_SECONDS = 2 * 86_400  # a shorter log with no whole day gives only its mean


def _span(trace: Trace) -> float:
    return (trace.times[-1] - trace.times[0]).total_seconds() + trace.step_seconds


def duty_cycle(load: Load, active_watts: float, slots_per_day: int) -> np.ndarray:
    """(slots a day,) in Wh. The cycle is taken to be much shorter than a slot."""
    edges = np.linspace(0, 24, slots_per_day + 1)
    active = np.diff(np.minimum(edges, load.to_hour) - np.minimum(edges, load.from_hour))
    if load.from_hour > load.to_hour:
        active += np.diff(edges)
    active *= load.duty_percent / 100
    return active_watts * active + load.sleep_watts * (np.diff(edges) - active)


def daily_load(settings: DesignScenario) -> np.ndarray:
    """(slots a day,) at the cell, for a load that is given in watts or milliamps."""
    load = settings.load
    assert load.watts is not None
    factor = load.scale / settings.battery.discharge_efficiency
    return duty_cycle(load, load.watts, settings.model.slots_per_day) * factor


def _read_log(settings: DesignScenario, source: Source, harvest: Days, notes: list[str]) -> Days:
    log = settings.load
    factor = log.scale / settings.battery.discharge_efficiency
    trace, slots = read_slots("load", log, source, settings.model.slot_minutes, harvest.zone)
    name = Path(trace.name).name
    if slots.unit != "Wh":
        raise InputError(
            f"{name} holds irradiance, which is no load. Check load.file.", key="load.file"
        )
    if _is_a_short_capture(trace, slots):
        power = mean_watts(trace)
        note = (
            f"The load log covers only {duration(_span(trace))}, so its mean, "
            f"{watts(power * log.scale)}, is taken as a steady load, as if given as load.watts. "
            "It should span whole cycles of the device's work."
        )
        notes += [*labelled(trace.notes, "load"), Assumption(note)]
        steady = np.full(harvest.energy.shape, power * settings.model.slot_hours * factor)
        return replace(harvest, sky=None, name=name, energy=steady)
    days = enough_days("load", trace, slots, least=1, notes=notes)
    if days.dated and harvest.dated and (days.zone is None) != (harvest.zone is None):
        notes.append(
            Assumption(
                "Only one log states its time zone, so both are taken to be on the same clock. "
                "If they are not, set time_zone for the other."
            )
        )
    return replace(days, energy=days.energy * factor)


def _is_a_short_capture(trace: Trace, slots: Slots) -> bool:
    if _span(trace) >= _CAPTURE_SECONDS:
        return False
    days, _ = whole_days(slots, trace.name)
    return len(days.energy) == 0


def _check_no_other_load(load: Load) -> None:
    if load.watts is not None:
        raise InputError(
            "The load is given both as data and as load.watts. Remove one.", key="load.watts"
        )
    if load.saving_watts is not None:
        raise InputError(
            "A saving mode needs the usual load in watts or milliamps, not a log.",
            key="load.saving_watts",
        )


def read_load(
    settings: DesignScenario, folder: Path, given: Source | None, harvest: Days, notes: list[str]
) -> Days:
    """The load's days: a duty cycle laid on those of the harvest, or a log put on its clock."""
    load = settings.load
    if given is not None:
        _check_no_other_load(load)
        return _read_log(settings, given, harvest, notes)
    if load.watts is not None:
        energy = np.tile(daily_load(settings), (len(harvest.energy), 1))
        return replace(harvest, sky=None, name="duty cycle", energy=energy)
    if load.file is None:
        raise InputError(
            "load: give watts or milliamps for a steady load, or file for a log.",
            key="load.milliamps",
        )
    return _read_log(settings, locate(load.file, folder), harvest, notes)
