"""The replay of a board, against closed forms and a naive loop of minutes."""

import numpy as np
import pytest
from device.simulators import simulator_of
from device.small_site import node, sunshine, weather

from slowfade.device.controllers.caps import NO_CAP
from slowfade.device.controllers.voltage_rule import VoltageControl
from slowfade.device.simulation import firmware, trace
from slowfade.device.simulation.device import NEW, NO_DATE, WORN
from slowfade.device.simulation.firmware import UNKNOWN
from slowfade.device.simulation.scores import replay_score, service
from slowfade.device.simulation.simulate import simulate


def straight(watts, board, **battery):
    """A 10 Wh battery whose voltage runs straight from 3.2 to 4.2 V, under a load of 0.1 W."""
    table = {"capacity_wh": 10, "resting_volts": {0: 3.2, 100: 4.2}, "resistance_ohms": 0}
    given = {"load": {"watts": 0.1, "can_wait": False}, "battery": table | battery, "board": board}
    return simulator_of(given, watts)


def with_a_dark_spell(watts=0.2):
    light = sunshine(60, start="2023-02-01") * 0 + watts
    light["2023-03-05":"2023-03-14"] = 0
    return light


STEADY = {"recharge_drop_volts": 0, "topology": "switching"}
VOLTS = {"shutdown_volts": 3.3, "wake_volts": 3.7, "charger": STEADY}


@pytest.mark.parametrize(
    ("board", "battery", "down"),
    [
        (VOLTS, {}, 240 - 9 / 0.1 + 4 / 0.2),
        (VOLTS | {"wake_delay_hours": 24}, {}, 8 * 24),
        (VOLTS | {"wakes_itself": False}, {}, 2 * 168),
        # 3.7 ohms drop 0.1 V under the load, and add 0.2 V under the charge.
        (VOLTS, {"resistance_ohms": 3.7}, None),
        (VOLTS | {"charger": STEADY | {"volts": 4.0}}, {}, 240 - 7 / 0.1 + 4 / 0.2),
    ],
)
def test_an_outage_lasts_from_the_shutdown_to_the_wake_voltage(board, battery, down):
    device, record = straight(with_a_dark_spell(), board, **battery)
    found = service(device, simulate(record, device.at(NEW), NO_CAP))
    down = down or 240 - 8 / 0.1 + 1 / 0.2
    assert found["longest_outage_hours"] == pytest.approx(down, abs=1.2)
    assert found["outages_per_year"] == pytest.approx(365 / 60)


def test_a_full_charger_rests_until_the_recharge_threshold():
    light = with_a_dark_spell(5)[:"2023-03-01"]
    device, record = straight(light, {"charger": STEADY | {"recharge_drop_volts": 0.2}})
    charge = simulate(record, device.at(NEW), NO_CAP).state_of_charge
    assert (charge.min(), charge.mean(), charge.max()) == pytest.approx((0.8, 0.9, 1), abs=0.015)


def test_the_charger_s_drain_and_the_board_s_current_limit_count():
    charger = STEADY | {"quiescent_microamps": 1e6 * 0.05 / 3.7}
    device, record = straight(
        with_a_dark_spell(5), {"charger": charger, "max_charge_milliamps": 100}
    )
    steps = np.diff(simulate(record, device.at(NEW), NO_CAP).series[trace.CHARGE])
    assert steps.min() == pytest.approx(-0.15)
    assert steps.max() == pytest.approx(0.37 - 0.05)  # while it is down


@pytest.mark.parametrize(
    ("board", "enters"),
    [({}, True), ({"frost_cutoff": True}, False), ({"name": "rak4631"}, True)],
)
def test_charge_enters_in_frost_unless_the_board_stops_it(board, enters):
    device, record = simulator_of(node(board=board), weather(1, mean_celsius=2))
    run = simulate(record, device.at(WORN), NO_CAP)
    stored = run.series[trace.STORED]
    share = service(device, run)["charged_below_zero_share"]
    assert share == pytest.approx(stored[record.celsius < 0].sum() / stored.sum())
    assert (share > 0.05) if enters else (share == 0)


def naive_board(device, record, rule, capacity):
    """In minutes and amps: the share of the time down and saving, and the mean charge."""
    curve, amp_hours = device.circuit.ocv, capacity / 3.7
    state, uptime = np.zeros(firmware.STATE, dtype=np.int64), 0
    charge, amps, on, finished, rows = 0.05, 0.0, False, False, []
    for slot in [*range(len(record.load))] * 2:
        sun, load = (each[slot] / record.slot_hours / 3.7 for each in (record.harvest, record.load))
        for _ in range(round(60 * record.slot_hours)):
            resting = np.interp(100 * charge, np.arange(101), curve)
            volts = resting + 0.15 * amps
            if not on:
                state[:], uptime = 0, 0
            on = volts >= (3.3 if on else 3.55)
            enabled, saving = 1, 0
            if on:
                enabled, _, saving = firmware.control(
                    rule, state, round(1000 * volts), UNKNOWN, uptime, 0
                )
            finished = volts >= 4.1 if finished else charge >= 0.995
            drawn = on * (0.013 / 3.7 if saving else load)
            amps = min(sun * enabled * (not finished) - drawn, (4.2 - resting) / 0.15)
            charge, uptime = charge + amps / 60 / amp_hours, uptime + 60
            rows.append((not on, saving, charge))
    return np.mean(rows[len(rows) // 2 :], axis=0)


def test_the_replay_matches_a_naive_loop_of_minutes(example):
    result, settings, _ = example("everything")
    light = weather(1, winter=0.03)["2021-01-10":"2021-04-20"].copy()
    light.loc["2021-02-01":"2021-02-14", "GHI (W/m2)"] = 0
    device, record = simulator_of(settings, light)
    found = service(
        device,
        simulate(record, device.with_circuit(date=NO_DATE).at(WORN), VoltageControl(result.rule)),
    )
    down, saving, charge = naive_board(device, record, result.rule, capacity=0.8 * 6)
    assert down > 0.005
    assert saving > 0.1
    assert found["dropped_share"] == pytest.approx(down, abs=0.004)
    assert found["saving_share"] == pytest.approx(saving, abs=0.015)
    assert found["mean_state_of_charge"] == pytest.approx(charge, abs=0.02)


@pytest.mark.parametrize("name", ["switch", "everything", "bq25895"])
def test_calling_the_firmware_every_minute_gives_the_report_s_figures(name, example):
    result, settings, light = example(name)
    device, record = simulator_of(settings, light)
    finely = device.with_circuit(step_seconds=60, longest_step_seconds=60)
    found, reported = (
        replay_score(record, finely, VoltageControl(result.rule)),
        result.controllers["control"],
    )
    assert found["nca_life_years"] == pytest.approx(reported.replayed["nca_life_years"], rel=0.1)
    assert found["dropped_share"] == pytest.approx(reported.replayed["dropped_share"], abs=0.001)
