"""The tables of boards, chargers and cells, from their presets."""

from generated.markdown import Blocks, code_list, table
from slowfade.device.hardware import catalogue
from slowfade.device.hardware.board import Board, Charger
from slowfade.device.hardware.cells import chemistry


def _yes_or_no(fact: bool) -> str:
    return "yes" if fact else "no"


def _waking(board: Board) -> str:
    if not board.wakes_itself:
        return "only when reset"
    timer = f", checked every {board.wake_delay_hours:g} h" if board.wake_delay_hours else ""
    return f"at {board.wake_volts:g} V{timer}"


def _draw(board: Board) -> str:
    if board.low_power_milliamps:
        return f"{board.milliamps:g} mA, or {board.low_power_milliamps:g}"
    return f"{board.milliamps:g} mA" if board.milliamps else ""


def _amount(value: float | None, unit: str) -> str:
    return f"{value:,g} {unit}" if value else ""


def _board_row(name: str) -> list[str]:
    board = Board.parse(name)
    return [
        f"`{name}`",
        f"`{board.charger.name or board.charger.topology}`",
        _amount(board.input_limit_volts, "V" if board.panel_socket else "V, by USB"),
        _amount(board.charge_limit_milliamps, "mA"),
        _draw(board),
        f"at {board.shutdown_volts:g} V",
        _waking(board),
    ]


def boards() -> str:
    header = ("Board", "Charger", "Input up to", "Charges with", "Draw", "Shuts down", "Wakes")
    return table(header, map(_board_row, catalogue.names("board")))


def _charging_voltage(charger: Charger) -> str:
    settings = charger.settings_millivolts
    if settings:
        return f"{settings[0] / 1000:g} to {settings[-1] / 1000:g} V, set by a {charger.set_by}"
    return f"fixed at {charger.volts:g} V" if charger.volts else ""


def _charger_row(name: str) -> list[str]:
    charger = Charger.parse(name)
    return [
        f"`{name}`",
        charger.topology,
        _amount(charger.max_input_volts, "V"),
        _charging_voltage(charger),
        "no" if charger.stop_by == "none" else f"by a {charger.stop_by}",
        _yes_or_no(charger.power_path),
    ]


def chargers() -> str:
    header = ("Charger", "Topology", "Input up to", "Voltage", "Can be stopped", "Power path")
    return table(header, map(_charger_row, catalogue.names("charger")))


def _cell_row(name: str) -> list[str]:
    cell = chemistry(name)
    coldest, hottest = cell.charge_celsius
    return [
        f"`{name}`",
        code_list(cell.aliases),
        f"{cell.nominal_volts:g} / {cell.most_volts:g}",
        f"{coldest:g} to {hottest:g} °C",
        "\N{EN DASH}".join(
            dict.fromkeys(f"{mah:,.0f}" for mah in (cell.sold_mah[0], cell.sold_mah[-1]))
        ),
        code_list(cell.laws) or "none",
    ]


def chemistries() -> str:
    header = (
        "Cell",
        "Also called",
        "Volts: nominal / full",
        "May be charged at",
        "mAh in kits",
        "Aging laws",
    )
    return table(header, map(_cell_row, catalogue.names("cell")))


BLOCKS: Blocks = {"boards": boards, "chargers": chargers, "chemistries": chemistries}
