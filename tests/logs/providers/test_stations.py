"""Each provider's other layouts, written here from one made-up week."""

import json
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from made_weather import sunlight

from slowfade import InputError, inspect
from slowfade.logs.options import ReadOptions
from slowfade.logs.sources import open_table
from slowfade.logs.sunlight import find_light
from slowfade.logs.values.slots import to_slots
from slowfade.logs.values.trace import read_trace

LIGHT = sunlight(52, 5, "2021-06-01", 7).round(1)
ENDS = LIGHT.shift(freq="1h")


def cams_edited():
    yield from ("# Latitude (positive North, ISO 19115): 52.0", "# Observation period,TOA,GHI")
    for (start, watts), end in zip(LIGHT.items(), ENDS.index, strict=True):
        yield f"{start:%Y-%m-%dT%H:%M:%S}.0/{end:%Y-%m-%dT%H:%M:%S}.0,{2 * watts},{watts}"


def solaranywhere():
    yield '0,Town,NA,1,52.0,5.0,3,"Averaging Method: End of Period / LatLon Resolution: 0.01"'
    yield "ObservationTime(LST),Global Horizontal Irradiance (GHI) W/m2,ObservationTime(GMT)"
    for end, watts in ENDS.items():
        yield f"{end + pd.Timedelta('1h'):%m/%d/%Y %H:%M},{watts},{end:%m/%d/%Y %H:%M}"


def solcast():
    yield "air_temp,clearsky_ghi,ghi,period_end,period"
    yield from (f"9,{2 * watts},{watts},{end.isoformat()},PT60M" for end, watts in ENDS.items())


def dwd_ten_minutes():
    yield "STATIONS_ID;MESS_DATUM;  QN;DS_10;GS_10;SD_10;LS_10;eor"
    for start, watts in LIGHT.items():
        for end in pd.date_range(start, periods=7, freq="10min")[1:]:
            yield f"   183;{end:%Y%m%d%H%M};    3;  0.0;{watts * 0.06:9.4f}; 0.0;-999;eor"


def knmi_with_wind():
    yield from ("BRON: KNMI", "DD = Windrichting (in graden)", "", "# STN,YYYYMMDD,HH,DD,T,Q", "")
    for start, watts in LIGHT.items():
        yield f"  260,{start:%Y%m%d},{start.hour + 1:5},{start.hour * 10},152,{watts * 0.36:.4f}"


def surfrad_joined():
    for _, day in ENDS.groupby(ENDS.index.date):
        yield from (" Plain", "   52.00   5.00  500 m version 1")
        for end, watts in day.items():
            yield f" {end:%Y %j %m %d %H %M} 0.0 90.0 {watts} 0" + " 1.0 0" * 19


def nasa_json():
    values = {f"{start:%Y%m%d%H}": watts * 0.0036 for start, watts in LIGHT.items()}
    document = {
        "geometry": {"coordinates": [5, 52, 3]},
        "properties": {"parameter": {"ALLSKY_SFC_SW_DWN": values}},
        "header": {"fill_value": -999, "time_standard": "UTC"},
        "parameters": {"ALLSKY_SFC_SW_DWN": {"units": "MJ/hr"}},
    }
    yield json.dumps(document, indent=2)


def open_meteo_json():
    document = {
        "latitude": 52,
        "longitude": 5,
        "utc_offset_seconds": 7200,
        "daily_units": {"time": "unixtime", "shortwave_radiation_sum": "MJ/m²"},
        "daily": {"time": [0, 86_400], "shortwave_radiation_sum": [1, 2]},
        "hourly_units": {"time": "unixtime", "shortwave_radiation": "W/m²"},
        "hourly": {
            "time": ENDS.index.as_unit("s").asi8.tolist(),
            "shortwave_radiation": ENDS.tolist(),
        },
    }
    yield json.dumps(document)


@pytest.mark.parametrize(
    ("lines", "provider"),
    [
        (cams_edited, "CAMS"),
        (solaranywhere, "SolarAnywhere"),
        (solcast, "Solcast"),
        (dwd_ten_minutes, "DWD"),
        (knmi_with_wind, "KNMI"),
        (surfrad_joined, "SURFRAD"),
        (nasa_json, "NASA POWER JSON"),
        (open_meteo_json, "Open-Meteo JSON"),
    ],
)
def test_each_hour_has_its_own_light(write, lines, provider):
    trace = read_trace(write(lines()))
    slots = to_slots(trace, 3600)
    assert trace.origin.format == provider
    assert list(slots.starts) == list(LIGHT.index)
    np.testing.assert_allclose(slots.energy, LIGHT, atol=0.01)


@pytest.mark.parametrize(
    ("names", "row"),
    [
        ("# STN,YYYYMMDD,DDVEC,TG,Q", "260,{day:%Y%m%d},210,152,{joules}"),
        (
            "STATIONS_ID;MESS_DATUM;QN_592;FD_STRAHL;FG_STRAHL;eor",
            "9;{day:%Y%m%d};1;5;{joules};eor",
        ),
    ],
)
def test_a_daily_total_stands_for_its_date(write, names, row):
    totals = (LIGHT.resample("D").sum() * 0.36).items()
    found = inspect(write([names, *(row.format(day=day, joules=total) for day, total in totals)]))
    assert (found.start, found.stamp) == (pd.Timestamp("2021-06-01"), "start")
    assert found.total_energy == pytest.approx(LIGHT.sum())


def test_a_value_that_surfrad_flags_as_bad_is_a_gap(write):
    lines = list(surfrad_joined())
    lines[13] = lines[13].replace(f" {ENDS.iloc[11]} 0 ", " 1400.0 1 ")
    found = inspect(write(lines))
    assert found.total_energy == pytest.approx(LIGHT.sum() - ENDS.iloc[11])
    assert len(found.gaps) == 1


def test_pvgis_s_parts_are_the_sky_s_only_on_level_ground(write):
    def diffuse(slope):
        head = ["Latitude (decimal degrees): 52", "Longitude (decimal degrees): 5"]
        head += ["Elevation (m): 3", "Radiation database: SARAH", f"Slope: {slope} deg."]
        rows = [f"{start:%Y%m%d:%H}10,{watts},1,0,0" for start, watts in LIGHT.items()]
        path = write([*head, "time,Gb(i),Gd(i),Gr(i),Int", *rows])
        return find_light(open_table(path, ReadOptions(), []), "dhi")

    assert diffuse(slope=0).name == "Gd(i)"
    assert diffuse(slope=35) is None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"hourly": [{"dt": 1, "uvi": 2}]}', "JSON, XML or a web page"),
        ('{"latitude": 1, "utc_offset_seconds": 0, "hourly": {"time": ["20', "Open-Meteo JSON"),
        ('[{"utc_offset_seconds": 0}, {"utc_offset_seconds": 0}]', "several places"),
        ('{"properties": {"parameter": {"T2M": {"202101": 1}}}}', "monthly means"),
    ],
)
def test_other_json_is_refused_for_its_own_reason(write, text, words):
    with pytest.raises(InputError, match=words):
        inspect(write(text))


def test_a_long_header_of_comments_does_not_hide_a_few_rows(write):
    comments = [f"# {line}. Irradiation, in 2 parts, or 3" for line in range(60)]
    months = pd.date_range("2020", periods=5, freq="MS").strftime("%Y-%m-%dT%H:%M:%S.0")
    rows = [f"{start}/{end};90000.5;40000.5" for start, end in pairwise(months)]
    found = inspect(write([*comments, "# Observation period;TOA;GHI", *rows]))
    assert (found.format, found.total_energy) == ("CAMS", 4 * 40000.5)
