"""`check`: whether a logged battery is holding, recovering, draining or flat, in a few words."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import pandas as pd

from slowfade.aging.coefficients import CellChoice
from slowfade.common.files import StrPath
from slowfade.device.diagnosis.course import Course
from slowfade.device.diagnosis.result import Check, Moment, Spell
from slowfade.device.diagnosis.volts import can_stop_at, cell_named, guessed_cells, known_cells
from slowfade.device.hardware.board import Board
from slowfade.device.hardware.cells import UNKNOWN_LITHIUM_ION, choose_cell
from slowfade.device.hardware.voltage import has_known_voltage
from slowfade.errors import ASK, InputError, refuse
from slowfade.logs.battery.log import StateOfCharge, read_state_of_charge
from slowfade.logs.battery.voltage import Cells
from slowfade.logs.options import ReadOptions, make_options
from slowfade.logs.sources import Source
from slowfade.logs.wording import counted, option, quoted

CHART = "check.png"


def shutdown_of(board: StrPath | None, shutdown_volts: float | None) -> float | None:
    """Give the voltage at which the device stops: the stated one, or else its board's."""
    described = None if board is None else Board.parse({"name": str(board)}, "the board")
    if shutdown_volts is None:
        return described.shutdown_volts if described else None
    with suppress(TypeError, ValueError):
        if 0 < float(shutdown_volts) < math.inf:
            return float(shutdown_volts)
    raise refuse(
        f"{option('shutdown_volts')} cannot be {quoted(shutdown_volts)}: give the battery's "
        "voltage at which the device stops, such as 3.3.",
        shutdown_volts=ASK,
    )


def _shutdown_level(
    log: StateOfCharge, volts: float | None, chosen: CellChoice | None
) -> float | None:
    """Turn a shutdown voltage into one cell's, or into what a gauge would read there."""
    if volts is None:
        return None
    if log.pack is None:
        cell = cell_named(str(chosen) if has_known_voltage(chosen) else UNKNOWN_LITHIUM_ION)
        return float(cell.charge_at(volts)) if volts < cell.volts_at(0.5) else None
    if not can_stop_at(log.pack, volts):
        raise refuse(
            f"A shutdown at {volts:g} V does not suit this log, which is of {log.pack}. Set "
            f"{option('shutdown_volts')} to the voltage of that whole battery at which the device "
            f"stops, such as {log.pack.count * log.pack.cell.volts_at(0.05):.3g}.",
            shutdown_volts=ASK,
        )
    return volts / log.pack.count


def _moment(course: Course, seconds: float) -> Moment:
    return course.log.start + pd.Timedelta(seconds=round(seconds))


def _spells(course: Course, spans: list[tuple[float, float]]) -> tuple[Spell, ...]:
    return tuple(Spell(_moment(course, start), _moment(course, end)) for start, end in spans)


def _date(course: Course, seconds: float) -> str:
    moment = _moment(course, seconds)
    if isinstance(moment, pd.Timedelta):
        return f"day {moment.days + 1}"
    return f"{moment.day} {moment.month_name()} {moment.year}"


def _level(course: Course, level: float) -> str:
    pack = course.log.pack
    return f"{level * pack.count:.2f} V" if pack else f"{level:.0%}"


def _rate(course: Course) -> str:
    slope = abs(course.trend.slope or 0)
    pack = course.log.pack
    if pack:
        return f"{1000 * slope * pack.count:.0f} mV a day"
    return f"{100 * slope:.1f} points a day"


def _headline(course: Course) -> str:
    trend = course.trend
    now = f"{_level(course, trend.level)} on {_date(course, course.seconds[-1])}"
    if trend.state == "flat":
        since = _date(course, course.flat_spells[-1][0])
        if course.is_intermittent:
            return f"The battery is flat: the device has not lasted a night since {since}."
        return f"The battery is flat: it was down to {now}."
    if course.is_powered:
        return f"We cannot tell: it has reported only external power since it was at {now}."
    if trend.state == "unknown" and course.is_on_plateau:
        return f"We cannot tell: at {now} it is on LiFePO4's plateau, where volts hide the charge."
    if trend.state == "unknown":
        return f"We cannot tell yet: that takes a week of recent readings. Its low was {now}."
    if trend.state == "recovering":
        return f"The battery is recovering by {_rate(course)}, with a low of {now}."
    if trend.state == "holding":
        direction = "rising" if (trend.slope or 0) > 0 else "falling"
        is_still = abs(trend.slope or 0) < 0.0005
        drift = "steady" if is_still else f"{direction} by {_rate(course)}"
        return f"The battery is holding: its low was {now}, and is {drift}."
    losing = f"losing {_rate(course)} from {now}"
    if trend.days_left is None:
        return f"The battery is draining, and is {losing}. It is too early to name an end."
    days = counted(max(round(trend.days_left), 1), "day")
    return f"The battery is draining: if this goes on, it is flat in about {days}. It is {losing}."


def _on_charging(course: Course) -> str:
    is_failing = course.trend.state in ("draining", "flat")
    if course.charging is None:
        return "This log cannot show whether it charges."
    if course.charging and is_failing:
        return (
            "It still charges, but too little. The log cannot tell whether shade, dirt, short days "
            "or a higher load is the cause."
        )
    if course.charging:
        return "It is being charged."
    last = course.last_charged
    restarts = [end for _, end in course.flat_spells if end < course.seconds[-1]]
    since = "in the log" if last is None else f"since {_date(course, max([last, *restarts]))}"
    causes = "The log cannot tell a shaded panel from a loose lead, a dead charger or frost."
    return f"There is no sign of charging {since}. {causes if is_failing else ''}".strip()


def _latest(course: Course, spans: list[tuple[float, float]]) -> str:
    start, end = (_date(course, seconds) for seconds in spans[-1])
    when = f"on {start}" if start == end else f"from {start} to {end}"
    return when if len(spans) == 1 else f"{len(spans)} times, last {when}"


def _details(course: Course, chosen: CellChoice | None) -> Iterator[str]:
    state = course.trend.state
    pack = course.log.pack
    yield _on_charging(course)
    if earlier := course.flat_spells[:-1] if state == "flat" else course.flat_spells:
        yield f"It ran flat {_latest(course, earlier)}."
    elif course.lost_links:
        yield f"It lost its link, with charge to spare, {_latest(course, course.lost_links)}."
    if pack and chosen is None and (pack.count > 1 or pack.cell.name != UNKNOWN_LITHIUM_ION):
        cells = counted(pack.count, f"{pack.cell.title} cell")
        yield f"It is taken for {cells}; if that is wrong, give --cell."
    if course.is_shutdown_guessed and course.trend.days_left:
        shutdown = _level(course, course.shutdown)
        yield f"A shutdown at {shutdown} is guessed; give --board or --shutdown-volts."


def _rounded(value: float | None, factor: float | None, digits: int) -> float | None:
    return None if value is None or factor is None else round(float(value * factor), digits) + 0.0


def diagnose(
    log: StateOfCharge, shutdown_volts: float | None, chosen: CellChoice | None
) -> tuple[Check, Course]:
    """Find how the battery of a log stands, and give that with the course that it rests on."""
    course = Course(log, _shutdown_level(log, shutdown_volts, chosen))
    trend = course.trend
    count = log.pack.count if log.pack else None
    last_charged = course.last_charged
    finding = Check(
        source=log.name,
        column=log.origin.column,
        state=trend.state,
        headline=_headline(course),
        details=tuple(_details(course, chosen)),
        days_until_flat=_rounded(trend.days_left, factor=1, digits=1),
        volts_per_day=_rounded(trend.slope, factor=count, digits=4),
        percent_per_day=_rounded(trend.slope, factor=None if count else 100, digits=2),
        charging=course.charging,
        last_charged=None if last_charged is None else _moment(course, last_charged),
        last_reading=_moment(course, course.seconds[-1]),
        ran_flat=_spells(course, course.flat_spells),
        lost_link=_spells(course, course.lost_links),
        shutdown_volts=_rounded(course.shutdown, factor=count, digits=3),
        notes=log.notes,
    )
    return finding, course


def _read(
    source: Source, options: ReadOptions, cells: Cells, *, prefers_volts: bool
) -> StateOfCharge:
    """Read the log. A voltage beside a gauge may be read in its place, if it shows the charge."""
    log = read_state_of_charge(source, options, temperature_column="none", cells=cells)
    is_left_to_us = options.column is None and options.unit is None and options.scale == 1
    if prefers_volts and is_left_to_us and log.pack is None and log.voltage_column:
        with suppress(InputError):  # the gauge will do
            of_volts = make_options(options, column=log.voltage_column)
            other = read_state_of_charge(source, of_volts, temperature_column="none", cells=cells)
            if other.pack and not other.pack.cell.is_flat:
                return other
    return log


def check(
    source: Source,
    options: ReadOptions | None = None,
    *,
    board: StrPath | None = None,
    shutdown_volts: float | None = None,
    cell: str | None = None,
    out: StrPath | None = None,
    **read_options: Any,
) -> Check:
    """Tell from a log of its charge or voltage whether a battery is draining, and when it is flat.

    The result has the fields of `slowfade check --json`, with times as pandas' own.

    Args:
        source: The log: a path, a Series or a DataFrame.
        options: How to read it, as `ReadOptions`.
        board: A preset's name or a YAML file, for its shutdown voltage.
        shutdown_volts: The battery's voltage at which the device stops, in place of the board's.
        cell: A name such as "lipo" or "lfp". By default it is told from the voltage.
        out: A folder for a chart.
        read_options: Single reading options, such as `column`.
    """
    shutdown = shutdown_of(board, shutdown_volts)
    chosen = None if cell is None else choose_cell(cell)
    cells = known_cells(chosen) if has_known_voltage(chosen) else guessed_cells(shutdown)
    options = make_options(options, **read_options)
    log = _read(source, options, cells, prefers_volts=shutdown is not None)
    finding, course = diagnose(log, shutdown, chosen)
    if out is not None:
        from slowfade.device.diagnosis.chart import save_chart  # it loads Matplotlib

        save_chart(finding, course, out, CHART)
    return finding
