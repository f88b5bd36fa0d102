"""Every parameter with its origin, and the data of the two diagrams."""

import numpy as np
import pandas as pd

from slowfade.model.arrivals import ArrivalProcess
from slowfade.model.scenario import Scenario
from slowfade.replication.study import our_settings

_MILLNER = "Millner (2010), via Milishchuk and Bogodorova (2022)"
_OUR_RULE = "No value is given; our rule sets it for the paper's system"
_ORIGINS = (
    ("harvest.rate", "φ_h", "stated", "Section V"),
    ("harvest.burst", "b_h", "stated", "Section V"),
    ("load.rate", "φ_l", "stated", "Section V"),
    ("load.burst", "b_l", "stated", "Section V"),
    ("battery.capacity", "Q_max", "stated", "Section V"),
    ("backlog.capacity", "W_max", "stated", "Section V"),
    ("backlog.smoothing", "θ", "stated", "Section V"),
    ("backlog.cost", "f", "stated", "Section V"),
    ("actions.min", "A_min", "stated", "Section V"),
    ("actions.max", "A_max", "stated", "Section V"),
    ("aging.cycle_coefficient", "A", "cited", f"Kco of {_MILLNER}"),
    ("aging.swing_exponent", "B", "cited", f"1 / Kex of {_MILLNER}"),
    ("aging.scale", "C", "cited", "Milishchuk and Bogodorova (2022) have no such factor"),
    ("aging.charge_exponent", "D", "cited", f"Ksoc / 0.25 of {_MILLNER}"),
    ("aging.shelf_life_years", "T_life", "assumed", "We found no source"),
    ("aging.temperature_celsius", "T", "assumed", "The law's reference temperature"),
    ("aging.end_of_life_capacity", "", "assumed", "The 20% loss in Eq. 11"),
    ("slot_seconds", "ΔT", "assumed", "No slot length is given"),
    ("bounds.mean_charge", "Q_μ", "assumed", _OUR_RULE),
    ("bounds.throughput", "N_cyc", "assumed", _OUR_RULE),
    ("bounds.step", "Δ", "assumed", _OUR_RULE),
    ("bounds.persistence", "V", "assumed", _OUR_RULE),
    ("actions.dumping", "", "assumed", "Allowed actions are not listed"),
    ("actions.overdraw", "", "assumed", "Allowed actions are not listed"),
    ("reading.smoothing_grid", "Y", "assumed", "No grid is given"),
    ("reading.direction", "Λ", "assumed", "Defined twice with the same sign"),
    ("reading.throughput", "", "assumed", "Eq. 20 as written"),
    ("reading.tie_break", "", "assumed", "Ties are not mentioned"),
)
PRINTED = {key for key, _, origin, _ in _ORIGINS if origin == "stated"}
"""The keys whose values the paper gives."""


def _shown(value: object) -> str:
    return f"{value:.5g}" if isinstance(value, float) else str(value).lower()


def tabulate_parameters(scenario: Scenario) -> dict[str, pd.DataFrame]:
    """Each parameter's value and origin. One that is not the replication's is marked as changed."""
    ours = Scenario.parse(our_settings()["scenario"]).resolved()
    scenario = scenario.resolved()
    rows = []
    for key, symbol, origin, source in _ORIGINS:
        value = scenario.value(key)
        if value != ours.value(key):
            origin = "changed"
            source = f"It is {_shown(ours.value(key))} in the replication"
        rows.append((key, symbol, _shown(value), origin, source))
    return {"table": pd.DataFrame(rows, columns=["key", "symbol", "value", "origin", "source"])}


def describe_system(scenario: Scenario) -> dict[str, pd.DataFrame]:
    """The modules' sizes (Fig. 1) and the two sources' transition probabilities (Fig. 2)."""
    sizes = {
        "harvest_rate": scenario.harvest.rate,
        "load_rate": scenario.load.rate,
        "smoothing_grid": scenario.resolved().reading.smoothing_grid,
        "direction": scenario.reading.direction,
        "battery_capacity": scenario.battery.capacity,
        "backlog_capacity": scenario.backlog.capacity,
        "largest_draw": scenario.actions.max,
    }
    moves = []
    for name in ("harvest", "load"):
        transitions = ArrivalProcess.from_settings(scenario.value(name)).transitions
        for (state, following), chance in np.ndenumerate(transitions):
            moves.append((name, state, following, chance))
    return {
        "modules": pd.DataFrame([sizes]),
        "sources": pd.DataFrame(moves, columns=["source", "state", "next_state", "probability"]),
    }
