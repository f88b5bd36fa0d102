"""Which column holds the battery's charge or voltage, and what its heading claims.

The column is the one whose name makes the strongest claim that its numbers bear out. Equal claims
are a question, and any other column that could be the gauge is named in a note.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
import pandas as pd

from slowfade.errors import ASK, InputError, refuse
from slowfade.logs.battery.marks import MOST_PERCENT
from slowfade.logs.options import ReadOptions
from slowfade.logs.temperature import find_temperature, is_temperature
from slowfade.logs.text.names import names_charge, names_energy, terms, unit_in_name, words
from slowfade.logs.text.numbers import sample_numbers
from slowfade.logs.text.table import Column, Table, find_column
from slowfade.logs.time.time_columns import Roles, find_time_columns
from slowfade.logs.units import Unit, parse_unit
from slowfade.logs.values.choice import VOLTS, value_candidates
from slowfade.logs.values.readings import Origin, Readings
from slowfade.logs.wording import ask, assumed, either, listed, listing, option, quoted

_MOST_MICROVOLTS = 6e7
_MOVE_TOGETHER = 0.6  # a correlation
_NO_GAUGE = {"other", "weather", "temperature", "setting"}  # even in percent
_OTHER_QUANTITIES = _NO_GAUGE | {"current", "energy", "tally"}
_OF_BATTERY = {"battery", "cell"}


class _Claim(IntEnum):
    """What a name says, from the weakest claim to the strongest."""

    NONE = 0
    VOLTAGE = 1  # Volts (mV)
    BATTERY_VOLTAGE = 2  # Battery V
    BATTERY = 3  # Mayfly_Batt, which may be volts or percent
    GAUGE = 4  # Remaining %
    CHARGE = 5  # SoC, or battery level


@dataclass(frozen=True)
class LogColumns:
    """`value` holds the charge or the voltage, and `voltage` is any beside it."""

    table: Table
    roles: Roles
    value: Column
    voltage: Column | None
    temperature: Column | None


@dataclass(frozen=True)
class Heading:
    """What the file and the user say of a column, before its numbers are looked at.

    `scale` is the user's factor, which is in the numbers already.
    """

    name: str
    unit: Unit | None
    is_users_unit: bool
    scale: float
    says_charge: bool
    names_battery: bool
    says_volts: bool


def not_charge(subject: str, reason: str, advice: str = "", **remedies: Any) -> InputError:
    """The refusal of a log that holds something else. `advice` continues its last sentence."""
    return refuse(
        f"{subject} is not a state of charge: {reason}. Give a log of the battery's charge or "
        f"voltage{advice}.",
        **remedies,
    )


def _another_quantity(subject: str, reason: str, others: list[str]) -> InputError:
    """`others` are the values of `column` that may still work."""
    advice = f", or set {option('column')} to {either(map(quoted, others))}" if others else ""
    return not_charge(subject, reason, advice, column=others)


def _is_voltage(name: str, unit: Unit | None) -> bool:
    """A lone V in a name counts only beside what it is measured on."""
    if unit is not None:
        return unit.symbol in VOLTS
    said = terms(name)
    return "volts" in said or ("v" in said and bool(said & {*_OF_BATTERY, "supply"}))


def _may_be_a_share(name: str, unit: Unit | None) -> bool:
    """Whether the heading leaves it open that the numbers are a percent or a fraction."""
    if unit is not None:
        return unit.quantity == "share" and not terms(name) & _NO_GAUGE
    return not terms(name) & {*_OTHER_QUANTITIES, "t"} and not _is_voltage(name, unit)


def _claim(name: str, unit: Unit | None) -> _Claim:
    said = terms(name)
    if _is_voltage(name, unit) and "setting" not in said:
        if said & _OF_BATTERY:
            return _Claim.BATTERY_VOLTAGE
        return _Claim.NONE if "supply" in said else _Claim.VOLTAGE
    if names_charge(name) and (unit is None or unit.quantity == "share"):
        return _Claim.CHARGE
    if not _may_be_a_share(name, unit):
        return _Claim.NONE
    if unit is not None and ("battery" in said or said == {"gauge"}):
        return _Claim.GAUGE
    telling = list(filter(terms, words(name)))
    ends_in_battery = bool(telling) and "battery" in terms(telling[-1])
    is_battery = ends_in_battery or said - {"extreme"} == {"battery"}
    return _Claim.BATTERY if is_battery else _Claim.NONE


def _could_be_percent(numbers: pd.Series) -> bool:
    return bool(0 < numbers.median() <= MOST_PERCENT)


def _could_be_the_battery(numbers: pd.Series) -> bool:
    """Whether they are a percent, or as steady as a voltage in some unit; and are no flag."""
    readings = numbers[numbers > 0]
    low, high = readings.quantile([0.25, 0.75])
    is_steady = high / 2 < low < _MOST_MICROVOLTS
    return (_could_be_percent(readings) or is_steady) and not (readings == 1).all()


def _strongest(columns: list[Column], numbers: dict[Column, pd.Series]) -> list[Column]:
    """Those with the best claim. Unfit numbers weaken one most, and then being a day's extreme."""

    def strength(column: Column) -> tuple[bool, bool, _Claim]:
        claim = _claim(column.name, column.unit)
        fits = _could_be_the_battery(numbers[column])
        if claim >= _Claim.GAUGE and not _could_be_percent(numbers[column]):
            claim = _Claim.NONE
        return fits, "extreme" not in terms(column.name), claim

    claiming = [column for column in columns if _claim(column.name, column.unit)]
    best = max(map(strength, claiming), default=None)
    return [column for column in claiming if strength(column) == best]


def _is_possible(column: Column, numbers: pd.Series) -> bool:
    """Whether neither its heading nor its numbers rule out a battery's charge or voltage."""
    is_a_share = _may_be_a_share(column.name, column.unit) and not names_energy(column.heading)
    return (is_a_share or _is_voltage(column.name, column.unit)) and _could_be_the_battery(numbers)


def _choose_column(table: Table, numbers: dict[Column, pd.Series]) -> Column:
    """The one of `numbers` with the strongest claim, or else the only one."""
    columns = list(numbers)
    named = _strongest(columns, numbers)
    if len(named or columns) == 1:
        return (named or columns)[0]
    offered = named or [column for column in columns if _is_possible(column, numbers[column])]
    is_of_energy = any(names_energy(column.heading) for column in columns)
    if not offered or (is_of_energy and not any(terms(c.name) & _OF_BATTERY for c in offered)):
        reason = f"its columns ({listing(c.title for c in columns)}) speak of other quantities"
        raise _another_quantity("This", reason, table.choices(offered))
    ranges = []
    for column in offered:
        low, high = numbers[column].quantile([0.05, 0.95])
        ranges.append(f"{quoted(column.title)} is mostly {low:.4g} to {high:.4g}")
    how_many = "Several columns are" if named else "No one column is"
    problem = f"{how_many} named like a battery's charge or voltage: {listed(ranges)}."
    raise ask(problem, "column", table.choices(offered))


def _note_rivals(value: Column, numbers: dict[Column, pd.Series], notes: list[str]) -> None:
    """Name the other columns that could be the gauge, by their heading or by how they move."""

    def is_a_rival(column: Column) -> bool:
        if _claim(column.name, column.unit) >= _Claim.BATTERY:
            return numbers[column].nunique() > 2
        if _claim(value.name, value.unit) >= _Claim.GAUGE:
            return False
        if _claim(column.name, column.unit):  # another voltage
            return bool(np.isclose(numbers[column].median(), numbers[value].median(), rtol=0.25))
        is_hinted = column.unit or terms(column.name) & {"gauge", "level", "battery"}
        moves_with_it = numbers[column].rank().corr(numbers[value].rank()) > _MOVE_TOGETHER
        fits = _may_be_a_share(column.name, column.unit) and _could_be_percent(numbers[column])
        return fits and bool(is_hinted or moves_with_it)

    with np.errstate(invalid="ignore", divide="ignore"):  # a steady column has no correlation
        rivals = [column.title for column in numbers if column != value and is_a_rival(column)]
    if rivals:
        notes += assumed(
            f"{quoted(value.title)} is read, but {listing(rivals)} could also be the battery's. "
            f"To read another column, set {option('column')}."
        )


def _note_extremes(value: Column, columns: list[Column], notes: list[str]) -> None:
    """Warn if the column is one of a pair such as each day's Min and Max."""
    said = terms(value.name)
    pair = [column.title for column in columns if terms(column.name) == said]
    if "extreme" in said and len(pair) > 1:
        notes.append(
            f"Of {listing(pair)}, only {quoted(value.title)} is read. The swing between them is "
            "not counted, so the cycles and the wear are understated."
        )


def find_columns(
    table: Table, options: ReadOptions, temperature_column: str | None, notes: list[str]
) -> LogColumns:
    """The columns of the time, the charge or voltage, and the temperature."""
    if table.is_weather:
        raise not_charge("This", f"it is a weather file ({table.format})")
    roles = find_time_columns(table, options)
    candidates = value_candidates(table, roles, options)
    measured = [column for column in candidates if not is_temperature(column)] or candidates
    numbers = sample_numbers(table, measured)
    if options.column is None:
        value = _choose_column(table, numbers)
        _note_rivals(value, numbers, notes)
    else:
        value = find_column(table, options.column, "column")
    _note_extremes(value, measured, notes)
    others = [column for column in candidates if column != value]
    temperature = find_temperature(table, others, temperature_column, notes)
    if temperature is not None and (temperature == value or temperature.holds == "stamp"):
        raise refuse(
            f"{quoted(temperature.title)} is no temperature. "
            f"Set {option('temperature_column')} to another column, or to none.",
            temperature_column=["none", ASK],
        )
    voltages = [column for column in measured if _is_voltage(column.name, column.unit)]
    beside = _strongest([column for column in voltages if column != value], numbers)
    return LogColumns(table, roles, value, beside[0] if len(beside) == 1 else None, temperature)


def _check_it_is_a_share(origin: Origin, stated: Unit | None, options: ReadOptions) -> None:
    """For a column that is not read as volts: no unit or option may make it something else."""
    name = origin.column
    if stated and stated.quantity != "share" and stated.symbol not in VOLTS:
        others = [title for title in origin.columns if _claim(title, unit_in_name(title))]
        raise _another_quantity(quoted(name), f"its unit is {stated.symbol}", others)
    for unit in (parse_unit(options.unit), stated) if options.unit else ():
        if unit and unit.quantity != "share":
            advice = f", or leave out {option('unit')}"
            raise not_charge(quoted(name), f"its unit is {unit.symbol}", advice, unit=None)
    if options.kind is not None:
        reason = f"{option('kind')} says it is {options.kind}"
        raise not_charge(quoted(name), reason, ", or leave that out", kind=None)


def read_heading(readings: Readings, options: ReadOptions) -> Heading:
    """Refuses another quantity. The user can overrule a name, but not a unit."""
    name = readings.origin.column
    stated = readings.units[0]
    given = parse_unit(options.unit) if options.unit else None
    unit = given or stated
    # In a file with a column of series names, that name says more than "state" or "value".
    series = [label for label in readings.labels.values() if parse_unit(label) is None]
    full_name = name if names_charge(name) else " ".join([*series, name])
    claim = _claim(full_name, stated)
    heading = Heading(
        name=name,
        unit=unit,
        is_users_unit=given is not None,
        scale=options.scale,
        says_charge=claim >= _Claim.GAUGE,
        names_battery=bool(terms(full_name) & _OF_BATTERY),
        says_volts=_is_voltage(full_name, unit),
    )
    if heading.says_volts:
        return heading
    _check_it_is_a_share(readings.origin, stated, options)
    telling = [word for word in words(full_name) if terms(word) & _OTHER_QUANTITIES]
    if (telling or names_energy(full_name)) and not (claim or given or options.column):
        quantity = telling[0] if telling else "power, energy or irradiance"
        raise _another_quantity(quoted(name), f"its name says {quantity}", [name])
    return heading
