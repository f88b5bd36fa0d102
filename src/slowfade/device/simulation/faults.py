"""What may go wrong. Each fault is one entry of `FAULTS`: a change to the inputs of `simulate`."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from slowfade.device.hardware.board import UNNAMED
from slowfade.device.hardware.cells import UNKNOWN_LITHIUM_ION, chemistry
from slowfade.device.hardware.voltage import cell_curves
from slowfade.device.simulation.controller import Controller, Reading
from slowfade.device.simulation.device import (
    NEW,
    RESET_DATE,
    RIGHT_DATE,
    SHIFTED_DATE,
    WORN,
    Device,
)
from slowfade.device.simulation.firmware import DAY
from slowfade.device.site.record import Record

METER_ERROR = 30  # millivolts a cell
REBOOT_DAYS = 45
HEAVIER_LOAD = 1.2
_SNOWY_DAYS = range(12, 19)  # of the month


class Inputs(NamedTuple):
    """The arguments of `simulate`."""

    weather: Record
    device: Device
    controller: Controller


Condition = Callable[[Inputs], bool]
Transform = Callable[[Inputs], list[Inputs]]


def _always(inputs: Inputs) -> bool:
    return True


class Fault(NamedTuple):
    """One stress test.

    text: it follows "with" in the report.
    transform: gives the faulty inputs. Of several, the worst is reported.
    applies: whether it is tried at all.
    is_likely: whether a target that it breaks is worth a warning.
    stage: the one stage of the battery's life whose service is reported, in place of the worst.
    """

    text: str
    transform: Transform
    applies: Condition = _always
    is_likely: Condition = _always
    stage: int | None = None


# Whom a fault concerns.


def _reads(reading: Reading) -> Condition:
    return lambda inputs: reading in inputs.controller.reads


_runs_the_rule = _reads("voltage")


def _may_have_a_clock(inputs: Inputs) -> bool:
    is_a_known_board = inputs.device.settings.board is not None and inputs.device.queue is None
    return not (is_a_known_board or _runs_the_rule(inputs))


def _may_have_a_gauge(inputs: Inputs) -> bool:
    return "gauge" in inputs.controller.reads or _may_have_a_clock(inputs)


def _senses_curtailed(inputs: Inputs) -> bool:
    return "harvest" in inputs.controller.reads and inputs.device.senses_curtailed


def _switches_the_charger(inputs: Inputs) -> bool:
    return _runs_the_rule(inputs) and (inputs.device.settings.board or UNNAMED).has_switch


def _gives_the_rule_a_date(inputs: Inputs) -> bool:
    return _runs_the_rule(inputs) and inputs.device.circuit.date == RIGHT_DATE


def _may_be_mislabelled(inputs: Inputs) -> bool:
    """Whether the rule goes by the voltage of a lithium-ion cell that was not measured."""
    battery = inputs.device.settings.battery
    is_lithium_ion = battery.chemistry.most_volts == chemistry(None).most_volts
    return _runs_the_rule(inputs) and is_lithium_ion and not battery.resting_volts


def _has_a_panel(inputs: Inputs) -> bool:
    """Whether it is always on, under a modelled panel. A logged harvest has had its faults."""
    return inputs.device.queue is None and inputs.device.settings.harvest.panel_watts is not None


def _has_a_winter(inputs: Inputs) -> bool:
    return _has_a_panel(inputs) and inputs.weather.dated


def _has_an_unknown_charger(inputs: Inputs) -> bool:
    board = inputs.device.settings.board
    return _has_a_panel(inputs) and (board is None or board.charger is None)


def _may_snow(inputs: Inputs) -> bool:
    """Whether the worst month ever freezes, or might."""
    weather = inputs.weather
    in_that_month = weather.month == weather.worst_month.number
    return weather.celsius is None or bool((weather.celsius[in_that_month] < 0).any())


# What a fault changes.


def _unchanged(inputs: Inputs) -> list[Inputs]:
    return [inputs]


def _misreading(reading: Reading, **errors: Any) -> Transform:
    """Errors of the `Device`, which change nothing unless that reading is used."""

    def transform(inputs: Inputs) -> list[Inputs]:
        device = inputs.device
        is_needed_to_serve = reading == "gauge" and device.queue is not None
        if reading in inputs.controller.reads or is_needed_to_serve:
            return [inputs._replace(device=replace(device, **errors))]
        return [inputs]

    return transform


def _circuit(**changes: Any) -> Transform:
    return lambda inputs: [inputs._replace(device=inputs.device.with_circuit(**changes))]


def _meter(millivolts_a_cell: int) -> Transform:
    def transform(inputs: Inputs) -> list[Inputs]:
        cells = inputs.device.settings.battery.cells_in_series
        return _circuit(meter_error=millivolts_a_cell * cells / 1000)(inputs)

    return transform


def _other_makes(inputs: Inputs) -> list[Inputs]:
    device = inputs.device
    cells = device.settings.battery.cells_in_series
    curves = cell_curves(UNKNOWN_LITHIUM_ION).values()
    return [inputs._replace(device=device.with_circuit(ocv=curve * cells)) for curve in curves]


def _heavier_load(inputs: Inputs) -> list[Inputs]:
    return [inputs._replace(weather=inputs.weather.scaled(load=HEAVIER_LOAD))]


def under_snow(weather: Record, month: int) -> Record:
    """The weather with no harvest in the middle week of a month, in every year."""
    snowy = (weather.dates[:, 0] == month) & np.isin(weather.dates[:, 1], _SNOWY_DAYS)
    return replace(weather, harvest=weather.harvest * ~snowy.repeat(weather.slots_per_day))


def _snow(inputs: Inputs) -> list[Inputs]:
    weather = inputs.weather
    return [inputs._replace(weather=under_snow(weather, weather.worst_month.number))]


def _linear_charger(inputs: Inputs) -> list[Inputs]:
    share = inputs.device.settings.linear_share
    return [inputs._replace(weather=inputs.weather.scaled(harvest=share))]


FAULTS = {
    "gauge_low": Fault(
        "the gauge reading 5 points low", _misreading("gauge", gauge_error=-0.05), _may_have_a_gauge
    ),
    "gauge_high": Fault(
        "the gauge reading 5 points high", _misreading("gauge", gauge_error=0.05), _may_have_a_gauge
    ),
    "clock_fast": Fault(
        "the clock an hour fast", _misreading("clock", clock_error=3600), _may_have_a_clock
    ),
    "clock_slow": Fault(
        "the clock an hour slow", _misreading("clock", clock_error=-3600), _may_have_a_clock
    ),
    "date_lost": Fault(
        "the date lost", _misreading("date", has_lost_the_date=True), _reads("date")
    ),
    "curtailment_unsensed": Fault(
        "curtailed harvest not sensed",
        _misreading("harvest", senses_curtailed=False),
        _senses_curtailed,
    ),
    "wrong_curve": Fault(
        "the least favourable of our lithium-ion voltage curves", _other_makes, _may_be_mislabelled
    ),
    "meter_high": Fault(
        f"the meter reading {METER_ERROR} mV a cell high", _meter(METER_ERROR), _runs_the_rule
    ),
    "meter_low": Fault(
        f"the meter reading {METER_ERROR} mV a cell low", _meter(-METER_ERROR), _runs_the_rule
    ),
    "reboots": Fault(
        f"a reboot every {REBOOT_DAYS} days",
        _circuit(reboot_seconds=REBOOT_DAYS * DAY),
        _runs_the_rule,
    ),
    "latched_pin": Fault(
        "the charger's pin staying as it was at a shutdown",
        _circuit(latches=True),
        _switches_the_charger,
    ),
    "date_reset": Fault(
        f"the date reset to 15 May every {REBOOT_DAYS} days",
        _circuit(reboot_seconds=REBOOT_DAYS * DAY, date=RESET_DATE),
        _gives_the_rule_a_date,
    ),
    "date_shifted": Fault(
        "the date six months off", _circuit(date=SHIFTED_DATE), _gives_the_rule_a_date
    ),
    "new": Fault("a new battery", _unchanged, stage=NEW),
    "end_of_life": Fault("the battery at the end of its life", _unchanged, stage=WORN),
    "heavier_load": Fault(f"the load {HEAVIER_LOAD - 1:.0%} higher", _heavier_load),
    "snow": Fault(
        "the panel under snow for a week of the worst month", _snow, _has_a_winter, _may_snow
    ),
    "linear_charger": Fault(
        "a linear charger, as on most small boards", _linear_charger, _has_an_unknown_charger
    ),
}
