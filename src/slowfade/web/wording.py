"""Messages name a scenario's keys and the command's flags. On the page they name its fields."""

import re
from collections.abc import Container

from markupsafe import Markup

from slowfade.device.report.rendering import code
from slowfade.web.fields import BY_KEY, FIELDS, SOURCE, Field

_BY_FLAG = {f"--{field.name.replace('_', '-')}": field for field in FIELDS}
_BY_LAST_NAME = {key.rpartition(".")[2]: field for key, field in BY_KEY.items()}
_MENTION = re.compile(
    r"""(?P<aside>\ \(--[a-z][^)]*\))
    | `(?P<quoted>[\w.-]+)(?::\ (?P<value>[^`]+))?`(?:\ under\ (?P<section>[a-z]+))?
    | `[^`]*`
    | (?<![\w.'-])(?P<bare>--[a-z][a-z-]+(?:\ FILE)?|[a-z]+\.[a-z_]+)""",
    re.VERBOSE,
)


def _field_named(mention: re.Match[str]) -> Field | None:
    name = (mention["quoted"] or mention["bare"] or "").removesuffix(" FILE")
    if mention["section"]:
        return BY_KEY.get(f"{mention['section']}.{name}")
    if mention["value"] and name in _BY_LAST_NAME:
        return _BY_LAST_NAME[name]
    return BY_KEY.get(name) or _BY_FLAG.get(name)


def _link(field: Field, label: str) -> Markup:
    return Markup('<a class="to-field" href="#{}">{}</a>').format(field.name, label)


def _reworded(mention: re.Match[str], shown: Container[Field]) -> Markup:
    """An aside that says what to type is dropped, unless the page has a choice in its place."""
    if mention[0].startswith(" (--site"):
        return Markup(" (choose {})").format(_link(SOURCE, SOURCE.choices["site"]))
    if mention["aside"]:
        return Markup()
    field = _field_named(mention)
    if field is None or field not in shown:
        return code(mention[0])
    link = _link(field, field.label)
    has_value = mention["value"] and field.kind != "switch"
    return link + f": {mention['value']}" if has_value else link


def with_fields(text: str, shown: Container[Field]) -> Markup:
    """Escaped text, in which a key or flag has become a link to its field, if that is `shown`."""
    pieces = []
    start = 0
    for mention in _MENTION.finditer(text):
        pieces += [text[start : mention.start()], _reworded(mention, shown)]
        start = mention.end()
    return Markup().join([*pieces, text[start:]])
