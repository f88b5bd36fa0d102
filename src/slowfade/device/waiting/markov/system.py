"""The decision process of one device, fitted to its training days."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slowfade.device.hardware.load import Load
from slowfade.device.hardware.panel import Harvest
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.scenario.sections import Modelling
from slowfade.device.site.record import Record
from slowfade.device.waiting.markov.fitting import fit_process
from slowfade.device.waiting.markov.observing import Observer
from slowfade.device.waiting.markov.quantising import quantise
from slowfade.device.waiting.markov.sensing import Sensing
from slowfade.device.waiting.markov.units import Sizes, size
from slowfade.device.waiting.simulator import Queue
from slowfade.errors import InputError
from slowfade.model.scenario import Scenario
from slowfade.model.states import ModelTooLargeError
from slowfade.model.system import Model

_VISITS_PER_STATE = 4  # fewer levels are used if the data would give the rarest state less
_MOST_CHAIN_STATES = 1024
_MOST_LOAD_UNITS = 1023


@dataclass(frozen=True)
class System:
    """A device as the paper models it: in whole energy units, with chains for harvest and load."""

    sizes: Sizes
    queue: Queue
    sensing: Sensing
    model: Model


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


def fit_system(settings: DesignScenario, training: Record, notes: list[str]) -> System:
    """Choose the energy unit, fit both chains to the training days, and build the model."""
    sizes, queue = size(settings, training)
    modelling = settings.model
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
    return System(sizes, queue, sensing, model)
