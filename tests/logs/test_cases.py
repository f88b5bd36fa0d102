"""Small made-up files in the layouts of real providers and stations. Each is read unaided.

The expected totals are the sums of the files' own columns, in their documented units.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import slowfade
from slowfade.device.completion import complete_scenario
from slowfade.device.scenario.loading import load_design
from slowfade.device.site.reading import read_site

CASES = Path(__file__).parent / "cases"
DEVICE = {"harvest.panel_watts": 2, "load.watts": 0.04, "battery.capacity_wh": 5}


def read_for_a_design(name, **harvest):
    keys = DEVICE | {f"harvest.{key}": value for key, value in harvest.items()}
    scenario, weather = complete_scenario(keys, str(CASES / name))
    notes = []
    site = read_site(load_design(scenario)[0], Path(), weather, None, notes, [])
    return site, " ".join(notes)


@pytest.mark.parametrize(
    ("name", "column", "watt_hours", "first_interval_starts"),
    [
        ("bom_a.csv", "Daily global solar exposure (MJ/m*m)", 192_333, "2022-03-01"),
        ("cams_a.csv", "GHI", 33_553, "2021-05-03 00:00Z"),
        ("dwd_hourly_a.txt", "FG_LBERG", 50_958, "2021-06-14"),
        (
            "end_of_period_a.csv",
            "Global Horizontal Irradiance (GHI) W/m2",
            35_577,
            "2022-03-14 06:00Z",
        ),
        ("era5_a.csv", "ssrd", 13_077, "2015-02-02 00:00Z"),
        ("german_station_a.csv", "Sonneneinstrahlung(w/m2)", 14_428, "2024-02-13"),
        ("joined_unit_a.csv", "SolarRadiationWatts/m^2", 35_138, "2018-05-14"),
        ("knmi_a.txt", "Q", 11_406, "2022-01-10 00:00Z"),
        ("nasa_json_a.json", "ALLSKY_SFC_SW_DWN", 37_676, "2022-09-05 00:00+09:00"),
        ("nasa_no_header_a.csv", "ALLSKY_SFC_SW_DWN", 44_954, "2021-03-01"),
        ("open_meteo_json_a.json", "shortwave_radiation (W/m2)", 27_690, "2023-03-06 00:00Z"),
        ("solcast_a.csv", "Ghi", 43_286, "2019-08-05 00:00Z"),
        ("spelt_unit_a.csv", "watts-per-meter-sq", 54_192, "2021-06-07"),
        ("surfrad_a.dat", "dw_solar", 1_382, "2019-01-14 23:54Z"),
        ("toa5_a.dat", "SlrW_Avg", 28_140, "2023-02-06"),
        ("uv_index_a.csv", "Solar Radiation (W/m^2)", 35_094, "2024-05-06 05:00Z"),
        ("visual_crossing_a.csv", "solarradiation", 48_250, "2023-04-17"),
        ("wind_text_a.csv", "SolarRadiationWatts/m^2", 66_447 / 2, "2019-04-15"),
    ],
)
def test_the_light_is_found_with_its_unit_and_its_time(
    name, column, watt_hours, first_interval_starts
):
    found = slowfade.inspect(CASES / name)
    assert (found.column, found.energy_unit, found.gaps) == (column, "Wh/m2", ())
    assert found.total_energy == pytest.approx(watt_hours, abs=1)
    before = pd.Timedelta(seconds=found.step_seconds * (found.stamp == "end"))
    assert found.start - before == pd.Timestamp(first_interval_starts)


@pytest.mark.parametrize(
    ("name", "column", "to_celsius"),
    [
        ("fahrenheit_a.csv", "temp", lambda degrees: (degrees - 32) / 1.8),
        ("visual_crossing_a.csv", "temp", lambda degrees: degrees),
        ("german_station_a.csv", "Temperatur Aussen(℃)", lambda degrees: degrees),
        ("wind_text_a.csv", "TemperatureF", lambda degrees: (degrees - 32) / 1.8),
        ("era5_a.csv", "t2m", lambda degrees: degrees - 273.15),
        ("solcast_a.csv", "AirTemp", lambda degrees: degrees),
        ("uv_index_a.csv", "Outdoor Temperature (°C)", lambda degrees: degrees),
    ],
)
def test_the_outdoor_air_is_found_with_its_scale(name, column, to_celsius):
    logged = pd.read_csv(CASES / name, index_col=False)[column]
    site, _ = read_for_a_design(name)
    assert site.record.celsius.mean() == pytest.approx(to_celsius(logged).mean(), abs=0.1)


def test_a_logger_s_own_panel_and_a_probe_are_not_the_air():
    logged = pd.read_csv(CASES / "toa5_a.dat", skiprows=[0, 2, 3])
    site, _ = read_for_a_design("toa5_a.dat")
    assert site.record.celsius.mean() == pytest.approx(logged["AirTC_Avg"].mean(), abs=0.1)


def test_knmi_s_temperature_is_in_tenths():
    tenths = np.loadtxt(CASES / "knmi_a.txt", delimiter=",")[:, 3]
    site, _ = read_for_a_design("knmi_a.txt")
    assert site.record.celsius.mean() == pytest.approx(tenths.mean() / 10, abs=0.1)


def test_what_was_assumed_of_the_temperature_is_said():
    assert "read as Fahrenheit" in read_for_a_design("fahrenheit_a.csv")[1]
    assert "has no temperature" in read_for_a_design("no_temperature_a.csv")[1]


def test_a_panel_takes_pvgis_s_light_and_not_its_power():
    light = pd.read_csv(CASES / "pvgis_power_a.csv", skiprows=10, nrows=336)["G(i)"]
    site, _ = read_for_a_design("pvgis_power_a.csv", panel_model="ideal", loss_percent=0)
    at_the_cell = 2 * light.mean() / 1000 * site.settings.battery.charge_efficiency
    assert site.record.harvest.mean() == pytest.approx(at_the_cell)


def test_pvgis_s_level_plane_can_be_tilted():
    flat, _ = read_for_a_design("pvgis_slope_a.csv")
    tilted, _ = read_for_a_design("pvgis_slope_a.csv", tilt_degrees=50)
    assert tilted.record.harvest.sum() > 1.4 * flat.record.harvest.sum()


def test_a_file_without_sunlight_is_refused_as_that():
    with pytest.raises(slowfade.InputError, match="has no sunlight,") as refusal:
        read_for_a_design("no_light_a.csv")
    assert (refusal.value.key, refusal.value.remedies) == ("harvest.file", [])
    with pytest.raises(slowfade.InputError, match="has no sunlight,"):
        slowfade.inspect(CASES / "no_light_a.csv")


def test_a_logger_s_board_is_nearer_its_battery_than_a_probe_in_a_stream():
    scored = slowfade.age(CASES / "mayfly_a.csv", cell="nmc")
    assert scored.temperature_column == "Board_Temp_C"
    assert scored.mean_temperature_celsius == pytest.approx(25.5, abs=0.1)


def test_pvgis_s_sloping_plane_takes_its_own_tilt():
    as_it_is, _ = read_for_a_design("pvgis_power_a.csv")
    tilted, _ = read_for_a_design("pvgis_power_a.csv", tilt_degrees=35)
    np.testing.assert_array_equal(tilted.record.harvest, as_it_is.record.harvest)


def test_a_clock_may_be_four_digits_and_a_zone(write):
    rows = [f"2023/05/05;{hour:02}00 UTC;3,6" for hour in range(24)]
    found = slowfade.inspect(write(["Data;Hora UTC;Energia (kJ)", *rows]), kind="energy")
    assert (found.total_energy, found.time_zone) == (pytest.approx(24), "UTC")


@pytest.mark.parametrize(
    ("name", "column", "mean_charge", "cycles_a_year"),
    [
        ("airtime_a.csv", "Battery Level", 0.76, None),
        ("gauge_passed_over_a.csv", "Remaining %", 0.60, None),
        ("long_stamp_a.csv", "soc_percent", 0.65, 146),
        ("unset_clock_a.csv", "soc", 0.68, 95),
    ],
)
def test_a_gauge_is_scored_with_no_question(name, column, mean_charge, cycles_a_year):
    scored = slowfade.age(CASES / name, cell="nmc")
    assert (scored.column, scored.temperature_column) == (column, None)
    assert scored.mean_state_of_charge == pytest.approx(mean_charge, abs=0.01)
    if cycles_a_year:
        assert scored.full_cycles_per_year == pytest.approx(cycles_a_year, abs=1)


def test_a_place_under_its_headings_lets_the_sun_tell_the_stamp():
    found = slowfade.inspect(CASES / "place_in_cells_a.csv")
    assert (found.total_energy, found.stamp) == (pytest.approx(57_333), "end")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("place_in_cells_a.csv", "latitude 58.6, a panel tilted by 40 degrees toward azimuth 180"),
        ("south_in_brackets_a.csv", "-33.9, a panel tilted by 40 degrees toward azimuth 0"),
    ],
)
def test_a_panel_faces_the_equator_from_the_header_s_place(name, words):
    assert words in read_for_a_design(name, tilt_degrees=40)[1]


def test_a_file_s_own_tilt_is_stated_and_no_other_is_taken():
    assert "tilted by 20 degrees" in read_for_a_design("pvwatts_a.csv")[1]
    assert "tilted by 20 degrees" in read_for_a_design("pvwatts_a.csv", tilt_degrees=20)[1]
    with pytest.raises(slowfade.InputError, match="tilted already, by 20 degrees"):
        read_for_a_design("pvwatts_a.csv", tilt_degrees=45)


@pytest.mark.parametrize(
    "heading", [None, "RR_mm", "Niederschlag", "precip", "PRCP [in]", "tp\n,,kg/m2/s"]
)
def test_rain_is_never_offered_as_light(write, heading):
    path = CASES / "rain_for_sun_a.json"
    if heading:
        hours = pd.date_range("2024-03-01", periods=96, freq="h")
        rows = [f"{hour},20,{hour.day % 2 * hour.hour}" for hour in hours]
        path = write([f"time,temp,{heading}", *rows])
    with pytest.raises(slowfade.InputError, match="has no sunlight") as refusal:
        read_for_a_design(path)
    assert refusal.value.remedies == []
