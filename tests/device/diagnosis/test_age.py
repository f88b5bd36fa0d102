import json
import math
import re

import numpy as np
import pandas as pd
import pytest
from device.small_site import sunshine

from slowfade import age
from slowfade.errors import InputError


def daily_cycles(days=10):
    """Full to empty and back, once a day, every quarter of an hour."""
    steps = np.arange(96 * days + 1)
    times = pd.date_range("2024-01-01", periods=len(steps), freq="15min")
    return pd.Series(np.abs(steps % 96 / 48 - 1), times, name="SOC")


def lives(result):
    return [wear.life_years for wear in result.laws.values()]


def test_full_daily_cycles_match_both_closed_forms():
    laws = age(daily_cycles()).laws
    cycling, calendar = 3.66e-5 * 365, 0.2 / 15
    assert laws["millner"].fade_per_year == pytest.approx(cycling + calendar, rel=5e-3)
    assert laws["millner"].calendar_share == pytest.approx(0.5, abs=5e-3)
    cycling, calendar = 365 / 17_000, 4.14e-10 * 365 * 86_400
    calendar *= math.exp(1.04 * (daily_cycles().mean() - 0.5))  # both ends of the log are full
    assert laws["xu"].life_years == pytest.approx(0.163924 / (cycling + calendar), rel=1e-4)
    assert laws["xu"].calendar_share == pytest.approx(calendar / (cycling + calendar))


def test_percent_is_the_same_as_a_fraction():
    assert lives(age(daily_cycles() * 100)) == pytest.approx(lives(age(daily_cycles())))


def test_a_stretch_logged_more_often_weighs_no_more():
    even = daily_cycles()
    dense = even[:12].resample("10s").interpolate()
    uneven = pd.concat([dense, even[12:]])
    assert lives(age(uneven)) == pytest.approx(lives(age(even)), rel=5e-3)


def test_a_gap_is_not_counted_as_rest():
    broken = daily_cycles()
    broken.index += pd.to_timedelta(90 * (np.arange(len(broken)) > 480), unit="D")
    result = age(broken)
    assert lives(result) == pytest.approx(lives(age(daily_cycles())))
    assert any("90 d" in note for note in result.notes)
    assert age(broken, bridge_seconds=1e7).seconds == 100 * 86_400


def test_a_logged_temperature_speeds_aging_unless_one_is_given():
    frame = daily_cycles().to_frame().assign(**{"temperature (C)": 35.0})
    cool = age(daily_cycles()).laws["xu"].life_years
    factor = math.exp(0.0693 * 10 * 298.15 / 308.15)
    assert age(frame).laws["xu"].life_years == pytest.approx(cool / factor)
    assert age(frame, aging={"temperature_celsius": 25}).laws["xu"].life_years == cool


def test_a_power_log_is_refused():
    with pytest.raises(InputError, match="not a state of charge"):
        age(sunshine(5))


def test_a_named_cell_joins_the_laws_and_otherwise_the_range_is_shown():
    named, unnamed = age(daily_cycles(), cell="NCA"), age(daily_cycles())
    fields = named.to_dict()["laws"]
    assert list(fields) == ["millner", "xu", "nca"]
    assert fields["nca"].keys() == fields["millner"].keys()
    assert list(unnamed.laws) == ["millner", "xu"]
    assert unnamed.cells["nca"] == named.laws["nca"]
    lives = [wear.life_years for wear in unnamed.cells.values()]
    assert min(lives) < 1
    assert f"for under 1 to {max(lives):.0f} years" in unnamed.headline


def test_an_unknown_make_gets_the_range_of_its_kind_and_a_cell_without_a_law_is_refused(tmp_path):
    result = age(daily_cycles(), cell="18650", out=tmp_path)
    assert (result.cell, list(result.cells)) == ("li-ion", ["m50", "nca", "nmc", "vtc5a"])
    assert "depending on its make" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "no law for a LiPo" in " ".join(age(daily_cycles(), cell="LiPo").notes)
    with pytest.raises(InputError, match="no aging law to trust for lead-acid"):
        age(daily_cycles(), cell="AGM")


def test_a_frozen_cell_gets_warnings_and_no_great_age():
    result = age(daily_cycles() / 4, aging={"temperature_celsius": -20}, cell="nca")
    assert "for over 20 years" in result.headline
    assert result.to_dict()["laws"]["nca"]["life_years"] > 20
    text = " ".join(result.notes)
    assert "100% went in below 0 C" in text
    assert "100% of the time (15 to 35 C) for the NCA cell" in text


def test_the_page_shows_what_a_lower_ceiling_buys(folder):
    shallow = (0.7 + 0.3 * daily_cycles()).rename("<i>SOC</i>")
    result = age(shallow, cell="nca", out=folder)
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "<i>" not in page
    assert json.loads((folder / "age.json").read_text())["headline"] == result.headline
    lowered = age(shallow - 0.2, cell="nca").laws["nca"].life_years
    assert re.search(r"Ceiling of 80%\s*</th>\s*<td>([\d.]+)", page)[1] == f"{lowered:.1f}"
    age(daily_cycles(), out=folder)
    assert "empty 9% of the time" in (folder / "report.html").read_text(encoding="utf-8")
