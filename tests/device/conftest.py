import pytest
from device.small_site import node, scenario, sunshine, weather

from slowfade.device.api import design


@pytest.fixture(scope="session")
def designed():
    return design(scenario(), harvest=sunshine())


@pytest.fixture(scope="session")
def seasonal():
    return design(node(), harvest=weather())
