"""A design is the same in any order of its parts, and weather that is kept is never stale."""

import itertools
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
from device.small_site import sunshine
from pvgis_stand_in import hours, series

import slowfade
from slowfade.common import threads
from slowfade.common.files import to_json
from slowfade.common.schema import with_changes
from slowfade.common.threads import reporting_to
from slowfade.device.api import start_design
from slowfade.device.design.answer import headline as headline_of
from slowfade.device.scenario.loading import load_design
from slowfade.device.site.cache import SiteCache
from slowfade.device.site.reading import read_site
from slowfade.errors import InputError
from slowfade.logs.options import ReadOptions
from slowfade.logs.sources import keep_open, locate

NODE = {
    "harvest": {"file": "pvlib:723170TYA.CSV", "panel_watts": 2, "tilt_degrees": 50},
    "load": {"milliamps": 11, "can_wait": False},
    "battery": {"capacity_mah": 3000, "cell": "nca"},
    "temperature": {"from_weather": True},
}


class Superseded(Exception):
    pass


def abandon(stage, gap):
    raise Superseded


@pytest.mark.parametrize(
    "changes",
    [{}, {"board.name": "rak4631", "load.saving_milliamps": 3.5}, {"harvest.panel_watts": 0.2}],
)
def test_the_headline_comes_before_the_rest_and_abandoned_work_can_be_resumed(changes):
    scenario = with_changes(NODE, changes)
    early = start_design(scenario)
    stages = set()
    with reporting_to(lambda stage, gap: stages.add(stage)):
        headline, figures, target_met = headline_of(early), early.score, early.target_met
        assert not early.is_the_kit  # the page asks this first, and must not wait for the search
    assert stages - {"", "Checking the sizes"} == {"Choosing the control"}
    with pytest.raises(Superseded), reporting_to(abandon):
        early.to_dict()
    whole = slowfade.design(scenario)
    assert to_json(early.to_dict()) == to_json(whole.to_dict())
    assert (headline, target_met) == (whole.verdict.headline, whole.verdict.target_met)
    assert figures.items() <= whole.controllers[whole.verdict.recommended].replayed.items()


def test_a_design_can_be_finished_in_another_process_and_reports_no_progress_once_returned():
    stages = []
    result = slowfade.design(NODE, progress=lambda stage, gap: stages.append(stage))
    told = len(stages)
    assert to_json(pickle.loads(pickle.dumps(result)).to_dict()) == to_json(result.to_dict())
    assert 0 < told == len(stages)


def test_one_core_and_many_give_the_same_bytes(monkeypatch):
    scenario = with_changes(NODE, {"board.name": "t-beam-1.2", "load.saving_milliamps": 3.5})
    texts = []
    for count in (1, 4):
        monkeypatch.setattr(threads, "_THREADS", count)
        texts.append(to_json(slowfade.design(scenario).to_dict()))
    assert texts[0] == texts[1]


def read(cache, changes, harvest=None):
    settings = load_design(with_changes(NODE, changes))[0]
    notes, warnings = [], []
    if cache is None:
        site = read_site(settings, Path(), harvest, None, notes, warnings)
    else:
        site = cache.read_site(settings, Path(), harvest, notes, warnings)
    return site, notes, warnings


@pytest.mark.parametrize(
    ("changes", "is_reused"),
    [
        ({"harvest.panel_watts": 5, "harvest.tilt_degrees": 20, "harvest.loss_percent": 10}, True),
        ({"board.name": "rak4631", "load.milliamps": 20, "battery.cell": "m50"}, True),
        ({"temperature.sun_rise_celsius": 15}, False),
        ({"harvest.file": "pvlib:703165TY.csv"}, False),
        ({"harvest.tilt_degrees": 0}, True),
    ],
)
def test_kept_weather_gives_what_a_fresh_reading_does(changes, is_reused):
    cache = SiteCache()
    first = read(cache, {})[0]
    site, notes, warnings = read(cache, changes)
    fresh, fresh_notes, fresh_warnings = read(None, changes)
    assert (site.harvest is first.harvest) == is_reused
    assert (notes, warnings) == (fresh_notes, fresh_warnings)
    for name in ("harvest", "load", "celsius", "chargeable"):
        np.testing.assert_array_equal(getattr(site.record, name), getattr(fresh.record, name))


def on_a_slope(folder):
    reply = series(hours(52.5, 13.4)[:480], 52.5, 13.4).body
    (folder / "sun.json").write_bytes(
        reply.replace(b'"slope": {"value": 0', b'"slope": {"value": 35')
    )
    return folder / "sun.json"


@pytest.mark.parametrize(
    ("make_file", "panel_watts"),
    [
        (on_a_slope, 2),
        (lambda _: (90 * sunshine(20)).rename("GHI (W/m2)"), 2),
        (lambda _: sunshine(20), None),
    ],
    ids=["light on a slope", "no latitude", "power"],
)
def test_no_panel_is_answered_from_the_cache_that_a_fresh_reading_refuses(
    make_file, panel_watts, tmp_path
):
    weather = keep_open(make_file(tmp_path), ReadOptions())
    aims = [(None, None), (0, None), (35, None), (60, None), (35, 90)]

    def outcome(cache, tilt, azimuth):
        panel = {"panel_watts": panel_watts, "tilt_degrees": tilt, "azimuth_degrees": azimuth}
        try:
            site, notes, _ = read(cache, {"harvest": panel, "temperature": {}}, weather)
        except InputError as error:
            return str(error)
        return site.record.harvest.sum(), notes

    fresh = {aim: outcome(None, *aim) for aim in aims}
    assert {type(found) for found in fresh.values()} == {str, tuple}
    for before, after in itertools.permutations(aims, 2):
        cache = SiteCache()
        outcome(cache, *before)
        assert outcome(cache, *after) == fresh[after], (before, after)


def test_a_file_that_changed_is_read_again_and_old_readings_are_let_go(tmp_path):
    cache, path = SiteCache(size=1), tmp_path / "weather.csv"
    shutil.copy(locate("pvlib:723170TYA.CSV", Path()), path)
    carolina = read(cache, {"harvest.file": str(path)})[0]
    shutil.copy(locate("pvlib:703165TY.csv", Path()), path)
    alaska = read(cache, {"harvest.file": str(path)})[0]
    assert alaska.record.harvest.sum() < 0.8 * carolina.record.harvest.sum()
    shutil.copy(locate("pvlib:723170TYA.CSV", Path()), path)
    assert read(cache, {"harvest.file": str(path)})[0].harvest is not carolina.harvest
