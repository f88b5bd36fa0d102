"""A logged state of charge, with the battery's temperature if there is one.

A long spacing in it is either a gap, or the quiet of a log that is written on change.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from slowfade.errors import InputError
from slowfade.logs.battery.columns import find_columns
from slowfade.logs.battery.marks import EXTERNAL_POWER
from slowfade.logs.battery.meaning import as_fraction, holds_volts
from slowfade.logs.battery.reading import Logged, fill_marks, read_logged
from slowfade.logs.battery.voltage import Cells, Levels, Pack, read_volts
from slowfade.logs.options import ReadOptions
from slowfade.logs.sources import Source, open_table, source_name
from slowfade.logs.temperature import TakenAsTheBatterys, absent_probe, given_unit, to_celsius
from slowfade.logs.time.instants import Gap, is_gap, list_gaps, local_steps, usual_step
from slowfade.logs.time.stamps import DAY, SECOND
from slowfade.logs.values.readings import Origin, Readings
from slowfade.logs.wording import about, counted, duration, option

_LONGEST_SILENCE = 30 * DAY
_FEWEST_SILENCES = 3
_LEAST_MOVE = 0.02  # of full charge: so much may pass in a silence
_LAST_CHANGED = re.compile(r"last.?(chang|updat)", re.IGNORECASE)  # Home Assistant's last_changed


def _quiet(
    readings: Readings, rows: np.ndarray, charge: np.ndarray, long: np.ndarray
) -> np.ndarray:
    """For each spacing, whether a log that is written only on change was quiet, and not cut off."""
    moves = np.abs(np.diff(charge))
    usual_move = float(np.median(moves))
    moves_little = moves <= max(2 * usual_move, _LEAST_MOVE) + 1e-9
    skips_no_row = np.diff(rows) == 1
    is_short_enough = np.diff(readings.times.asi8[rows]) <= _LONGEST_SILENCE
    quiet = long & moves_little & skips_no_row & is_short_enough

    is_named_so = any(map(_LAST_CHANGED.search, readings.origin.time_columns))
    moves_in_steps = np.mean(moves > 0) > 0.98 and np.mean(np.isclose(moves, usual_move)) > 0.8
    is_written_on_change = is_named_so or (moves_in_steps and quiet.sum() >= _FEWEST_SILENCES)
    return quiet & is_written_on_change


def find_silences(
    readings: Readings, rows: np.ndarray, charge: np.ndarray, options: ReadOptions, notes: list[str]
) -> tuple[np.ndarray, tuple[Gap, ...]]:
    """The spacings between `rows` over which their `charge` is held, and the gaps."""
    instants = readings.times.asi8[rows]
    spacings = np.diff(instants)
    steps = local_steps(np.diff(readings.times.asi8))[rows[:-1]]
    long = is_gap(spacings, steps, hold_seconds=None)
    broken = is_gap(spacings, steps, options.hold_seconds)
    quiet = _quiet(readings, rows, charge, long)
    if options.hold_seconds is None and quiet.any():
        broken &= ~quiet
        notes.append(
            f"It seems to be written only on change, so the charge is held over "
            f"{counted(quiet.sum(), 'silence')} of up to "
            f"{duration(spacings[quiet].max() / SECOND)}. If the logger was off, set "
            f"{option('hold_seconds')} to the longest true silence."
        )
    bridged = spacings[broken] <= options.bridge_seconds * SECOND
    gaps = list_gaps(readings.times, instants[:-1][broken], instants[1:][broken], bridged)
    return long & ~broken, gaps


@dataclass(frozen=True, eq=False)
class StateOfCharge:
    """The arrays have one entry per valid reading, and no NaN.

    `elapsed_seconds` rises strictly from 0 at `start`, and runs on through the `gaps`.
    `state_of_charge` is a fraction; `unit` is how the file wrote it: fraction, percent or V.
    `held` marks the long spacings in which the charge stayed as it was.
    `filled` counts the entries that stand in for a mark.
    `powered_seconds` are the times of the marks for external power, with an entry or without.
    A voltage has a `pack`, and the `volts` of one of its cells.
    `voltage_column` is that of any voltage beside a gauge.
    """

    name: str
    elapsed_seconds: np.ndarray
    state_of_charge: np.ndarray
    temperature_celsius: np.ndarray | None
    start: pd.Timestamp | pd.Timedelta
    step_seconds: float
    unit: str
    pack: Pack | None
    volts: np.ndarray | None
    voltage_column: str | None
    temperature_column: str | None
    origin: Origin
    held: np.ndarray
    filled: int
    powered_seconds: np.ndarray
    gaps: tuple[Gap, ...]
    notes: tuple[str, ...]


def _charge(
    logged: Logged, cells: Cells, notes: list[str]
) -> tuple[np.ndarray, str, Pack | None, np.ndarray | None]:
    """Give the charge at each time, NaN where it is unknown; the unit; and any pack and volts."""
    sound = ~np.isnan(logged.values) & ~logged.marked
    if sound.sum() < 2:
        raise InputError("It has only one valid reading. At least two are needed.")
    levels = Levels.of(logged.seconds[sound], logged.values[sound])
    charge = np.full(len(sound), np.nan)
    unit, pack, volts = "V", None, None
    if holds_volts(logged.heading, levels, cells, notes):
        pack, volts = read_volts(logged.heading, levels, cells, notes)
        charge[sound] = pack.cell.charge_at(volts)
        volts = np.interp(logged.seconds, levels.seconds, volts)
    else:
        zero_share = logged.share(logged.values == 0)
        charge[sound], unit = as_fraction(logged.heading, levels, zero_share, notes)
    if logged.marked.any():
        charge = fill_marks(logged, charge, notes)
    return charge, unit, pack, volts


def _is_usable(degrees: np.ndarray, name: str, notes: list[str], *, is_named: bool) -> bool:
    """A temperature that seems to have no probe behind it is used only if the user named it."""
    doubt = absent_probe(degrees, name)
    if doubt is None:
        return True
    notes[:] = [note for note in notes if not isinstance(note, TakenAsTheBatterys)]
    if is_named:
        notes.append(doubt)
    else:
        notes.append(f"{doubt} It is not used; to use it, set {option('temperature_column')}.")
    return is_named


def read_state_of_charge(
    source: Source,
    options: ReadOptions | None = None,
    temperature_column: str | None = None,
    temperature_unit: str | None = None,
    cells: Cells | None = None,
) -> StateOfCharge:
    """Read a log of a battery's charge or voltage, and refuse anything else with the reason.

    `temperature_column` may be "none" to use no temperature; `temperature_unit` is C, F or K.
    A voltage is recognised and converted by the curves of `cells`.
    """
    options = options or ReadOptions()
    cells = cells or Cells()
    name = source_name(source)
    users_scale = given_unit(temperature_unit)
    notes: list[str] = []
    with about(name):
        table = open_table(source, options, notes)
        columns = find_columns(table, options, temperature_column, notes)
        logged = read_logged(columns, options, cells, notes)
        charge, unit, pack, volts = _charge(logged, cells, notes)
        readings = logged.readings
        rows = np.flatnonzero(~np.isnan(charge))
        instants = readings.times.asi8[rows]
        seconds = (instants - instants[0]) / SECOND
        probe = columns.temperature.title if columns.temperature else None
        celsius = None
        if probe is not None:
            degrees = readings.values[rows, 1]
            if _is_usable(degrees, probe, notes, is_named=temperature_column is not None):
                scale = users_scale or readings.units[1]
                celsius = to_celsius(seconds, degrees, name=probe, unit=scale, notes=notes)
    held, gaps = find_silences(readings, rows, charge[rows], options, notes)
    is_powered = logged.marked & (logged.values == EXTERNAL_POWER)
    return StateOfCharge(
        name=name,
        elapsed_seconds=seconds,
        state_of_charge=charge[rows],
        temperature_celsius=celsius,
        start=readings.times[rows[0]],
        step_seconds=usual_step(np.diff(readings.times.asi8)) / SECOND,
        unit=unit,
        pack=pack,
        volts=None if volts is None else volts[rows],
        voltage_column=columns.voltage.title if columns.voltage else None,
        temperature_column=None if celsius is None else probe,
        origin=readings.origin,
        held=held,
        filled=int(logged.marked[rows].sum()),
        powered_seconds=logged.seconds[is_powered] - logged.seconds[rows[0]],
        gaps=gaps,
        notes=tuple(notes),
    )
