"""From coordinates to a design, and to a folder that repeats it."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
import yaml
from device.small_site import scenario, sunshine
from pvgis_stand_in import hours, series

import slowfade
from slowfade.device.completion import complete_scenario
from slowfade.device.scenario.loading import load_design, scenario_yaml
from slowfade.device.scenario.place import Place
from slowfade.device.site.reading import read_site
from slowfade.errors import InputError

NODE = {
    "site": {"latitude": 52.5, "longitude": 13.4},
    "harvest": {"panel_watts": 3},
    "load": {"milliamps": 11, "can_wait": False},
    "battery": {"capacity_mah": 3000, "cell": "nca"},
    "model": {"slot_minutes": 240},
}
FIGURES = ("verdict", "controllers", "schedule", "supply", "changes", "notes", "data")


def read(given):
    notes = []
    return read_site(load_design(given)[0], Path(), None, None, notes, []).record, notes


def figures(summary):
    return {name: summary[name] for name in FIGURES}


@pytest.fixture
def go_offline(monkeypatch, tmp_path):
    def cut():
        monkeypatch.setenv("SLOWFADE_PVGIS_URL", "no network")
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "empty"))

    return cut


def by_pvlib(latitude, longitude, tilt):
    """A watt's hourly output, with the sun placed by the clock."""
    table = hours(latitude, longitude)
    sun = pvlib.solarposition.get_solarposition(table.index, latitude, longitude)
    plane = {
        "surface_tilt": tilt,
        "surface_azimuth": 180 if latitude > 0 else 0,
        "solar_zenith": sun["zenith"],
        "solar_azimuth": sun["azimuth"],
    }
    light = pvlib.irradiance.get_total_irradiance(
        **plane,
        dni=table["Gb(i)"] / np.cos(np.radians(sun["zenith"])),
        ghi=table["Gb(i)"] + table["Gd(i)"],
        dhi=table["Gd(i)"],
        dni_extra=pvlib.irradiance.get_extra_radiation(table.index),
        model="perez",
    ).fillna(0)
    scattered = pvlib.iam.martin_ruiz_diffuse(tilt)
    absorbed = light["poa_direct"] * pvlib.iam.martin_ruiz(pvlib.irradiance.aoi(**plane))
    absorbed += light["poa_sky_diffuse"] * scattered["sky"]
    absorbed += light["poa_ground_diffuse"] * scattered["ground"]
    celsius = pvlib.temperature.faiman(light["poa_global"], table["T2m"])
    return pvlib.pvarray.huld(absorbed, celsius, pdc0=1, cell_type="csi").clip(lower=0)


@pytest.mark.parametrize(
    ("latitude", "longitude"), [(52.5, 13.4), (-33.9, 18.4), (61.2, -149.9), (-41.3, 174.8)]
)
def test_june_s_and_december_s_yields_are_pvlib_s_at_any_tilt(pvgis, latitude, longitude):
    site = {"latitude": latitude, "longitude": longitude}
    for tilt in (0, 60):
        record, notes = read(scenario(NODE, site=site, harvest__tilt_degrees=tilt))
        assert "The panel's model uses the file's own beam and diffuse light." in notes
        dates = pd.DatetimeIndex(record.day.astype("M8[D]"))
        ours = pd.Series(record.harvest).groupby(dates).sum()
        hourly = 3 * by_pvlib(latitude, longitude, tilt)
        local = hourly.index.tz_localize(None) + pd.Timedelta(hours=round(longitude / 15))
        expected = hourly.groupby(local.floor("D")).sum()[ours.index]
        for month in ("2023-06", "2023-12"):
            assert ours.loc[month].sum() == pytest.approx(expected.loc[month].sum(), rel=0.02)
    assert record.celsius.mean() == pytest.approx(hours(latitude, longitude)["T2m"].mean(), abs=0.1)
    assert len(pvgis.queries) == 1


def test_without_the_sun_s_height_the_beam_is_what_the_diffuse_light_leaves(pvgis):
    pvgis.replies.append(series(hours(52.5, 13.4).assign(H_sun=0), 52.5, 13.4))
    record, notes = read(scenario(NODE, harvest__tilt_degrees=60))
    assert "The panel's model uses the file's own diffuse light." in notes
    assert record.harvest.sum() == pytest.approx(3 * by_pvlib(52.5, 13.4, 60).sum(), rel=0.02)


@pytest.mark.parametrize(
    ("keys", "from_weather"),
    [
        ({"temperature__sun_rise_celsius": 20}, True),
        ({"temperature__column": "T2m"}, True),
        ({"temperature__from_weather": False}, False),
        ({"aging__temperature_celsius": 25}, False),
    ],
)
def test_the_battery_follows_the_air_unless_it_is_told_otherwise(pvgis, keys, from_weather):
    record, _ = read(scenario(NODE, **keys))
    assert (record.celsius is not None) == from_weather


def test_a_site_excludes_other_weather_before_anything_is_sent(pvgis, command):
    with pytest.raises(InputError, match=r"either `site` or harvest\.file"):
        slowfade.design(scenario(NODE, harvest__file="sun.csv"))
    with pytest.raises(InputError, match="either `site` or a harvest"):
        slowfade.design(NODE, harvest=sunshine())
    done = command("design", "--site", "52.5,13.4", "--weather", "sun.csv", "--out", "node")
    assert (done.returncode, "either --site or --weather" in done.stderr) == (2, True)
    assert pvgis.queries == []


def test_flags_give_a_folder_that_repeats_the_design_offline(pvgis, command, folder, go_offline):
    flags = ["--panel-watts", 2, "--tilt", 50, "--load-ma", 11, "--battery-mah", 3000]
    flags += ["--board", "rak4631", "--set", "model.slot_minutes=240"]
    done = command("design", "--site", "-33.9,", "18.4", *flags, "--out", "node", "--json")
    first = json.loads(done.stdout)
    assert "Sending the coordinates 33.9 S, 18.4 E to PVGIS at 127.0.0.1" in done.stderr
    assert first["settings"]["site"] == {"latitude": -33.9, "longitude": 18.4}
    credit = "33.9 S, 18.4 E is from PVGIS (c) European Union"
    assert any(credit in note for note in first["notes"])
    assert credit in (folder / "node/report.html").read_text(encoding="utf-8")

    go_offline()
    moved = (folder / "node").rename(folder / "moved")
    assert "slowfade_control" in slowfade.export(moved).text
    again = slowfade.design(moved / "scenario.yaml", out=moved)
    assert figures(again.to_dict()) == figures(first)


@pytest.mark.parametrize("as_text", [yaml.safe_dump, scenario_yaml])
def test_a_scenario_in_the_output_folder_is_left_alone(
    pvgis, scenario_file, folder, go_offline, as_text
):
    (folder / "board.yaml").write_text("{charge_switch: true, charger: cn3791}")
    path = scenario_file(as_text(scenario(NODE, board="board.yaml")))
    written = path.read_bytes()
    first = slowfade.design(path, out=folder)
    assert path.read_bytes() == written

    go_offline()
    (folder / "board.yaml").unlink()
    again = slowfade.design(folder / "scenario.offline.yaml")
    assert figures(again.to_dict()) == figures(first.to_dict())


@pytest.mark.parametrize("in_memory", [False, True])
def test_a_load_log_is_stored_too(pvgis, tmp_path, go_offline, in_memory):
    load = sunshine(28) / 200 + 0.03
    given = scenario(NODE, load={"can_wait": False})
    if not in_memory:
        load.to_csv(tmp_path / "radio.csv")
        given = scenario(given, load__file=tmp_path / "radio.csv")
    first = slowfade.design(given, tmp_path / "node", load=load if in_memory else None)

    go_offline()
    (tmp_path / "radio.csv").unlink(missing_ok=True)
    moved = Path(shutil.move(tmp_path / "node", tmp_path / "moved"))
    assert "site" not in yaml.safe_load((moved / "scenario.yaml").read_text())
    pd.testing.assert_frame_equal(slowfade.design(moved / "scenario.yaml").replay, first.replay)


def test_fetched_weather_serves_another_device_without_the_cache(pvgis, go_offline):
    keys = {"harvest.panel_watts": 2, "load.milliamps": 11, "battery.capacity_mah": 3000}
    weather = complete_scenario(keys, Place(**NODE["site"])).weather
    go_offline()
    other = complete_scenario(keys | {"harvest.tilt_degrees": 40}, weather)
    assert other.weather is weather
    assert other.scenario["site"] == NODE["site"]
