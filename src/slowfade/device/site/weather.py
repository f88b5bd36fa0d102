"""From a file of irradiance to a `Sky`, with whatever else the file says of the light."""

from dataclasses import replace

import numpy as np

from slowfade.device.hardware.panel import Harvest
from slowfade.device.hardware.panel_model import RATED_IRRADIANCE
from slowfade.device.site.days import Days, read_slots, whole_days
from slowfade.device.site.sky import Sky
from slowfade.device.site.sun import latitude_by_daylight
from slowfade.errors import ASK, InputError, refuse
from slowfade.logs.sources import OpenTable
from slowfade.logs.sunlight import find_light
from slowfade.logs.text.table import Meaning
from slowfade.logs.values.trace import Trace
from slowfade.logs.wording import Assumption

_CLOSURE = 0.15  # of the global light: by more, its parts do not add up to it
_KILOWATTS = 1.5  # a peak below this many W/m2 is in a larger unit


def unit_scale(light: np.ndarray, log: Harvest) -> float:
    """harvest.scale where it mends an odd unit, and 1 where it stands for a larger harvester."""
    too_bright = light.max() > 2 * RATED_IRRADIANCE
    too_dim = light.max() < _KILOWATTS and log.scale > 1 and log.panel_model == "physical"
    return log.scale if too_bright or too_dim else 1


def _read_part(
    file: OpenTable, part: Meaning, log: Harvest, trace: Trace, days: Days
) -> np.ndarray:
    """The beam or the diffuse light, like the energy of `days`; NaN where the file has none."""
    energy = np.full(days.energy.shape, np.nan)
    column = find_light(file.table, part)
    if column is None or trace.unit is None:
        return energy
    unit = log.unit or (column.unit or trace.unit).symbol
    keys = {
        "column": str(column.position + 1),
        "unit": unit,
        "kind": trace.kind,
        "stamp": trace.stamp,
    }
    minutes = 1440 / days.energy.shape[1]
    try:
        _, slots = read_slots("harvest", log.model_copy(update=keys), file, minutes)
    except InputError:  # the global light alone will do
        return energy
    own, _ = whole_days(slots, days.name)
    energy[np.isin(days.numbers, own.numbers)] = own.energy[np.isin(own.numbers, days.numbers)]
    return energy


def _adds_up(sky: Sky) -> bool:
    """Whether the parts fit the global light: as its sum, or one alone as a share of it."""
    on_ground = [] if sky.diffuse is None else [sky.diffuse]
    if sky.beam is not None:
        on_ground.append(sky.beam * np.maximum(np.cos(np.radians(sky.sun.zenith)), 0))
    parts = np.sum(on_ground, axis=0)
    known = ~np.isnan(parts)
    least = 1 - _CLOSURE if len(on_ground) == 2 else _CLOSURE / 2
    whole = sky.light[known].sum()
    return bool(whole > 0 and least * whole <= parts[known].sum() <= (1 + _CLOSURE) * whole)


def _with_parts(sky: Sky, parts: dict[str, np.ndarray], notes: list[str]) -> Sky:
    present = {name: part for name, part in parts.items() if not np.isnan(part).all()}
    if not present:
        notes.append("The file has no beam or diffuse light, so Erbs's model splits the light.")
        return sky
    split = replace(sky, beam=present.get("beam"), diffuse=present.get("diffuse"))
    named = " and ".join(present)
    if _adds_up(split):
        notes.append(f"The panel's model uses the file's own {named} light.")
        return split
    doubt = f"The file's {named} light does not fit its global light, and is not used."
    notes.append(Assumption(doubt))
    return sky


def _check_tilt(sky: Sky, trace: Trace, dated: bool) -> None:
    without_tilt = {"harvest.tilt_degrees": None}
    if not dated:
        raise refuse(
            "A tilt needs dates, which this file does not have. Set harvest.start to the time of "
            "its first row, or remove harvest.tilt_degrees.",
            {"harvest.start": ASK},
            without_tilt,
        )
    if not sky.horizontal and trace.slope_degrees:
        raise refuse(
            f"{trace.origin.column!r} is the light on a panel that is tilted already, by "
            f"{trace.slope_degrees:g} degrees. Remove harvest.tilt_degrees; or, to try other "
            "tilts, download the weather again with a slope of 0.",
            without_tilt,
        )
    if not sky.horizontal:
        raise refuse(
            f"A tilt needs global horizontal irradiance, which {trace.origin.column!r} is not. "
            "Remove harvest.tilt_degrees, or set harvest.column.",
            without_tilt,
            {"harvest.column": ASK},
        )
    if trace.latitude is None:
        hint = f" Its days suggest about {sky.latitude:g}." if sky.latitude else ""
        raise refuse(
            f"A tilt needs harvest.latitude, which this file does not give.{hint}",
            {"harvest.latitude": ASK},
        )


def _on_reflection(sky: Sky) -> list[str]:
    if sky.latitude_is_estimated:
        return [
            Assumption(
                f"The file gives no latitude, so about {sky.latitude:g} degrees is taken from the "
                "length of its days. It sets the sun's height. To give it, set harvest.latitude."
            )
        ]
    if not sky.horizontal:
        return ["The light was logged in the panel's plane, and is reflected as if from all sides."]
    if sky.latitude is None:
        return [
            Assumption(
                "The sun's height is not known, so the light that a flat panel reflects in winter "
                "is understated. It needs a file with dates, and harvest.latitude."
            )
        ]
    return []


def read_sky(file: OpenTable, log: Harvest, trace: Trace, days: Days, notes: list[str]) -> Sky:
    """The light of `days`, whose energy is in Wh/m2, with the file's beam and diffuse parts."""
    per_hour = days.energy.shape[1] / 24
    to_watts = per_hour * unit_scale(days.energy * per_hour, log)
    light = days.energy * to_watts
    horizontal = trace.light == "ghi"
    latitude = trace.latitude if days.dated else None
    shows_daylight = days.dated and horizontal and per_hour >= 1 and trace.step_seconds <= 3600
    is_estimated = False
    if latitude is None and shows_daylight:
        latitude = latitude_by_daylight(light, days.numbers)
        is_estimated = latitude is not None
    sky = Sky(light, days.numbers, horizontal, latitude, latitude_is_estimated=is_estimated)
    is_the_file_s_own = log.tilt_degrees == trace.slope_degrees and log.azimuth_degrees is None
    if log.tilt_degrees and not is_the_file_s_own:
        _check_tilt(sky, trace, days.dated)
    if log.panel_model == "ideal":
        return sky
    notes += _on_reflection(sky)
    if not sky.can_tilt or days.totals_seconds or log.add_columns:
        return sky
    beam = _read_part(file, "dni", log, trace, days) * to_watts
    diffuse = _read_part(file, "dhi", log, trace, days) * to_watts
    if np.isnan(diffuse).all():
        diffuse = light - _read_part(file, "bhi", log, trace, days) * to_watts
    return _with_parts(sky, {"beam": beam, "diffuse": diffuse}, notes)
