from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from device.simulators import record_of
from device.small_site import scenario, sunshine

from slowfade.device.controllers.policy.training import split
from slowfade.device.hardware.load import Load
from slowfade.device.scenario.loading import load_design
from slowfade.device.site.days import Days
from slowfade.device.site.harvest import open_harvest, read_harvest
from slowfade.device.site.load import duty_cycle, read_load
from slowfade.device.site.reading import pair
from slowfade.errors import InputError


def harvest_of(series, notes=None, **changes):
    settings, _ = load_design(scenario(**changes))
    return read_harvest(
        settings, open_harvest(settings, Path(), series), [] if notes is None else notes
    )


def numbered(first, count):
    """Days of one slot whose energy is the day's number."""
    numbers = np.arange(first, first + count)
    return Days("log", numbers[:, None].astype(float), numbers, dated=True)


def test_efficiency_and_scale_apply_to_the_energy():
    series = sunshine(4)
    record = record_of(scenario(harvest__scale=3, battery__charge_efficiency=0.5), series)
    assert record.harvest.shape == (4 * 6,)
    assert record.harvest.sum() == pytest.approx(1.5 * series.sum())


def test_an_ideal_panel_gives_its_rating_at_a_thousand_watts_a_square_metre():
    light = ((sunshine(2) > 0) * 500.0).rename("GHI (W/m2)")
    ideal = scenario(harvest={"panel_watts": 3, "panel_model": "ideal"})
    assert record_of(ideal, light).harvest[:6].tolist() == [0, 3, 6, 6, 3, 0]
    with pytest.raises(InputError, match=r"Set harvest\.panel_watts"):
        harvest_of(light)
    with pytest.raises(InputError, match=r"Remove harvest\.panel_watts"):
        harvest_of(sunshine(2), harvest__panel_watts=3)


def test_days_with_gaps_are_left_out_and_reported():
    series, notes = sunshine(6)[5:], []
    series.iloc[60] = np.nan
    days = harvest_of(series, notes)
    assert (days.numbers - days.numbers[0]).tolist() == [0, 2, 3, 4]
    assert any("left out 2 days" in note for note in notes)


def test_nights_without_readings_name_the_option():
    with pytest.raises(InputError, match="zero-at-night"):
        harvest_of(sunshine(6).replace(0, np.nan))


def test_a_counter_s_gaps_name_a_bridge_that_works():
    counter = sunshine(6).cumsum()[sunshine(6) > 0].rename("energy (Wh)")
    with pytest.raises(InputError, match="bridge_seconds: 46800"):
        harvest_of(counter)
    assert len(harvest_of(counter, harvest__bridge_seconds=46_800).energy) == 4


def test_both_logs_run_on_the_harvest_s_standard_time():
    utc = pd.date_range("2023-03-20", periods=24 * 14, freq="h", tz="UTC")  # over a clock change
    pulse = pd.Series((utc.hour == 11) * 1.0, utc, name="power (W)")
    settings, _ = load_design(scenario(model__slot_minutes=60, load__watts=None))
    harvest = read_harvest(settings, pulse.tz_convert("Europe/Berlin"), [])
    load = read_load(settings, Path(), pulse, harvest, [])
    assert set(harvest.energy.argmax(axis=1)) == set(load.energy.argmax(axis=1)) == {12}


def test_a_duty_cycle_may_run_past_midnight():
    load = Load(watts=2, duty_percent=50, sleep_watts=0.1, from_hour=21, to_hour=7.5)
    active_hours = np.array([6, 1.5, 0, 3]) / 2
    assert duty_cycle(load, 2, 4) == pytest.approx(2 * active_hours + 0.1 * (6 - active_hours))


@pytest.mark.parametrize(("count", "block"), [(365, 7), (28, 7), (27, 1), (2, 1)])
def test_of_one_year_alternate_blocks_are_held_out_and_all_are_replayed_in_order(count, block):
    record = record_of(scenario(), sunshine(count))
    days = split(record)
    seen = np.unique(days.training.day - record.day[0])
    assert seen.tolist() == [d for d in range(count) if d // block % 2 == 0]
    assert (days.replayed.day == record.day).all()


@pytest.mark.parametrize(("years", "held_out"), [(2, 1), (3, 1), (16, 5)])
def test_of_several_years_whole_ones_are_held_out(years, held_out):
    days = split(record_of(scenario(), sunshine(round(365.25 * years))))
    assert days.replayed.days == pytest.approx(365.25 * held_out, abs=1.5)
    assert days.training.day.max() < days.replayed.day.min()


@pytest.mark.parametrize("years", [1, 3])
def test_another_year_s_load_is_matched_by_season_and_never_shared(years):
    notes = []
    harvest, load = pair(numbered(11_323, 365 * years), numbered(15_156, 366), notes, [])
    apart = (harvest.energy - load + 182) % 365.25 - 182
    assert np.quantile(np.abs(apart), 0.95) <= 8
    odd = np.arange(len(load)) // 7 % 2 == 1
    assert not set(load[odd, 0]) & set(load[~odd, 0])
    assert "time of year" in notes[0]


def test_a_short_load_is_repeated_and_a_short_harvest_is_warned_of():
    load, notes = pair(numbered(0, 14), numbered(900, 4), [], [])[1], []
    assert load.ravel().tolist() == ([900, 901, 902, 903] * 4)[:14]
    record_of(scenario(), sunshine(56), notes=notes)
    assert any("covers 56 days" in note for note in notes)
