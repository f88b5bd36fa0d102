"""The tilt and the direction at which a panel gets most in the darkest month."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from slowfade.device.site.reading import Site
from slowfade.device.site.record import MONTHS

WORTH_TURNING = 1.03  # times the worst month's harvest
_TILTS = range(0, 91, 10)
_TURNS = (-45, 45, -90, 90)  # degrees from the equator, to look past trees and walls
_MOST_DAYS = 1500  # an even sample of a longer record finds the same tilt
_AS_GOOD = 0.98  # a flatter panel catches less wind, and more of the other months' light
_POINTS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


@dataclass(frozen=True)
class Tilt:
    """`gain` is the worst month's harvest at that aim, over that at the present one."""

    degrees: int
    azimuth_degrees: float
    gain: float


def direction_text(azimuth: float) -> str:
    """A point of the compass, or else degrees."""
    return f"{azimuth:g} degrees from north" if azimuth % 45 else _POINTS[int(azimuth % 360 // 45)]


def best_aim(site: Site, *, may_tilt: bool = True, may_turn: bool = False) -> Tilt | None:
    """Find it; or None, if the file's light cannot be turned to another plane, or lacks winter."""
    sky = site.harvest.sky
    panel = site.settings.harvest
    if sky is None or not sky.can_tilt or site.missing_months:
        return None
    days = len(sky.numbers)
    sample = sky.only(np.arange(0, days, math.ceil(days / _MOST_DAYS)))
    month = sample.numbers.astype("M8[D]").astype("M8[M]").astype(int) % MONTHS
    days_of_month = np.bincount(month)
    is_covered = days_of_month > 0

    def worst_month(tilt: float, azimuth: float) -> float:
        aimed = panel.model_copy(update={"tilt_degrees": tilt, "azimuth_degrees": azimuth})
        daily = sample.share_of_rating(aimed).sum(axis=1)
        return float(np.min(np.bincount(month, daily)[is_covered] / days_of_month[is_covered]))

    present = (panel.tilt_degrees or 0, sky.facing(panel))
    directions = [present[1]]
    if may_turn:
        equator = sky.facing(panel.model_copy(update={"azimuth_degrees": None}))
        is_uneven = len(set(panel.horizon_degrees or ())) > 1
        directions = [equator, *((equator + turn) % 360 for turn in _TURNS if is_uneven)]
    tilts = _TILTS if may_tilt else [present[0]]
    harvests = {(tilt, way): worst_month(tilt, way) for way in directions for tilt in tilts}
    enough = _AS_GOOD * max(harvests.values())
    if not enough:  # a polar night, which no tilt mends
        return None
    tilt, azimuth = next(aim for aim, harvest in harvests.items() if harvest >= enough)
    gain = harvests[tilt, azimuth] / max(worst_month(*present), 1e-6 * enough)
    return Tilt(round(tilt), azimuth, gain)


def aim_keys(site: Site, aim: Tilt) -> dict[str, Any]:
    """The keys of a scenario that aim its panel so."""
    sky = site.harvest.sky
    assert sky is not None
    keys: dict[str, Any] = {"harvest.tilt_degrees": aim.degrees}
    if aim.azimuth_degrees != sky.facing(site.settings.harvest):
        keys["harvest.azimuth_degrees"] = aim.azimuth_degrees
    if sky.latitude_is_estimated:
        keys["harvest.latitude"] = sky.latitude
    return keys
