"""`slowfade check`."""

from pathlib import Path
from typing import Annotated

import typer

from slowfade.cli import reading
from slowfade.cli.options import AsJson
from slowfade.common.files import to_json
from slowfade.logs.wording import counted, quoted

Log = Annotated[Path, typer.Argument(help="A log of charge or voltage: CSV, text or xlsx.")]
Board = Annotated[
    str | None,
    typer.Option(metavar="NAME|FILE", help="The board, such as rak4631, for its shutdown voltage."),
]
ShutdownVolts = Annotated[
    float | None, typer.Option(help="The battery's voltage at which the device stops.")
]


def check(
    file: Log,
    board: Board = None,
    shutdown_volts: ShutdownVolts = None,
    cell: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Such as lipo or lfp. Default: told from the voltage."),
    ] = None,
    as_json: AsJson = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write a chart here.")] = None,
    verbose: Annotated[
        bool, typer.Option("--verbose", help="Also print what was read and assumed.")
    ] = False,
    column: reading.Column = None,
    unit: reading.Unit = None,
    scale: reading.Scale = None,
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
    """Tell from its log whether a battery is holding, recovering, draining or flat."""
    options = reading.read_options(locals())
    from slowfade.device.diagnosis.check import CHART
    from slowfade.device.diagnosis.check import check as examine

    result = examine(file, options, board=board, shutdown_volts=shutdown_volts, cell=cell, out=out)
    if as_json:
        print(to_json(result.to_dict()), end="")
        return
    lines = [result.headline, *result.details]
    read = f"Read from {quoted(result.column)}"
    if verbose or not result.notes:
        lines += [f"{read}.", *(f"Note: {note}" for note in result.notes)]
    else:
        lines.append(f"{read}; --verbose shows {counted(len(result.notes), 'note')}.")
    if out:
        lines.append(f"The chart is {out / CHART}")
    print("\n".join(lines))
