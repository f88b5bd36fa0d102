"""What was assumed of a device's battery and board, and what its owner must be warned of."""

from slowfade.device.always_on.sizing.changes import Change, change_named
from slowfade.device.hardware.board import VISIT_DAYS, Board
from slowfade.device.replay.scores import FROZEN_SHARE
from slowfade.device.report.verdict import ControllerChoice
from slowfade.device.report.words import hours, short
from slowfade.device.scenario.schema import DesignScenario
from slowfade.logs.wording import Assumption, listed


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
