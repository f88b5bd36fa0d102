"""A header's place and tilt, however they are written."""

import pytest
from made_weather import sunlight

from slowfade import inspect
from slowfade.logs.values.trace import read_trace

LIGHT = sunlight(-33.9, -70.6, "2021-06-01", 3).tz_localize(None).rename("GHI (W/m2)")
LIGHT = LIGHT.rename_axis("time")


def place(write, head, body=None):
    trace = read_trace(write(f"{head}\n{LIGHT.to_csv() if body is None else body}"))
    return trace.latitude, trace.longitude


@pytest.mark.parametrize(
    "head",
    [
        "Latitude (deg S): 33.9\nLongitude (deg W): 70.6",
        "Lat (deg S):,33.9\nLong (deg W):,70.6",
        "Latitude [°S] = 33.9; Longitude [°W] = 70.6",
        "latitude_south,33.9\nlongitude_west,70.6",
        "siteLatS: 33.9\nsiteLonW: 70.6",
        "South latitude: 33.9\nWest longitude: 70.6",
        "Latitude, degrees south: 33.9\nLongitude in degrees West: 70.6",
        "Latitude: 33.9 deg S\nLongitude: 70.6 degrees west",
        "Latitude: 33.9 (south)\nLongitude: 70.6 [W]",
        "Latitude: S33.9\nLongitude: W 70.6",
        "Lat: -3.39E+01\nLon: -7.06e1",
        "Lat 33.9S Lon 70.6W",
        "Latitude,33.9,S\nLongitude,70.6,W",
        "Latitude: 33°54'S\nLongitude: 70° 36' 00\" W",
        "Latitude: 33 54 S\nLongitude: 70 36 00 W",
        "Latitude: 33º 54\u2032 S\nLongitude: 70º36\u2032W",
        "Latitude (N/S): 33.9 S\nLongitude (E/W): W 70.6",
        "Latitude (deg N): -33.9\nLongitude (deg E): 289.4",
        "Latitude (deg S): -33.9\nLongitude (positive west): 70.6",
        "Latitude (south is negative): \u221233.9\nLongitude (+E/-W): -70.6",
        "Latitude: 33.9\nLongitude: -70.6\nHemisphere: Southern",
        "Latitud: 33.9 Sur\nLongitud: 70.6 Oeste",
        "Südliche Breite: 33.9\nWestliche Länge: 70.6",
        '"Location","Lat, Lng: -33.9, -70.6"',
        "Station,Lat,Lon,Height\nHill,-33.9,-70.6,12\n",
        "Longitude (°W),Latitude (°S)\n70.6,33.9",
        "Name,Latitude,Longitude\n,deg S,deg W\nHill,33.9,70.6\n",
        "Lat,N/S,Lon,E/W\n33.9,S,70.6,W\n",
        "Site,Latitude,Longitude\nHill,33.9 S,70.6 W\nElevation,120\n",
        "Station list\nFrom,Breite,Länge\n2010-01-01,-33.9,-70.6\n2015-01-01,-33.91,-70.6\n",
        "# ID   LAT(south)   LON(west)\n# 7    33.9   70.6",
    ],
)
def test_the_south_and_the_west_are_negative(write, head):
    assert place(write, head) == pytest.approx((-33.9, -70.6))


@pytest.mark.parametrize(
    "head",
    [
        "Latitude (south is negative): 33.9\nLongitude (west negative): 70.6",
        "Latitude (positive north negative south): 33.9\nLongitude (-W): 70.6",
        "Site,West Hill South,Latitude,33.9,Longitude,70.6",
        "The site's latitude: 33.9 Station 4\nLongitude: 70.6 Elevation 12",
        "Latitude resolution: 0.5\nLong term mean: 12\nLat: 33.9\nLon: 70.6",
    ],
)
def test_other_words_leave_the_sign_alone(write, head):
    assert place(write, head) == (33.9, 70.6)


def test_a_place_may_be_in_columns_of_the_table(write):
    frame = LIGHT.to_frame().assign(**{"station_lat (deg S)": 33.9, "Longitude": "70.6 W"})
    assert place(write, "", frame.to_csv()) == (-33.9, -70.6)


def test_a_place_with_decimal_commas_is_read_under_its_headings(write):
    body = LIGHT.to_csv(sep=";", decimal=",")
    assert place(write, "Latitud;Longitud\n-33,9;-70,6\n", body) == (-33.9, -70.6)


@pytest.mark.parametrize(
    ("head", "expected"),
    [
        ("Name,Lat,Lon\nA,10.5,20.5\nB,-33.9,-70.6\n", (None, None)),
        ("Lat: 33.9 S\nLon: 70.6 O", (-33.9, None)),
    ],
)
def test_a_doubtful_place_is_not_guessed(write, head, expected):
    assert place(write, head) == expected


@pytest.mark.parametrize(
    ("head", "light", "tilt"),
    [
        ('"Array Tilt (deg)","20"', "gti", 20),
        ("Array Tilt (deg):,32.5", "gti", 32.5),
        ("Panel tilt angle = 15°", "gti", 15),
        ("Lat,Lon,Tilt\n-33.9,-70.6,25\n", "gti", 25),
        ("Surface slope [deg]: 35", "gti", 35),
        ("Array Tilt (deg),0", "ghi", None),
        ("Array Type,1-Axis Tracking\nArray Tilt (deg),0", "gti", None),
        ("Calibration slope: 1.02", "gti", None),
    ],
)
def test_the_tilt_of_the_light_s_plane_is_read_and_said(write, head, light, tilt):
    path = write(f"{head}\n{LIGHT.rename('Plane of Array Irradiance (W/m^2)').to_csv()}")
    trace = read_trace(path)
    assert (trace.light, trace.slope_degrees) == (light, tilt)
    assert any(f"tilted by {tilt} degrees" in note for note in inspect(path).notes) == bool(tilt)


def test_a_tilt_beside_light_of_no_stated_plane_is_mentioned(write):
    found = inspect(write(f"Tilt: 30\n{LIGHT.rename('Irradiance (W/m2)').to_csv()}"))
    assert any("tilted by 30" in note and "level ground" in note for note in found.notes)
