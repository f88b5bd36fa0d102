"""Everything that `design` needs, and the checks that span several of its sections."""

import math
from collections.abc import Callable, Mapping
from typing import Any, Self

from pydantic import Field, PrivateAttr, field_validator, model_validator

from slowfade.aging.coefficients import CellChoice
from slowfade.aging.settings import Aging
from slowfade.common.schema import KeyFault, Section, Versioned, with_changes
from slowfade.device.hardware.battery import Battery
from slowfade.device.hardware.board import Board, check_board_suits
from slowfade.device.hardware.cells import UNKNOWN_LITHIUM_ION, laws_of
from slowfade.device.hardware.load import Load
from slowfade.device.hardware.log_file import LARGEST, File
from slowfade.device.hardware.panel import NO_LOAD_RISE, USB_VOLTS, Harvest
from slowfade.device.scenario.place import Place
from slowfade.device.words import CAPACITY_UNITS
from slowfade.errors import refuse

MINUTES_PER_DAY = 1440

_USUAL_PANEL_VOLTS = (6, 9, 12, 18, 36, 72)
_HEADROOM = 1.2  # a panel must rise above a full battery by this factor to fill it in the heat
_REGULATOR_EFFICIENCY = 0.85  # of a small step-down module
_HIGHEST_RESTART_PERCENT = 95
_STAND_IN_MAH = 3000
_OF_THE_SUPPLY = {"charger", "regulator"}  # the keys of a board that any kind of device takes


class Temperature(File):
    """The battery's temperature, as a series."""

    from_weather: bool = Field(False, description="Take the air's from the harvest's weather file.")
    sun_rise_celsius: float = Field(
        0, ge=0, le=80, description="How much warmer the enclosure is at 1,000 W/m2."
    )

    @model_validator(mode="before")
    @classmethod
    def _a_column_alone_is_the_weather_s(cls, given: Any) -> Any:
        if not isinstance(given, Mapping) or given.get("column") is None:
            return given
        if given.get("file") is None and given.get("from_weather") is None:
            return {**given, "from_weather": True}
        return given

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.from_weather and self.file is not None:
            raise KeyFault("from_weather", "give either from_weather or file, not both.")
        if self.sun_rise_celsius and not self.given:
            raise KeyFault("sun_rise_celsius", "it needs `from_weather: true`, or a file.")
        return self

    @property
    def given(self) -> bool:
        return self.from_weather or self.file is not None


def states_a_temperature(scenario: Mapping[str, Any]) -> bool:
    """Whether a scenario's keys say where the battery's temperature comes from."""
    temperature = scenario.get("temperature") or {}
    aging = scenario.get("aging") or {}
    if not isinstance(temperature, Mapping):
        return True
    if isinstance(aging, Mapping) and aging.get("temperature_celsius") is not None:
        return True
    return any(temperature.get(key) is not None for key in ("file", "from_weather", "column"))


def with_the_air(scenario: Mapping[str, Any]) -> dict[str, Any]:
    """The scenario with its battery at the weather's temperature, unless a key gives another."""
    changes = {} if states_a_temperature(scenario) else {"temperature.from_weather": True}
    return with_changes(scenario, changes)


class Target(Section):
    life_years: float | None = Field(
        None, gt=0, le=1000, description="Years of battery life. Default: as many as can be had."
    )
    max_dropped_percent: float | None = Field(
        None,
        ge=0,
        le=100,
        description="Load that may be lost. Default: next to nothing more than with no cap, or up "
        "to 2 points more where it can wait and a life is asked for.",
    )
    max_saving_percent: float = Field(
        20, ge=0, le=100, description="Share of the time that may be spent in the saving mode."
    )
    margin_percent: float = Field(
        5, ge=0, le=100, description="Extra life aimed for, since new weeks differ from old ones."
    )


class KitRules(Section):
    """The margin with which a kit must pass, and the prices by which the cheapest is chosen."""

    less_light_percent: float = Field(
        30, ge=0, le=90, description="A kit must get through with so much less light."
    )
    days_of_load: float = Field(
        5, ge=0, le=30, description="Its worn battery must hold the load of so many days."
    )
    colder_degrees: float = Field(
        0, ge=0, le=20, description="And with frost so much deeper, if that stops its charger."
    )
    price_per_watt: float = Field(5, gt=0, le=LARGEST, description="Of a panel, in any currency.")
    price_per_wh: float = Field(1, gt=0, le=LARGEST, description="Of a battery, in the same.")

    def price(self, watts: float = 0, wh: float = 0) -> float:
        return self.price_per_watt * watts + self.price_per_wh * wh


class Modelling(Section):
    slot_minutes: float = Field(60, ge=1, le=MINUTES_PER_DAY, description="Time between decisions.")
    energy_unit_wh: float | None = Field(
        None,
        gt=0,
        le=LARGEST,
        description="Default: near a slot's mean load, from 1/48 to 1/8 of the battery.",
    )
    backlog_wh: float | None = Field(
        None, gt=0, le=LARGEST, description="Load that can wait. Default: that of 16 hours."
    )
    intake_levels: int = Field(
        3, ge=1, le=16, description="Limits that curtailment can set; 1 is an on/off switch."
    )
    seed: int = Field(0, ge=0, lt=2**32, description="Seed of the simulations.")

    @field_validator("slot_minutes")
    @classmethod
    def _divides_a_day(cls, minutes: float) -> float:
        seconds = minutes * 60
        if seconds % 1 != 0 or (MINUTES_PER_DAY * 60) % seconds != 0:
            raise ValueError("give a length that divides a day, such as 15, 30, 60 or 120.")
        return minutes

    @property
    def slot_hours(self) -> float:
        return self.slot_minutes / 60

    @property
    def slots_per_day(self) -> int:
        return round(MINUTES_PER_DAY / self.slot_minutes)


def _unloaded_at(open_circuit_volts: float) -> float:
    """The rating, to half a volt, of a panel that gives at most this voltage with no load."""
    bare = math.floor(round(2 * open_circuit_volts / NO_LOAD_RISE, 6)) / 2
    return max(bare, min(open_circuit_volts, USB_VOLTS))


def _describes_a_board(keys: Any) -> bool:
    """Whether the `board` section gives more than the panel's way to the battery."""
    if isinstance(keys, Mapping):
        return any(key not in _OF_THE_SUPPLY for key in keys)
    return isinstance(keys, str)


def _leaves_out_the_battery(given: Any) -> bool:
    """Whether the keys are of an always-on device, and give no capacity."""
    if not isinstance(given, Mapping):
        return False
    load = given.get("load") or {}
    battery = given.get("battery") or {}
    if not (isinstance(load, Mapping) and isinstance(battery, Mapping)):
        return False
    can_wait = load.get("can_wait")
    is_always_on = _describes_a_board(given.get("board")) if can_wait is None else not can_wait
    return is_always_on and all(battery.get(key) is None for key in CAPACITY_UNITS)


class DesignScenario(Versioned):
    """Everything that `design` needs."""

    name: str = Field("Your device", max_length=200, description="The title of the report.")
    site: Place | None = Field(None, description="In place of harvest.file: fetch its weather.")
    harvest: Harvest = Harvest()
    load: Load = Load()
    battery: Battery = Field(description="Give at least battery.capacity_wh, or capacity_mah.")
    board: Board | None = None
    temperature: Temperature = Temperature()
    target: Target = Target()
    kit: KitRules = KitRules()
    model: Modelling = Modelling()
    aging: Aging = Aging()

    _has_a_battery: bool = PrivateAttr(True)

    @model_validator(mode="before")
    @classmethod
    def _a_board_is_always_on(cls, given: Any) -> Any:
        """A device with a board is always on, unless its load says otherwise."""
        if not isinstance(given, Mapping) or not _describes_a_board(given.get("board")):
            return given
        load = given.get("load") or {}
        if isinstance(load, Mapping) and load.get("can_wait") is None:
            return {**given, "load": {**load, "can_wait": False}}
        return given

    @model_validator(mode="before")
    @classmethod
    def _a_site_has_its_air(cls, given: Any) -> Any:
        """The battery follows a site's air temperature, unless it is given another."""
        if not isinstance(given, Mapping) or given.get("site") is None:
            return given
        return with_the_air(given)

    @model_validator(mode="after")
    def _check(self) -> Self:
        """Check the sections against each other, and turn the load's currents into powers."""
        self._check_the_temperature()
        self._check_an_always_on_device()
        self._check_the_site()
        self._check_the_cell()
        self._check_the_board()
        self._check_the_panel()
        return self.model_copy(update={"load": self.load.on(self.battery)})

    @model_validator(mode="wrap")
    @classmethod
    def _the_battery_may_be_left_out(cls, given: Any, validate: Callable[[Any], Self]) -> Self:
        """An always-on device then gets a stand-in, until its kit is chosen."""
        if not _leaves_out_the_battery(given):
            return validate(given)
        settings = validate(with_changes(given, {"battery.capacity_mah": _STAND_IN_MAH}))
        settings._has_a_battery = False
        return settings

    @property
    def has_a_battery(self) -> bool:
        """Whether its capacity was given. No changed copy remembers that it was not."""
        return self._has_a_battery

    def _check_the_temperature(self) -> None:
        if self.temperature.given and self.aging.temperature_celsius != Aging().temperature_celsius:
            raise KeyFault(
                "aging.temperature_celsius",
                "give either `temperature` or aging.temperature_celsius, not both.",
            )

    def _check_an_always_on_device(self) -> None:
        if self.load.can_wait:
            return
        if not self.battery.curtailment:
            raise KeyFault(
                "battery.curtailment",
                "an always-on device needs a charger that can stop at a "
                "ceiling. Remove this key; the report shows the life with no cap too.",
            )
        if self.battery.reserve_percent + self.load.restart_percent > _HIGHEST_RESTART_PERCENT:
            most = _HIGHEST_RESTART_PERCENT - self.battery.reserve_percent
            raise KeyFault("load.restart_percent", f"give at most {most:g} with this reserve.")

    def _check_the_site(self) -> None:
        if self.site is None:
            return
        if self.harvest.file is not None:
            raise KeyFault("site", "give either `site` or harvest.file, not both.")
        if self.harvest.latitude is not None:
            raise KeyFault("harvest.latitude", "leave it out, since the site has its own.")
        if self.harvest.panel_watts is None and self.load.can_wait:
            raise KeyFault("harvest.panel_watts", "a site needs the panel's rated power.")

    def _check_the_cell(self) -> None:
        if laws_of(self.cell):
            return
        no_law = f"We have no aging law to trust for {self.battery.chemistry.title}"
        if self.target.life_years is not None:
            raise refuse(f"{no_law}, so leave out target.life_years.", {"target.life_years": None})
        if self.load.can_wait:
            raise KeyFault(
                "load.can_wait",
                f"{no_law}, so work cannot be traded against its life. For outages and sizes, set "
                "`can_wait: false` under load.",
            )

    def _check_the_panel(self) -> None:
        panel = self.harvest
        is_flat = panel.tilt_degrees is None and panel.panel_watts is not None
        if is_flat and panel.azimuth_degrees is not None:
            raise KeyFault(
                "harvest.tilt_degrees",
                "a flat panel faces no way. Give a tilt, or leave out harvest.azimuth_degrees.",
            )
        full = self.battery.most_volts
        if not self.has_a_linear_charger:
            return
        cannot = f"a linear charger cannot fill a battery of {full:.3g} V"
        if self.panel_volts <= full:
            raise KeyFault(
                "harvest.panel_volts",
                f"{cannot} from a panel of {self.panel_volts:g} V. Give the panel's voltage at "
                "full power.",
            )
        if self.is_regulated and full >= USB_VOLTS:
            raise KeyFault(
                "board.charger",
                f"{cannot} from a regulator of {USB_VOLTS} V. Name another charger, or leave out "
                "board.regulator and board.panel_socket.",
            )

    def _check_the_board(self) -> None:
        if self.board is None:
            return
        check_board_suits(self.board, self.battery)
        beyond_the_charger = self.board.model_dump(exclude=_OF_THE_SUPPLY, exclude_defaults=True)
        if self.load.can_wait and beyond_the_charger:
            raise KeyFault(
                "board",
                "work that can wait takes only board.charger and board.regulator. For a device "
                "that is always on, set `can_wait: false` under load.",
            )

    def with_board_load(self) -> Self:
        """This scenario with the board's usual draw as its load, if it gives no other."""
        if self.board is None or self.board.milliamps is None:
            return self
        if self.load.watts is not None or self.load.file is not None:
            return self
        return self.changed({"load.milliamps": self.board.milliamps})

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A copy with dotted keys replaced. What came from mA or mAh is worked out anew."""
        derived: dict[str, Any] = {}
        if self.battery.capacity_mah is not None:
            derived["battery.capacity_wh"] = None
        if self.load.milliamps is not None:
            derived["load.watts"] = None
        if self.load.sleeps:
            derived["load.milliamps"] = None
        if self.load.saving_milliamps is not None:
            derived["load.saving_watts"] = None
        return super().changed(derived | dict(changes))

    @property
    def cell(self) -> CellChoice:
        """The cell that was named, or the default for this kind of device."""
        if self.battery.cell is not None:
            return self.battery.cell
        return "millner" if self.load.can_wait else UNKNOWN_LITHIUM_ION

    @property
    def cutoff_celsius(self) -> float:
        """The temperature below which the hardware lets no charge in."""
        is_stated = self.battery.min_charge_celsius is not None
        if self.board is None or self.load.can_wait:
            has_cutoff = is_stated or self.temperature.given
        elif self.board.frost_cutoff is None:
            has_cutoff = is_stated and not self.board.guards_frost
        else:
            has_cutoff = self.board.frost_cutoff
        return self.battery.coldest_charge_celsius if has_cutoff else -math.inf

    @property
    def has_direct_path(self) -> bool:
        return self.battery.direct_path or (self.board is not None and self.board.has_power_path)

    @property
    def most_charge_watts(self) -> float:
        """The lower of the battery's and the board's limits on charging; infinite with neither."""
        limits = [math.inf]
        if self.battery.max_charge_watts:
            limits.append(self.battery.max_charge_watts)
        if self.board and self.board.charge_limit_milliamps:
            limits.append(self.board.charge_limit_milliamps * self.battery.nominal_volts / 1000)
        return min(limits)

    @property
    def no_load_volts(self) -> float:
        """The open-circuit voltage on the panel's label, or that of a bare panel of its rating."""
        return self.harvest.open_circuit_volts or round(NO_LOAD_RISE * self.panel_volts, 2)

    @property
    def is_regulated(self) -> bool:
        """Whether a 5 V regulator feeds the charger.

        A 5 V panel is taken to have its own, if a bare one would pass the board's limit and no
        label says that it does.
        """
        if self.board is None:
            return False
        limit = self.board.input_limit_volts or math.inf
        needs_its_own = self.panel_volts <= USB_VOLTS <= limit < self.no_load_volts
        return self.board.is_regulated or (needs_its_own and not self.harvest.open_circuit_volts)

    @property
    def panel_volts(self) -> float:
        """The panel's voltage at full power: as given, or else the usual."""
        if self.harvest.panel_volts:
            return self.harvest.panel_volts
        if self.harvest.open_circuit_volts:
            return _unloaded_at(self.harvest.open_circuit_volts)
        return self.usual_panel_volts

    @property
    def usual_panel_volts(self) -> float:
        """The voltage of a panel that suits the device.

        That is the lowest usual rating that fills the battery, unless the board cannot take it
        with no load. No panel below 5 V is assumed, since 5 V panels are sold with a regulator.
        """
        least = _HEADROOM * self.battery.most_volts
        usual = min((volts for volts in _USUAL_PANEL_VOLTS if volts >= least), default=round(least))
        if self.board is None or self.board.is_regulated or not self.board.input_limit_volts:
            return usual
        return min(usual, _unloaded_at(self.board.input_limit_volts))

    @property
    def has_a_linear_charger(self) -> bool:
        charger = self.board.charger if self.board else None
        return charger is not None and charger.topology == "linear"

    @property
    def linear_share(self) -> float:
        """A linear charger holds its input at the battery's voltage, and keeps only the current."""
        if self.is_regulated:
            return _REGULATOR_EFFICIENCY * min(self.battery.nominal_volts / USB_VOLTS, 1)
        return min(self.battery.nominal_volts / self.panel_volts, 1)

    @property
    def charger_share(self) -> float:
        """What this charger gets from the panel, over what a switching one would."""
        return self.linear_share if self.has_a_linear_charger else 1
