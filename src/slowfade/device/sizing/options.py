"""The changes that a builder could make to this device, as keys of its scenario."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from slowfade.device.hardware.board import OF_ITS_OWN_CHARGER, Board
from slowfade.device.hardware.cells import chemistry
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.site.reading import Site
from slowfade.device.site.record import MONTHS, MOST_OF_A_YEAR, days_of_year
from slowfade.device.sizing.supply import panel_of
from slowfade.device.words import CAPACITY_UNITS, short

WORTH_TURNING = 1.03  # times the worst month's harvest
_TILTS = range(0, 91, 10)
_MOST_DAYS = 1500  # an even sample of a longer record finds the same tilt
_AS_GOOD = 0.98  # a flatter panel catches less wind, and more of the other months' light

_SHADED = 0.25  # of the sun's warming: what scattered light still gives under a shade
_LFP_SHUTDOWN = 3.0  # volts, at about 5% of the charge
_LFP_WAKE = 3.25  # and at about 20%


@dataclass(frozen=True)
class Tilt:
    """`gain` is the worst month's harvest at that tilt, over that at the present one."""

    degrees: int
    azimuth_degrees: float
    gain: float


def best_tilt(site: Site) -> Tilt | None:
    """None if the file's light cannot be turned to another plane, or lacks the seasons."""
    sky = site.harvest.sky
    panel = site.settings.harvest
    if sky is None or not sky.can_tilt or days_of_year(sky.numbers) < MOST_OF_A_YEAR:
        return None
    days = len(sky.numbers)
    sample = sky.only(np.arange(0, days, math.ceil(days / _MOST_DAYS)))
    month = sample.numbers.astype("M8[D]").astype("M8[M]").astype(int) % MONTHS
    days_of_month = np.bincount(month)

    def worst_month(tilt: float | None) -> float:
        daily = sample.share_of_rating(panel.model_copy(update={"tilt_degrees": tilt})).sum(axis=1)
        is_covered = days_of_month > 0
        return float(np.min(np.bincount(month, daily)[is_covered] / days_of_month[is_covered]))

    harvests = {tilt: worst_month(tilt) for tilt in _TILTS}
    present = worst_month(panel.tilt_degrees)
    if not present:  # a polar night, which no tilt mends
        return None
    enough = _AS_GOOD * max(harvests.values())
    best = min(tilt for tilt in _TILTS if harvests[tilt] >= enough)
    return Tilt(best, sky.facing(panel), harvests[best] / present)


class Option(NamedTuple):
    """`keys` are dotted; one that is None is to be removed. Some need the firmware's control."""

    name: str
    text: str
    keys: dict[str, Any]
    with_control: bool = False


def _tilted(site: Site, tilt: Tilt) -> Option:
    keys: dict[str, Any] = {"harvest.tilt_degrees": tilt.degrees}
    if site.harvest.sky and site.harvest.sky.latitude_is_estimated:
        keys["harvest.latitude"] = site.harvest.sky.latitude
    facing = "" if site.settings.harvest.azimuth_degrees is not None else " toward the equator"
    text = f"tilt the panel by {tilt.degrees} degrees{facing}"
    return Option("tilt", text if tilt.degrees else "lay the panel flat", keys)


def _larger_panel(settings: DesignScenario) -> Option:
    key, size = panel_of(settings)
    what = f"a panel of {short(2 * size)} W" if key == "panel_watts" else "twice the harvester"
    return Option("larger_panel", f"use {what}", {f"harvest.{key}": 2 * size})


def _second_cell(settings: DesignScenario) -> Option:
    battery = settings.battery
    key, size = battery.resized(2 * battery.capacity_wh)
    what = "a second cell" if battery.cells_in_series == 1 else "a second battery"
    text = f"add {what} in parallel, for {short(size)} {CAPACITY_UNITS[key]}"
    return Option("second_cell", text, {f"battery.{key}": size})


def _charger(board: Board, topology: str) -> dict[str, Any]:
    """The keys for another charger. The limits of a preset's input go with its own."""
    keys: dict[str, Any] = {"board.charger": topology}
    if board.name:
        keys |= {f"board.{key}": None for key in OF_ITS_OWN_CHARGER}
    return keys


def _board_for_lifepo4(board: Board, series: int) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    if board.charger:
        keys |= _charger(board, board.charger.topology)
    if board.shutdown_volts or board.wake_volts:
        keys["board.shutdown_volts"] = round(_LFP_SHUTDOWN * series, 3)
        keys["board.wake_volts"] = round(_LFP_WAKE * series, 3)
    return keys


def _lifepo4(settings: DesignScenario) -> Option:
    """Of the same energy. A regulator draws the same power from its lower voltage."""
    battery = settings.battery
    load = settings.load
    keys: dict[str, Any] = {"battery.cell": "lfp"}
    in_current = battery.chemistry.nominal_volts / chemistry("lfp").nominal_volts
    currents = {
        "battery.capacity_mah": battery.capacity_mah,
        "load.milliamps": load.milliamps,
        "load.saving_milliamps": load.saving_milliamps,
    }
    keys |= {key: float(f"{now * in_current:.3g}") for key, now in currents.items() if now}
    if battery.resting_volts is not None:
        keys["battery.resting_volts"] = None
        keys["battery.cells_in_series"] = battery.cells_in_series
    volts = chemistry("lfp").most_volts * battery.cells_in_series
    text = f"use LiFePO4 cells of the same energy, with a charger for {volts:.3g} V"
    if board := settings.board:
        keys |= _board_for_lifepo4(board, battery.cells_in_series)
        if board.shutdown_volts or board.wake_volts:
            text += " and firmware set for them"
    return Option("lifepo4", text, keys)


def _low_power_setting(settings: DesignScenario, board: Board) -> Iterator[Option]:
    """Offer the firmware's own setting, unless the load is so low that it must be on already.

    What the load has beyond the board's usual draw is taken to stay.
    """
    load = settings.load
    usual = board.milliamps
    lowered = board.low_power_milliamps
    if not (usual and lowered and lowered < usual and load.watts and load.is_steady):
        return
    volts = settings.battery.nominal_volts
    milliamps = 1000 * load.watts / volts
    if milliamps <= (usual + lowered) / 2:
        return
    lowered = round(lowered + max(milliamps - usual, 0), 2)
    keys: dict[str, Any] = {"load.milliamps": lowered}
    if load.milliamps is None:
        keys["load.watts"] = None
    if load.saving_watts and 1000 * load.saving_watts / volts > lowered - 0.01:
        keys["load.saving_milliamps" if load.saving_milliamps else "load.saving_watts"] = None
    text = (
        f"set `{board.low_power_setting}` in the firmware, which is free and lowers the draw to "
        f"{lowered:g} mA for good"
    )
    yield Option("low_power_setting", text, keys)


def _of_the_board(settings: DesignScenario, board: Board) -> Iterator[Option]:
    if not board.has_switch and settings.battery.chemistry.laws:
        text = "add a switch for the charger, and run slowfade_control"
        yield Option("switch", text, {"board.charge_switch": True}, with_control=True)
    load = settings.load
    saving = board.saving_milliamps
    mean_milliamps = (load.milliamps or 0) * load.duty_percent / 100
    if saving and saving < mean_milliamps and load.saving_watts is None:
        text = f"build firmware with slowfade_control, and let it switch to {saving:g} mA when low"
        yield Option("saving", text, {"load.saving_milliamps": saving}, with_control=True)
    harmed_by_frost = (
        settings.temperature.given and settings.battery.chemistry.charge_celsius[0] >= 0
    )
    if harmed_by_frost and settings.cutoff_celsius == -math.inf and not board.guards_frost:
        text = "use a charger that stops in frost"
        yield Option("frost_cutoff", text, {"board.frost_cutoff": True})


def options(site: Site, tilt: Tilt | None) -> Iterator[Option]:
    """The changes that are worth trying: only what the device does not have already."""
    settings = site.settings
    if settings.board:
        yield from _low_power_setting(settings, settings.board)
    if tilt is not None and tilt.gain >= WORTH_TURNING:
        yield _tilted(site, tilt)
    yield _larger_panel(settings)
    yield _second_cell(settings)
    if settings.board and settings.harvest.panel_watts and settings.charger_share < 1:
        keys = _charger(settings.board, "switching")
        yield Option("switching_charger", "use a switching charger in place of the linear", keys)
    if rise := settings.temperature.sun_rise_celsius:
        keys = {"temperature.sun_rise_celsius": _SHADED * rise}
        text = f"shade the box, so that the sun warms it by {short(_SHADED * rise)} C"
        yield Option("shade", text, keys)
    if not settings.has_direct_path:
        text = "let the panel feed the load directly, which it can do in frost too"
        yield Option("direct_path", text, {"battery.direct_path": True})
    if settings.battery.chemistry.laws and settings.cell != "lfp":
        yield _lifepo4(settings)
    if settings.board:
        yield from _of_the_board(settings, settings.board)


SHORT_NAMES = {
    "tilt": "another tilt",
    "larger_panel": "a larger panel",
    "second_cell": "a second cell",
    "switching_charger": "a switching charger",
    "shade": "shade for the box",
    "direct_path": "a direct path",
    "lifepo4": "LiFePO4",
    "ceiling": "a ceiling",
    "switch": "a switch for the charger",
    "saving": "the saving mode",
    "low_power_setting": "the firmware's setting for low power",
}
"""What each option is called in a list of those that would not help."""
