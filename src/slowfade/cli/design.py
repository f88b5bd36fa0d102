"""`slowfade design`: takes the arguments, calls `device`, and prints the result."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

from slowfade.cli.options import AsJson, OutFolder
from slowfade.cli.progress import progress_line
from slowfade.cli.scenario_flags import flag_keys, naming_the_flags, set_keys, with_the_site_joined
from slowfade.common.files import to_json
from slowfade.common.memory import reuse_freed_memory
from slowfade.errors import InputError

if TYPE_CHECKING:
    from slowfade.device.design.base import Design

Number = float | None
Name = str | None


class DesignCommand(TyperCommand):
    """Takes `--site 52.5, 13.4` without quotes."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        return super().parse_args(ctx, with_the_site_joined(args))


def design(
    scenario: Annotated[
        Path | None,
        typer.Argument(
            metavar="[SCENARIO.yaml]",
            help="The device, its logs and its target; or `example` for a solar sensor node.",
            show_default=False,
        ),
    ] = None,
    *,
    out: OutFolder,
    as_json: AsJson = False,
    verbose: Annotated[bool, typer.Option("--verbose", help="Print the grounds too.")] = False,
    site: Annotated[
        Name,
        typer.Option(
            metavar="LAT,LON",
            help="In place of a scenario: a place, which is sent to PVGIS to fetch its weather.",
        ),
    ] = None,
    weather: Annotated[Name, typer.Option(metavar="FILE", help="Or a weather file.")] = None,
    panel_watts: Annotated[Number, typer.Option(help="The panel's rating.")] = None,
    tilt: Annotated[Number, typer.Option(help="Its degrees from flat.")] = None,
    facing: Annotated[
        Name,
        typer.Option(
            metavar="east|DEGREES",
            help="Where it faces, such as south-east, ESE or 135. Default: the equator.",
        ),
    ] = None,
    horizon: Annotated[
        Name,
        typer.Option(
            metavar="DEGREES[,DEGREES...]",
            help="How high trees and walls stand: one figure for an even ring, or several "
            "clockwise from north. --site allows for hills already.",
        ),
    ] = None,
    latitude: Annotated[Number, typer.Option(help="For a tilt, if the file lacks it.")] = None,
    load_ma: Annotated[Number, typer.Option(help="The mean current from the battery.")] = None,
    load_watts: Annotated[Number, typer.Option(help="Or the mean power.")] = None,
    sleep_ua: Annotated[Number, typer.Option(help="Or the microamps while it sleeps,")] = None,
    awake_ma: Annotated[Number, typer.Option(help="the milliamps while it is awake,")] = None,
    awake_seconds: Annotated[Number, typer.Option(help="the length of each waking,")] = None,
    every_minutes: Annotated[Number, typer.Option(help="and how often it wakes.")] = None,
    saving_ma: Annotated[Number, typer.Option(help="The mean current in a saving mode.")] = None,
    battery_mah: Annotated[Number, typer.Option(help="The battery's capacity.")] = None,
    battery_wh: Annotated[Number, typer.Option(help="Or its energy.")] = None,
    cell: Annotated[
        Name,
        typer.Option(
            metavar="NAME|FILE",
            help="li-ion (the default, also 18650), lipo, lifepo4, lto, sodium, lead-acid, or a "
            "known make: nca, nmc, m50, vtc5a.",
        ),
    ] = None,
    cells_in_series: Annotated[int | None, typer.Option(help="6 for 12 V of lead-acid.")] = None,
    board: Annotated[
        Name, typer.Option(metavar="NAME|FILE", help="Such as rak4631, heltec-v3 or t-beam-1.1.")
    ] = None,
    charger: Annotated[
        Name, typer.Option(metavar="NAME|FILE", help="linear, switching, or a chip such as cn3791.")
    ] = None,
    reserve_percent: Annotated[Number, typer.Option(help="Charge that is never drawn.")] = None,
    sun_rise_celsius: Annotated[Number, typer.Option(help="The box's warming in full sun.")] = None,
    column: Annotated[Name, typer.Option(metavar="NAME", help="The irradiance's column.")] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Any other key of a scenario."),
    ] = None,
) -> None:
    """Say what to buy for a solar device, whether it gets through winter, and how to charge it.

    Give --site or --weather, and --board or a load. A panel or a battery that you leave out is
    chosen for you. Or give a scenario.
    """
    # `flag_keys` finds each flag's value by its name, and knows the scenario's key for it.
    keys = flag_keys(locals()) | set_keys(settings or [])
    reuse_freed_memory()
    has_flags = any(value is not None for value in [site, weather, *keys.values()])
    if scenario is None:
        result = _from_flags(keys, site=site, weather=weather, out=out)
    elif has_flags:
        raise InputError("Give either a scenario, or --site or --weather with its flags, not both.")
    else:
        result = _from_a_scenario(scenario, out)

    from slowfade.device.report.terminal import summary_text

    text = to_json(result.to_dict()) if as_json else summary_text(result, out, verbose=verbose)
    print(text, end="")


def _from_flags(keys: dict[str, Any], site: Name, weather: Name, out: Path) -> "Design":
    from slowfade.device.completion import design_from_keys
    from slowfade.device.scenario.place import parse_place

    if site is not None and weather is not None:
        raise InputError("Give either --site or --weather, not both.", key="site")
    source = weather if site is None else parse_place(site)
    if source is None:
        raise InputError("Give a scenario file; or --site or --weather, with --board or a load.")
    with naming_the_flags(), progress_line() as progress:
        return design_from_keys(keys, source, out, progress)


def _from_a_scenario(path: Path, out: Path) -> "Design":
    from slowfade.device.scenario.loading import load_design

    load_design(path)  # a mistake is reported before the slow imports
    from slowfade.device.api import design as design_device

    with progress_line() as progress:
        return design_device(path, out, progress=progress)
