"""A design that would not fit in memory is refused before its slots are made."""

from pathlib import Path

import pandas as pd
import pytest
from device.small_site import node, sunshine, weather

from slowfade.common.schema import with_changes
from slowfade.device.scenario.loading import load_design
from slowfade.device.site import days
from slowfade.device.site.reading import read_site
from slowfade.errors import InputError

LOGGER = {"load": {"watts": 1, "can_wait": False}, "battery": {"capacity_wh": 48}}


def read(scenario, harvest):
    return read_site(load_design(scenario)[0], Path(), harvest, None, [], []).record


def test_sixteen_years_of_minutes_are_refused_at_once_and_the_advice_works(monkeypatch):
    scenario = node(model__slot_minutes=1)
    with monkeypatch.context() as patch, pytest.raises(InputError, match="4 GB") as error:
        patch.delattr(days, "to_slots")
        read(scenario, weather(16))
    (remedy,) = error.value.remedies
    assert remedy == {"model.slot_minutes": 5}
    assert len(read(with_changes(scenario, remedy), weather(16)).day) == 16 * 365 * 288


def test_days_that_were_filled_in_count_and_a_gap_does_not(monkeypatch):
    monkeypatch.setattr(days, "MAX_DESIGN_SLOTS", 2000)
    log = pd.concat([sunshine(10), sunshine(10, start="2023-06-01")])
    assert read(LOGGER, log).days == 20
    with pytest.raises(InputError, match="covers 160 days"):
        read(with_changes(LOGGER, {"harvest.bridge_seconds": 2e7}), log)


def test_centuries_are_refused_however_long_the_slots():
    totals = pd.Series(30.0, pd.date_range("1750-01-01", "2020-01-01"), name="energy (Wh)")
    with pytest.raises(InputError, match="Give a shorter file"):
        read(with_changes(LOGGER, {"model.slot_minutes": 1440}), totals)
