"""The workflow's whole configuration: a user's settings laid over ours, and how they differ."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from slowfade.common.schema import all_keys
from slowfade.errors import InputError
from slowfade.jobs.grid.schema import Grid
from slowfade.model.scenario import Scenario
from slowfade.replication.study import Study, Sweep, our_settings

_ADDITIONS = {"grid", "calibration"}  # they add results, and change none of the study's
_NAMED_CHANGES = (("sensitivity", "readings"), ("search", "sources"), ("search", "models"))


class Change(NamedTuple):
    """A dotted key, with its value in our study and in this one, as text."""

    key: str
    ours: str
    yours: str


class Configuration(Study):
    grid: Grid | None = None

    def changes(self) -> list[Change]:
        """How this study differs from ours. Our article and its findings hold only with none."""
        ours, yours = (
            dict(_leaves(study.model_dump(exclude=_ADDITIONS)))
            for study in (Configuration.parse(our_settings()), self)
        )
        changes = [
            Change(key, ours.get(key, "none"), yours.get(key, "none")) for key in {**ours, **yours}
        ]
        return [change for change in changes if change.ours != change.yours]


def _as_text(value: Any) -> str:
    """A value in one spelling, whether it was read as a number or as text."""
    if isinstance(value, Mapping):
        pairs = sorted(f"{key}: {_as_text(item)}" for key, item in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_as_text, value))}]"
    with suppress(TypeError, ValueError):
        return str(value).lower() if isinstance(value, bool) else f"{float(value):.12g}"
    return "none" if value is None else str(value)


def _leaves(tree: Mapping[str, Any], path: tuple[str, ...] = ()) -> Iterator[tuple[str, str]]:
    """Each dotted key with its value. A reading, or an entry of the search, is one value."""
    for name, value in tree.items():
        if isinstance(value, Mapping) and path not in _NAMED_CHANGES:
            yield from _leaves(value, (*path, str(name)))
        else:
            yield ".".join([*path, str(name)]), _as_text(value)


def _merged(base: Any, changes: Any) -> Any:
    """Nested settings with `changes` laid over them.

    A source that is given as a chain replaces one with a rate and a burst.
    """
    if not (isinstance(base, Mapping) and isinstance(changes, Mapping)):
        return changes
    if changes.get("transitions") or changes.get("emissions"):
        return changes
    return {**base, **{key: _merged(base.get(key), value) for key, value in changes.items()}}


def _changed_keys(settings: Mapping[str, Any]) -> set[str]:
    """The keys whose values are not ours, as a reading would name them."""
    ours = Configuration.parse(our_settings())
    try:
        scenario = Scenario.parse(settings["scenario"])
        rate_sweep = Sweep.parse(settings["rate_sweep"])
    except InputError:
        return set()  # the fault is reported when the whole is parsed
    changed = {
        key for key, _ in all_keys(Scenario) if scenario.value(key) != ours.scenario.value(key)
    }
    if (rate_sweep.key, rate_sweep.points) != (ours.rate_sweep.key, ours.rate_sweep.points):
        changed.add("rate_sweep.up_to")
    return changed


def load_configuration(given: Any, origin: str = "the configuration") -> Configuration:
    """Lay a user's settings over ours, and check the result.

    Those of our readings and variants that would undo a change to the scenario are left out, unless
    the user names them.
    """
    settings = _merged(our_settings(), given)
    if isinstance(settings, Mapping):
        changed = _changed_keys(settings)
        left_out: dict[str, Any] = {}
        for section, part in _NAMED_CHANGES:
            entries = our_settings()[section][part]
            undoing = [name for name, changes in entries.items() if changed & changes.keys()]
            left_out.setdefault(section, {})[part] = dict.fromkeys(undoing)
        settings = _merged(_merged(our_settings(), left_out), given)
    return Configuration.parse(settings, origin)
