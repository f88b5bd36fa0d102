"""Expected energies are worked by hand, or summed second by second."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slowfade.errors import InputError
from slowfade.logs.inspection import inspect
from slowfade.logs.options import ReadOptions
from slowfade.logs.values.slots import to_slots
from slowfade.logs.values.trace import read_trace

NAN = np.nan
quick = settings(derandomize=True, max_examples=40, deadline=None, database=None)


def series(values, step="1h", start="2024-06-01", zone=None):
    times = pd.date_range(start, periods=len(values), freq=step, tz=zone)
    return pd.Series(values, times, dtype=float)


def slots(source, seconds=3600, unit="W", **options):
    return to_slots(read_trace(source, ReadOptions(unit=unit, **options)), seconds)


def assert_energy(result, expected):
    np.testing.assert_allclose(result.energy, expected, atol=1e-9)


@pytest.mark.parametrize(
    ("options", "energy", "unit"),
    [
        ({"unit": "kW"}, 3000, "Wh"),
        ({"unit": "mW"}, 0.003, "Wh"),
        ({"unit": "W/m²"}, 3, "Wh/m2"),
        ({"unit": "kWh", "kind": "energy"}, 6000, "Wh"),
        ({"unit": "MJ/m2", "kind": "energy"}, 6e6 / 3600, "Wh/m2"),
        ({"unit": "mA", "volts": 3.3}, 0.0099, "Wh"),
    ],
)
def test_units_convert(options, energy, unit):
    result = slots(series([2, 4], "30min"), **options)
    assert_energy(result, [energy])
    assert result.unit == unit


@pytest.mark.parametrize(
    ("unit", "message"), [(None, "--unit"), ("mA", "--volts"), ("V", "neither"), ("Wh", "--kind")]
)
def test_what_is_unknown_stops_conversion_but_not_inspection(unit, message):
    source = series([1, 2, 3])
    assert message in inspect(source, unit=unit).needs[0]
    with pytest.raises(InputError, match=message):
        slots(source, unit=unit)


@pytest.mark.parametrize(
    ("stamp", "first", "energy"),
    [("start", 1, [2, 4]), ("end", 0, [2, 4]), ("middle", 0, [NAN, 3, NAN])],
)
def test_a_stamp_marks_part_of_its_interval(stamp, first, energy):
    result = slots(series([2, 4], start="2024-06-01 01:00"), stamp=stamp)
    assert_energy(result, energy)
    assert result.starts[0] == pd.Timestamp(2024, 6, 1, first)


@quick
@given(
    watts=st.lists(st.integers(0, 5000) | st.none(), min_size=1, max_size=40),
    step=st.sampled_from([7, 60, 450, 1000]),
    slot=st.sampled_from([60, 900, 3600]),
    offset=st.integers(0, 4000),
)
def test_slots_match_a_sum_over_seconds(watts, step, slot, offset):
    values = np.array([1, *watts], dtype=float)
    start = pd.Timestamp("2024-06-01") + pd.Timedelta(seconds=offset)
    result = slots(series(values, f"{step}s", start), slot)
    each_second = np.r_[np.full(offset % slot, NAN), np.repeat(values, step) / 3600]
    each_second = np.r_[each_second, np.full(-len(each_second) % slot, NAN)]
    assert_energy(result, each_second.reshape(-1, slot).sum(axis=1))
    total = np.nansum(result.energy) + result.left_out_energy
    assert total == pytest.approx(np.nansum(each_second), rel=1e-12)


@quick
@given(
    rows=st.lists(st.tuples(st.integers(1, 9000), st.integers(0, 999)), min_size=2, max_size=40),
    kind=st.sampled_from(["energy", "counter"]),
    stamp=st.sampled_from(["start", "middle", "end"]),
)
def test_energy_is_conserved_at_any_spacing(rows, kind, stamp):
    spacings, amounts = np.array(rows).T
    values = amounts.cumsum() if kind == "counter" else amounts
    source = pd.Series(values, pd.to_timedelta(spacings.cumsum(), unit="s"))
    result = slots(source, 900, "Wh", kind=kind, stamp=stamp)
    expected = amounts[1:].sum() if kind == "counter" else amounts.sum()
    assert np.nansum(result.energy) + result.left_out_energy == pytest.approx(expected, rel=1e-12)
    assert not result.has_clock


def test_gaps_are_bridged_only_on_request_and_still_listed():
    source = series([2, 9, 4, 4, 9, 9, 4]).iloc[[0, 2, 3, 6]]
    source = pd.concat([series([2, 2], start="2024-05-31 22:00"), source])
    assert_energy(slots(source), [2, 2, 2, NAN, 4, 4, NAN, NAN, 4])
    bridged = slots(source, bridge_seconds=3600)
    assert_energy(bridged, [2, 2, 2, 3, 4, 4, NAN, NAN, 4])
    assert [(gap.seconds, gap.bridged) for gap in bridged.gaps] == [(3600, True), (7200, False)]
    assert_energy(slots(source, hold_seconds=4 * 3600), [2, 2, 2, 2, 4, 4, 4, 4, 4])


def test_zero_at_night_leaves_a_daytime_outage():
    day = [NAN] * 6 + [1, 30, 60, 90, 100, 100, 100, 100, 90, 60, 30, 1] + [NAN] * 6
    values = np.array(day * 2)
    values[36] = NAN
    expected = np.nan_to_num(values)
    assert_energy(slots(series(values), missing="zero"), expected)
    expected[36] = NAN
    assert_energy(slots(series(values), missing="zero-at-night"), expected)
    assert_energy(slots(series(values).dropna(), missing="zero-at-night"), expected[6:-6])


def test_small_negatives_are_clipped_and_large_ones_refused():
    result = slots(series([-1, 500, 400]))
    assert_energy(result, [0, 500, 400])
    assert any("1 negative value" in note for note in result.notes)
    with pytest.raises(InputError, match=r"-300.*--negatives"):
        slots(series([-300, 500]))
    assert_energy(slots(series([-300, 500]), negatives="clip"), [0, 500])
    assert_energy(slots(series([-300, 500]), negatives="flip"), [300, 0])


@pytest.mark.parametrize(
    ("readings", "energy", "note"),
    [
        ([500, 510, 520, 4, 14, 24], [10, 10, 4, 10, 10], "reset 1 time"),
        ([9975, 9985, 9995, 5, 15], [10] * 4, "rolls over at 10000"),
        ([60, 70, 80, 95, 0, 10], [10, 10, 15, 0, 10], "reset 1 time"),
        ([0, 0, 9000, 9010, 9020], [0, NAN, 10, 10], "another level"),
        ([65516, 65526, 0, 10, 20], [10] * 4, "rolls over at 65536"),
        ([500, 510, 509.9, 520, 530], [10, 0, 10, 10], "slips back 1 time"),
        ([500, 510, 520, 0, 540, 550], [10, 10, NAN, NAN, 10], "far off the count"),
        ([500, 510, 520, 9e6, 540, 550], [10, 10, NAN, NAN, 10], "far off the count"),
        ([900, 910, 920, 300, 310, 320], [10, 10, NAN, 10, 10], "meter is replaced"),
    ],
)
def test_counters(readings, energy, note):
    result = slots(series(readings), unit="Wh", kind="counter")
    assert_energy(result, energy)
    assert any(note in text for text in result.notes)


def test_a_counter_keeps_the_energy_of_a_gap():
    source = series([500, 510, NAN, 540, 550, NAN, 550])
    assert_energy(slots(source, unit="Wh", kind="counter"), [10, NAN, NAN, 10, 0, 0])
    assert_energy(slots(source, 6 * 3600, "Wh", kind="counter"), [50])
    assert_energy(
        slots(source, unit="Wh", kind="counter", bridge_seconds=7200), [10, 15, 15, 10, 0, 0]
    )


def test_a_daily_counter_is_told_from_energy_per_interval():
    day = np.array([0] * 6 + [1, 3, 6, 9, 10, 11, 10, 9, 6, 3, 2, 1] + [0] * 6)
    per_interval, counter = series(np.tile(day, 3)), series(np.tile(np.r_[0, day.cumsum()[:-1]], 3))
    assert_energy(slots(per_interval, unit="Wh"), np.tile(day, 3))
    assert_energy(slots(counter, unit="Wh"), np.tile(day, 3)[:-1])


def test_slots_follow_local_midnight():
    result = slots(series([1] * 48, "30min", "2024-06-01 18:30", "UTC"), time_zone="Asia/Kolkata")
    assert list(result.starts.strftime("%H:%M")) == [f"{hour:02}:00" for hour in range(24)]
    assert_energy(result, [1] * 24)


def test_daylight_saving_keeps_the_grid_regular():
    source = series([1] * 72, start="2024-03-30", zone="Europe/Berlin")
    assert list(slots(source).starts.hour[24:28]) == [0, 1, 3, 4]
    assert_energy(slots(source, 86400), [24] * 3)
    assert set(slots(source, 86400).starts.tz_convert("+01:00").hour) == {0}


@pytest.mark.parametrize("seconds", [0, -60, 7000, NAN, 1e-6])
def test_unusable_slot_lengths_are_refused(seconds):
    with pytest.raises(InputError, match=r"slot_(seconds|minutes)"):
        slots(series([1, 2]), seconds)
