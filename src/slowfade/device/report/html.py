"""A design's report: one HTML file that needs nothing else, with the answer first."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from slowfade.common.style import COLUMN, PAGE
from slowfade.common.threads import announce
from slowfade.device.controllers.policy.comparison import CONFIDENCE
from slowfade.device.design.base import Design
from slowfade.device.report import policy_charts
from slowfade.device.report.charts import embedded, season_charts, worst_winter
from slowfade.device.report.rendering import render_page
from slowfade.device.report.tables import (
    Summary,
    change_rows,
    columns,
    comparison_rows,
    controller_rows,
    has_years,
    on_the_tilt,
    rule_rows,
    size_table,
    stress_rows,
    traps,
)
from slowfade.device.words import MONTH_NAMES


def _design_values(summary: Summary) -> dict[str, Any]:
    """What the templates of every kind of device are given."""
    return summary | {
        "names": columns(summary),
        "has_years": has_years(summary),
        "traps": traps(summary),
        "months": MONTH_NAMES,
        "rows": controller_rows(summary),
        "faults": stress_rows(summary),
    }


def _render_design(template: str, summary: Summary, figures: dict[str, Figure], **own: Any) -> str:
    charts = {name: embedded(figure) for name, figure in figures.items()}
    return render_page(template, **_design_values(summary), **own, charts=charts)


def _section_values(summary: Summary, replay: pd.DataFrame) -> dict[str, Any]:
    """What the macros of `always_on_parts.html.j2` need, beyond the values of every design."""
    return {
        "change_rows": change_rows(summary),
        "on_the_tilt": on_the_tilt(summary),
        "size_table": size_table(summary),
        "winter_chart": embedded(worst_winter(summary, replay, PAGE)),
        "narrow_winter_chart": embedded(worst_winter(summary, replay, COLUMN)),
    }


def _always_on_report(summary: Summary, replay: pd.DataFrame) -> str:
    has_seasons = has_years(summary) and {"schedule", "control"} & set(columns(summary))
    return _render_design(
        "always_on.html.j2",
        summary,
        season_charts(summary, replay) if has_seasons else {},
        rule_rows=rule_rows(summary),
        **_section_values(summary, replay),
    )


def _fit_charts(summary: Summary, role: str) -> dict[str, str]:
    drawn = {"Daily profile": policy_charts.daily_profile(summary, role)}
    if summary["fit"][role]["data"]["autocorrelation"]:
        drawn["Autocorrelation, without the daily profile"] = policy_charts.autocorrelation(
            summary, role
        )
    if role == "harvest":
        drawn["Dark spells: under half the mean harvest"] = policy_charts.dark_spells(summary, role)
    return {title: embedded(figure) for title, figure in drawn.items()}


def _waiting_report(summary: Summary, replay: pd.DataFrame) -> str:
    logged = ["harvest"] if "watts" in summary["settings"]["load"] else ["harvest", "load"]
    figures = {
        **season_charts(summary, replay),
        "delay": policy_charts.trade_off(summary),
        "dropped": policy_charts.trade_off(summary, "dropped_share"),
        "day": policy_charts.average_day(summary, replay),
        "hardest": policy_charts.hardest_stretch(summary, replay),
    }
    return _render_design(
        "waiting.html.j2",
        summary,
        figures,
        savings=comparison_rows(summary),
        fit_charts={role: _fit_charts(summary, role) for role in logged},
        confidence=f"{CONFIDENCE:.0%}",
    )


def render_report(design: Design) -> str:
    """The text of `report.html`."""
    render = _waiting_report if design.settings.load.can_wait else _always_on_report
    return render(design.to_dict(), design.replay)


def page_values(design: Design) -> dict[str, Any]:
    """What the local page needs to show the sections of an always-on device's report."""
    summary = design.to_dict()
    announce("Drawing the worst winter")
    return _design_values(summary) | _section_values(summary, design.replay)
