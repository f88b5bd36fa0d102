"""`slowfade export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from slowfade.cli.options import AsJson
from slowfade.common.files import to_json

if TYPE_CHECKING:
    from slowfade.device.export.check import BoundCheck
    from slowfade.device.export.export import Export


def export(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="The --out folder of `design` or `solve`.")
    ],
    format: Annotated[
        str,
        typer.Option(
            metavar="c|json|csv|table|esphome",
            help="c is a header; table is for a charger; esphome is a package and its header.",
        ),
    ] = "c",
    controller: Annotated[
        str, typer.Option(metavar="recommended|policy|schedule|cap|control")
    ] = "recommended",
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Default: policy.h, or the like, in DIR."),
    ] = None,
    prefix: Annotated[
        str, typer.Option(metavar="NAME", help="The start of every name in a header or package.")
    ] = "slowfade",
    as_json: AsJson = False,
) -> None:
    """Write a controller as C, JSON, CSV, a table or an ESPHome package."""
    from slowfade.device.export.export import export as export_policy

    result = export_policy(
        folder, format.lower(), out, prefix=prefix, controller=controller.lower()
    )
    print(to_json(result.to_dict()) if as_json else _summary(result), end="")


def _bound_text(name: str, bound: "BoundCheck") -> str:
    """A design's two bounds are put in words. The others go by their keys in a scenario."""
    from slowfade.device.words import percent

    if name == "life_years":
        return f"A life of {bound.value:.4g} years, for a target of {bound.limit:.4g}"
    if name == "dropped_share":
        return f"{percent(bound.value)} of the load lost, where {percent(bound.limit)} is allowed"
    return f"{name} {bound.value:.4g}, bound {bound.limit:.4g}"


def _summary(result: "Export") -> str:
    from slowfade.device.words import NAMES

    if result.format == "table":
        return f"{result.text}\nWrote {result.path}\n"
    lines = [f"Wrote {path}" for path in (result.path, result.header_path) if path]
    size = f" Its tables take {result.table_bytes:,} bytes." if result.table_bytes else ""
    lines.append(f"Controller: {NAMES[result.controller].lower()}.{size}")
    for name, bound in result.check.bounds.items():
        verdict = "met" if bound.met else "NOT MET"
        lines.append(f"  {_bound_text(name, bound)}: {verdict}")
    lines += [f"Note: {note}" for note in result.notes]
    return "\n".join(lines) + "\n"
