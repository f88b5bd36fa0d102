"""A filled form: what was typed, the design that it asks for, and what is wrong with it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self
from urllib.parse import urlencode

from slowfade.device.scenario.place import Place, parse_place
from slowfade.device.words import capitalised
from slowfade.errors import ASK, InputError
from slowfade.web import fields
from slowfade.web.fields import BY_KEY, FIELDS, Field
from slowfade.web.uploads import Upload, Uploads
from slowfade.web.values import from_text, to_text

GENERAL = ""
"""In place of a field's name, for a fault that no field can be blamed for."""

Weather = str | Place | Upload
"""A sample's file, a place, or an uploaded file."""

_OF_ANOTHER_BOARD = {"board.charger": "linear", "board.clock": False}


class Edit(NamedTuple):
    """A change to the form that a link offers. `texts` has the new text of each field, by name."""

    label: str
    address: str
    texts: dict[str, str]


class Fault(NamedTuple):
    """`edits` would mend it. `asked` are fields that would, but only the user knows their value."""

    text: str
    edits: tuple[Edit, ...] = ()
    asked: tuple[Field, ...] = ()


def _describe(target: Field, text: str, *, is_alone: bool) -> str:
    """One field's part in an edit. Where there are several, each must name its field."""
    if not text:
        return f"Clear “{target.label}”"
    value = f"{text} {target.unit}".strip()
    if target.kind == "number" and is_alone:
        return f"Use {value}"
    return f"{target.label}: {value}"


@dataclass
class Form:
    """texts: every field's text, by name.
    weather, keys: the design that is asked for, if there are no `faults`.
    asks_to_fetch: whether a fetch that failed is to be tried again, as it is not for a mere edit.
    """

    texts: dict[str, str]
    weather: Weather | None = None
    keys: dict[str, Any] = field(default_factory=dict)
    faults: dict[str, Fault] = field(default_factory=dict)
    asks_to_fetch: bool = False

    @classmethod
    def read(cls, arguments: Mapping[str, str], uploads: Uploads) -> Self:
        """A field that is left out has its default, and any other argument is ignored."""
        form = cls({known.name: arguments.get(known.name, known.default) for known in FIELDS})
        form.asks_to_fetch = arguments.get("answer") == "fetch"
        for used in form.fields_in_use:
            try:
                form._read_field(used, uploads)
            except InputError as error:
                form._add_fault(used.name, str(error), error.remedies)
        if form.keys.get("board.name") == fields.OTHER_BOARD:
            del form.keys["board.name"]
            form.keys = _OF_ANOTHER_BOARD | form.keys
        return form

    @property
    def fields_in_use(self) -> tuple[Field, ...]:
        """Those of the other sources of weather are hidden, and do not count."""
        of_the_source = fields.OF_THE_SOURCE.get(self.texts[fields.SOURCE.name], ())
        return (fields.SOURCE, *of_the_source, *fields.OF_THE_DEVICE)

    def query(self, **changes: str) -> str:
        """The inputs, as the page's address holds them."""
        texts = self.texts | changes
        kept = [used.name for used in self.fields_in_use if texts[used.name] or used.default]
        return urlencode({name: texts[name] for name in kept})

    def address(self, **changes: str) -> str:
        """Of the page with its answer, for a browser without scripts."""
        return f"/?{self.query(**changes)}&answer=now"

    def address_with_file(self, ticket: str) -> str:
        """How one file is read, and where it is from, says nothing of the next."""
        changes = {fields.UPLOAD.name: ticket}
        if self.texts[fields.UPLOAD.name] not in ("", ticket):
            changes |= {old.name: "" for old in (fields.LATITUDE, *fields.READING)}
        return self.address(**changes)

    def edit(self, keys: Mapping[str, Any]) -> Edit | None:
        """None unless the form has a field for each dotted key, and each value is known."""
        usable = {used.key: used for used in self.fields_in_use}
        changes = {key: value for key, value in keys.items() if key in usable or value is not None}
        if not changes or not changes.keys() <= usable.keys() or ASK in changes.values():
            return None
        texts = {usable[key].name: to_text(value) for key, value in changes.items()}
        is_alone = sum(value is not None for value in changes.values()) == 1
        labels = [
            _describe(usable[key], to_text(value), is_alone=is_alone)
            for key, value in changes.items()
        ]
        return Edit(", ".join(labels), self.address(**texts), texts)

    def blame(self, error: InputError) -> None:
        """Put each of an error's faults at its field."""
        faults = error.faults or {GENERAL: str(error)}
        for key, text in faults.items():
            name = self._field_for(key, error)
            begins_with_a_file_s_name = isinstance(self.weather, Upload) and text.startswith(
                self.weather.name
            )
            sentence = text if begins_with_a_file_s_name else capitalised(text)
            self._add_fault(name, sentence, error.remedies)

    def _field_for(self, key: str, error: InputError) -> str:
        """A question about the weather stands at the field that chose the weather."""
        of_the_weather = fields.OF_THE_SOURCE[self.texts[fields.SOURCE.name]][0].name
        target = BY_KEY.get(key) or BY_KEY.get(key.rpartition(".")[0])
        if target is not None and target in self.fields_in_use:
            is_mistyped = key in self.keys and not error.remedies
            if is_mistyped or target not in fields.READING:
                return target.name
        is_of_the_weather = key.partition(".")[0] in ("site", "harvest", "temperature")
        return of_the_weather if is_of_the_weather or isinstance(self.weather, Upload) else GENERAL

    def _add_fault(self, name: str, text: str, remedies: list[dict[str, Any]]) -> None:
        edits = []
        unknown_keys = []
        for remedy in remedies:
            if edit := self.edit(remedy):
                edits.append(edit)
            unknown_keys += [key for key, value in remedy.items() if value == ASK]
        others = [used for used in self.fields_in_use if used.name != name]
        asked = [other for other in others if other.key in unknown_keys]
        self.faults.setdefault(name, Fault(text, tuple(edits), tuple(asked)))

    def _read_field(self, target: Field, uploads: Uploads) -> None:
        value = from_text(target, self.texts[target.name])
        if target is fields.SAMPLE:
            self.weather = fields.SAMPLES[value]
        elif target is fields.SITE:
            if value is None:
                raise InputError("Give the latitude and the longitude, like 52.52, 13.40.")
            self.weather = parse_place(value)
        elif target is fields.UPLOAD:
            self.weather = uploads.find(value)
        elif target.key and value is not None:
            self.keys[target.key] = value
