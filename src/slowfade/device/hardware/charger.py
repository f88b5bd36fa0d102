"""The `board.charger` section of a scenario: a preset's name, or a charger's figures."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from slowfade.common.schema import KeyFault, Section
from slowfade.common.yaml_file import read_yaml
from slowfade.device.hardware import catalogue

_MOST_VOLTS = 1000
_LEAST_STEP_VOLTS = 0.001
_MOST_SETTINGS = 100_000
_TOPOLOGIES = ("linear", "switching", "mppt")


def charger_keys(given: Any, folder: Path = Path()) -> Any:
    """The keys for a preset's name, a topology or a file's path. Anything else is left alone."""
    if not isinstance(given, str):
        return given
    text = given.strip()
    if text.lower() in _TOPOLOGIES:
        return {"topology": text.lower()}
    if not catalogue.find("charger", text) and catalogue.names_a_file(text, folder):
        return read_yaml(folder / text, if_empty="Give at least the charger's topology.")
    return {"name": text}


class Charger(Section):
    name: str | None = Field(None, description="A preset; any other key overrides it.")
    title: str = Field("charger", max_length=100, description="What the report calls it.")
    topology: Literal["linear", "switching", "mppt"] = Field(
        "linear", description="A linear charger passes the panel's current, and not its power."
    )
    volts: float | None = Field(
        None,
        gt=0,
        le=_MOST_VOLTS,
        description="Where it stops charging. Default: the highest that suits the battery.",
    )
    set_by: Literal["none", "resistor", "register"] = Field(
        "none", description="How that voltage can be changed. Firmware can set only a register."
    )
    volts_range: tuple[float, float, float] | None = Field(
        None, description="The voltages that it can be set to: lowest, highest and step."
    )
    volts_list: tuple[float, ...] = Field((), description="Or else each of them.")
    recharge_drop_volts: float = Field(
        0.1, ge=0, le=10, description="After a full charge, it starts again this far down."
    )
    stop_by: Literal["none", "pin", "register"] = Field(
        "none", description="How the chip can be told to stop. A pin must be wired to be of use."
    )
    power_path: bool = Field(False, description="It can feed the load past the battery.")
    quiescent_microamps: float = Field(0, ge=0, le=1e6, description="Its own drain on the battery.")
    max_input_volts: float | None = Field(
        None, gt=0, le=_MOST_VOLTS, description="The most that a panel may give it, with no load."
    )
    max_charge_milliamps: float | None = Field(
        None, gt=0, le=1e6, description="The most current that it can charge with."
    )
    notes: catalogue.Notes = ()
    unconfirmed: catalogue.Unconfirmed = ()
    source: catalogue.Credit = ""

    @model_validator(mode="before")
    @classmethod
    def _over_its_preset(cls, given: Any) -> Any:
        """Fill in the keys that are not stated from the preset that is named."""
        keys = charger_keys(given)
        if not isinstance(keys, Mapping) or keys.get("name") is None:
            return keys
        name = catalogue.find("charger", keys["name"])
        if name is None:
            otherwise = "give `linear`, `switching`, or its figures without a name"
            raise catalogue.unknown("charger", keys["name"], otherwise)
        stated = {key: value for key, value in keys.items() if value is not None}
        return catalogue.preset("charger", name) | stated | {"name": name}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.volts_range is not None:
            lowest, highest, step = self.volts_range
            rising = 0 < lowest <= highest <= _MOST_VOLTS and step >= _LEAST_STEP_VOLTS
            if not rising or (highest - lowest) / step > _MOST_SETTINGS:
                raise KeyFault(
                    "volts_range", "give volts_range as [lowest, highest, step], in volts."
                )
        if not all(0 < volts <= _MOST_VOLTS for volts in self.volts_list):
            raise KeyFault("volts_list", "give volts_list in volts, like [4.0, 4.1, 4.2].")
        if self.set_by != "none" and not (self.volts_range or self.volts_list):
            raise KeyFault(
                "set_by", f"with `set_by: {self.set_by}`, give volts_range or volts_list."
            )
        return self

    @property
    def settings_millivolts(self) -> list[int]:
        """What it can be set to, by a resistor or a register, from the lowest."""
        if self.set_by == "none":
            return []
        if self.volts_list or self.volts_range is None:
            return sorted({round(1000 * volts) for volts in self.volts_list})
        lowest, highest, step = (round(1000 * volts) for volts in self.volts_range)
        return list(range(lowest, highest + 1, step))
