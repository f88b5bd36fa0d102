"""The presets: one YAML file for each known cell, charger and board."""

import difflib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from slowfade.common.yaml_file import read_yaml
from slowfade.errors import InputError

Kind = Literal["cell", "charger", "board"]

# The keys with which the description of a board and that of a charger both end.
Notes = Annotated[tuple[str, ...], Field(description="Traps, for the report.")]
Unconfirmed = Annotated[
    tuple[str, ...], Field(description="Keys whose values could not be confirmed.")
]
Credit = Annotated[str, Field(description="Where the figures come from.")]

_PRESETS = Path(__file__).with_name("presets")
_LONGEST_FILE_NAME = 255
_KEYS = {"cell": "battery.cell", "charger": "board.charger", "board": "board.name"}


def spelling(name: object) -> str:
    """What stays of a name when case, spaces and punctuation do not count."""
    return re.sub(r"[\s._-]", "", str(name)).lower()


@cache
def names(kind: Kind) -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in (_PRESETS / f"{kind}s").glob("*.yaml")))


@cache
def preset(kind: Kind, name: str) -> dict[str, Any]:
    """The keys of a preset's file. Callers share them, and must not change them."""
    return read_yaml(_PRESETS / f"{kind}s" / f"{name}.yaml")


def find(kind: Kind, given: object) -> str | None:
    """The preset's own name, however it was spelt; or None if there is no such preset."""
    for name in names(kind):
        if spelling(name) == spelling(given):
            return name
    return None


def names_a_file(text: str, folder: Path) -> bool:
    """Whether a name that is no preset's is meant as the path of the user's own file."""
    if text.lower().endswith((".yaml", ".yml")):
        return True
    return len(text.encode()) <= _LONGEST_FILE_NAME and (folder / text).is_file()


def unknown(kind: Kind, given: object, otherwise: str, aliases: Iterable[str] = ()) -> InputError:
    """The error for a name that is no preset's, with a guess at the one that was meant.

    `otherwise` says what can be given in place of a name. `aliases` may be guessed, but are not
    listed.
    """
    start = spelling(given)
    close = [name for name in names(kind) if start and spelling(name).startswith(start)]
    close += difflib.get_close_matches(str(given).lower(), [*names(kind), *aliases], n=1)
    guess = f" Did you mean {close[0]}?" if close else ""
    return InputError(
        f"Unknown {kind} {given!r:.40}.{guess} Choose one of {', '.join(names(kind))}, or "
        f"{otherwise}.",
        key=_KEYS[kind],
    )
