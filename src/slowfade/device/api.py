"""`design`: from weather or logs to a charge control, and the proof of it."""

import os
from pathlib import Path

from slowfade.cmdp.solver import Monitor, Progress
from slowfade.common.files import StrPath, make_folder
from slowfade.device.design.always_on import Draft, draft_always_on
from slowfade.device.design.base import Commentary, Design
from slowfade.device.scenario.loading import DesignLike, load_design
from slowfade.device.site.cache import SiteCache
from slowfade.device.site.fetching import FetchedWeather, harvest_source
from slowfade.device.site.reading import Site, read_site
from slowfade.errors import InputError
from slowfade.logs.sources import Source

_SAMPLE = {
    "harvest": {"file": "pvlib:723170TYA.CSV", "panel_watts": 2, "tilt_degrees": 50},
    "load": {"milliamps": 11, "can_wait": False},
    "battery": {"capacity_mah": 3000},
    "temperature": {"from_weather": True},
}


def design(
    scenario: DesignLike,
    out: StrPath | None = None,
    *,
    harvest: Source | None = None,
    load: Source | None = None,
    progress: Progress | None = None,
) -> Design:
    """The simplest charge control that gives a device the life asked for, or the longest.

    `scenario` is a YAML file's path, a mapping with the same keys, or "example". `harvest` and
    `load` may be a Series, DataFrame or path, in place of the scenario's files. With `out`, the
    controllers and the report are written to that folder. `progress(stage, gap)` is called often.
    A scenario with a `site` sends its coordinates to PVGIS, unless that weather is in the cache;
    `out` then also gets the weather, and a scenario that repeats the design without a network.
    Raises `InputError`, `InfeasibleError` or `SolverError`.
    """
    settings, folder = load_design(scenario)
    if load is None:
        settings = settings.with_board_load()
    commentary = Commentary(Monitor(progress))

    harvest = harvest_source(settings, harvest, progress)  # a site's weather is fetched here
    commentary.announce("Reading the logs")
    site = read_site(
        settings, folder, harvest, load, notes=commentary.notes, warnings=commentary.warnings
    )
    if out is None:
        return _design_for(site, commentary)

    # These load the drawing library, which a caller who writes nothing does not need.
    from slowfade.device.folder import offline_files, save_design

    # A folder that cannot be used is refused before the work, and not after it.
    make_folder(out)
    offline = {}
    if settings.site is not None:
        assert isinstance(harvest, FetchedWeather)
        offline = offline_files(scenario, harvest, Path(out), load)

    result = _design_for(site, commentary)
    commentary.announce("Writing the report")
    scenario_file = Path(scenario) if isinstance(scenario, str | os.PathLike) else None
    save_design(result, out, beside=offline, scenario_file=scenario_file)
    return result


def _design_for(site: Site, commentary: Commentary) -> Design:
    """Hand the site to the right kind of device. Neither kind waits for the other's imports."""
    if site.settings.load.can_wait:
        from slowfade.device.design.waiting import design_waiting

        return design_waiting(site, commentary)

    from slowfade.device.design.always_on import design_always_on

    return design_always_on(site, commentary)


def start_design(
    scenario: DesignLike,
    *,
    harvest: Source | None = None,
    cache: SiteCache | None = None,
    progress: Progress | None = None,
) -> Draft:
    """As far as the headline. The arguments are those of `design`.

    With a `cache`, the weather is not read again while only the device changes.
    """
    settings, folder = load_design(scenario)
    if settings.load.can_wait:
        raise InputError(
            "Only an always-on device is designed in stages. Set `can_wait: false` under load.",
            key="load.can_wait",
        )
    settings = settings.with_board_load()
    if cache is None:
        cache = SiteCache()
    commentary = Commentary(Monitor(progress))
    commentary.announce("Reading the logs")
    site = cache.read_site(
        settings, folder, harvest, notes=commentary.notes, warnings=commentary.warnings
    )
    return draft_always_on(site, commentary)


def warm_up(progress: Progress | None = None) -> None:
    """Import the libraries and compile the loops, by designing a sample device. For any thread."""
    from slowfade.device.report.html import render_report

    result = start_design(_SAMPLE, progress=progress).finish()
    render_report(result)
