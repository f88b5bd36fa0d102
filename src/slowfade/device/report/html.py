"""A design's report: one HTML file that needs nothing else, with the answer first.

Its templates are given the `design`, and the module `tables`.
"""

from typing import Any

from matplotlib.figure import Figure

from slowfade.common.style import COLUMN, PAGE
from slowfade.common.threads import announce
from slowfade.device.controllers.policy.comparison import CONFIDENCE
from slowfade.device.design.answer import kit_words, sizes_text
from slowfade.device.design.base import VERSION, Design
from slowfade.device.report import policy_charts, tables
from slowfade.device.report.charts import embedded, season_charts, worst_winter
from slowfade.device.report.rendering import render_page
from slowfade.device.words import MONTH_NAMES


def _values(design: Design, figures: dict[str, Figure]) -> dict[str, Any]:
    """What the templates of every kind of device are given."""
    return {
        "design": design,
        "tables": tables,
        "names": tables.columns(design),
        "question": sizes_text(design),
        "kit": None if design.settings.load.can_wait else kit_words(design),
        "months": MONTH_NAMES,
        "version": VERSION,
        "charts": {name: embedded(figure) for name, figure in figures.items()},
    }


def _winter_charts(design: Design) -> dict[str, Figure]:
    return {"winter": worst_winter(design, PAGE), "narrow_winter": worst_winter(design, COLUMN)}


def _always_on_report(design: Design) -> str:
    figures = _winter_charts(design)
    if design.has_years and {"schedule", "control"} & set(tables.columns(design)):
        figures |= season_charts(design)
    return render_page("always_on.html.j2", **_values(design, figures))


def _fit_charts(design: Design, role: str) -> dict[str, str]:
    drawn = {"Daily profile": policy_charts.daily_profile(design, role)}
    if design.fit[role].data.autocorrelation:
        title = "Autocorrelation, without the daily profile"
        drawn[title] = policy_charts.autocorrelation(design, role)
    if role == "harvest":
        drawn["Dark spells: under half the mean harvest"] = policy_charts.dark_spells(design, role)
    return {title: embedded(figure) for title, figure in drawn.items()}


def _waiting_report(design: Design) -> str:
    logged = ["harvest"] if design.settings.load.watts else ["harvest", "load"]
    figures = {
        **season_charts(design),
        "delay": policy_charts.trade_off(design),
        "dropped": policy_charts.trade_off(design, "dropped_share"),
        "day": policy_charts.average_day(design),
        "hardest": policy_charts.hardest_stretch(design),
    }
    return render_page(
        "waiting.html.j2",
        **_values(design, figures),
        fit_charts={role: _fit_charts(design, role) for role in logged},
        confidence=f"{CONFIDENCE:.0%}",
    )


def render_report(design: Design) -> str:
    """The text of `report.html`."""
    render = _waiting_report if design.settings.load.can_wait else _always_on_report
    return render(design)


def page_values(design: Design) -> dict[str, Any]:
    """What the local page needs to show the sections of an always-on device's report."""
    design.to_dict()  # every part is computed now, while the work may still be abandoned
    announce("Drawing the worst winter")
    return _values(design, _winter_charts(design))
