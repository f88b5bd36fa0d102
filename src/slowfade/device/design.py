"""`design`: from weather or logs to a charge control, and the proof of it."""

import os
from pathlib import Path

from slowfade.cmdp.solver import Monitor, Progress
from slowfade.common.files import StrPath, make_folder
from slowfade.device.commentary import Commentary
from slowfade.device.result import Design
from slowfade.device.scenario.loading import DesignLike, load_design
from slowfade.device.site.fetching.weather import FetchedWeather, harvest_source
from slowfade.device.site.reading import read_site
from slowfade.device.site.site import Site
from slowfade.logs.sources import Source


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
    from slowfade.device.output_folder import save_design
    from slowfade.device.scenario.offline import offline_files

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
        from slowfade.device.waiting.policy_design import design_waiting

        return design_waiting(site, commentary)

    from slowfade.device.always_on.draft import design_always_on

    return design_always_on(site, commentary)
