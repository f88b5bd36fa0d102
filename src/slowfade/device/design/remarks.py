"""A design's notes on what was assumed, and its warnings."""

import re

import numpy as np

from slowfade.aging.caveats import cold_charging_notes, range_notes, share_text
from slowfade.device.controllers.goal import given_limit
from slowfade.device.design.base import Design
from slowfade.device.design.verdict import damage_warning
from slowfade.device.hardware.battery import Battery
from slowfade.device.hardware.board import VISIT_DAYS, Board
from slowfade.device.hardware.slips import slip_warnings
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.simulation import trace
from slowfade.device.simulation.faults import FAULTS, Inputs
from slowfade.device.simulation.scores import DROPPED, FROZEN_SHARE, ROUNDING, Score
from slowfade.device.simulation.simulate import worst_run
from slowfade.device.site.reading import Site
from slowfade.device.sizing.changes import change_named
from slowfade.device.words import Urgent, hours, life_text, percent, short
from slowfade.logs.wording import Assumption, listed

_NOTICED = 0.01  # of the charge
_NOTICED_LOSS = 0.002  # of the load: with no limit given, a fault that loses so much more is named
_LEAKS_MATTER_DAYS = 30  # of load in the battery

_ONE_YEAR = (
    "One year does not show the worst winter, and a typical year leaves it out on purpose, so the "
    "outages here are optimistic."
)
_FETCH_MORE_YEARS = (
    "Give your place instead (--site, or `site` in a scenario), and 15 years or more are fetched "
    "from PVGIS."
)


def _temperature_warnings(battery: Battery, charged: np.ndarray, celsius: np.ndarray) -> list[str]:
    """Of charging and use beyond the cell's range. `charged` went in at each temperature."""
    cell = battery.chemistry
    celsius = np.broadcast_to(celsius, charged.shape)
    coldest, hottest = cell.charge_celsius
    total = charged.sum() or 1
    too_cold = charged[celsius < coldest].sum() / total
    too_hot = charged[celsius > hottest].sum() / total
    warnings: list[str] = []
    if coldest == 0:
        kind = Urgent if too_cold >= _NOTICED else str
        warnings += map(kind, cold_charging_notes(charged, celsius))
    elif too_cold:
        text = f"Of the charge, {share_text(too_cold)} went in below {coldest:g} C"
        warnings.append(Urgent(f"{text}, the limit for charging {cell.title}."))
    if too_hot >= _NOTICED:
        text = f"Of the charge, {share_text(too_hot)} went in above {hottest:g} C"
        warnings.append(Urgent(f"{text}, the limit for charging {cell.title}. Shade the box."))
    lowest, highest = cell.use_celsius
    if outside := float(np.mean((celsius < lowest) | (celsius > highest))):
        warnings.append(
            f"For {share_text(outside)} of the time the battery is outside {lowest:g} to "
            f"{highest:g} C, where {cell.title} may not work at all. The replay assumes it does."
        )
    return warnings


def _leakage_warnings(battery: Battery, load_watts: float) -> list[str]:
    days = battery.capacity_wh / (24 * load_watts)
    if days <= _LEAKS_MATTER_DAYS or battery.self_discharge_percent_per_month:
        return []
    usual = battery.chemistry.self_discharge_percent_per_month
    return [
        f"The battery holds {days:,.0f} days of load, so its own leakage matters. Set "
        f"`self_discharge_percent_per_month: {usual:g}` under battery, or your cell's figure."
    ]


def _on_the_board(board: Board, settings: DesignScenario) -> list[str]:
    charger = board.charger
    volts = board.charger_volts(settings.battery)
    facts = [f"charges to {volts:g} V"]
    if board.charge_limit_milliamps:
        facts[0] += f" with up to {board.charge_limit_milliamps:g} mA"
    if board.shutdown_volts:
        facts.append(f"shuts down at {board.shutdown_volts:g} V")
    if board.wake_volts and board.wakes_itself:
        timer = f" (checked every {board.wake_delay_hours:g} hours)"
        facts.append(f"wakes at {board.wake_volts:g} V{timer if board.wake_delay_hours else ''}")
    if board.milliamps and settings.load.milliamps == board.milliamps:
        doubt = " (unconfirmed, so measure yours)" if "milliamps" in board.unconfirmed else ""
        unset = f" without `{board.low_power_setting}`" if board.low_power_setting else ""
        facts.append(f"draws {board.milliamps:g} mA{unset}{doubt}")
    named = f" ({board.title})" if board.title else ""
    notes: list[str] = [Assumption(f"The board{named} is taken to be one that {listed(facts)}.")]
    if board.name and settings.load.saving_watts:
        notes.append(
            Assumption("You must program the saving mode: no stock firmware switches to one.")
        )
    if charger and charger.volts != volts and charger.set_by != "none":
        notes.append(
            Assumption(f"The {charger.title} must be set to {volts:g} V for this battery.")
        )
    guessed = [f"board.{key}" for key in board.unconfirmed]
    if charger:
        guessed += [f"board.charger.{key}" for key in charger.unconfirmed]
    if guessed:
        notes.append(f"These figures are not confirmed: {listed(guessed)}.")
    if board.source:
        notes.append(f"The board's figures: {board.source}")
    if charger and charger.source:
        notes.append(f"The charger's figures: {charger.source}")
    return notes


def device_notes(settings: DesignScenario) -> list[str]:
    battery = settings.battery
    reserve = battery.reserve_percent
    leak = battery.self_discharge_percent_per_month
    notes: list[str] = []
    if battery.capacity_mah or settings.load.milliamps:
        size = f"{short(battery.capacity_wh)} Wh at {short(battery.nominal_volts)} V"
        notes.append(Assumption(f"The battery holds {size}."))
    if reserve or leak:
        keeps = f"keeps a reserve of {reserve:g}%, and " if reserve else ""
        notes.append(Assumption(f"The battery {keeps}leaks {leak:g}% of its charge a month."))
    if settings.board:
        notes += _on_the_board(settings.board, settings)
    return notes


def board_warnings(design: Design) -> list[str]:
    board = design.settings.board
    if board is None:
        return []
    warnings: list[str] = []
    if not board.wakes_itself:
        text = "This board does not wake by itself after a flat battery: you must restart it."
        if design.score["outages_per_year"]:
            text += f" We assume that takes {VISIT_DAYS} days."
        warnings.append(Urgent(text))
    cutoff = change_named(design.changes, "frost_cutoff")
    if cutoff and design.score[FROZEN_SHARE]:
        down = cutoff.hours_down_per_year
        cost = f"be down {hours(down)} a year" if down else "still never stop"
        warning = (
            "This board's hardware does not stop charging in frost. With a charger that does "
            f"(`frost_cutoff: true` under board), it would {cost}."
        )
        if board.has_switch and not board.thermometer:
            warning += (
                " With a thermometer on the cell (`thermometer: true` under board), "
                "slowfade_control can do that, until the battery is nearly flat."
            )
        warnings.append(warning)
    return warnings


def _harms(design: Design, score: Score) -> list[str]:
    """The ways in which the score of a stress test misses the target, each as a clause."""
    harms = []
    if not design.goal.lasts(score):
        looks_the_same = life_text(score) == life_text(design.score)
        how_far = "just under the target" if looks_the_same else f"to {life_text(score)}"
        harms.append(f"the life falls {how_far}")
    limit = given_limit(design.settings)
    if limit is None:
        limit = design.score[DROPPED] + _NOTICED_LOSS
    if score[DROPPED] > limit + ROUNDING:
        harms.append(f"{percent(score[DROPPED])} of the load is lost")
    return harms


def _fault_warnings(design: Design) -> list[str]:
    """A warning of the likely faults under which a design that meets its target would miss it."""
    if not design.target_met:
        return []
    sound = Inputs(design.weather, design.device, design.controller(design.recommended))
    misses = {}
    for name, score in design.controllers[design.recommended].stress.items():
        harms = _harms(design, score)
        if harms and FAULTS[name].is_likely(sound):
            misses[name] = f"with {FAULTS[name].text}, {' and '.join(harms)}"
    if not misses:
        return []
    text = f"The result is sensitive: {'; '.join(misses.values())}."
    allowed_for = design.settings.battery.gauge_error_percent >= 5 or design.settings.load.can_wait
    if "gauge_high" in misses and not allowed_for:
        text += " To leave room for the gauge, set `gauge_error_percent: 5` under battery."
    return [text]


def _without_repeats(notes: list[str]) -> list[str]:
    """Harvest and load may come from one file, of which each has then made the same remark."""
    by_remark: dict[str, str] = {}
    for note in notes:
        remark = re.sub(r"^\w+ log: ", "", note)
        by_remark.setdefault(remark, note)
    return list(by_remark.values())


def all_notes(design: Design, own: list[str]) -> list[str]:
    """The `own` notes of a design, and then those on where its laws are extrapolated."""
    on_the_laws = range_notes(design.device.life_laws, design.wear_by_law)
    if len(design.wear_by_law) == 1:  # one law alone gives the life
        on_the_laws = [Assumption(note) for note in on_the_laws]
    return _without_repeats(own + on_the_laws)


def all_warnings(design: Design, own: list[str]) -> tuple[str, ...]:
    """The `own` warnings of a design among those that any may get, from the gravest."""
    settings = design.settings
    run = worst_run(design.weather, design.device, design.controller(design.recommended))
    celsius = run.usage.temperatures(settings.aging.temperature_celsius)
    warnings = [
        damage_warning(settings),
        *map(Urgent, slip_warnings(settings.harvest, settings.load, settings.battery)),
        *_fault_warnings(design),
        *_temperature_warnings(settings.battery, run.series[trace.STORED], celsius),
        *own,
        *_leakage_warnings(settings.battery, design.supply.load_watts),
    ]
    return tuple(filter(None, warnings))


def short_record_warnings(site: Site) -> list[str]:
    if site.record.has_several_years:
        return []
    was_fetched = site.settings.site is not None
    return [_ONE_YEAR if was_fetched else f"{_ONE_YEAR} {_FETCH_MORE_YEARS}"]
