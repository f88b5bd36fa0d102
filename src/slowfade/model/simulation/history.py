"""One run, slot by slot."""

from dataclasses import dataclass

import numpy as np

from slowfade.aging.usage import Usage
from slowfade.model.policies.policy import Policy
from slowfade.model.scenario import Scenario
from slowfade.model.simulation import lookup
from slowfade.model.simulation.kernel import LOG_COLUMNS, TOTALS, run


@dataclass(frozen=True)
class History:
    """(slots,) arrays in energy units. `charge` and `backlog` are as each slot begins."""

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


def sample_history(policy: Policy, slots: int, seed: int, state: int = 0) -> History:
    """A run from the state with the given number; 0 is the empty system."""
    tables = lookup.tabulate(policy)
    start = np.array([[part[state] for part in policy.model.state]], dtype=np.int64)
    log = np.zeros((slots, LOG_COLUMNS), dtype=np.int64)
    run(tables, start, slots, np.random.default_rng(seed), log, np.zeros((1, len(TOTALS))))
    states, action, harvest, load = log.T
    charge = policy.model.state.charge[states]
    return History(
        charge=charge,
        backlog=policy.model.state.backlog[states],
        harvest=harvest,
        load=load,
        throughput=tables.battery[charge, action, harvest, lookup.THROUGHPUT],
    )
