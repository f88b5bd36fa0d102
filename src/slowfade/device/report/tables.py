"""A design's figures as rows of text, for the report, the page and the terminal."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from math import isnan
from typing import Any, NamedTuple

from slowfade.device.controllers.goal import given_limit
from slowfade.device.design.always_on_verdict import holds_by_month, volts_text
from slowfade.device.design.answer import panel_text
from slowfade.device.design.base import Design
from slowfade.device.hardware.board import OF_ITS_OWN_CHARGER
from slowfade.device.simulation.faults import FAULTS
from slowfade.device.simulation.firmware import DAY, Rule
from slowfade.device.simulation.outcome import Outcome
from slowfade.device.simulation.scores import (
    DROPPED,
    FROZEN_SHARE,
    LIFE,
    LONGEST_LIFE,
    ROUNDING,
    Score,
    gains,
)
from slowfade.device.sizing.aim import WORTH_TURNING
from slowfade.device.sizing.changes import Change
from slowfade.device.sizing.ladders import panel_of
from slowfade.device.sizing.size_map import Size
from slowfade.device.words import NAMES, capitalised, life_text, month_name, percent, short
from slowfade.logs.wording import listed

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


def _life_cell(score: Mapping[str, Any]) -> str:
    return life_text(score).removesuffix(" years").removesuffix(" year")


def _shown(design: Design) -> set[str]:
    """The controllers to show. Those of no use to an always-on device are left out."""
    if design.rule is None:
        return set(design.controllers)
    shown = {"serve_at_once", design.recommended}
    if not design.has_years:
        return shown
    shown |= {*design.usable, "control", "hindsight_cap"}
    if design.controllers["hindsight_cap"].ceiling_percent == 100:
        shown.discard("hindsight_cap")
    if design.cap_percent == 100:
        shown.discard("charge_cap")
    if not design.rule.ever_holds and design.recommended != "control":
        shown.discard("control")
    if design.settings.board is None:
        shown.add("foresight")
    return shown


def columns(design: Design) -> dict[str, str]:
    """Each controller's heading, from the simplest."""
    names = dict(NAMES)
    shown = _shown(design)
    if design.settings.board and not design.settings.load.can_wait:
        names["serve_at_once"] = "No control"
    if design.cap_percent < 100:
        names["charge_cap"] = f"Cap at {design.cap_percent}%"
    if hindsight := design.controllers.get("hindsight_cap"):
        names["hindsight_cap"] = f"Hindsight {hindsight.ceiling_percent}%"
    return {key: names[key] for key in NAMES if key in shown}


def _figures(design: Design) -> dict[str, tuple[str, Callable[[float], str]]]:
    """For the key of each figure to show, its label and the function that writes it."""
    settings = design.settings
    rows: dict[str, tuple[str, Callable[[float], str]]] = {DROPPED: ("Load lost", percent)}
    if settings.load.can_wait:
        rows["mean_wait_hours"] = "Mean wait (hours)", "{:,.2f}".format
        rows["mean_squared_backlog"] = "Mean squared backlog", short
    else:
        rows["hours_down_per_year"] = "Hours down a year", "{:,.1f}".format
        if settings.load.saving_watts:
            rows["hours_saving_per_year"] = "Hours saving a year", "{:,.0f}".format
        rows["longest_outage_hours"] = "Longest outage (hours)", "{:,.0f}".format
        rows["worst_month"] = "Worst month", month_name
        frozen = design.score_of("serve_at_once")[FROZEN_SHARE]
        if frozen and settings.battery.coldest_charge_celsius >= 0:
            rows[FROZEN_SHARE] = "Charge taken below 0 C", percent
    return rows | {"mean_state_of_charge": ("Mean state of charge", "{:.0%}".format)}


def _cell(outcome: Outcome, show: Callable[[Score], str], interval: Iterable[str]) -> TableCell:
    return TableCell(
        replayed=show(outcome.replayed),
        interval=" to ".join(dict.fromkeys(interval)),
        training=show(outcome.training) if outcome.training else "",
        predicted=show(outcome.predicted) if outcome.predicted else "",
    )


def _life(outcome: Outcome) -> TableCell:
    ends = () if LONGEST_LIFE in outcome.replayed else outcome.intervals.get(LIFE, ())
    return _cell(outcome, _life_cell, (_life_cell({LIFE: end}) for end in ends))


def _figure(outcome: Outcome, key: str, show: Callable[[float], str]) -> TableCell:
    ends = outcome.intervals.get(key, ())
    return _cell(outcome, lambda score: show(score[key]), map(show, ends))


def _gain(design: Design, outcome: Outcome) -> TableCell:
    """A gain in life, or the range of those of several cells."""
    ratios = gains(design.device, outcome.replayed, design.score_of("serve_at_once"))
    digits = 2 if len(ratios) == 1 else 1
    ends = (f"{end:.{digits}f}" for end in (ratios.min(), ratios.max()))
    return TableCell(" to ".join(dict.fromkeys(ends)))


def _capacity_cell(share: float | None) -> str:
    return "over 100%" if share is None else f"{share:.0%}"


def controller_rows(design: Design) -> dict[str, list[TableCell]]:
    """For each figure's label, a cell for each of `columns`."""
    outcomes = {key: design.controllers[key] for key in columns(design)}
    rows = {}
    if design.has_years:
        rows["Battery life (years)"] = [_life(outcome) for outcome in outcomes.values()]
    for key, (label, show) in _figures(design).items():
        rows[label] = [_figure(outcome, key, show) for outcome in outcomes.values()]
    if not design.settings.load.can_wait:
        rows["Capacity that winter needs"] = [
            TableCell("" if key == "foresight" else _capacity_cell(outcome.least_capacity))
            for key, outcome in outcomes.items()
        ]
    if design.has_years:
        rows["Life over that with no cap"] = [_gain(design, each) for each in outcomes.values()]
    return rows


def stress_rows(design: Design) -> dict[str, tuple[str, str, bool]]:
    """For the recommended controller under each fault: life, load lost, and whether that misses."""
    chosen = design.controllers[design.recommended]
    limit = given_limit(design.settings)
    cases = {"As designed": chosen.replayed}
    cases |= {f"With {FAULTS[name].text}": score for name, score in chosen.stress.items()}

    def misses(score: Score) -> bool:
        loses_too_much = limit is not None and score[DROPPED] > limit + ROUNDING
        return loses_too_much or not design.goal.lasts(score)

    return {
        label: (_life_cell(score), percent(score[DROPPED]), misses(score))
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


def typed_keys(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a change's or a kit's keys that a user has to type."""
    return {key: value for key, value in settings.items() if key not in _WITH_THE_CHARGER}


def keys_text(settings: Mapping[str, Any]) -> str:
    return " ".join(_key_text(key, value) for key, value in typed_keys(settings).items())


def _change_row(change: Change) -> ChangeRow:
    saving = change.hours_saving_per_year
    return ChangeRow(
        text=capitalised(change.text),
        keys=keys_text(change.settings),
        settings=typed_keys(change.settings),
        hours_down=f"{change.hours_down_per_year:,.1f}",
        hours_saving=f"{saving:,.0f}" if saving else "",
        life=_life_cell(vars(change)),
        capacity=_capacity_cell(change.least_capacity),
    )


def change_rows(design: Design) -> list[ChangeRow]:
    """The device as it is, and then each change that helps, from the best. Empty if none does."""
    helping = [change for change in design.changes if change.helps]
    if design.baseline is None or not helping:
        return []
    return [_change_row(change) for change in (design.baseline, *helping)]


def on_the_tilt(design: Design) -> str:
    if design.tilt is None:
        return ""
    best = f"The best tilt for the worst month is about {design.tilt.degrees} degrees"
    if design.tilt.gain < WORTH_TURNING:
        return f"{best}, and yours is as good."
    return f"{best}: it gives {design.tilt.gain:.2f} times that month's harvest."


class SizeCell(NamedTuple):
    """`marks` holds those of `meets`, `smallest` and `yours` that are true of the size."""

    hours_down: str
    hours_saving: str
    life: str
    marks: list[str]


class SizeTable(NamedTuple):
    """The size map. Its `rows`, from the largest battery, have a cell for each of the `panels`."""

    battery_unit: str
    panels: list[float]
    rows: list[tuple[float, list[SizeCell]]]


def _whole(hours: float) -> str:
    return "<1" if 0 < hours < 0.5 else f"{hours:,.0f}"


def _brief_life(size: Size) -> str:
    if isnan(size.life_years):
        return ""
    text = _life_cell(vars(size)).removeprefix("about ").replace("over 20", "20+")
    return text.replace("20 to 20+", "20+").replace(" to ", "\N{EN DASH}")


def _size_cell(design: Design, size: Size, smallest: Sequence[Size]) -> SizeCell:
    _, your_panel = panel_of(design.settings)
    your_battery = design.settings.battery.capacity_wh
    marks = {
        "meets": size.meets,
        "smallest": size in smallest,
        "yours": size.panel == your_panel and size.battery_wh == your_battery,
    }
    saving = size.hours_saving_per_year
    return SizeCell(
        hours_down=_whole(size.hours_down_per_year),
        hours_saving=_whole(saving) if saving else "",
        life=_brief_life(size),
        marks=[mark for mark, holds in marks.items() if holds],
    )


def size_table(design: Design) -> SizeTable:
    """The sizes that were tried, with the battery in the unit that the user gave."""
    size_map = design.size_map
    assert size_map is not None
    in_mah = design.settings.battery.capacity_mah is not None
    rows: dict[float, list[SizeCell]] = {}
    for size in sorted(size_map.sizes, key=lambda size: (-size.battery_wh, size.panel)):
        battery = size.battery_mah if in_mah else size.battery_wh
        rows.setdefault(battery, []).append(_size_cell(design, size, size_map.smallest))
    return SizeTable(
        battery_unit="mAh" if in_mah else "Wh",
        panels=sorted({size.panel for size in size_map.sizes}),
        rows=list(rows.items()),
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


def rule_rows(design: Design) -> dict[str, str]:
    """Empty for a rule that does nothing."""
    rule = design.rule
    assert rule is not None
    rows = _holding_rows(rule) if rule.ever_holds else {}
    if rule.save_full:
        rows["Saves below"] = volts_text(rule.save_holding)
        if rule.save_holding < rule.save_full:
            rows["Saves below"] += f"; {volts_text(rule.save_full)} while it charges fully"
        rows["Stops saving"] = f"{rule.save_band} mV higher"
    if design.settings.board and design.settings.board.guards_frost:
        rows["Stops the charger in frost"] = f"below {rule.coldest} °C"
        rows["Charges even in frost"] = (
            f"below {volts_text(rule.critical)}, "
            f"until the battery has reached {volts_text(rule.recovered)}"
        )
    return rows


def comparison_rows(design: Design) -> dict[str, tuple[str, str]]:
    """The policy beside the fixed cap: for each label, the figure and its interval."""
    comparison = design.comparison
    assert comparison is not None
    rows = {}
    for key, (label, decimals) in _COMPARED.items():
        figure = f"{comparison.figures[key]:z.{decimals}%}"
        ends = [f"{end:z.{decimals}%}" for end in comparison.intervals.get(key, ())]
        rows[label] = figure, " to ".join(ends)
    return rows


def device_rows(design: Design) -> dict[str, str]:
    """The device as it was given, by the label of each part."""
    settings = design.settings
    rows = {"Board": settings.board.title} if settings.board and settings.board.title else {}
    if settings.harvest.panel_watts:
        rows["Panel"] = panel_text(design)
    rows["Load"] = settings.load.text or design.data.load
    battery = settings.battery
    rows["Battery"] = f"{short(battery.capacity_wh)} Wh of {battery.chemistry.title}"
    if battery.capacity_mah:
        charge = f"{battery.capacity_mah:,.10g} mAh at {short(battery.nominal_volts)} V"
        rows["Battery"] = f"{charge}, or {rows['Battery']}"
    return rows
