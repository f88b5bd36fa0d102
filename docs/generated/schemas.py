"""The tables of keys and limits, from the code that enforces them."""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from generated.markdown import Blocks, code_list, table
from slowfade.common import yaml_file
from slowfade.common.schema import Section, all_keys, valid_range
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.site import days
from slowfade.jobs.configuration import Configuration
from slowfade.logs.options import ReadOptions
from slowfade.model import states
from slowfade.model.scenario import Scenario


def _short_range(field: FieldInfo) -> str:
    """The limit of 1e12 that many quantities share is stated once, above the table."""
    words = valid_range(field).removesuffix(" and at most 1e+12")
    words = re.sub(r"at least (\S+) and at most", r"\1 to", words)
    return words.replace(" and at most", ", up to")


def _valid_values(field: FieldInfo) -> str:
    kinds = [field.annotation, *get_args(field.annotation)]
    names = [name for kind in kinds if get_origin(kind) is Literal for name in get_args(kind)]
    return code_list(names) or _short_range(field)


def _written(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.6g}"
    return json.dumps(value).strip('"')


def _default(section: type[Section], key: str, field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    return _written(Scenario().value(key) if section is Scenario else field.default)


def _merged(rows: Iterable[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Each row starts with a key. Keys that are described alike share the first one's row."""
    keys_of = defaultdict(list)
    for key, *description in rows:
        keys_of[tuple(description)].append(key)
    return [(code_list(keys), *description) for description, keys in keys_of.items()]


def _keys(section: type[Section], is_listed_elsewhere: Callable[[str], bool]) -> str:
    rows = [
        (key, _default(section, key, field), _valid_values(field), field.description)
        for key, field in all_keys(section)
        if key != "version" and not is_listed_elsewhere(key)
    ]
    return table(("Key", "Default", "Valid", "Meaning"), _merged(rows))


def scenario_keys() -> str:
    return _keys(Scenario, lambda key: False)


def design_keys() -> str:
    reading_options = set(ReadOptions.model_fields) - {"scale"}

    def is_listed_elsewhere(key: str) -> bool:
        section, _, name = key.partition(".")
        return section == "aging" or name in reading_options

    return _keys(DesignScenario, is_listed_elsewhere)


def study_keys() -> str:
    """The values of the required keys are in `config.yaml`, so only the others show a default."""
    listed_elsewhere = ("version", "scenario.", "mixture.bounds", "burst_sweep")
    rows = []
    for key, field in all_keys(Configuration):
        if not key.startswith(listed_elsewhere):
            default = "" if field.is_required() or not field.default else _written(field.default)
            meaning = f"{field.description} Default: `{default}`." if default else field.description
            rows.append((key, _valid_values(field), meaning))
    return table(("Key", "Valid", "Meaning"), _merged(rows))


def limits() -> str:
    rows = {
        "Scenario file, in bytes": yaml_file.MAX_BYTES,
        "Slots of a design, or its hours if those are more (about 4 GB)": days.MAX_DESIGN_SLOTS,
        "Combinations of source states, charge and backlog": states.MAX_PHYSICAL_STATES,
        "Reachable states": states.MAX_STATES,
        "State-action pairs": states.MAX_PAIRS,
        "Stored transitions": states.MAX_TRANSITIONS,
    }
    return table(("What", "At most"), ((name, f"{limit:,}") for name, limit in rows.items()))


BLOCKS: Blocks = {
    "scenario keys": scenario_keys,
    "design keys": design_keys,
    "study keys": study_keys,
    "limits": limits,
}
