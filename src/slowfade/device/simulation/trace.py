"""The trace of one replay: a row for each quantity, and a column for each slot.

Energy is in Wh at the cell. The charge and the backlog are as a slot begins, and DOWN and SAVING
are shares of it. Load that the saving mode spares counts as SERVED.

On request a trace also has the rows of the energy balance: what the panel CHARGED into the battery,
the load that it fed DIRECT, and what LEAKED by self-discharge, the charger's drain or dumping.
"""

from dataclasses import dataclass

import numpy as np

from slowfade.aging.usage import Usage
from slowfade.device.site.record import Record

CHARGE, BACKLOG, SERVED, DROPPED, DOWN, STORED, DRAWN, SAVING, CHARGED, DIRECT, LEAKED = range(11)
ROWS = SAVING + 1
ROWS_WITH_BALANCE = LEAKED + 1
NO_SERIES = np.zeros((ROWS, 0))
"""For a loop that is to keep no trace."""


@dataclass(frozen=True, eq=False)
class Run:
    """One replay, with a battery of `capacity` Wh. `series` is (rows, slots)."""

    record: Record
    capacity: float
    series: np.ndarray

    def at(self, slots: np.ndarray) -> "Run":
        return Run(self.record.at(slots), self.capacity, self.series[:, slots])

    @property
    def state_of_charge(self) -> np.ndarray:
        return self.series[CHARGE] / self.capacity

    @property
    def usage(self) -> Usage:
        """The run as an aging law takes it."""
        moved = self.series[STORED].sum() + self.series[DRAWN].sum()
        return Usage(
            state_of_charge=self.state_of_charge,
            seconds=self.record.days * 86_400,
            full_cycles=float(moved / (2 * self.capacity)),
            celsius=self.record.celsius,
        )

    def balance(self, saving_share: float) -> dict[str, np.ndarray]:
        """The energy balance, as columns of `replay.csv`. The trace must have its rows.

        The saving mode draws `saving_share` of the load. In every slot,

            the next charge = charge + charged - (served - direct) - leaked,
            load = served + saved + dropped + the backlog's growth.
        """
        saved = self.record.load * self.series[SAVING] * (1 - saving_share)
        return {
            "charge_wh": self.series[CHARGE],
            "charged_wh": self.series[CHARGED],
            "direct_wh": self.series[DIRECT],
            "served_wh": self.series[SERVED] - saved,
            "saved_wh": saved,
            "leaked_wh": self.series[LEAKED],
        }
