"""What `age` returns."""

from dataclasses import asdict, dataclass
from typing import Any

from slowfade.aging.usage import Wear

VERSION = 1


@dataclass(frozen=True)
class Age:
    """The wear of a logged battery under each law.

    seconds: the time that the log covers, without its gaps.
    cell: the one that was named, whose wear is in `laws` if it has one law.
    cells: otherwise the wear of each cell that it may be.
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

    def to_dict(self) -> dict[str, Any]:
        """What `slowfade age --json` prints."""
        fields = asdict(self)
        for wear in (*fields["laws"].values(), *fields["cells"].values()):
            wear["cycling_share"] = 1 - wear["calendar_share"]
        return {"version": VERSION, **fields, "notes": list(self.notes)}
