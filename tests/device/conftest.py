from functools import cache

import pytest
from device.small_site import node, scenario, sunshine, weather

from slowfade.device.api import design

BOARD = {"shutdown_volts": 3.3, "wake_volts": 3.55, "charge_switch": True}
SAVING = {"load__saving_watts": 0.013, "harvest__panel_watts": 0.75}
DEVICES = {
    "switch": {"board": BOARD},
    "everything": {"board": BOARD | {"clock": True, "thermometer": True}, **SAVING},
    "frosty": {"board": BOARD | {"thermometer": True}},
    "bq25895": {"board": BOARD | {"charger": "bq25895"}},
    "set voltage only": {"board": BOARD | {"charger": "bq25895", "charge_switch": False}},
    "rak4631": {"board": {"name": "rak4631", "charge_switch": True}, "harvest__panel_watts": 5},
    "saving only": {"board": BOARD | {"charge_switch": False}, **SAVING},
    "no board": {},
}


@pytest.fixture(scope="session")
def designed():
    return design(scenario(), harvest=sunshine())


@pytest.fixture(scope="session")
def seasonal():
    return design(node(), harvest=weather())


@cache
def _designed(name):
    settings = node(battery={"capacity_wh": 6}, model={"slot_minutes": 120}, **DEVICES[name])
    light = weather(1, winter=0.2, mean_celsius=6 if name == "frosty" else 24)
    return design(settings, harvest=light), settings, light


@pytest.fixture(scope="session")
def example():
    """By name: a design, with its scenario and its weather."""
    return _designed
