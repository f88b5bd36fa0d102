"""Reading `design.json`. All that an export takes from it is checked, so no text becomes code."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from slowfade.common.files import read_json
from slowfade.device.simulation.device import NO_LIMIT, Limits
from slowfade.device.site.record import MONTHS
from slowfade.errors import InputError

FILE_NAME = "design.json"
_VERSION = 1

_Count = Annotated[int, Field(ge=0, le=NO_LIMIT)]
_Percent = Annotated[int, Field(ge=0, le=100)]
_Amount = Annotated[float, Field(ge=0, le=1e100)]
_Positive = Annotated[_Amount, Field(gt=0)]
_Volts = Annotated[float, Field(gt=0, le=NO_LIMIT / 1000)]


class _Part(BaseModel):
    model_config = ConfigDict(strict=True, allow_inf_nan=False)


class _Figures(_Part):
    life_years: _Positive | None
    longest_life_years: _Positive | None = None
    dropped_share: _Amount
    mean_squared_backlog: _Amount


class _Controller(_Part):
    replayed: _Figures


class _Verdict(_Part):
    recommended: str


class _Answer(_Part):
    survives: Literal["yes", "no", "unknown"] = "unknown"
    allowed_dropped_share: _Amount | None = None


class _Schedule(_Part):
    ceiling_percent: list[_Percent] = Field(min_length=MONTHS, max_length=MONTHS)
    volts_by_percent: list[_Volts] | None = Field(min_length=101, max_length=101)
    full_charge_days: _Count | None
    notes: list[str]


class _Goal(_Part):
    life_years: _Positive | None
    dropped_share: _Amount


class _Supply(_Part):
    carries: bool
    tolerated: _Amount


class _Firmware(_Part):
    unit_wh: _Positive
    limits: dict[str, _Count]


class _Charger(_Part):
    title: str
    notes: list[str] = []
    stop_by: str = ""


class _Board(_Part):
    charger: _Charger = _Charger(title="")
    notes: list[str] = []
    thermometer: bool = False
    clock: bool = False


class _Load(_Part):
    duty_percent: _Amount = 100


class _Settings(_Part):
    name: str
    load: _Load
    battery: dict
    board: _Board = _Board()


class _Change(_Part):
    name: str


class _Design(_Part):
    """What every release has stored."""

    version: int = Field(ge=1)
    ceiling: float = Field(gt=0, le=1)
    verification: dict | None


class _ReplayedDesign(_Design):
    """A design that has a schedule, and the figures of its firmware."""

    answer: _Answer = _Answer()
    verdict: _Verdict
    controllers: dict[str, _Controller]
    schedule: _Schedule
    goal: _Goal
    supply: _Supply
    firmware: _Firmware
    settings: _Settings

    @model_validator(mode="after")
    def _check(self) -> Self:
        Limits(**self.firmware.limits)
        needed = {"serve_at_once", "charge_cap", "schedule", self.verdict.recommended}
        if self.verification is not None:
            needed.add("policy")
        for name in needed:
            if self.controllers[name].replayed.life_years is None and self.goal.life_years:
                raise ValueError("a life is asked for, and not known")
        return self


class _ControlledDesign(_ReplayedDesign):
    """One that may have `slowfade_control` too. `stored_rule` checks the rule's own numbers."""

    rule: dict | None
    usable: list[str]
    changes: list[_Change]

    @model_validator(mode="after")
    def _check_the_control(self) -> Self:
        if (self.rule is not None) != ("control" in self.controllers):
            raise ValueError("the control lacks its rule or its figures")
        return self


def _check(summary: dict[str, Any]) -> None:
    """Validate a design as one of the newest release of which it has any key."""
    if summary.keys() & {"rule", "usable"}:
        _ControlledDesign.model_validate(summary)
    elif summary.keys() & {"firmware", "schedule"}:
        _ReplayedDesign.model_validate(summary)
    elif _Design.model_validate(summary).verification is None:
        raise ValueError("a design of the first release has a policy")


def read_summary(path: Path) -> dict[str, Any]:
    """The content of a `design.json` of any release. Raises `InputError` if it is damaged."""
    try:
        summary = read_json(path)
        version = summary["version"]
        if not version > _VERSION:
            _check(summary)
            return summary
    except (OSError, ValueError, LookupError, TypeError):
        raise InputError(f"{path} is damaged. Run `slowfade design` again.") from None
    raise InputError(f"{path} has format version {version}. Upgrade slowfade.")
