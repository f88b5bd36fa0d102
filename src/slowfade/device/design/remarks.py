"""A design's notes on what was assumed, and its warnings."""

import numpy as np

from slowfade.aging.caveats import cold_charging_notes, share_text
from slowfade.device.design.verdict import ControllerChoice
from slowfade.device.hardware.battery import Battery
from slowfade.device.hardware.board import VISIT_DAYS, Board
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.simulation.scores import FROZEN_SHARE
from slowfade.device.sizing.changes import Change, change_named
from slowfade.device.words import hours, short
from slowfade.logs.wording import Assumption, listed

_NOTICED = 0.01  # of the charge
_LEAKS_MATTER_DAYS = 30  # of load in the battery


def temperature_warnings(battery: Battery, charged: np.ndarray, celsius: np.ndarray) -> list[str]:
    """Of charging and use beyond the cell's range. `charged` went in at each temperature."""
    cell = battery.chemistry
    celsius = np.broadcast_to(celsius, charged.shape)
    coldest, hottest = cell.charge_celsius
    total = charged.sum() or 1
    too_cold = charged[celsius < coldest].sum() / total
    too_hot = charged[celsius > hottest].sum() / total
    warnings = []
    if coldest == 0:
        warnings += cold_charging_notes(charged, celsius)
    elif too_cold:
        warnings.append(
            f"Of the charge, {share_text(too_cold)} went in below {coldest:g} C, the limit for "
            f"charging {cell.title}."
        )
    if too_hot >= _NOTICED:
        warnings.append(
            f"Of the charge, {share_text(too_hot)} went in above {hottest:g} C, the limit for "
            f"charging {cell.title}. Keep the box out of the sun."
        )
    lowest, highest = cell.use_celsius
    if outside := float(np.mean((celsius < lowest) | (celsius > highest))):
        warnings.append(
            f"For {share_text(outside)} of the time the battery is outside {lowest:g} to "
            f"{highest:g} C, where {cell.title} may not work at all. The replay assumes it does."
        )
    return warnings


def leakage_warnings(battery: Battery, load_watts: float) -> list[str]:
    days = battery.capacity_wh / (24 * load_watts)
    if days <= _LEAKS_MATTER_DAYS or battery.self_discharge_percent_per_month:
        return []
    usual = battery.chemistry.self_discharge_percent_per_month
    return [
        f"The battery holds {days:,.0f} days of load, so its own leakage matters. Set "
        f"`self_discharge_percent_per_month: {usual:g}` under battery, or your cell's figure."
    ]


def _on_the_board(board: Board, settings: DesignScenario) -> list[str]:
    charger = board.charger
    volts = board.charger_volts(settings.battery)
    facts = [f"charges to {volts:g} V"]
    if board.charge_limit_milliamps:
        facts[0] += f" with up to {board.charge_limit_milliamps:g} mA"
    if board.shutdown_volts:
        facts.append(f"shuts down at {board.shutdown_volts:g} V")
    if board.wake_volts and board.wakes_itself:
        timer = f" (checked every {board.wake_delay_hours:g} hours)"
        facts.append(f"wakes at {board.wake_volts:g} V{timer if board.wake_delay_hours else ''}")
    if board.milliamps and settings.load.milliamps == board.milliamps:
        doubt = " (unconfirmed, so measure yours)" if "milliamps" in board.unconfirmed else ""
        unset = f" without `{board.low_power_setting}`" if board.low_power_setting else ""
        facts.append(f"draws {board.milliamps:g} mA{unset}{doubt}")
    named = f" ({board.title})" if board.title else ""
    notes: list[str] = [Assumption(f"The board{named} is taken to be one that {listed(facts)}.")]
    if board.name and settings.load.saving_watts:
        notes.append(
            Assumption("You must program the saving mode: no stock firmware switches to one.")
        )
    if charger and charger.volts != volts and charger.set_by != "none":
        notes.append(
            Assumption(f"The {charger.title} must be set to {volts:g} V for this battery.")
        )
    guessed = [f"board.{key}" for key in board.unconfirmed]
    if charger:
        guessed += [f"board.charger.{key}" for key in charger.unconfirmed]
    if guessed:
        notes.append(f"These figures are not confirmed: {listed(guessed)}.")
    if board.source:
        notes.append(f"The board's figures: {board.source}")
    if charger and charger.source:
        notes.append(f"The charger's figures: {charger.source}")
    return notes


def device_notes(settings: DesignScenario) -> list[str]:
    battery = settings.battery
    reserve = battery.reserve_percent
    leak = battery.self_discharge_percent_per_month
    notes: list[str] = []
    if battery.capacity_mah or settings.load.milliamps:
        size = f"{short(battery.capacity_wh)} Wh at {short(battery.nominal_volts)} V"
        notes.append(Assumption(f"The battery holds {size}."))
    if reserve or leak:
        keeps = f"keeps a reserve of {reserve:g}%, and " if reserve else ""
        notes.append(Assumption(f"The battery {keeps}leaks {leak:g}% of its charge a month."))
    if settings.board:
        notes += _on_the_board(settings.board, settings)
    return notes


def board_warnings(choice: ControllerChoice, changes: tuple[Change, ...]) -> list[str]:
    board = choice.settings.board
    if board is None:
        return []
    warnings = []
    outages = choice.score["outages_per_year"]
    if outages and not board.wakes_itself:
        warnings.append(
            f"This board does not wake by itself. It shuts down {short(outages)} times a year, and "
            f"each needs a visit; the hours down assume one within {VISIT_DAYS} days."
        )
    cutoff = change_named(changes, "frost_cutoff")
    if cutoff and choice.score[FROZEN_SHARE]:
        down = cutoff.hours_down_per_year
        cost = f"be down {hours(down)} a year" if down else "still never stop"
        warning = (
            "This board's hardware does not stop charging in frost. With a charger that does "
            f"(`frost_cutoff: true` under board), it would {cost}."
        )
        if board.has_switch and not board.thermometer:
            warning += (
                " With a thermometer on the cell (`thermometer: true` under board), "
                "slowfade_control can do that, until the battery is nearly flat."
            )
        warnings.append(warning)
    return warnings
