"""Trees and walls, the panel's direction, solar noon, and a latitude that the days contradict."""

import numpy as np
import pandas as pd
import pvlib
import pytest
from device.simulators import record_of, site_of
from pvgis_stand_in import hours, series

from slowfade.device.hardware.panel import Harvest
from slowfade.device.scenario.loading import load_design
from slowfade.device.scenario.place import Place
from slowfade.device.site.cache import SiteCache
from slowfade.device.site.fetching import as_csv
from slowfade.device.site.horizon import sky_in_view
from slowfade.errors import ASK, InputError

GREENSBORO, SAND_POINT = "pvlib:723170TYA.CSV", "pvlib:703165TY.csv"
WALL = [60, 60, 60, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 60, 60]  # from north-west to north-east


def device(**harvest):
    return {
        "harvest": {"panel_watts": 1, **harvest},
        "load": {"milliamps": 1, "can_wait": False},
        "battery": {"capacity_mah": 3000},
    }


def left_by(horizon, weather, month, **panel):
    """The month's output behind a horizon, over that of an open site."""
    shaded = record_of(device(horizon_degrees=horizon, **panel), weather)
    unshaded = record_of(device(**panel), weather)
    in_month = shaded.month == month
    return shaded.harvest[in_month].sum() / unshaded.harvest[in_month].sum()


def plain_table(latitude, longitude=0):
    """A year of light on level ground, which states neither its place nor its zone."""
    year = hours(latitude, longitude)
    light = (year["Gb(i)"] + year["Gd(i)"]).to_frame("GHI (W/m2)")
    return light.set_axis(year.index.floor("h").tz_localize(None))


def behind_a_hill(latitude, longitude):
    """PVGIS's hours where a hill takes the beam of the eastern sky, up to 35 degrees."""
    year = hours(latitude, longitude)
    sun = pvlib.solarposition.get_solarposition(year.index, latitude, longitude)
    is_hidden = (sun["azimuth"] < 170) & (sun["elevation"] < 35)
    return year.assign(**{"Gb(i)": year["Gb(i)"].mask(is_hidden, 0)})


@pytest.mark.parametrize(
    ("weather", "references"),
    [(GREENSBORO, [0.92, 0.74, 0.05]), (SAND_POINT, [0.53, 0.05, 0.03])],
)
def test_a_ring_leaves_of_december_what_an_independent_program_found(weather, references):
    found = [left_by(ring, weather, month=12, tilt_degrees=50) for ring in (10, 20, 35)]
    assert found == pytest.approx(references, abs=0.03)


def test_a_note_says_what_the_horizon_leaves_of_the_worst_month():
    notes = []
    site_of(device(tilt_degrees=50, horizon_degrees=10), SAND_POINT, notes=notes)
    december = left_by(10, SAND_POINT, month=12, tilt_degrees=50)
    assert any(f"{december:.0%} in the worst month" in note for note in notes)


@pytest.mark.parametrize("height", [0, 10, 35, 90])
def test_the_sky_s_share_has_its_closed_forms_for_a_flat_and_an_upright_panel(height):
    angle = np.radians(height)
    assert sky_in_view((height,), tilt=0, azimuth=180) == pytest.approx(np.cos(angle) ** 2)
    upright = 1 - (2 * angle + np.sin(2 * angle)) / np.pi
    assert sky_in_view((height,), tilt=90, azimuth=70) == pytest.approx(upright, abs=1e-4)


def test_the_sky_s_share_is_that_of_rays_cast_from_the_panel():
    rays = np.random.default_rng(0).normal(size=(3, 400_000))
    east, north, up = rays / np.linalg.norm(rays, axis=0)
    bearing = np.degrees(np.arctan2(east, north)) % 360
    weight = np.maximum(np.sin(np.radians(40)) * east + np.cos(np.radians(40)) * up, 0) * (up > 0)
    heights = np.interp(bearing, [0, 90, 180, 270, 360], [10, 45, 0, 60, 10])
    expected = np.average(np.degrees(np.arcsin(up)) > heights, weights=weight)
    assert sky_in_view((10, 45, 0, 60), tilt=40, azimuth=90) == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize("model", ["physical", "ideal"])
@pytest.mark.parametrize(("latitude", "winter"), [(45, 12), (-45, 6)])
def test_a_wall_costs_little_toward_the_pole_and_much_toward_the_equator(latitude, winter, model):
    panel = {"tilt_degrees": 50, "latitude": latitude, "panel_model": model}
    north, south = (
        left_by(wall, plain_table(latitude), winter, **panel)
        for wall in (WALL, WALL[8:] + WALL[:8])
    )
    poleward, equatorward = (north, south) if latitude > 0 else (south, north)
    assert 0.97 < poleward <= 1
    assert equatorward < 0.35


@pytest.mark.parametrize("latitude", [45, -45])
def test_trees_to_the_east_take_the_morning_and_spare_a_panel_that_faces_west(latitude):
    trees = [0, 50, 50, 50, 0, 0, 0, 0]
    sky = site_of(device(latitude=latitude), plain_table(latitude)).harvest.sky

    def by_hour(facing, horizon):
        aim = {"tilt_degrees": 60, "azimuth_degrees": facing, "horizon_degrees": horizon}
        return sky.output(Harvest.parse(aim)).sum(axis=0)

    assert by_hour("east", trees)[8] < 0.2 * by_hour("east", None)[8]
    assert by_hour("west", trees)[15] > 0.97 * by_hour("west", None)[15]
    assert by_hour("east", None).sum() == pytest.approx(by_hour("west", None).sum(), rel=0.02)


@pytest.mark.parametrize("model", ["physical", "ideal"])
@pytest.mark.parametrize("tilt", [None, 50, 90])
def test_a_higher_ring_never_adds_light_and_none_changes_nothing(model, tilt):
    panel = {"panel_model": model, "tilt_degrees": tilt}
    rings = (None, 0, 0.01, 5, 30)
    unshaded, none, *others = (
        record_of(device(horizon_degrees=ring, **panel), SAND_POINT).harvest for ring in rings
    )
    assert np.array_equal(none, unshaded)
    assert others[0].sum() == pytest.approx(unshaded.sum(), rel=0.005)
    assert others[0].sum() > others[1].sum() > others[2].sum() > 0
    assert all((shaded <= unshaded + 1e-3).all() for shaded in others)


def test_a_flat_ideal_panel_under_cloud_keeps_the_sky_s_share_at_any_slot_length():
    overcast = plain_table(45) / 5
    for minutes in (60, 240):
        given = device(panel_model="ideal", latitude=45) | {"model": {"slot_minutes": minutes}}
        unshaded = record_of(given, overcast).harvest.sum()
        given["harvest"]["horizon_degrees"] = 30
        assert record_of(given, overcast).harvest.sum() / unshaded == pytest.approx(0.75, abs=0.01)


@pytest.fixture(params=["fetched", "downloaded"])
def valley(request, tmp_path):
    """PVGIS's light at 46 N, 8 E, with a hill to the east."""
    year = behind_a_hill(46, 8)
    if request.param == "fetched":
        content = as_csv(Place(latitude=46, longitude=8), year, inputs={})
    else:
        content = series(year, 46, 8).body
    path = tmp_path / "valley"
    path.write_bytes(content)
    return path


def test_a_hill_does_not_move_the_sun(valley):
    sky = site_of(device(), valley).harvest.sky
    true_height = hours(46, 8)["H_sun"].shift(1, fill_value=0).to_numpy().reshape(-1, 24)  # UTC+1
    assert np.maximum(90 - sky.sun.zenith, 0) == pytest.approx(true_height, abs=0.6)


def test_a_hill_that_pvgis_allowed_for_is_not_counted_again_if_it_is_typed_too(valley, tmp_path):
    plain = tmp_path / "plain.json"
    plain.write_bytes(series(hours(46, 8), 46, 8).body)
    shaded = device(tilt_degrees=60, horizon_degrees=[35] * 170 + [0] * 190)
    once, twice = (record_of(shaded, weather).harvest.sum() for weather in (plain, valley))
    assert once < 0.85 * record_of(device(tilt_degrees=60), plain).harvest.sum()
    assert twice == pytest.approx(once, rel=0.02)


@pytest.mark.parametrize(("longitude", "is_believed"), [(8, True), (-8, False), (-120, False)])
def test_a_longitude_that_dawn_and_dusk_contradict_is_passed_over(tmp_path, longitude, is_believed):
    path = tmp_path / "sun.csv"
    rows = plain_table(46, 8).tz_localize("UTC").to_csv(index_label="time")
    path.write_text(f"# latitude: 46\n# longitude: {longitude}\n{rows}")
    sky = site_of(device(stamp="middle", time_zone="UTC"), path).harvest.sky
    assert (sky.noon_hours == sky.stated_noon_hours) == is_believed
    assert sky.noon_hours == pytest.approx(12 - 8 / 15, abs=0.25)


@pytest.mark.parametrize(
    ("weather", "known", "message"),
    [
        (plain_table(45), {"latitude": 45}, "needs harvest.latitude"),
        (
            plain_table(45).set_axis(pd.to_timedelta(range(8760), unit="h")),
            {"start": "2023-01-01"},
            "needs dates",
        ),
        (plain_table(45).set_axis(["POA (W/m2)"], axis=1), {}, "needs global horizontal"),
        (plain_table(45).set_axis(["power (mW)"], axis=1), {}, "holds power"),
        (plain_table(45), {}, "leaves the panel no light"),
    ],
    ids=["no latitude", "no dates", "in a plane", "power", "walled in"],
)
def test_a_horizon_that_cannot_be_applied_is_refused_with_remedies_that_work(
    weather, known, message
):
    keys = {"horizon_degrees": 90 if "no light" in message else 20}
    keys |= {"latitude": None if "latitude" in known else 45}
    if "power" in message:
        keys["panel_watts"] = None
    with pytest.raises(InputError, match=message) as refusal:
        site_of(device(**keys), weather)
    for key, value in refusal.value.remedies[0].items():
        name = key.removeprefix("harvest.")
        keys[name] = known[name] if value == ASK else value
    assert record_of(device(**keys), weather).harvest.any()


def test_kept_weather_follows_the_horizon_and_refuses_what_a_fresh_reading_does(tmp_path):
    plain_table(45).to_csv(tmp_path / "sun.csv")

    def read(cache, file, horizon):
        notes = []
        settings, _ = load_design(device(file=file, tilt_degrees=0, horizon_degrees=horizon))
        return cache.read_site(settings, tmp_path, None, notes, []).record.harvest.sum(), notes

    cache = SiteCache()
    for horizon in (None, 10, 30, [30, 0], None):
        assert read(cache, SAND_POINT, horizon) == read(SiteCache(), SAND_POINT, horizon)
    read(cache, "sun.csv", None)
    with pytest.raises(InputError, match="A horizon needs"):
        read(cache, "sun.csv", 10)


@pytest.mark.parametrize(
    ("written", "degrees"),
    [("east", 90), ("South-East", 135), ("SE", 135), ("ese", 112.5), ("north north west", 337.5)],
)
def test_a_direction_may_be_a_point_of_the_compass(written, degrees):
    assert Harvest.parse({"tilt_degrees": 9, "azimuth_degrees": written}).azimuth_degrees == degrees


@pytest.mark.parametrize("written", ["10,20.5", "10°, 20.5°", "10 20.5", [10, "20.5"]])
def test_a_horizon_may_be_a_list_or_a_text(written):
    assert Harvest.parse({"horizon_degrees": written}).horizon_degrees == (10, 20.5)


@pytest.mark.parametrize(
    ("key", "written"),
    [
        *(("azimuth_degrees", wrong) for wrong in ("up", "north-south", -90, 361, "nan", True)),
        *(("horizon_degrees", wrong) for wrong in ("tall", "10,,20", -1, [5, 91], [], "", True)),
    ],
)
def test_a_bad_direction_or_horizon_is_blamed_on_its_key(key, written):
    with pytest.raises(InputError, match="degrees from 0 to") as refusal:
        load_design(device(tilt_degrees=40, **{key: written}))
    assert list(refusal.value.faults) == [f"harvest.{key}"]


def doubts(weather, latitude):
    notes = []
    site_of(device(latitude=latitude), weather, notes=notes)
    return [note for note in notes if note.startswith("The latitude")]


@pytest.mark.parametrize(("weather", "latitude"), [(GREENSBORO, 36.1), (SAND_POINT, 55.3)])
def test_a_latitude_that_a_year_s_days_contradict_is_warned_of(weather, latitude):
    assert not doubts(weather, None)
    for wrong in (-latitude, latitude - 20, latitude + 20):
        assert "lengthen and shorten as at about" in doubts(weather, wrong)[0]


@pytest.mark.parametrize("latitude", [-78, -34, 0, 12, 69, 78])
def test_a_true_latitude_is_never_doubted(latitude):
    year = plain_table(latitude)
    for part in (
        year,
        year.loc["2023-03":"2023-09"],
        year.loc["2023-09"],
        year.resample("D").mean(),
    ):
        assert not doubts(part, latitude)


def test_one_month_or_daily_totals_show_the_wrong_hemisphere():
    year = plain_table(45)
    assert "too long" in doubts(year.loc["2023-06"], -45)[0]
    assert "too short" in doubts(year.loc["2023-12"], -45)[0]
    assert "brighter than the sun" in doubts(year.resample("D").mean(), -45)[0]
