"""The column that holds the harvest or the load, or the columns that combine to give it."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from slowfade.errors import ASK, InputError, refuse
from slowfade.logs.options import ReadOptions
from slowfade.logs.sunlight import ON_A_PANEL, is_light, is_named_for_the_sun, light_in
from slowfade.logs.temperature import air_temperatures
from slowfade.logs.text.names import names_charge, names_energy, terms, words
from slowfade.logs.text.numbers import sample_numbers
from slowfade.logs.text.preamble import is_coordinate
from slowfade.logs.text.table import Column, Table, find_column, numbers_rows
from slowfade.logs.time.time_columns import Roles, is_calendar_part
from slowfade.logs.units import Unit
from slowfade.logs.values.readings import Readings
from slowfade.logs.values.rows import is_label
from slowfade.logs.wording import ask, assumed, listing, option, quoted

_NIGHT = 0.02  # of the peak
_LEAST_NIGHT = 0.15  # of the readings
_NEUTRAL_NAME = re.compile(r"_*(?:value|state|reading)")  # InfluxDB writes _value
_ENDS_IN_BRACKETS = re.compile(r"\w.*[(\[].+[)\]]$")  # wind (knots)

VOLTS = {"V": 1.0, "mV": 1e-3}


def _is_numeric(column: Column, table: Table) -> bool:
    is_a_reading = not is_calendar_part(column, table) and not is_coordinate(column)
    return column.holds in ("number", "missing") and is_a_reading


def _is_named_as_values(column: Column) -> bool:
    is_of_a_battery = not terms(column.name).isdisjoint(("soc", "battery"))
    return is_of_a_battery or column.unit is not None or column.name.lower() in ("state", "value")


def value_candidates(table: Table, roles: Roles, options: ReadOptions) -> list[Column]:
    """The columns that could hold readings of any kind."""
    filters = [find_column(table, name, "where") for name in options.where]
    taken = [*roles.values(), *filters]
    free = [
        column
        for column in table.columns
        if column not in taken and column.holds != "stamp" and not is_label(column)
    ]
    numeric = [column for column in free if _is_numeric(column, table)]
    measured = [column for column in numeric if not numbers_rows(column)]
    # A column may begin with a long run of blanks or words, so a telling name also counts.
    beginnings = ("blank",) if numeric else ("blank", "text")
    late = [column for column in free if column.holds in beginnings and _is_named_as_values(column)]
    blank = [column for column in free if column.holds == "blank" and column.name]
    for candidates in (measured + late, numeric, blank):
        if candidates:
            return candidates
    raise refuse(
        f"It has no column of numbers beside the time, among "
        f"{listing(column.title for column in table.columns)}. Export the values too, or set "
        f"{option('column')} or {option('separator')}.",
        column=ASK,
        separator=ASK,
    )


def _dark_at_times(table: Table, columns: list[Column]) -> list[Column]:
    """Those that rest at zero for a good part of the time, as sunlight does."""
    numbers = sample_numbers(table, columns)

    def is_dark_at_times(column: Column) -> bool:
        values = numbers[column].dropna()
        is_dark = values.abs() <= _NIGHT * values.max()
        return bool(values.max() > 0 and is_dark.mean() >= _LEAST_NIGHT)

    return list(filter(is_dark_at_times, columns))


def _narrowed(columns: list[Column], *tests: Callable[[Column], object]) -> list[Column]:
    """Those that pass each test in turn. A test that none passes is left out."""
    for test in tests:
        columns = list(filter(test, columns)) or columns
    return columns


def _sunlight(table: Table, candidates: list[Column]) -> list[Column]:
    """The best columns for the light on a panel. That on level ground serves for any tilt."""
    lights = [column for column in candidates if is_light(column)]
    lights = [column for column in lights if light_in(column) in ON_A_PANEL]
    lights = _narrowed(lights, is_named_for_the_sun)
    if len(lights) > 1:
        lights = _dark_at_times(table, lights) or lights
    return _narrowed(
        lights,
        lambda column: column.unit,
        lambda column: light_in(column) == "ghi",
        lambda column: column.unit and column.unit.quantity == "power",
    )


def _is_power(column: Column) -> bool:
    if is_light(column):
        return False
    if column.unit is not None:
        return column.unit.carries_energy and not column.unit.per_volt
    return names_energy(column.name) and "sub" not in words(column.name)


def _lesser_choices(candidates: list[Column]) -> list[Column]:
    """For a file with neither light nor power: a charge, a current, or a column of no name."""
    charges = [column for column in candidates if names_charge(column.name)]
    charges = charges or [column for column in candidates if terms(column.name) == {"battery"}]
    currents = [column for column in candidates if column.unit and column.unit.per_volt]
    neutral = [column for column in candidates if _NEUTRAL_NAME.fullmatch(column.name.lower())]
    return charges or currents or neutral


def _only_parts(table: Table, parts: list[Column]) -> InputError:
    by_light = {light_in(column): column.title for column in parts}
    problem = (
        "It has no global irradiance, which is what a panel receives, but only "
        f"{listing(column.title for column in parts)}."
    )
    if "bhi" in by_light and "dhi" in by_light:
        return refuse(
            f"{problem} The direct and the diffuse light add up to it: set {option('column')} to "
            f"{quoted(by_light['bhi'])} and {option('add_columns')} to {quoted(by_light['dhi'])}.",
            {"column": by_light["bhi"], "add_columns": by_light["dhi"]},
        )
    return ask(f"{problem} Download that too, or use a part.", "column", table.choices(parts))


def _could_hold_anything(column: Column) -> bool:
    """Whether its heading names no quantity, and no unit: neither one we know nor another."""
    is_explained = any(map(_ENDS_IN_BRACKETS.search, (column.name, column.description)))
    has_unit = column.unit is not None or is_explained or "/" in "".join(column.labels)
    said = terms(f"{column.heading} {column.description}")
    return not has_unit and not said & {"weather", "temperature"}


def _nothing_fits(table: Table, candidates: list[Column], wants_light: bool) -> InputError:
    varying = [column for column in candidates if len(set(column.sample)) > 1]
    unnamed = list(filter(_could_hold_anything, varying))
    is_weather = table.is_weather or air_temperatures(candidates)
    if not wants_light and (unnamed or not is_weather):
        problem = "No column is named or measured as sunlight, power or energy, but one may be."
        return ask(problem, "column", table.choices(unnamed or candidates))
    lacking = "sunlight" if wants_light else "sunlight, power or energy"
    titles = listing(column.title for column in candidates)
    problem = f"It has no {lacking}, only {titles}."
    problem += " Download a file with global horizontal irradiance."
    unnamed = _dark_at_times(table, unnamed)
    if not unnamed:
        return InputError(problem)
    return ask(f"{problem} Or it may be here by another name.", "column", table.choices(unnamed))


def choose_column(
    table: Table, candidates: list[Column], notes: list[str], *, wants_light: bool
) -> Column:
    """The only numeric column, or the only one that its unit or name makes light, power or energy.

    With `wants_light`, the caller has a panel to put in the light, so that comes before power.
    """
    if table.sunlight and (wants_light or not table.default_column):
        return table.sunlight
    if table.default_column:
        return find_column(table, table.default_column, "column")
    likely = _sunlight(table, candidates)
    if not (wants_light and likely):
        likely += filter(_is_power, candidates)
    if not likely and any(map(is_light, candidates)):
        raise _only_parts(table, [column for column in candidates if is_light(column)])
    if len(candidates) == 1 and (likely or not wants_light or _could_hold_anything(candidates[0])):
        return candidates[0]
    if not likely and not wants_light:
        likely = _lesser_choices(candidates)
    if not likely:
        raise _nothing_fits(table, candidates, wants_light)
    if len(likely) > 1:
        raise ask("Several columns could hold the values.", "column", table.choices(likely))
    notes += assumed(
        f"Of the numeric columns, {quoted(likely[0].title)} was taken for its name or unit. "
        f"Set {option('column')} for another."
    )
    return likely[0]


def further_columns(table: Table, value: Column, options: ReadOptions) -> list[Column]:
    """Those to add, and then that of the volts."""
    further = [find_column(table, name, "add_columns") for name in options.add_columns]
    if options.volts_column:
        further.append(find_column(table, options.volts_column, "volts_column"))
    for place, column in enumerate(further):
        if column.holds == "stamp" or column in (value, *further[:place]):
            raise refuse(
                f"{quoted(column.title)} holds times, or is named twice. Check {option('column')}, "
                f"{option('add_columns')} and {option('volts_column')}.",
                column=ASK,
                add_columns=ASK,
                volts_column=ASK,
            )
    return further


def _ratio(name: str, own: Unit | None, first: Unit | None) -> float:
    """What puts an added column in the first one's unit."""
    if own is None or first is None:
        return 1.0
    is_per_the_same = own.per_area == first.per_area and own.per_volt == first.per_volt
    if own.quantity != first.quantity or not is_per_the_same:
        raise refuse(
            f"{quoted(name)} is in {own.symbol}, and cannot be added to {first.symbol}. "
            f"Change {option('add_columns')}.",
            add_columns=ASK,
        )
    return own.factor / first.factor


def combine(
    readings: Readings, unit: Unit | None, options: ReadOptions, notes: list[str]
) -> tuple[np.ndarray, Unit | None]:
    """`readings` has the value column, in `unit`, and then the `further_columns`."""
    values = readings.values[:, 0]
    for place, name in enumerate(options.add_columns, start=1):
        ratio = _ratio(name, readings.units[place], readings.units[0] or unit)
        values = values + readings.values[:, place] * ratio * options.scale
        notes.append(f"Added {quoted(name)}.")
    if not options.volts_column:
        return values, unit
    volts = readings.units[-1]
    if options.volts or not (unit and unit.per_volt and unit.quantity == "power"):
        raise refuse(
            f"A column of volts multiplies a current. Set {option('column')} to that, "
            f"and {option('unit')} to A or mA if need be. Leave out {option('volts')}.",
            {"column": ASK, "unit": ASK, "volts": None},
        )
    if volts is not None and volts.symbol not in VOLTS:
        raise refuse(
            f"{quoted(options.volts_column)} is in {volts.symbol}. Set {option('volts_column')} to "
            "a column of volts.",
            volts_column=ASK,
        )
    if volts is None and np.nanmedian(readings.values[:, -1]) > 1000:
        raise InputError(
            f"{quoted(options.volts_column)} may be in mV. Add (V) or (mV) to its name."
        )
    symbol = volts.symbol if volts else "V"
    notes.append(f"Multiplied by {quoted(options.volts_column)}, in {symbol}.")
    watts = replace(unit, symbol=unit.symbol.replace("A", "W"), per_volt=False)
    return values * readings.values[:, -1] * VOLTS[symbol], watts
