"""The templates of the reports, and their filters. This module does not import Matplotlib."""

import re
from functools import cache
from typing import Any

import jinja2
from markupsafe import Markup, escape

from slowfade.aging.caveats import share_text, years_text
from slowfade.device import words


def code(text: str) -> Markup:
    """Escape text, and set what stands between backticks as code."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def make_environment(*further: jinja2.BaseLoader) -> jinja2.Environment:
    """Make an environment that finds a template in `templates/`, or else by a further loader."""
    reports = jinja2.PackageLoader("slowfade.device.report")
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader([reports, *further]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "code": code,
        "month": words.month_name,
        "percent": words.percent,
        "share": share_text,
        "short": words.short,
        "watts": words.watts,
        "years": years_text,
    }
    return environment


@cache
def _environment() -> jinja2.Environment:
    return make_environment()


def render_page(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(**values)
