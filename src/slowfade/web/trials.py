"""What links wrote into the form for one board, so that a change of board can take it back.

A link that sets a load, a charger or a voltage gives advice that is true of that board alone. The
form keeps a record of it in a hidden field, which goes wherever the page's address goes.
"""

from collections.abc import Mapping
from typing import NamedTuple

from pydantic import TypeAdapter, ValidationError

from slowfade.web.fields import BOARD, OF_THE_DEVICE, TRIED

_OF_A_BOARD = ("board.", "load.", "harvest.panel_volts", "battery.direct_path")
_KEYS = {field.name: field.key for field in OF_THE_DEVICE if field is not BOARD}


class _Trial(NamedTuple):
    """One field's text as the user had it, and as a link wrote it for a board."""

    board: str
    own: str
    written: str


_RECORD = TypeAdapter(dict[str, _Trial])


def _standing(texts: Mapping[str, str]) -> dict[str, _Trial]:
    """The trials, by the field's name. A field that was typed over is the user's own again."""
    try:
        record = _RECORD.validate_json(texts[TRIED.name])
    except ValidationError:
        return {}
    return {
        name: trial
        for name, trial in record.items()
        if name in _KEYS and texts[name] == trial.written
    }


def _as_text(record: dict[str, _Trial]) -> dict[str, str]:
    return {TRIED.name: _RECORD.dump_json(record).decode() if record else ""}


def recorded(texts: Mapping[str, str], changes: dict[str, str]) -> dict[str, str]:
    """A link's changes to the form's `texts`, with their record if any depends on the board."""
    changed = [name for name in changes if name in _KEYS and changes[name] != texts[name]]
    if not any(_KEYS[name].startswith(_OF_A_BOARD) for name in changed):
        return changes
    board = changes.get(BOARD.name, texts[BOARD.name])
    record = _standing(texts)
    for name in changed:
        own = record[name].own if name in record else texts[name]
        record[name] = _Trial(board, own, written=changes[name])
    return changes | _as_text(record)


def undoing(texts: Mapping[str, str]) -> dict[str, str]:
    """The changes that take back what was tried for another board; empty if nothing was."""
    record = _standing(texts)
    kept = {name: trial for name, trial in record.items() if trial.board == texts[BOARD.name]}
    own = {name: trial.own for name, trial in record.items() if name not in kept}
    return own | _as_text(kept) if own else {}
