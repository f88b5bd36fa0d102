"""The `board` section: its charger, what its firmware can do, and whether it suits the battery."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from slowfade.common.schema import KeyFault, Section, refusal
from slowfade.common.yaml_file import read_yaml
from slowfade.device.hardware import catalogue
from slowfade.device.hardware.battery import Battery
from slowfade.errors import InputError

_MOST_VOLTS = 1000
_LEAST_STEP_VOLTS = 0.001
_MOST_SETTINGS = 100_000
_TOPOLOGIES = ("linear", "switching", "mppt")

VISIT_DAYS = 7  # until someone resets a board that does not wake itself
_USUAL_DROP = 0.1  # volts a cell, before a charger of unknown make starts again
CHARGER_TOLERANCE = 1.005  # 4.208 V suits a 4.2 V cell

OF_ITS_OWN_CHARGER = ("max_charge_milliamps", "max_input_volts", "panel_socket")
"""The keys of a preset that no longer hold once the panel goes to another charger."""

# Where a board is advised to stop and to start again, in percent of the charge.
_SHUTDOWN_PERCENT = 5
_WAKE_PERCENT = 20
_LEAST_GAP_VOLTS = 0.02

_CHECK = "Check battery.cell and battery.cells_in_series"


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


def traps(board: Mapping[str, Any]) -> list[str]:
    """What the presets of a board and its charger warn of, from its keys as they are stored."""
    charger = board.get("charger") or {}
    of_the_charger = [f"{charger['title']}: {note}" for note in charger.get("notes", ())]
    return [*board.get("notes", ()), *of_the_charger]


UNNAMED = Board(charge_switch=True, clock=True, gauge=True)
"""What a scenario with no `board` is taken to have."""


def _in_words(battery: Battery) -> str:
    return f"a {battery.nominal_volts:.3g} V {battery.chemistry.title} battery"


def _charger_fault(board: Board, battery: Battery) -> str | None:
    volts = board.charger_volts(battery)
    if board.charger and board.charger.set_by != "none" and not board.settings_millivolts(battery):
        volts = board.charger.settings_millivolts[0] / 1000  # even its lowest is too high
    if volts > CHARGER_TOLERANCE * battery.most_volts:
        return (
            f"it charges to {volts:g} V, and {_in_words(battery)} may take only "
            f"{battery.most_volts:.3g} V. {_CHECK}, or name another charger."
        )
    if volts < battery.nominal_volts:
        return (
            f"it charges to only {volts:g} V, which cannot fill {_in_words(battery)}. {_CHECK}, "
            "or name another charger."
        )
    return None


def _level_faults(board: Board, battery: Battery, charged_volts: float) -> dict[str, str]:
    """By dotted key, the voltages of stopping and waking that the battery cannot have."""
    levels = {"board.shutdown_volts": board.shutdown_volts, "board.wake_volts": board.wake_volts}
    lowest = battery.most_volts / 2
    highest = min(charged_volts, battery.most_volts)
    faults = {}
    for key, volts in levels.items():
        if volts and not lowest < volts < highest:
            faults[key] = (
                f"{volts:g} V does not suit {_in_words(battery)} that is charged to "
                f"{charged_volts:g} V. {_CHECK}, or give the voltage that your firmware uses."
            )
    return faults


def _suitable_levels(battery: Battery) -> dict[str, float]:
    """Both at once, since one that is left as it is might lie on the wrong side of the other."""
    from slowfade.device.hardware.voltage import battery_curves, middle_curve

    curve = middle_curve(battery_curves(battery))
    shutdown = max(float(curve[_SHUTDOWN_PERCENT]), battery.most_volts / 2 + _LEAST_GAP_VOLTS)
    wake = max(float(curve[_WAKE_PERCENT]), shutdown + _LEAST_GAP_VOLTS)
    return {"board.shutdown_volts": round(shutdown, 2), "board.wake_volts": round(wake, 2)}


def check_board_suits(board: Board, battery: Battery) -> None:
    """Raise one `InputError` with every fault of the board, and a remedy that mends them all."""
    faults = {}
    remedy: dict[str, Any] = {}
    charged_volts = board.charger_volts(battery)
    if text := _charger_fault(board, battery):
        faults["board.charger"] = text
        # A charger that is named only by its kind is taken to be made for the battery.
        is_linear = board.charger is not None and board.charger.topology == "linear"
        remedy["board.charger"] = "linear" if is_linear else "switching"
        charged_volts = battery.most_volts
    if level_faults := _level_faults(board, battery, charged_volts):
        faults |= level_faults
        remedy |= _suitable_levels(battery)
    if faults:
        raise refusal("the board", faults, [remedy])
