"""Between the text of a field and the value of its key."""

from typing import Annotated, Any

from pydantic import TypeAdapter, ValidationError

from slowfade.common.schema import all_keys, valid_range
from slowfade.device.scenario.schema import DesignScenario
from slowfade.errors import InputError
from slowfade.logs.wording import quoted
from slowfade.web.fields import LIST_MARK, Field
from slowfade.web.quantities import AmbiguousCommaError, read_quantity

CHECKED = "on"

_SCHEMA = dict(all_keys(DesignScenario))
_LONGEST = 2000  # characters, which a map's link may need
_LEAST = 0.001  # in any field's own unit


def _in_range(key: str, number: float | str) -> float:
    about = _SCHEMA[key]
    kind = int if about.annotation is int else float
    limited: Any = Annotated[kind, *about.metadata]
    try:
        return TypeAdapter(limited).validate_python(number)
    except ValidationError:
        whole = "whole " if kind is int else ""
        raise InputError(f"Give a {whole}number that is {valid_range(about)}.") from None


def _quantity(field: Field, text: str) -> dict[str, float]:
    """Its unit chooses the key. It must be within the page's limits, and those of that key."""
    key_of = {unit: key for key, unit in field.keys.items()}
    try:
        number, unit = read_quantity(text, units=list(key_of))
    except AmbiguousCommaError as error:
        remedies = [{key_of[unit]: number} for number, unit in error.readings]
        raise InputError(str(error), remedies=remedies) from None
    scale = 1 if unit == field.unit else 1000  # W and Wh stand in for mA and mAh
    if field.most is not None and not _LEAST <= number * scale <= field.most:
        least, most = to_text(_LEAST / scale), field.most / scale
        raise InputError(f"Give a number from {least} to {most:,.0f} {unit}.")
    return {key_of[unit]: _in_range(key_of[unit], number)}


def _by_its_reader(field: Field, text: str) -> Any:
    assert field.reader is not None
    try:
        value = field.reader(text)
    except ValueError as error:
        raise InputError(str(error)) from None
    return value if isinstance(value, list) else _in_range(field.key, value)


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(LIST_MARK)]


def _pairs(text: str) -> dict[str, str]:
    pairs = [item.partition("=") for item in _items(text)]
    if not all(equals for _, equals, _ in pairs):
        raise InputError("Write it like COLUMN=VALUE.")
    return {column: value for column, _, value in pairs}


def from_text(field: Field, typed: str) -> dict[str, Any]:
    """The key that the text sets, with its value; nothing if it is empty. Raises `InputError`."""
    text = typed.strip()
    if len(text) > _LONGEST:
        raise InputError(f"This is too long: give at most {_LONGEST:,} characters.")
    if field.kind == "choice" and text not in field.choices:
        raise InputError(f"{quoted(text)} is not on this list. Choose one that is.")
    if not text:
        return {}
    match field.kind:
        case "number" if field.reader:
            return {field.key: _by_its_reader(field, text)}
        case "number":
            return _quantity(field, text)
        case "switch" if text != CHECKED:
            raise InputError(f"{quoted(text)} is neither on nor off. Tick the box or clear it.")
        case "switch":
            return {field.key: True}
        case "list":
            return {field.key: _items(text)}
        case "pairs":
            return {field.key: _pairs(text)}
    return {field.key: text}


def to_text(value: Any) -> str:
    """What to put in a field, for its key to have this value."""
    match value:
        case None | False:
            return ""
        case True:
            return CHECKED
        case float():
            return f"{value:.10g}"
        case [float() | int(), *_]:
            return ", ".join(map(to_text, value))
        case list() | tuple():
            return f" {LIST_MARK} ".join(map(str, value))
        case dict():
            return to_text([f"{column}={wanted}" for column, wanted in value.items()])
    return str(value)
