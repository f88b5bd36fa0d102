"""The simulator and the record that a design is judged on."""

from pathlib import Path

from slowfade.device.controllers.policy.training import split
from slowfade.device.controllers.policy.units import size
from slowfade.device.scenario.loading import load_design
from slowfade.device.simulation.device import Device
from slowfade.device.site.reading import read_site


def site_of(settings, harvest, load=None, notes=None):
    notes = [] if notes is None else notes
    return read_site(load_design(settings)[0], Path(), harvest, load, notes, notes)


def record_of(settings, harvest, load=None, notes=None):
    return site_of(settings, harvest, load, notes).record


def simulator_of(settings, harvest, load=None):
    settings, record = load_design(settings)[0], record_of(settings, harvest, load)
    if not settings.load.can_wait:
        return Device.of(settings), record
    days = split(record)
    return Device.of(settings, size(settings, days.training)[1]), days.replayed
