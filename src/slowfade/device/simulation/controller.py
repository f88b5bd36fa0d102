"""What the simulator asks of a controller.

A controller says what it reads, and gives its `Program`: plain numbers, which the compiled loops
run and from which the C header is printed. The controllers themselves are in `device.controllers`.
"""

from typing import Literal, NamedTuple, Protocol

import numpy as np

from slowfade.device.simulation.device import Device
from slowfade.device.simulation.firmware import Rule
from slowfade.device.site.record import Record

Reading = Literal["gauge", "clock", "date", "harvest", "voltage", "future"]

ONE = 2**16  # a probability or a weight of 1, in fixed point


_NONE = np.zeros(0, dtype=np.int64)


class Table(NamedTuple):
    """A policy's tables, flattened; see `policy.lookup`. With no `periods` there is no policy."""

    periods: int = 0
    harvest_levels: int = 0
    load_levels: int = 0
    harvest_memory: int = 0
    load_memory: int = 0
    reserve: int = 0
    capacity: int = 0
    backlog: int = 0
    harvest_limits: np.ndarray = _NONE
    load_limits: np.ndarray = _NONE
    planes: np.ndarray = _NONE
    rows: np.ndarray = _NONE
    choices: np.ndarray = _NONE
    last: np.ndarray = _NONE
    draws: np.ndarray = _NONE
    intakes: np.ndarray = _NONE


class Program(NamedTuple):
    """What a controller does. With no part given, it charges fully and serves at once.

    ceilings: where charging stops, in percent by the gauge; for each day, or else for each slot.
    rule: the numbers of `slowfade_control`, for an always-on device.
    table: a policy, for work that can wait.
    has_foresight: the ceilings follow from the weather to come, and run on an ideal board.
    """

    ceilings: np.ndarray | None = None
    rule: Rule | None = None
    table: Table = Table()
    has_foresight: bool = False


class Controller(Protocol):
    """Anything that `simulate` can run. It must be hashable: equal ones are scored only once."""

    @property
    def reads(self) -> set[Reading]:
        """The readings that it acts on, and so the faults that can mislead it."""

    def program(self, weather: Record, device: Device) -> Program:
        """What it does on this device, in this weather."""
