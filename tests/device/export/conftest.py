import pytest
from device.small_site import scenario, sunshine

from slowfade.device.api import design
from slowfade.model.system import solve


@pytest.fixture(scope="session")
def solved():
    """The paper's system under four bounds: a policy with random choices and unreachable states."""
    bounds = {"mean_charge": 3, "throughput": 1.7, "step": 0.15, "persistence": 0.87}
    return solve({"bounds": bounds})


@pytest.fixture(scope="session")
def measured():
    settings = scenario(load={"levels": 2, "chain": "levels"}, battery__reserve_percent=10)
    return design(settings, harvest=sunshine(), load=sunshine(seed=2) / 8 + 0.7)
