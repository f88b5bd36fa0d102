"""What one slot does. The matrix builder and the simulator both come here.

In a slot the controller sees the state, draws A units and sets a cap on its intake. Then E units of
harvest and U units of load arrive:

    Q' = min(max(Q - A, reserve) + min(E, cap), Q_max)      (Eq. 3, clipped)
    W' = min(max(W - A, 0) + U, W_max)                      (Eq. 6, clipped)
    Y' = theta Y + (1 - theta) W, put on the integers       (Eq. 17)
    Lambda' = the direction from Q to Q'

With |Y - W| < 1 / (2 theta), rounding gives Y' = W. At the paper's theta = 0.1 that is always so,
and the smoothing does nothing. From theta = 0.5 on, rounding can leave Y where it is for ever, so
Y' is then split at random between its two neighbours, which keeps its mean.

Under the default reading Lambda' is 1 after a rise and 0 otherwise. It changes at most twice for
each rise, a rise is at least one unit, and in the long run rises make up half of the mean step. So
every policy has step + persistence >= 1.

Every method takes integers or integer arrays that broadcast together.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from slowfade.model.scenario import Scenario

Units = np.ndarray
UNLIMITED = 32_767
IDLE, RISE, FALL = MOVES = range(3)


class ChargeStep(NamedTuple):
    charge: Units
    drawn: Units
    stored: Units
    spilled: Units
    curtailed: Units


class BacklogStep(NamedTuple):
    backlog: Units
    served: Units
    dropped: Units


@dataclass(frozen=True)
class Dynamics:
    scenario: Scenario

    @property
    def has_memory(self) -> bool:
        """Whether the state holds Y and Lambda. If not, both stay at 0."""
        return self.scenario.reading.state == "full"

    @property
    def counts_moves(self) -> bool:
        """Whether Lambda outlasts idle slots, which then do not count toward the persistence."""
        return self.has_memory and self.scenario.reading.direction == "moves"

    @property
    def shape(self) -> tuple[int, int, int, int]:
        """How many values Q, W, Y and Lambda can take."""
        charges = self.scenario.battery.capacity + 1
        backlogs = self.scenario.backlog.capacity + 1
        if not self.has_memory:
            return charges, backlogs, 1, 1
        return charges, backlogs, backlogs, 3 if self.scenario.reading.direction == "sign" else 2

    @cached_property
    def actions(self) -> tuple[Units, Units]:
        """The draw and the intake cap of each action. Action 0 idles and takes all harvest."""
        given = self.scenario.actions
        draws = [0, *range(given.min, min(given.max, self.scenario.battery.capacity) + 1)]
        caps = [UNLIMITED, *sorted(set(given.intake_limits), reverse=True)]
        return np.tile(draws, len(caps)), np.repeat(caps, len(draws))

    def allows(self, charge: Units, backlog: Units, draw: Units) -> np.ndarray:
        actions = self.scenario.actions
        affordable = actions.overdraw | (draw <= charge - self.scenario.battery.reserve)
        return affordable & (actions.dumping | (draw <= backlog))

    def charge_step(self, charge: Units, draw: Units, cap: Units, harvest: Units) -> ChargeStep:
        battery = self.scenario.battery
        drawn = np.minimum(draw, np.maximum(charge - battery.reserve, 0))
        taken = np.minimum(np.minimum(harvest, cap), battery.max_charge or UNLIMITED)
        stored = np.minimum(taken, battery.capacity - (charge - drawn))
        return ChargeStep(charge - drawn + stored, drawn, stored, taken - stored, harvest - taken)

    def throughput(self, draw: Units, step: ChargeStep) -> Units:
        """The slot's |A| + |E| (Eq. 14). Curtailed harvest never counts."""
        if self.scenario.reading.throughput == "cell":
            return step.drawn + step.stored
        return draw + step.stored + step.spilled

    def backlog_step(self, backlog: Units, draw: Units, load: Units) -> BacklogStep:
        served = np.minimum(draw, backlog)
        waiting = backlog - served + load
        kept = np.minimum(waiting, self.scenario.backlog.capacity)
        return BacklogStep(kept, served, waiting - kept)

    def smoothed_step(self, smoothed: Units, backlog: Units) -> tuple[Units, np.ndarray]:
        """Y' as a lower value, and the probability of being one above it."""
        theta = self.scenario.backlog.smoothing
        exact = np.round(theta * smoothed + (1 - theta) * backlog, 9) * self.has_memory
        if self.scenario.reading.smoothing_grid == "split":
            return np.floor(exact).astype(np.int64), np.round(exact % 1, 9)
        return np.floor(exact + 0.5).astype(np.int64), np.zeros_like(exact)

    def delay_cost(self, smoothed: Units, backlog: Units) -> np.ndarray:
        """f(Y) of Eq. 18, or f(W) if the state has no Y."""
        costs = np.array(self.scenario.backlog.cost_values())
        return costs[smoothed if self.has_memory else backlog]

    @staticmethod
    def move(charge: Units, next_charge: Units) -> Units:
        """One of MOVES."""
        return RISE * (next_charge > charge) + FALL * (next_charge < charge)

    def direction_step(self, direction: Units, move: Units) -> tuple[Units, np.ndarray]:
        """Lambda', and whether the slot counts as persistent.

        Lambda' is 1 after a rise, 2 after a fall if the reading tells falls apart, and otherwise 0.
        """
        following = move if self.scenario.reading.direction == "sign" else 1 * (move == RISE)
        if self.counts_moves:
            kept = (move != IDLE) & (following == direction)
            return np.where(move == IDLE, direction, following), kept
        return following * self.has_memory, following == direction
