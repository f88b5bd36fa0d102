import json
import subprocess
import sys
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement

from slowfade.common.bundled import root

PROJECT = tomllib.loads((root() / "pyproject.toml").read_text())["project"]
SYSTEMS = {
    "linux": {"sys_platform": "linux", "os_name": "posix", "platform_machine": "x86_64"},
    "windows": {"sys_platform": "win32", "os_name": "nt", "platform_machine": "AMD64"},
    "apple_mac": {"sys_platform": "darwin", "os_name": "posix", "platform_machine": "arm64"},
    "intel_mac": {"sys_platform": "darwin", "os_name": "posix", "platform_machine": "x86_64"},
}
HELD_BACK_ONLY = {"argon2-cffi-bindings", "scs"}  # others need these; we only limit their versions
NEEDED = [
    Requirement(line)
    for group in (PROJECT["dependencies"], *PROJECT["optional-dependencies"].values())
    for line in group
]


def requirements(lines):
    return [Requirement(line) for line in lines if not line.startswith(("#", "-"))]


def on_system(needed, system):
    """The requirements whose markers hold on a system."""
    return [need for need in needed if need.marker is None or need.marker.evaluate(system)]


def pins(lines, system):
    pinned = on_system(requirements(lines), system)
    versions = {pin.name.lower(): str(pin.specifier).removeprefix("==") for pin in pinned}
    assert len(versions) == len(pinned), "a package is pinned twice"
    return versions


@pytest.mark.parametrize("system", SYSTEMS.values(), ids=SYSTEMS)
def test_the_lock_and_environment_yml_are_in_step_with_the_project(system):
    lock = pins((root() / "requirements.lock").read_text().splitlines(), system)
    needed = on_system(NEEDED, system)
    assert all(need.specifier.contains(lock[need.name.lower()]) for need in needed)
    *conda, pip = yaml.safe_load((root() / "environment.yml").read_text())["dependencies"]
    names = {need.name.lower() for need in needed} - HELD_BACK_ONLY
    assert pins(pip["pip"], system) == {name: lock[name] for name in names}
    assert pip["pip"][-2:] == ["-r requirements.lock", "-e ."]
    assert PROJECT["requires-python"].startswith(">=" + conda[0].removeprefix("python="))


@pytest.mark.parametrize("name", SYSTEMS)
def test_only_an_intel_mac_is_held_to_the_last_numba_with_a_wheel_for_it(name):
    ranges = [need.specifier for need in on_system(NEEDED, SYSTEMS[name]) if need.name == "numba"]
    assert all("0.62.1" in allowed for allowed in ranges)
    assert all("0.63.0" in allowed for allowed in ranges) == (name != "intel_mac")


@pytest.mark.parametrize(
    ("version", "compiler", "is_taken"),
    [
        ((3, 11, 4), "cc", False),
        ((3, 11, 5), None, True),
        ((3, 13, 9), None, True),
        ((3, 14, 0), None, False),
        ((3, 14, 0), "cc", True),
    ],
)
def test_make_takes_the_pythons_that_the_manual_names(version, compiler, is_taken):
    planned = subprocess.check_output(
        ["make", "--dry-run", "--always-make", "setup"], cwd=root(), text=True
    )
    check = next(line for line in planned.splitlines() if " -c " in line).split("'")[1]
    pretence = (
        f"import shutil, sys; sys.version_info = {version}; shutil.which = lambda _: {compiler!r}"
    )
    done = subprocess.run([sys.executable, "-c", f"{pretence}; {check}"], capture_output=True)
    assert (done.returncode == 0) == is_taken
    assert (b"Python 3.11.5 to 3.13" in done.stderr) != is_taken
    for page in ("README.md", "docs/install.md"):
        assert "Python 3.11.5 to 3.13" in (root() / page).read_text("utf-8")


def test_the_citation_names_this_version():
    assert yaml.safe_load((root() / "CITATION.cff").read_text())["version"] == PROJECT["version"]


def test_notebooks_are_stored_without_outputs():
    cells = [
        c
        for path in root().glob("notebooks/*.ipynb")
        for c in json.loads(path.read_bytes())["cells"]
    ]
    assert cells
    assert not any(cell.get("outputs") for cell in cells)
