"""No loop creates energy or loses track of it, whatever the device and its controller."""

import numpy as np
import pandas as pd
import pytest
from device.simulators import simulator_of
from device.small_site import node, scenario, sunshine, weather

from slowfade.device.api import design
from slowfade.device.controllers.caps import FORESIGHT, NO_CAP, capped
from slowfade.device.controllers.voltage_rule import TIMINGS, Levels, VoltageControl
from slowfade.device.simulation import trace
from slowfade.device.simulation.simulate import simulate

BOARD = {"shutdown_volts": 3.3, "wake_volts": 3.55, "charge_switch": True, "thermometer": True}


def assert_balanced(table, settings, tolerance=1e-9):
    """The checks that a user can make on `replay.csv`."""
    battery = settings.battery
    assert (table.drop(columns="celsius", errors="ignore") >= -tolerance).all(axis=None)
    from_the_battery = table.served_wh - table.direct_wh
    after = table.charge_wh + table.charged_wh - from_the_battery - table.leaked_wh
    np.testing.assert_allclose(after[:-1], table.charge_wh[1:], atol=tolerance)

    queued = table.backlog_wh + table.load_wh - table.served_wh - table.saved_wh - table.dropped_wh
    np.testing.assert_allclose(queued[:-1], table.backlog_wh[1:], atol=tolerance)

    round_trip = battery.charge_efficiency * battery.discharge_efficiency
    assert (table.charged_wh + round_trip * table.direct_wh <= table.harvest_wh + tolerance).all()
    assert table.charge_wh.max() <= battery.capacity_wh + tolerance


def checked_replay(record, device, controller):
    run = simulate(record, device, controller, balance=True)
    table = pd.DataFrame(run.balance(device.circuit.saving_share)).assign(
        harvest_wh=record.harvest,
        load_wh=record.load,
        dropped_wh=run.series[trace.DROPPED],
        backlog_wh=run.series[trace.BACKLOG],
    )
    assert_balanced(table, device.settings)
    assert table.charged_wh.sum() > 0
    assert table.direct_wh.any() == device.settings.has_direct_path
    # A replay that keeps no balance takes shortcuts, and must still be the same replay.
    quick = simulate(record, device, controller)
    np.testing.assert_allclose(quick.series, run.series[: trace.ROWS], atol=1e-9)


def random_losses(rng):
    return {
        "battery__charge_efficiency": rng.uniform(0.7, 1),
        "battery__discharge_efficiency": rng.uniform(0.7, 1),
        "battery__self_discharge_percent_per_month": rng.uniform(0, 20),
        "battery__direct_path": bool(rng.integers(2)),
    }


@pytest.mark.parametrize("charger", [None, "tp4054", "bq24074", "bq25895"])
@pytest.mark.parametrize("seed", range(8))
def test_an_always_on_device_keeps_its_balance(seed, charger):
    rng = np.random.default_rng(seed)
    settings = node(
        board=charger and BOARD | {"charger": charger},
        harvest__panel_watts=rng.uniform(0.3, 3),
        load__saving_watts=0.013,
        battery__capacity_wh=rng.uniform(1, 8),
        battery__max_charge_watts=rng.uniform(0.1, 1),
        battery__max_discharge_watts=rng.uniform(0.04, 0.1),
        **random_losses(rng),
    )
    light = weather(1, seed, mean_celsius=rng.uniform(5, 20))[:"2021-04-30"]
    device, record = simulator_of(settings, light)
    levels = Levels(device, record)
    plain = levels.plain(levels.thresholds()[1])
    rules = [plain, *levels.holding(plain, TIMINGS[0])[:1]]
    for controller in (NO_CAP, capped(60, 30), FORESIGHT, *map(VoltageControl, rules)):
        checked_replay(record, device, controller)


@pytest.mark.parametrize("seed", range(8))
def test_work_that_can_wait_keeps_its_balance(seed, designed):
    rng = np.random.default_rng(seed)
    settings = scenario(
        load__watts=rng.uniform(0.5, 2.5),
        battery__curtailment=seed % 2 == 0,
        battery__reserve_percent=rng.uniform(0, 20),
        **random_losses(rng),
    )
    device, record = simulator_of(settings, sunshine(56, seed))
    for controller in (NO_CAP, capped(50), designed.controller("policy")):
        checked_replay(record, device, controller)


def test_a_user_can_check_the_balance_in_replay_csv_with_the_saving_mode(tmp_path):
    settings = node(
        board=BOARD | {"charger": "bq24074"},
        harvest__panel_watts=0.75,
        load__saving_watts=0.013,
        battery__charge_efficiency=0.9,
        battery__self_discharge_percent_per_month=3,
    )
    result = design(settings, tmp_path, harvest=weather(1, winter=0.2))
    table = pd.read_csv(tmp_path / "replay.csv")
    assert result.recommended == "control"
    assert min(table.saved_wh.sum(), table.direct_wh.sum(), table.leaked_wh.sum()) > 0
    table = table.assign(dropped_wh=table.control_dropped_wh, backlog_wh=0)
    assert_balanced(table, result.settings, tolerance=2e-5)
    spared = table.control_saving_share * (0.0437 - 0.013) * 3
    np.testing.assert_allclose(table.saved_wh, spared, atol=1e-6)
