"""Workbooks and pandas objects."""

import zipfile
from datetime import datetime, time

import openpyxl
import pandas as pd
import pytest

from slowfade.errors import InputError
from slowfade.logs.inspection import inspect

ROWS = [
    ["Monthly report"],
    [],
    ["Date", "Time", "Power (kW)"],
    *([datetime(2024, 2, 1), time(hour), 1.125] for hour in range(4)),
    ["Total", None, 4.5],
]
TIMES = pd.date_range("2024-02-01", periods=4, freq="h")


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_the_sheet_with_data_is_found(tmp_path):
    found = inspect(workbook(tmp_path / "log.xlsx", About=[["Made by a portal"]], Data=ROWS))
    assert (found.sheet, found.rows, found.total_energy) == ("Data", 4, 4500)
    assert found.end == TIMES[-1]


def test_several_sheets_with_data_need_a_choice(tmp_path):
    path = workbook(tmp_path / "log.xlsx", East=ROWS, West=ROWS[:-2])
    with pytest.raises(InputError, match=r"--sheet.*'East' or 'West'"):
        inspect(path)
    assert inspect(path, sheet="west").rows == 3


def test_a_zip_bomb_is_refused_unopened(tmp_path):
    with zipfile.ZipFile(tmp_path / "log.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 20_000_000)
    with pytest.raises(InputError, match="unpacks to 20,000,000 bytes"):
        inspect(tmp_path / "log.xlsx")


@pytest.mark.parametrize(
    "source",
    [
        pd.Series([1, 2, 3, 4], TIMES),
        pd.Series([1, 2, 3, 4], TIMES.as_unit("s").tz_localize("Asia/Tokyo"), dtype="Int64"),
        pd.Series([1, 2, 3, 4], TIMES.to_period()),
        pd.Series([1, 2, 3, 4], TIMES - TIMES[0]),
        pd.DataFrame({"when": TIMES.as_unit("ns"), "value": [1, 2, 3, 4]}),
        pd.DataFrame({"when": TIMES.astype(str), "value": ["1", "2", "3", "4"]}),
        pd.DataFrame({"date": TIMES.normalize(), "clock": TIMES.time, "value": [1, 2, 3, 4]}),
        pd.DataFrame({"time_h": [0, 1, 2, 3], "value": [1, 2, 3, 4]}).set_index("time_h"),
    ],
)
def test_pandas_objects_are_read_and_left_unchanged(source):
    before = source.copy()
    found = inspect(source, unit="W")
    assert (found.rows, found.step_seconds, found.total_energy) == (4, 3600, 10)
    assert source.equals(before)


@pytest.mark.parametrize(
    ("source", "message"),
    [(pd.Series([1.0, 2.0]), "--step-seconds"), (pd.DataFrame(), "no rows"), ([1, 2], "a path")],
)
def test_unusable_objects_are_refused(source, message):
    with pytest.raises(InputError, match=message):
        inspect(source)
