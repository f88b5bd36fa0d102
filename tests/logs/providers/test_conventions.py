"""Each file has the same made-up sun, centred on the solar noon of its longitude."""

import numpy as np
import pandas as pd
import pytest

from slowfade.errors import InputError
from slowfade.logs.inspection import inspect
from slowfade.logs.options import ReadOptions
from slowfade.logs.temperature_log import read_temperatures
from slowfade.logs.values.slots import to_slots
from slowfade.logs.values.trace import read_trace

LONGITUDE = -120
DAILY_WH = 600 * 24 / np.pi


def stamps(step="h", days=30, start="2020-02-10"):
    return pd.date_range(start, pd.Timestamp(start) + pd.Timedelta(days=days), freq=step)[:-1]


def sun(times, to_solar_hours=0.0):
    hours = times.hour + times.minute / 60 + to_solar_hours
    return np.round(600 * np.maximum(np.cos((hours - 12) * np.pi / 12), 0), 2)


def nasa(standard="LST", unit="Wh/m^2", factor=1, name="ALLSKY_SFC_SW_DWN"):
    yield from ["-BEGIN HEADER-", "NASA/POWER Source Native Resolution Hourly Data "]
    yield f"Dates (month/day/year): 02/10/2020 through 03/10/2020 in {standard}"
    yield f"Location: Latitude  46.3   Longitude {LONGITUDE} "
    yield "The value for missing source data outside of the availability range: -99 "
    yield from ["Parameter(s): ", "ALLSKY_SFC_SW_DNI  Direct (Wh/m^2) ", f"{name}  Sun ({unit}) "]
    yield from ["T2MDEW  Dew (C) ", "T2M  Air (C) ", "-END HEADER-"]
    yield f"YEAR,MO,DY,HR,ALLSKY_SFC_SW_DNI,{name},T2MDEW,T2M"
    light = sun(stamps(), 0.5 - 8 * (standard == "UTC"))
    for t, value in zip(stamps(), light, strict=True):
        air = -99 if t.day == 15 else 21
        yield f"{t.year},{t.month},{t.day},{t.hour},{value / 2},{value * factor},3,{air}"


def open_meteo(offset=-8, name="shortwave_radiation", step="h", lag=0.5, daily=False):
    yield "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation"
    yield from [f"46.3,{LONGITUDE},100.0,{3600 * offset},GMT,GMT", ""]
    others = "apparent_temperature (°C),temperature_2m (°C),direct_radiation (W/m²)"
    yield f"time,{others},{name} (W/m²)"
    light = sun(stamps(step), -8 - offset - lag)
    yield from (
        f"{t:%Y-%m-%dT%H:%M},3,21,{v / 2},{v}" for t, v in zip(stamps(step), light, strict=True)
    )
    if daily:
        yield from ["", "time,shortwave_radiation_sum (MJ/m²)"]
        yield from (f"{t:%Y-%m-%d},16.5" for t in stamps("D"))


def nsrdb():
    yield "Source,Location ID,Latitude,Longitude,Time Zone,Elevation,Local Time Zone"
    yield from [f"NSRDB,1,46.3,{LONGITUDE},0,100,-8", "Year,Month,Day,Hour,Minute,GHI,Temperature"]
    for t, value in zip(stamps("30min"), sun(stamps("30min"), -8), strict=True):
        yield f"{t.year},{t.month},{t.day},{t.hour},{t.minute},{value},21"


def epw(source="Town,-,USA,TMY3,1", parts=1, to_solar=0):
    yield f"LOCATION,{source},46.3,{LONGITUDE},-8,100"
    yield from ["DESIGN CONDITIONS,0", *["COMMENTS,"] * 5, f"DATA PERIODS,1,{parts},Data,,,"]
    times = stamps(f"{60 // parts}min")
    for t, value in zip(times, sun(times, to_solar + 0.5 / parts), strict=True):
        minute = t.minute + 60 // parts
        yield f"{t.year},{t.month},{t.day},{t.hour + 1},{minute},?,21{',7' * 6},{value}{',7' * 21}"


def tmy3():
    yield f'723170,"TOWN",WA,-8.0,46.3,{LONGITUDE},100'
    yield "Date (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),Dry-bulb (C)"
    for t, value in zip(stamps(), sun(stamps(), 0.5), strict=True):
        yield f"{t:%m/%d/%Y},{t.hour + 1:02}:00,{value},21"


def pvgis():
    yield from ["Latitude (decimal degrees):\t46.3", f"Longitude (decimal degrees):\t{LONGITUDE}"]
    yield from [
        "Elevation (m):\t100",
        "Radiation database:\tERA5",
        "time,Gb(i),Gd(i),Gr(i),T2m,Int",
    ]
    for t, value in zip(stamps(), sun(stamps(), -7.5), strict=True):
        yield f"{t:%Y%m%d:%H}30,{0.6 * value},{0.3 * value},{0.1 * value},21,0"


FILES = {
    "NASA POWER": nasa(),
    "NASA POWER in UTC": nasa("UTC"),
    "NASA POWER for farmers": nasa(unit="MJ/hr", factor=0.0036),
    "NASA POWER for builders": nasa(unit="W/m^2"),
    "NASA POWER with semicolons": (line.replace(",", ";") for line in nasa("UTC")),
    "Open-Meteo": open_meteo(),
    "Open-Meteo in GMT": open_meteo(0),
    "Open-Meteo by instants": open_meteo(name="shortwave_radiation_instant", lag=0),
    "Open-Meteo by quarters": open_meteo(step="15min", lag=0.125),
    "Open-Meteo with a daily section": open_meteo(daily=True),
    "NSRDB by half-hours": nsrdb(),
    "EPW by quarters": epw(parts=4),
    "EPW of PVGIS": epw("unknown,-,unknown,ECMWF/ERA,unknown", to_solar=-8),
    "TMY3 with a leap day": tmy3(),
    "PVGIS by components": pvgis(),
    "PVGIS with semicolons": (line.replace(",", ";") for line in pvgis()),
    "PVGIS with a blank line": (
        line.replace("20200220:0030", "\n20200220:0030") for line in pvgis()
    ),
}
FILES = {name: list(lines) for name, lines in FILES.items()}


@pytest.mark.parametrize("name", FILES)
def test_the_global_light_comes_at_its_time_and_the_air_is_found(write, name):
    trace = read_trace(path := write(FILES[name]))
    slots = to_slots(trace, 1800)
    assert name.startswith(trace.origin.format.removesuffix(" hourly"))
    assert (trace.latitude, slots.unit, slots.gaps) == (46.3, "Wh/m2", ())
    assert np.nansum(slots.energy) + slots.left_out_energy == pytest.approx(30 * DAILY_WH, rel=0.01)
    hours = (slots.starts.hour + slots.starts.minute / 60).to_numpy() + 0.25
    assert np.average(hours, weights=np.nan_to_num(slots.energy)) == pytest.approx(12, abs=0.02)
    assert not any("noon" in note for note in slots.notes)
    assert set(read_temperatures(path, ReadOptions(), air=True).celsius) == {21}


@pytest.mark.parametrize(("unit", "value"), [("kW-hr/m^2/day", 5), ("MJ/m^2/day", 18)])
def test_nasa_s_daily_totals(write, unit, value):
    head = ["-BEGIN HEADER-", f"ALLSKY_SFC_SW_DWN  Sun ({unit})", "-END HEADER-"]
    rows = [f"2020,{day},{value * share}" for day, share in enumerate((1, 0.5, 1.2, 0.3), start=59)]
    found = inspect(write([*head, "YEAR,DOY,ALLSKY_SFC_SW_DWN", *rows]))
    assert (found.total_energy, str(found.end.date())) == (pytest.approx(15_000), "2020-03-02")


def test_direct_light_is_never_taken_unasked(write):
    path = write(nasa(name="CLRSKY_SFC_SW_DWN"))
    with pytest.raises(InputError, match="no global irradiance"):
        inspect(path)
    assert any("not the light" in note for note in inspect(path, column="ALLSKY_SFC_SW_DNI").notes)


def test_a_part_of_the_time_is_never_the_value(write):
    with pytest.raises(InputError, match="part of the time"):
        inspect(write(nasa()), column="YEAR")
    lines = ["Sunlight (Wh/m2)", "YEAR,MO,DY,HR,x", *(f"2020,1,1,{h},{h % 3}" for h in range(9))]
    assert inspect(write(lines)).time_columns == ("YEAR", "MO", "DY", "HR")
