"""What a file leaves unsaid is told from the sun, or asked; it is never guessed wrong."""

import itertools

import numpy as np
import pandas as pd
import pytest
from made_weather import on_local_time, sunlight

from slowfade import inspect
from slowfade.logs import sunlight as sun
from slowfade.logs.text.names import unit_in_name

JOULES = {"Wh/m2": 3600, "kWh/m2": 3.6e6, "J/m2": 1, "kJ/m2": 1e3, "MJ/m2": 1e6, "J/cm2": 1e4}


def in_unit(watts, unit):
    seconds = (watts.index[1] - watts.index[0]).total_seconds()
    return {"W/m2": watts, "kW/m2": watts / 1000}.get(unit, watts * seconds / JOULES.get(unit, 1))


def test_the_day_s_light_above_the_atmosphere_is_the_mean_of_its_instants():
    day = np.datetime64("2021-01-17").astype(int)
    instants = (day * 86_400 + np.arange(0, 86_400, 60)) * 1_000_000
    for latitude in (-70, -20, 52, 75):
        daily = sun.daily_watts(np.array([latitude]), np.array([day]))
        assert daily == pytest.approx(sun.instant_watts(latitude, 0, instants).mean(), abs=0.1)
    # Duffie and Beckman's table of daily totals has 15.3 MJ/m2 for 40 N in January.
    assert sun.daily_watts(np.array([40]), np.array([day])) * 0.0864 == pytest.approx(15.3, abs=0.2)


@pytest.mark.parametrize("step", ["5min", "1h", "1D"])
def test_light_without_a_unit_is_read_right_or_asked(step):
    taken = []
    sites = itertools.product((-34, 5, 45, 58), ("2021-01-03", "2021-03-12"), (10, 120))
    for seed, (latitude, start, days) in enumerate(sites):
        watts = sunlight(latitude, 0, start, days, step, seed).tz_localize(None)
        watt_hours = watts.mean() * 24 * days
        for unit in ("W/m2", "Wh/m2", "kJ/m2", "MJ/m2", "J/cm2"):
            found = inspect(in_unit(watts, unit).rename("solar radiation"))
            if found.total_energy is None:
                assert "As sunlight, it could be in" in found.needs[0]
            else:
                assert found.total_energy == pytest.approx(watt_hours), (latitude, start, unit)
                assert "fit a clear sky" in found.notes[0]
            taken.append(found.total_energy is not None)
    assert np.mean(taken) > (0.2 if step == "1D" else 0.5)


def test_a_column_that_nothing_calls_light_gets_no_unit_unasked():
    watts = sunlight(45, 0, "2021-06-01", 30).tz_localize(None)
    assert inspect(watts.rename("pv")).unit is None


@pytest.mark.parametrize(
    ("unit", "doubt"), [("J/cm2", "only 2"), ("kW/m2", "only 0.1%"), ("W/m2", None)]
)
def test_a_stated_unit_that_no_sky_fits_is_doubted(write, unit, doubt):
    light = in_unit(sunlight(45, 0, "2021-05-01", 60), unit).rename("GHI (W/m2)")
    found = inspect(write("Latitude: 45 N\n" + light.tz_localize(None).to_csv()))
    if doubt is None:
        assert found.notes == ()
    else:
        assert doubt in found.notes[0]
        assert f"If it is in {unit}" in found.notes[0]


@pytest.mark.parametrize("step", ["1h", "2h"])
@pytest.mark.parametrize(("stamp", "shift"), [("start", 0), ("end", 1)])
@pytest.mark.parametrize(
    ("latitude", "longitude", "head"),
    [(52.1, 5.2, "Lat: 52.1 Lon: 5.2"), (-33.4, -70.6, "Latitude 33.4 S; Longitude 70.6 W")],
)
def test_the_sun_tells_which_end_a_stamp_marks(
    write, step, stamp, shift, latitude, longitude, head
):
    light = sunlight(latitude, longitude, "2021-10-02 04:00", 9, step).shift(shift, freq=step)
    text = light.tz_localize(None).rename("GHI (W/m2)").to_csv()
    assert inspect(write(f"# {head}\n# Time zone: UTC\n{text}")).stamp == stamp


@pytest.mark.parametrize(
    ("remark", "stamp"),
    [
        ("Values are means over the preceding hour", "end"),
        ("Timestamps mark the end of each averaging interval", "end"),
        ("Time is the middle of the period", "middle"),
        ("Logged by the weekend crew", "start"),
    ],
)
def test_the_preamble_may_say_which_end(write, remark, stamp):
    light = on_local_time(sunlight(40, 30, "2021-06-01", 3), 30).rename("GHI (W/m2)")
    assert inspect(write(f"{remark}\n{light.to_csv()}")).stamp == stamp


@pytest.mark.parametrize(("first", "stamp"), [("00:00", "start"), ("01:00", "end")])
def test_a_log_that_covers_whole_days_by_its_ends_is_stamped_there(first, stamp):
    times = pd.date_range(f"2021-06-01 {first}", periods=72, freq="h")
    assert inspect(pd.Series(3.0, times, name="load (W)")).stamp == stamp


@pytest.mark.parametrize(
    ("name", "symbol"),
    [
        ("watts per square metre", "W/m2"),
        ("Irradiance_WattsPerMeterSquared", "W/m2"),
        ("solar_watts_per_sq_m", "W/m2"),
        ("SolarRad (W/sq.m)", "W/m2"),
        ("Strahlung [W/qm]", "W/m2"),
        ("SW (W m-2)", "W/m2"),
        ("solarradiationwatts/m^2", "W/m2"),
        ("kilowatt-hours per square meter", "kWh/m2"),
        ("Radiation (kilojoules/square metre)", "kJ/m2"),
        ("exposure (megajoules per square metre)", "MJ/m2"),
        ("Q (joules per square centimetre)", "J/cm2"),
        ("srad MJ/m2/day", "MJ/m2/day"),
        ("Sol Rad (Ly/day)", "Ly/day"),
        ("Temperature (in 0.1 degrees Celsius)", "0.1 C"),
        ("tempf", "F"),
        ("ActivePowerkW", "kW"),
        ("watts per square foot", None),
        ("watts-per-panel", None),
        ("yield kWh/kWp", None),
    ],
)
def test_a_unit_is_known_however_it_is_spelled_and_never_by_half(name, symbol):
    unit = unit_in_name(name)
    assert (unit and unit.symbol) == symbol


def test_a_station_s_other_radiation_is_not_offered():
    light = sunlight(45, 0, "2021-06-01", 2, step="1min").ffill().tz_localize(None)
    frame = pd.DataFrame(
        {
            "Rad 1 (W/m2)": 320 + light / 20,  # heat from the sky, which never stops
            "Rad 2 (W/m2)": light,
            "Net radiation (W/m2)": light * 0.7 - 60,
            "SW_OUT (W/m2)": light * 0.2,
            "Hi Solar Rad. (W/m2)": light * 1.2,
            "Global (stdev) [W/m^2]": light / 50,
            "ghi_clear (W/m2)": light * 1.1,
            "POA (W/m2)": light * 1.1,
            "Solar energy (MJ/m2)": light * 0.0036,
        }
    )
    assert inspect(frame).column == "Rad 2 (W/m2)"


def test_a_few_months_of_spring_may_only_rise():
    months = pd.date_range("2020-01-01", periods=4, freq="MS")
    assert inspect(pd.Series([20.0, 40, 80, 120], months, name="GHI (kWh/m2)")).needs == ()


def test_light_that_is_summed_since_midnight_is_a_counter():
    watts = sunlight(48, 11, "2021-06-01", 10).tz_localize(None)
    summed = (watts * 3600).groupby(watts.index.date).cumsum().shift(freq="1h")
    found = inspect(summed.rename("ssrd").rename_axis("valid_time").to_frame())
    assert (found.format, found.kind, found.unit) == ("ERA5", "counter", "J/m2")
    assert found.total_energy == pytest.approx(watts.sum())


@pytest.mark.parametrize("rival", ["Latent heat (W/m2)", "LE (W/m2)"])
@pytest.mark.parametrize(("name", "factor"), [("Solar (MJ/m2)", 0.0036), ("SW_IN", 1)])
def test_light_that_is_named_comes_before_a_mere_unit(name, factor, rival):
    light = sunlight(45, 0, "2021-06-01", 30).tz_localize(None)
    found = inspect(pd.DataFrame({rival: light * 0.4, name: light * factor}))
    assert found.total_energy == pytest.approx(light.sum())


def test_hourly_sums_in_every_third_row_are_not_taken_for_three_hours():
    watts = sunlight(48, 11, "2021-06-01", 10).tz_localize(None)
    sums = (watts * 3600).iloc[::3].rename("ssrd").rename_axis("valid_time").to_frame()
    assert "J/m2/h" in inspect(sums).needs[0]
    assert inspect(sums, unit="J/m2/h").total_energy == pytest.approx(watts.sum(), rel=0.05)
