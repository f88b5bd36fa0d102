"""`slowfade age`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from slowfade.cli import reading
from slowfade.cli.check import Board, Log, ShutdownVolts
from slowfade.cli.options import AsJson
from slowfade.common.files import to_json
from slowfade.logs.wording import duration, quoted

if TYPE_CHECKING:
    from slowfade.device.diagnosis.result import Age


def age(
    file: Log,
    as_json: AsJson = False,
    cell: Annotated[
        str | None,
        typer.Option(metavar="NAME|FILE", help="The cell, such as li-ion or lfp; or a YAML file."),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write a report here.")] = None,
    temperature_celsius: Annotated[
        float | None, typer.Option(help="The cell's temperature. Default: the logged one, or 25.")
    ] = None,
    end_of_life_capacity: Annotated[
        float | None, typer.Option(help="Share of the capacity left when life ends. Default: 0.8.")
    ] = None,
    board: Board = None,
    shutdown_volts: ShutdownVolts = None,
    column: reading.Column = None,
    unit: reading.Unit = None,
    scale: reading.Scale = None,
    temperature_column: reading.TemperatureColumn = None,
    temperature_unit: reading.TemperatureUnit = None,
    where: reading.Where = None,
    time_columns: reading.TimeColumns = None,
    time_unit: reading.TimeUnit = None,
    time_zone: reading.TimeZone = None,
    date_order: reading.DateOrder = None,
    start: reading.Start = None,
    step_seconds: reading.StepSeconds = None,
    hold_seconds: reading.HoldSeconds = None,
    bridge_seconds: reading.BridgeSeconds = None,
    duplicates: reading.Duplicates = None,
    missing_marks: reading.MissingMarks = None,
    decimal: reading.Decimal = None,
    separator: reading.Separator = None,
    header_line: reading.HeaderLine = None,
    encoding: reading.Encoding = None,
    sheet: reading.Sheet = None,
) -> None:
    """Estimate fade and years of life from a log of charge or voltage."""
    options = reading.read_options(locals())
    from slowfade.device.diagnosis.age import age as estimate

    result = estimate(
        file,
        options,
        aging={
            "temperature_celsius": temperature_celsius,
            "end_of_life_capacity": end_of_life_capacity,
        },
        temperature_column=temperature_column,
        temperature_unit=temperature_unit,
        cell=cell,
        out=out,
        board=board,
        shutdown_volts=shutdown_volts,
    )
    print(to_json(result.to_dict()) if as_json else _summary(result, out), end="")


def _table(result: "Age") -> list[str]:
    from slowfade.aging.caveats import years_text

    lines = [f"{'Law':<12}{'Life':>15}{'First year fade':>18}{'Calendar':>11}{'Cycling':>10}"]
    for law, wear in (result.laws | result.cells).items():
        lines.append(
            f"{law:<12}{years_text(wear.life_years):>15}{wear.fade_per_year:>18.2%}"
            f"{wear.calendar_share:>11.0%}{1 - wear.calendar_share:>z10.0%}"
        )
    return lines


def _on_the_log(result: "Age") -> str:
    temperature = f"{result.mean_temperature_celsius:.1f} C"
    if result.temperature_column:
        temperature += f" from {quoted(result.temperature_column)}"
    return (
        f"From {result.rows:,} readings of {quoted(result.column)} over "
        f"{duration(result.seconds)}: mean charge {result.mean_state_of_charge:.0%}, "
        f"{result.full_cycles_per_year:,.0f} full cycles a year, {temperature}."
    )


def _summary(result: "Age", out: Path | None) -> str:
    from slowfade.aging.caveats import years_text
    from slowfade.aging.coefficients import LAW_NAMES

    lines = [result.headline]
    if result.check.needs_attention:
        lines += [*result.check.details, "The lives below count only wear, and not running flat."]
    else:
        if not result.cell:
            lines.append("Name the chemistry with --cell for one figure.")
        older = [
            f"{years_text(result.laws[law].life_years)} by {law.title()}'s law" for law in LAW_NAMES
        ]
        lines.append(f"The two older laws give {' and '.join(older)}.")
    lines += ["", *_table(result), "", _on_the_log(result)]
    lines += [f"Note: {note}" for note in result.notes]
    lines.append(
        "Each law is fitted to one kind of cell: good for comparing uses, and no warranty."
    )
    if out:
        from slowfade.device.diagnosis.report import report_path

        lines.append(f"The report is {report_path(out)}")
    return "\n".join(lines) + "\n"
