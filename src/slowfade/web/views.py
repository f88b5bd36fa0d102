"""The page, and the parts of it that its script replaces."""

from functools import cache
from typing import Any

import jinja2
from markupsafe import Markup

from slowfade.device.report.rendering import make_environment
from slowfade.web import fields, uploads
from slowfade.web.answers import Answer, Headline, Waiting
from slowfade.web.form import Form
from slowfade.web.wording import with_fields


@jinja2.pass_context
def _in_the_form_s_words(context: jinja2.runtime.Context, text: str) -> Markup:
    return with_fields(text, shown=context["form"].fields_in_use)


@cache
def _environment() -> jinja2.Environment:
    environment = make_environment(jinja2.PackageLoader("slowfade.web"))
    environment.filters["code"] = _in_the_form_s_words
    environment.globals["fields"] = fields
    environment.globals["uploads"] = uploads
    return environment


def _render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(**values)


def _headline(form: Form, headline: Headline) -> str:
    return _render("headline.html.j2", form=form, headline=headline)


def _details(form: Form, answer: Answer) -> str:
    return _render("details.html.j2", form=form, **answer.values)


def _faults(form: Form) -> dict[str, str]:
    return {
        name: _render("fault.html.j2", form=form, fault=fault)
        for name, fault in form.faults.items()
    }


def style() -> str:
    """That of the reports, and then the form's."""
    return _render("style.css.j2") + _render("page.css")


def page(form: Form, answer: Answer | None = None, *, starts: bool = True) -> str:
    """Unless it `starts`, its script waits to be asked for the answer."""
    return _render(
        "page.html.j2",
        form=form,
        starts=starts,
        faults=_faults(form),
        headline=_headline(form, answer.headline) if answer else "",
        details=_details(form, answer) if answer else "",
    )


def news(form: Form, step: Waiting | Headline | Answer) -> dict[str, Any]:
    """A message for the page's script."""
    match step:
        case Waiting():
            return {"waiting": step.text, "isLong": step.is_long}
        case Headline():
            return {"headline": _headline(form, step)}
    return {"headline": _headline(form, step.headline), "details": _details(form, step)}


def news_of_undoing(form: Form) -> dict[str, Any]:
    """Tell the page's script which fields were put back for another board."""
    return {"waiting": "Working it out…", "texts": form.undone, "undone": form.on_what_was_undone}


def bad_news(form: Form) -> dict[str, Any]:
    return {"faults": _faults(form)}
