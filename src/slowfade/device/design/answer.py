"""The short answer for an always-on device, in words that a builder knows."""

from typing import NamedTuple

from slowfade.device.design.base import Design
from slowfade.device.design.verdict import REGULATOR, harvester_name, lasting, on_the_target
from slowfade.device.hardware.panel import USB_VOLTS
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.simulation.scores import (
    DROPPED,
    HOURS_DOWN,
    SAVING_SHARE,
)
from slowfade.device.site.record import MONTHS
from slowfade.device.sizing.aim import direction_text
from slowfade.device.sizing.changes import Change
from slowfade.device.sizing.kit import Kit
from slowfade.device.sizing.ladders import LARGEST_PANEL_WATTS, Pack, pack_text
from slowfade.device.sizing.options import FREE
from slowfade.device.words import capitalised, hours, life_text, month_name, percent, short
from slowfade.logs.wording import listed


def _cause_text(design: Design) -> str:
    settings = design.settings
    panel = harvester_name(settings)
    charger = "the battery cannot pass the current quickly enough"
    if settings.board and settings.board.charge_limit_milliamps:
        charger = f"its charger passes only {settings.board.charge_limit_milliamps:g} mA"
    return {
        "panel": f"the {panel} gives too little",
        "battery": "the battery is too small",
        "both": f"both the {panel} and the battery are too small",
        "charger": charger,
        "frost": "the battery is too cold to charge for too long",
    }[str(design.cause)]


def _service(design: Design) -> str:
    """How the device fares under the recommended controller."""
    down = design.score[HOURS_DOWN]
    saving = design.score[SAVING_SHARE]
    if down:
        text = f"the device is down {hours(down)} a year"
    elif design.score[DROPPED]:
        text = f"the device loses {percent(design.score[DROPPED])} of its load"
    else:
        text = f"in {design.replayed_text} of weather the device never stops"
    if saving:
        text += f" {'and' if down else 'but'} saves power for {percent(saving)} of the time"
    if design.is_enough and design.score[DROPPED]:
        text += ", which you allow"
    return text


def _life(design: Design) -> str:
    """A clause on the battery's life, and on what that needs."""
    has_ceiling = design.recommended != "serve_at_once"
    if design.recommended == "control":
        has_ceiling = design.rule is not None and design.rule.ever_holds
    return lasting(design) + (" if firmware stops its charging early" if has_ceiling else "")


def headline(design: Design) -> str:
    """Yes, no or not known. It needs no fault, change or kit to be tried."""
    target = f" {on_the_target(design)}." if design.goal.life_years else ""
    if design.survives == "yes":
        life = f", and {_life(design)}" if design.has_years else ""
        return f"Yes: {_service(design)}{life}.{target}"
    if design.survives == "no":
        text = f"No: {_service(design)}, because {_cause_text(design)}."
    else:
        missing = design.site.missing_months
        lacks = "the darkest months"
        if len(missing) < MONTHS / 2:
            lacks = f"{listed([month_name(month) for month in missing])}, which may be the darkest"
        text = f"Not known: this weather lacks {lacks}. Give a whole year."
    if design.has_years and design.supply.carries:
        text += f" {capitalised(_life(design))}.{target}"
    return text


def _kit_s_panel(kit: Kit) -> str:
    assert kit.panel_watts and kit.panel_volts
    has_its_own = kit.regulator and kit.panel_volts <= USB_VOLTS
    volts = f"{kit.panel_volts:g} V{', regulated' if has_its_own else ''}"
    text = f"a {short(kit.panel_watts)} W panel ({volts})"
    if kit.panel_watts > LARGEST_PANEL_WATTS:
        text = f"{short(kit.panel_watts)} W of panels ({volts})"
    if kit.tilt_degrees and kit.azimuth_degrees is not None:
        text += f" tilted {kit.tilt_degrees:g} degrees to the {direction_text(kit.azimuth_degrees)}"
    elif kit.tilt_degrees is not None:
        text += " laid flat"
    return text


def _parts_text(kit: Kit, settings: DesignScenario) -> str:
    parts = [pack_text(Pack(kit.cells, kit.cell_mah), settings.battery)]
    if kit.panel_volts:
        needs_a_regulator = kit.regulator and kit.panel_volts > USB_VOLTS
        parts = [_kit_s_panel(kit), *[REGULATOR] * needs_a_regulator, *parts]
    return listed(parts)


def _margin_text(settings: DesignScenario) -> str:
    rules = settings.kit
    light = f"{rules.less_light_percent:g}% less light"
    return f"allows for {light} and {rules.days_of_load:g} days without any"


def _in_place_of(kit: Kit | None, other: Kit, verb: str) -> str:
    """Another kit's sizes, and whatever it needs that the `kit` does not."""
    steps = [step for step in other.steps if kit is None or step not in kit.steps]
    aim = (other.tilt_degrees, other.azimuth_degrees)
    is_aimed_alike = kit is not None and aim == (kit.tilt_degrees, kit.azimuth_degrees)
    if other.azimuth_degrees is not None and not is_aimed_alike:
        way = direction_text(other.azimuth_degrees)
        steps.insert(0, f"tilt it {other.tilt_degrees:g} degrees to the {way}")
    sizes = [f"{short(other.battery_mah)} mAh"]
    if other.panel_watts:
        is_wired_alike = kit is not None and other.panel_volts == kit.panel_volts
        wiring = f" ({other.panel_volts:g} V{', with a regulator' if other.regulator else ''})"
        sizes.insert(0, f"{short(other.panel_watts)} W{'' if is_wired_alike else wiring}")
    condition = f" if you {listed(steps)}" if steps else ""
    return f"{listed(sizes)} {verb}{condition}."


class KitWords(NamedTuple):
    """What to buy; and the margin and prices by which it was chosen, with any other choice."""

    purchase: str
    grounds: str = ""

    def __str__(self) -> str:
        return " ".join(self).strip()


def kit_words(design: Design) -> KitWords:
    settings = design.settings
    kit = design.kit
    if design.site.missing_months:
        return KitWords("No kit can be chosen without the darkest months.")
    other = ""
    if design.cheaper_kit:
        other = f" But {_in_place_of(kit, design.cheaper_kit, 'would do')}"
    elif design.safer_kit:
        safer = _in_place_of(kit, design.safer_kit, "are safer")
        other = f" This weather may lack a bad winter, for which {safer}"
    if kit is None:
        return KitWords(
            f"No kit of a sensible size {_margin_text(settings)}.",
            other.strip() or "Lower the load, or find a brighter or warmer place.",
        )
    purchase = f"The kit to buy is {_parts_text(kit, settings)}."
    if kit.steps:
        purchase += f" You must also {listed(list(kit.steps))}."
    ratio = short(settings.kit.price_per_watt / settings.kit.price_per_wh)
    grounds = f"No cheaper kit {_margin_text(settings)}, pricing 1 W like {ratio} Wh."
    return KitWords(purchase, grounds + other)


def panel_text(design: Design) -> str:
    """The designed device's panel and its aim."""
    settings = design.settings
    panel = settings.harvest
    sky = design.site.harvest.sky
    assert sky is not None
    aim = "laid flat" if sky.horizontal else "in the plane of the weather file"
    if panel.tilt_degrees:
        aim = f"tilted {panel.tilt_degrees:g} degrees to the {direction_text(sky.facing(panel))}"
    regulated = ", with a regulator" if settings.is_regulated else ""
    return f"{panel.panel_watts:,.10g} W ({settings.panel_volts:g} V{regulated}) {aim}"


def sizes_text(design: Design) -> str:
    """The sizes that the answer is for, where the user left some out. Empty otherwise."""
    settings = design.settings
    if not design.chosen_keys:
        return ""
    if design.is_the_kit:
        return "Will that kit get through?"
    parts = [f"a battery of {short(1000 * settings.battery.amp_hours)} mAh"]
    if settings.harvest.panel_watts:
        parts.insert(0, f"a panel of {panel_text(design)}")
    if "load.milliamps" in design.chosen_keys:
        parts.append("power saving")
    return f"Will it get through with {listed(parts)}?"


def best_changes(design: Design) -> list[Change]:
    """The best change; and the next, if that one leaves outages. A kit needs no more margin."""
    best: list[Change] = []
    for change in design.changes:
        is_needless = change.helps == "margin" and design.chosen_keys
        repeats = change.name in FREE and any(other.name in FREE for other in best)
        is_worse = change.helps != "outages" and not design.is_enough
        if change.helps and not (is_needless or repeats or is_worse):
            best.append(change)
    return best[:1] if best and best[0].is_enough else best[:2]


def change_text(change: Change) -> str:
    """A change, and what it gains."""
    text = capitalised(change.text) + (", at no cost" if change.name in FREE else "")
    if change.helps == "life":
        return f"{text}: the battery then lasts {life_text(vars(change))}."
    if change.helps == "margin":
        return f"{text}: that leaves more room for a darker winter."
    if change.hours_down_per_year:
        return f"{text}: it is then down {hours(change.hours_down_per_year)} a year."
    return f"{text}: that ends the outages."
