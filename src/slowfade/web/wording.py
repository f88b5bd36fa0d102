"""Messages name a scenario's keys and the command's flags. On the page they name its fields."""

import re
from collections.abc import Iterable

from markupsafe import Markup

from slowfade.device.report.rendering import code
from slowfade.web.fields import SOURCE, Field

# In escaped text: a flag in brackets, a setting as a file has it, or a dotted key or a flag.
_MENTION = re.compile(
    r"""\ \((?P<aside>--[a-z-]+)[^)]*\)
    | <code>(?P<name>\w+):\ (?P<value>[^<]+)</code>\ under\ (?P<section>\w+)
    | (?<![\w.;-])(?:[a-z]+\.[a-z_]+|--[a-z-]+)""",
    re.VERBOSE,
)


def _link(field: Field, label: str) -> str:
    return str(Markup('<a class="to-field" href="#{}">{}</a>').format(field.name, label))


def with_fields(text: str, shown: Iterable[Field]) -> Markup:
    """Escape text, and turn each key or flag that has a field among `shown` into a link to it."""
    named = {name: field for field in shown for name in (*field.keys, f"--{field.name}")}

    def reworded(mention: re.Match[str]) -> str:
        if mention["aside"]:
            is_of_a_place = mention["aside"] == "--site"
            return f" (choose {_link(SOURCE, SOURCE.choices['site'])})" if is_of_a_place else ""
        key = f"{mention['section']}.{mention['name']}" if mention["name"] else mention[0]
        field = named.get(key)
        if field is None:
            return mention[0]
        has_a_value = mention["value"] and field.kind != "switch"
        value = f": {mention['value']} {field.keys[key]}".rstrip() if has_a_value else ""
        return _link(field, field.label) + value

    return Markup(_MENTION.sub(reworded, str(code(text))))
