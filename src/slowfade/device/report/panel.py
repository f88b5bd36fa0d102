"""Whether the panel's voltage could damage the board, and how the two must be connected."""

from slowfade.device.hardware.panel import FROST_RISE, USB_VOLTS
from slowfade.device.scenario.schema import DesignScenario

_REGULATOR = f"a {USB_VOLTS} V step-down regulator"


def _limit_volts(settings: DesignScenario) -> float | None:
    """The most that the panel may give; None if that is unknown, or a regulator is fitted."""
    board = settings.board
    return None if board is None or board.regulator else board.input_limit_volts


def damage_warning(settings: DesignScenario) -> str:
    """Warn of a panel that was given, and that passes the board's limit with no load; or be empty.

    A panel that is sold as 5 V may have a regulator of its own, so only its label can convict it.
    """
    panel = settings.harvest
    limit = _limit_volts(settings)
    if limit is None or not (panel.panel_volts or panel.open_circuit_volts):
        return ""
    is_sold_for_usb = not panel.open_circuit_volts and settings.panel_volts <= USB_VOLTS <= limit
    if is_sold_for_usb or settings.no_load_volts <= limit:
        return ""
    about = "" if panel.open_circuit_volts else "about "
    text = (
        f"This panel can destroy the board. It gives {about}{settings.no_load_volts:g} V with no "
        f"load, and the board takes at most {limit:g} V."
    )
    if settings.battery.most_volts < USB_VOLTS <= limit:
        return f"{text} Put {_REGULATOR} between them (`regulator: true` under board)."
    return f"{text} Use a panel of a lower voltage, or a charger that takes this one."


def connection_advice(settings: DesignScenario) -> str:
    """Say what must stand between the panel and the board, or what the panel must keep to."""
    limit = _limit_volts(settings)
    if settings.board and not settings.board.panel_socket:
        return f"This board has no socket for a panel, so feed its USB socket through {_REGULATOR}."
    if limit is None or damage_warning(settings) or not settings.harvest.panel_watts:
        return ""
    no_load = settings.no_load_volts
    in_frost = round(FROST_RISE * no_load, 2)
    if in_frost <= limit:
        return ""
    rule = f"The board takes at most {limit:g} V, even from a panel with no load."
    if no_load <= limit:
        return (
            f"{rule} In frost a bare panel rises from {no_load:g} V to about {in_frost:.1f} V, so "
            "it needs a regulated output where it freezes."
        )
    return (
        f"{rule} A bare {settings.panel_volts:g} V panel gives about {no_load:g} V, so choose one "
        "with a regulated output."
    )
