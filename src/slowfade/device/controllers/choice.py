"""Which controller an always-on device is to run, and how it then fares.

A design, each of its changes and each size of its table all come here, and so agree.
"""

from collections.abc import Callable

from slowfade.device.controllers.caps import FORESIGHT, NO_CAP, capped
from slowfade.device.controllers.ceilings import CeilingOffer, hindsight_cap, offer_ceilings
from slowfade.device.controllers.goal import Goal, carries, is_enough, recommend
from slowfade.device.controllers.voltage_rule import VoltageControl
from slowfade.device.controllers.voltage_tuning import Trials, plain_rule, tune
from slowfade.device.hardware.board import UNNAMED
from slowfade.device.simulation.controller import Controller
from slowfade.device.simulation.device import Device
from slowfade.device.simulation.firmware import Rule
from slowfade.device.simulation.outcome import Outcome
from slowfade.device.simulation.scores import (
    DROPPED,
    FROZEN_SHARE,
    Score,
    lost,
    remembered,
    replay_score,
    service,
)
from slowfade.device.simulation.simulate import worst_run
from slowfade.device.site.record import Record

_QUICK_DAYS = 1500  # of weather


@remembered
def plain_control(weather: Record, device: Device) -> Controller:
    """The device's saving mode and frost cut-off, if it has either. It keeps no ceiling."""
    if device.queue or not (device.settings.load.saving_watts or device.circuit.thermometer):
        return NO_CAP
    return VoltageControl(plain_rule(Trials(device, weather)))


def _most_lost(weather: Record, device: Device, control: Controller) -> float:
    return max(lost(weather, device.at(stage), control) for stage in device.reported_stages)


@remembered
def uncapped(weather: Record, device: Device) -> Controller:
    """The `plain_control` if it does what no ceiling can, and otherwise no control at all."""
    control = plain_control(weather, device)
    if not isinstance(control, VoltageControl):
        return NO_CAP
    if control.rule.save_full:
        without = _most_lost(weather, device, NO_CAP)
        if without and _most_lost(weather, device, control) < without:
            return control
    if device.circuit.thermometer:
        frozen = service(device, worst_run(weather, device, NO_CAP))[FROZEN_SHARE]
        if replay_score(weather, device, control)[FROZEN_SHARE] < frozen / 2:
            return control
    return NO_CAP


def uncapped_score(weather: Record, device: Device) -> Score:
    return replay_score(weather, device, uncapped(weather, device))


def _best(device: Device, scores: dict[str, Score], replayed: dict[str, Score]) -> str:
    """Recommend one by its `scores`. None may cause the first outage of a device that has none."""
    settings = device.settings
    first, *others = scores
    if is_enough(settings, replayed[first]):
        others = [name for name in others if is_enough(settings, replayed[name])]
    candidates = {name: scores[name] for name in (first, *others)}
    return recommend(device, Goal.of(settings, replayed[first]), candidates)


@remembered
def rule_for(weather: Record, device: Device) -> Rule:
    """The numbers of `slowfade_control`. It holds the charge down only if that pays."""
    plain, holding = tune(device, weather)
    if holding == plain:
        return plain
    rules = {"plain": plain, "holding": holding}
    scores = {name: replay_score(weather, device, VoltageControl(rules[name])) for name in rules}
    if not carries(device.settings, scores["plain"][DROPPED]):
        return plain
    return rules[_best(device, scores, replayed=scores)]


@remembered
def ceilings_for(weather: Record, device: Device) -> CeilingOffer:
    return offer_ceilings(device, weather)


@remembered
def _hindsight_percent(weather: Record, device: Device) -> int:
    """That cap may lose as much as the schedule; or, on a named board, as the rule."""
    rival = controller(weather, device, "control" if device.settings.board else "schedule")
    return hindsight_cap(device, weather, most_lost=lost(weather, device, rival))


def offered(weather: Record, device: Device) -> dict[str, Callable[[], Controller]]:
    """How to get each controller, by its key. None is tuned before it is needed."""
    full_days = device.settings.battery.full_charge_days
    return {
        "serve_at_once": lambda: NO_CAP,
        "charge_cap": lambda: capped(ceilings_for(weather, device).fixed.percent, full_days),
        "schedule": lambda: capped(ceilings_for(weather, device).seasonal.percent, full_days),
        "control": lambda: VoltageControl(rule_for(weather, device)),
        "hindsight_cap": lambda: capped(_hindsight_percent(weather, device), full_days),
        "foresight": lambda: FORESIGHT,
    }


def controller(weather: Record, device: Device, name: str) -> Controller:
    return offered(weather, device)[name]()


def usable(weather: Record, device: Device) -> tuple[str, ...]:
    """The controllers that this device can run and that do all it needs, from the simplest."""
    if uncapped(weather, device) != NO_CAP:
        return ("control",)
    names = ["serve_at_once"]
    if device.settings.board:
        names.append("control")
    board = device.settings.board or UNNAMED
    if board.has_switch and board.gauge:
        names.append("charge_cap")
        if board.clock:
            names.append("schedule")
    return tuple(names)


def left_out(weather: Record, device: Device, name: str) -> tuple[float, ...]:
    """The share of the load lost in each year, under ceilings that were fitted without it."""
    if name == "charge_cap":
        return ceilings_for(weather, device).fixed.left_out
    return ceilings_for(weather, device).seasonal.left_out if name == "schedule" else ()


def _can_keep_a_ceiling(device: Device) -> bool:
    """Whether its hardware can hold the charge down, and a law says what that would gain."""
    board = device.settings.board or UNNAMED
    return bool(device.life_laws) and (board.has_switch or board.sets_voltage)


def is_slow_to_tune(weather: Record, device: Device) -> bool:
    """Whether it would take too long to tune a ceiling for every variant of this device."""
    return _can_keep_a_ceiling(device) and weather.days > _QUICK_DAYS


def _needs_tuning(weather: Record, device: Device) -> bool:
    """An undersized device needs other parts, and not a ceiling."""
    dropped = uncapped_score(weather, device)[DROPPED]
    return _can_keep_a_ceiling(device) and carries(device.settings, dropped)


@remembered
def recommended(weather: Record, device: Device) -> str:
    """The key of the simplest controller that is as good as any."""
    names = usable(weather, device)
    if not _needs_tuning(weather, device):
        return names[0]
    replayed = {}
    cautious = {}
    for name in names:
        replayed[name] = replay_score(weather, device, controller(weather, device, name))
        outcome = Outcome(replayed[name], left_out=left_out(weather, device, name))
        cautious[name] = replayed[name] | {DROPPED: outcome.cautious_dropped_share}
    return _best(device, cautious, replayed)


def chosen(weather: Record, device: Device) -> Controller:
    """The recommended controller itself."""
    if not _needs_tuning(weather, device):
        return uncapped(weather, device)
    return controller(weather, device, recommended(weather, device))
