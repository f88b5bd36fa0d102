from dataclasses import replace

import numpy as np
import pytest
from device.simulators import simulator_of
from device.small_site import node, scenario, sunshine, weather

from slowfade.device.controllers.caps import FORESIGHT, NO_CAP, capped
from slowfade.device.controllers.policy.comparison import against_curve, jackknife
from slowfade.device.simulation import trace
from slowfade.device.simulation.controller import Program
from slowfade.device.simulation.device import NEW, WORN
from slowfade.device.simulation.outcome import outcome
from slowfade.device.simulation.scores import lost, replay_score, service
from slowfade.device.simulation.simulate import simulate
from slowfade.device.simulation.trace import Run

LOSSY = {"battery__charge_efficiency": 0.9, "battery__discharge_efficiency": 0.8}


def naive_queue(record, ceiling, capacity=48, reserve=4.8, most_draw=12, most_backlog=24):
    """With no rounding. The record runs twice, and the second pass counts."""
    charge, backlog, rows = reserve, 0, []
    for harvest, load in [*zip(record.harvest, record.load, strict=True)] * 2:
        served = min(backlog, charge - reserve, most_draw)
        stored = max(min(harvest, ceiling * capacity - charge + served), 0)
        rows.append((charge, backlog, max(backlog - served + load - most_backlog, 0)))
        charge, backlog = charge - served + stored, min(backlog - served + load, most_backlog)
    return np.array(rows[len(record.load) :]).T


@pytest.mark.parametrize("percent", [100, 55, 31])
def test_a_cap_on_waiting_work_matches_a_plain_loop(percent):
    settings = scenario(
        load__watts=1.37, battery__reserve_percent=10, battery__max_discharge_watts=3
    )
    device, record = simulator_of(settings, sunshine())
    series = simulate(record, device.at(NEW), capped(percent)).series
    charge, backlog, dropped = naive_queue(record, percent / 100)
    assert dropped.sum() > 0
    assert series[trace.CHARGE] == pytest.approx(charge, abs=0.5)
    assert series[trace.BACKLOG] == pytest.approx(backlog, abs=0.5)
    assert series[trace.DROPPED].sum() == pytest.approx(dropped.sum(), rel=0.02)


def naive_node(record, ceilings, capacity, steps=60):
    """In steps of minutes: the share of the load lost, and the mean charge."""
    charge, on, missed, charges = 0.1 * capacity, False, [], []
    slots = zip(record.usable_harvest, record.load, ceilings[record.month - 1], strict=True)
    for harvest, load, percent in [*slots] * 2:
        charges.append(charge / capacity)
        for _ in range(steps):
            on = charge > 0.1 * capacity if on else charge >= 0.15 * capacity
            missed.append(not on)
            charge -= on * load / steps
            charge += max(min(harvest / steps, percent / 100 * capacity - charge), 0)
    return np.mean(missed[len(missed) // 2 :]), np.mean(charges[len(charges) // 2 :])


def test_an_always_on_device_matches_a_loop_in_small_steps():
    device, record = simulator_of(node(load__watts=0.1, **LOSSY), weather(1, mean_celsius=9))
    ceilings = np.array([100, 90, 60, 35, 25, 22, 22, 25, 40, 70, 100, 100])
    found = service(device, simulate(record, device.at(WORN), capped(ceilings)))
    missed, charge = naive_node(record, ceilings, 0.8 * 6)
    assert missed > 0.05
    assert found["dropped_share"] == pytest.approx(missed, rel=0.05)
    assert found["hours_down_per_year"] == pytest.approx(8760 * missed, rel=0.05)
    assert found["mean_state_of_charge"] == pytest.approx(charge, abs=0.003)


def test_an_outage_lasts_from_the_reserve_to_the_restart():
    light = sunshine(60, start="2023-02-01") * 0 + 0.2
    light["2023-03-05":"2023-03-14"] = 0
    given = {"load": {"watts": 0.1, "can_wait": False, "restart_percent": 20}}
    device, record = simulator_of(
        given | {"battery": {"capacity_wh": 10, "reserve_percent": 10}}, light
    )
    found = service(device, simulate(record, device.at(NEW), NO_CAP))
    down = 240 - 9 / 0.1 + 2 / 0.2
    assert found["longest_outage_hours"] == pytest.approx(down)
    assert found["dropped_share"] == pytest.approx(down / 1440)
    assert (found["worst_month"], found["worst_month_dropped_share"]) == pytest.approx(
        (3, down / 744)
    )


def test_the_direct_path_avoids_the_battery_s_losses_and_the_frost():
    steady = sunshine(30) * 0 + 1
    given = scenario(load={"watts": 1, "can_wait": False}, model__slot_minutes=60, **LOSSY)
    device, record = simulator_of(given, steady)
    assert lost(record, device, NO_CAP) == pytest.approx(1 - 0.9 * 0.8, abs=0.03)
    device, record = simulator_of(scenario(given, battery__direct_path=True), steady * 1.2)
    frozen = replace(record, chargeable=record.day < record.day[0] + 2)
    assert lost(frozen, device, NO_CAP) == 0
    assert lost(frozen, simulator_of(given, steady)[0], NO_CAP) > 0.9


def test_self_discharge_is_by_the_month():
    light = sunshine(90) * 0
    light.iloc[:48] = 100
    given = {"capacity_wh": 10, "self_discharge_percent_per_month": 10}
    device, record = simulator_of(
        {"load": {"watts": 1e-9, "can_wait": False}, "battery": given}, light
    )
    charge = simulate(record, device.at(NEW), NO_CAP).state_of_charge
    assert charge[100 + 730] / charge[100] == pytest.approx(0.9)


def test_foresight_loses_no_more_than_no_cap_and_outlasts_a_cap():
    device, record = simulator_of(node(), weather(2))
    seeing, free, cap = (replay_score(record, device, c) for c in (FORESIGHT, NO_CAP, capped(60)))
    assert seeing["dropped_share"] <= free["dropped_share"] + 1e-6
    assert seeing["life_years"] > cap["life_years"] > free["life_years"]


def test_the_service_of_a_half_full_battery_at_rest():
    device, record = simulator_of(scenario(), sunshine(28))
    series = np.zeros((trace.ROWS, len(record.load)))
    series[:4] = np.array([[24], [12], [3], [1]])
    found = service(device, Run(record, 48, series))
    assert (found["mean_wait_hours"], found["mean_squared_backlog"]) == pytest.approx((16, 9))
    assert (found["dropped_share"], found["mean_state_of_charge"]) == (0.25, 0.5)


def test_the_interval_is_as_wide_as_the_blocks_and_not_the_slots_imply():
    block, widths = np.repeat(np.arange(96), 4), []
    for seed in range(100):
        values = np.random.default_rng(seed).normal(size=96)[block]
        found = jackknife(lambda s, v=values: {"x": v[s].mean()}, {"x": 0}, block, block >= 0)
        widths.append(found["x"][1])
    assert np.mean(np.square(widths)) ** 0.5 == pytest.approx(1.895 / 96**0.5, rel=0.1)
    assert jackknife(lambda _: {"x": 0}, {"x": 0}, block // 24, block >= 0) == {}


def test_savings_are_read_off_the_rule_s_curve():
    curve = np.array([[0.04, 2, 0], [0.02, 4, 0.02], [0.01, 8, 0.04]])
    assert against_curve(np.array([0.015, 3, 0.02]), curve) == pytest.approx(
        {
            "delay_saved_at_equal_life": 0.5,
            "extra_dropped_at_equal_life": -0.01,
            "aging_saved_at_equal_delay": 0.5,
            "extra_dropped_at_equal_delay": 0.01,
        }
    )


def test_among_caps_with_equal_delay_the_rule_gets_the_gentlest():
    curve = np.array([[0.06, 1, 0], [0.02, 1, 0], [0.01, 5, 0]])
    assert against_curve(np.array([0.02, 1, 0]), curve)["aging_saved_at_equal_delay"] == 0


def test_any_controller_that_gives_a_program_is_replayed_and_stressed():
    class LowInJuly:
        reads = frozenset({"gauge"})

        def program(self, weather, device):
            return Program(ceilings=np.where(weather.dates[:, 0] == 7, 50, 100))

    device, record = simulator_of(node(), weather(1))
    found = outcome(record, device, LowInJuly())
    assert found.replayed == outcome(record, device, capped([100] * 6 + [50] + [100] * 5)).replayed
    assert found.stress["gauge_high"]["life_years"] > found.stress["gauge_low"]["life_years"]
    assert "date_lost" not in found.stress
