"""What `check` and `age` return."""

from dataclasses import asdict, dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

import pandas as pd

from slowfade.aging.usage import Wear

VERSION = 1

State = Literal["holding", "recovering", "draining", "flat", "unknown"]
Moment: TypeAlias = pd.Timestamp | pd.Timedelta  # the latter in a log without a clock


class Spell(NamedTuple):
    """A stretch of a log. One that has not ended ends at the last reading."""

    start: Moment
    end: Moment

    def to_dict(self) -> dict[str, str]:
        return {"from": self.start.isoformat(), "to": self.end.isoformat()}


@dataclass(frozen=True)
class Check:
    """How a logged battery stands at its last reading.

    Attributes:
        headline: The answer, in a sentence or two.
        details: What follows it: the signs of charging, the likely causes, and past spells.
        days_until_flat: From the last reading; 0 if it is flat, and None if no end is in sight.
        volts_per_day: The trend of the whole battery's nightly low, if the log is of volts.
        percent_per_day: The same, if it is of a gauge.
        charging: Whether there is a recent sign of charging; None if the log cannot show one.
        last_charged: The time of the last such sign.
        ran_flat: The spells in which it did not last a whole day.
        lost_link: The silences of a day or more that began with charge to spare.
        shutdown_volts: The voltage that was taken for flat, if the log is of volts.
        notes: What was read and assumed.
    """

    source: str
    column: str
    state: State
    headline: str
    details: tuple[str, ...]
    days_until_flat: float | None
    volts_per_day: float | None
    percent_per_day: float | None
    charging: bool | None
    last_charged: Moment | None
    last_reading: Moment
    ran_flat: tuple[Spell, ...]
    lost_link: tuple[Spell, ...]
    shutdown_volts: float | None
    notes: tuple[str, ...]

    @property
    def needs_attention(self) -> bool:
        return self.state in ("draining", "flat")

    def to_dict(self) -> dict[str, Any]:
        """Give what `slowfade check --json` prints."""
        return {
            "version": VERSION,
            **vars(self),
            "details": list(self.details),
            "last_charged": None if self.last_charged is None else self.last_charged.isoformat(),
            "last_reading": self.last_reading.isoformat(),
            "ran_flat": [spell.to_dict() for spell in self.ran_flat],
            "lost_link": [spell.to_dict() for spell in self.lost_link],
            "notes": list(self.notes),
        }


@dataclass(frozen=True)
class Age:
    """The wear of a logged battery under each law.

    seconds: the time that the log covers, without its gaps.
    cell: the one that was named, whose wear is in `laws` if it has one law.
    cells: otherwise the wear of each cell that it may be.
    check: whether it is draining or flat. If so, that is the `headline`.
    """

    source: str
    column: str
    rows: int
    seconds: float
    mean_state_of_charge: float
    full_cycles_per_year: float
    mean_temperature_celsius: float
    temperature_column: str | None
    end_of_life_capacity: float
    laws: dict[str, Wear]
    notes: tuple[str, ...]
    cell: str | None
    cells: dict[str, Wear]
    headline: str
    check: Check

    def to_dict(self) -> dict[str, Any]:
        """What `slowfade age --json` prints."""
        fields = asdict(self)
        for wear in (*fields["laws"].values(), *fields["cells"].values()):
            wear["cycling_share"] = 1 - wear["calendar_share"]
        check = self.check.to_dict()
        del check["source"], check["version"], check["notes"]
        return {"version": VERSION, **fields, "notes": list(self.notes), "check": check}
