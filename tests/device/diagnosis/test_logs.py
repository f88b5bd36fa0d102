"""Logs written on change, and logs of volts."""

import numpy as np
import pandas as pd
import pytest

from slowfade.aging import cells
from slowfade.device.diagnosis.age import age
from slowfade.errors import InputError

TIMES = pd.date_range("2024-05-06", periods=240, freq="h")
CHARGE = 0.6 + 0.25 * np.sin(np.arange(240) * np.pi / 12)


def test_a_log_written_on_change_ages_like_the_whole_one():
    day = np.r_[np.linspace(40, 90, 26), np.full(180, 90), np.linspace(88, 42, 24), np.full(10, 40)]
    whole = pd.Series(
        np.tile(day, 5), pd.date_range("2024-05-06", periods=1200, freq="6min"), name="soc"
    )
    full, sparse = age(whole), age(whole[whole.diff() != 0])
    assert any("--hold-seconds" in note for note in sparse.notes)
    assert sparse.mean_state_of_charge == pytest.approx(full.mean_state_of_charge, abs=0.005)
    assert sparse.laws["xu"].life_years == pytest.approx(full.laws["xu"].life_years, rel=0.01)


def test_an_outage_of_a_steady_logger_is_not_held():
    found = age(pd.Series(CHARGE, TIMES, name="soc").drop(TIMES[50:98]))
    assert found.seconds == 191 * 3600


@pytest.mark.parametrize(
    ("name", "factor"),
    [("voltage", 1), ("Battery (mV)", 1000), ("vbat", 3), ("pack_voltage", 2000)],
)
def test_volts_are_read_through_the_cell_s_curve(name, factor):
    volts = np.interp(CHARGE, np.linspace(0, 1, 21), cells.load("nmc").volts)
    log = pd.DataFrame({name: volts * factor, "rssi": -80.0}, TIMES)
    with pytest.raises(InputError, match="--cell"):
        age(log)
    found, true = age(log, cell="nmc"), age(pd.Series(CHARGE, TIMES, name="soc"), cell="nmc")
    assert found.laws["nmc"].life_years == pytest.approx(true.laws["nmc"].life_years)
    assert any("30 mV a cell moves it by" in note for note in found.notes)


def test_volts_that_say_little_or_fit_no_pack_are_doubted():
    assert "too flat" in " ".join(
        age(pd.Series(3.25 + CHARGE / 12, TIMES, name="volts"), cell="lfp").notes
    )
    with pytest.raises(InputError, match="does not fit"):
        age(pd.Series(4.6 + CHARGE, TIMES, name="volts"), cell="nca")
    with pytest.raises(InputError, match="fits 12 to 14 cells"):
        age(pd.Series(47 + 3 * CHARGE, TIMES, name="volts"), cell="nca")
