"""What was understood of a file."""

from dataclasses import asdict, dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from slowfade.errors import InputError
from slowfade.logs.options import Kind, ReadOptions, Stamp, make_options
from slowfade.logs.sources import Source
from slowfade.logs.time.instants import Gap
from slowfade.logs.values.intervals import check_signs, to_intervals
from slowfade.logs.values.light_checks import check_sunlight
from slowfade.logs.values.readings import Origin
from slowfade.logs.values.slots import energy_factor
from slowfade.logs.values.trace import read_trace
from slowfade.logs.wording import about

LISTED_GAPS = 100
_OF_A_GAP = ("start", "end", "seconds", "bridged")


@dataclass(frozen=True)
class Inspection(Origin):
    """The fields of `Origin`, such as `rows` and `sum`, and what follows from the readings.

    `unit` and `kind` are None if unknown. `total_energy` is None if the values cannot be turned
    into energy yet, and `needs` then says which option is wanted.
    """

    source: str
    step_seconds: float
    unit: str | None
    kind: Kind | None
    stamp: Stamp
    time_zone: str | None
    start: pd.Timestamp | pd.Timedelta
    end: pd.Timestamp | pd.Timedelta
    span_seconds: float
    minimum: float
    maximum: float
    total_energy: float | None
    energy_unit: str | None
    gaps: tuple[Gap, ...]
    needs: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def gap_seconds(self) -> float:
        return float(sum(gap.seconds for gap in self.gaps))

    def longest_gaps(self, count: int) -> list[Gap]:
        """The `count` longest gaps, in order of time."""
        longest = sorted(self.gaps, key=lambda gap: -gap.seconds)[:count]
        return sorted(longest, key=lambda gap: gap.start)

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON. Times are ISO 8601 text, or elapsed seconds."""
        longest = self.longest_gaps(LISTED_GAPS)
        gaps = [{name: _plain(getattr(gap, name)) for name in _OF_A_GAP} for gap in longest]
        plain = {field.name: _plain(getattr(self, field.name)) for field in fields(self)}
        return plain | {"gaps": gaps, "gap_count": len(self.gaps), "gap_seconds": self.gap_seconds}


def _plain(value: Any) -> Any:
    if isinstance(value, pd.Timestamp):
        return value.isoformat()
    if isinstance(value, pd.Timedelta):
        return value.total_seconds()
    return list(value) if isinstance(value, tuple) else value


def inspect(source: Source, options: ReadOptions | None = None, /, **settings: Any) -> Inspection:
    """Read a log of power, energy or light, and report what was understood of it.

    Args:
        source: A file's path, a Series or a DataFrame.
        options: The options for reading, as one object.
        settings: Or any of those options by name, such as `column` or `time_zone`.
    """
    trace = read_trace(source, make_options(options, **settings))
    notes = list(trace.notes)
    with about(trace.name):
        intervals = to_intervals(trace, trace.options.bridge_seconds, notes)
    total_energy = energy_unit = None
    needs: tuple[str, ...] = ()
    try:
        factor, unit = energy_factor(trace)
        check_signs(trace)
        check_sunlight(trace, intervals, notes)
        total_energy = float(np.nansum(intervals.amounts) * factor)
        energy_unit = unit
    except InputError as error:
        needs = (str(error),)
    zone = getattr(trace.times, "tz", None)
    return Inspection(
        **asdict(trace.origin),
        source=trace.name,
        step_seconds=trace.step_seconds,
        unit=trace.unit.symbol if trace.unit else None,
        kind=trace.kind,
        stamp=trace.stamp,
        time_zone=None if zone is None else str(zone),
        start=trace.times[0],
        end=trace.times[-1],
        span_seconds=(trace.times[-1] - trace.times[0]).total_seconds(),
        minimum=float(np.nanmin(trace.values)),
        maximum=float(np.nanmax(trace.values)),
        total_energy=total_energy,
        energy_unit=energy_unit,
        gaps=intervals.gaps(trace),
        needs=needs,
        notes=tuple(notes),
    )
