"""An ESPHome package that calls `slowfade_control` from the header beside it."""

import re
from pathlib import PurePath
from typing import Any

from slowfade.device.export.header import template

_UNSAFE_IN_A_NAME = re.compile(r"[^A-Za-z0-9_-]")


def header_name(package_name: str) -> str:
    """Each package has a header of its own, so that several devices can share a folder.

    The name goes into YAML and into an `#include`. Its ending keeps it from hiding a header such
    as `esphome.h` or `time.h`.
    """
    stem = PurePath(package_name).stem
    return _UNSAFE_IN_A_NAME.sub(lambda match: f"_{ord(match[0]):x}", stem) + "_control.h"


def _one_line(text: object) -> str:
    """A user's text, made unable to leave a comment."""
    return "".join(letter if letter.isprintable() else " " for letter in str(text))


def _stops_by_register(summary: dict[str, Any]) -> bool:
    charger = summary["settings"].get("board", {}).get("charger", {})
    return charger.get("stop_by") == "register"


def esphome_package(summary: dict[str, Any], package_name: str, prefix: str) -> str:
    """`summary` is the design's `design.json`, with a rule. `package_name` is the file's name."""
    board = summary["settings"].get("board", {})
    return template("esphome.yaml.j2").render(
        p=prefix,
        name=_one_line(summary["settings"].get("name", "")),
        package=_one_line(package_name),
        header=header_name(package_name),
        has_pin=summary["rule"]["has_switch"] and not _stops_by_register(summary),
        has_thermometer=board.get("thermometer"),
        has_clock=board.get("clock"),
    )


def esphome_notes(summary: dict[str, Any], prefix: str) -> list[str]:
    """What the design counts on, and the package leaves to the builder's own automations."""
    rule = summary["rule"]
    notes = []
    if summary["settings"]["load"].get("duty_percent", 100) < 100:
        notes.append(
            "The package refuses deep_sleep. If that is how this load rests, use `--format c`."
        )
    if rule["save_full"]:
        notes.append(f"Add an automation that lowers the load while {prefix}_saving is on.")
    if rule["has_switch"] and _stops_by_register(summary):
        notes.append(f"Add an automation that writes {prefix}_charge to the charger's register.")
    if rule["hold_setting"] != rule["full_setting"]:
        notes.append(f"Add an automation that sets the charger to {prefix}_charger_volts.")
    return notes
