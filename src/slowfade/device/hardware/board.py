"""The `board` section: what the firmware can see and do, and when the board stops and wakes."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from pydantic import Field, model_validator

from slowfade.common.schema import KeyFault, Section
from slowfade.common.yaml_file import read_yaml
from slowfade.device.hardware import catalogue
from slowfade.device.hardware.battery import Battery
from slowfade.device.hardware.charger import Charger, charger_keys
from slowfade.errors import InputError

VISIT_DAYS = 7  # until someone resets a board that does not wake itself
_USUAL_DROP = 0.1  # volts a cell, before a charger of unknown make starts again
CHARGER_TOLERANCE = 1.005  # 4.208 V suits a 4.2 V cell

OF_ITS_OWN_CHARGER = ("max_charge_milliamps", "max_input_volts", "panel_socket")
"""The keys of a preset that no longer hold once the panel goes to another charger."""


def _own_file(path: Path) -> dict[str, Any]:
    keys = read_yaml(path, if_empty="Give the board's keys, such as `charge_switch: true`.")
    if not isinstance(keys, dict):
        raise InputError(
            f"{path} is no board. Write `key: value` pairs, as under `board`.", key="board.name"
        )
    return keys


def board_keys(given: Any, folder: Path = Path()) -> Any:
    """The keys of a board that is given by name or by keys, with the user's own files read in.

    Anything else is returned as it is, for validation to refuse.
    """
    keys = {"name": given} if isinstance(given, str) else given
    if not isinstance(keys, Mapping):
        return given
    stated = {key: value for key, value in keys.items() if value is not None}
    if "charger" in stated:
        stated["charger"] = charger_keys(stated["charger"], folder)
    name = str(stated.get("name", "")).strip()
    if not name or catalogue.find("board", name) or not catalogue.names_a_file(name, folder):
        return stated
    own = _own_file(folder / name)
    if "charger" in own:
        own["charger"] = charger_keys(own["charger"], (folder / name).parent)
    return own | {key: value for key, value in stated.items() if key != "name"}


class Board(Section):
    name: str | None = Field(
        None, description="A preset, or a YAML file of these keys; any other key overrides it."
    )
    title: str = Field("", max_length=100, description="What the report calls it.")
    charger: Charger | None = Field(None, description="A preset's name, or its figures.")
    charge_switch: bool | None = Field(
        None,
        description="Firmware can stop the charger, by a pin, a register or an added MOSFET. "
        "Default: if the charger has a register for it.",
    )
    clock: bool = Field(False, description="It knows the date, at least most of the time.")
    gauge: bool = Field(False, description="It has a fuel gauge, and not only a voltmeter.")
    thermometer: bool = Field(False, description="It can read the battery's temperature.")
    frost_cutoff: bool | None = Field(
        None,
        description="The hardware itself refuses to charge in frost. Default: only if "
        "battery.min_charge_celsius is given, and no firmware can keep it.",
    )
    shutdown_volts: float | None = Field(
        None, gt=0, le=1000, description="It stops here, or at the reserve if that comes first."
    )
    wake_volts: float | None = Field(
        None, gt=0, le=1000, description="It starts again here. Default: load.restart_percent."
    )
    wake_delay_hours: float = Field(
        0, ge=0, le=1000, description="Once down, it looks only so often whether it may start."
    )
    wakes_itself: bool = Field(
        True, description=f"If false, someone is taken to reset it every {VISIT_DAYS} days."
    )
    milliamps: float | None = Field(None, gt=0, le=1e6, description="The load, if none is given.")
    saving_milliamps: float | None = Field(
        None, gt=0, le=1e6, description="A saving mode that your own firmware could switch to."
    )
    low_power_setting: str | None = Field(
        None, max_length=100, description="A setting of its firmware that lowers the draw for good."
    )
    low_power_milliamps: float | None = Field(
        None, gt=0, le=1e6, description="Its draw with that setting, for the report to suggest."
    )
    max_charge_milliamps: float | None = Field(
        None,
        gt=0,
        le=1e6,
        description="Its highest charging current. Default: its charger's.",
    )
    max_input_volts: float | None = Field(
        None,
        gt=0,
        le=1000,
        description="The most that a panel may give it, with no load. Default: its charger's.",
    )
    panel_socket: bool = Field(
        True,
        description="If false, a panel must feed its USB socket through a regulator.",
    )
    regulator: bool = Field(
        False, description="A 5 V step-down regulator is fitted between the panel and the board."
    )
    notes: catalogue.Notes = ()
    unconfirmed: catalogue.Unconfirmed = ()
    source: catalogue.Credit = ""

    @model_validator(mode="before")
    @classmethod
    def _over_its_preset(cls, given: Any) -> Any:
        """Fill in the keys that are not stated from the preset that is named.

        The limits of the preset's input belong to its own charger, and are dropped with it.
        """
        stated = board_keys(given)
        if not isinstance(stated, Mapping) or "name" not in stated:
            return stated
        name = catalogue.find("board", stated["name"])
        if name is None:
            raise catalogue.unknown("board", stated["name"], "give its keys without a name")
        preset = catalogue.preset("board", name)
        charger = stated.get("charger")
        chip = charger.get("name") if isinstance(charger, Mapping) else None
        is_its_own = catalogue.spelling(chip) == catalogue.spelling(preset["charger"])
        if charger is not None and not is_its_own:
            preset = {key: value for key, value in preset.items() if key not in OF_ITS_OWN_CHARGER}
        return preset | dict(stated) | {"name": name}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.shutdown_volts and self.wake_volts and self.wake_volts <= self.shutdown_volts:
            raise KeyFault(
                "wake_volts",
                f"{self.wake_volts:g} V must be above board.shutdown_volts, which is "
                f"{self.shutdown_volts:g} V.",
            )
        if self.low_power_milliamps and not (self.low_power_setting and self.milliamps):
            raise KeyFault(
                "low_power_milliamps",
                "give board.low_power_setting too, and board.milliamps, the draw without it.",
            )
        return self

    @property
    def input_limit_volts(self) -> float | None:
        """The highest voltage that the panel may have, if it is known."""
        return self.max_input_volts or (self.charger.max_input_volts if self.charger else None)

    @property
    def charge_limit_milliamps(self) -> float | None:
        """The highest current with which it charges, if it is known."""
        of_the_charger = self.charger.max_charge_milliamps if self.charger else None
        return self.max_charge_milliamps or of_the_charger

    @property
    def is_regulated(self) -> bool:
        """Whether the panel reaches it through a regulator, as it must if there is no socket."""
        return self.regulator or not self.panel_socket

    @property
    def has_switch(self) -> bool:
        """Whether its firmware can stop the charger."""
        if self.charge_switch is not None:
            return self.charge_switch
        return self.charger is not None and self.charger.stop_by == "register"

    @property
    def sets_voltage(self) -> bool:
        """Whether its firmware can set the voltage at which the charger stops."""
        return self.charger is not None and self.charger.set_by == "register"

    @property
    def has_power_path(self) -> bool:
        """Whether the panel can feed the load past the battery.

        A charger that cannot be told to stop is switched in the panel's lead, which cuts that path.
        """
        if self.charger is None or not self.charger.power_path:
            return False
        return self.charger.stop_by != "none" or not self.has_switch

    @property
    def guards_frost(self) -> bool:
        """Whether its firmware can stop the charger in frost."""
        return self.thermometer and self.has_switch

    def settings_millivolts(self, battery: Battery) -> list[int]:
        """What its charger can be set to without harm to the battery, from the lowest."""
        accepted = self.charger.settings_millivolts if self.charger else []
        highest = round(1000 * battery.most_volts)
        return [millivolts for millivolts in accepted if millivolts <= highest]

    def charger_volts(self, battery: Battery) -> float:
        """Where the charger stops, if no firmware sets it."""
        volts = self.charger.volts if self.charger else None
        settings = self.settings_millivolts(battery)
        if settings and (volts is None or volts > CHARGER_TOLERANCE * battery.most_volts):
            return settings[-1] / 1000
        return volts or battery.most_volts

    def recharge_drop(self, battery: Battery) -> float:
        """The volts by which a full battery must fall before the charger starts again."""
        if self.charger is None:
            return _USUAL_DROP * battery.cells_in_series
        return self.charger.recharge_drop_volts


UNNAMED = Board(charge_switch=True, clock=True, gauge=True)
"""What a scenario with no `board` is taken to have."""
