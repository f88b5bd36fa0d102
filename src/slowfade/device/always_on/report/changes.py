"""What would help most, as rows of text. `summary` is `design.json`."""

from typing import Any, NamedTuple

from slowfade.device.always_on.sizing.tilt import WORTH_TURNING
from slowfade.device.hardware.board import OF_ITS_OWN_CHARGER
from slowfade.device.report.rows import Figures, Summary, capacity_cell, life_cell
from slowfade.device.report.words import capitalised
from slowfade.logs.wording import listed

_WITH_THE_CHARGER = {f"board.{key}" for key in OF_ITS_OWN_CHARGER}  # these go by themselves


class ChangeRow(NamedTuple):
    text: str
    keys: str
    settings: dict[str, Any]
    hours_down: str
    hours_saving: str
    life: str
    capacity: str


def _key(key: str, value: object) -> str:
    if value is None:
        return f"remove `{key}`"
    return f"`{key}: {value:.6g}`" if type(value) is float else f"`{key}: {str(value).lower()}`"


def _row(change: Figures) -> ChangeRow:
    keys = {key: value for key, value in change["settings"].items() if key not in _WITH_THE_CHARGER}
    saving = change["hours_saving_per_year"]
    return ChangeRow(
        text=capitalised(change["text"]),
        keys=" ".join(_key(key, value) for key, value in keys.items()),
        settings=keys,
        hours_down=f"{change['hours_down_per_year']:,.1f}",
        hours_saving=f"{saving:,.0f}" if saving else "",
        life=life_cell(change),
        capacity=capacity_cell(change["least_capacity"]),
    )


def change_rows(summary: Summary) -> list[ChangeRow]:
    """The device as it is, and then each change that helps, from the best."""
    helping = [change for change in summary["changes"] if change["helps"]]
    return [_row(change) for change in (summary["baseline"], *helping)]


_SHORT_NAMES = {
    "tilt": "another tilt",
    "larger_panel": "a larger panel",
    "second_cell": "a second cell",
    "switching_charger": "a switching charger",
    "shade": "shade for the box",
    "direct_path": "a direct path",
    "lifepo4": "LiFePO4",
    "ceiling": "a ceiling",
    "switch": "a switch for the charger",
    "saving": "the saving mode",
    "low_power_setting": "the firmware's setting for low power",
}


def of_no_help(summary: Summary) -> str:
    """The changes that were tried and would not help, in one sentence.

    A frost cut-off is left out: it protects the cell in a way that no replay shows.
    """
    names = [change["name"] for change in summary["changes"] if not change["helps"]]
    tried = [_SHORT_NAMES[name] for name in names if name != "frost_cutoff"]
    return f"These would help little, or add outages: {listed(tried)}." if tried else ""


def on_the_tilt(summary: Summary) -> str:
    tilt = summary["tilt"]
    if tilt is None:
        return ""
    best = f"The best tilt for the worst month is about {tilt['degrees']} degrees"
    if tilt["gain"] < WORTH_TURNING:
        return f"{best}, and yours is as good."
    return f"{best}: it gives {tilt['gain']:.2f} times that month's harvest."
