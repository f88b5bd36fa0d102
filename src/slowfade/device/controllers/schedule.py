"""A seasonal ceiling as its user meets it: twelve percentages, and their resting voltages."""

from dataclasses import dataclass

import numpy as np

from slowfade.device.controllers.ceilings import Ceilings
from slowfade.device.hardware.voltage import battery_curves, has_known_voltage, is_flat
from slowfade.device.simulation.device import Device
from slowfade.device.site.record import MONTHS


@dataclass(frozen=True)
class Schedule:
    """The monthly ceilings, with what is needed to apply them.

    ceiling_percent: January first, in percent of the capacity at the time.
    margin: how much worse than the record's was the weather that it was fitted to; see `ceilings`.
    volts_by_percent: the resting voltage at each whole percent, if a curve is known.
    """

    ceiling_percent: list[int]
    resting_volts: list[float] | None
    full_charge_days: int | None
    margin: float
    volts_by_percent: list[float] | None
    notes: list[str]


def _curve(device: Device) -> np.ndarray | None:
    """Of several possible curves the highest, so that no cell is held lower than was meant."""
    battery = device.settings.battery
    if not (battery.resting_volts or has_known_voltage(device.settings.cell)):
        return None
    return np.max(list(battery_curves(battery).values()), axis=0)


def _on_voltage(device: Device, curve: np.ndarray | None) -> str:
    battery = device.settings.battery
    if curve is None:
        return "For voltages in place of percentages, set battery.cell or battery.resting_volts."
    if is_flat(curve):
        return (
            f"This cell's voltage is too flat to set a ceiling by: it rises only "
            f"{1000 * (curve[90] - curve[30]):.0f} mV from 30% to 90%. Count charge instead."
        )
    series = battery.cells_in_series
    whose = "of one cell" if series == 1 else f"of {series} cells in series"
    text = (
        f"Voltages are {'from your table' if battery.resting_volts else whose}, at rest and near "
        "25 C. Use one as the charger's end voltage; a reading taken while charging is higher "
        "than at rest."
    )
    if len(battery_curves(battery)) > 1:
        text += (
            " Makes differ, so each is the highest among our cells: yours may then hold more "
            "charge than the ceiling, and gain less."
        )
    return text


def _on_full_charges(every_days: int | None) -> str:
    if every_days:
        return (
            f"The ceiling is 100% on 1 January and on every {every_days} days after it. A dull day "
            "may not fill the battery."
        )
    return (
        "A pack that needs a full charge to balance, or to reset its gauge, still needs it: "
        "set battery.full_charge_days."
    )


def describe_schedule(device: Device, ceilings: Ceilings) -> Schedule:
    """A battery with no aging law gets no ceilings, and a note that says why."""
    battery = device.settings.battery
    if not device.life_laws:
        return Schedule(
            ceiling_percent=[100] * MONTHS,
            resting_volts=None,
            full_charge_days=None,
            margin=0,
            volts_by_percent=None,
            notes=[battery.chemistry.caveat],
        )
    curve = _curve(device)
    volts = None if curve is None else curve.round(3)
    return Schedule(
        ceiling_percent=ceilings.percent.tolist(),
        resting_volts=None if volts is None else volts[ceilings.percent].tolist(),
        full_charge_days=battery.full_charge_days,
        margin=ceilings.margin,
        volts_by_percent=None if volts is None else volts.tolist(),
        notes=[_on_voltage(device, curve), _on_full_charges(battery.full_charge_days)],
    )
