"""The battery's temperature, and the light on a tilted panel."""

import numpy as np
import pandas as pd
import pvlib
import pytest
from device.simulators import record_of, simulator_of
from device.small_site import node, weather

from slowfade.device.controllers.caps import NO_CAP
from slowfade.device.simulation import trace
from slowfade.device.simulation.simulate import simulate
from slowfade.device.sizing.supply import check_supply
from slowfade.errors import InputError
from slowfade.logs.sources import locate

HOURLY = {"model__slot_minutes": 60}


def test_the_box_is_as_warm_as_the_air_plus_the_sun():
    given = weather(1)
    wanted = given["Air temperature (C)"] + 15 * given["GHI (W/m2)"] / 1000
    assert record_of(node(**HOURLY), given).celsius == pytest.approx(wanted, abs=0.7)


@pytest.mark.parametrize("coldest", [None, -10, 5])
def test_no_charge_enters_in_frost_and_its_cost_is_told(coldest):
    device, record = simulator_of(
        node(battery__min_charge_celsius=coldest), weather(1, mean_celsius=-3)
    )
    cold = record.celsius < (coldest or 0)
    assert simulate(record, device.at(0), NO_CAP).series[trace.STORED][cold].sum() == 0
    share = record.harvest[cold].sum() / record.harvest.sum()
    assert check_supply(device, record).cold_harvest_share == pytest.approx(share)
    assert share > 0


def test_an_unused_temperature_gets_a_note():
    notes, settings = [], node()
    del settings["temperature"]
    assert record_of(settings, weather(1), notes=notes).celsius is None
    assert any("temperature, which is not used" in note for note in notes)


def test_a_temperature_log_must_cover_the_harvest(tmp_path):
    log = pd.Series(86.0, pd.date_range("2021-01-01", "2022-01-01", freq="6h"), name="Battery (F)")
    settings = node(temperature={"file": str(tmp_path / "box.csv")})
    log.to_csv(tmp_path / "box.csv", index_label="time")
    assert record_of(settings, weather(1)).celsius == pytest.approx(30)
    log[:"2021-10-31"].to_csv(tmp_path / "box.csv", index_label="time")
    with pytest.raises(InputError, match=r"covers 2021-01-01 to 2021-10-31.*to 2021-12-31"):
        record_of(settings, weather(1))


@pytest.mark.parametrize(("tilt", "azimuth"), [(35, 180), (70, 180), (40, 90)])
def test_an_ideal_tilt_agrees_with_pvlib_on_the_measured_direct_light(tilt, azimuth):
    path = locate("pvlib:723170TYA.CSV", None)
    data, site = pvlib.iotools.read_tmy3(path, coerce_year=2021)
    middle = data.index - pd.Timedelta("30min")
    sun = pvlib.solarposition.get_solarposition(middle, site["latitude"], site["longitude"])
    light = pvlib.irradiance.get_total_irradiance(
        *(tilt, azimuth, sun["zenith"].to_numpy(), sun["azimuth"].to_numpy()),
        *(data[name].to_numpy() for name in ("dni", "ghi", "dhi")),
        dni_extra=1367,
        model="haydavies",
    )["poa_global"]
    panel = {
        "panel_watts": 1000,
        "tilt_degrees": tilt,
        "azimuth_degrees": azimuth,
        "loss_percent": 20,
        "panel_model": "ideal",
    }
    record = record_of(node(harvest=panel), path)
    wanted = 0.8 * np.bincount(middle.month, light)
    assert np.bincount(record.month, record.harvest) == pytest.approx(wanted, rel=0.1)
    assert record.harvest.sum() == pytest.approx(wanted.sum(), rel=0.03)


def test_daily_totals_follow_the_sun_or_are_refused():
    days = weather(1)["GHI (W/m2)"].resample("D").sum().rename("irradiation (Wh/m2)")
    small = {"harvest": {"panel_watts": 3}, "load": {"watts": 0.2}, "battery": {"capacity_wh": 1.5}}
    small["harvest"]["panel_model"] = "ideal"
    with pytest.raises(InputError, match=r"length of the night.*harvest\.latitude"):
        record_of(small, days)
    notes, small["harvest"]["latitude"] = [], 56
    hourly = record_of(small, days, notes=notes).harvest.reshape(365, 24)
    assert hourly.sum(axis=1) == pytest.approx(0.003 * days.to_numpy())
    assert (hourly[[171, 354]] > 0).sum(axis=1).tolist() == [18, 8]  # days of 17.3 and 6.7 hours
    assert sum("sun's path" in note or "spread evenly" in note for note in notes) == 1


def test_a_profiler_s_capture_is_a_steady_load(tmp_path):
    rows = (f"{1000 * second},{50 if second % 10 else 12_000}" for second in range(50))
    (tmp_path / "capture.csv").write_text("\n".join(["Timestamp(ms),Current(uA)", *rows]))
    notes, load = [], {"file": str(tmp_path / "capture.csv"), "volts": 3.3}
    record = record_of(node(load=load, **HOURLY), weather(1), notes=notes)
    assert record.load == pytest.approx(3.3 * 1245e-6)
    assert any("4.11 mW" in note for note in notes)


def test_a_complaint_names_the_scenario_s_key_and_not_a_flag():
    with pytest.raises(InputError, match=r"`harvest\.unit`") as caught:
        record_of(node(), weather(1).rename(columns={"GHI (W/m2)": "solar"}))
    assert "--unit" not in str(caught.value)
