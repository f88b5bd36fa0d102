"""Whether a column's numbers are a battery's voltage or its charge, and a gauge's scale.

Numbers that keep to the narrow band of a common battery's voltage are seldom a charge by chance.
How seldom depends on the band: few batteries live between 3.5 and 4.2%, but many between 48 and
54%. The heading moves the line between taking them for volts, asking, and taking them for percent.
A gauge's charge is a fraction or a percent, and any other series is refused.
"""

import numpy as np

from slowfade.errors import ASK, InputError, refuse
from slowfade.logs.battery.columns import Heading, not_charge
from slowfade.logs.battery.marks import EXTERNAL_POWER, MOST_PERCENT
from slowfade.logs.battery.reading import FEWEST_TO_JUDGE
from slowfade.logs.battery.voltage import (
    MOST_CELL_VOLTS,
    MOST_SMALL_PACK_VOLTS,
    UNITS,
    Cells,
    Levels,
    Pack,
    usual_packs,
)
from slowfade.logs.text.strays import bulk_range, few
from slowfade.logs.wording import ask, counted, option, quoted

_MOST_USB_VOLTS = 5.5

_MOST = MOST_PERCENT / 100  # of full charge
_LEAST = 1 - _MOST


def runs_from(heading: Heading, levels: Levels) -> str:
    return f"{quoted(heading.name)} runs from {levels.values.min():g} to {levels.values.max():g}"


def _volts_or_counts(heading: Heading, levels: Levels, pack: Pack) -> InputError:
    to_volts = heading.scale * pack.unit
    return refuse(
        f"{runs_from(heading, levels)}, which is no percent. It could be the voltage of {pack}: "
        f"then set {option('unit')} to V and {option('scale')} to {to_volts:g}. For another "
        "unit, or a converter's raw counts, set the scale to the volts or percent of one count.",
        {"unit": "V", "scale": to_volts},
        scale=ASK,
    )


def _is_surely_volts(heading: Heading, levels: Levels, pack: Pack) -> bool:
    if heading.unit is not None:
        return False
    # Raw counts of a converter, and tenths of a percent, have the size of a pack's hundredths.
    is_telling = pack.unit in (1.0, 1e-3, 1e-6) and not heading.says_charge
    return levels.high * pack.unit <= (MOST_SMALL_PACK_VOLTS if is_telling else MOST_CELL_VOLTS)


def _doubt_percent(heading: Heading, levels: Levels, pack: Pack | None, notes: list[str]) -> None:
    """Numbers that fit a battery, or a small supply, are a charge only if the heading says so."""
    if pack and not levels.could_be_percent:
        if heading.unit is not None or pack.unit != 1.0:
            raise _volts_or_counts(heading, levels, pack)
        return
    most_volts = _MOST_USB_VOLTS if heading.says_charge and not pack else MOST_SMALL_PACK_VOLTS
    is_small = levels.high * (pack.unit if pack else 1) <= most_volts
    if not pack and not is_small:
        return
    voltage = f"the voltage of {pack}" if pack else "a voltage"
    if heading.unit is None and (is_small or not heading.says_charge):
        problem = f"{runs_from(heading, levels)}, which could be {voltage} or a charge in percent."
        raise ask(problem, "unit", ["V", "percent"])
    if heading.is_users_unit or (pack and is_small):
        notes.append(
            f"{runs_from(heading, levels)}, and is read as percent, as stated. It also fits "
            f"{voltage}; for that, set {option('unit')} to V."
        )


def holds_volts(heading: Heading, levels: Levels, cells: Cells, notes: list[str]) -> bool:
    """Refuses numbers that are as likely a charge as a voltage."""
    if heading.says_volts:
        return True
    is_like_a_fraction = bulk_range(levels.values)[1] <= _MOST
    if is_like_a_fraction or not levels.are_narrow:
        return False
    if levels.could_be_percent and levels.are_whole:
        return False  # nobody logs a battery in whole volts
    is_just_the_battery = heading.names_battery and not heading.says_charge and not heading.unit
    if is_just_the_battery and levels.high <= _MOST_USB_VOLTS:
        return True  # even if a charger lifts it above what a cell can show
    packs = usual_packs(levels, cells.kinds, UNITS)
    pack = max(packs, key=lambda pack: pack.cell.is_like(cells.named), default=None)
    if pack and _is_surely_volts(heading, levels, pack):
        return True
    _doubt_percent(heading, levels, pack, notes)
    return False


def _unlike_charge(values: np.ndarray, zero_share: float) -> str | None:
    """Why a series does not move like a state of charge, if it does not."""
    changes = np.diff(values)
    rises = changes[changes > 0]
    falls = -changes[changes < 0]
    if len(rises) >= 8 and falls.sum() < 0.02 * rises.sum():
        return "it only rises, like a meter"
    if max(zero_share, np.mean(values <= 0.005 * values.max())) > 0.25:
        return "it is zero for much of the time, like solar power"
    if np.median(values) < 0.3 * values.max():
        return "it is mostly low with short peaks, like a load"
    if len(values) >= FEWEST_TO_JUDGE and np.abs(changes).mean() > 0.7 * values.std() > 0:
        return "it jumps from one reading to the next, like a load"
    return None


def _outside(values: np.ndarray, full: float) -> np.ndarray:
    return (values < _LEAST * full) | (values > _MOST * full)


def _out_of_range(heading: Heading, levels: Levels, full: float) -> InputError:
    """The refusal, with the likeliest cause: a mark, a wrong unit, raw counts or another scale."""
    name = quoted(heading.name)
    values = levels.values
    reason = f"it runs from {values.min():g} to {values.max():g}, outside 0 to {full:g}"
    outside = _outside(values, full)
    odd = np.unique(values[outside]) / heading.scale
    if outside.sum() <= few(len(values)) or (len(odd) <= 3 and outside.mean() < 0.5):
        marks = tuple(f"{number:.12g}" for number in odd)
        advice = (
            f"; if {' or '.join(marks[:10])} means no value, add it to {option('missing_marks')}"
        )
        return not_charge(name, reason, advice, missing_marks=marks)
    if levels.low < _LEAST * full:
        return not_charge(name, reason)
    if full == 1 and levels.could_be_percent:
        advice = f"; if it is in percent, set {option('unit')} to that"
        return not_charge(name, reason, advice, unit="percent")
    if heading.unit is None and (levels.are_narrow or not heading.says_charge):
        advice = (
            f"; if these are a converter's raw counts, set {option('scale')} to the volts or "
            "percent of one count"
        )
        reason += ", and fits no small battery in volts, hundredths of a volt or millivolts"
        return not_charge(name, reason, advice, scale=ASK)
    power_of_ten = 10 ** np.ceil(np.log10(bulk_range(values)[1] / _MOST))
    scale = heading.scale * full / power_of_ten
    advice = f"; for another unit, set {option('scale')}, perhaps to {scale:g}"
    return not_charge(name, reason, advice, scale=float(scale))


def _moves_otherwise(heading: Heading, values: np.ndarray, full: float, reason: str) -> InputError:
    if _outside(values, full).any():
        return not_charge(quoted(heading.name), reason)
    units = ["fraction", "percent"] if values.max() <= _MOST else ["percent"]
    advice = f"; if this is one, set {option('unit')} to {' or '.join(units)}"
    return not_charge(quoted(heading.name), reason, advice, unit=units)


def _note_clipping(values: np.ndarray, full: float, notes: list[str]) -> None:
    clipped = int(np.sum((values < 0) | (values > full)))
    if not clipped:
        return
    note = f"Clipped {counted(clipped, 'value')} just outside 0 to {full:g}."
    if set(values[values > full]) == {EXTERNAL_POWER}:
        note += " 101 may mark external power; here it is taken as full."
    notes.append(note)


def as_fraction(
    heading: Heading, levels: Levels, zero_share: float, notes: list[str]
) -> tuple[np.ndarray, str]:
    """The charge, and whether it was written as a fraction or in percent.

    `zero_share` is that of the rows with a zero, including those that were taken for marks.
    """
    values = levels.values
    is_like_a_fraction = bulk_range(values)[1] <= _MOST
    if heading.unit is not None:
        full = 1 / heading.unit.factor
    else:
        full = 1.0 if is_like_a_fraction else 100.0
    if not (heading.is_users_unit or heading.says_charge or heading.names_battery):
        if reason := _unlike_charge(values, zero_share):
            raise _moves_otherwise(heading, values, full, reason)
        notes.append(
            f"Nothing names {quoted(heading.name)} a state of charge, but it moves like one."
        )
    if _outside(values, full).any():
        raise _out_of_range(heading, levels, full)
    is_nearly_empty = is_like_a_fraction or (heading.unit is None and levels.median < 2)
    if full == 100 and is_nearly_empty and not heading.is_users_unit:
        doubt = "which could be a fraction or a nearly empty battery in percent"
        raise ask(f"{runs_from(heading, levels)}, {doubt}.", "unit", ["fraction", "percent"])
    _note_clipping(values, full, notes)
    return np.clip(values / full, 0, 1), "fraction" if full == 1 else "percent"
