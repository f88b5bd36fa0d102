"""The grounds of the answer for a device that is always on, and the advice on its control."""

from dataclasses import replace

from slowfade.aging.caveats import TRUSTED_YEARS
from slowfade.device.controllers.ceilings import EXTRA_FROST, EXTRA_LOAD
from slowfade.device.controllers.goal import WORTH_HAVING
from slowfade.device.controllers.voltage_tuning import darker_share
from slowfade.device.design.answer import best_changes, change_text, headline, kit_words
from slowfade.device.design.base import Design, Verdict
from slowfade.device.design.verdict import (
    balance_text,
    instruction,
    on_the_cold,
    rivals,
    shortage_advice,
    verdict,
)
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.simulation.faults import METER_ERROR, REBOOT_DAYS
from slowfade.device.simulation.firmware import DAY, Rule
from slowfade.device.simulation.scores import (
    DROPPED,
    FROZEN_SHARE,
    HOURS_DOWN,
    LIFE,
    SAVING_SHARE,
    Score,
)
from slowfade.device.sizing.changes import Change, change_named
from slowfade.device.words import MONTH_NAMES, hours, life_text, month_name, percent, short
from slowfade.logs.wording import listed

_TIGHT = 0.7  # a cap that needs less of the capacity was not set by the weather


def _rule(design: Design) -> Rule:
    assert design.rule is not None
    return design.rule


def volts_text(millivolts: int) -> str:
    return f"{millivolts / 1000:.2f} V"


def holds_by_month(rule: Rule) -> dict[str, int]:
    return dict(zip(MONTH_NAMES, rule.holds[1:], strict=True))


def _lower_months(rule: Rule) -> str:
    lower = [month[:3] for month, hold in holds_by_month(rule).items() if hold < rule.holds[0]]
    return f" (lower in {listed(lower)})" if lower else ""


def _what_it_does(rule: Rule, settings: DesignScenario) -> list[str]:
    """Phrases that follow "It"."""
    phrases = []
    if rule.ever_holds:
        holds = f"holds the battery near {volts_text(rule.holds[0])}{_lower_months(rule)}"
        phrases.append(holds if rule.has_switch else f"sets the charger to {rule.hold_setting} mV")
        phrases.append(f"charges fully for {rule.full_seconds // DAY} days after a dark one")
    if rule.save_holding < rule.save_full:
        both = f"{volts_text(rule.save_holding)}, or {volts_text(rule.save_full)} after a dark day"
        phrases.append(f"saves below {both}")
    elif rule.save_full:
        phrases.append(f"saves below {volts_text(rule.save_full)}")
    if settings.board and settings.board.guards_frost:
        phrases.append(
            f"stops the charger below {rule.coldest} C unless the battery is nearly flat"
        )
    return phrases


def _on_the_winter(design: Design) -> str:
    needed = design.controllers[design.recommended].least_capacity
    limit = design.settings.target.max_dropped_percent
    how = f"losing at most {limit:g}% of its load" if limit else "without stopping"
    if needed is None:
        return f"Even with a new battery, the device does not get through this weather {how}."
    text = (
        f"The device gets through this weather {how} while the battery has {needed:.0%} of its new "
        "capacity or more"
    )
    needed_uncapped = design.controllers["serve_at_once"].least_capacity
    if needed_uncapped is not None and needed_uncapped != needed:
        text += f" ({needed_uncapped:.0%} with no control)"
    end = design.settings.aging.end_of_life_capacity
    if not design.has_years:
        return f"{text}."
    if needed < end:
        return (
            f"{text}. That, and not {end:.0%}, is when it fails, so it may outlast the years "
            "given; but old cells can fade suddenly, and no law here says when."
        )
    return f"{text}. That, and not {end:.0%}, is when it fails: sooner than the years given."


def _on_hindsight(design: Design) -> str:
    hindsight = design.controllers["hindsight_cap"]
    if hindsight.ceiling_percent == 100:
        return "Even with hindsight and no margin, no fixed cap would do as well."
    lost = "no more load" if hindsight.replayed[DROPPED] else "no load"
    spare = "It has nothing to spare for a darker winter."
    if hindsight.least_capacity is not None and hindsight.least_capacity < _TIGHT:
        spare = "No lower cap would leave this device room to restart."
    return (
        f"With hindsight and no margin, a fixed cap of {hindsight.ceiling_percent}% loses {lost} "
        f"on this record, and gives {life_text(hindsight.replayed)}. {spare}"
    )


def _on_the_margin(design: Design) -> str:
    if min(design.schedule.ceiling_percent) == 100:
        return ""
    is_fixed = design.recommended == "charge_cap"
    margin = (design.fixed_ceilings if is_fixed else design.monthly_ceilings).margin
    worse = [f"{margin / (1 + margin):.0%} less harvest", f"{EXTRA_LOAD * margin:.0%} more load"]
    if design.settings.temperature.given:
        worse.append(f"frost {short(EXTRA_FROST * margin)} C deeper")
    return (
        "The ceilings keep a margin for weather worse than this record's: they are chosen for "
        f"{listed(worse)}. {_on_hindsight(design)}"
    )


def _on_the_rule(design: Design) -> str:
    rule = _rule(design)
    if not rule.ever_holds:
        return ""
    trials = [
        f"a reboot every {REBOOT_DAYS} days",
        f"{1 - darker_share(design.weather):.0%} less harvest",
    ]
    if rule.goes_by_month:
        trials.append("a wrong date")
    return (
        "The control was tuned on this record, with a margin. It must lose next to nothing more "
        "than full charging does, on the least favourable of our voltage curves for this cell, "
        f"with the meter {METER_ERROR} mV a cell too high, and also with {listed(trials, 'or')}. "
        f"{_on_hindsight(design)}"
    )


def _figures(design: Design, score: Score) -> str:
    down = f"is down {hours(score[HOURS_DOWN])} a year" if score[HOURS_DOWN] else "never stops"
    return f"{down}, and its battery lasts {life_text(score)}" if design.has_years else down


def _without_a_switch(design: Design) -> str:
    """Empty unless the board can neither stop its charger nor keep a lower voltage."""
    board = design.settings.board
    switch = change_named(design.changes, "switch")
    if board is None or switch is None or _rule(design).ever_holds:
        return ""
    text = "This board cannot stop its charger, so no firmware can keep a ceiling on it."
    if switch.helps is None:
        return f"{text} An added switch would buy next to nothing."
    return (
        f"{text} With one added switch (`charge_switch: true` under board) and slowfade_control, "
        f"the battery would last {life_text(vars(switch))}."
    )


def _why_no_control(design: Design) -> str:
    if not design.has_years:
        full = design.settings.battery.chemistry.wants_full_charge
        return "Let it charge fully whenever it can." if full else "Use no cap."
    if design.goal.life_years and design.goal.met_by(design.score):
        return "No control is needed."
    if design.score[LIFE] > TRUSTED_YEARS:
        return "No control is needed: no law can be trusted to promise more years than these."
    if cannot := _without_a_switch(design):
        return cannot
    if "schedule" not in design.usable or min(design.schedule.ceiling_percent) == 100:
        return "Use no cap: we found none that this device can keep safely, and that buys much."
    return "Use no cap: a ceiling would buy too little." + rivals(design, "schedule")


def _on_the_control(design: Design) -> str:
    does = listed(_what_it_does(_rule(design), design.settings))
    text = (
        f"Run slowfade_control in the firmware. It {does}. With no control the device "
        f"{_figures(design, design.score_of('serve_at_once'))}."
    )
    frozen = design.score_of("serve_at_once")[FROZEN_SHARE]
    if design.score[FROZEN_SHARE] < frozen / 2:
        text += f" But {percent(frozen)} of its charge then enters in frost, which harms the cell."
    if design.score[SAVING_SHARE] > design.goal.saving_share:
        text += (
            f" It saves for more than the {percent(design.goal.saving_share)} of the time that is "
            "allowed: it needs a larger panel or battery."
        )
    return f"{text} {_without_a_switch(design)}".strip()


def _on_the_ceiling(design: Design) -> str:
    if design.recommended == "charge_cap" and len(set(design.schedule.ceiling_percent)) == 1:
        text = f"{instruction(design)} A ceiling for each month would be no better.{rivals(design)}"
    elif "schedule" in design.usable:
        text = instruction(design) + rivals(design, "schedule")
    else:
        text = instruction(design) + rivals(design)
    if design.settings.board is not None:
        return text
    needs = "a fuel gauge and the date" if design.recommended == "schedule" else "a fuel gauge"
    text += f" That needs a charger that firmware can stop, and {needs}; most boards have neither."
    if _rule(design).ever_holds:
        life = life_text(design.score_of("control"))
        text += f" With the first alone, slowfade_control gives {life}."
    return f"{text} Name your board with --board, or under `board`."


def _for_a_longer_life(changes: tuple[Change, ...]) -> str:
    helping = [change for change in changes if change.helps]
    best = max(helping, key=lambda change: change.life_gain, default=None)
    if best is None or best.life_gain < WORTH_HAVING:
        return "None of the changes that we tried lengthens the life by much."
    return f"For a longer life, {best.text}."


def _on_the_control_to_use(design: Design) -> str:
    if design.recommended == "serve_at_once":
        text = _why_no_control(design)
    elif design.recommended == "control":
        text = _on_the_control(design)
    else:
        text = _on_the_ceiling(design)
    if design.goal.life_years and not design.goal.lasts(design.score):
        text += f" {_for_a_longer_life(design.changes)}"
    return text


def _advice(design: Design) -> str:
    """Staying on comes before a long life. No kit sizes a logged harvester, so its size is here."""
    settings = design.settings
    supply = design.supply
    texts = []
    if not design.is_enough:
        texts += [change_text(change) for change in best_changes(design)[:1]]
    if supply.carries:
        texts.append(_on_the_control_to_use(design))
    elif not settings.harvest.panel_watts:
        texts.append(shortage_advice(settings, supply))
    elif supply.cause == "cold":
        texts.append(on_the_cold(supply))
    return " ".join(texts)


def _service(design: Design) -> str:
    score = design.score
    worn = f"{design.settings.aging.end_of_life_capacity:.0%} of the battery's capacity left"
    if not score[DROPPED]:
        return f"No load is lost, even with only {worn}."
    text = (
        f"At the worst point of the battery's life, {percent(score[DROPPED])} of the load is lost. "
        f"The longest outage is {hours(score['longest_outage_hours'])}"
    )
    if score["worst_month"]:
        text += (
            f", and the worst month is {month_name(score['worst_month'])}, with "
            f"{percent(score['worst_month_dropped_share'])} lost"
        )
    return f"{text}."


def always_on_verdict(design: Design) -> Verdict:
    service = _service(design)
    if not design.is_enough:
        service += f" {balance_text(design.settings, design.supply)}"
    words = verdict(design, headline=headline(design), advice=_advice(design), service=service)
    margin = ""
    if design.supply.carries and design.recommended == "control":
        margin = _on_the_rule(design)
    elif design.supply.carries and "charge_cap" in design.usable:
        margin = _on_the_margin(design)
    return replace(words, winter=_on_the_winter(design), margin=margin, kit=str(kit_words(design)))
