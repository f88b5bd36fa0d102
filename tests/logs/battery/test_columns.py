"""The battery's column is told by the whole words of its name, checked against its numbers."""

import numpy as np
import pandas as pd
import pytest

from slowfade import InputError, age

TIMES = pd.date_range("2025-05-01", periods=480, freq="30min", name="timestamp")
WAVE = np.sin(np.arange(480) * np.pi / 24)
PERCENT = np.round(60 + 20 * WAVE)
VOLTS = np.round(3.85 + 0.15 * WAVE, 3)
NOISE = np.random.default_rng(0).uniform(20, 90, 480).round(1)


def scored(columns, **options):
    return age(pd.DataFrame(columns, TIMES), cell="nmc", **options)


@pytest.mark.parametrize(
    "name",
    [
        *("Battery V", "EnviroDIY_Mayfly_Batt", "V batt", "BattV_Min", "VBAT", "batteryV"),
        *("Akkuspannung", "U_Akku", "Tensión batería", "LiPo", "node.bat", "cell_mv"),
    ],
)
def test_a_battery_s_volts_are_found_among_other_columns(name):
    others = {"Packet": np.arange(480) + 7, "Batch": 4, "Cellular": NOISE, "Solar V": 5 + WAVE}
    found = scored({**others, name: VOLTS, "Meter_Depth": 10 * NOISE, "Hum %": NOISE})
    assert found.column == name
    assert not any("could also be" in note for note in found.notes)


@pytest.mark.parametrize("mark", ["NULL", ""])
def test_a_battery_that_is_logged_only_later_is_found(write, mark):
    late = pd.DataFrame({"Meter_Cond": NOISE, "Mayfly_Batt": np.r_[[np.nan] * 420, VOLTS[420:]]})
    path = write(late.set_axis(TIMES).to_csv(sep="\t", na_rep=mark))
    assert age(path, cell="nmc").rows == 60


@pytest.mark.parametrize(
    "name",
    [
        "stateOfCharge",
        "USOC",
        "current_soc",
        "Battery status (%)",
        "Remaining %",
        "Batt (%)",
        "percent",
        "Capacity [%]",
        "Akkustand",
        "niveau batterie",
    ],
)
def test_a_gauge_comes_before_the_voltage(name):
    assert scored({"Volts (mV)": 1000 * VOLTS, name: PERCENT}).column == name


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Tank level %", NOISE),
        ("Level", PERCENT),
        ("Energy remaining %", PERCENT),
        ("Jäljellä", PERCENT),
        ("field3", PERCENT / 100),
        ("SOC max", NOISE),
    ],
)
def test_a_column_that_may_be_the_gauge_is_named(name, values):
    found = scored({"Battery V": VOLTS, name: values})
    assert found.column == "Battery V"
    assert any(repr(name) in note for note in found.notes)


@pytest.mark.parametrize(
    ("name", "values"),
    [("battery", WAVE > 0), ("SoC", 0), ("battery_capacity", 2600), ("Battery cycles", 12)],
)
def test_a_name_that_its_numbers_belie_gives_way(name, values):
    assert scored({name: 1.0 * values, "Voltage": VOLTS}).column == "Voltage"


@pytest.mark.parametrize(
    "names", [("Battery 1 V", "Battery 2 V"), ("main_batt", "backup_batt"), ("a", "b")]
)
def test_equal_claims_are_a_question_that_offers_only_what_fits(names):
    columns = {"sent": 1.7e9 + np.arange(480), **dict.fromkeys(names, VOLTS), "dB": -NOISE}
    with pytest.raises(InputError, match=r"mostly 3\.7") as refusal:
        scored(columns)
    assert tuple(scored(columns, **remedy).column for remedy in refusal.value.remedies) == names


def test_a_missing_site_is_no_second_site():
    sites = np.where(np.arange(480) < 5, "NULL", "creek")
    assert scored({"site_code": sites, "Batt": VOLTS}).rows == 480


def test_two_devices_without_a_header_are_asked_about_in_turn(write):
    lines = []
    for row, time in enumerate(TIMES):
        lines.append(f"north,{time},{1.7e9 + row:.0f},{PERCENT[row]}")
        late = pd.Timedelta(seconds=row % 40)
        lines.append(f"south,{time + late},{1.7e9 + row:.0f},{PERCENT[row] - 30}")
    path = write(lines)
    with pytest.raises(InputError, match="'column 4'") as which_column:
        age(path)
    (column,) = which_column.value.remedies
    with pytest.raises(InputError, match="several series") as which_device:
        age(path, **column)
    means = [age(path, **column, **one).mean_state_of_charge for one in which_device.value.remedies]
    assert means == pytest.approx([0.6, 0.3], abs=0.01)


@pytest.mark.parametrize(
    "name", ["Airtime", "air_util_tx", "Attempts", "Tempo", "Template", "Air TVOC", "temp_status"]
)
def test_part_of_a_word_is_no_temperature(name):
    assert scored({"soc": PERCENT, name: NOISE / 20}).temperature_column is None


@pytest.mark.parametrize(
    "name", ["AirT", "T_amb", "boxtemp", "Temp A", "Lufttemperatur", "Température", "T2M", "tempC"]
)
def test_a_temperature_is_known_by_its_words(name):
    assert scored({"soc": PERCENT, name: 15 + WAVE}).temperature_column == name


@pytest.mark.parametrize(
    "names", [("Min", "Max"), ("max", "min"), ("SoC low", "SoC high"), ("Min", "Highest")]
)
def test_neither_of_a_day_s_extremes_is_passed_over(names):
    days = pd.DataFrame(dict(zip(names, (PERCENT // 2, PERCENT), strict=True)))[:60]
    days.index = pd.date_range("2025-04-01", periods=60, name="Date")
    with pytest.raises(InputError) as refusal:
        age(days)
    assert [remedy["column"] for remedy in refusal.value.remedies] == list(names)
    for remedy in refusal.value.remedies:
        assert any("swing between them" in note for note in age(days, **remedy).notes)


def test_min_after_an_hour_is_a_minute_and_a_humidity_is_no_hour():
    clock = {"Date": TIMES.normalize(), "Hour": TIMES.hour, "Min": TIMES.minute}
    assert age(pd.DataFrame({**clock, "soc": PERCENT})).rows == 480
    hourly = pd.DataFrame({**clock, "Min": PERCENT // 2, "Max": PERCENT})[::2]
    assert age(hourly, column="Max").seconds == 239 * 3600
    daily = {"Date": pd.date_range("2025", periods=480), "HR": NOISE, "soc": PERCENT}
    assert age(pd.DataFrame(daily)).rows == 480


@pytest.mark.parametrize(
    ("name", "factor"), [("Temp C", 100), ("temp", 100), ("Battery temp (°C)", 10), ("temp", 1000)]
)
def test_every_remedy_for_an_impossible_temperature_works(name, factor):
    columns = {"soc": PERCENT, name: np.round(factor * (14 + 6 * WAVE))}
    with pytest.raises(InputError, match="to none") as refusal:
        scored(columns)
    means = [scored(columns, **way).mean_temperature_celsius for way in refusal.value.remedies]
    assert means[-2:] == pytest.approx([14, 25], abs=0.1)


def test_a_second_voltage_and_a_second_temperature_are_named():
    others = {"Backup battery V": VOLTS - 0.1, "Cell temp 1": 15.0, "Cell temp 2": 19.0}
    notes = " ".join(scored({"Batt": VOLTS, **others}).notes)
    assert "'Backup battery V'" in notes
    assert "'Cell temp 2'" in notes


@pytest.mark.parametrize("columns", [{"P (W)": NOISE}, {"P (W)": NOISE, "Hum %": NOISE}])
def test_a_log_with_no_battery_in_it_is_offered_no_column(columns):
    with pytest.raises(InputError, match="not a state of charge") as refusal:
        scored(columns)
    assert refusal.value.remedies == []
