import pytest
from hypothesis import given
from hypothesis import strategies as st

from slowfade.cli.scenario_flags import with_the_site_joined
from slowfade.device.scenario.loading import load_design
from slowfade.device.scenario.place import Place, parse_place
from slowfade.errors import InputError

BERLIN = (52.52, 13.405)
CAPE_TOWN = (-33.9, 18.4)
SANTIAGO = (-33.45, -70.67)
DEVICE = {"harvest": {"panel_watts": 3}, "load": {"milliamps": 11}, "battery": {"capacity_wh": 9}}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("52.52,13.405", BERLIN),
        (" 52.52000659, 13.40495396\n", BERLIN),
        ("52.52\t13.405", BERLIN),
        ("+52.52/+13.405", BERLIN),
        ("52.52°, 13.405°", BERLIN),
        ("52.52° N, 13.405° E", BERLIN),
        ("52.52N13.405E", BERLIN),
        ("N52.52 E13.405", BERLIN),
        ("13.405 E, 52.52 N", BERLIN),
        ("52°31'12.0\"N 13°24'18.0\"E", BERLIN),
        ("52° 31′ 12″ N, 13° 24′ 18″ E", BERLIN),
        ("52º31’12”N 13º24’18”E", BERLIN),
        ("52°31'12''N 13°24'18''E", BERLIN),
        ("52 31 12 N 13 24 18 E", BERLIN),
        ("52:31:12, 13:24:18", BERLIN),
        ("N 52° 31.200 E 013° 24.300", BERLIN),
        ("52,52; 13,405", BERLIN),
        ("52,52 13,405", BERLIN),
        ("52,52, 13,405", BERLIN),
        ("52,52N,13,405E", BERLIN),
        ("(52.52, 13.405)", BERLIN),
        ("[52.52, 13.405]", BERLIN),
        ("'52.52, 13.405'", BERLIN),
        ("\u200e52.52，\u00a013.405", BERLIN),
        ("Latitude: 52.52, Longitude: 13.405", BERLIN),
        ("lng=13.405 lat=52.52", BERLIN),
        ('{"lat": 52.52, "lng": 13.405}', BERLIN),
        ("45,8", (45, 8)),
        ("-33.9,18.4", CAPE_TOWN),
        ("−33.9, 18.4", CAPE_TOWN),
        ("33.9 S 18.4 E", CAPE_TOWN),
        ("33.9s, 18.4", CAPE_TOWN),
        ("33.9 south, 18.4 east", CAPE_TOWN),
        ("-33°54', 18°24'", CAPE_TOWN),
        ("-33.45 -70.67", SANTIAGO),
        ("-33,45;–70,67", SANTIAGO),
        ("33°27'S 70°40'12\"W", SANTIAGO),
        ("-0°30', -0.25", (-0.5, -0.25)),
        ("geo:-33.45,-70.67,520;u=30", SANTIAGO),
        ("geo:0,0?q=-33.45,-70.67(Roof)", SANTIAGO),
        ("https://www.google.com/maps/@-33.45,-70.67,15z", SANTIAGO),
        ("https://www.google.com/maps/place/X/@-33,-70,9z/data=!8m2!3d-33.45!4d-70.67", SANTIAGO),
        ("https://www.google.com/maps/search/?api=1&query=52.52%2C+13.405", BERLIN),
        ("maps.google.com/?q=52.52,13.405", BERLIN),
        ("https://www.openstreetmap.org/#map=12/-33.9000/18.4000", CAPE_TOWN),
        ("https://www.openstreetmap.org/?mlat=-33.9&mlon=18.4#map=5/-30/20", CAPE_TOWN),
        ("https://maps.apple.com/?ll=52.52,13.405&q=Roof", BERLIN),
        ("https://www.bing.com/maps?cp=52.52%7E13.405&lvl=11", BERLIN),
    ],
)
def test_coordinates_are_read_as_they_are_pasted(text, expected):
    place = parse_place(text)
    assert (place.latitude, place.longitude) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not a pair"),
        ("Berlin", "not a pair"),
        ("52.5", "not a pair"),
        ("52.5,13.4,34", "not a pair"),
        ("52.5 13.4 34", "not a pair"),
        ("nan,inf", "not a pair"),
        ("52.5 N, 13.4 S", "not a pair"),
        ("52.5 N 13.4 O", "not a pair"),
        ("52°75'N 13°24'E", "not a pair"),
        ("52,5,13,4", "decimals with a point"),
        ("52.5 N 13.4", "more than one way"),
        ("-33.9 S, 18.4 E", "keep one"),
        ("151.2,-33.9", "swapped.*-33.9,151.2"),
        ("95,200", "latitude is from -90 to 90"),
        ("52,520008", "longitude is from -180 to 180"),
        ("https://maps.app.goo.gl/abc", "Open it"),
        ("https://yandex.com/maps/?ll=13.405,52.52", "Open it"),
        ("1 " * 5000, "too long"),
    ],
)
def test_what_is_no_place_or_several_gets_a_message(text, message):
    with pytest.raises(InputError, match=message) as refusal:
        parse_place(text)
    assert refusal.value.key == "site"


@given(st.floats(-90, 90), st.floats(-180, 180))
def test_a_place_is_read_back_from_how_it_is_shown(latitude, longitude):
    place = Place(latitude=latitude, longitude=longitude)
    assert parse_place(str(place)) == place


@pytest.mark.parametrize(
    "words", [["-33.9,", "18.4"], ["33.9", "S", "18.4", "E"], ["18.4E", "-33.9"], ["-33.9,18.4"]]
)
def test_a_place_that_the_shell_split_is_joined(words):
    flag, text, *rest = with_the_site_joined(["--site", *words, "--tilt", "50", "-h"])
    assert (flag, str(parse_place(text)), rest) == (
        "--site",
        "33.9 S, 18.4 E",
        ["--tilt", "50", "-h"],
    )


@pytest.mark.parametrize(
    "site",
    [
        "33.9 S 18.4 E",
        {"latitude": "−33,9", "longitude": "18.4 E"},
        {"latitude": "-3.39e1", "longitude": 18.4},
    ],
)
def test_a_scenario_takes_pasted_coordinates_too(site):
    assert str(load_design(DEVICE | {"site": site})[0].site) == "33.9 S, 18.4 E"


@pytest.mark.parametrize(
    ("site", "key", "message"),
    [
        ({"latitude": 151.2, "longitude": -33.9}, "site.latitude", "swapped"),
        ({"latitude": "18.4 E", "longitude": 33.9}, "site.latitude", "swapped"),
        ({"latitude": 52.5}, "site.longitude", "required"),
        ({"latitude": True, "longitude": 1}, "site.latitude", "degrees"),
        ("Berlin", "site", "not a pair"),
    ],
)
def test_a_scenario_s_site_is_checked(site, key, message):
    with pytest.raises(InputError) as refusal:
        load_design(DEVICE | {"site": site})
    assert message in refusal.value.faults[key]
