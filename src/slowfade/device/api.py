"""`design`: from weather or logs to a charge control, and the proof of it."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from slowfade.cmdp.solver import Progress
from slowfade.common.files import StrPath, make_folder
from slowfade.common.threads import announce, reporting_to
from slowfade.device.design.always_on import AlwaysOnDesign
from slowfade.device.design.base import Design
from slowfade.device.scenario.loading import DesignLike, load_design
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.site.cache import SiteCache
from slowfade.device.site.fetching import FetchedWeather, harvest_source
from slowfade.device.site.reading import read_site
from slowfade.errors import InputError
from slowfade.logs.sources import Source


def _with_a_stand_in(settings: DesignScenario) -> DesignScenario:
    """The scenario with some panel, so that its light can be read before the kit is known."""
    panel = settings.harvest.model_copy(update={"panel_watts": 1})
    return settings.model_copy(update={"harvest": panel})


def _with_or_without_a_panel(
    settings: DesignScenario, design_of: Callable[[DesignScenario], Design], *, prefers_light: bool
) -> Design:
    """Design a scenario that names no panel. Sunlight needs one, and a log of power refuses it."""
    first, second = settings, _with_a_stand_in(settings)
    if prefers_light:
        first, second = second, first
    try:
        return design_of(first)
    except InputError as error:
        if error.key != "harvest.panel_watts":
            raise
    return design_of(second)


def start_design(
    scenario: DesignLike,
    *,
    harvest: Source | None = None,
    load: Source | None = None,
    cache: SiteCache | None = None,
    prefers_light: bool = False,
) -> Design:
    """Read a scenario's files, and return a design of which no part is computed yet.

    A size that an always-on device leaves out is chosen first, as for its kit. With a `cache`, the
    weather is not read again while only the device changes. With no panel given, a file that has
    both power and light is read for its power, unless the battery is left out too or the caller
    `prefers_light`.
    """
    given, folder = load_design(scenario)
    settings = given if load is not None else given.with_board_load()
    has_a_panel = given.harvest.panel_watts is not None
    if cache is None and not (has_a_panel and given.has_a_battery):
        cache = SiteCache()
    kind: type[Design] = AlwaysOnDesign
    if given.load.can_wait:
        from slowfade.device.design.waiting import WaitingDesign  # it loads the solver

        kind = WaitingDesign

    def design_of(device: DesignScenario) -> Design:
        notes: list[str] = []
        warnings: list[str] = []
        if cache is None or load is not None:
            site = read_site(device, folder, harvest, load, notes, warnings)
        else:
            site = cache.read_site(device, folder, harvest, notes, warnings)
        return kind(replace(site, load_is_given=settings.load == given.load), notes, warnings)

    announce("Reading the logs")
    if has_a_panel or given.load.can_wait:
        draft = design_of(settings)
    else:
        prefers_light |= given.site is not None or not given.has_a_battery
        draft = _with_or_without_a_panel(settings, design_of, prefers_light=prefers_light)
    left_out = ["panel"] if draft.settings.harvest != given.harvest else []
    if not given.has_a_battery:
        left_out.append("battery")
    if not left_out:
        return draft

    announce("Choosing the kit")
    keys = draft.shop.keys_for(left_out)
    result = design_of(draft.settings.changed(keys))
    result.shop = draft.shop
    result.chosen_keys = keys
    return result


def design(
    scenario: DesignLike,
    out: StrPath | None = None,
    *,
    harvest: Source | None = None,
    load: Source | None = None,
    progress: Progress | None = None,
) -> Design:
    """Find whether a device gets through its weather, what to buy, and which charge control to use.

    An always-on device may leave out its panel and its battery, and is then designed as its kit.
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
            offline = offline_files(scenario, result.chosen_keys, harvest, Path(out), load)
        scenario_file = Path(scenario) if isinstance(scenario, str | os.PathLike) else None
        save_design(result, out, beside=offline, scenario_file=scenario_file)
    return result
