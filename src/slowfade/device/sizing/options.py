"""The changes that a builder could make to this device, as keys of its scenario."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from slowfade.device.hardware.board import OF_ITS_OWN_CHARGER, Board
from slowfade.device.hardware.cells import chemistry
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.site.reading import Site
from slowfade.device.sizing.aim import WORTH_TURNING, Tilt, aim_keys, best_aim, direction_text
from slowfade.device.sizing.ladders import nearest_above, panel_of, panels_like
from slowfade.device.words import CAPACITY_UNITS, short

_SHADED = 0.25  # of the sun's warming: what scattered light still gives under a shade
_LFP_SHUTDOWN = 3.0  # volts, at about 5% of the charge
_LFP_WAKE = 3.25  # and at about 20%


class Option(NamedTuple):
    """`keys` are dotted; one that is None is to be removed."""

    name: str
    text: str
    keys: dict[str, Any]


FREE = ("tilt", "facing", "low_power_setting", "free")
"""The names of the options that cost nothing."""


def _aims(site: Site, tilt: Tilt | None) -> list[Option]:
    """A better tilt; and then a better direction, if that gains more again."""
    if tilt is None:
        return []
    aims = []
    if tilt.gain >= WORTH_TURNING:
        text = (
            f"tilt the panel {tilt.degrees} degrees to the {direction_text(tilt.azimuth_degrees)}"
        )
        keys = aim_keys(site, tilt)
        aims.append(Option("tilt", text if tilt.degrees else "lay the panel flat", keys))
    panel = site.settings.harvest
    if panel.azimuth_degrees is None and not panel.horizon_degrees:
        return aims
    turned = best_aim(site, may_turn=True)
    if turned and turned.degrees and turned.gain >= WORTH_TURNING * max(tilt.gain, 1):
        way = direction_text(turned.azimuth_degrees)
        text = f"turn the panel to face {way}, at a tilt of {turned.degrees} degrees"
        aims.append(Option("facing", text, aim_keys(site, turned)))
    return aims


def low_power_setting(settings: DesignScenario) -> list[Option]:
    """The firmware's own setting, unless the load is so low that it must be on already.

    What the load has beyond the board's usual draw is taken to stay.
    """
    board = settings.board
    load = settings.load
    if board is None or not (board.milliamps and board.low_power_milliamps):
        return []
    if not load.watts or not load.is_steady or load.sleeps:
        return []
    volts = settings.battery.nominal_volts
    milliamps = 1000 * load.watts / volts
    saved = board.milliamps - board.low_power_milliamps
    if saved <= 0 or milliamps <= board.milliamps - saved / 2:
        return []
    lowered = round(max(milliamps - saved, board.low_power_milliamps), 2)
    keys: dict[str, Any] = {"load.milliamps": lowered}
    if load.milliamps is None:
        keys["load.watts"] = None
    if load.saving_watts and 1000 * load.saving_watts / volts > lowered - 0.01:
        keys["load.saving_milliamps" if load.saving_milliamps else "load.saving_watts"] = None
    text = f"turn on power saving (`{board.low_power_setting}`, {lowered:g} mA)"
    return [Option("low_power_setting", text, keys)]


def _free(site: Site, tilt: Tilt | None) -> list[Option]:
    """Each free remedy alone, and both kinds together."""
    aims = _aims(site, tilt)
    settings = low_power_setting(site.settings)
    if not (aims and settings):
        return aims + settings
    aim = aims[-1]
    setting = settings[0]
    return [
        *aims,
        setting,
        Option("free", f"{aim.text}, and {setting.text}", aim.keys | setting.keys),
    ]


def _larger_panel(settings: DesignScenario) -> Option:
    key, size = panel_of(settings)
    larger = nearest_above(2 * size, panels_like(settings)) if key == "panel_watts" else 2 * size
    what = f"a panel of {short(larger)} W" if key == "panel_watts" else "twice the harvester"
    return Option("larger_panel", f"use {what}", {f"harvest.{key}": larger})


def _twice_the_battery(settings: DesignScenario) -> Option:
    battery = settings.battery
    key, size = battery.resized(2 * battery.capacity_wh)
    text = f"double the battery, to {short(size)} {CAPACITY_UNITS[key]}"
    cell_mah, *other_sizes = battery.chemistry.sold_mah
    cells = (battery.capacity_mah or 0) / cell_mah
    if cells and cells.is_integer() and battery.cells_in_series == 1 and not other_sizes:
        more = "a second cell" if cells == 1 else f"{cells:.0f} more cells"
        text = f"add {more} of {short(cell_mah)} mAh in parallel, for {short(size)} mAh"
    return Option("second_cell", text, {f"battery.{key}": size})


def _charger(board: Board, topology: str) -> dict[str, Any]:
    """The keys for another charger. The limits of the board's input go with its own."""
    keys: dict[str, Any] = {"board.charger": topology}
    if board.name or board.max_charge_milliamps or board.max_input_volts:
        keys |= {f"board.{key}": None for key in OF_ITS_OWN_CHARGER}
    return keys


def other_charger(settings: DesignScenario) -> list[Option]:
    """A charger that passes all that the panel gives, if the board's own does not."""
    board = settings.board
    if board is None or (settings.charger_share == 1 and not board.charge_limit_milliamps):
        return []
    text = "add a switching charger that is rated for the panel"
    return [Option("switching_charger", text, _charger(board, "switching"))]


def _lifepo4(site: Site) -> Option:
    """Of the same energy. A load that was given draws the same power from the lower voltage."""
    settings = site.settings
    battery = settings.battery
    series = battery.cells_in_series
    currents = ["battery.capacity_mah", "load.saving_milliamps"]
    if settings.load.sleeps:
        currents += ["load.sleep_microamps", "load.awake_milliamps"]
    elif site.load_is_given:
        currents.append("load.milliamps")
    in_current = battery.chemistry.nominal_volts / chemistry("lfp").nominal_volts
    keys: dict[str, Any] = {"battery.cell": "lfp"}
    for key in currents:
        if now := settings.value(key):
            keys[key] = float(f"{now * in_current:.3g}")
    if battery.resting_volts is not None:
        keys["battery.resting_volts"] = None
        keys["battery.cells_in_series"] = series
    volts = chemistry("lfp").most_volts * series
    text = f"use LiFePO4 cells of the same energy, with a charger for {volts:.3g} V"
    board = settings.board
    if board and board.charger:
        keys |= _charger(board, board.charger.topology)
    if board and (board.shutdown_volts or board.wake_volts):
        keys["board.shutdown_volts"] = round(_LFP_SHUTDOWN * series, 3)
        keys["board.wake_volts"] = round(_LFP_WAKE * series, 3)
        text += " and firmware set for them"
    return Option("lifepo4", text, keys)


def _of_the_board(settings: DesignScenario, board: Board) -> Iterator[Option]:
    load = settings.load
    saving = board.saving_milliamps
    mean_milliamps = (load.milliamps or 0) * load.duty_percent / 100
    if saving and saving < mean_milliamps and load.saving_watts is None:
        text = f"build firmware that drops to {saving:g} mA when the battery is low"
        yield Option("saving", text, {"load.saving_milliamps": saving})
    harmed_by_frost = (
        settings.temperature.given and settings.battery.chemistry.charge_celsius[0] >= 0
    )
    if harmed_by_frost and settings.cutoff_celsius == -math.inf and not board.guards_frost:
        text = "use a charger that stops in frost"
        yield Option("frost_cutoff", text, {"board.frost_cutoff": True})
    if not board.has_switch and settings.battery.chemistry.laws:
        text = "add a switch by which our firmware stops the charger early"
        yield Option("switch", text, {"board.charge_switch": True})


def options(site: Site, tilt: Tilt | None) -> Iterator[Option]:
    """The changes that are worth trying: only what the device does not have already."""
    settings = site.settings
    yield from _free(site, tilt)
    yield _larger_panel(settings)
    yield _twice_the_battery(settings)
    if settings.harvest.panel_watts:
        yield from other_charger(settings)
    if rise := settings.temperature.sun_rise_celsius:
        keys = {"temperature.sun_rise_celsius": _SHADED * rise}
        text = f"shade the box, so that the sun warms it by {short(_SHADED * rise)} C"
        yield Option("shade", text, keys)
    if not settings.has_direct_path:
        text = "let the panel feed the load directly, which it can do in frost too"
        yield Option("direct_path", text, {"battery.direct_path": True})
    if settings.battery.chemistry.laws and settings.cell != "lfp":
        yield _lifepo4(site)
    if settings.board:
        yield from _of_the_board(settings, settings.board)
