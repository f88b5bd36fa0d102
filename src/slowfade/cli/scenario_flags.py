"""The flags of `design` that stand for a scenario's keys, and errors put in terms of them."""

import json
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from slowfade.device.hardware.compass import read_facing, read_horizon
from slowfade.errors import ASK, InputError

FLAGS = {
    "harvest.panel_watts": "--panel-watts",
    "harvest.tilt_degrees": "--tilt",
    "harvest.azimuth_degrees": "--facing",
    "harvest.horizon_degrees": "--horizon",
    "harvest.latitude": "--latitude",
    "harvest.column": "--column",
    "load.milliamps": "--load-ma",
    "load.watts": "--load-watts",
    "load.sleep_microamps": "--sleep-ua",
    "load.awake_milliamps": "--awake-ma",
    "load.awake_seconds": "--awake-seconds",
    "load.every_minutes": "--every-minutes",
    "load.saving_milliamps": "--saving-ma",
    "battery.capacity_mah": "--battery-mah",
    "battery.capacity_wh": "--battery-wh",
    "battery.cell": "--cell",
    "battery.cells_in_series": "--cells-in-series",
    "battery.reserve_percent": "--reserve-percent",
    "board.name": "--board",
    "board.charger": "--charger",
    "temperature.sun_rise_celsius": "--sun-rise-celsius",
}
"""The flag for each dotted key. Any other key is given with --set."""

_READERS = {"--facing": read_facing, "--horizon": read_horizon}
_DOTTED_KEY = re.compile(r"\w+(\.\w+){0,2}")
_YAML_VALUE = re.compile(r"[-\d.[{]|true|false|null$")  # how anything but text begins
_PART_OF_A_PLACE = re.compile(r"(?!--|-[a-z])(?:[\W\dnsewº]|north|south|east|west)+", re.IGNORECASE)


def flag_keys(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The dotted keys that the command's arguments give. Each argument is named like its flag."""
    keys = {}
    for key, flag in FLAGS.items():
        argument = flag.removeprefix("--").replace("-", "_")
        keys[key] = arguments[argument]
        if flag in _READERS and keys[key] is not None:
            keys[key] = _READERS[flag](keys[key])
    return keys


def _parse_value(text: str) -> Any:
    import yaml

    if not _YAML_VALUE.match(text):
        return text
    try:
        return yaml.safe_load(text)
    except (yaml.YAMLError, ValueError):
        return text


def set_keys(pairs: list[str]) -> dict[str, Any]:
    """The dotted keys that `--set KEY=VALUE` gives. Values are written as in YAML."""
    keys = {}
    for pair in pairs:
        key, equals, text = pair.partition("=")
        if not equals or not _DOTTED_KEY.fullmatch(key):
            raise InputError(
                f"--set cannot be {pair!r:.60}. Write it like harvest.tilt_degrees=40."
            )
        keys[key] = _parse_value(text)
    return keys


def _ends_with_the_site(words: list[str]) -> bool:
    if len(words) >= 2 and words[-2] == "--site":
        return True
    return bool(words) and words[-1].startswith("--site=")


def with_the_site_joined(words: list[str]) -> list[str]:
    """A shell splits coordinates that were pasted without quotes. This makes them one word."""
    joined: list[str] = []
    for word in words:
        if _ends_with_the_site(joined) and _PART_OF_A_PLACE.fullmatch(word):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def _quoted(word: str) -> str:
    """As the user's shell takes it. That of Windows knows only double quotes."""
    if sys.platform == "win32":
        return subprocess.list2cmdline([word])
    return shlex.quote(word)


def _as_flag(key: str, value: Any) -> str:
    """What to type in order to give a key this value."""
    if value == ASK:
        text = "VALUE"
    elif isinstance(value, float):
        text = f"{value:.10g}"
    elif isinstance(value, str):
        text = value
    else:
        text = json.dumps(value, default=str)
    if key in FLAGS:
        return f"{FLAGS[key]} {_quoted(text)}"
    return f"--set {_quoted(f'{key}={text}')}"


def _remedy_as_flags(remedy: Mapping[str, Any]) -> str:
    steps = []
    added = [_as_flag(key, value) for key, value in remedy.items() if value is not None]
    if added:
        steps.append(f"give {' '.join(added)}")
    for key, value in remedy.items():
        if value is None:
            flag = FLAGS.get(key, f"--set {key}")
            steps.append(f"leave out {flag}")
    return " and ".join(steps)


def _hint(error: InputError) -> str:
    """The error's remedies as flags, or else the flags of the keys that it blames."""
    if error.remedies:
        remedies = [_remedy_as_flags(remedy) for remedy in error.remedies]
        return f"On the command line, {'; or '.join(remedies)}."
    keys = [key for key in error.faults if "." in key and key != "harvest.file"]
    if not keys:
        return ""
    *others, last = [FLAGS[key] if key in FLAGS else _as_flag(key, ASK) for key in keys]
    listed = f"{', '.join(others)} and {last}" if others else last
    return f"On the command line, that is {listed}."


@contextmanager
def naming_the_flags() -> Iterator[None]:
    """Add to an error that blames a scenario's key how that key is given on the command line."""
    try:
        yield
    except InputError as error:
        hint = _hint(error)
        if not hint:
            raise
        raise InputError(f"{error}\n{hint}", **error.details) from error
