"""The replay's shortcuts change nothing: fast-forwarding, keeping no trace, and giving up early."""

import numpy as np
import pytest
from device.simulators import simulator_of
from device.small_site import node, weather
from device.stepwise import step_by_step

from slowfade.device.controllers.caps import NO_CAP, capped
from slowfade.device.controllers.voltage_rule import Levels, Timing, VoltageControl
from slowfade.device.simulation import trace
from slowfade.device.simulation.device import RESET_DATE, SHIFTED_DATE, STAGES, WORN
from slowfade.device.simulation.firmware import DAY
from slowfade.device.simulation.scores import dropped_share, loses_at_most, replay_score
from slowfade.device.simulation.simulate import shares, simulate
from slowfade.device.sizing.supply import check_supply

BOARD = {"shutdown_volts": 3.3, "wake_volts": 3.55}


def random_replay(seed):
    """A board, a fault and a controller, in a spring with dark days and a midnight sun."""
    rng = np.random.default_rng(seed)

    def either(*choices):
        return choices[rng.integers(len(choices))]

    board = BOARD | {
        "charger": either("bq25895", "tp4054", "bq24074", "switching"),
        "charge_switch": True,
        "clock": either(True, False),
        "thermometer": either(True, False),
    }
    if board["charger"] == "bq25895":
        board["charge_switch"] = either(True, False)
    settings = node(
        board=board,
        battery={"capacity_wh": either(3, 6, 20), "self_discharge_percent_per_month": either(0, 3)},
        model={"slot_minutes": either(30, 60, 60, 120)},
        load__saving_watts=0.013,
        harvest__panel_watts=either(0.5, 1, 4),
    )
    light = weather(1, winter=0.2, mean_celsius=either(0, 8, 24))["2021-02-10":"2021-05-10"].copy()
    light.loc["2021-03-05":"2021-03-12", "GHI (W/m2)"] = 0
    light.loc["2021-04-20":"2021-04-25", "GHI (W/m2)"] = 500
    device, record = simulator_of(settings, light)
    device = device.with_circuit(
        meter_error=either(-0.03, 0.0, 0.03),
        latches=seed % 2 == 1,
        reboot_seconds=either(0, 0, 17 * DAY),
        date=either(device.circuit.date, RESET_DATE, SHIFTED_DATE),
    )
    levels = Levels(device, record)
    plain = levels.plain(either(*levels.thresholds()[:3]))
    holding = levels.holding(plain, Timing(either(18, 24), full_days=5, boot_days=2))
    rule = either(*holding[:3]) if holding else plain
    by_month = rule._replace(holds=tuple(h and h - 20 * (m % 2) for m, h in enumerate(rule.holds)))
    rules = map(VoltageControl, (plain, rule, rule, rule, by_month, by_month))
    return device, either(NO_CAP, capped(70), *rules), record


@pytest.mark.parametrize("seed", range(40))
def test_fast_forwarding_gives_what_every_step_does(seed, monkeypatch):
    device, controller, record = random_replay(seed)
    quick = simulate(record, device.at(WORN), controller)
    step_by_step(monkeypatch)
    np.testing.assert_allclose(
        quick.series, simulate(record, device.at(WORN), controller).series, atol=1e-9
    )


@pytest.mark.parametrize("board", [None, BOARD])
def test_a_replay_without_a_trace_loses_the_same_and_may_give_up(board):
    settings = node(harvest__panel_watts=0.5, **({"board": board} if board else {}))
    device, record = simulator_of(settings, weather(1, winter=0.1))
    share = dropped_share(simulate(record, device.at(WORN), NO_CAP))
    assert share > 0.01
    assert shares(record, device.at(WORN), NO_CAP).dropped == pytest.approx(share, rel=1e-12)
    assert (
        share / 10
        < shares(record, device.at(WORN), NO_CAP, give_up_at=share / 10).dropped
        < share / 2
    )
    assert loses_at_most(record, device, NO_CAP, share)
    assert not loses_at_most(record, device, NO_CAP, 0.999 * share)


def test_the_supply_is_judged_at_the_same_age_as_the_headline():
    """A charger that rests until the battery has sunk may meet a dark spell at any charge."""
    light = weather(1, winter=1)
    light.loc["2021-06-01":"2021-06-08", "GHI (W/m2)"] = 0
    board = BOARD | {"charger": {"topology": "switching", "recharge_drop_volts": 0.4}}
    newer_is_worse = 0
    for capacity in np.arange(6, 14, 0.25):
        device, record = simulator_of(node(board=board, battery={"capacity_wh": capacity}), light)
        runs = [simulate(record, device.at(stage), NO_CAP) for stage in range(STAGES)]
        dropped = [run.series[trace.DROPPED].sum() / record.load.sum() for run in runs]
        newer_is_worse += max(dropped) > dropped[WORN] + 1e-6
        assert check_supply(device, record).dropped_share == pytest.approx(max(dropped))
        assert replay_score(record, device, NO_CAP)["dropped_share"] == pytest.approx(max(dropped))
    assert newer_is_worse
