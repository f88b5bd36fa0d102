"""All that is reported of one controller, and what it does when things go wrong."""

from dataclasses import dataclass, field

import numpy as np

from slowfade.aging import cells
from slowfade.aging.laws import laws_for
from slowfade.common.threads import map_in_threads
from slowfade.device.hardware.cells import UNKNOWN_LITHIUM_ION
from slowfade.device.simulation.controller import Controller
from slowfade.device.simulation.device import Device
from slowfade.device.simulation.faults import FAULTS, Fault, Inputs
from slowfade.device.simulation.scores import (
    DROPPED,
    LIFE,
    Intervals,
    Score,
    replay_score,
    score,
    service,
)
from slowfade.device.simulation.simulate import simulate_life
from slowfade.device.simulation.trace import Run
from slowfade.device.site.record import Record

_PATH_POINTS = 40


@dataclass(frozen=True)
class Outcome:
    """`replayed` has the figures that the report quotes.

    predicted, training: for a load that can wait, in the fitted model and on the training data.
    stress: the figures in each of the FAULTS that applies.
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


def _stress(sound: Inputs, runs: list[Run], usual: Score) -> dict[str, Score]:
    """The score under each fault that applies. The `sound` inputs gave the others."""

    def score_of(inputs: Inputs) -> Score:
        return usual if inputs == sound else replay_score(*inputs)

    def under(fault: Fault) -> Score:
        if fault.stage is not None:
            return usual | service(sound.device, runs[fault.stage])
        scores = map(score_of, fault.transform(sound))
        return max(scores, key=lambda faulty: (faulty[DROPPED], -faulty[LIFE]))

    faults = {name: fault for name, fault in FAULTS.items() if fault.applies(sound)}
    return dict(zip(faults, map_in_threads(under, faults.values()), strict=True))


def _capacity_path(device: Device, runs: list[Run], replayed: Score) -> dict[str, list[float]]:
    """The capacity left over the years, of the shortest-lived cell."""
    if not device.life_laws:
        return {"years": [], "left": []}
    shortest_lived = min(device.life_laws, key=lambda name: replayed[f"{name}_life_years"])
    stages = [run.usage for run in runs]
    years, left = device.life_laws[shortest_lived].path(*stages)
    times = years[-1] * np.linspace(0, 1, _PATH_POINTS) ** 2
    return {"years": times.tolist(), "left": np.interp(times, years, left).tolist()}


def outcome(weather: Record, device: Device, controller: Controller) -> Outcome:
    """Score a controller at every stage of the battery's life, and under every fault.

    If the cell is not known, every built-in one is scored. Foresight gets no faults.
    """
    laws = device.laws
    if device.settings.battery.cell in (None, UNKNOWN_LITHIUM_ION):
        laws = laws | laws_for(device.settings.aging, *cells.NAMES)
    runs = simulate_life(weather, device, controller)
    replayed = score(device, runs, laws)
    stress = {}
    if "future" not in controller.reads:
        of_other_laws = tuple(f"{name}_" for name in laws if name not in device.life_laws)
        usual = {key: value for key, value in replayed.items() if not key.startswith(of_other_laws)}
        stress = _stress(Inputs(weather, device, controller), runs, usual)
    return Outcome(replayed, stress=stress, capacity=_capacity_path(device, runs, replayed))
