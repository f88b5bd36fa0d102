"""Runs, slot by slot."""

from dataclasses import dataclass

import numpy as np

from slowfade.aging.usage import Usage
from slowfade.model.scenario import Scenario
from slowfade.model.simulation import lookup
from slowfade.model.simulation.kernel import LOG_COLUMNS, TOTALS, run
from slowfade.model.system import Policy


@dataclass(frozen=True)
class History:
    """(slots,) each slot's pair, and its amounts in energy units.

    `charge` and `backlog` are as the slot begins.
    """

    pair: np.ndarray
    charge: np.ndarray
    backlog: np.ndarray
    harvest: np.ndarray
    load: np.ndarray
    throughput: np.ndarray

    def usage(self, scenario: Scenario) -> Usage:
        capacity = scenario.battery.capacity
        return Usage(
            self.charge / capacity,
            len(self.charge) * scenario.slot_seconds,
            float(self.throughput.sum() / (2 * capacity)),
        )


def sample_history(policy: Policy, slots: int, seed: int, state: int = 0, runs: int = 1) -> History:
    """One run after another, each from the state with the given number; 0 is the empty system."""
    model = policy.model
    tables = lookup.tabulate(policy)
    start = np.array([[part[state] for part in model.state]], dtype=np.int64)
    generator = np.random.default_rng(seed)
    logs = np.zeros((runs, slots, LOG_COLUMNS), dtype=np.int64)
    for log in logs:
        run(tables, start, slots, generator, log, np.zeros((1, len(TOTALS))))
    states, action, harvest, load = logs.reshape(-1, LOG_COLUMNS).T
    charge = model.state.charge[states]
    return History(
        pair=model.pairs_of(model.codes[states], action),
        charge=charge,
        backlog=model.state.backlog[states],
        harvest=harvest,
        load=load,
        throughput=tables.battery[charge, action, harvest, lookup.THROUGHPUT],
    )
