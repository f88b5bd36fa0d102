"""From a form to its design, stage by stage.

The numerical libraries are imported in the background, so that the form is there at once.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import wait
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from slowfade.common.schema import with_changes
from slowfade.common.threads import reporting_to
from slowfade.device.completion import complete_scenario
from slowfade.device.scenario.place import Place
from slowfade.logs.options import ReadOptions, make_options
from slowfade.logs.wording import under
from slowfade.web.form import Form, Weather
from slowfade.web.tasks import Abandoned, Task, Tasks

if TYPE_CHECKING:
    from slowfade.device.design.answer import KitWords
    from slowfade.device.design.base import Design
    from slowfade.device.site.cache import SiteCache
    from slowfade.logs.sources import OpenTable

WARMING_UP = (
    "Warming up: loading the libraries. The first start after installing also compiles the "
    "simulation, which takes some seconds more."
)
_SAMPLE = {
    "harvest": {"file": "pvlib:723170TYA.CSV", "panel_watts": 2, "tilt_degrees": 50},
    "load": {"milliamps": 11, "can_wait": False},
    "battery": {"capacity_mah": 3000},
    "temperature": {"from_weather": True},
}
_MOST_FETCHES = 32
_GLANCE_SECONDS = 0.02  # how soon news is passed on, and a request that has left is noticed


class Waiting(NamedTuple):
    """`is_long` if it is for more than the design itself, which takes a second or two."""

    text: str
    is_long: bool = False


class Headline(NamedTuple):
    """The first part of the answer. It comes again once its `kit` is known.

    question: which sizes the `text` is about, if the user left some out.
    kit_keys: those that make the device the kit, if there is one.
    """

    question: str
    text: str
    is_good: bool
    damage: str
    kit_is_first: bool
    kit: "KitWords | None" = None
    kit_keys: dict[str, Any] | None = None


class Answer(NamedTuple):
    """`values` are for the report's templates."""

    headline: Headline
    scenario: dict[str, Any]
    design: "Design"
    values: dict[str, Any]


def _read_options(form: Form) -> ReadOptions:
    """Those with which a file is opened. A scenario applies the scale later."""
    names = ReadOptions.model_fields.keys() - {"scale"}
    with under("harvest"):
        return make_options(**{name: form.keys.get(f"harvest.{name}") for name in names})


def _open(weather: Weather, options: ReadOptions, task: Task) -> "OpenTable":
    from slowfade.device.site.fetching import weather_at
    from slowfade.logs.sources import keep_open

    def progress(stage: str, gap: float) -> None:
        task.progress(f"{stage}. The coordinates {weather} were sent", gap)

    task.stage = "Reading the weather"
    if isinstance(weather, Place):
        return weather_at(weather, options, progress)
    with under("harvest"):
        return keep_open(weather, options)


def _headlines(design: "Design") -> Iterator[Headline]:
    """The verdict at once, and then with the kit. A design of the kit has both from the start."""
    from slowfade.device.design.answer import headline, kit_words, sizes_text
    from slowfade.device.design.verdict import damage_warning
    from slowfade.device.report.tables import typed_keys

    verdict = Headline(
        question=sizes_text(design),
        text=headline(design),
        is_good=design.survives == "yes" and design.target_met,
        damage=damage_warning(design.settings),
        kit_is_first=design.is_the_kit,
    )
    if not design.is_the_kit:
        yield verdict
    kit = design.kit
    yield verdict._replace(
        kit=kit_words(design), kit_keys=typed_keys(kit.settings) if kit else None
    )


class Designer:
    """Designs one device at a time, and drops a design when no request waits for it any more."""

    def __init__(self) -> None:
        # The next change needs the weather too. A fetch may hang, so no other work waits behind it.
        self._readings = Tasks(threads=4, kept=4, abandons=False)
        self._fetches = Tasks(threads=_MOST_FETCHES, kept=4, abandons=False, keeps_failures=True)
        self._designs = Tasks(threads=1, kept=6, abandons=True)
        self._sites: SiteCache | None = None
        self._warming = self._designs.start(self._warm_up)

    def _warm_up(self, task: Task) -> None:
        """Import the libraries and compile the loops, by designing a sample device."""
        from slowfade.device.api import start_design
        from slowfade.device.report.html import render_report
        from slowfade.device.site.cache import SiteCache

        self._sites = SiteCache()
        render_report(start_design(_SAMPLE))

    def _design(self, keys: dict[str, Any], weather: "OpenTable", task: Task) -> Answer:
        from slowfade.device.api import start_design
        from slowfade.device.report.html import page_values

        scenario = complete_scenario(keys, weather).scenario
        with reporting_to(task.progress):
            design = start_design(scenario, harvest=weather, cache=self._sites, prefers_light=True)
            for headline in _headlines(design):
                task.early = headline
            scenario = with_changes(scenario, design.chosen_keys)
            return Answer(task.early, scenario, design, page_values(design))

    def follow(
        self, form: Form, has_left: Callable[[], bool]
    ) -> Iterator[Waiting | Headline | Answer]:
        """What there is to show, as it comes; the `Answer` is last. Raises `SlowfadeError`.

        It raises `Abandoned` as soon as the request `has_left`.
        """
        assert form.weather is not None
        if not self._warming.future.done():
            yield Waiting(WARMING_UP, is_long=True)
            yield from _news(self._warming, has_left)

        options = _read_options(form)
        weather_key = (form.weather, options.model_dump_json())
        tasks = self._fetches if isinstance(form.weather, Place) else self._readings
        if form.asks_to_fetch:
            tasks.forget_failure(weather_key)
        with tasks.watch(weather_key, partial(_open, form.weather, options)) as opening:
            yield from _news(opening, has_left, is_long=True)
        weather = opening.future.result()
        form.file_latitude = weather.table.latitude

        design_key = (weather_key, repr(form.keys))
        with self._designs.watch(design_key, partial(self._design, form.keys, weather)) as task:
            yield from _news(task, has_left)
        yield task.future.result()


def _news(
    task: Task, has_left: Callable[[], bool], is_long: bool = False
) -> Iterator[Waiting | Headline]:
    """Until the task is done."""
    told_stage = ""
    told_early = None
    while not wait([task.future], timeout=_GLANCE_SECONDS).done:
        if has_left():
            raise Abandoned
        if task.early is not told_early:
            told_early = task.early
            yield told_early
        if task.stage != told_stage:
            told_stage = task.stage
            yield Waiting(f"{told_stage}…", is_long)
