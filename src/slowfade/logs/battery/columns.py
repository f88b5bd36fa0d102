"""Which column holds the battery's charge or voltage, and what its heading claims."""

import re
from dataclasses import dataclass
from typing import Any

from slowfade.errors import ASK, InputError, refuse
from slowfade.logs.options import ReadOptions
from slowfade.logs.temperature import find_temperature, is_temperature
from slowfade.logs.text.table import Column, Table, find_column, names_charge, names_energy
from slowfade.logs.time.time_columns import Roles, find_time_columns
from slowfade.logs.units import Unit, parse_unit, words
from slowfade.logs.values.choice import VOLTS, value_candidates
from slowfade.logs.values.readings import Readings
from slowfade.logs.wording import listing, option, quoted

_VOLTAGE = re.compile(
    r"""
    volt | spannung
    | ^[vu]_?(?:bat|cell)                   # Vbat or U_cell
    | (?:batt?|battery|cell)_?m?v$          # BattV or cell_mv
    """,
    re.IGNORECASE | re.VERBOSE,
)
_OF_BATTERY = re.compile(r"bat(?!ch)|cell|pack(?!et)|akku", re.IGNORECASE)
_OF_SUPPLY = re.compile(r"pv|panel|solar|grid", re.IGNORECASE)
_HINTS = {"bat", "batt", "percent", "percentage"}
_OTHER_WORDS = {"current", "temperature", "temp", "humidity", "rh", "soh", "health"}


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
    names_charge: bool
    names_battery: bool
    says_volts: bool

    @property
    def says_charge(self) -> bool:
        """A column that is called just `battery` holds volts as often as percent."""
        return self.names_charge and words(self.name) != ["battery"]


def not_charge(subject: str, reason: str, advice: str = "", **remedies: Any) -> InputError:
    """The refusal of a log that holds something else. `advice` continues its last sentence."""
    return refuse(
        f"{subject} is not a state of charge: {reason}. Give a log of the battery's charge or "
        f"voltage{advice}.",
        **remedies,
    )


def _another_quantity(subject: str, reason: str) -> InputError:
    return not_charge(subject, reason, f", or set {option('column')} to that column", column=ASK)


def _which_column(how_many: str, titles: list[str]) -> InputError:
    return refuse(
        f"{how_many} named like a battery's charge or voltage. Set {option('column')} to the one "
        f"that is, among {listing(titles)}.",
        column=titles,
    )


def _may_be_a_share(column: Column) -> bool:
    return column.unit is None or column.unit.quantity == "share"


def _is_voltage(column: Column) -> bool:
    if column.unit is not None:
        return column.unit.symbol in VOLTS
    return bool(_VOLTAGE.search(column.name))


def _battery_voltage(candidates: list[Column]) -> Column | None:
    """The one column that is headed as the battery's voltage."""
    voltages = [column for column in candidates if _is_voltage(column)]
    voltages = [column for column in voltages if _OF_BATTERY.search(column.name)] or voltages
    if len(voltages) == 1 and not _OF_SUPPLY.search(voltages[0].name):
        return voltages[0]
    return None


def _no_clear_choice(columns: list[Column]) -> InputError:
    """For several columns, of which none is named as the battery's charge or voltage."""
    possible = [
        column.title
        for column in columns
        if _is_voltage(column) or (_may_be_a_share(column) and not names_energy(column.heading))
    ]
    speaks_of_energy = any(names_energy(column.heading) for column in columns)
    if not possible or (speaks_of_energy and not any(map(_OF_BATTERY.search, possible))):
        titles = listing(column.title for column in columns)
        return _another_quantity("This", f"its columns ({titles}) speak of other quantities")
    return _which_column("No one column is", possible)


def _choose_column(candidates: list[Column]) -> Column:
    """A state of charge if one is named; or else the battery's voltage; or else the only one."""
    columns = [column for column in candidates if not is_temperature(column)] or candidates
    shares = [column for column in columns if _may_be_a_share(column)]
    named = [column for column in shares if names_charge(column.name)]
    if not named:
        if voltage := _battery_voltage(columns):
            return voltage
        named = [column for column in shares if column.name.lower() in _HINTS]
    if len(named) > 1:
        raise _which_column("Several columns are", [column.title for column in named])
    if named:
        return named[0]
    if len(columns) > 1:
        raise _no_clear_choice(columns)
    return columns[0]


def find_columns(
    table: Table, options: ReadOptions, temperature_column: str | None, notes: list[str]
) -> LogColumns:
    if table.is_weather:
        raise not_charge("This", f"it is a weather file ({table.format})")
    roles = find_time_columns(table, options)
    candidates = value_candidates(table, roles, options)
    if options.column is None:
        value = _choose_column(candidates)
    else:
        value = find_column(table, options.column, "column")
    others = [column for column in candidates if column != value]
    temperature = find_temperature(table, others, temperature_column, notes)
    if temperature is not None and (temperature == value or temperature.holds == "stamp"):
        raise refuse(
            f"{quoted(temperature.title)} is no temperature. "
            f"Set {option('temperature_column')} to another column, or to none.",
            temperature_column=["none", ASK],
        )
    return LogColumns(table, roles, value, _battery_voltage(others), temperature)


def _check_units(name: str, stated: Unit | None, given: Unit | None) -> None:
    """For a column that is not read as volts: the file's unit and the user's must be shares."""
    is_stated_in_volts = stated is not None and stated.symbol in VOLTS
    if stated and stated.quantity != "share" and not is_stated_in_volts:
        raise _another_quantity(quoted(name), f"its unit is {stated.symbol}")
    if given is None:
        return
    for unit in (given, stated):
        if unit and unit.quantity != "share":
            advice = f", or leave out {option('unit')}"
            raise not_charge(quoted(name), f"its unit is {unit.symbol}", advice, unit=None)


def _check_name(name: str) -> None:
    if names_energy(name):
        raise _another_quantity(quoted(name), "its name says power, energy or irradiance")
    if quantities := _OTHER_WORDS.intersection(words(name)):
        raise _another_quantity(quoted(name), f"its name says {min(quantities)}")


def read_heading(readings: Readings, options: ReadOptions) -> Heading:
    """Refuses another quantity. The user can overrule a name, but not a unit."""
    name = readings.origin.column
    stated = readings.units[0]
    given = parse_unit(options.unit) if options.unit else None
    unit = given or stated
    # In a file with a column of series names, that name says more than "state" or "value".
    series = [label for label in readings.labels.values() if parse_unit(label) is None]
    full_name = name if names_charge(name) else " ".join([*series, name])
    heading = Heading(
        name=name,
        unit=unit,
        is_users_unit=given is not None,
        scale=options.scale,
        names_charge=names_charge(full_name),
        names_battery=bool(_OF_BATTERY.search(full_name)),
        says_volts=unit.symbol in VOLTS if unit else any(map(_VOLTAGE.search, [name, *series])),
    )
    if heading.says_volts:
        return heading
    _check_units(name, stated, given)
    if options.kind is not None:
        reason = f"{option('kind')} says it is {options.kind}"
        raise not_charge(quoted(name), reason, ", or leave that out", kind=None)
    if given is None and options.column is None and not heading.names_charge:
        _check_name(full_name)
    return heading
