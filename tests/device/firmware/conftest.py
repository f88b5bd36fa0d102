import pytest
from device.small_site import node, weather

from slowfade.device.api import design


def designed_on(**board):
    settings = node(
        load={"milliamps": 11, "saving_milliamps": 3.5, "can_wait": False},
        battery={"capacity_mah": 1650, "cell": "li-ion"},
        board={"shutdown_volts": 3.3, **board},
    )
    return design(settings, harvest=weather(years=1))


@pytest.fixture(scope="session")
def switched():
    """A board with a charge switch and a saving mode, and neither a clock nor a thermometer."""
    return designed_on(charger="tp4056", charge_switch=True)


@pytest.fixture(scope="session")
def equipped():
    """The same with both."""
    return designed_on(charger="tp4056", charge_switch=True, clock=True, thermometer=True)


@pytest.fixture(scope="session")
def programmable():
    """A board whose firmware can set the charger's voltage, and cannot stop it."""
    return designed_on(charger="bq25628e", charge_switch=False)
