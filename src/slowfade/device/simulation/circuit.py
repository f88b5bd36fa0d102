"""A scenario's board and battery, as the closed loop takes them."""

from typing import NamedTuple

import numpy as np

from slowfade.device.hardware.board import UNNAMED, VISIT_DAYS
from slowfade.device.hardware.voltage import battery_curves, middle_curve
from slowfade.device.scenario.schema import DesignScenario

# What the firmware knows of the date.
RIGHT_DATE, NO_DATE, RESET_DATE, SHIFTED_DATE = range(4)


class Circuit(NamedTuple):
    """The board around the battery. Voltages are in volts.

    curve: (101,) the battery's voltage at rest, by percent of charge.
    charger_volts: where the charger stops, unless the firmware sets it.
    settable: the firmware can set it.
    wake_volts: 0 if the board restarts at `Hardware.restart` instead.
    wake_seconds: once it is down, it looks only so often whether it may wake; 0 if at all times.
    drain_watts: the charger's own.
    saving_share: of the load, in the saving mode.
    meter_error: what the firmware's reading is off by.
    reboot_seconds: between reboots; 0 if there are none.
    latches: the pin that stops the charger stays as it was when the board shuts down.
    date: RIGHT_DATE; NO_DATE; RESET_DATE, which starts again from 15 May at every boot; or
        SHIFTED_DATE, which is six months off.
    step_seconds: the shortest time between calls of the firmware; and `longest_step_seconds`.
    """

    curve: np.ndarray
    nominal_volts: float
    ohms: float
    charger_volts: float
    recharge_drop: float
    settable: bool
    shutdown_volts: float
    wake_volts: float
    wake_seconds: int
    drain_watts: float
    saving_share: float
    thermometer: bool
    date: int
    meter_error: float = 0.0
    reboot_seconds: int = 0
    latches: bool = False
    step_seconds: int = 300
    longest_step_seconds: int = 3600


def circuit_of(settings: DesignScenario) -> Circuit:
    """With no board named, the charger tops the battery up at once, and the rule has no date."""
    battery = settings.battery
    board = settings.board or UNNAMED
    microamps = board.charger.quiescent_microamps if board.charger else 0
    wake_hours = board.wake_delay_hours if board.wakes_itself else 24 * VISIT_DAYS
    return Circuit(
        curve=np.ascontiguousarray(middle_curve(battery_curves(battery))),
        nominal_volts=float(battery.nominal_volts),
        ohms=float(battery.ohms),
        charger_volts=float(board.charger_volts(battery)),
        recharge_drop=float(board.recharge_drop(battery)) if settings.board else 0.0,
        settable=board.sets_voltage,
        shutdown_volts=float(board.shutdown_volts or 0),
        wake_volts=float(board.wake_volts or 0),
        wake_seconds=round(3600 * wake_hours),
        drain_watts=1e-6 * microamps * battery.nominal_volts,
        saving_share=float(settings.load.saving_share),
        thermometer=board.thermometer and settings.temperature.given,
        date=RIGHT_DATE if settings.board and board.clock else NO_DATE,
    )
