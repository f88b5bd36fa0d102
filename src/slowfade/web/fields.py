"""The fields of the form, and the key of a scenario that each one sets."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, get_args, get_origin

from slowfade.device.hardware import catalogue
from slowfade.device.hardware.cells import UNKNOWN_LITHIUM_ION, chemistry
from slowfade.device.hardware.compass import read_facing, read_horizon
from slowfade.device.scenario.place import read_degrees
from slowfade.device.words import capitalised
from slowfade.logs.options import ReadOptions

Kind = Literal["number", "choice", "switch", "text", "list", "pairs"]

OTHER_BOARD = "other"
LIST_MARK = "|"


@dataclass(frozen=True)
class Field:
    """name: in the page's address. Where the command has a flag for it, it is that flag's name.
    key: the scenario's dotted key; empty for the fields that choose the weather.
    choices: the label of each value. No other value is passed on, so none can name a file.
    most: for a number, a limit below the scenario's own.
    other_units: the key that is set instead by a number of another kind, and that key's unit.
    reader: for a number that may be written in other ways than with a unit.
    """

    name: str
    label: str
    key: str = ""
    kind: Kind = "number"
    unit: str = ""
    default: str = ""
    placeholder: str = ""
    hint: str = ""
    choices: dict[str, str] = field(default_factory=dict)
    most: float | None = None
    other_units: dict[str, str] = field(default_factory=dict)
    reader: Callable[[str], Any] | None = None

    @property
    def keys(self) -> dict[str, str]:
        """The unit of each key that it can set."""
        return {self.key: self.unit, **self.other_units} if self.key else {}


def _titles(kind: catalogue.Kind) -> dict[str, str]:
    """Shortened, so that a board's firmware still shows in a closed list."""
    titles = {}
    for name in catalogue.names(kind):
        titles[name] = re.sub(r"( on \w+)?, under ", ", ", catalogue.preset(kind, name)["title"])
    return dict(sorted(titles.items(), key=lambda entry: entry[1].lower()))


def _cells() -> dict[str, str]:
    usual = {UNKNOWN_LITHIUM_ION: "Li-ion: any 18650 or 21700", "lipo": "LiPo", "lfp": "LiFePO4"}
    others = [name for name in catalogue.names("cell") if name not in usual]
    return usual | {name: capitalised(chemistry(name).title) for name in others}


SAMPLES = {"alaska": "pvlib:703165TY.csv", "carolina": "pvlib:723170TYA.CSV"}
BOARD_MILLIAMPS = {
    name: catalogue.preset("board", name).get("milliamps") for name in catalogue.names("board")
}

SOURCE = Field(
    "source",
    "Weather",
    kind="choice",
    default="sample",
    choices={"sample": "A sample", "site": "My place", "file": "A file"},
)
SAMPLE = Field(
    "sample",
    "Sample site",
    kind="choice",
    default="alaska",
    hint="One typical year. It needs no network.",
    choices={"alaska": "Sand Point, Alaska (55° N)", "carolina": "Greensboro, USA (36° N)"},
)
SITE = Field(
    "site",
    "Coordinates",
    kind="text",
    placeholder="52.52, 13.40",
    hint="Paste them from a map. When you press Fetch or Enter, they are sent to PVGIS, a service "
    "of the European Commission, for all its years of weather. Nothing else is sent.",
)
UPLOAD = Field("weather", "Weather file", kind="text")
TRIED = Field("tried", "Tried for this board", kind="text")

BOARD = Field(
    "board",
    "Board",
    "board.name",
    kind="choice",
    default="rak4631",
    choices=_titles("board") | {OTHER_BOARD: "Another board, with a linear charger"},
)
DEVICE = (
    BOARD,
    Field(
        "load_ma",
        "Load",
        "load.milliamps",
        unit="mA",
        hint="The mean, in mA or W. Empty takes the board's.",
        other_units={"load.watts": "W"},
        most=1e6,
    ),
    Field(
        "saving_ma",
        "Saving mode",
        "load.saving_milliamps",
        unit="mA",
        placeholder="none",
        hint="Only if you program one.",
        other_units={"load.saving_watts": "W"},
        most=1e6,
    ),
    Field(
        "panel_watts",
        "Panel",
        "harvest.panel_watts",
        unit="W",
        default="3",
        placeholder="choose for me",
        most=1e5,
    ),
    Field(
        "tilt",
        "Tilt from flat",
        "harvest.tilt_degrees",
        unit="°",
        default="50",
        placeholder="flat",
        hint="Empty is flat; the kit then has the best tilt.",
    ),
    Field(
        "azimuth",
        "Panel faces",
        "harvest.azimuth_degrees",
        placeholder="equator",
        hint="Such as east, SW or 135°.",
        reader=read_facing,
    ),
    Field(
        "horizon",
        "Trees and walls",
        "harvest.horizon_degrees",
        unit="°",
        placeholder="none",
        hint="How high: 20 all round, or 0, 10, 25, 10 for N, E, S, W. Leave out hills.",
        reader=read_horizon,
    ),
    Field(
        "battery_mah",
        "Battery",
        "battery.capacity_mah",
        unit="mAh",
        default="3000",
        placeholder="choose for me",
        hint="Or type 3 Ah or 11 Wh.",
        most=1e8,
        other_units={"battery.capacity_wh": "Wh"},
    ),
    Field("cells_in_series", "Cells in series", "battery.cells_in_series", placeholder="1"),
    Field(
        "cell",
        "Cell",
        "battery.cell",
        kind="choice",
        default=UNKNOWN_LITHIUM_ION,
        choices=_cells(),
    ),
)

CHARGING = (
    Field(
        "charger",
        "Charger",
        "board.charger",
        kind="choice",
        choices={
            "": "The board's own",
            "linear": "Any linear charger",
            "switching": "Any switching charger",
            **_titles("charger"),
        },
    ),
    Field(
        "charge_switch",
        "Charge switch added",
        "board.charge_switch",
        kind="switch",
        hint="Firmware can stop the charger, as by a MOSFET.",
    ),
)

FURTHER = (
    Field("sleep_ua", "Load asleep", "load.sleep_microamps", unit="µA", hint="In place of Load."),
    Field("awake_ma", "Load awake", "load.awake_milliamps", unit="mA"),
    Field("awake_seconds", "Awake for", "load.awake_seconds", unit="s"),
    Field("every_minutes", "Once in", "load.every_minutes", unit="min"),
    Field(
        "less_light", "Kit's margin of light", "kit.less_light_percent", unit="%", placeholder="30"
    ),
    Field("days_of_load", "Kit's reserve", "kit.days_of_load", unit="days", placeholder="5"),
    Field("panel_volts", "Panel voltage", "harvest.panel_volts", unit="V", placeholder="usual"),
    Field(
        "open_circuit_volts",
        "Panel with no load",
        "harvest.open_circuit_volts",
        unit="V",
        placeholder="usual",
        hint="Voc on its label.",
    ),
    Field("loss_percent", "Dirt and shade", "harvest.loss_percent", unit="%", placeholder="usual"),
    Field(
        "sun_rise_celsius",
        "Box warming",
        "temperature.sun_rise_celsius",
        unit="°C",
        placeholder="0",
        hint="Above the air, in full sun.",
    ),
    Field(
        "shutdown_volts", "Shuts down at", "board.shutdown_volts", unit="V", placeholder="preset"
    ),
    Field("wake_volts", "Wakes at", "board.wake_volts", unit="V", placeholder="preset"),
    Field(
        "wake_delay_hours", "Wakes every", "board.wake_delay_hours", unit="h", placeholder="preset"
    ),
    Field("life_years", "Life wanted", "target.life_years", unit="years", placeholder="longest"),
    Field("regulator", "5 V regulator added", "board.regulator", kind="switch"),
    Field("frost_cutoff", "Charger stops in frost", "board.frost_cutoff", kind="switch"),
    Field("direct_path", "Panel can feed the load directly", "battery.direct_path", kind="switch"),
    Field("thermometer", "Thermometer added", "board.thermometer", kind="switch"),
    Field("gauge", "Fuel gauge added", "board.gauge", kind="switch"),
    Field("clock", "Board knows the date", "board.clock", kind="switch"),
)


def _literal_values(annotation: object) -> list[str]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [value for part in get_args(annotation) for value in _literal_values(part)]


def _reading_field(section: str, option: str) -> Field:
    """One of the options that say how a file is read. None of them names a file."""
    about = ReadOptions.model_fields[option]
    values = _literal_values(about.annotation)
    kinds: dict[object, Kind] = {tuple: "list", dict: "pairs"}
    kind = "choice" if values else kinds.get(get_origin(about.annotation), "text")
    how = {"list": f" Put {LIST_MARK} between several.", "pairs": " Write COLUMN=VALUE."}
    is_of_the_light = section == "harvest"
    name = option if is_of_the_light else f"{section}_{option}"
    return Field(
        name=name,
        label=capitalised(name.replace("_", " ")),
        key=f"{section}.{option}",
        kind=kind,
        hint=f"{about.description}{how.get(kind, '')}" if is_of_the_light else "",
        choices={"": "Not given", **{value: value for value in values}} if values else {},
    )


LATITUDE = Field(
    "latitude",
    "Latitude",
    "harvest.latitude",
    unit="°",
    hint="For a tilt or a horizon, if the file lacks it: 46.3 N or 33.9 S.",
    reader=partial(read_degrees, axis="latitude"),
)
READING = (
    *(_reading_field("harvest", option) for option in ReadOptions.model_fields),
    *(_reading_field("temperature", option) for option in ("column", "unit")),
)

OF_THE_DEVICE = (*DEVICE, *CHARGING, *FURTHER)
OF_THE_SOURCE = {"sample": (SAMPLE,), "site": (SITE,), "file": (UPLOAD, LATITUDE, *READING)}
FIELDS = (SOURCE, SAMPLE, SITE, UPLOAD, LATITUDE, *READING, *OF_THE_DEVICE, TRIED)
BY_KEY = {key: field for field in FIELDS for key in field.keys}
