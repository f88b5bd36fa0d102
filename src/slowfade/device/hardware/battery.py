"""The `battery` section of a scenario: its size, its cells and its limits."""

import math
from collections.abc import Mapping
from contextlib import suppress
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from slowfade.common.schema import KeyFault, Section
from slowfade.device.hardware.cells import Chemistry, chemistry, choose_cell
from slowfade.device.hardware.log_file import LARGEST

# A protected 18650 in a holder.
_CELL_OHMS = 0.15
_CELL_AMP_HOURS = 3.5

_STAND_IN_WH = 1.0  # keeps capacity_wh valid while another key is refused with its own message
_MOST_VOLTS = 2000
_MOST_CELLS = 1000
_HALF_FULL = 1.03  # times the nominal voltage: few cells rest higher when they are half full
_MISCOUNT = 1 / 3  # of the cells that a table shows: its chemistry may not be the one assumed


def _watt_hours(milliamp_hours: float, cells_in_series: int, cell: Chemistry) -> float:
    return round(milliamp_hours * cells_in_series * cell.nominal_volts / 1000, 12)


def _cells_in_table(table: Mapping[Any, Any], cell: Chemistry) -> int:
    """Count the cells in series from a battery's resting volts by percent of charge.

    Lithium-ion rests at its charging voltage when full, so the top of the table counts it best.
    Lead-acid and LiFePO4 rest well below theirs, and are counted by the middle.
    """
    points = sorted((float(percent), float(volts)) for percent, volts in table.items())
    half_full = 0.0
    for (percent, volts), (next_percent, next_volts) in pairwise(points):
        if percent <= 50 < next_percent:
            half_full = volts + (next_volts - volts) * (50 - percent) / (next_percent - percent)
    by_the_top = round(points[-1][1] / cell.most_volts)
    by_the_middle = round(half_full / (_HALF_FULL * cell.nominal_volts))
    return min(max(by_the_top, by_the_middle, 1), _MOST_CELLS)


def _derived_keys(given: Mapping[str, Any]) -> dict[str, Any]:
    """The count of cells that a table shows, and the energy that a charge comes to.

    A stored scenario spells out the default of one cell, with the energy of that one cell.
    """
    cell = chemistry(None if given.get("cell") is None else choose_cell(given["cell"]))
    stated = given.get("cells_in_series")
    stated_count = 1 if stated is None else int(float(stated))
    count = stated_count
    derived: dict[str, Any] = {}
    if given.get("resting_volts") and (stated is None or float(stated) == 1):
        count = derived["cells_in_series"] = _cells_in_table(given["resting_volts"], cell)
    if given.get("capacity_mah") is not None:
        charge = float(given["capacity_mah"])
        energy = _watt_hours(charge, count, cell)
        is_derived = given.get("capacity_wh") in (None, _watt_hours(charge, stated_count, cell))
        if is_derived and 0 < energy <= LARGEST:
            derived["capacity_wh"] = energy
    return derived


class Battery(Section):
    capacity_wh: float = Field(
        gt=0, le=LARGEST, description="Energy held when full, in Wh. Or give capacity_mah."
    )
    capacity_mah: float | None = Field(
        None,
        gt=0,
        le=LARGEST,
        description="Charge held when full. Cells add up in parallel, and not in series.",
    )
    cells_in_series: int = Field(1, ge=1, le=_MOST_CELLS, description="6 for 12 V of lead-acid.")
    reserve_percent: float = Field(0, ge=0, le=90, description="Charge that is never drawn.")
    charge_efficiency: float = Field(
        1, ge=0.1, le=1, description="Share of harvested energy that reaches the cell."
    )
    discharge_efficiency: float = Field(
        1, ge=0.1, le=1, description="Share of drawn energy that reaches the load."
    )
    max_charge_watts: float | None = Field(
        None, gt=0, le=LARGEST, description="Most power into the cell. Default: no limit."
    )
    max_discharge_watts: float | None = Field(
        None,
        gt=0,
        le=LARGEST,
        description="Most power out. Default: 4 times a mean load that can wait.",
    )
    curtailment: bool = Field(
        True, description="The charger can refuse harvest. If not, charge is dumped instead."
    )
    cell: Any = Field(
        None,
        description="A name such as li-ion or lfp, coefficients, or their YAML file. Default: "
        "li-ion if always on, and otherwise Millner's law.",
    )
    min_charge_celsius: float | None = Field(
        None,
        ge=-100,
        le=60,
        description="No charge enters below this. Default: the cell's limit, given a temperature.",
    )
    self_discharge_percent_per_month: float = Field(
        0, ge=0, le=90, description="Share of the stored charge that leaks away."
    )
    direct_path: bool = Field(
        False,
        description="The panel can feed the load past the battery: without loss, and in frost.",
    )
    gauge_error_percent: float = Field(
        0,
        ge=0,
        le=30,
        description="Points that the gauge may read high; ceilings leave room for it.",
    )
    full_charge_days: int | None = Field(
        None, ge=2, le=365, description="The schedule allows a full charge every so many days."
    )
    resistance_ohms: float | None = Field(
        None,
        ge=0,
        le=100,
        description="Of the battery and its wiring. Default: 0.15 a cell, less above 3,500 mAh.",
    )
    resting_volts: dict[Annotated[float, Field(ge=0, le=100)], float] | None = Field(
        None, description="The battery's volts at rest by percent of charge. Default: the cell's."
    )

    @model_validator(mode="before")
    @classmethod
    def _with_derived_keys(cls, given: Any) -> Any:
        """Fill in what other keys imply. A key that cannot be read is left to be refused."""
        if not isinstance(given, Mapping):
            return given
        keys = dict(given)
        if keys.get("capacity_mah") is not None and keys.get("capacity_wh") is None:
            keys["capacity_wh"] = _STAND_IN_WH
        with suppress(ValueError, TypeError, AttributeError, OverflowError):
            keys |= _derived_keys(given)
        return keys

    @model_validator(mode="after")
    def _one_count(self) -> Self:
        """Refuse a count of cells that the battery's own voltages contradict."""
        if self.resting_volts is None:
            return self
        counted = _cells_in_table(self.resting_volts, self.chemistry)
        if abs(self.cells_in_series - counted) > _MISCOUNT * counted:
            raise KeyFault(
                "cells_in_series",
                f"resting_volts end at {self.resting_volts[100]:g} V, which is {counted} in series "
                f"of {self.chemistry.title}, and not {self.cells_in_series}. Give the volts of the "
                "whole battery, and name its chemistry as battery.cell.",
            )
        return self

    @model_validator(mode="after")
    def _one_capacity(self) -> Self:
        """Both capacities may be given only if they agree, as they do in a stored result."""
        if self.capacity_mah is not None:
            energy = _watt_hours(self.capacity_mah, self.cells_in_series, self.chemistry)
            if not math.isclose(energy, self.capacity_wh):
                raise KeyFault("capacity_mah", "give either capacity_wh or capacity_mah, not both.")
        return self

    @property
    def chemistry(self) -> Chemistry:
        return chemistry(self.cell)

    @property
    def nominal_volts(self) -> float:
        return self.chemistry.nominal_volts * self.cells_in_series

    @property
    def amp_hours(self) -> float:
        return self.capacity_wh / self.nominal_volts

    @property
    def most_volts(self) -> float:
        """The highest voltage to which it may be charged."""
        by_its_cells = self.chemistry.most_volts * self.cells_in_series
        if self.resting_volts and (self.cell is None or self.resting_volts[100] > by_its_cells):
            return self.resting_volts[100]
        return by_its_cells

    @property
    def ohms(self) -> float:
        """The resistance. By default, a large battery counts as many small cells in parallel."""
        if self.resistance_ohms is not None:
            return self.resistance_ohms
        in_parallel = max(self.amp_hours / _CELL_AMP_HOURS, 1)
        return _CELL_OHMS * self.cells_in_series / in_parallel

    @property
    def coldest_charge_celsius(self) -> float:
        given = self.min_charge_celsius
        return self.chemistry.charge_celsius[0] if given is None else given

    def resized(self, capacity_wh: float) -> tuple[str, float]:
        """The key and value that give another capacity, in the unit that this one was given in."""
        if self.capacity_mah is None:
            return "capacity_wh", capacity_wh
        return "capacity_mah", round(1000 * capacity_wh / self.nominal_volts, 6)

    @field_validator("cell")
    @classmethod
    def _known_cell(cls, given: Any) -> Any:
        return None if given is None else choose_cell(given)

    @field_validator("resting_volts")
    @classmethod
    def _rising(cls, table: dict[float, float] | None) -> dict[float, float] | None:
        if table is None:
            return None
        volts = [table[percent] for percent in sorted(table)]
        has_both_ends = 0 in table and 100 in table
        if not (
            has_both_ends and volts == sorted(volts) and 0 < volts[0] < volts[-1] < _MOST_VOLTS
        ):
            raise ValueError("give rising volts from 0 to 100 percent, like {0: 3.0, 100: 4.2}.")
        return table
