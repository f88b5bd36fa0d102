"""A design's figures as rows of text, for the report, the page and the terminal.

`summary` is what `Design.to_dict` gives, so a stored `design.json` serves as well.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from slowfade.device.controllers.voltage_rule import stored_rule
from slowfade.device.design.always_on_verdict import (
    holds_by_month,
    volts_text,
)
from slowfade.device.hardware.board import OF_ITS_OWN_CHARGER
from slowfade.device.simulation.faults import FAULTS
from slowfade.device.simulation.firmware import DAY, Rule
from slowfade.device.sizing.aim import WORTH_TURNING
from slowfade.device.words import (
    NAMES,
    capitalised,
    life_text,
    month_name,
    percent,
    short,
)
from slowfade.logs.wording import listed

Summary = dict[str, Any]
Figures = dict[str, Any]


_WITH_THE_CHARGER = {f"board.{key}" for key in OF_ITS_OWN_CHARGER}  # these go by themselves


# The label of each figure of the comparison, and the decimals of its percentage.
_COMPARED = {
    "delay_saved_at_equal_life": ("Delay saved at equal life", 0),
    "extra_dropped_at_equal_life": ("Extra load dropped at equal life", 2),
    "aging_saved_at_equal_delay": ("Aging saved at equal delay", 0),
    "extra_dropped_at_equal_delay": ("Extra load dropped at equal delay", 2),
}


class TableCell(NamedTuple):
    replayed: str
    interval: str = ""
    training: str = ""
    predicted: str = ""


def life_cell(score: Figures) -> str:
    return life_text(score).removesuffix(" years").removesuffix(" year")


def has_years(summary: Summary) -> bool:
    return summary["law"]["life_years"] is not None


def _shown(summary: Summary) -> set[str]:
    """The controllers to show. Those of no use to an always-on device are left out."""
    if summary["settings"]["load"]["can_wait"]:
        return set(summary["controllers"])
    shown = {"serve_at_once", summary["verdict"]["recommended"]}
    if not has_years(summary):
        return shown
    shown |= {*summary["usable"], "control", "hindsight_cap"}
    if summary["controllers"]["hindsight_cap"]["ceiling_percent"] == 100:
        shown.discard("hindsight_cap")
    if summary["ceiling"] == 1:
        shown.discard("charge_cap")
    if not max(summary["rule"]["holds"]) and summary["verdict"]["recommended"] != "control":
        shown.discard("control")
    if "board" not in summary["settings"]:
        shown.add("foresight")
    return shown


def columns(summary: Summary) -> dict[str, str]:
    """Each controller's heading, from the simplest."""
    names = dict(NAMES)
    shown = _shown(summary)
    if "board" in summary["settings"] and not summary["settings"]["load"]["can_wait"]:
        names["serve_at_once"] = "No control"
    if summary["ceiling"] < 1:
        names["charge_cap"] = f"Cap at {summary['ceiling']:.0%}"
    if hindsight := summary["controllers"].get("hindsight_cap"):
        names["hindsight_cap"] = f"Hindsight {hindsight['ceiling_percent']}%"
    return {key: names[key] for key in NAMES if key in shown}


def traps(summary: Summary) -> list[str]:
    """What the presets of the board and its charger warn of."""
    board = summary["settings"].get("board", {})
    charger = board.get("charger", {})
    of_the_charger = [f"{charger['title']}: {note}" for note in charger.get("notes", ())]
    return [*board.get("notes", ()), *of_the_charger]


def _figures(summary: Summary) -> dict[str, tuple[str, Callable[[float], str]]]:
    """For the key of each figure to show, its label and the function that writes it."""
    rows: dict[str, tuple[str, Callable[[float], str]]] = {"dropped_share": ("Load lost", percent)}
    if summary["settings"]["load"]["can_wait"]:
        rows["mean_wait_hours"] = "Mean wait (hours)", "{:,.2f}".format
        rows["mean_squared_backlog"] = "Mean squared backlog", short
    else:
        rows["hours_down_per_year"] = "Hours down a year", "{:,.1f}".format
        if "saving_watts" in summary["settings"]["load"]:
            rows["hours_saving_per_year"] = "Hours saving a year", "{:,.0f}".format
        rows["longest_outage_hours"] = "Longest outage (hours)", "{:,.0f}".format
        rows["worst_month"] = "Worst month", month_name
        frozen = summary["controllers"]["serve_at_once"]["replayed"]["charged_below_zero_share"]
        if frozen and summary["supply"]["coldest_charge_celsius"] >= 0:
            rows["charged_below_zero_share"] = "Charge taken below 0 C", percent
    return rows | {"mean_state_of_charge": ("Mean state of charge", "{:.0%}".format)}


def _cell(
    outcome: Summary, show: Callable[[Figures], str], interval: Iterable[str] = ()
) -> TableCell:
    return TableCell(
        replayed=show(outcome["replayed"]),
        interval=" to ".join(dict.fromkeys(interval)),
        training=show(outcome["training"]) if outcome["training"] else "",
        predicted=show(outcome["predicted"]) if outcome["predicted"] else "",
    )


def _life(outcome: Summary) -> TableCell:
    one_law = "longest_life_years" not in outcome["replayed"]
    ends = outcome["intervals"].get("life_years", ()) if one_law else ()
    return _cell(outcome, life_cell, (life_cell({"life_years": end}) for end in ends))


def _figure(outcome: Summary, key: str, show: Callable[[float], str]) -> TableCell:
    ends = outcome["intervals"].get(key, ())
    return _cell(outcome, lambda score: show(score[key]), map(show, ends))


def gain_text(ratios: Sequence[float]) -> str:
    """A gain in life, or the range of those of several cells."""
    digits = 2 if len(ratios) == 1 else 1
    return " to ".join(dict.fromkeys(f"{end:.{digits}f}" for end in (min(ratios), max(ratios))))


def _gain(summary: Summary, outcome: Summary) -> str:
    plain = summary["controllers"]["serve_at_once"]["replayed"]
    keys = [f"{name}_life_years" for name in summary["law"]["cells"]]
    return gain_text([outcome["replayed"][key] / plain[key] for key in keys])


def capacity_cell(share: float | None) -> str:
    return "over 100%" if share is None else f"{share:.0%}"


def controller_rows(summary: Summary) -> dict[str, list[TableCell]]:
    """For each figure's label, a cell for each of `columns`."""
    outcomes = {key: summary["controllers"][key] for key in columns(summary)}
    rows = {}
    if has_years(summary):
        rows["Battery life (years)"] = [_life(outcome) for outcome in outcomes.values()]
    for key, (label, show) in _figures(summary).items():
        rows[label] = [_figure(outcome, key, show) for outcome in outcomes.values()]
    if not summary["settings"]["load"]["can_wait"]:
        rows["Capacity that winter needs"] = [
            TableCell("" if key == "foresight" else capacity_cell(outcome["least_capacity"]))
            for key, outcome in outcomes.items()
        ]
    if has_years(summary):
        gains = (_gain(summary, outcome) for outcome in outcomes.values())
        rows["Life over that with no cap"] = [TableCell(gain) for gain in gains]
    return rows


def stress_rows(summary: Summary) -> dict[str, tuple[str, str, bool]]:
    """For the recommended controller under each fault: life, load lost, and whether that misses."""
    chosen = summary["controllers"][summary["verdict"]["recommended"]]
    years = summary["goal"]["life_years"]
    limit = summary["settings"]["target"].get("max_dropped_percent", 100) / 100
    cases = {"As designed": chosen["replayed"]}
    cases |= {f"With {FAULTS[name].text}": score for name, score in chosen["stress"].items()}

    def misses(score: Figures) -> bool:
        return bool(years and score["life_years"] < years) or score["dropped_share"] > limit + 1e-12

    return {
        label: (life_cell(score), percent(score["dropped_share"]), misses(score))
        for label, score in cases.items()
    }


class ChangeRow(NamedTuple):
    text: str
    keys: str
    settings: dict[str, Any]
    hours_down: str
    hours_saving: str
    life: str
    capacity: str


def _key_text(key: str, value: object) -> str:
    if value is None:
        return f"remove `{key}`"
    return f"`{key}: {value:.6g}`" if type(value) is float else f"`{key}: {str(value).lower()}`"


def _change_row(change: Figures) -> ChangeRow:
    keys = {key: value for key, value in change["settings"].items() if key not in _WITH_THE_CHARGER}
    saving = change["hours_saving_per_year"]
    return ChangeRow(
        text=capitalised(change["text"]),
        keys=" ".join(_key_text(key, value) for key, value in keys.items()),
        settings=keys,
        hours_down=f"{change['hours_down_per_year']:,.1f}",
        hours_saving=f"{saving:,.0f}" if saving else "",
        life=life_cell(change),
        capacity=capacity_cell(change["least_capacity"]),
    )


def change_rows(summary: Summary) -> list[ChangeRow]:
    """The device as it is, and then each change that helps, from the best."""
    helping = [change for change in summary["changes"] if change["helps"]]
    return [_change_row(change) for change in (summary["baseline"], *helping)]


def on_the_tilt(summary: Summary) -> str:
    tilt = summary["tilt"]
    if tilt is None:
        return ""
    best = f"The best tilt for the worst month is about {tilt['degrees']} degrees"
    if tilt["gain"] < WORTH_TURNING:
        return f"{best}, and yours is as good."
    return f"{best}: it gives {tilt['gain']:.2f} times that month's harvest."


class SizeCell(NamedTuple):
    """`marks` holds those of `meets`, `smallest` and `yours` that are true of the size."""

    hours_down: str
    hours_saving: str
    life: str
    marks: list[str]


class SizeTable(NamedTuple):
    """The size map, with a row for each battery and a column for each panel.

    battery_key: the field of a size that is in the user's own unit, `battery_unit`.
    rows: from the largest battery, its size and a cell for each of `panels`.
    """

    battery_key: str
    battery_unit: str
    panels: list[float]
    rows: list[tuple[float, list[SizeCell]]]


def _whole(hours: float) -> str:
    return "<1" if 0 < hours < 0.5 else f"{hours:,.0f}"


def _brief_life(size: Figures) -> str:
    if size["life_years"] is None:
        return ""
    text = life_cell(size).removeprefix("about ").replace("over 20", "20+")
    return text.replace("20 to 20+", "20+").replace(" to ", "\N{EN DASH}")


def _size_cell(summary: Summary, size: Figures) -> SizeCell:
    settings = summary["settings"]
    your_panel = settings["harvest"][summary["supply"]["panel_key"]]
    your_battery = settings["battery"]["capacity_wh"]
    marks = {
        "meets": size["meets"],
        "smallest": size in summary["size_map"]["smallest"],
        "yours": size["panel"] == your_panel and size["battery_wh"] == your_battery,
    }
    saving = size["hours_saving_per_year"]
    return SizeCell(
        hours_down=_whole(size["hours_down_per_year"]),
        hours_saving=_whole(saving) if saving else "",
        life=_brief_life(size),
        marks=[mark for mark, holds in marks.items() if holds],
    )


def size_table(summary: Summary) -> SizeTable:
    in_mah = "capacity_mah" in summary["settings"]["battery"]
    battery_key = "battery_mah" if in_mah else "battery_wh"
    sizes = sorted(summary["size_map"]["sizes"], key=lambda size: size["panel"])
    rows = []
    for battery_wh in sorted({size["battery_wh"] for size in sizes}, reverse=True):
        row = [size for size in sizes if size["battery_wh"] == battery_wh]
        rows.append((row[0][battery_key], [_size_cell(summary, size) for size in row]))
    return SizeTable(
        battery_key=battery_key,
        battery_unit="mAh" if in_mah else "Wh",
        panels=sorted({size["panel"] for size in sizes}),
        rows=rows,
    )


def _holding_rows(rule: Rule) -> dict[str, str]:
    hold = rule.holds[0]
    rows = {}
    if rule.has_switch:
        rows["Stops the charger at"] = volts_text(hold)
        for lower in sorted(set(rule.holds) - {hold}):
            months = [month for month, own in holds_by_month(rule).items() if own == lower]
            rows["Stops the charger at"] += f"; {volts_text(lower)} in {listed(months)}"
        rows["Lets it go on"] = f"{rule.band} mV lower"
    else:
        rows["Sets the charger to"] = f"{rule.hold_setting} mV; {rule.full_setting} mV to fill"
    rows["Charges fully"] = (
        f"for {rule.full_seconds // DAY} days, once the sun has not kept that level for "
        f"{rule.patience_seconds / 3600:.0f} hours; and for {rule.boot_seconds // DAY} days after "
        "a boot far above or below it"
    )
    return rows


def rule_rows(summary: Summary) -> dict[str, str]:
    """Empty for a rule that does nothing."""
    rule = stored_rule(summary)
    assert rule is not None
    rows = _holding_rows(rule) if rule.ever_holds else {}
    if rule.save_full:
        rows["Saves below"] = volts_text(rule.save_holding)
        if rule.save_holding < rule.save_full:
            rows["Saves below"] += f"; {volts_text(rule.save_full)} while it charges fully"
        rows["Stops saving"] = f"{rule.save_band} mV higher"
    if rule.has_switch and summary["settings"].get("board", {}).get("thermometer"):
        rows["Stops the charger in frost"] = f"below {rule.coldest} °C"
        rows["Charges even in frost"] = (
            f"below {volts_text(rule.critical)}, "
            f"until the battery has reached {volts_text(rule.recovered)}"
        )
    return rows


def comparison_rows(summary: Summary) -> dict[str, tuple[str, str]]:
    """The policy beside the fixed cap: for each label, the figure and its interval."""
    comparison = summary["comparison"]
    rows = {}
    for key, (label, decimals) in _COMPARED.items():
        figure = f"{comparison['figures'][key]:z.{decimals}%}"
        ends = [f"{end:z.{decimals}%}" for end in comparison["intervals"].get(key, ())]
        rows[label] = figure, " to ".join(ends)
    return rows
