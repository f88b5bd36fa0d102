"""The answer in plain words. All of it describes the recommended controller."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from slowfade.aging import cells
from slowfade.aging.caveats import TRUSTED_YEARS, rough_years_text, years_text
from slowfade.device.controllers.goal import Goal, given_limit
from slowfade.device.hardware.panel import FROST_RISE, USB_VOLTS
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.simulation.outcome import STRESSES, Outcome
from slowfade.device.simulation.scores import DROPPED, LIFE, LONGEST_LIFE, ROUNDING, Score
from slowfade.device.sizing.supply import Supply, rounded_up
from slowfade.device.words import (
    CAPACITY_UNITS,
    capitalised,
    life_text,
    month_name,
    percent,
    short,
    watts,
)
from slowfade.logs.wording import listed

_REGULATOR = f"a {USB_VOLTS} V step-down regulator"

_MOST_GROWTH = 50  # nobody buys a battery so many times larger, where a panel would do

_NOTICED = 0.002  # of the load: with no limit given, a fault that loses this much more is named


def _limit_volts(settings: DesignScenario) -> float | None:
    """The most that the panel may give; None if that is unknown, or a regulator is fitted."""
    board = settings.board
    return None if board is None or board.regulator else board.input_limit_volts


def damage_warning(settings: DesignScenario) -> str:
    """Warn of a panel that was given, and that passes the board's limit with no load; or be empty.

    A panel that is sold as 5 V may have a regulator of its own, so only its label can convict it.
    """
    panel = settings.harvest
    limit = _limit_volts(settings)
    if limit is None or not (panel.panel_volts or panel.open_circuit_volts):
        return ""
    is_sold_for_usb = not panel.open_circuit_volts and settings.panel_volts <= USB_VOLTS <= limit
    if is_sold_for_usb or settings.no_load_volts <= limit:
        return ""
    about = "" if panel.open_circuit_volts else "about "
    text = (
        f"This panel can destroy the board. It gives {about}{settings.no_load_volts:g} V with no "
        f"load, and the board takes at most {limit:g} V."
    )
    if settings.battery.most_volts < USB_VOLTS <= limit:
        return f"{text} Put {_REGULATOR} between them (`regulator: true` under board)."
    return f"{text} Use a panel of a lower voltage, or a charger that takes this one."


def connection_advice(settings: DesignScenario) -> str:
    """Say what must stand between the panel and the board, or what the panel must keep to."""
    limit = _limit_volts(settings)
    if settings.board and not settings.board.panel_socket:
        return f"This board has no socket for a panel, so feed its USB socket through {_REGULATOR}."
    if limit is None or damage_warning(settings) or not settings.harvest.panel_watts:
        return ""
    no_load = settings.no_load_volts
    in_frost = round(FROST_RISE * no_load, 2)
    if in_frost <= limit:
        return ""
    rule = f"The board takes at most {limit:g} V, even from a panel with no load."
    if no_load <= limit:
        return (
            f"{rule} In frost a bare panel rises from {no_load:g} V to about {in_frost:.1f} V, so "
            "it needs a regulated output where it freezes."
        )
    return (
        f"{rule} A bare {settings.panel_volts:g} V panel gives about {no_load:g} V, so choose one "
        "with a regulated output."
    )


def _remedies(settings: DesignScenario, supply: Supply) -> list[str]:
    remedies = []
    if supply.panel_needed:
        rating = f"{supply.panel_needed:g}"
        what = (
            f"a panel of {rating} W" if supply.panel_key == "panel_watts" else "a larger harvester"
        )
        remedies.append(f"{what} (`{supply.panel_key}: {rating}`)")
    most_wh = _MOST_GROWTH * settings.battery.capacity_wh if remedies else math.inf
    if supply.battery_needed_wh and supply.battery_needed_wh <= most_wh:
        key, size = settings.battery.resized(supply.battery_needed_wh)
        size = rounded_up(size)
        remedies.append(f"a battery of {short(size)} {CAPACITY_UNITS[key]} (`{key}: {size:.10g}`)")
    return remedies


def _on_the_cold(supply: Supply) -> str:
    text = (
        "If the battery could always charge, in a warmer enclosure or as a cell that may be "
        f"charged in frost, {percent(supply.thawed_dropped_share or 0)} would be lost."
    )
    direct = supply.direct_dropped_share
    if direct is None:
        return text
    key = (
        "`direct_path: true` under battery" if direct <= supply.tolerated else "battery.direct_path"
    )
    return (
        f"{text} If the panel could feed the load past the cold battery ({key}), "
        f"{percent(direct)} would be."
    )


def _shortage_headline(settings: DesignScenario, supply: Supply, part: str) -> str:
    harvest = f"{watts(supply.harvest_watts)} on average"
    if supply.worst_month:
        month = month_name(supply.worst_month)
        harvest += f", and {watts(supply.worst_month_harvest_watts)} in {month}"
    balance = f"gives {harvest}, for a load of {watts(supply.load_watts)}"
    causes = {
        "panel": f"The {part} is too small: it {balance}.",
        "battery": f"The battery is too small to bridge the dark spells. The {part} {balance}.",
        "cold": f"The battery is too cold to charge for too long. The {part} {balance}.",
        "rate": f"The battery cannot pass the load quickly enough. The {part} {balance}.",
    }
    loss = f"{percent(supply.dropped_share)} of the load is lost"
    if settings.target.max_dropped_percent is not None:
        loss += f", where {percent(supply.tolerated)} is allowed"
    best = "its saving mode" if settings.load.saving_watts else "no cap"
    return f"{causes[str(supply.cause)]} Even with {best}, {loss}."


def _shortage_advice(settings: DesignScenario, supply: Supply, part: str) -> str:
    if remedies := _remedies(settings, supply):
        advice = capitalised(
            f"{' or '.join(remedies)} would do, with a fifth of the load to spare."
        )
    elif supply.cause == "rate":
        advice = "Raise battery.max_discharge_watts, max_charge_watts or model.backlog_wh."
    else:
        advice = f"Neither a larger {part} nor a larger battery is enough alone; both are needed."
    if supply.cause == "cold":
        advice += f" {_on_the_cold(supply)}"
    return advice


class Shortage(NamedTuple):
    headline: str
    advice: str


def shortage(settings: DesignScenario, supply: Supply) -> Shortage:
    """Why a device does not carry its load, and what would."""
    part = "panel" if settings.harvest.panel_watts else "harvester"
    return Shortage(
        _shortage_headline(settings, supply, part), _shortage_advice(settings, supply, part)
    )


@dataclass(frozen=True)
class ControllerChoice:
    """The controller that is recommended, with the outcomes of all that it was chosen from.

    laws: the title of each law of the battery's life, by its name.
    data: what was replayed, in words.
    cap, schedule: the fixed and the monthly ceilings on offer, in percent.
    """

    settings: DesignScenario
    laws: dict[str, str]
    goal: Goal
    supply: Supply
    outcomes: dict[str, Outcome]
    recommended: str
    data: str
    cap: int = 100
    schedule: list[int] = field(default_factory=lambda: [100] * 12)

    @property
    def target_met(self) -> bool:
        return self.supply.carries and self.goal.met_by(self.score)

    @property
    def score(self) -> Score:
        """The score of the recommended controller."""
        return self.score_of(self.recommended)

    def score_of(self, controller: str) -> Score:
        return self.outcomes[controller].replayed


@dataclass(frozen=True)
class Verdict:
    """`recommended` is the key of the simplest controller that is as good as any.

    winter, margin: for an always-on device, the capacity that it needs and how cautious its
        control is.
    damage: a warning that the panel can destroy the board, which is shown before all else.
    """

    target_met: bool
    rule_is_as_good: bool
    recommended: str
    headline: str
    result: str
    advice: str
    second_opinion: str
    winter: str = ""
    margin: str = ""
    damage: str = ""


def lasting(choice: ControllerChoice) -> str:
    """A clause on the battery's life, which never rounds a miss up to the target."""
    life = choice.score[LIFE]
    target = choice.goal.life_years
    if target and len(choice.laws) == 1 and round(life, 1) >= target > life:
        return f"the battery lasts just under {target:g} years"
    return f"the battery lasts {life_text(choice.score)}"


def headline(choice: ControllerChoice, clause: str) -> str:
    """`clause` says how a device that carries its load fares."""
    if not choice.supply.carries:
        return shortage(choice.settings, choice.supply).headline
    target = choice.goal.life_years
    if not target:
        return f"{capitalised(clause)}."
    if not choice.goal.lasts(choice.score):
        by_some = " by some makes" if choice.score.get(LONGEST_LIFE, 0) >= target else ""
        return f"The {target:g}-year target is missed{by_some}: {clause}."
    on_paper = ", but only on paper" if target > TRUSTED_YEARS else ""
    return f"The {target:g}-year target is met{on_paper}: {clause}."


def rival(choice: ControllerChoice, name: str) -> str:
    """What another controller gives, and why it does not do if it does not."""
    openings = {
        "serve_at_once": "with no cap it lasts",
        "charge_cap": f"a fixed cap of {choice.cap}% gives",
        "schedule": "a ceiling for each month gives",
        "policy": "the policy gives",
    }
    text = f"{openings[name]} {life_text(choice.score_of(name))}"
    lost = choice.outcomes[name].cautious_dropped_share
    if lost > choice.goal.dropped_share + ROUNDING:
        text += f", but loses {percent(lost)} of the load"
    return text


def instruction(choice: ControllerChoice) -> str:
    """What to do, in one sentence."""
    low = min(choice.schedule)
    high = max(choice.schedule)
    needless = choice.goal.life_years and choice.goal.met_by(choice.score)
    return {
        "serve_at_once": "No control is needed." if needless else "Use no cap.",
        "charge_cap": f"Stop charging at {choice.cap}% all year.",
        "schedule": f"Stop charging at a ceiling that follows the season, from {low}% to {high}%.",
        "policy": "Use the policy.",
    }[choice.recommended]


def rivals(choice: ControllerChoice, *further: str) -> str:
    """The simpler controllers and any further ones, as a sentence with a space before it."""
    simpler = ["serve_at_once", "charge_cap"] if choice.cap < 100 else ["serve_at_once"]
    others = [name for name in (*simpler, *further) if name != choice.recommended]
    text = "; ".join(rival(choice, name) for name in others)
    return f" {capitalised(text)}." if text else ""


def _result(choice: ControllerChoice, service: str) -> str:
    text = f"That is from a replay of {choice.data}. {service}"
    if left_out := choice.outcomes[choice.recommended].left_out:
        text += (
            f" With each year left out of the design in turn, "
            f"{percent(float(np.mean(left_out)))} is lost on average and "
            f"{percent(max(left_out))} in the worst."
        )
    if cold := choice.supply.cold_harvest_share:
        text += f" Of the harvest, {percent(cold)} comes while the battery is too cold to charge."
    return text


def _on_the_range(choice: ControllerChoice, until: str) -> str:
    lives = [
        f"{rough_years_text(choice.score[f'{name}_life_years'])} for {title}"
        for name, title in choice.laws.items()
    ]
    caveat = choice.settings.battery.chemistry.caveat or (
        "The make of your cell is not known; if it is like one of them, set battery.cell to "
        f"{listed(list(choice.laws), 'or')}."
    )
    return f"Years are {until}, and span our lithium-ion cells: {listed(lives)}. {caveat}"


def _second_opinion(choice: ControllerChoice) -> str:
    if not choice.laws:
        return choice.settings.battery.chemistry.caveat
    until = f"until {choice.settings.aging.end_of_life_capacity:.0%} of the capacity is left"
    if len(choice.laws) > 1:
        return _on_the_range(choice, until)
    score = choice.score
    text = f"Years are by {listed(list(choice.laws.values()))}, {until}."
    xu = years_text(score["xu_life_years"])
    if choice.settings.battery.cell:
        millner = years_text(score["millner_life_years"])
        return f"{text} Xu's law gives {xu}, and Millner's, which flatters a low charge, {millner}."
    lives = [score[f"{name}_life_years"] for name in cells.NAMES]
    return (
        f"{text} It rewards a low charge more than real cells do. By Xu's law the same control "
        f"gives {xu}, and real cells give {rough_years_text(*lives)}: set battery.cell to yours "
        f"(li-ion, {', '.join(cells.NAMES)})."
    )


def _harms(choice: ControllerChoice, score: Score) -> list[str]:
    """The ways in which the score of a stress test misses the target, each as a clause."""
    harms = []
    if not choice.goal.lasts(score):
        looks_the_same = life_text(score) == life_text(choice.score)
        how_far = "just under the target" if looks_the_same else f"to {life_text(score)}"
        harms.append(f"the life falls {how_far}")
    limit = given_limit(choice.settings)
    if limit is None:
        limit = choice.score[DROPPED] + _NOTICED
    if score[DROPPED] > limit + ROUNDING:
        harms.append(f"{percent(score[DROPPED])} of the load is lost")
    return harms


def cautions(choice: ControllerChoice, unlikely: tuple[str, ...] = ()) -> list[str]:
    """A warning of the likely faults under which a design that meets its target would miss it."""
    if not choice.target_met:
        return []
    misses = {}
    for name, score in choice.outcomes[choice.recommended].stress.items():
        harms = _harms(choice, score)
        if harms and name not in unlikely:
            misses[name] = f"with {STRESSES[name]}, {' and '.join(harms)}"
    if not misses:
        return []
    text = f"The result is sensitive: {'; '.join(misses.values())}."
    allowed_for = choice.settings.battery.gauge_error_percent >= 5 or choice.settings.load.can_wait
    if "gauge_high" in misses and not allowed_for:
        text += " To leave room for the gauge, set `gauge_error_percent: 5` under battery."
    return [text]


def verdict(choice: ControllerChoice, *, clause: str, advice: str, service: str) -> Verdict:
    """`clause` goes into the headline, and `service` says what load is served or lost."""
    if not choice.supply.carries:
        advice = shortage(choice.settings, choice.supply).advice
    return Verdict(
        target_met=choice.target_met,
        rule_is_as_good=choice.recommended in ("charge_cap", "serve_at_once"),
        recommended=choice.recommended,
        headline=headline(choice, clause),
        result=_result(choice, service),
        advice=f"{advice} {connection_advice(choice.settings)}".strip(),
        second_opinion=_second_opinion(choice),
        damage=damage_warning(choice.settings),
    )
