"""A filled form: what was typed, the design that it asks for, and what is wrong with it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self
from urllib.parse import urlencode

from slowfade.device.scenario.place import Place, latitude_text, parse_place
from slowfade.device.words import capitalised
from slowfade.errors import ASK, InputError
from slowfade.web import fields, trials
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


def _text_for(key: str, value: Any) -> str:
    """What to type in a key's field. A number that is not in the field's own unit has its unit."""
    unit = BY_KEY[key].other_units.get(key)
    return f"{to_text(value)} {unit}" if unit and value is not None else to_text(value)


def _describe(key: str, value: Any, *, is_alone: bool) -> str:
    """One key's part in an edit. Where there are several, each must name its field."""
    target = BY_KEY[key]
    unit = target.keys[key]
    if not to_text(value):
        return f"Clear “{target.label}”"
    if unit == "mAh" and float(value) >= 1000:
        value, unit = float(value) / 1000, "Ah"
    amount = f"{to_text(value)} {unit}".strip()
    return f"Use {amount}" if target.kind == "number" and is_alone else f"{target.label}: {amount}"


@dataclass
class Form:
    """texts: every field's text, by name.
    weather, keys: the design that is asked for, if there are no `faults`.
    asks_to_fetch: whether a fetch that failed is to be tried again, as it is not for a mere edit.
    undone: the texts that were put back, since links had changed them for another board.
    file_latitude: that which the weather states, once it has been opened.
    """

    texts: dict[str, str]
    weather: Weather | None = None
    keys: dict[str, Any] = field(default_factory=dict)
    faults: dict[str, Fault] = field(default_factory=dict)
    asks_to_fetch: bool = False
    undone: dict[str, str] = field(default_factory=dict)
    file_latitude: float | None = None

    @classmethod
    def read(cls, arguments: Mapping[str, str], uploads: Uploads) -> Self:
        """A field that is left out has its default, and any other argument is ignored."""
        form = cls({known.name: arguments.get(known.name, known.default) for known in FIELDS})
        form.asks_to_fetch = arguments.get("answer") == "fetch"
        form.undone = trials.undoing(form.texts)
        form.texts |= form.undone
        for used in form.fields_in_use:
            try:
                form._read_field(used, uploads)
            except InputError as error:
                readings = [form._retyping(remedy) for remedy in error.remedies]
                form.faults[used.name] = Fault(str(error), tuple(filter(None, readings)))
        if form.keys.get("board.name") == fields.OTHER_BOARD:
            del form.keys["board.name"]
            form.keys = _OF_ANOTHER_BOARD | form.keys
        return form

    @property
    def fields_in_use(self) -> tuple[Field, ...]:
        """Those of the other sources of weather are hidden, and do not count."""
        of_the_source = fields.OF_THE_SOURCE.get(self.texts[fields.SOURCE.name], ())
        return (fields.SOURCE, *of_the_source, *fields.OF_THE_DEVICE)

    @property
    def place(self) -> str:
        """Where the weather is from, as it was understood."""
        if isinstance(self.weather, Place):
            return str(self.weather)
        if not isinstance(self.weather, Upload):
            return fields.SAMPLE.choices[self.texts[fields.SAMPLE.name].strip()]
        latitude = self.keys.get(fields.LATITUDE.key, self.file_latitude)
        if latitude is None:
            return f"{self.weather.name}, which gives no latitude"
        return f"{self.weather.name}, at {latitude_text(latitude)}"

    @property
    def on_what_was_undone(self) -> str:
        labels = [used.label for used in fields.OF_THE_DEVICE if used.name in self.undone]
        return f"What you tried on the last board is undone: {', '.join(labels)}." if labels else ""

    def query(self, **changes: str) -> str:
        """The inputs, as the page's address holds them."""
        texts = self.texts | changes
        held = (*self.fields_in_use, fields.TRIED)
        kept = [used.name for used in held if texts[used.name] or used.default]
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
        """A link that gives dotted keys these values. If they suit one board, they go with it.

        None unless the form has a field for each key, and each value is known.
        """
        plain = self._retyping(keys)
        if plain is None:
            return None
        texts = trials.recorded(self.texts, plain.texts)
        return Edit(plain.label, self.address(**texts), texts)

    def _retyping(self, keys: Mapping[str, Any]) -> Edit | None:
        """An edit whose texts count as the user's own."""
        usable = {key for used in self.fields_in_use for key in used.keys}
        given = {key: value for key, value in keys.items() if value is not None}
        if not given.keys() <= usable or ASK in given.values():
            return None
        filled = [BY_KEY[key] for key in given]
        # A field that two keys share is not cleared for the one while it holds the other.
        cleared = {
            key: None
            for key in keys
            if key in usable
            and BY_KEY[key] not in filled
            and (key in self.keys or not BY_KEY[key].other_units)
        }
        changes = given | cleared
        if not changes:
            return None
        texts = {BY_KEY[key].name: _text_for(key, value) for key, value in changes.items()}
        labels = [_describe(key, value, is_alone=len(given) == 1) for key, value in changes.items()]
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
        keys = from_text(target, self.texts[target.name])
        value = keys.get(target.key)
        if target is fields.SAMPLE:
            self.weather = fields.SAMPLES[keys[target.key]]
        elif target is fields.SITE:
            if value is None:
                raise InputError("Give the latitude and the longitude, like 52.52, 13.40.")
            self.weather = parse_place(value)
        elif target is fields.UPLOAD:
            self.weather = uploads.find(value)
        elif target.key:
            self.keys |= keys
