"""The decision process of one device, fitted to its training days by counting.

The chains' states are observed (see `sensing`), so the most likely transitions and emissions are
their frequencies. A state's emissions are those of the slot that is about to begin.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slowfade.device.controllers.policy.sensing import Observer, Sensing
from slowfade.device.controllers.policy.units import Sizes, quantise, size
from slowfade.device.hardware.load import Load
from slowfade.device.hardware.panel import Harvest
from slowfade.device.scenario.schema import DesignScenario, Modelling
from slowfade.device.simulation.device import Queue
from slowfade.device.site.record import Record
from slowfade.errors import InputError
from slowfade.model.arrivals import ArrivalProcess
from slowfade.model.scenario import Scenario
from slowfade.model.states import ModelTooLargeError
from slowfade.model.system import Model

# Visits added to each state, shared among all levels of the next period. New data may take a step
# that the recording never took, and the policy must have an answer there.
_PRIOR_VISITS = 0.05

_VISITS_PER_STATE = 4  # fewer levels are used if the data would give the rarest state less
_MOST_CHAIN_STATES = 1024
_MOST_LOAD_UNITS = 1023


def fit_process(observer: Observer, energy: np.ndarray, units: np.ndarray) -> ArrivalProcess:
    """Fit whole days of `energy`, whose quantised form is `units`.

    The series is closed into a ring, so that the chain keeps its mean.
    """
    states = observer.states(energy, ring=True)
    period = observer.period_of_state
    follows = (period[:, None] + 1) % observer.periods == period
    transitions = _PRIOR_VISITS * _shares(follows)
    np.add.at(transitions, (states, np.roll(states, -1)), 1)
    emissions = np.zeros((len(period), units.max() + 1))
    np.add.at(emissions, (states, units), 1)
    never_visited = emissions.sum(axis=1) == 0
    emissions[never_visited, 0] = 1
    return ArrivalProcess(_shares(transitions), _shares(emissions))


def _shares(counts: np.ndarray) -> np.ndarray:
    return counts / counts.sum(axis=1, keepdims=True)


def rate_and_burst(process: ArrivalProcess) -> tuple[float, float]:
    """The paper's phi and b of a chain with the states off and on."""
    start = process.transitions[0, 1]
    stop = process.transitions[1, 0]
    return float(start / (start + stop)), float(1 / stop)


@dataclass(frozen=True)
class System:
    """A device as the paper models it: in whole energy units, with chains for harvest and load."""

    sizes: Sizes
    queue: Queue
    sensing: Sensing
    model: Model
    notes: list[str]


class Arrivals(NamedTuple):
    """(slots,) in whole energy units."""

    harvest: np.ndarray
    load: np.ndarray


def in_units(record: Record, sizes: Sizes) -> Arrivals:
    """Quantise a record. What no battery could store, or no queue hold, is cut off."""
    unit = sizes.unit_wh
    return Arrivals(
        harvest=quantise(np.minimum(record.usable_harvest, sizes.capacity * unit), unit),
        load=quantise(np.minimum(record.load, _MOST_LOAD_UNITS * unit), unit),
    )


def _observer(
    role: str, log: Harvest | Load, energy: np.ndarray, model: Modelling, notes: list[str]
) -> Observer:
    periods = model.slots_per_day if log.chain == "time-of-day" else 1
    if isinstance(log, Harvest) and not log.sensed_when_curtailed:
        notes.append(
            "Curtailed harvest cannot be sensed, so the policy does not look at the harvest."
        )
        log = log.model_copy(update={"levels": 1})
    elif log.chain == "on-off":
        return Observer.on_off(energy)
    supported_levels = math.isqrt(len(energy) // (periods * _VISITS_PER_STATE))
    levels = max(min(log.levels, supported_levels), 1)
    if levels < log.levels:
        notes.append(f"There is enough data for {levels} of the {log.levels} {role} levels.")
    if periods * levels > _MOST_CHAIN_STATES:
        raise InputError(
            f"The {role} chain would have {periods * levels:,} states, and the limit is "
            f"{_MOST_CHAIN_STATES:,}. Set `chain: levels` under {role}, or use longer slots."
        )
    memory = 0.5 ** (model.slot_hours / log.memory_hours) if log.memory_hours else 0.0
    return Observer.by_quantiles(energy, periods, levels, memory, rare_high=role == "load")


def _chain(observer: Observer, energy: np.ndarray, units: np.ndarray) -> dict:
    if not units.any():  # a source too small to complete a unit must still occur in the model
        units = (np.arange(len(units)) == energy.argmax()).astype(int)
    process = fit_process(observer, energy, units)
    return {"transitions": process.transitions.tolist(), "emissions": process.emissions.tolist()}


def fit_system(settings: DesignScenario, training: Record) -> System:
    """Choose the energy unit, fit both chains to the training days, and build the model."""
    sizes, queue = size(settings, training)
    modelling = settings.model
    notes: list[str] = []
    sensing = Sensing(
        unit_wh=sizes.unit_wh,
        slot_seconds=modelling.slot_minutes * 60,
        harvest=_observer("harvest", settings.harvest, training.usable_harvest, modelling, notes),
        load=_observer("load", settings.load, training.load, modelling, notes),
    )
    harvest, load = in_units(training, sizes)
    scenario = Scenario.parse(
        {
            "harvest": _chain(sensing.harvest, training.usable_harvest, harvest),
            "load": _chain(sensing.load, training.load, load),
            "battery": {
                "capacity": sizes.capacity,
                "reserve": sizes.reserve,
                "max_charge": sizes.max_charge,
            },
            "backlog": {"capacity": sizes.backlog},
            "actions": {
                "max": sizes.max_draw,
                "dumping": not settings.battery.curtailment,
                "intake_limits": sizes.intake_limits,
            },
            "slot_seconds": sensing.slot_seconds,
            "reading": {"state": "physical", "throughput": "cell"},
            "aging": settings.aging.model_dump(),
            "solving": {"fade_gap": 0.01},
        }
    )
    try:
        model = Model(scenario, everywhere=True)
    except ModelTooLargeError as error:
        raise InputError(
            f"{error.problem}. Remove the keys under model, and the levels of "
            "harvest and load: their defaults fit."
        ) from None
    return System(sizes, queue, sensing, model, notes)
