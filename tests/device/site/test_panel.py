"""The physical panel, against pvlib run directly on each file's own beam and diffuse light."""

import numpy as np
import pandas as pd
import pvlib
import pytest
from device.simulators import record_of, site_of

from slowfade.device.site import sky
from slowfade.device.sizing.aim import best_aim
from slowfade.errors import InputError
from slowfade.logs.sources import locate

GREENSBORO, SAND_POINT = "723170TYA.CSV", "703165TY.csv"


def device(**harvest):
    return {
        "harvest": {"panel_watts": 1, **harvest},
        "load": {"milliamps": 1, "can_wait": False},
        "battery": {"capacity_mah": 3000},
    }


def daily_by_month(record):
    return record.slots_per_day * pd.Series(record.harvest).groupby(record.month).mean()


def tmy(name):
    return pvlib.iotools.read_tmy3(locate(f"pvlib:{name}", None), coerce_year=2021)


def by_pvlib(name, tilt, azimuth):
    """Wh a day for each watt, by month: with the true sun, and the file's wind."""
    data, site = tmy(name)
    data = data.set_axis(data.index - pd.Timedelta("30min"))
    sun = pvlib.solarposition.get_solarposition(data.index, site["latitude"], site["longitude"])
    place = {"solar_zenith": sun["apparent_zenith"], "solar_azimuth": sun["azimuth"]}
    extra = pvlib.irradiance.get_extra_radiation(data.index)
    light = pvlib.irradiance.get_total_irradiance(
        tilt, azimuth, **place, **data[["dni", "ghi", "dhi"]], dni_extra=extra, model="perez"
    ).fillna(0)
    scattered = pvlib.iam.martin_ruiz_diffuse(tilt)
    absorbed = light["poa_direct"] * pvlib.iam.martin_ruiz(
        pvlib.irradiance.aoi(tilt, azimuth, **place)
    )
    absorbed += light["poa_sky_diffuse"] * scattered["sky"]
    absorbed += light["poa_ground_diffuse"] * scattered["ground"]
    celsius = pvlib.temperature.faiman(light["poa_global"], data["temp_air"], data["wind_speed"])
    power = pvlib.pvarray.huld(absorbed, celsius, 1, cell_type="csi").clip(lower=0)
    return 24 * power.groupby(data.index.month).mean()


@pytest.mark.parametrize(
    ("name", "tilt", "december", "ideal_over_that"),
    [(GREENSBORO, 0, 2.048, 1.10), (SAND_POINT, 0, 0.316, 1.46), (SAND_POINT, 60, 1.612, 0.683)],
)
def test_december_is_the_reference_s_and_the_ideal_panel_is_as_it_was(
    name, tilt, december, ideal_over_that
):
    """The references were computed apart from this code, by the method of `by_pvlib`."""
    physical, ideal = (
        daily_by_month(record_of(device(tilt_degrees=tilt, **model), f"pvlib:{name}"))[12]
        for model in ({}, {"panel_model": "ideal"})
    )
    assert physical == pytest.approx(december, rel=0.05)
    assert ideal == pytest.approx(ideal_over_that * december, rel=0.02)


@pytest.mark.parametrize(
    ("name", "tilt", "azimuth", "minutes"),
    [(GREENSBORO, 50, 180, 60), (GREENSBORO, 90, 110, 240), (SAND_POINT, 35, 220, 90)],
)
def test_every_month_agrees_with_pvlib_at_any_slot_length(name, tilt, azimuth, minutes):
    given = device(tilt_degrees=tilt, azimuth_degrees=azimuth) | {
        "model": {"slot_minutes": minutes}
    }
    found = daily_by_month(record_of(given, f"pvlib:{name}"))
    assert found.to_numpy() == pytest.approx(by_pvlib(name, tilt, azimuth).to_numpy(), rel=0.06)


def plain_table(name, *columns):
    data = tmy(name)[0]
    titles = {"ghi": "GHI (W/m2)", "dni": "DNI (W/m2)", "dhi": "DHI (W/m2)"}
    table = data[[*columns, "temp_air"]].rename(columns=titles | {"temp_air": "Air (C)"})
    return table.set_axis(data.index.tz_localize(None) - pd.Timedelta("1h"))


@pytest.mark.parametrize("columns", [("dni", "dhi"), ("dni",), ("dhi",)])
def test_either_part_of_the_light_serves_in_a_plain_table(columns):
    table, notes = plain_table(SAND_POINT, "ghi", *columns), []
    record = record_of(device(tilt_degrees=60, latitude=55.317), table, notes=notes)
    assert daily_by_month(record)[12] == pytest.approx(1.612, rel=0.1)
    assert any("file's own" in note for note in notes)


def test_parts_that_do_not_add_up_are_not_used():
    table, notes = plain_table(SAND_POINT, "ghi", "dni", "dhi"), []
    table["DHI (W/m2)"] /= 3.6
    given = device(tilt_degrees=60, latitude=55.317)
    found = record_of(given, table, notes=notes).harvest
    assert found == pytest.approx(record_of(given, plain_table(SAND_POINT, "ghi")).harvest)
    assert any("does not fit its global light" in note for note in notes)


@pytest.mark.parametrize(("name", "latitude"), [(GREENSBORO, 36.1), (SAND_POINT, 55.3)])
@pytest.mark.parametrize("south", [False, True])
def test_a_missing_latitude_is_read_from_the_days_and_said(name, latitude, south):
    table, notes = plain_table(name, "ghi").shift(182 * south, freq="D"), []
    site = site_of(device(), table, notes=notes)
    assert site.harvest.sky.latitude == pytest.approx(-latitude if south else latitude, abs=3)
    assert any("length of its days" in note for note in notes)
    assert best_aim(site).azimuth_degrees == (0 if south else 180)
    with pytest.raises(InputError, match=r"needs harvest\.latitude.*suggest about"):
        site_of(device(tilt_degrees=40), table)


def test_a_scale_that_mends_a_unit_gives_the_same_panel_and_any_other_a_larger_one():
    table = plain_table(GREENSBORO, "ghi")
    usual = record_of(device(), table).harvest
    for factor in (1000, 0.001):
        odd = table.assign(**{"GHI (W/m2)": table["GHI (W/m2)"] * factor})
        assert record_of(device(scale=1 / factor), odd).harvest == pytest.approx(usual)
    assert record_of(device(scale=3), table).harvest == pytest.approx(3 * usual)


def pvgis_hourly(slope):
    data = tmy(SAND_POINT)[0]
    head = [
        "Latitude (decimal degrees):\t55.317",
        "Longitude (decimal degrees):\t-160.517",
        "Elevation (m):\t7",
        "Radiation database:\tPVGIS-ERA5",
        "",
        "",
        f"Slope: {slope} deg. ",
        "Azimuth: 0 deg. ",
        "time,Gb(i),Gd(i),Gr(i),H_sun,T2m,WS10m,Int",
    ]
    starts = (data.index - pd.Timedelta("50min")).tz_convert("UTC").strftime("%Y%m%d:%H%M")
    beam = np.maximum(data["ghi"] - data["dhi"], 0)
    rows = zip(starts, beam, data["dhi"], data["temp_air"], strict=True)
    return "\n".join([*head, *(f"{t},{b},{d},0,0,{air},1,0" for t, b, d, air in rows), ""])


def test_pvgis_light_on_level_ground_can_be_tilted_and_that_on_a_slope_cannot(tmp_path):
    path = tmp_path / "pvgis.csv"
    path.write_text(pvgis_hourly(slope=0))
    assert daily_by_month(record_of(device(), path))[12] == pytest.approx(0.316, rel=0.05)
    tilted = record_of(device(tilt_degrees=60), path)
    assert daily_by_month(tilted)[12] == pytest.approx(1.612, rel=0.1)
    path.write_text(pvgis_hourly(slope=35))
    assert best_aim(site_of(device(), path)) is None
    with pytest.raises(InputError, match="tilted already, by 35"):
        record_of(device(tilt_degrees=60), path)


@pytest.mark.parametrize("name", [GREENSBORO, SAND_POINT])
def test_the_recommended_tilt_is_within_3_percent_of_the_best_for_the_worst_month(name):
    tilt = best_aim(site_of(device(), f"pvlib:{name}"))
    worst = {degrees: by_pvlib(name, degrees, 180).min() for degrees in range(0, 91, 10)}
    assert worst[tilt.degrees] > 0.97 * max(worst.values())
    assert tilt.gain == pytest.approx(worst[tilt.degrees] / worst[0], rel=0.05)


@pytest.mark.parametrize(
    ("charger", "harvest", "battery", "share"),
    [
        ("linear", {}, {}, 3.7 / 6),
        ("MCP73831", {"panel_volts": 5}, {}, 3.7 / 5),
        ("cn3791", {}, {}, 1),
        ("linear", {}, {"cell": "lead-acid", "cells_in_series": 6}, 12 / 18),
    ],
)
def test_a_linear_charger_keeps_the_panel_s_current_and_not_its_power(
    charger, harvest, battery, share
):
    given = device(**harvest)
    given["battery"] |= battery
    plain = record_of(given, f"pvlib:{GREENSBORO}").harvest
    charged = record_of(given | {"board": {"charger": charger}}, f"pvlib:{GREENSBORO}").harvest
    assert charged == pytest.approx(share * plain)


def test_the_panel_takes_the_file_s_air_and_says_when_it_cannot():
    table, notes = plain_table(SAND_POINT, "ghi", "dni", "dhi"), []
    cold = record_of(device(), table, notes=notes).harvest.sum()
    assert not any("No air temperature" in note for note in notes)
    assert (
        cold > 1.05 * record_of(device(), table.drop(columns="Air (C)"), notes=notes).harvest.sum()
    )
    assert any("No air temperature" in note for note in notes)


@pytest.mark.parametrize(("tilt", "passed"), [(0, 0.9515), (45, 0.9569), (90, 0.9515)])
def test_the_glass_reflects_some_of_the_sky_s_light(tilt, passed):
    """Against a beam along the normal, at the same heat.

    The shares are from Martin and Ruiz's closed form for the sky's light, with a_r = 0.16.
    """
    light, none, air = np.array([200.0]), np.zeros(1), np.array([20.0])
    from_the_sky = sky._physical_output(sky.PlaneLight.scattered(light), tilt, air)
    warmer = air + (1 - passed) * 200 / (25 + 6.84)  # Faiman's heating by the reflected light
    beam = sky.PlaneLight(beam=passed * light, sky=none, ground=none, incidence_degrees=none)
    assert from_the_sky == pytest.approx(sky._physical_output(beam, tilt, warmer), rel=1e-3)
