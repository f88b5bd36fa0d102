"""All that is reported of one controller, and what it does when things go wrong."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from slowfade.aging import cells
from slowfade.aging.laws import laws_for
from slowfade.device.hardware.cells import UNKNOWN_LITHIUM_ION
from slowfade.device.simulation.controller import Controller, capped
from slowfade.device.simulation.scores import (
    DROPPED,
    Intervals,
    Score,
    replay_score,
    score,
    service,
)
from slowfade.device.simulation.simulator import NEW, WORN, Run, Simulator
from slowfade.device.site.record import Record

HEAVIER_LOAD = 1.2
STRESSES = {
    "gauge_low": "the gauge reading 5 points low",
    "gauge_high": "the gauge reading 5 points high",
    "clock_fast": "the clock an hour fast",
    "clock_slow": "the clock an hour slow",
    "date_lost": "the date lost",
    "curtailment_unsensed": "curtailed harvest not sensed",
    "wrong_curve": "the least favourable of our lithium-ion voltage curves",
    "meter_high": "the meter reading 30 mV a cell high",
    "meter_low": "the meter reading 30 mV a cell low",
    "reboots": "a reboot every 45 days",
    "latched_pin": "the charger's pin staying as it was at a shutdown",
    "date_reset": "the date reset to 15 May every 45 days",
    "date_shifted": "the date six months off",
    "new": "a new battery",
    "end_of_life": "the battery at the end of its life",
    "heavier_load": "the load 20% higher",
    "snow": "the panel under snow for a week of the worst month",
    "linear_charger": "a linear charger, as on most small boards",
}
_PATH_POINTS = 40

# The stress tests that are faults of the `Hardware`.
_GAUGE_FAULTS = {"gauge_low": {"gauge_error": -0.05}, "gauge_high": {"gauge_error": 0.05}}
_CLOCK_FAULTS = {"clock_fast": {"clock_error": 3600}, "clock_slow": {"clock_error": -3600}}


@dataclass(frozen=True)
class Outcome:
    """`replayed` has the figures that the report quotes.

    predicted, training: for a load that can wait, in the fitted model and on the training data.
    stress: the figures in each of STRESSES that applies.
    left_out: each year's share of load lost, under ceilings that were fitted without it.
    capacity: `years` and the share `left`, until the end of life of the shortest-lived cell.
    ceiling_percent: of a fixed cap.
    least_capacity: the least share of its new capacity with which an always-on device still gets
        through the record; None if a new battery is not enough.
    """

    replayed: Score
    predicted: Score = field(default_factory=dict)
    training: Score = field(default_factory=dict)
    intervals: Intervals = field(default_factory=dict)
    stress: dict[str, Score] = field(default_factory=dict)
    left_out: tuple[float, ...] = ()
    capacity: dict[str, list[float]] = field(default_factory=dict)
    ceiling_percent: int | None = None
    least_capacity: float | None = None

    @property
    def cautious_dropped_share(self) -> float:
        """The share of the load lost on replay, or that on years left out if it is larger."""
        if not self.left_out:
            return self.replayed[DROPPED]
        return max(self.replayed[DROPPED], float(np.mean(self.left_out)))


def _with_wrong_readings(
    simulator: Simulator, controller: Controller, record: Record, usual: Score
) -> dict[str, Score]:
    """A controller that does not use a reading keeps its `usual` score when that is wrong."""
    has_policy = bool(controller.table.periods)
    faults: dict[str, Mapping[str, float]] = {}
    if has_policy or simulator.settings.load.can_wait or controller.ceilings.min() < 100:
        faults |= _GAUGE_FAULTS
    if has_policy:
        faults |= _CLOCK_FAULTS
    if has_policy and simulator.settings.harvest.sensed_when_curtailed:
        faults["curtailment_unsensed"] = {"blind": True}

    scores = dict.fromkeys([*_GAUGE_FAULTS, *_CLOCK_FAULTS], usual)
    for name, fault in faults.items():
        scores[name] = replay_score(simulator.with_faults(**fault), controller, record)
    return scores


def _stress(
    simulator: Simulator, controller: Controller, runs: list[Run], usual: Score
) -> dict[str, Score]:
    """The stress tests that both kinds of device share, in the order of STRESSES."""
    record = runs[0].record
    scores: dict[str, Score] = {}
    if not controller.rule:
        scores |= _with_wrong_readings(simulator, controller, record, usual)
    if np.ptp(controller.ceilings) > 0:
        scores["date_lost"] = replay_score(simulator, capped(controller.ceilings.max()), record)
    scores["new"] = usual | service(simulator, runs[NEW])
    scores["end_of_life"] = usual | service(simulator, runs[WORN])
    scores["heavier_load"] = replay_score(simulator, controller, record.scaled(load=HEAVIER_LOAD))
    return {name: scores[name] for name in STRESSES if name in scores}


def _capacity_path(
    simulator: Simulator, runs: list[Run], replayed: Score
) -> dict[str, list[float]]:
    """The capacity left over the years, of the shortest-lived cell."""
    if not simulator.life_laws:
        return {"years": [], "left": []}
    shortest_lived = min(simulator.life_laws, key=lambda name: replayed[f"{name}_life_years"])
    stages = [simulator.usage(run) for run in runs]
    years, left = simulator.life_laws[shortest_lived].path(*stages)
    times = years[-1] * np.linspace(0, 1, _PATH_POINTS) ** 2
    return {"years": times.tolist(), "left": np.interp(times, years, left).tolist()}


def _without_laws(replayed: Score, names: Iterable[str]) -> Score:
    figures = dict(replayed)
    for name in names:
        del figures[f"{name}_life_years"]
        del figures[f"{name}_fade_per_year"]
    return figures


def outcome(simulator: Simulator, controller: Controller | None, runs: list[Run]) -> Outcome:
    """Score a controller's runs, one for each stage of life, and put it through the stress tests.

    With no controller there are no stress tests. If the cell is not known, every built-in one is
    scored.
    """
    laws = simulator.laws
    if simulator.settings.battery.cell in (None, UNKNOWN_LITHIUM_ION):
        laws = laws | laws_for(simulator.settings.aging, *cells.NAMES)
    replayed = score(simulator, runs, laws)
    stress = {}
    if controller is not None:
        usual = _without_laws(replayed, laws.keys() - simulator.life_laws.keys())
        stress = _stress(simulator, controller, runs, usual)
    return Outcome(replayed, stress=stress, capacity=_capacity_path(simulator, runs, replayed))
