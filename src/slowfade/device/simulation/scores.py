"""The figures of a replay. A *score* has them by name, as `design.json` does."""

import math
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

import numpy as np

from slowfade.aging.usage import Law
from slowfade.common.threads import map_in_threads
from slowfade.device.simulation import trace
from slowfade.device.simulation.controller import Controller
from slowfade.device.simulation.device import Device
from slowfade.device.simulation.simulate import shares, simulate_life, worst_of
from slowfade.device.simulation.trace import Run
from slowfade.device.site.record import DAYS_A_YEAR, MONTHS, Record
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
Others = ParamSpec("Others")
Replay = Callable[Concatenate[Record, Others], Figure]


def remembered(replay: Replay[Others, Figure]) -> Replay[Others, Figure]:
    """Keep a replay's result with its record, so that it runs once. Callers must not change it."""

    @wraps(replay)
    def once(weather: Record, /, *others: Others.args, **named: Others.kwargs) -> Figure:
        key = (replay.__name__, *others, *named.items())
        if key not in weather.replays:
            weather.replays[key] = replay(weather, *others, **named)
        return weather.replays[key]

    return once


def _costs(run: Run) -> dict[str, float]:
    rows = {"mean_backlog": trace.BACKLOG, "served": trace.SERVED, "dropped": trace.DROPPED}
    scale = run.record.total_load or 1
    return {name: float(run.series[row].sum() / scale) for name, row in rows.items()}


def dropped_share(run: Run) -> float:
    return DROPPED_SHARE.at(_costs(run))


def lost(weather: Record, device: Device, controller: Controller) -> float:
    """The share of the load lost, at the capacity at which searches judge it."""
    return shares(weather, device, controller).dropped


def loses_at_most(weather: Record, device: Device, controller: Controller, share: float) -> bool:
    """`lost(...) <= share`, but a replay that has failed is not finished."""
    most = share + ROUNDING
    return shares(weather, device, controller, give_up_at=most).dropped <= most


def shares_lost(run: Run, group: np.ndarray, groups: int = 0) -> np.ndarray:
    """The share of the load lost in each group of slots."""
    dropped = np.bincount(group, weights=run.series[trace.DROPPED], minlength=groups)
    load = np.bincount(group, weights=run.record.load, minlength=groups)
    return np.divide(dropped, load, out=np.zeros(len(load)), where=load > 0)


def _frozen_share(device: Device, run: Run) -> float:
    """Of the charge that enters the battery, the share that does so below 0 C."""
    celsius = run.record.celsius
    frozen = device.settings.aging.temperature_celsius < 0 if celsius is None else celsius < 0
    stored = run.series[trace.STORED]
    return float((stored * frozen).sum() / (stored.sum() or 1))


def _outages(down: np.ndarray) -> np.ndarray:
    """The length of each outage in slots, with zeros between them.

    The slots of one outage have the same number of working slots before them.
    """
    slots = np.flatnonzero(down > 0)
    slots_on_before = slots - np.arange(len(slots))
    return np.bincount(slots_on_before, down[slots], minlength=1)


def service(device: Device, run: Run) -> Score:
    """How well the load was served in one run.

    A task that can wait does so for at least one slot. With no loss, the worst month is 0.
    """
    hours = run.record.slot_hours
    costs = _costs(run)
    down = run.series[trace.DOWN]
    outages = _outages(down)
    saving = float(run.series[trace.SAVING].mean())
    by_month = shares_lost(run, run.record.month, MONTHS + 1) if costs["dropped"] else np.zeros(1)
    delay = 0.0
    if costs["mean_backlog"]:
        delay = float(np.mean((run.series[trace.BACKLOG] / device.unit_wh) ** 2))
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
        FROZEN_SHARE: _frozen_share(device, run),
        "worst_month": int(by_month.argmax()),
        "worst_month_dropped_share": float(by_month.max()),
    }


def score(device: Device, runs: list[Run], laws: Mapping[str, Law] | None = None) -> Score:
    """From a run for each stage of life. `laws` add their lives to those of the battery's own.

    `life_years` is the shortest of its own, and NaN if it has none. A range has a longest too.
    """
    stages = [run.usage for run in runs]
    laws = {**(laws or {}), **device.life_laws}
    wears = map_in_threads(lambda law: law.wear(*stages), laws.values())
    wear_by_law = dict(zip(laws, wears, strict=True))
    own_lives = [wear_by_law[name].life_years for name in device.life_laws]
    figures = {LIFE: min(own_lives, default=math.nan)}
    if len(own_lives) > 1:
        figures[LONGEST_LIFE] = max(own_lives)
    for name, wear in wear_by_law.items():
        figures[f"{name}_life_years"] = wear.life_years
        figures[f"{name}_fade_per_year"] = wear.fade_per_year
    return figures | service(device, worst_of(device, runs))


def gains(device: Device, changed: Score, base: Score, most_years: float = math.inf) -> np.ndarray:
    """One life over another, by each of the battery's laws. No life counts beyond `most_years`."""
    keys = [f"{name}_life_years" for name in device.life_laws]
    return np.array([min(changed[key], most_years) / min(base[key], most_years) for key in keys])


def typical(ratios: np.ndarray) -> float:
    """The geometric mean; 1 if there is no law."""
    return float(np.exp(np.log(ratios).mean())) if len(ratios) else 1.0


@remembered
def replay_score(weather: Record, device: Device, controller: Controller) -> Score:
    """Replay a controller at every stage of the battery's life, and score it."""
    return score(device, simulate_life(weather, device, controller))
