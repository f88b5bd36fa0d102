"""A site's record: harvest, load and temperature, slot by slot in the order of the calendar."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

DAYS_A_YEAR = 365
MONTHS = 12
DAYS_BEFORE = np.array([0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334])  # each month
WEEK = 7
MOST_OF_A_YEAR = 300

_MOST_OF_A_MONTH = 21
_NORTHERN_WINTER = (12, 1)
_SOUTHERN_WINTER = (6, 7)
_TROPIC = 23.4


class Month(NamedTuple):
    """A month's number, or 0 if there are no dates; its slots; and its sums in Wh."""

    number: int
    slots: int
    harvest: float
    load: float


@dataclass(frozen=True, eq=False)
class Record:
    """(slots,) arrays of whole days. Energy is in Wh at the cell.

    harvest: what is on offer, whether or not the cell is `chargeable`.
    coldest: the temperature below which no charge enters.
    celsius: None where the scenario's one temperature holds.
    day: counted from 1970 if the record is `dated`, else from its start.
    replays: the figures of what has been replayed on it; see `simulation.scores.remembered`.
    """

    harvest: np.ndarray
    load: np.ndarray
    celsius: np.ndarray | None
    chargeable: np.ndarray
    day: np.ndarray
    slots_per_day: int
    dated: bool
    coldest: float = -np.inf
    replays: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    def at(self, slots: np.ndarray | slice) -> "Record":
        """The record of some of the slots, which must be whole days."""
        return replace(
            self,
            harvest=self.harvest[slots],
            load=self.load[slots],
            celsius=None if self.celsius is None else self.celsius[slots],
            chargeable=self.chargeable[slots],
            day=self.day[slots],
        )

    def scaled(self, harvest: float = 1, load: float = 1) -> "Record":
        return replace(
            self,
            harvest=self.harvest if harvest == 1 else self.harvest * harvest,
            load=self.load if load == 1 else self.load * load,
        )

    def colder(self, degrees: float) -> "Record":
        """With frost that comes sooner and lasts longer. Aging is left as it is."""
        if self.celsius is None:
            return self
        return replace(self, chargeable=self.chargeable & (self.celsius - degrees >= self.coldest))

    @property
    def days(self) -> int:
        return len(self.day) // self.slots_per_day

    @property
    def slot_hours(self) -> float:
        return 24 / self.slots_per_day

    @property
    def usable_harvest(self) -> np.ndarray:
        return self.harvest * self.chargeable

    @cached_property
    def dates(self) -> np.ndarray:
        """(days, 2) the month and the day of the month, from 1; zeros if there are no dates."""
        days = self.day[:: self.slots_per_day].astype("M8[D]")
        months = days.astype("M8[M]")
        month = months.astype(int) % 12 + 1
        day_of_month = (days - months).astype(int) + 1
        dates = np.column_stack([month, day_of_month])
        return dates if self.dated else np.zeros_like(dates)

    @cached_property
    def total_load(self) -> float:
        return float(self.load.sum())

    @cached_property
    def month(self) -> np.ndarray:
        return np.repeat(self.dates[:, 0], self.slots_per_day)

    @cached_property
    def worst_month(self) -> Month:
        """The month with the least harvest for its load."""
        slots = np.bincount(self.month, minlength=MONTHS + 1)
        harvest = np.bincount(self.month, weights=self.harvest, minlength=MONTHS + 1)
        load = np.bincount(self.month, weights=self.load, minlength=MONTHS + 1)
        cover = np.where(slots > 0, harvest / np.maximum(load, 1e-300), np.inf)
        worst = int(np.argmin(cover))
        return Month(worst, int(slots[worst]), float(harvest[worst]), float(load[worst]))

    @cached_property
    def year(self) -> np.ndarray:
        """Whole years from the first day. A last part of under half a year joins the one before."""
        years = (self.day[:: self.slots_per_day] - self.day[0]) / 365.25
        whole = np.minimum(years.astype(int), max(round(years[-1]) - 1, 0))
        return np.cumsum(np.diff(whole, prepend=0) > 0).repeat(self.slots_per_day)

    @property
    def has_several_years(self) -> bool:
        return bool(self.year[-1])

    @property
    def first_year(self) -> int:
        """The slots of the first year. It ends where it began, and so can lead into itself."""
        return int(np.searchsorted(self.day, self.day[0] + DAYS_A_YEAR))

    @property
    def block_days(self) -> int:
        return block_days(self.days)

    @property
    def block(self) -> np.ndarray:
        """Weeks, or the days of a short record."""
        return np.arange(len(self.day)) // (self.block_days * self.slots_per_day)


def block_days(days: int) -> int:
    return WEEK if days >= 4 * WEEK else 1


def days_of_year(numbers: np.ndarray) -> int:
    """How many different days of the year are among some day numbers."""
    return len(np.unique(numbers % 365.25 // 1))


def missing_months(numbers: np.ndarray, dated: bool, latitude: float | None) -> list[int]:
    """The months that may be a site's darkest, and of which some day numbers lack too much.

    In the tropics that is any month, since the rains decide. With no latitude, either winter is.
    """
    every_month = list(range(1, MONTHS + 1))
    if not dated:
        return [] if len(numbers) >= MOST_OF_A_YEAR else every_month
    if latitude is None:
        darkest = [*_NORTHERN_WINTER, *_SOUTHERN_WINTER]
    elif abs(latitude) < _TROPIC:
        darkest = every_month
    else:
        darkest = list(_NORTHERN_WINTER if latitude > 0 else _SOUTHERN_WINTER)
    days = numbers.astype("M8[D]")
    months = days.astype("M8[M]")
    dates = np.unique(32 * (months.astype(int) % MONTHS + 1) + (days - months).astype(int))
    covered = np.bincount(dates // 32, minlength=MONTHS + 1)
    return [month for month in darkest if covered[month] < _MOST_OF_A_MONTH]
