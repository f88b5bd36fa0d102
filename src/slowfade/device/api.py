"""`design`: from weather or logs to a charge control, and the proof of it."""

import os
from pathlib import Path

from slowfade.cmdp.solver import Progress
from slowfade.common.files import StrPath, make_folder
from slowfade.common.threads import announce, reporting_to
from slowfade.device.design.always_on import AlwaysOnDesign
from slowfade.device.design.base import Design
from slowfade.device.scenario.loading import DesignLike, load_design
from slowfade.device.site.cache import SiteCache
from slowfade.device.site.fetching import FetchedWeather, harvest_source
from slowfade.device.site.reading import read_site
from slowfade.logs.sources import Source


def start_design(
    scenario: DesignLike,
    *,
    harvest: Source | None = None,
    load: Source | None = None,
    cache: SiteCache | None = None,
) -> Design:
    """Read a scenario's files, and return a design of which no part is computed yet.

    With a `cache`, the weather is not read again while only the device changes.
    """
    settings, folder = load_design(scenario)
    if load is None:
        settings = settings.with_board_load()
    announce("Reading the logs")
    notes: list[str] = []
    warnings: list[str] = []
    if cache is None or load is not None:
        site = read_site(settings, folder, harvest, load, notes, warnings)
    else:
        site = cache.read_site(settings, folder, harvest, notes, warnings)
    if not settings.load.can_wait:
        return AlwaysOnDesign(site, notes, warnings)

    from slowfade.device.design.waiting import WaitingDesign  # it loads the solver

    return WaitingDesign(site, notes, warnings)


def design(
    scenario: DesignLike,
    out: StrPath | None = None,
    *,
    harvest: Source | None = None,
    load: Source | None = None,
    progress: Progress | None = None,
) -> Design:
    """Find the simplest charge control that gives a device the life asked for, or the longest.

    The controller is chosen at once, and the result's other parts when they are first used. A
    scenario with a `site` sends its coordinates to PVGIS, unless that weather is in the cache.
    Raises `InputError`, `InfeasibleError` or `SolverError`.

    Args:
        scenario: A YAML file's path, a mapping with the same keys, or "example".
        out: A folder for the report and the figures. For a `site` it also gets the weather, and a
            scenario that repeats the design without a network.
        harvest: A Series, DataFrame or path, in place of the scenario's `harvest.file`.
        load: The same, in place of its `load.file`.
        progress: `progress(stage, gap)` is called often.
    """
    settings, _ = load_design(scenario)
    harvest = harvest_source(settings, harvest, progress)  # a site's weather is fetched here
    with reporting_to(progress):
        result = start_design(scenario, harvest=harvest, load=load)
        if out is None:
            result.choose()
            return result

        from slowfade.device.folder import offline_files, save_design  # it loads Matplotlib

        make_folder(out)  # one that cannot be used is refused before the work, and not after it
        offline = {}
        if settings.site is not None:
            assert isinstance(harvest, FetchedWeather)
            offline = offline_files(scenario, harvest, Path(out), load)
        scenario_file = Path(scenario) if isinstance(scenario, str | os.PathLike) else None
        save_design(result, out, beside=offline, scenario_file=scenario_file)
    return result
