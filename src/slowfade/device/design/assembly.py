"""The last step of every design: putting together its result, with the notes and warnings."""

import re
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from slowfade.aging.caveats import range_notes
from slowfade.aging.coefficients import cell_name
from slowfade.aging.usage import Wear
from slowfade.device.controllers.ceilings import Ceilings
from slowfade.device.controllers.schedule import describe_schedule
from slowfade.device.design.base import Commentary, Data, Design, Firmware
from slowfade.device.design.remarks import leakage_warnings, temperature_warnings
from slowfade.device.design.verdict import ControllerChoice, Verdict, cautions
from slowfade.device.hardware.slips import slip_warnings
from slowfade.device.simulation import loops
from slowfade.device.simulation.simulator import Run, Simulator
from slowfade.device.site.reading import Site
from slowfade.device.site.record import Record
from slowfade.logs.sunlight.sun import day_of_year
from slowfade.logs.wording import Assumption


class Evidence(NamedTuple):
    """The replays that a design was judged on.

    lives: by controller, a run for each stage of the battery's life.
    unseen: (slots,) whether the tuning never saw it.
    schedule: the seasonal ceilings that were replayed.
    unlikely_faults: the stress tests that do not concern this site.
    """

    lives: Mapping[str, list[Run]]
    unseen: np.ndarray
    data: Data
    schedule: Ceilings
    unlikely_faults: tuple[str, ...] = ()


def describe_data(
    site: Site, *, training: Record, replayed: Record, unseen: np.ndarray, block: str
) -> Data:
    """`unseen` marks the replayed slots that were held out, each `block` of them as a whole."""
    blocks = replayed.year if block == "year" else replayed.block
    return Data(
        harvest=site.harvest.name,
        load=site.load_name,
        block=block,
        training_days=training.days,
        held_out_days=int(unseen.sum()) // replayed.slots_per_day,
        held_out_blocks=len(np.unique(blocks[unseen])),
        replayed_days=replayed.days,
        mean_harvest_watts=float(training.harvest.mean()) / training.slot_hours,
        mean_load_watts=float(training.load.mean()) / training.slot_hours,
    )


def _replay_table(simulator: Simulator, evidence: Evidence) -> pd.DataFrame:
    """`replay.csv`: each controller's run at the stage of life whose service is reported."""
    load = simulator.settings.load
    runs = {name: simulator.worst_of(life) for name, life in evidence.lives.items()}
    record = runs["serve_at_once"].record
    columns = {
        "block": record.block,
        "elapsed_hours": np.arange(len(record.day)) * record.slot_hours,
        "harvest_wh": record.harvest,
        "load_wh": record.load,
    }
    for name, run in runs.items():
        columns[f"{name}_state_of_charge"] = run.state_of_charge
        if load.can_wait:
            columns[f"{name}_backlog_wh"] = run.series[loops.BACKLOG]
        columns[f"{name}_dropped_wh"] = run.series[loops.DROPPED]
        if name == "control" and load.saving_watts:
            columns["control_saving_share"] = run.series[loops.SAVING]
    if record.dated:
        columns["year"] = record.day.astype("M8[D]").astype("M8[Y]").astype(int) + 1970
        columns["day_of_year"] = day_of_year(record.day)
    if record.celsius is not None:
        columns["celsius"] = record.celsius
    if load.can_wait:
        columns["held_out"] = evidence.unseen.astype(int)
    return pd.DataFrame(columns)


def _without_repeats(notes: list[str]) -> list[str]:
    """Harvest and load may come from one file, of which each has then made the same remark."""
    by_remark: dict[str, str] = {}
    for note in notes:
        remark = re.sub(r"^\w+ log: ", "", note)
        by_remark.setdefault(remark, note)
    return list(by_remark.values())


def _describe_law(simulator: Simulator, wear_by_law: dict[str, Wear]) -> dict[str, Any]:
    """The cell's name and title, the laws of its range, and the wear of the shortest-lived."""
    titles = list(simulator.law_titles.values())
    law = {
        "name": cell_name(simulator.settings.cell),
        "title": titles[0] if len(titles) == 1 else simulator.settings.battery.chemistry.title,
        "cells": simulator.law_titles,
    }
    if not wear_by_law:
        return law | dict.fromkeys(Wear.__dataclass_fields__)
    return law | asdict(min(wear_by_law.values(), key=lambda wear: wear.life_years))


def _extrapolation_notes(simulator: Simulator, wear_by_law: dict[str, Wear]) -> list[str]:
    """They count as assumptions only where one law alone gives the life."""
    notes = range_notes(simulator.life_laws, wear_by_law)
    return [Assumption(note) for note in notes] if len(wear_by_law) == 1 else notes


def _temperature_warnings(simulator: Simulator, runs: list[Run]) -> list[str]:
    settings = simulator.settings
    celsius = simulator.usage(runs[0]).temperatures(settings.aging.temperature_celsius)
    charged = simulator.worst_of(runs).series[loops.STORED]
    return temperature_warnings(settings.battery, charged, celsius)


def assemble_design(
    simulator: Simulator,
    choice: ControllerChoice,
    verdict: Verdict,
    evidence: Evidence,
    commentary: Commentary,
) -> Design:
    """A `Design` with the fields that both kinds of device have. Each kind then adds its own."""
    settings = simulator.settings
    runs = evidence.lives[choice.recommended]
    stages = [simulator.usage(run) for run in runs]
    wear_by_law = {name: law.wear(*stages) for name, law in simulator.life_laws.items()}
    notes = _without_repeats(commentary.notes + _extrapolation_notes(simulator, wear_by_law))
    warnings = [
        verdict.damage,
        *slip_warnings(settings.harvest, settings.load, settings.battery),
        *cautions(choice, evidence.unlikely_faults),
        *_temperature_warnings(simulator, runs),
        *commentary.warnings,
        *leakage_warnings(settings.battery, choice.supply.load_watts),
    ]
    return Design(
        verdict=verdict,
        controllers=choice.outcomes,
        ceiling=choice.cap / 100,
        schedule=describe_schedule(simulator, evidence.schedule),
        goal=choice.goal,
        supply=choice.supply,
        law=_describe_law(simulator, wear_by_law),
        warnings=tuple(filter(None, warnings)),
        notes=tuple(str(note) for note in notes),
        assumptions=tuple(str(note) for note in notes if isinstance(note, Assumption)),
        data=evidence.data,
        firmware=Firmware.of(simulator.unit_wh, simulator.limits),
        settings=settings,
        replay=_replay_table(simulator, evidence),
    )
