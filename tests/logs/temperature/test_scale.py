"""The scale of the air's temperature is told from the season, which the light gives away."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from made_weather import air, sunlight

from slowfade import InputError
from slowfade.device.scenario.loading import load_design
from slowfade.device.site.reading import read_site
from slowfade.logs.options import ReadOptions
from slowfade.logs.temperature_log import read_temperatures

WRITTEN = {
    "Celsius": lambda celsius: celsius,
    "Fahrenheit": lambda celsius: celsius * 1.8 + 32,
    "kelvin": lambda celsius: celsius + 273.15,
}
SCENARIO = {
    "harvest": {"panel_watts": 2},
    "load": {"watts": 0.04, "can_wait": False},
    "battery": {"capacity_wh": 5},
    "temperature": {"from_weather": True},
}


def read(latitude, start, degrees, name="temp"):
    light = sunlight(latitude, 0, start, 12).tz_localize(None)
    frame = pd.DataFrame({"ghi (W/m2)": light, name: degrees(light.index)})
    notes = []
    site = read_site(load_design(SCENARIO)[0], Path(), frame, None, notes, [])
    return site.record.celsius.mean(), " ".join(notes)


@pytest.mark.parametrize("scale", WRITTEN)
@pytest.mark.parametrize(
    ("latitude", "start", "mean"),
    [
        (47, "2023-01-05", -6),
        (60, "2023-01-20", -5),
        (-45, "2023-07-01", 3),
        (51, "2023-07-01", 18),
        (25, "2023-01-05", 19),
        (1, "2023-03-15", 28),
        (34, "2023-07-10", 36),
    ],
)
def test_the_scale_is_the_one_that_fits_the_season(latitude, start, mean, scale):
    found, notes = read(latitude, start, lambda index: WRITTEN[scale](air(index, mean)))
    assert found == pytest.approx(mean, abs=0.1)
    assert f"read as {scale}" in notes


def test_a_cold_spell_that_fits_both_scales_gives_both():
    found, notes = read(50, "2023-01-05", lambda index: air(index, 3))
    assert found == pytest.approx(3, abs=0.1)
    assert "If it is in Fahrenheit, and so -18 to -14 C, set `temperature.unit` to F" in notes


def test_a_mild_spell_that_fits_both_scales_is_asked():
    with pytest.raises(InputError, match="allows both 16 to 24 C and") as refusal:
        read(38, "2023-03-10", lambda index: air(index, 20))
    assert refusal.value.remedies == [{"temperature.unit": "C"}, {"temperature.unit": "F"}]


def test_a_deep_frost_in_fahrenheit_is_not_taken_for_a_warm_january():
    with pytest.raises(InputError, match="in Fahrenheit, -13 to -8 C"):
        read(43, "2023-01-05", lambda index: air(index, 13))


@pytest.mark.parametrize("name", ["TA", "TT_10", "T"])
def test_the_air_may_be_abbreviated(name):
    assert read(50, "2023-01-05", lambda index: air(index, -3), name)[0] == pytest.approx(
        -3, abs=0.1
    )


def test_a_column_that_is_named_alone_is_the_weather_s():
    settings = load_design(SCENARIO | {"temperature": {"column": "x"}})[0]
    assert settings.temperature.from_weather


def test_whole_numbers_that_swing_too_far_are_tenths():
    found, _ = read(52, "2023-01-05", lambda index: np.round(10 * air(index, 1)))
    assert found == pytest.approx(1, abs=0.1)


def test_a_heated_room_is_not_turned_into_a_frost():
    found, notes = read(52, "2023-01-05", lambda index: air(index, 21, swing=1))
    assert found == pytest.approx(21, abs=0.1)
    assert "odd for outdoor air" in notes


def test_a_stated_scale_stands_but_is_doubted():
    found, notes = read(47, "2023-01-05", lambda index: air(index, 25), name="temp (C)")
    assert found == pytest.approx(25, abs=0.1)
    assert "It would in Fahrenheit" in notes


@pytest.mark.parametrize(
    "names",
    [
        ("Température extérieure", "Température intérieure", "Température ressentie"),
        ("Temp Out", "In Temp", "Wind Chill Temp"),
        ("Buitentemperatuur", "Binnentemperatuur", "Dauwpunt (C)"),
        ("Temperatura 2", "Temperatura 1", "Temperatura del punto de rocío"),
    ],
)
def test_the_outdoor_air_is_told_by_its_name_or_its_swing(names):
    times = pd.date_range("2023-05-01", periods=96, freq="h")
    series = air(times, 12), air(times, 21, swing=1), air(times, 6)
    frame = pd.DataFrame(dict(zip(names, series, strict=True)), times)
    assert read_temperatures(frame, ReadOptions(), air=True).column == names[0]
