"""The figures of a replay. A *score* has them by name, as `design.json` does."""

import math
from collections.abc import Callable, Mapping
from functools import wraps
from typing import TypeVar

import numpy as np

from slowfade.aging.usage import Law
from slowfade.common.threads import map_in_threads
from slowfade.device.simulation import loops
from slowfade.device.simulation.controller import MONTHS, Controller
from slowfade.device.simulation.simulator import Run, Simulator
from slowfade.device.site.record import DAYS_A_YEAR, Record
from slowfade.model.averages import DROPPED_SHARE, WAIT_SLOTS

Score = dict[str, float]
Intervals = dict[str, tuple[float, float]]

# The names of the figures that decide between controllers.
LIFE = "life_years"
LONGEST_LIFE = "longest_life_years"
DROPPED = "dropped_share"
DELAY = "mean_squared_backlog"
HOURS_DOWN = "hours_down_per_year"
SAVING_SHARE = "saving_share"
FROZEN_SHARE = "charged_below_zero_share"

ROUNDING = 1e-12  # of the load


Figure = TypeVar("Figure")
Replay = Callable[[Simulator, Controller, Record], Figure]


def identity(controller: Controller) -> tuple:
    """A key that is equal for controllers that do the same. It ignores a policy's tables."""
    return controller.ceilings.tobytes(), controller.full_charge_days, controller.rule


def remembered(replay: Replay[Figure]) -> Replay[Figure]:
    """Keep a replay's result with its record, so that it runs once. Callers must not change it."""

    @wraps(replay)
    def once(simulator: Simulator, controller: Controller, record: Record) -> Figure:
        if controller.table.periods:
            return replay(simulator, controller, record)
        key = (replay, simulator, identity(controller))
        if key not in record.replays:
            record.replays[key] = replay(simulator, controller, record)
        return record.replays[key]

    return once


def _costs(run: Run) -> dict[str, float]:
    rows = {"mean_backlog": loops.BACKLOG, "served": loops.SERVED, "dropped": loops.DROPPED}
    scale = run.record.total_load or 1
    return {name: float(run.series[row].sum() / scale) for name, row in rows.items()}


def dropped_share(run: Run) -> float:
    return DROPPED_SHARE.at(_costs(run))


def lost(simulator: Simulator, controller: Controller, record: Record) -> float:
    """The share of the load lost, at the capacity at which searches judge it."""
    return simulator.shares(controller, record, simulator.service_stage).dropped


def loses_at_most(
    simulator: Simulator, controller: Controller, record: Record, share: float
) -> bool:
    """`lost(...) <= share`, but a replay that has failed is not finished."""
    most = share + ROUNDING
    return (
        simulator.shares(controller, record, simulator.service_stage, give_up_at=most).dropped
        <= most
    )


def shares_lost(run: Run, group: np.ndarray, groups: int = 0) -> np.ndarray:
    """The share of the load lost in each group of slots."""
    dropped = np.bincount(group, weights=run.series[loops.DROPPED], minlength=groups)
    load = np.bincount(group, weights=run.record.load, minlength=groups)
    return np.divide(dropped, load, out=np.zeros(len(load)), where=load > 0)


def _frozen_share(simulator: Simulator, run: Run) -> float:
    """Of the charge that enters the battery, the share that does so below 0 C."""
    celsius = run.record.celsius
    frozen = simulator.settings.aging.temperature_celsius < 0 if celsius is None else celsius < 0
    stored = run.series[loops.STORED]
    return float((stored * frozen).sum() / (stored.sum() or 1))


def _outages(down: np.ndarray) -> np.ndarray:
    """The length of each outage in slots, with zeros between them.

    The slots of one outage have the same number of working slots before them.
    """
    slots = np.flatnonzero(down > 0)
    slots_on_before = slots - np.arange(len(slots))
    return np.bincount(slots_on_before, down[slots], minlength=1)


def service(simulator: Simulator, run: Run) -> Score:
    """How well the load was served in one run.

    A task that can wait does so for at least one slot. With no loss, the worst month is 0.
    """
    hours = run.record.slot_hours
    costs = _costs(run)
    down = run.series[loops.DOWN]
    outages = _outages(down)
    saving = float(run.series[loops.SAVING].mean())
    by_month = shares_lost(run, run.record.month, MONTHS + 1) if costs["dropped"] else np.zeros(1)
    delay = 0.0
    if costs["mean_backlog"]:
        delay = float(np.mean((run.series[loops.BACKLOG] / simulator.unit_wh) ** 2))
    return {
        "mean_wait_hours": WAIT_SLOTS.at(costs) * hours,
        DELAY: delay,
        DROPPED: DROPPED_SHARE.at(costs),
        "mean_state_of_charge": float(run.state_of_charge.mean()),
        HOURS_DOWN: float(down.mean()) * 24 * DAYS_A_YEAR,
        "longest_outage_hours": float(outages.max()) * hours,
        "outages_per_year": np.count_nonzero(outages) * DAYS_A_YEAR / run.record.days,
        SAVING_SHARE: saving,
        "hours_saving_per_year": saving * 24 * DAYS_A_YEAR,
        FROZEN_SHARE: _frozen_share(simulator, run),
        "worst_month": int(by_month.argmax()),
        "worst_month_dropped_share": float(by_month.max()),
    }


def score(simulator: Simulator, runs: list[Run], laws: Mapping[str, Law] | None = None) -> Score:
    """From a run for each stage of life. `laws` add their lives to those of the battery's own.

    `life_years` is the shortest of its own, and NaN if it has none. A range has a longest too.
    """
    stages = [simulator.usage(run) for run in runs]
    laws = {**(laws or {}), **simulator.life_laws}
    wears = map_in_threads(lambda law: law.wear(*stages), laws.values())
    wear_by_law = dict(zip(laws, wears, strict=True))
    own_lives = [wear_by_law[name].life_years for name in simulator.life_laws]
    figures = {LIFE: min(own_lives, default=math.nan)}
    if len(own_lives) > 1:
        figures[LONGEST_LIFE] = max(own_lives)
    for name, wear in wear_by_law.items():
        figures[f"{name}_life_years"] = wear.life_years
        figures[f"{name}_fade_per_year"] = wear.fade_per_year
    return figures | service(simulator, simulator.worst_of(runs))


def gains(
    simulator: Simulator, changed: Score, base: Score, most_years: float = math.inf
) -> np.ndarray:
    """One life over another, by each of the battery's laws. No life counts beyond `most_years`."""
    keys = [f"{name}_life_years" for name in simulator.life_laws]
    return np.array([min(changed[key], most_years) / min(base[key], most_years) for key in keys])


def typical(ratios: np.ndarray) -> float:
    """The geometric mean; 1 if there is no law."""
    return float(np.exp(np.log(ratios).mean())) if len(ratios) else 1.0


@remembered
def replay_score(simulator: Simulator, controller: Controller, record: Record) -> Score:
    """Replay a controller at every stage of the battery's life, and score it."""
    return score(simulator, simulator.life(controller, record))
