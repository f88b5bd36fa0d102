"""A series of power, energy or counter readings, with what its file leaves unsaid inferred."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from slowfade.errors import ASK, refuse
from slowfade.logs.options import Kind, ReadOptions, Stamp
from slowfade.logs.sources import Source, open_table, source_name
from slowfade.logs.sunlight import (
    ON_A_PANEL,
    fit_units,
    is_light,
    light_days,
    light_in,
    possible_latitudes,
    stamp_by_the_sun,
    watts_per_reading,
)
from slowfade.logs.temperature import air_temperatures
from slowfade.logs.text.names import words
from slowfade.logs.text.table import Column, Meaning, Table, find_column
from slowfade.logs.time.instants import Times, usual_step, wall_clock
from slowfade.logs.time.stamps import DAY, SECOND
from slowfade.logs.time.time_columns import find_time_columns
from slowfade.logs.units import Unit, parse_unit
from slowfade.logs.values.choice import choose_column, combine, further_columns, value_candidates
from slowfade.logs.values.counters import kind_of_energy
from slowfade.logs.values.readings import Origin, read_columns
from slowfade.logs.wording import about, assumed, option, quoted

_SHORTEST_TELLING_STEP = 300  # seconds: with a shorter one, the stamp makes no difference


@dataclass(frozen=True, eq=False)
class Trace:
    """Readings as written, in order of time.

    `times` is a DatetimeIndex (with a zone if one is known), or a TimedeltaIndex for a log of
    elapsed time. `values` has the same length, is in `unit`, and is NaN where a row has no value.
    `unit` and `kind` are None when neither the file, the options nor the sun tell. If the values
    are light, `light` says which, and `possible_units` are those in which they could be sunlight.
    """

    name: str
    times: Times
    values: np.ndarray
    unit: Unit | None
    kind: Kind | None
    stamp: Stamp
    step_seconds: float
    origin: Origin
    options: ReadOptions
    notes: tuple[str, ...]
    light: Meaning | None = None
    possible_units: tuple[str, ...] = ()
    latitude: float | None = None
    longitude: float | None = None
    slope_degrees: float | None = None
    has_air_temperature: bool = False


def _read_column(
    name: str, table: Table, column: Column, options: ReadOptions, notes: list[str]
) -> tuple[Trace, Stamp | None]:
    """The readings with what the file and the options state of them, and the stated stamp."""
    roles = find_time_columns(table, options)
    columns = [column, *further_columns(table, column, options)]
    readings = read_columns(table, roles, columns, options, notes)
    stated = readings.units[0]
    given = parse_unit(options.unit) if options.unit else stated
    if given and stated and given != stated:
        notes.append(f"The file says {stated.symbol}; {given.symbol} is used, as given.")
    values, unit = combine(readings, given, options, notes)
    holds_light = unit.per_area if unit else is_light(column)
    light = light_in(column)
    if light == "bhi" and options.add_columns:
        light = "ghi"  # the diffuse light has been added
    if light == "gti" and table.slope_degrees == 0:
        light = "ghi"  # the plane is level
    others = [other for other in table.columns if other != column]
    trace = Trace(
        name=name,
        times=readings.times,
        values=values,
        unit=unit,
        kind=None,
        stamp="start",
        step_seconds=usual_step(np.diff(readings.times.asi8)) / SECOND,
        origin=readings.origin,
        options=options,
        notes=(),
        light=light if holds_light else None,
        latitude=table.latitude,
        longitude=table.longitude,
        slope_degrees=table.slope_degrees if light == "gti" else None,
        has_air_temperature=bool(air_temperatures(others)),
    )
    return trace, options.stamp or readings.stamp


def read_trace(
    source: Source, options: ReadOptions | None = None, *, wants_light: bool = False
) -> Trace:
    """Read a harvest or load log from a path, a Series or a DataFrame.

    With `wants_light`, sunlight is chosen before power, and a file without either is refused as
    one that has no sunlight.
    """
    options = options or ReadOptions()
    name = source_name(source)
    notes: list[str] = []
    with about(name):
        table = open_table(source, options, notes)
        if options.column is None:
            candidates = value_candidates(table, find_time_columns(table, options), options)
            column = choose_column(table, candidates, notes, wants_light=wants_light)
        else:
            column = find_column(table, options.column, "column")
        trace, stamp = _read_column(name, table, column, options, notes)
        if trace.unit is None and (trace.light or wants_light):
            trace = with_unit_of_light(trace, notes, is_named_so=trace.light is not None)
        trace = replace(trace, kind=infer_kind(trace, notes))
    if trace.light not in (None, *ON_A_PANEL) and not options.add_columns:
        notes += assumed(f"{quoted(column.name)} is not the light that a fixed panel gets.")
    if table.slope_degrees and trace.light in ON_A_PANEL:
        plane = "that panel" if trace.slope_degrees else "level ground"
        notes += assumed(
            f"The file's panel is tilted by {table.slope_degrees:g} degrees, and "
            f"{quoted(column.name)} is taken as the light on {plane}."
        )
    stamp = stamp or infer_stamp(trace, notes)
    return replace(trace, stamp=stamp, notes=tuple(notes))


def _check_kind(unit: Unit | None, given: Kind) -> None:
    if unit and unit.carries_energy and (given == "power") != (unit.quantity == "power"):
        raise refuse(
            f"The unit {unit.symbol} measures {unit.quantity}, which does not fit the kind "
            f"{given}. Change {option('unit')}, or leave out {option('kind')}.",
            unit=ASK,
            kind=None,
        )


def infer_kind(trace: Trace, notes: list[str]) -> Kind | None:
    """Whether the values are power, energy per interval or a counter; None if nothing tells."""
    unit = trace.unit
    name = trace.origin.column
    if unit is not None and not unit.carries_energy:
        return None
    if given := trace.options.kind:
        _check_kind(unit, given)
        return given
    if unit is not None and unit.quantity == "power":
        return "power"
    if unit is None and {"power", "irradiance"} & set(words(name)):
        return "power"
    kind = kind_of_energy(trace.values, name)
    if unit and unit.per_area and (kind != "counter" or trace.step_seconds * SECOND >= DAY):
        return "energy"  # daily totals of light may rise all spring
    if unit is None and kind != "counter":
        return None
    if kind is not None:
        meaning = "a cumulative counter" if kind == "counter" else "energy per interval"
        notes += assumed(
            f"The values behave like {meaning}. If they are not, set {option('kind')}."
        )
    return kind


def with_unit_of_light(trace: Trace, notes: list[str], *, is_named_so: bool) -> Trace:
    """For readings without a unit. Only those that are named as light get one unasked."""
    if not isinstance(trace.times, pd.DatetimeIndex):
        return trace
    readings = trace.values
    is_counted = trace.step_seconds * SECOND < DAY and kind_of_energy(readings) == "counter"
    if is_counted:
        gains = np.diff(readings, prepend=np.nan)
        readings = np.where(gains < 0, readings, gains)
    days = light_days(trace.times, readings, trace.step_seconds)
    latitudes = possible_latitudes(days, trace.latitude)
    if trace.light != "ghi":
        latitudes = np.append(latitudes, 0)  # a tilted plane gets what level ground does there
    fit = fit_units(days, latitudes, is_counted=is_counted)
    if fit.taken is None or not is_named_so:
        return replace(trace, possible_units=tuple(unit.symbol for unit in fit.possible))
    notes += assumed(
        f"{quoted(trace.origin.column)} has no unit. It is read as {fit.taken.symbol}, "
        f"in which its brightest days fit a clear sky. For another, set {option('unit')}."
    )
    return replace(trace, unit=fit.taken)


def _covers_whole_days_by_its_ends(trace: Trace) -> bool:
    """Whether it runs from one step after a midnight to a midnight, such as 01:00 to 00:00."""
    if not isinstance(trace.times, pd.DatetimeIndex):
        return False
    first, last = wall_clock(trace.times[[0, -1]]) % DAY
    is_telling = trace.step_seconds >= _SHORTEST_TELLING_STEP
    return is_telling and first == trace.step_seconds * SECOND and last == 0


def _stamp_by_the_sun(trace: Trace) -> Stamp | None:
    """Only for light on level ground, at a known place and on a known clock."""
    if trace.light != "ghi" or trace.unit is None or getattr(trace.times, "tz", None) is None:
        return None
    if trace.latitude is None or trace.longitude is None:
        return None
    return stamp_by_the_sun(
        times=trace.times,
        watts=trace.values * watts_per_reading(trace.unit, trace.step_seconds),
        step_seconds=trace.step_seconds,
        latitude=trace.latitude,
        longitude=trace.longitude,
    )


def infer_stamp(trace: Trace, notes: list[str]) -> Stamp:
    """The start of the interval, unless the readings show otherwise."""
    if trace.kind == "counter":
        return "start"
    if stamp := _stamp_by_the_sun(trace):
        reason = "does its light come while the sun is up"
    elif _covers_whole_days_by_its_ends(trace):
        stamp = "end"
        reason = "does it cover whole days"
    else:
        return "start"
    notes += assumed(
        f"Each time is taken to mark the {stamp} of its interval, since only then {reason}. "
        f"For another part, set {option('stamp')}."
    )
    return stamp
