"""What may go wrong for an always-on device, beyond the faults that both kinds share."""

from dataclasses import replace

import numpy as np

from slowfade.common.threads import map_in_threads
from slowfade.device.hardware.cells import UNKNOWN_LITHIUM_ION, chemistry
from slowfade.device.hardware.voltage import cell_curves
from slowfade.device.simulation.circuit import RESET_DATE, RIGHT_DATE, SHIFTED_DATE
from slowfade.device.simulation.controller import Controller
from slowfade.device.simulation.firmware import DAY
from slowfade.device.simulation.scores import DROPPED, LIFE, Score, replay_score
from slowfade.device.simulation.simulator import Simulator
from slowfade.device.simulation.simulators import AlwaysOnSimulator
from slowfade.device.site.record import Record

METER_ERROR = 30  # millivolts a cell
REBOOT_DAYS = 45
SNOWY_DAYS = range(12, 19)  # of the month


def under_snow(record: Record, month: int) -> Record:
    """With no harvest in the middle week of a month, in every year."""
    snowy = (record.dates[:, 0] == month) & np.isin(record.dates[:, 1], SNOWY_DAYS)
    return replace(record, harvest=record.harvest * ~snowy.repeat(record.slots_per_day))


def may_snow(record: Record, month: int) -> bool:
    """Whether that month ever freezes, or might."""
    return record.celsius is None or bool((record.celsius[record.month == month] < 0).any())


def panel_stress(
    simulator: Simulator, controller: Controller, record: Record, worst_month: int
) -> dict[str, Score]:
    """The scores under snow, and with a linear charger."""
    settings = simulator.settings
    if settings.harvest.panel_watts is None:  # a logged harvest has had both already
        return {}
    scores = {}
    if record.dated:
        scores["snow"] = replay_score(simulator, controller, under_snow(record, worst_month))
    if settings.board is None or settings.board.charger is None:
        linear = record.scaled(harvest=settings.linear_share)
        scores["linear_charger"] = replay_score(simulator, controller, linear)
    return scores


def _other_curves(simulator: AlwaysOnSimulator) -> list[np.ndarray]:
    """Those of every lithium-ion cell, if it is one: a label is not to be trusted."""
    battery = simulator.settings.battery
    if battery.resting_volts or battery.chemistry.most_volts != chemistry(None).most_volts:
        return []
    return [curve * battery.cells_in_series for curve in cell_curves(UNKNOWN_LITHIUM_ION).values()]


def control_stress(
    simulator: AlwaysOnSimulator, controller: Controller, record: Record
) -> dict[str, Score]:
    """The scores of the voltage rule with a wrong meter, curve or date, reboots and a latched pin.

    The wrong curve is the one that loses most load, or else most life.
    """
    error = METER_ERROR * simulator.settings.battery.cells_in_series / 1000
    faults = {
        "meter_high": simulator.with_circuit(meter_error=error),
        "meter_low": simulator.with_circuit(meter_error=-error),
        "reboots": simulator.with_circuit(reboot_seconds=REBOOT_DAYS * DAY),
    }
    if controller.rule.has_switch:
        faults["latched_pin"] = simulator.with_circuit(latches=True)
    if simulator.circuit.date == RIGHT_DATE:
        faults["date_reset"] = faults["reboots"].with_circuit(date=RESET_DATE)
        faults["date_shifted"] = simulator.with_circuit(date=SHIFTED_DATE)

    def score_of(faulty: AlwaysOnSimulator) -> Score:
        return replay_score(faulty, controller, record)

    scores = dict(zip(faults, map_in_threads(score_of, faults.values()), strict=True))
    other_cells = [simulator.with_circuit(curve=curve) for curve in _other_curves(simulator)]
    if not other_cells:
        return scores
    other_scores = map_in_threads(score_of, other_cells)
    worst = max(other_scores, key=lambda score: (score[DROPPED], -score[LIFE]))
    return {"wrong_curve": worst, **scores}
