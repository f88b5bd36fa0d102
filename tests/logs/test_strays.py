"""A few bad rows, wherever they stand, decide no unit and no scale."""

import numpy as np
import pandas as pd
import pytest
from made_weather import air, sunlight

from slowfade import InputError, age, inspect
from slowfade.logs.options import ReadOptions
from slowfade.logs.temperature_log import read_temperatures

TIMES = pd.date_range("2025-05-01", periods=480, freq="30min", name="time")
UNIX = TIMES.as_unit("s").asi8
WAVE = np.sin(np.arange(480) * np.pi / 24)
PERCENT = np.round(60 + 20 * WAVE, 1)
VOLTS = np.round(3.85 + 0.15 * WAVE, 3)
CELSIUS = np.round(15 + 6 * WAVE, 1)
ROWS = pytest.mark.parametrize("rows", [[0], [479], [0, 1, 2], list(range(7, 480, 61))], ids=str)


def spoilt(values, rows, change):
    cells = np.array(values, dtype=object)
    cells[rows] = [change(cell) for cell in cells[rows]]
    return cells


def saved(write, columns, separator=","):
    return write(pd.DataFrame(columns).to_csv(index=False, sep=separator))


@ROWS
@pytest.mark.parametrize(
    ("name", "stamps", "change"),
    [
        ("time", UNIX, lambda stamp: stamp * 1000),
        ("epoch", UNIX, lambda stamp: stamp * 10**6),
        ("ts", UNIX * 1000, lambda stamp: stamp // 1000),
        ("Zeit", UNIX, lambda stamp: stamp % 97),
        ("timestamp", UNIX * 1000, lambda _: 0),
        ("time", UNIX, lambda _: 946_684_810),
        ("time", UNIX, lambda _: 2**32 - 1),
        ("time", UNIX, lambda _: -1),
        ("date", UNIX / 86_400 + 25_569, lambda _: 0),
        ("time (s)", UNIX - UNIX[0] + 9000, lambda stamp: stamp * 10**5),
        ("time", TIMES.astype(str), lambda stamp: f"1970-01-01 {stamp[11:]}"),
        ("time", TIMES.strftime("%d.%m.%Y %H:%M"), lambda _: "01.01.2099 00:00"),
        ("time", TIMES.strftime("%Y%m%d%H%M"), lambda stamp: stamp[:7]),
    ],
)
def test_a_bad_time_is_left_out_and_its_line_is_named(write, name, stamps, change, rows):
    found = age(saved(write, {name: spoilt(stamps, rows, change), "soc": PERCENT}))
    assert found.full_cycles_per_year == pytest.approx(146, rel=0.04)
    assert any(f"in line {rows[0] + 2}." in note for note in found.notes)


def test_a_clock_may_stay_unset_for_days(write):
    stamps = np.where(np.arange(480) < 100, UNIX - UNIX[0] + 4, UNIX)
    assert age(saved(write, {"time": stamps, "soc": PERCENT})).rows == 380


def test_the_readings_after_a_long_silence_are_no_strays():
    times = TIMES[:-3].append(TIMES[-3:] + pd.Timedelta(days=200))
    assert inspect(pd.Series(2.0, times, name="P (W)")).rows == 480


@ROWS
@pytest.mark.parametrize(
    ("name", "values", "change"),
    [
        ("soc", PERCENT / 100, lambda value: 100 * value),
        ("soc", PERCENT / 100, lambda _: 2.55),
        ("soc", PERCENT, lambda value: value / 100),
        ("SoC (%)", PERCENT, lambda value: value * 10),
        ("battery", VOLTS, lambda value: value * 1000),
        ("Batt", VOLTS, lambda value: value * 10),
        ("vbat", np.round(VOLTS * 1000), lambda value: value / 1000),
        ("Battery (mV)", np.round(VOLTS * 1000), lambda value: value * 1000),
        ("battery", np.round(VOLTS * 100), lambda value: value / 100),
    ],
)
def test_a_charge_or_a_voltage_keeps_its_scale(name, values, change, rows):
    clean = age(pd.Series(values, TIMES, name=name), cell="nmc")
    found = age(pd.Series(spoilt(values, rows, change), TIMES, name=name), cell="nmc")
    assert found.mean_state_of_charge == pytest.approx(clean.mean_state_of_charge, abs=0.005)
    assert found.full_cycles_per_year == pytest.approx(clean.full_cycles_per_year, rel=0.03)
    assert len(found.notes) > len(clean.notes)


@pytest.mark.parametrize("rows", [[0], [5, 6, 300], list(range(0, 480, 3))], ids=len)
@pytest.mark.parametrize(
    ("name", "degrees", "bad"),
    [
        ("temp", CELSIUS, 85),
        ("temp", CELSIUS, 68),
        ("Temp (C)", CELSIUS, -127),
        ("Temperatur", CELSIUS, 6553.5),
        ("temp", CELSIUS + 273.15, 0),
        ("temp_f", CELSIUS * 1.8 + 32, -196.6),
    ],
)
def test_a_temperature_keeps_its_scale(name, degrees, bad, rows):
    frame = pd.DataFrame({"soc": PERCENT, name: spoilt(degrees, rows, lambda _: bad)}, TIMES)
    found = age(frame)
    assert found.mean_temperature_celsius == pytest.approx(15, abs=0.1)
    assert any(f"first {bad:g}" in note for note in found.notes)


@pytest.mark.parametrize("bad", [99.9, 999, -99])
def test_the_season_tells_the_air_s_scale_despite_a_mark(bad):
    degrees = air(TIMES, 8).round(1)
    degrees[[3, 200]] = bad
    series = pd.Series(degrees, TIMES, name="air temp")
    found = read_temperatures(series, ReadOptions(), air=True, latitudes=np.array([55]))
    assert found.celsius.mean() == pytest.approx(8, abs=0.1)


@pytest.mark.parametrize("bad", [[9999], [65_535, 32_767], np.linspace(5000, 9000, 5)], ids=len)
def test_spikes_in_light_neither_change_its_unit_nor_are_blamed_on_it(bad):
    light = sunlight(45, 0, "2021-06-01", 10).tz_localize(None).rename("solar radiation")
    total = light.sum()
    light.iloc[np.arange(len(bad)) * 24 + 1] = bad
    found = inspect(light)
    assert found.unit == "W/m2"
    assert "--missing-mark" in found.needs[0]
    assert inspect(light, missing_marks=tuple(bad)).total_energy == pytest.approx(total)


def test_a_negative_mark_does_not_turn_a_counter_into_energy():
    count = spoilt(1000.0 + 2 * np.arange(480), [100, 300], lambda _: -1).astype(float)
    assert inspect(pd.Series(count, TIMES, name="E (Wh)")).total_energy == 2 * 479


@pytest.mark.parametrize("row", [0, 200])
def test_one_comma_does_not_turn_volts_into_thousands(write, row):
    cells = spoilt([f"{volts:.3f}" for volts in VOLTS], [row], lambda _: "3,9")
    path = saved(write, {"time": TIMES, "P (W)": cells}, separator="\t")
    with pytest.raises(InputError, match=f"'3,9' in line {row + 2}") as refusal:
        inspect(path)
    assert inspect(path, **refusal.value.remedies[0]).maximum == 4


def test_a_unit_typed_in_one_cell_does_not_rescale_the_rest(write):
    cells = spoilt(np.full(480, 2), [9], lambda _: "0.002 kW")
    with pytest.raises(InputError, match="mix the units"):
        inspect(saved(write, {"time": TIMES, "P (W)": cells}))
    assert inspect(saved(write, {"time": TIMES, "power": cells})).unit is None
