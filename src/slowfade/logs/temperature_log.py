"""A temperature log of its own, or the temperature in a weather file."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from slowfade.errors import ASK, InputError, refuse
from slowfade.logs.options import ReadOptions
from slowfade.logs.sources import Source, open_table, source_name
from slowfade.logs.sunlight import is_light
from slowfade.logs.temperature import (
    Season,
    absent_probe,
    air_temperatures,
    battery_temperatures,
    given_unit,
    is_temperature,
    to_celsius,
)
from slowfade.logs.text.names import terms
from slowfade.logs.text.table import Column, Table, find_column
from slowfade.logs.time.instants import Times, wall_clock
from slowfade.logs.time.stamps import DAY
from slowfade.logs.time.time_columns import find_time_columns
from slowfade.logs.values.choice import value_candidates
from slowfade.logs.values.readings import read_columns
from slowfade.logs.wording import about, ask, option

_STEADY_INSTEAD = {
    "aging.temperature_celsius": ASK,
    **dict.fromkeys(("temperature.file", "temperature.from_weather", "temperature.column")),
}


@dataclass(frozen=True, eq=False)
class Temperatures:
    """The valid readings."""

    name: str
    column: str
    times: Times
    celsius: np.ndarray
    notes: tuple[str, ...]


def _could_be_a_temperature(column: Column) -> bool:
    is_named_otherwise = column.unit or is_light(column) or terms(column.name) - {"unknown", "t"}
    return is_temperature(column) or (len(set(column.sample)) > 1 and not is_named_otherwise)


def _choose(table: Table, candidates: list[Column], notes: list[str], *, air: bool) -> Column:
    if air:
        fitting = air_temperatures(candidates)
    elif any(map(is_temperature, candidates)):
        fitting = battery_temperatures(candidates, notes)
    else:
        fitting = candidates
    if len(fitting) == 1:
        return fitting[0]
    offered = fitting or list(filter(_could_be_a_temperature, candidates))
    if not offered:
        raise InputError("It has no temperature. Give a file that has one.")
    problem = "several temperatures" if fitting else "no temperature of air or battery"
    raise ask(f"It has {problem}.", "temperature_column", table.choices(offered))


def _season(times: Times, table: Table, latitudes: np.ndarray | None) -> Season | None:
    if not isinstance(times, pd.DatetimeIndex):
        return None
    if latitudes is None and table.latitude is not None:
        latitudes = np.array([table.latitude])
    return Season(days=wall_clock(times) // DAY, latitudes=latitudes)


def read_temperatures(
    source: Source, options: ReadOptions, *, air: bool, latitudes: np.ndarray | None = None
) -> Temperatures:
    """With `air`, the file is weather, and only a column named like a temperature is taken.

    `latitudes` are those at which the site may lie. They set the season that the air must fit.
    """
    name = source_name(source)
    notes: list[str] = []
    with about(name):
        table = open_table(source, options, notes)
        is_outdoors = air or table.is_weather
        roles = find_time_columns(table, options)
        if options.column is None:
            candidates = value_candidates(table, roles, options)
            column = _choose(table, candidates, notes, air=is_outdoors)
        else:
            column = find_column(table, options.column, "column")
        readings = read_columns(table, roles, [column], options, notes)
        logged = readings.values[:, 0]
        doubt = absent_probe(logged, column.title)
        if doubt and options.column is None:
            raise refuse(
                f"{doubt} If it is right, name it as {option('column')}.", column=column.title
            )
        if air:
            notes.clear()  # the harvest has reported on this file
        known = ~np.isnan(logged)
        times = readings.times[known]
        celsius = to_celsius(
            seconds=times.asi8,
            values=logged[known],
            name=column.title,
            unit=given_unit(options.unit) or readings.units[0],
            notes=notes,
            season=_season(times, table, latitudes) if is_outdoors else None,
            without=_STEADY_INSTEAD,
        )
    assert celsius is not None
    return Temperatures(name, column.title, times, celsius, tuple(notes))
