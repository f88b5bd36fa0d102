"""Times are written with strftime or by arithmetic, and must come back as they were."""

import numpy as np
import pandas as pd
import pytest

from slowfade.errors import InputError
from slowfade.logs.inspection import inspect
from slowfade.logs.options import ReadOptions
from slowfade.logs.values.trace import read_trace

TIMES = pd.date_range("2024-02-03 21:00", periods=40, freq="30min")


def log(stamps, header="time"):
    return [f"{header};power (W)", *(f"{stamp};{row}" for row, stamp in enumerate(stamps))]


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("time", "%Y-%m-%dT%H:%M:%S.000"),
        ("time", "%Y/%m/%d %H:%M"),
        ("time", "%d/%m/%Y %H:%M"),
        ("time", "%m/%d/%Y %I:%M:%S %p"),
        ("time", "%d.%m.%y %H.%M"),
        ("time", "%y/%m/%d %H:%M"),
        ("time", "%d-%b-%Y %H:%M"),
        ("time", "%a, %B %d, %Y %H:%M"),
        ("time", "%a %b %d %H:%M:%S %Y"),
        ("time", "%Y%m%d:%H%M"),
        ("time", "%Y%m%d%H%M"),
        ("time", "%Y年%m月%d日 %H:%M"),
        ("time", "%d.%m.%Y %H:%M - 23:59"),
        ("Date;Time", "%d/%m/%Y;%H:%M:%S"),
        ("Time;Date", "%H:%M;%Y-%m-%d 00:00:00"),
        ("Date;Time", "%Y%m%d;%H%M"),
        ("Year;Month;Day;Hour;Minute", "%Y;%m;%d;%H;%M"),
        ("year;doy;hhmm", "%Y;%j;%H%M"),
    ],
)
def test_written_times_come_back(write, header, form):
    assert list(read_trace(write(log(TIMES.strftime(form), header))).times) == list(TIMES)


def test_unpadded_dates_come_back(write):
    stamps = [f"{t.day}/{t.month}/{t.year} {t.hour}:{t.minute:02}" for t in TIMES]
    assert list(read_trace(write(log(stamps))).times) == list(TIMES)


def test_the_end_of_a_range_is_no_offset(write):
    stamps = [f"{time:%Y-%m-%d %H:%M}-{time + TIMES.freq:%H:%M}" for time in TIMES]
    assert list(read_trace(write(log(stamps))).times) == list(TIMES)


@pytest.mark.parametrize(
    "stamps", [["0 s", "900 s", "1800 s"], ["0", "900", "1.800"], pd.to_timedelta([0, 9e11, 18e11])]
)
def test_elapsed_time_as_people_write_it(write, stamps):
    assert inspect(write(log(stamps, "time_s"))).end == pd.Timedelta(minutes=30)


@pytest.mark.parametrize("scale", [1, 1000])
def test_unix_time_is_utc(write, scale):
    stamps = [int(time.timestamp()) * scale for time in TIMES]
    assert list(read_trace(write(log(stamps))).times) == list(TIMES.tz_localize("UTC"))
    assert inspect(write(log(stamps)[1:])).start == TIMES[0].tz_localize("UTC")


def test_spreadsheet_day_numbers(write):
    days = ((TIMES - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)).round(6)
    assert list(read_trace(write(log(days))).times) == list(TIMES)


def test_elapsed_time_needs_its_unit(write):
    assert inspect(write(log([0, 5, 10], "Time (min)"))).step_seconds == 300
    assert inspect(write(log(["23:00:00", "25:00:00", "27:00:00"]))).span_seconds == 4 * 3600
    with pytest.raises(InputError, match="--time-unit"):
        inspect(write(log([0, 5, 10])))
    found = inspect(write(log([0, 5, 10])), time_unit="h", start="2024-01-01 06:00")
    assert found.end == pd.Timestamp("2024-01-01 16:00")


def test_a_restarted_logger_is_not_sorted_into_itself(write):
    with pytest.raises(InputError, match="starts again"):
        inspect(write(log([0, 10, 20, 30, 1, 11, 21], "time_s")))


@pytest.mark.parametrize(
    "stamps", [["01/02/2024 10:00", "01/02/2024 11:00"], [f"0{n}/01/2024" for n in range(1, 8)]]
)
def test_an_ambiguous_date_order_is_asked_for(write, stamps):
    with pytest.raises(InputError, match=r"`date_order` \(--date-order\) to day-first or month"):
        inspect(write(log(stamps)))
    for order, first in (("day-first", True), ("month-first", False)):
        end = pd.to_datetime(stamps[-1], dayfirst=first)
        assert inspect(write(log(stamps)), date_order=order).end == end
    assert inspect(write(log(stamps, "Date (MM/DD/YYYY)"))).date_order == "month-first"


def test_a_wrong_date_order_is_refused(write):
    with pytest.raises(InputError, match="'13/01/2024' in line 5"):
        inspect(write(log(f"{day}/01/2024" for day in range(10, 20))), date_order="month-first")


def test_dates_without_a_year_run_over_new_year(write):
    times = pd.date_range("2022-12-31 22:00", periods=5, freq="h")
    path = write(log(times.strftime("%m/%d %H:%M")))
    assert list(read_trace(path, ReadOptions(start="2022-12-31")).times) == list(times)
    assert any("no year" in note for note in inspect(path).notes)


def test_a_clock_alone_runs_over_midnight(write):
    trace = read_trace(write(log(TIMES.strftime("%H:%M"))), ReadOptions(start="2024-02-03"))
    assert list(trace.times) == list(TIMES)


@pytest.mark.parametrize(("header", "form"), [("time", "{} {}:00"), ("date;hour", "{};{}")])
def test_hour_24_is_next_midnight_and_marks_the_end(write, header, form):
    stamps = [form.format("2024-01-31", hour) for hour in range(1, 25)]
    found = inspect(write(log(stamps, header)))
    assert (found.end, found.stamp) == (pd.Timestamp("2024-02-01"), "end")


def test_newest_first_is_turned_round(write):
    trace = read_trace(write(log(TIMES[::-1])))
    assert list(trace.times) == list(TIMES)
    assert list(trace.values) == list(range(39, -1, -1))


@pytest.mark.parametrize(
    ("zone", "day"),
    [
        ("Europe/Berlin", "2023-10-29"),
        ("Europe/London", "2023-10-29"),
        ("America/Denver", "2023-11-05"),
        ("Australia/Sydney", "2024-04-07"),
    ],
)
@pytest.mark.parametrize("step", ["15min", "1h"])
def test_a_repeated_hour_is_kept(write, zone, day, step):
    times = pd.date_range(day, periods=24, freq=step, tz=zone)
    for stamps in (times.tz_localize(None), times):
        path = write(log(stamps))
        assert list(read_trace(path, ReadOptions(time_zone=zone)).times) == list(times)
        unaided = read_trace(path)
        assert set(unaided.times.diff()[1:]) == {pd.Timedelta(step)}
        assert list(unaided.values) == list(range(24))


def test_a_skipped_hour_is_a_gap_until_the_zone_is_given(write):
    times = pd.date_range("2024-03-31", periods=8, freq="h", tz="Europe/Berlin")
    path = write(log(times.tz_localize(None)))
    assert len(inspect(path).gaps) == 1
    assert any("daylight saving" in note for note in inspect(path).notes)
    assert inspect(path, time_zone="Europe/Berlin").gaps == ()


def test_a_clock_that_ignores_daylight_saving_is_noticed(write):
    with pytest.raises(InputError, match="fixed offset"):
        inspect(write(log(pd.date_range("2024-03-31", periods=8, freq="h"))), time_zone="CET")


def test_jitter_is_no_gap_but_a_lost_row_is(write):
    jitter = np.random.default_rng(0).integers(-8, 9, 200)
    times = TIMES[0] + pd.to_timedelta(60 * np.arange(200) + jitter, unit="s")
    found = inspect(write(log(times.delete(100))))
    assert found.step_seconds == 60
    assert [gap.end for gap in found.gaps] == [times[101]]


def test_a_change_of_rate_is_no_gap(write):
    seconds = np.r_[np.arange(20) * 3600, 72000 + np.arange(50) * 10]
    assert inspect(write(log(seconds, "time_s"))).gaps == ()


def test_one_garbled_time_is_left_out_and_reported(write):
    stamps = [*map(str, TIMES[:5]), "2024-02-0", *map(str, TIMES[6:])]
    found = inspect(write(log(stamps)))
    assert (found.rows, len(found.gaps)) == (39, 1)
    assert any("'2024-02-0' in line 7" in note for note in found.notes)


def test_a_spreadsheet_s_number_of_the_day_may_stand_beside_a_clock(write):
    days = (TIMES - pd.Timestamp("1899-12-30")).days
    stamps = [f"{day};{time:%H:%M}" for day, time in zip(days, TIMES, strict=True)]
    assert list(read_trace(write(log(stamps, "Datum;Tid"))).times) == list(TIMES)


def test_every_unit_of_time_that_is_offered_works(write):
    path = write(log(np.arange(40) * 60_000))
    with pytest.raises(InputError, match="--time-unit") as refusal:
        inspect(path)
    assert {inspect(path, **remedy).rows for remedy in refusal.value.remedies} == {40}
