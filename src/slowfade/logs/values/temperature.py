"""Finding a temperature among a file's columns, and putting it in Celsius."""

import re

import numpy as np

from slowfade.errors import InputError
from slowfade.logs.text.columns import find_column
from slowfade.logs.text.table import Column, Table
from slowfade.logs.units import Unit, parse_unit
from slowfade.logs.wording import counted, listing, option, quoted

_NAME = re.compile(r"temp(?![lot])|température|^t ?(?:2m|amb|bat|cell|pack)|dry.?bulb")
_PROBE = re.compile(r"(?<![a-z])t ?\d*(?![a-z])")
_OF_BATTERY = re.compile(r"bat(?![ch])|cell|pack|akku|accu")
_OF_AIR = re.compile(r"air(?![a-z])|ambient|outdoor|outside|dry.?bulb|tamb|t ?2m$|temperature.2m")
_OF_OTHERS = re.compile(
    r"motor|inverter|controller|charger|engine|coolant|cabin|heat.?sink|radiator|fet|[cm]pu|mcu|chip"
    r"|board|pcb|panel|solar|(?<![a-z])pv|mppt|equipment|tyre|tire|dew|wet|soil|water|apparent|feels"
    r"|source|uncert|limit|set.?point|target|compens|alarm"
)
_EXTREME = re.compile(r"max|min|high|low")
_ABSENT_PROBE = (0.0, -40.0, 85.0, -127.0)  # what loggers write for one that is not connected
_POSSIBLE_CELSIUS = (-60.0, 100.0)
_HOTTEST_UNMARKED_CELSIUS = 55.0  # above it, an unmarked number is as likely Fahrenheit


class TakenAsTheBatterys(str):
    """The note on the choice of a column, to withdraw if that column proves to be dead."""


def _named(pattern: re.Pattern, columns: list[Column]) -> list[Column]:
    return [column for column in columns if pattern.search(column.name.lower())]


def _without(pattern: re.Pattern, columns: list[Column]) -> list[Column]:
    return [column for column in columns if not pattern.search(column.name.lower())]


def is_temperature(column: Column) -> bool:
    if column.unit is not None:
        return column.unit.quantity == "temperature"
    name = column.name.lower()
    return bool(_NAME.search(name) or (_OF_BATTERY.search(name) and _PROBE.search(name)))


def _is_live(column: Column) -> bool:
    return any(re.search(r"[1-9]", cell) for cell in column.sample)


def battery_temperatures(candidates: list[Column], notes: list[str]) -> list[Column]:
    """One of the battery's own; or else all that are not named for something else."""
    every = [column for column in candidates if is_temperature(column)]
    found = _without(_OF_OTHERS, every)
    if own := _named(_OF_BATTERY, found):
        live = list(filter(_is_live, own)) or own
        found = [min(_without(_EXTREME, live) or live, key=lambda column: column.name)]
    elif every and not found:
        notes.append(
            f"{listing(column.title for column in every)} is not the battery's temperature, and is "
            f"not used. To use it, set {option('temperature_column')}."
        )
    if len(found) == 1 and (len(own) > 1 or not own):
        notes.append(
            TakenAsTheBatterys(
                f"{quoted(found[0].title)} is taken as the battery's temperature. For another, or "
                f"none, set {option('temperature_column')}."
            )
        )
    return found


def find_temperature(
    table: Table, candidates: list[Column], wanted: str | None, notes: list[str]
) -> Column | None:
    """The named column, or the battery's temperature."""
    if wanted is not None:
        return None if wanted == "none" else find_column(table, wanted, "temperature_column")
    if len(found := battery_temperatures(candidates, notes)) > 1:
        raise InputError(
            f"It has several temperatures. Set {option('temperature_column')} to one of "
            f"{listing(column.title for column in found)}, or to none."
        )
    return found[0] if found else None


def air_temperatures(candidates: list[Column]) -> list[Column]:
    """The columns that could be the air's temperature; only those named so, if any are."""
    found = _without(_OF_OTHERS, [column for column in candidates if is_temperature(column)])
    found = _without(re.compile("module|surface"), found)
    found = _named(_OF_AIR, found) or found
    return _without(_EXTREME, found) or found


def absent_probe(values: np.ndarray, name: str) -> str | None:
    """Why a column seems to have no probe behind it."""
    known = values[~np.isnan(values)]
    if len(known) and known[0] in _ABSENT_PROBE and (known == known[0]).all():
        return f"{quoted(name)} is exactly {known[0]:g} throughout, as when no probe is connected."
    return None


def _scale(known: np.ndarray, name: str, unit: Unit | None, notes: list[str]) -> str:
    if unit is not None and unit.quantity == "temperature":
        return unit.symbol
    if unit is not None:
        raise InputError(
            f"{quoted(name)} is in {unit.symbol}, which is no temperature. "
            f"Set {option('temperature_column')} to another column, or to none."
        )
    if known.min() <= 200 and known.max() > _HOTTEST_UNMARKED_CELSIUS:
        raise InputError(
            f"{quoted(name)} reaches {known.max():g} and has no unit. "
            f"Set {option('temperature_unit')} to C, F or K."
        )
    scale = "K" if known.min() > 200 else "C"
    notes.append(
        f"{quoted(name)} has no unit and was read as {scale}. If not, set "
        f"{option('temperature_unit')}."
    )
    return scale


def given_unit(text: str | None) -> Unit | None:
    unit = None if text is None else parse_unit(text)
    if text is not None and (unit is None or unit.quantity != "temperature"):
        raise InputError(f"{option('temperature_unit')} cannot be {quoted(text)}: use C, F or K.")
    return unit


def to_celsius(
    seconds: np.ndarray, values: np.ndarray, name: str, unit: Unit | None, notes: list[str]
) -> np.ndarray | None:
    """A temperature for every reading, or None if the column is empty."""
    known = ~np.isnan(values)
    if not known.any():
        notes.append(f"{quoted(name)} has no values, so there is no temperature.")
        return None
    scale = _scale(values[known], name, unit, notes)
    celsius = {"C": values, "K": values - 273.15, "F": (values - 32) / 1.8}[scale][known]
    if celsius.min() < _POSSIBLE_CELSIUS[0] or celsius.max() > _POSSIBLE_CELSIUS[1]:
        raise InputError(
            f"Read as {scale}, {quoted(name)} runs from {celsius.min():.4g} to {celsius.max():.4g} "
            f"Celsius, which no working battery does. Set {option('temperature_unit')}, or add a "
            f"number that means no value to {option('missing_marks')}."
        )
    if not known.all():
        notes.append(f"Interpolated {counted(np.sum(~known), 'missing temperature')}.")
    return np.interp(seconds, seconds[known], celsius)
