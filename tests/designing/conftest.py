import pytest
from designing.small_site import scenario, sunshine

from slowfade.designing.pipeline import design


@pytest.fixture(scope="session")
def designed():
    return design(scenario(), harvest=sunshine())
