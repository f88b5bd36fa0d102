"""Numbers that stand in a battery's log for something other than a reading.

Devices write 0, -1, 255 or 65535 when they have no reading, and Meshtastic writes 101 on external
power. Such a *mark* lies at or beyond the end of the scale, and the log jumps to it and back as no
battery can. A battery that runs down to 0, or a gauge that creeps past 100, gets there by its
ordinary steps.
"""

import numpy as np

from slowfade.logs.text.strays import find_strays
from slowfade.logs.wording import counted

EXTERNAL_POWER = 101
MOST_PERCENT = 105  # a gauge may read so far past full
_CEILINGS = (MOST_PERCENT / 100, 5.5, MOST_PERCENT)  # of a fraction, a cell's volts and a percent
_SIXTEEN_BITS_AS_VOLTS = 65.535
_NEARLY_ZERO = 0.02  # of the usual reading: an open input does not read exactly 0
_LEAST_JUMP = 0.2  # of the highest reading
_LEAST_JUMP_TO_POWER = 5  # points
_MOST_MARKS = 3
_LARGE = 0.9  # the quantile of a large step
_RARE = 0.1  # of the readings
FEWEST_READINGS = 10  # to know a log's ordinary steps


def _far_above(values: np.ndarray) -> np.ndarray:
    """Where the values are past any percent, and a wide gap parts them from all the others."""
    levels = np.unique(values[values > 0])
    below = levels[:-1]
    above = levels[1:]
    least_ratio = np.where(below <= MOST_PERCENT, 1.2, 2)
    past_percent = (above > MOST_PERCENT) | np.isclose(above, _SIXTEEN_BITS_AS_VOLTS)
    few_beyond = np.arange(len(above), 0, -1) <= max(_MOST_MARKS, len(levels) / 10)
    past_a_gap = above[past_percent & few_beyond & (above > least_ratio * below)]
    return values >= past_a_gap.min(initial=np.inf)


def _step(values: np.ndarray, quantile: float) -> float:
    """A quantile of the sizes of the changes between readings."""
    moves = np.abs(np.diff(values))
    return float(np.quantile(moves[moves > 0], quantile)) if moves.any() else 0.0


def _smaller_jumps(values: np.ndarray, suspect: np.ndarray) -> np.ndarray:
    """For each suspect, the smaller of the jumps into and out of its run."""
    borders = np.diff(suspect)
    jumps = np.concatenate([[np.inf], np.abs(np.diff(values))[borders], [np.inf]])
    run = np.append(0, np.cumsum(borders))[suspect]
    return np.minimum(jumps[run], jumps[run + 1])


def _dropouts(values: np.ndarray, suspect: np.ndarray, sound: np.ndarray) -> np.ndarray:
    """The suspects that the log jumps to and from, or that no `sound` reading comes near."""
    marked = np.zeros(len(values), dtype=bool)
    two_levels = np.ptp(sound) == 0 and suspect.mean() > 1 / 3
    if not suspect.any() or two_levels or len(sound) < FEWEST_READINGS:
        return marked  # a made-up cycle, or too few readings to know an ordinary step
    least = _LEAST_JUMP * sound.max()
    marked[suspect] = _smaller_jumps(values, suspect) > max(least, 2 * _step(sound, _LARGE))
    if len(np.unique(values[suspect])) <= _MOST_MARKS:
        apart = np.maximum(sound.min() - values, values - sound.max())
        marked |= apart > max(least, 1.2 * _step(sound, 0.5))
    return marked


def _external_power(percent: np.ndarray) -> np.ndarray:
    """Every 101, if nothing else is above 100 and the log never comes near or often jumps there."""
    powered = percent == EXTERNAL_POWER
    if powered.all() or not powered.any():
        return powered
    highest = percent[~powered].max()
    if highest > 100:
        return np.zeros_like(powered)
    if highest < 100 - _LEAST_JUMP_TO_POWER:
        return powered
    changes = np.diff(percent[~powered])
    usual_fall = -np.median(changes[changes < 0]) if (changes < 0).any() else 0
    crossings = np.diff(percent)[np.diff(powered)]  # the changes to 101 and from it
    ordinary = 2 * np.where(crossings < 0, usual_fall, _step(percent[~powered], _LARGE))
    often_jumps = np.mean(np.abs(crossings) > ordinary + _LEAST_JUMP_TO_POWER) >= 0.2
    return powered & often_jumps


def _stray_full(percent: np.ndarray) -> np.ndarray:
    """Lone readings of 100 in a log that never comes near, as when a charger lifts the voltage."""
    full = percent == 100
    are_lone = not (full[1:] & full[:-1]).any() and full.mean() < _RARE
    is_far_off = are_lone and percent[~full].max() < 100 * (1 - _LEAST_JUMP)
    return full & is_far_off


def _in_another_unit(values: np.ndarray) -> np.ndarray:
    """A few strays on another scale than the rest, such as a percent among fractions."""
    usual = np.median(values)
    ceiling = next((most for most in _CEILINGS if usual <= most), usual)
    return find_strays(values) & ((values > max(3 * usual, ceiling)) | (values < usual / 20))


def find_marks(values: np.ndarray) -> np.ndarray:
    """Where `values`, in any unit, hold a mark."""
    far = _far_above(values) | _in_another_unit(values)
    positive = values[~far & (values > 0)]
    if not len(positive):
        return far
    suspect = far | (values <= _NEARLY_ZERO * np.median(positive)) | _stray_full(values)
    powered = np.zeros_like(suspect)
    powered[~suspect] = _external_power(values[~suspect])
    sound = values[~suspect & ~powered]
    if not len(sound):
        return suspect | powered
    marked = powered.copy()
    marked[~powered] = _dropouts(values[~powered], suspect[~powered], sound)
    return marked


def describe(marks: np.ndarray) -> str:
    """What the marked values stand for."""
    powered = marks == EXTERNAL_POWER
    parts = []
    if powered.any():
        parts.append(f"101 in {counted(powered.sum(), 'row')}, which marks external power")
    if not powered.all():
        levels = np.unique(marks[~powered])
        shown = " or ".join(f"{level:g}" for level in levels[:4])
        if len(levels) > 4:
            shown += " or the like"
        parts.append(f"{shown} in {counted(np.sum(~powered), 'row')}, which marks no reading")
    return ", and ".join(parts)
