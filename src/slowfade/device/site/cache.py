"""Weather that was read once, for designs that differ only in the device."""

import hashlib
import os
import threading
from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import dataclass, replace
from pathlib import Path

from slowfade.device.hardware.panel import Harvest
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.site.harvest import panel_notes, steps_a_slot
from slowfade.device.site.reading import Site, read_site
from slowfade.logs.sources import OpenTable, Source, locate

_LARGEST_BYTES = 2**27  # a larger file is not fingerprinted, and so not kept

_OF_THE_AIM = ("tilt_degrees", "azimuth_degrees", "horizon_degrees")

# What `Site.record_for` applies anew. Any key that is not named here causes a fresh reading.
_OF_THE_DEVICE: dict = {
    "name": True,
    "battery": True,
    "board": True,
    "target": True,
    "kit": True,
    "harvest": {"panel_watts", "panel_volts", "loss_percent", *_OF_THE_AIM},
    "load": {"watts", "milliamps", "saving_watts", "saving_milliamps"},
}


@dataclass(frozen=True)
class _Reading:
    """`source` is kept alive, since its identity may be part of the key."""

    source: Source | None
    site: Site
    notes: list[str]
    warnings: list[str]

    def suits(self, panel: Harvest) -> bool:
        """Whether a reading for this panel would be the same.

        Only light on level ground, at a stated latitude, suits every tilt. Any other file is
        refused for some, and so serves only the tilt, direction and horizon that it was read for.
        """
        sky = self.site.harvest.sky
        if sky is not None and sky.can_tilt and not sky.latitude_is_estimated:
            return True
        read_for = self.site.settings.harvest
        return all(panel.value(key) == read_for.value(key) for key in _OF_THE_AIM)

    def for_device(self, settings: DesignScenario) -> "_Reading":
        outdated = panel_notes(self.site.settings, self.site.harvest)
        notes = [note for note in self.notes if note not in outdated]
        notes += panel_notes(settings, self.site.harvest)
        return replace(self, site=replace(self.site, settings=settings), notes=notes)


def _fingerprint(path: Path) -> Hashable | None:
    try:
        if not path.is_file() or path.stat().st_size > _LARGEST_BYTES:
            return None
        return str(path), hashlib.sha256(path.read_bytes()).digest()
    except (OSError, ValueError):
        return None


def _identity(settings: DesignScenario, folder: Path, harvest: Source | None) -> Hashable | None:
    """None for a source that could change unnoticed, such as a DataFrame."""
    if isinstance(harvest, OpenTable):
        return id(harvest)
    if isinstance(harvest, str | os.PathLike):
        return _fingerprint(locate(str(harvest), Path()))
    if harvest is None and settings.site is not None:
        return settings.site
    if harvest is None and settings.harvest.file is not None:
        return _fingerprint(locate(settings.harvest.file, folder))
    return None


def _key(settings: DesignScenario, folder: Path, harvest: Source | None) -> Hashable | None:
    """None if the reading cannot be reused."""
    if settings.load.watts is None or settings.temperature.file is not None:
        return None
    identity = _identity(settings, folder, harvest)
    if identity is None:
        return None
    has_panel = settings.harvest.panel_watts is not None
    return (
        identity,
        has_panel,
        steps_a_slot(settings),
        settings.model_dump_json(exclude=_OF_THE_DEVICE),
    )


class SiteCache:
    """Keeps the last few readings, of about 15 MB each for 16 years. Threads may share it."""

    def __init__(self, size: int = 4) -> None:
        self._size = size
        self._readings: OrderedDict[Hashable, _Reading] = OrderedDict()
        self._lock = threading.Lock()

    def read_site(
        self,
        settings: DesignScenario,
        folder: Path,
        harvest: Source | None,
        notes: list[str],
        warnings: list[str],
    ) -> Site:
        """The same site, notes and warnings as `reading.read_site` gives."""
        key = _key(settings, folder, harvest)
        reading = self._recall(key, settings)
        if reading is None:
            new_notes: list[str] = []
            new_warnings: list[str] = []
            site = read_site(
                settings, folder, harvest, load=None, notes=new_notes, warnings=new_warnings
            )
            reading = _Reading(harvest, site, new_notes, new_warnings)
            self._keep(key, reading)
        notes += reading.notes
        warnings += reading.warnings
        return reading.site

    def _recall(self, key: Hashable | None, settings: DesignScenario) -> _Reading | None:
        with self._lock:
            if key not in self._readings:
                return None
            self._readings.move_to_end(key)
            kept = self._readings[key]
        if not kept.suits(settings.harvest):
            return None
        reading = kept.for_device(settings)
        # A panel that sees no light is an error, which a fresh reading reports.
        return reading if reading.site.record.harvest.any() else None

    def _keep(self, key: Hashable | None, reading: _Reading) -> None:
        # Whether daily totals will do depends on the battery and the load.
        if key is None or reading.site.harvest.totals_seconds:
            return
        with self._lock:
            self._readings[key] = reading
            while len(self._readings) > self._size:
                self._readings.popitem(last=False)
