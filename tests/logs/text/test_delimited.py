"""One small log, saved in many ways, must always give the same readings."""

import gzip

import pandas as pd
import pytest

from slowfade.errors import InputError
from slowfade.logs import limits
from slowfade.logs.inspection import inspect
from slowfade.logs.options import ReadOptions
from slowfade.logs.values.trace import read_trace

TIMES = [f"2024-05-20 {hour:02}:00" for hour in range(8, 14)]
WATTS = [0.5, 12.25, 1234.5, 7.0, 850.0, 3.75]


def saved(separator=",", number=str, header=("time", "power (W)"), end="\n"):
    rows = [header, *zip(TIMES, map(number, WATTS), strict=True)]
    return "".join(separator.join(row) + end for row in rows if row)


def german(value):
    return f"{value:,}".translate(str.maketrans(",.", ".,"))


FORMS = {
    "plain": saved(),
    "byte-order mark": saved().encode("utf-8-sig"),
    "utf-16": saved("\t").encode("utf-16"),
    "utf-16 unmarked": saved().encode("utf-16-be"),
    "code page": saved(header=("Zeit", "Wärme (W)")).encode("cp1252"),
    "crlf": saved(end="\r\n"),
    "cr": saved(end="\r"),
    "nul padding": saved() + "\0" * 40,
    "decimal comma": saved(";", german),
    "quoted decimal comma": saved(",", lambda value: f'"{german(value)}"'),
    "thousands": saved(",", lambda value: f'"{value:,}"'),
    "spaced thousands": saved(";", lambda value: german(value).replace(".", "\u00a0")),
    "exponent": saved(number=lambda value: f"{value:e}"),
    "pipes": saved(" | "),
    "aligned": saved("    "),
    "aligned date and time": saved("  ", header=("date", "time", "power (W)")),
    "trailing separator": saved(end=",\n"),
    "unit in cells": saved(number=lambda value: f"{value} W", header=("time", "power")),
    "unit row": "time,power\n" + saved(header=("", "[W]")),
    "unit above": "Site,Roof\nUnit,W\n\n" + saved(header=("time", "value")),
    "preamble": "sep=;\nExported;2024-06-01 10:00\nSerial;1234\n\n" + saved(";"),
    "side table": "lat,lon\n52.5,13.4\n\n" + saved(),
    "dates above": "2024-05-01,from\n2024-05-31,to\n2024-06-02,printed\n" + saved(),
    "quoted rows": "".join(f'"{line}"\n' for line in saved().splitlines()),
    "dated title": "2024-06-01\n" + saved(),
    "comment header": "# logger 7\n" + saved(header=("# time", "power_W")),
    "group row": ",Inverter\n" + saved(),
    "logger header": "TOA5,Station\nTIMESTAMP,Panel\nTS,W\n" + saved(header=("", "Avg")),
    "footer": saved() + "Total,2108\n,2108\n\nMade by Logger 2.1\n",
    "repeated header": saved().replace(TIMES[2], "time,power (W)\n\n" + TIMES[2]),
    "repeated row": saved() + f"{TIMES[-1]},n/a\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_way_of_saving_reads_alike(write, form):
    trace = read_trace(write(FORMS[form]))
    assert list(trace.times) == list(pd.to_datetime(TIMES))
    assert list(trace.values) == WATTS
    assert (trace.unit.symbol, trace.kind, trace.step_seconds) == ("W", "power", 3600)


def test_a_file_without_names_keeps_its_first_row(write):
    found = inspect(write(saved(header=())))
    assert (found.rows, found.column, found.header_line) == (6, "column 2", None)


@pytest.mark.parametrize("mark", ["", "NaN", "?", "-", "#DIV/0!", "offline", "-9999", "inf"])
@pytest.mark.parametrize("value", ["0.5", "7.0"])
def test_missing_marks_become_reported_gaps(write, mark, value):
    found = inspect(write(saved().replace(f",{value}\n", f",{mark}\n")))
    assert (found.rows, found.missing_rows, found.sum) == (5, 1, sum(WATTS) - float(value))
    assert [gap.seconds for gap in found.gaps] == [3600]


def test_a_number_can_be_declared_missing(write):
    assert inspect(write(saved().replace("7.0", "65535")), missing_marks=65535).rows == 5


def test_three_digits_after_a_mark_are_not_guessed(write):
    path = write(saved(";", lambda _: "1,234"))
    with pytest.raises(InputError, match=r"'1,234'.*`decimal` \(--decimal\)"):
        inspect(path)
    assert inspect(path, decimal="comma").maximum == 1.234
    assert inspect(path, decimal="point").maximum == 1234


def test_another_column_settles_the_decimal_mark(write):
    assert inspect(write(saved(";", lambda _: "1.234;20,5", ("t", "P (W)", "T")))).maximum == 1234


def test_a_lone_column_needs_a_step_and_keeps_its_blanks(write):
    path = write(["Leistung (W)", "NaN", "1,5", "", "2,5", "3,5", ""])
    with pytest.raises(InputError, match="--step-seconds"):
        inspect(path)
    found = inspect(path, step_seconds=60)
    assert (found.rows, found.missing_rows, found.sum, found.span_seconds) == (3, 2, 7.5, 240)


def test_a_long_preamble_needs_the_header_line(write):
    path = write("remark\n" * 500 + saved())
    with pytest.raises(InputError, match="--header-line"):
        inspect(path)
    assert inspect(path, header_line=501).sum == sum(WATTS)


def test_columns_are_chosen_by_name_or_position(write):
    path = write(saved(number=lambda v: f"{v},1,2", header=("time", "PV (W)", "Load", "Load")))
    with pytest.raises(InputError, match=r"--column.*'PV \(W\)', '3' or '4'"):
        inspect(path)
    with pytest.raises(InputError, match=r"'3' or '4' .a number is a position"):
        inspect(path, column="load")
    assert inspect(path, column="pv").sum == sum(WATTS)
    assert inspect(path, column=4).sum == 12


@pytest.mark.parametrize(
    ("label", "names", "lag"), [("entity_id", "ab", 5), ("which", "ab", 0), ("code", "12", 0)]
)
def test_interleaved_series_need_a_filter(write, label, names, lag):
    lines = [f"time,{label},power (W)"]
    for time in TIMES:
        lines += [f"{time}:00,{names[0]},1", f"{time}:0{lag},{names[1]},10"]
    with pytest.raises(InputError, match=f"--where '{label}={names[0]}'"):
        inspect(write(lines))
    assert inspect(write(lines), where={label: names[1]}).sum == 60
    with pytest.raises(InputError, match="No row has 'c'"):
        inspect(write(lines), where={label: "c"})


def test_a_row_for_each_day_is_unfolded(write):
    lines = ["Category,date," + ",".join(f"{hour % 24}:00" for hour in range(1, 25))]
    for day in (13, 14):
        lines += [f"load,{day}/01/2024," + ",".join(map(str, range(24))), f"pv,{day}/01/2024"]
    with pytest.raises(InputError, match="--where 'Category=load'"):
        inspect(write(lines))
    trace = read_trace(write(lines), ReadOptions(where={"Category": "load"}))
    assert list(trace.times) == list(pd.date_range("2024-01-13 01:00", periods=48, freq="h"))
    assert (list(trace.values), trace.stamp) == (list(range(24)) * 2, "end")


def test_conflicting_rows_need_a_rule(write):
    path = write(saved() + f"{TIMES[0]},1.5\n")
    with pytest.raises(InputError, match=r"lines 2 and 8.*--duplicates"):
        read_trace(path)
    firsts = [read_trace(path, ReadOptions(duplicates=r)).values[0] for r in ("last", "mean")]
    assert firsts == [1.5, 1.0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("time,power\n", "no rows of data"),
        (f"time,power\n{TIMES[0]},1\n", "only one time"),
        (saved(number=lambda _: ""), "no numbers"),
        (saved().replace("7.0", "about 7"), "'about 7' in line 5"),
        (saved(number=lambda value: str(value).replace(".", ",")), "Line 2 has more fields"),
        (saved().replace("7.0", '"7.0'), "quotation mark"),
        (saved().replace("7.0", "7 kW").replace("0.5", "1 W"), "mix the units"),
        (gzip.compress(saved().encode()), "gzip"),
        (bytes(range(256)) * 4, "not a text file"),
        ('{"power": [1, 2]}', "JSON"),
        (b"PK\x03\x04 broken", "not a readable xlsx"),
    ],
)
def test_bad_files_are_refused_with_the_cause(write, content, message):
    with pytest.raises(InputError, match=message):
        inspect(write(content))


def test_a_bad_path_is_refused(tmp_path):
    for path in (tmp_path, tmp_path / "absent.csv"):
        with pytest.raises(InputError, match="Check the path"):
            inspect(path)


def test_the_limits_lie_above_ten_years_of_minutes_and_are_enforced(write, monkeypatch):
    assert limits.MAX_ROWS > 10 * 366 * 1440
    for name in ("MAX_ROWS", "MAX_BYTES"):
        with monkeypatch.context() as patch:
            patch.setattr(limits, name, 5)
            with pytest.raises(InputError, match="limit"):
                inspect(write(saved()))
