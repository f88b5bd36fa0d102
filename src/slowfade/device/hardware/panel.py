"""The `harvest` section: a panel, or any other harvester."""

from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from slowfade.common.schema import KeyFault
from slowfade.device.hardware.compass import read_facing, read_horizon
from slowfade.device.hardware.log_file import LARGEST, Log

NO_LOAD_RISE = 1.2  # a crystalline panel's open-circuit voltage, over that at full power
FROST_RISE = 1.1  # that voltage at -10 C, over the label's at 25 C
USB_VOLTS = 5  # what a regulator gives, whether it is built into the panel or added


class Harvest(Log):
    panel_watts: float | None = Field(
        None, gt=0, le=LARGEST, description="For irradiance: the panel's output at 1,000 W/m2."
    )
    panel_model: Literal["physical", "ideal"] = Field(
        "physical",
        description="With reflection, low light and heat; or in proportion to the light.",
    )
    panel_volts: float | None = Field(
        None,
        gt=0,
        le=1000,
        description="Its voltage at full power. Default: 6 for one lithium cell, and 18 for a 12 V "
        "battery; or less, if the board cannot take that.",
    )
    open_circuit_volts: float | None = Field(
        None,
        gt=0,
        le=1500,
        description="Its voltage with no load, from its label. Default: 1.2 times panel_volts.",
    )
    levels: int = Field(4, ge=1, le=16, description="Levels of recent harvest that are told apart.")
    memory_hours: float = Field(4, ge=0, le=1000, description="Half-life of the recent harvest.")
    tilt_degrees: float | None = Field(
        None, ge=0, le=90, description="The panel's tilt, if the file is of horizontal irradiance."
    )
    azimuth_degrees: float | None = Field(
        None,
        ge=0,
        le=360,
        description="Where it faces: 90 is east; or a word such as south-east or ESE. Default: the "
        "equator.",
    )
    horizon_degrees: tuple[float, ...] | None = Field(
        None,
        description="How high trees and walls stand, from 0 to 90: one figure for an even ring, or "
        "several clockwise from north. PVGIS's light allows for hills already.",
    )
    latitude: float | None = Field(
        None,
        ge=-90,
        le=90,
        description="For the sun's height, if the file lacks it; south is negative.",
    )
    solar: bool = Field(True, description="Daily totals follow the sun. False spreads them evenly.")
    loss_percent: float = Field(
        0, ge=0, le=99, description="Lost to dirt, shade, wiring and a switching charger."
    )
    sensed_when_curtailed: bool = Field(
        True, description="The device can measure harvest that it refuses, as by a light sensor."
    )

    @field_validator("azimuth_degrees", mode="before")
    @classmethod
    def _by_the_compass(cls, given: Any) -> float:
        return read_facing(given)

    @field_validator("horizon_degrees", mode="before")
    @classmethod
    def _as_heights(cls, given: Any) -> list[float]:
        return read_horizon(given)

    @property
    def is_shaded(self) -> bool:
        return any(self.horizon_degrees or ())

    @property
    def needs_the_sun(self) -> bool:
        """Whether a tilt or a horizon makes even an ideal panel depend on where the sun stands."""
        return bool(self.tilt_degrees) or self.is_shaded

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.open_circuit_volts and self.open_circuit_volts < (self.panel_volts or 0):
            raise KeyFault(
                "open_circuit_volts",
                f"with no load a panel gives at least its {self.panel_volts:g} V of full power. "
                "On its label, Voc is the first and Vmp the second.",
            )
        return self
