"""A cell by the name that its owner knows: its voltages, its limits, and which laws age it.

This module imports nothing heavy, so that a mistake is reported at once.
"""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, Self

from pydantic import model_validator

from slowfade.aging.coefficients import LAW_NAMES, CellChoice, Coefficients
from slowfade.common.schema import KeyFault, Section
from slowfade.common.yaml_file import read_yaml
from slowfade.device.hardware import catalogue

UNKNOWN_LITHIUM_ION = "li-ion"


class Chemistry(Section):
    """A file of `presets/cells`. Voltages are those of one cell.

    laws: the aging laws whose range stands for it; none if there is no law to trust.
    sold_mah: the usual capacities on sale, from the least.
    volts: its resting voltage at evenly spaced states of charge, unless its one law has that.
    curves: where the make is not known, the cells whose voltages it may have.
    wants_full_charge: it is harmed by seldom being full.
    caveat: what a reader must know of its years, or of their absence.
    """

    title: str
    aliases: tuple[str, ...] = ()
    laws: tuple[str, ...] = ()
    nominal_volts: float
    most_volts: float
    charge_celsius: tuple[float, float]
    use_celsius: tuple[float, float]
    self_discharge_percent_per_month: float
    sold_mah: tuple[float, ...] = (3000,)
    volts: tuple[float, ...] = ()
    curves: tuple[str, ...] = ()
    wants_full_charge: bool = False
    caveat: str = ""
    unconfirmed: tuple[str, ...] = ()
    source: str

    @model_validator(mode="after")
    def _has_a_voltage(self) -> Self:
        if not (self.volts or self.curves or len(self.laws) == 1):
            raise KeyFault("volts", "give the resting voltages, or `curves`, or exactly one law.")
        return self


@cache
def _preset(name: str) -> Chemistry:
    return Chemistry.parse(catalogue.preset("cell", name), f"the preset {name}")


def chemistry(cell: CellChoice | None) -> Chemistry:
    """A cell's figures. One that is known only by an aging law gets those of lithium-ion."""
    if isinstance(cell, str) and cell in catalogue.names("cell"):
        return _preset(cell)
    return _preset(UNKNOWN_LITHIUM_ION)


def laws_of(cell: CellChoice) -> tuple[CellChoice, ...]:
    """The laws that give a cell's life: one, a range of several, or none."""
    if isinstance(cell, Coefficients) or cell in LAW_NAMES:
        return (cell,)
    return chemistry(cell).laws


@cache
def _aliases() -> dict[str, str]:
    """The preset's name for each of its other names, such as li-ion for 18650."""
    presets = {}
    for name in catalogue.names("cell"):
        for alias in _preset(name).aliases:
            presets[alias] = name
    return presets


def _built_in(text: str) -> str | None:
    """The law or preset that a text names, if any."""
    if text.lower() in LAW_NAMES:
        return text.lower()
    if name := catalogue.find("cell", text):
        return name
    spellings = {catalogue.spelling(alias): name for alias, name in _aliases().items()}
    return spellings.get(catalogue.spelling(text))


def choose_cell(given: Any, folder: Path = Path()) -> CellChoice:
    """The cell that is given by a name, a mapping of coefficients, or a YAML file of them."""
    if isinstance(given, Mapping | Coefficients):
        return Coefficients.parse(given, "the cell's coefficients")
    text = str(given).strip()
    if name := _built_in(text):
        return name
    if catalogue.names_a_file(text, folder):
        return Coefficients.parse(read_yaml(folder / text), text)
    otherwise = "give a YAML file of your own coefficients"
    raise catalogue.unknown("cell", text, otherwise, aliases=_aliases())
