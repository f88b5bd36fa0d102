import os
import subprocess
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
import yaml
from hypothesis import settings
from pvgis_stand_in import StandIn

from slowfade.common.bundled import root
from slowfade.model.system import build_model

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")

REWRITTEN_BY_MAKE = tuple(f"{root() / name}{os.sep}" for name in ("figures", "results"))
SLOWEST_FIRST = ("test_workflow.py", "test_manual.py")


def refuse_what_make_rewrites(event, arguments):
    if event == "open" and str(arguments[0]).startswith(REWRITTEN_BY_MAKE):
        raise AssertionError(f"A test may not read {arguments[0]}: `make` rewrites it.")


sys.addaudithook(refuse_what_make_rewrites)


def pytest_make_parametrize_id(val):
    """Compressed bytes hold the time, and every worker must collect the same names."""
    return "bytes" if isinstance(val, bytes) else None


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.name not in SLOWEST_FIRST)


@pytest.fixture(scope="session", autouse=True)
def keep_off_the_real_pvgis(tmp_path_factory):
    """A test that fetches without a stand-in is refused, and none sees the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SLOWFADE_PVGIS_URL", "use the fixture `pvgis`")
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("no_proxy", ",".join(filter(None, ["127.0.0.1", os.getenv("no_proxy")])))
        yield


@pytest.fixture
def pvgis(monkeypatch, tmp_path_factory):
    """A stand-in for PVGIS and an empty cache, for this process and the commands that it runs."""
    with StandIn() as server:
        monkeypatch.setenv("SLOWFADE_PVGIS_URL", server.url)
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield server


@pytest.fixture(scope="session")
def paper():
    """The model of the paper's heavy-load system."""
    return build_model()


@pytest.fixture
def folder(tmp_path):
    path = tmp_path / "a café"
    path.mkdir()
    return path


@pytest.fixture
def scenario_file(folder):
    def write(content):
        path = folder / "scenario.yaml"
        path.write_text(content if isinstance(content, str) else yaml.safe_dump(content), "utf-8")
        return path

    return write


@pytest.fixture
def command(folder):
    """Run the real command in a scratch folder."""

    def run(*arguments):
        line = [sys.executable, "-m", "slowfade", *map(str, arguments)]
        done = subprocess.run(line, capture_output=True, text=True, cwd=folder, check=False)
        assert "Traceback" not in done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def require():
    """Skip without a tool; but fail if `.ci/run` has named it as installed."""

    def check(tool, *, found, advice):
        if found:
            return
        if tool in os.environ.get("SLOWFADE_REQUIRED_TOOLS", "").split():
            pytest.fail(f"{tool} is required, and was not found: {advice}")
        pytest.skip(advice)

    return check
