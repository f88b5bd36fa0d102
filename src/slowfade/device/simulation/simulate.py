"""`simulate`: any controller, on any device, in any weather.

An always-on device runs in the loop of `board`, and work that can wait in that of `queue`. Each
loop first runs the weather's first year as a *lead-in* that is not counted, so that the record does
not begin with a full battery.
"""

import math
from typing import NamedTuple

import numpy as np

from slowfade.common.threads import checkpoint, map_in_threads
from slowfade.device.simulation import trace
from slowfade.device.simulation.board import run_board
from slowfade.device.simulation.controller import Controller
from slowfade.device.simulation.device import STAGES, Device
from slowfade.device.simulation.queue import run_queue
from slowfade.device.simulation.trace import Run
from slowfade.device.site.record import Record

_WH_DIGITS = 9  # of lost load: beyond them, two runs differ by rounding
_SURELY = 1 + 1e-9  # so that a replay that was given up is beyond its limit, rounding aside


class Shares(NamedTuple):
    """Of the load, what was dropped; and of the time, what was spent in the saving mode."""

    dropped: float
    saving: float


def simulate(
    weather: Record, device: Device, controller: Controller, *, balance: bool = False
) -> Run:
    """Replay the weather slot by slot. With `balance`, the trace has the energy balance's rows."""
    checkpoint()
    rows = trace.ROWS_WITH_BALANCE if balance else trace.ROWS
    series = np.zeros((rows, len(weather.load)))
    run_loop = run_queue if device.queue else run_board
    run_loop(weather, device, controller.program(weather, device), series)
    return Run(weather, device.capacity_wh, series)


def shares(
    weather: Record, device: Device, controller: Controller, give_up_at: float = math.inf
) -> Shares:
    """The totals of `simulate`, sooner. It may stop once it has dropped more than `give_up_at`."""
    if device.queue:
        run = simulate(weather, device, controller)
        dropped, served = run.series[[trace.DROPPED, trace.SERVED]].sum(axis=1)
        return Shares(float(dropped / (dropped + served or 1)), saving=0.0)
    checkpoint()
    total_load = weather.total_load or 1
    program = controller.program(weather, device)
    totals = run_board(weather, device, program, most_dropped=give_up_at * total_load * _SURELY)
    return Shares(totals.dropped / total_load, totals.saving_hours / (24 * weather.days))


def simulate_life(weather: Record, device: Device, controller: Controller) -> list[Run]:
    """A run for each stage of the battery's life."""
    return map_in_threads(
        lambda stage: simulate(weather, device.at(stage), controller), range(STAGES)
    )


def _dropped_wh(run: Run) -> float:
    return round(float(run.series[trace.DROPPED].sum()), _WH_DIGITS)


def worst_of(device: Device, runs: list[Run]) -> Run:
    """Of a life's runs, the one whose service is reported."""
    return max((runs[stage] for stage in device.reported_stages), key=_dropped_wh)


def worst_run(
    weather: Record, device: Device, controller: Controller, *, balance: bool = False
) -> Run:
    """The `worst_of` the runs of `simulate_life`, but sooner, since seldom is another traced."""
    likeliest, *others = map(device.at, device.reported_stages)
    worst = simulate(weather, likeliest, controller, balance=balance)
    for aged in others:
        dropped = shares(weather, aged, controller).dropped * weather.total_load
        if round(dropped, _WH_DIGITS) > _dropped_wh(worst):
            worst = simulate(weather, aged, controller, balance=balance)
    return worst
