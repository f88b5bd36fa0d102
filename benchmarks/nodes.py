"""The always-on devices and the weather that `seasons.py` and `margins.py` share."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

from slowfade.device.controllers.caps import NO_CAP
from slowfade.device.controllers.goal import Goal
from slowfade.device.scenario.loading import load_design
from slowfade.device.simulation.device import Device
from slowfade.device.simulation.scores import replay_score
from slowfade.device.site.reading import read_site
from slowfade.device.site.record import Record

LOAD_WATTS = 0.04
SIZES = ((2, 5), (5, 5), (5, 2.5), (2, 10), (5, 10), (1, 15))  # panel watts, and days of battery
LIMITS = (None, 0.2)  # percent of the load


def scenario(panel: float, days: float, cell: str, limit: float | None) -> dict[str, Any]:
    return {
        "harvest": {"panel_watts": panel, "column": "ghi"},
        "load": {"watts": LOAD_WATTS, "can_wait": False},
        "battery": {"capacity_wh": 24 * days * LOAD_WATTS, "reserve_percent": 10, "cell": cell},
        "temperature": {"from_weather": True, "sun_rise_celsius": 20},
        "target": {"max_dropped_percent": limit},
    }


def read(path: Path) -> Record:
    """For a panel of one watt."""
    settings = load_design(scenario(1, 5, "li-ion", None))[0]
    return read_site(settings, Path(), path, None, [], []).record


def devices(record: Record, cell: str) -> Iterator[tuple[dict[str, Any], Device, Record]]:
    for (panel, days), limit in product(SIZES, LIMITS):
        device = Device.of(load_design(scenario(panel, days, cell, limit))[0])
        label = {"cell": cell, "panel_watts": panel, "battery_days": days, "limit_percent": limit}
        yield label, device, record.scaled(harvest=panel)


def limit_on(device: Device, record: Record) -> float | None:
    """The share of the load that may be lost; None if the device is too small even with no cap."""
    free = replay_score(record, device, NO_CAP)
    limit = Goal.of(device.settings, free).dropped_share
    return limit if free["dropped_share"] <= min(limit, 0.01) else None
