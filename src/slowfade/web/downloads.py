"""The files that the page offers, under the names that the commands give them."""

from collections.abc import Callable

from slowfade.device.scenario.loading import scenario_yaml
from slowfade.web.answers import Answer


def _header(answer: Answer) -> str:
    from slowfade.device.export.export import export

    return export(answer.design, "c").text


def _scenario(answer: Answer) -> str:
    return scenario_yaml(answer.scenario)


def _report(answer: Answer) -> str:
    from slowfade.device.report.html import render_report

    return render_report(answer.design)


DOWNLOADS: dict[str, Callable[[Answer], str]] = {
    "policy.h": _header,
    "scenario.yaml": _scenario,
    "report.html": _report,
}
