"""What would help most: each change is replayed alone, on the device with no ceiling.

A device that needs its saving mode or frost cut-off keeps that throughout.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from slowfade.aging.caveats import TRUSTED_YEARS
from slowfade.common.threads import map_in_threads
from slowfade.device.controllers.voltage_tuning import Control, Trials, design_control, plain_rule
from slowfade.device.design.verdict import ControllerChoice
from slowfade.device.simulation.controller import NO_CAP, Controller
from slowfade.device.simulation.outcome import Outcome
from slowfade.device.simulation.scores import (
    HOURS_DOWN,
    LIFE,
    LONGEST_LIFE,
    Score,
    gains,
    replay_score,
    typical,
)
from slowfade.device.simulation.simulator import Simulator
from slowfade.device.simulation.simulators import AlwaysOnSimulator, running
from slowfade.device.site.reading import Site
from slowfade.device.site.record import Record
from slowfade.device.sizing.options import Option, Tilt, best_tilt, options
from slowfade.device.sizing.supply import least_capacity
from slowfade.errors import InputError

_NOTICED_HOURS = 3  # down, a year
_LESS = 0.9  # a change that leaves more of the outages, or of the capacity needed, hardly helps
LONGER = 1.05  # times the life
_AMPLE = 0.5  # a battery that may lose so much of its capacity needs no more margin


@dataclass(frozen=True)
class Change:
    """One change to the device, and how it then fares.

    settings: the dotted keys of the scenario that make the change. A control has none.
    life_gain: life over that without the change, as a geometric mean over the cells, and counting
        no life beyond 20 years.
    helps: the first of `outages`, `margin` and `life` that it improves; None if there is none, or
        if it adds outages.
    """

    name: str
    text: str
    settings: dict[str, Any]
    hours_down_per_year: float
    hours_saving_per_year: float
    life_years: float
    longest_life_years: float | None
    life_gain: float
    least_capacity: float | None
    helps: str | None


class Tried(NamedTuple):
    """The changes of the device's parts, each with its figures.

    baseline, unchanged: the device as it is, as a row like theirs and as what they must beat.
    tilt: the best one, if the panel can be turned.
    """

    changes: list[Change]
    baseline: Change
    unchanged: Outcome
    tilt: Tilt | None


def _helps(changed: Outcome, unchanged: Outcome, life_gain: float) -> str | None:
    down = changed.replayed[HOURS_DOWN]
    down_before = unchanged.replayed[HOURS_DOWN]
    if down > down_before + _NOTICED_HOURS:
        return None
    if down < _LESS * down_before:
        return "outages"
    needed = changed.least_capacity or math.inf
    needed_before = unchanged.least_capacity or math.inf
    if needed_before > _AMPLE and needed < _LESS * needed_before:
        return "margin"
    return "life" if life_gain >= LONGER else None


def _as_change(option: Option, changed: Outcome, unchanged: Outcome, life_gain: float) -> Change:
    score = changed.replayed
    return Change(
        name=option.name,
        text=option.text,
        settings=option.keys,
        hours_down_per_year=score[HOURS_DOWN],
        hours_saving_per_year=score["hours_saving_per_year"],
        life_years=score[LIFE],
        longest_life_years=score.get(LONGEST_LIFE),
        life_gain=life_gain,
        least_capacity=changed.least_capacity,
        helps=_helps(changed, unchanged, life_gain),
    )


def _outcome(simulator: Simulator, controller: Controller, record: Record) -> Outcome:
    score = replay_score(simulator, controller, record)
    return Outcome(score, least_capacity=least_capacity(simulator, controller, record))


def _life_gain(
    simulator: Simulator, changed_simulator: Simulator, changed: Score, unchanged: Score
) -> float:
    """Another chemistry's one life is set beside that of each cell of the present range."""
    if changed_simulator.life_laws.keys() != simulator.life_laws.keys():
        changed = {f"{name}_life_years": changed[LIFE] for name in simulator.life_laws}
    return typical(gains(simulator, changed, unchanged, TRUSTED_YEARS))


def _controller_for(
    option: Option, simulator: AlwaysOnSimulator, record: Record, control: Control
) -> Controller:
    """What the changed device runs. `control` is that of the unchanged one."""
    if option.with_control:
        return running(design_control(simulator, record).rule)
    if control.is_needed:
        return running(plain_rule(Trials(simulator, record)))
    return NO_CAP


def try_changes(simulator: Simulator, site: Site, control: Control) -> Tried:
    """Replay the device as it is, and then with each change of its parts alone."""
    tilt = best_tilt(site)
    unchanged = _outcome(simulator, control.uncapped, site.record)
    how = "under slowfade_control with no ceiling" if control.is_needed else "with no control"
    as_it_is = Option("as_it_is", f"as it is, {how}", keys={})
    baseline = _as_change(as_it_is, unchanged, unchanged, life_gain=1)

    def try_out(option: Option) -> Change | None:
        try:
            settings = site.settings.changed(option.keys)
        except InputError:  # it does not suit the rest of this device
            return None
        changed_simulator = AlwaysOnSimulator(settings)
        record = site.record_for(settings)
        controller = _controller_for(option, changed_simulator, record, control)
        changed = _outcome(changed_simulator, controller, record)
        gain = _life_gain(simulator, changed_simulator, changed.replayed, unchanged.replayed)
        return _as_change(option, changed, unchanged, gain)

    results = map_in_threads(try_out, options(site, tilt))
    changes = [change for change in results if change is not None]
    return Tried(changes, baseline, unchanged, tilt)


def _ceiling_as_change(
    simulator: Simulator, choice: ControllerChoice, usable: tuple[str, ...], unchanged: Outcome
) -> Change | None:
    """The recommended ceiling; or else the last that the device can keep, which buys too little."""
    board = choice.settings.board
    can_keep_one = board is None or board.has_switch or board.sets_voltage
    if not (simulator.life_laws and can_keep_one):
        return None
    name = usable[-1] if choice.recommended == "serve_at_once" else choice.recommended
    texts = {
        "control": "let slowfade_control hold the charge down",
        "charge_cap": f"stop charging at {choice.cap}%",
        "schedule": "stop charging at a ceiling for each month",
    }
    outcome = choice.outcomes[name]
    gain = typical(gains(simulator, outcome.replayed, unchanged.replayed, TRUSTED_YEARS))
    change = _as_change(Option("ceiling", texts[name], keys={}), outcome, unchanged, gain)
    helps = name == choice.recommended and gain >= LONGER
    return replace(change, helps="life" if helps else None)


def _rank(change: Change) -> tuple[float, ...]:
    """Order the changes: staying on comes first, then a wider margin, and then a longer life.

    Of those that end as many outages, a free setting comes before any part.
    """
    capacity = change.least_capacity or math.inf
    if change.helps == "outages":
        costs = change.name != "low_power_setting"
        return 0, math.ceil(change.hours_down_per_year), costs, capacity, -change.life_gain
    if change.helps == "margin":
        return 1, capacity
    if change.helps == "life":
        return 2, -change.life_gain
    return (3,)


def what_would_help(
    simulator: Simulator, tried: Tried, choice: ControllerChoice, usable: tuple[str, ...]
) -> tuple[Change, ...]:
    """The changes and a ceiling, from the best. The device can run the `usable` controllers."""
    changes = list(tried.changes)
    if ceiling := _ceiling_as_change(simulator, choice, usable, tried.unchanged):
        changes.append(ceiling)
    return tuple(sorted(changes, key=_rank))


def change_named(changes: tuple[Change, ...], name: str) -> Change | None:
    for change in changes:
        if change.name == name:
            return change
    return None
