"""Simulated logs of many kinds are read right or asked about, and never misread in silence.

`pytest -s` prints the counts, and the variable SIMULATED_LOGS sets how many of each kind are made.
"""

import os
from collections import Counter

import numpy as np
import pytest
from device.diagnosis.simulated_logs import COUNTS, history, volts, with_marks

from slowfade.device.diagnosis.age import known_cells
from slowfade.errors import InputError
from slowfade.logs.battery.log import read_state_of_charge

LOGS = int(os.environ.get("SIMULATED_LOGS", 60))
NEUTRAL = ["battery", "bat", "level", "value", "field1"]
TOLERANCE = {None: 0.04, "li-ion": 0.06, "lfp": 0.15}  # of the mean charge; LFP's curve is flat


def level_log(random):
    past = history(random)
    name = random.choice(["soc", "SoC (%)", "battery_level", *NEUTRAL])
    percent = np.round(100 * past.charge, random.choice([0, 1]))
    as_fraction = "%" not in name and random.random() < 0.3
    return past.log(name, percent / 100 if as_fraction else percent), past, None


def marked_level_log(random):
    past = history(random)
    percent = with_marks(random, np.round(100 * past.charge), random.choice([0, 0, -1, 255]))
    return past.log("batteryLevel", percent), past, None


def powered_log(random):
    past = history(random)
    log = past.log("battery_level", np.where(past.sun > 0.6, 101, np.round(100 * past.charge)))
    return log.assign(voltage=volts(random, past, "li-ion").round(3)), past, None


def _voltage_log(random, past, kind):
    measured = volts(random, past, kind, random.choice(COUNTS[kind]))
    factor, decimals = [(1, 2), (1, 3), (100, 0), (1000, 0)][random.integers(4)]
    values = np.round(measured * factor, decimals)
    if random.random() < 0.3:
        values = with_marks(random, values, random.choice([0, 65535]))
    return past.log(random.choice(["vbat", "Battery voltage", *NEUTRAL]), values)


def voltage_log(random):
    past = history(random)
    kind = random.choice(["li-ion", "lfp"])
    return _voltage_log(random, past, kind), past, kind


def other_chemistry_log(random):
    """It has no right reading. The battery is filled on most days."""
    past = history(random, top=1)
    kind = random.choice(list(COUNTS))
    named = random.choice([name for name in ("li-ion", "lfp") if name != kind])
    return _voltage_log(random, past, kind), None, named


def outcome(log, past, cell):
    try:
        read = read_state_of_charge(log, cells=known_cells(cell))
    except InputError:
        return "asked"
    if past is not None:
        error = abs(read.state_of_charge.mean() - past.charge.mean())
        travel = np.abs(np.diff(read.state_of_charge)).sum() / np.abs(np.diff(past.charge)).sum()
        if error < TOLERANCE[cell] and (cell or travel < 1.3):
            return "right"
    doubted = any("Check that" in note or "101 may mark" in note for note in read.notes)
    return "doubted" if doubted else "wrong"


@pytest.mark.parametrize(
    ("make", "least_right"),
    [
        (level_log, 0.9),
        (marked_level_log, 1),
        (powered_log, 0.95),
        (voltage_log, 0.75),
        (other_chemistry_log, 0),
    ],
)
def test_no_log_is_misread_in_silence(make, least_right):
    outcomes = Counter(outcome(*make(np.random.default_rng(seed))) for seed in range(LOGS))
    print(make.__name__, dict(outcomes))
    assert outcomes["wrong"] == 0
    assert outcomes["right"] >= least_right * LOGS
