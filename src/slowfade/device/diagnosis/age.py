"""`age`: fade and years of life for a logged state of charge, if its use were repeated."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from slowfade.aging import cells
from slowfade.aging.caveats import cold_charging_notes, range_notes, rough_years_text, years_text
from slowfade.aging.coefficients import CellChoice, cell_name
from slowfade.aging.laws import laws_for
from slowfade.aging.settings import SECONDS_PER_YEAR, Aging
from slowfade.aging.usage import Usage
from slowfade.common.files import StrPath
from slowfade.device.diagnosis.check import diagnose, shutdown_of
from slowfade.device.diagnosis.noise import without_noise
from slowfade.device.diagnosis.result import Age
from slowfade.device.diagnosis.volts import known_cells, resting_charge
from slowfade.device.hardware.cells import chemistry, choose_cell, laws_of
from slowfade.errors import ASK, refuse
from slowfade.logs.battery.log import StateOfCharge, read_state_of_charge
from slowfade.logs.options import ReadOptions, make_options
from slowfade.logs.sources import Source
from slowfade.logs.wording import counted, duration, option

_DAY = 86_400
_MOST_SAMPLES = 10_000_000
_SHORT_LOG_SECONDS = 0.9 * _DAY
_NOTICED = 0.05  # of the cycles: if the noise was more, the result says so


def _covered_seconds(log: StateOfCharge) -> np.ndarray:
    """The time of each reading, with every gap that is not bridged closed up to one step."""
    open_gaps = [gap for gap in log.gaps if not gap.bridged]
    middles = [(gap.start - log.start).total_seconds() + gap.seconds / 2 for gap in open_gaps]
    reading_before = np.searchsorted(log.elapsed_seconds, middles) - 1
    spacings = np.diff(log.elapsed_seconds)
    spacings[reading_before] = np.minimum(spacings[reading_before], log.step_seconds)
    return np.append(0, spacings.cumsum())


def _evenly(seconds: np.ndarray, values: np.ndarray, step: float) -> np.ndarray:
    """Resample, so that a busy stretch weighs no more than a quiet one. Peaks are kept."""
    samples = int(np.clip(round(seconds[-1] / step) + 1, len(seconds), _MOST_SAMPLES))
    even = np.interp(np.linspace(0, seconds[-1], samples), seconds, values)
    slopes = np.sign(np.diff(values))
    turns = np.flatnonzero(slopes[1:] != slopes[:-1]) + 1
    even[np.rint(seconds[turns] / seconds[-1] * (samples - 1)).astype(int)] = values[turns]
    return even


def _on_the_time(log: StateOfCharge, span: float) -> list[str]:
    notes = []
    if log.gaps:
        notes.append(
            f"Any cycles within the {counted(len(log.gaps), 'gap')} are not in the log. If it is "
            f"written only on change, set {option('hold_seconds')} to "
            f"{np.ceil(max(gap.seconds for gap in log.gaps)):.0f}."
        )
    left_out = log.elapsed_seconds[-1] - span
    if left_out > 1e-6 * span:
        notes.append(f"Gaps of {duration(left_out)} in all are left out of the time.")
    if span < _SHORT_LOG_SECONDS:
        notes.append(f"The log covers only {duration(span)}, and is taken to repeat for years.")
    return notes


def _resampled(log: StateOfCharge, seconds: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Evenly in time. A reading that was held stays as it is until just before the next."""
    after_hold = np.flatnonzero(log.held) + 1
    one_step_before = seconds[after_hold] - log.step_seconds
    halfway = (seconds[after_hold - 1] + seconds[after_hold]) / 2
    return _evenly(
        seconds=np.insert(seconds, after_hold, np.maximum(one_step_before, halfway)),
        values=np.insert(values, after_hold, values[after_hold - 1]),
        step=log.step_seconds,
    )


def _usage(log: StateOfCharge, notes: list[str]) -> Usage:
    """The log as a law takes it: evenly sampled, and without its gaps and its noise."""
    seconds = _covered_seconds(log)
    span = float(seconds[-1])
    notes += _on_the_time(log, span)

    logged = resting_charge(log, notes)
    charge, gate = without_noise(logged, log.step_seconds)
    logged_cycles = Usage(logged, span).cycles
    cycles = Usage(charge, span).cycles
    if cycles < (1 - _NOTICED) * logged_cycles:
        noise_a_year = (logged_cycles - cycles) * SECONDS_PER_YEAR / span
        notes.append(
            f"Reversals of under {gate:.1%} of the capacity are taken for the gauge's noise. They "
            f"would have added {noise_a_year:,.0f} cycles a year."
        )

    celsius = None
    if log.temperature_celsius is not None:
        celsius = _resampled(log, seconds, log.temperature_celsius)
    return Usage(_resampled(log, seconds, charge), span, full_cycles=cycles, celsius=celsius)


def _headline(chosen: CellChoice | None, lives: dict[str, float], left: float) -> str:
    """`lives` are by the title of each law that the cell may follow."""
    if len(lives) == 1:
        [(title, years)] = lives.items()
        life = f"{years_text(years)}, by {title}"
    else:
        unknown = "make" if chosen else "chemistry"
        life = f"{rough_years_text(*lives.values())}, depending on its {unknown}"
    return f"Used like this, the battery keeps {left:.0%} of its capacity for {life}."


def _possible_laws(chosen: CellChoice | None) -> tuple[CellChoice, ...]:
    if chosen is None:
        return cells.NAMES
    possible = laws_of(chosen)
    if not possible:
        raise refuse(
            f"We have no aging law to trust for {chemistry(chosen).title}, so a log of it cannot "
            "be scored. If you have its coefficients, give their YAML file as the cell.",
            cell=ASK,
        )
    return possible


def _states_a_temperature(settings: Aging) -> bool:
    return "temperature_celsius" in settings.model_fields_set


def _column_to_read(settings: Aging, temperature_column: str | None) -> str | None:
    """The temperature's column: "none" if the settings state one temperature instead."""
    if not _states_a_temperature(settings):
        return temperature_column
    if temperature_column not in (None, "none"):
        raise refuse(
            "Give either one temperature or a temperature column, not both.",
            temperature_column=None,
            aging=settings.model_dump(exclude_unset=True, exclude={"temperature_celsius"}),
        )
    return "none"


def age(
    source: Source,
    options: ReadOptions | None = None,
    *,
    aging: Aging | Mapping[str, Any] | None = None,
    temperature_column: str | None = None,
    temperature_unit: str | None = None,
    cell: StrPath | Mapping[str, Any] | None = None,
    out: StrPath | None = None,
    board: StrPath | None = None,
    shutdown_volts: float | None = None,
    **read_options: Any,
) -> Age:
    """Estimate a battery's fade and life from a log of its charge or voltage, under each law.

    If the battery is draining or flat, the `headline` says that in place of a life.

    Args:
        source: The log: a path, a Series or a DataFrame.
        options: How to read it, as `ReadOptions`.
        aging: The keys of a scenario's `aging` section. A `temperature_celsius` given there is
            used in place of a logged one.
        temperature_column: The column of the battery's temperature, or "none".
        temperature_unit: That column's unit, if the file does not state it.
        cell: A name such as "li-ion" or "lfp", or a mapping or YAML file of coefficients.
        out: A folder for a report.
        board: As for `check`, whose finding is the result's `check`.
        shutdown_volts: The same.
        read_options: Single reading options, such as `column`.
    """
    settings = Aging.parse(aging or {}, "the aging settings")
    chosen = None if cell is None else choose_cell(cell)
    shutdown = shutdown_of(board, shutdown_volts)
    temperature_column = _column_to_read(settings, temperature_column)
    possible = _possible_laws(chosen)
    names = [cell_name(choice) for choice in possible]
    laws = laws_for(settings, *possible)
    log = read_state_of_charge(
        source,
        make_options(options, **read_options),
        temperature_column=temperature_column,
        temperature_unit=temperature_unit,
        cells=known_cells(chosen),
    )

    finding, _ = diagnose(log, shutdown, chosen)
    notes = list(log.notes)
    if finding.ran_flat and not finding.needs_attention:
        notes.insert(0, "The battery has run flat before; `slowfade check` says when.")
    if log.temperature_celsius is None and not _states_a_temperature(settings):
        notes.append(
            f"No temperature of the battery is logged, so {settings.temperature_celsius:g} C is "
            "assumed. Aging about doubles for 10 C more."
        )
    usage = _usage(log, notes)
    wear = {name: law.wear(usage) for name, law in laws.items()}
    celsius = usage.temperatures(settings.temperature_celsius)
    charge = usage.state_of_charge
    charged = np.maximum(np.diff(charge, prepend=charge[0]), 0)
    notes += cold_charging_notes(charged, celsius)
    if caveat := chemistry(chosen).caveat:
        notes.append(caveat)

    range_of_cells = {name: wear[name] for name in names} if len(names) > 1 else {}
    lives = {laws[name].title: wear[name].life_years for name in names}
    life = _headline(chosen, lives, settings.end_of_life_capacity)
    result = Age(
        source=log.name,
        column=log.origin.column,
        rows=len(log.state_of_charge) - log.filled,
        seconds=usage.seconds,
        mean_state_of_charge=float(charge.mean()),
        full_cycles_per_year=usage.cycles * SECONDS_PER_YEAR / usage.seconds,
        mean_temperature_celsius=float(celsius.mean()),
        temperature_column=log.temperature_column,
        end_of_life_capacity=settings.end_of_life_capacity,
        laws={name: wear[name] for name in wear if name not in range_of_cells},
        notes=(*notes, *range_notes(laws, wear)),
        cell=cell_name(chosen) if chosen else None,
        cells=range_of_cells,
        headline=finding.headline if finding.needs_attention else life,
        check=finding,
    )
    if out is not None:
        from slowfade.device.diagnosis.report import save_page

        save_page(result, usage, laws, out)
    return result
