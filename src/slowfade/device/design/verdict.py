"""The answer in plain words. All of it describes the recommended controller."""

import numpy as np

from slowfade.aging import cells
from slowfade.aging.caveats import TRUSTED_YEARS, rough_years_text, years_text
from slowfade.device.design.base import Design, Verdict
from slowfade.device.hardware.panel import FROST_RISE, USB_VOLTS
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.simulation.scores import LIFE, LONGEST_LIFE, ROUNDING
from slowfade.device.sizing.ladders import nearest_above
from slowfade.device.sizing.supply import Supply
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

REGULATOR = f"a {USB_VOLTS} V step-down regulator"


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
        return f"{text} Put {REGULATOR} between them (`regulator: true` under board)."
    return f"{text} Use a panel of a lower voltage, or a charger that takes this one."


def connection_advice(settings: DesignScenario) -> str:
    """Say what must stand between the panel and the board, or what the panel must keep to."""
    limit = _limit_volts(settings)
    if settings.board and not (settings.board.panel_socket or settings.board.regulator):
        return f"This board has no socket for a panel, so feed its USB socket through {REGULATOR}."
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
    if supply.battery_needed_wh:
        key, size = settings.battery.resized(supply.battery_needed_wh)
        size = nearest_above(size, sold=())
        remedies.append(f"a battery of {short(size)} {CAPACITY_UNITS[key]} (`{key}: {size:.10g}`)")
    return remedies


def on_the_cold(supply: Supply) -> str:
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


def harvester_name(settings: DesignScenario) -> str:
    """What gives the harvest, as a noun."""
    return "panel" if settings.harvest.panel_watts else "harvester"


def balance_text(settings: DesignScenario, supply: Supply) -> str:
    """The harvest beside the load."""
    harvest = f"{watts(supply.harvest_watts)} on average"
    if supply.worst_month:
        month = month_name(supply.worst_month)
        harvest += f", and {watts(supply.worst_month_harvest_watts)} in {month}"
    return (
        f"The {harvester_name(settings)} gives {harvest}, for a load of {watts(supply.load_watts)}."
    )


def shortage_headline(settings: DesignScenario, supply: Supply) -> str:
    """Why a device whose work can wait does not carry its load."""
    cause = {
        "panel": f"The {harvester_name(settings)} is too small.",
        "battery": "The battery is too small to bridge the dark spells.",
        "cold": "The battery is too cold to charge for too long.",
        "rate": "The battery cannot pass the load quickly enough.",
    }[str(supply.cause)]
    loss = f"{percent(supply.dropped_share)} of the load is lost"
    if settings.target.max_dropped_percent is not None:
        loss += f", where {percent(supply.tolerated)} is allowed"
    return f"{cause} {balance_text(settings, supply)} Even with no cap, {loss}."


def shortage_advice(settings: DesignScenario, supply: Supply) -> str:
    """The sizes with which a device would carry its load."""
    part = harvester_name(settings)
    if remedies := _remedies(settings, supply):
        advice = capitalised(
            f"{' or '.join(remedies)} would do, with a fifth of the load to spare."
        )
    elif supply.cause == "rate":
        advice = "Raise battery.max_discharge_watts, max_charge_watts or model.backlog_wh."
    else:
        advice = f"Neither a larger {part} nor a larger battery is enough alone; both are needed."
    if supply.cause == "cold":
        advice += f" {on_the_cold(supply)}"
    return advice


def lasting(design: Design) -> str:
    """A clause on the battery's life, which never rounds a miss up to the target."""
    life = design.score[LIFE]
    target = design.goal.life_years
    if target and len(design.device.law_titles) == 1 and round(life, 1) >= target > life:
        return f"the battery lasts just under {target:g} years"
    return f"the battery lasts {life_text(design.score)}"


def on_the_target(design: Design) -> str:
    """Whether the life that was asked for is reached, with no full stop; empty if none was."""
    years = design.goal.life_years
    if not years:
        return ""
    if design.goal.lasts(design.score):
        on_paper = ", but only on paper" if years > TRUSTED_YEARS else ""
        return f"The {years:g}-year target is met{on_paper}"
    by_some = " by some makes" if design.score.get(LONGEST_LIFE, 0) >= years else ""
    return f"The {years:g}-year target is missed{by_some}"


def rival(design: Design, name: str) -> str:
    """What another controller gives, and why it does not do if it does not."""
    openings = {
        "serve_at_once": "with no cap it lasts",
        "charge_cap": f"a fixed cap of {design.cap_percent}% gives",
        "schedule": "a ceiling for each month gives",
        "policy": "the policy gives",
    }
    text = f"{openings[name]} {life_text(design.score_of(name))}"
    lost = design.controllers[name].cautious_dropped_share
    if lost > design.goal.dropped_share + ROUNDING:
        text += f", but loses {percent(lost)} of the load"
    return text


def instruction(design: Design) -> str:
    """What to do, in one sentence."""
    low = min(design.schedule.ceiling_percent)
    high = max(design.schedule.ceiling_percent)
    needless = design.goal.life_years and design.goal.met_by(design.score)
    return {
        "serve_at_once": "No control is needed." if needless else "Use no cap.",
        "charge_cap": f"Stop charging at {design.cap_percent}% all year.",
        "schedule": f"Stop charging at a ceiling that follows the season, from {low}% to {high}%.",
        "policy": "Use the policy.",
    }[design.recommended]


def rivals(design: Design, *further: str) -> str:
    """The simpler controllers and any further ones, as a sentence with a space before it."""
    simpler = ["serve_at_once", "charge_cap"] if design.cap_percent < 100 else ["serve_at_once"]
    others = [name for name in (*simpler, *further) if name != design.recommended]
    text = "; ".join(rival(design, name) for name in others)
    return f" {capitalised(text)}." if text else ""


def _result(design: Design, service: str) -> str:
    text = f"That is from a replay of {design.replayed_text}. {service}"
    if left_out := design.controllers[design.recommended].left_out:
        text += (
            f" With each year left out of the design in turn, "
            f"{percent(float(np.mean(left_out)))} is lost on average and "
            f"{percent(max(left_out))} in the worst."
        )
    if cold := design.supply.cold_harvest_share:
        text += f" Of the harvest, {percent(cold)} comes while the battery is too cold to charge."
    return text


def _on_the_range(design: Design, until: str) -> str:
    lives = [
        f"{rough_years_text(design.score[f'{name}_life_years'])} for {title}"
        for name, title in design.device.law_titles.items()
    ]
    caveat = design.settings.battery.chemistry.caveat or (
        "The make of your cell is not known; if it is like one of them, set battery.cell to "
        f"{listed(list(design.device.law_titles), 'or')}."
    )
    return f"Years are {until}, and span our lithium-ion cells: {listed(lives)}. {caveat}"


def _second_opinion(design: Design) -> str:
    if not design.has_years:
        return design.settings.battery.chemistry.caveat
    until = f"until {design.settings.aging.end_of_life_capacity:.0%} of the capacity is left"
    if len(design.device.law_titles) > 1:
        return _on_the_range(design, until)
    score = design.score_of(design.recommended)  # with the other laws' lives
    text = f"Years are by {listed(list(design.device.law_titles.values()))}, {until}."
    xu = years_text(score["xu_life_years"])
    if design.settings.battery.cell:
        millner = years_text(score["millner_life_years"])
        return f"{text} Xu's law gives {xu}, and Millner's, which flatters a low charge, {millner}."
    lives = [score[f"{name}_life_years"] for name in cells.NAMES]
    return (
        f"{text} It rewards a low charge more than real cells do. By Xu's law the same control "
        f"gives {xu}, and real cells give {rough_years_text(*lives)}: set battery.cell to yours "
        f"(li-ion, {', '.join(cells.NAMES)})."
    )


def verdict(design: Design, *, headline: str, advice: str, service: str) -> Verdict:
    """Put the words together. `service` says what load is served or lost."""
    return Verdict(
        target_met=design.target_met,
        rule_is_as_good=design.recommended in ("charge_cap", "serve_at_once"),
        recommended=design.recommended,
        headline=headline,
        result=_result(design, service),
        advice=f"{advice} {connection_advice(design.settings)}".strip(),
        second_opinion=_second_opinion(design),
        damage=damage_warning(design.settings),
    )
