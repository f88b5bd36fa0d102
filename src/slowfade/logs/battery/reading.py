"""The numbers of a battery's log as they were written, with the marks among them told apart.

A row that holds a mark is given a charge afterwards. A log that mixes several batteries is refused.
Such a log jumps about, and another of its columns, such as the number of a node, sorts the rows
into series that are each much smoother.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from slowfade.errors import ASK, InputError, refuse
from slowfade.logs.battery import marks
from slowfade.logs.battery.columns import Heading, LogColumns, read_heading
from slowfade.logs.battery.marks import FEWEST_READINGS
from slowfade.logs.battery.voltage import Cells
from slowfade.logs.options import ReadOptions
from slowfade.logs.text.numbers import parse_numbers
from slowfade.logs.text.table import Column, Table, as_text
from slowfade.logs.time.stamps import SECOND
from slowfade.logs.time.time_columns import is_calendar_part
from slowfade.logs.values.readings import Readings, read_columns
from slowfade.logs.values.rows import several_series
from slowfade.logs.wording import counted, option, quoted

FEWEST_TO_JUDGE = 24  # readings, to tell how a series moves
_MOST_BARS = 5  # distinct readings in each series, of a column that only follows the charge
_MOST_BATTERIES = 200
_FEWEST_SPIKES = 4
_LEAST_SPIKE = 0.1  # of the usual reading: more than a load takes from a voltage

_MOSTLY = 0.5  # of the rows
_NEARLY_ALL = 0.9

_LONGEST_BRIDGE_SECONDS = 86_400
_LEAST_CORRELATION = 0.8


def _roughness(changes: np.ndarray) -> float:
    """Above the median, since half of the neighbours in a mix of two are of the same battery."""
    return float(np.nanquantile(np.abs(changes), 0.7))


def _zigzags(values: np.ndarray) -> bool:
    """Whether it turns at most readings, and by much, as an even mix of batteries does."""
    changes = np.diff(values)
    directions = np.sign(changes[changes != 0])
    turns = np.sum(directions[1:] != directions[:-1])
    return bool(turns > len(directions) / 3 and _roughness(changes) > 0.15 * values.std())


def _spikes(values: np.ndarray, least: float) -> int:
    """How many readings stand out from both neighbours, as those of a seldom heard battery do."""
    changes = np.diff(values)
    large = np.abs(changes) > least
    return int(np.sum(large[1:] & large[:-1] & (changes[1:] * changes[:-1] < 0)))


def _may_name_batteries(column: Column, table: Table) -> bool:
    if is_calendar_part(column, table):
        return False
    is_whole = all(cell.removesuffix(".0").isdigit() for cell in column.sample)
    return column.holds == "text" or (column.holds == "number" and is_whole)


def _tells_apart(
    labels: np.ndarray, written: pd.Series, readings: np.ndarray, least: float
) -> bool:
    """Whether the `readings` jump, but not the series into which the labels sort the `written`."""
    series = written.groupby(labels)
    is_few = 1 < series.ngroups <= min(_MOST_BATTERIES, len(written) / 10)
    if not is_few or series.nunique().max() <= _MOST_BARS:
        return False
    is_smoother = 3 * _roughness(series.diff().to_numpy()) < _roughness(np.diff(readings))
    most_heard = series.get_group(series.size().idxmax()).to_numpy()
    loses_spikes = _spikes(readings, least) >= _FEWEST_SPIKES * (1 + _spikes(most_heard, least))
    return (is_smoother and _zigzags(readings)) or loses_spikes


def check_one_battery(columns: LogColumns, readings: np.ndarray, options: ReadOptions) -> None:
    """Refuse a mix of batteries. The `readings` are in order of time, and without any marks."""
    if options.where or len(readings) < FEWEST_TO_JUDGE:
        return
    table = columns.table
    taken = (columns.value, *columns.roles.values())
    free = [column for column in table.columns if column not in taken]
    others = [column for column in free if _may_name_batteries(column, table)]
    least = _LEAST_SPIKE * float(np.median(readings))
    if not others or not (_zigzags(readings) or _spikes(readings, least) >= _FEWEST_SPIKES):
        return
    frame = table.load(sorted(column.position for column in (columns.value, *others)))
    numbers = parse_numbers(frame[columns.value.position], table, options)
    written = pd.Series(numbers.values * options.scale)
    written = written[written.isin(readings)]
    for other in others:
        labels = as_text(frame[other.position]).to_numpy()[written.index]
        if _tells_apart(labels, written, readings, least):
            raise several_series(other, list(pd.unique(labels)))


@dataclass(frozen=True, eq=False)
class Logged:
    """`readings` has the charge or the voltage, and then any temperature.

    `marked` is true where a number is a mark. `volts` may stand in for the charge there.
    """

    readings: Readings
    heading: Heading
    marked: np.ndarray
    volts: np.ndarray | None = None

    @property
    def values(self) -> np.ndarray:
        return self.readings.values[:, 0]

    @cached_property
    def seconds(self) -> np.ndarray:
        instants = self.readings.times.asi8
        return (instants - instants[0]) / SECOND

    def share(self, rows: np.ndarray) -> float:
        """The share of the numbers that lie where `rows` is true."""
        return rows.sum() / np.sum(~np.isnan(self.values))

    def describe_marks(self) -> str:
        return f"{quoted(self.heading.name)} is {marks.describe(self.values[self.marked])}."


def _read(columns: LogColumns, value: Column, options: ReadOptions, notes: list[str]) -> Logged:
    wanted = [value] if columns.temperature is None else [value, columns.temperature]
    readings = read_columns(columns.table, columns.roles, wanted, options, notes)
    heading = read_heading(readings, options)
    values = readings.values[:, 0]
    valid = ~np.isnan(values)
    marked = np.zeros(len(values), dtype=bool)
    marked[valid] = marks.find_marks(values[valid])
    return Logged(readings, heading, marked)


def _volts(columns: LogColumns, options: ReadOptions) -> np.ndarray | None:
    """The voltage beside each value, if the log has any."""
    if columns.voltage is None:
        return None
    wanted = [columns.value, columns.voltage]
    try:
        readings = read_columns(columns.table, columns.roles, wanted, options, notes=[])
    except InputError:
        return None  # the charge can be read without it
    volts = readings.values[:, 1]
    return volts if np.mean(volts > 0) > _MOSTLY else None


def _too_many_marks(logged: Logged, voltage: Column | None, cells: Cells) -> InputError:
    text = f"{logged.describe_marks()} That leaves too little to tell the battery's charge."
    if voltage is None:
        return InputError(f"{text} Log its voltage, or log it while it runs on the battery.")
    text += f" To read the voltage, set {option('column')} to {quoted(voltage.title)}"
    remedy = {"column": voltage.title, "unit": None, "scale": None}
    if cells.named is not None:
        return refuse(f"{text}.", remedy)
    return refuse(f"{text}, and {option('cell')} to the kind of cell.", remedy | {"cell": ASK})


def read_logged(
    columns: LogColumns, options: ReadOptions, cells: Cells, notes: list[str]
) -> Logged:
    """Read the value column. If it is mostly marks, the voltage is read in its place."""
    own_notes: list[str] = []
    logged = _read(columns, columns.value, options, own_notes)
    sound = ~np.isnan(logged.values) & ~logged.marked
    check_one_battery(columns, logged.values[sound], options)
    marked_share = logged.share(logged.marked)
    volts = _volts(columns, options) if logged.marked.any() else None
    voltage = None if volts is None else columns.voltage
    is_left_to_us = options.column is None and options.unit is None and options.scale == 1
    if marked_share > _MOSTLY and voltage and cells.named and is_left_to_us:
        notes.append(f"{logged.describe_marks()} The voltage is read in its place.")
        return _read(columns, voltage, options, notes)
    if marked_share > _NEARLY_ALL:
        raise _too_many_marks(logged, voltage, cells)
    notes += own_notes
    return replace(logged, volts=volts)


def _from_voltage(charge: np.ndarray, volts: np.ndarray) -> np.ndarray:
    """`charge`, with each NaN replaced by what the log shows elsewhere at the same voltage."""
    paired = ~np.isnan(charge) & (volts > 0)
    known_volts = volts[paired]
    known_charge = charge[paired]
    if paired.sum() < FEWEST_READINGS or np.ptp(known_volts) == 0 or np.ptp(known_charge) == 0:
        return charge
    if np.corrcoef(known_volts, known_charge)[0, 1] < _LEAST_CORRELATION:
        return charge
    # Beyond these, the column shows the supply or a mark of its own.
    credible = (volts > 0.95 * known_volts.min()) & (volts < 1.05 * known_volts.max())
    matched = np.interp(volts, np.sort(known_volts), np.sort(known_charge))
    return np.where(np.isnan(charge) & credible, matched, charge)


def _bridge(seconds: np.ndarray, charge: np.ndarray, estimate: np.ndarray) -> np.ndarray:
    """`charge`, with `estimate` in place of each NaN.

    Through a run of up to a day, the charge goes one way between the readings at its ends, so that
    a charger's voltage adds no cycle. Where there is no estimate, it goes in a straight line.
    """
    known = ~np.isnan(charge)
    next_reading = np.cumsum(known)  # for a NaN, the index in `charge[known]` that ends its run
    run_seconds = np.diff(seconds[known], prepend=-np.inf, append=np.inf)
    short = ~known & (run_seconds[next_reading] <= _LONGEST_BRIDGE_SECONDS)
    run = next_reading[short]
    before = charge[known][run - 1]
    after = charge[known][run]

    line = np.interp(seconds, seconds[known], charge[known])
    guess = np.where(np.isnan(estimate), line, estimate)[short]
    direction = np.where(after >= before, 1, -1)
    advance = np.clip(direction * (guess - before), 0, np.abs(after - before))
    filled = estimate.copy()
    filled[short] = before + direction * pd.Series(advance).groupby(run).cummax()
    return filled


def fill_marks(logged: Logged, charge: np.ndarray, notes: list[str]) -> np.ndarray:
    """`charge` is NaN at the marks, and stays so where nothing tells what it was."""
    marked = logged.marked
    estimate = charge if logged.volts is None else _from_voltage(charge, logged.volts)
    filled = np.where(marked, _bridge(logged.seconds, charge, estimate), charge)
    ways = {
        "is taken from the voltage": marked & ~np.isnan(estimate),
        "is interpolated": marked & np.isnan(estimate) & ~np.isnan(filled),
        "is unknown": marked & np.isnan(filled),
    }
    parts = [f"{way} in {counted(rows.sum(), 'row')}" for way, rows in ways.items() if rows.any()]
    notes.append(f"{logged.describe_marks()} The charge {', and '.join(parts)}.")
    return filled
