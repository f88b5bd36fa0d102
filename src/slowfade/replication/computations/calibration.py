"""The smallest change of parameters and bounds that gives both of the paper's saturation figures.

This is a fit, with more unknowns than figures. It shows what would have to differ; it confirms
nothing. The size of a change is the Euclidean norm of the logarithms of the ratios new / stated.
The search is local: least-norm Gauss-Newton steps, from the stated values and from each single
parameter that can give the unaware figure alone. The most promising points are then made exact.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from slowfade import build_model
from slowfade.control.controller import Controller
from slowfade.errors import SlowfadeError, SolverError
from slowfade.model.scenario import Scenario
from slowfade.replication.computations.points import both_limits
from slowfade.replication.study import Calibration, Reported

TOLERANCE = 5e-4  # the paper gives tenths of a percent
_DIFFERENCE = 0.01  # of a log-ratio: wide enough to step over jumps in saturation
_LONGEST_STEP = 0.15  # fewer steps, against leaving the feasible set
# More of each of these may find a smaller change, and takes longer.
_STARTS = 2
_POLISHED = 6  # points that are made exact
_CLOSING_STEPS = 10

Miss = Callable[[np.ndarray], np.ndarray]
"""From (keys,) log-ratios to each policy's saturation less the paper's."""


class _Point(NamedTuple):
    """A (keys,) change, its (policies,) error, and the (policies, keys) slopes of that error."""

    change: np.ndarray
    error: np.ndarray
    slopes: np.ndarray

    @property
    def worst(self) -> float:
        return float(np.abs(self.error).max())

    @property
    def size(self) -> float:
        return float(np.linalg.norm(self.change))


def calibrate(scenario: Scenario, calibration: Calibration, reported: Reported) -> dict[str, Any]:
    keys = calibration.keys
    stated = np.array([scenario.value(key) for key in keys])

    def moved(change: np.ndarray) -> Scenario:
        values = (float(f"{value:.5g}") for value in stated * np.exp(change))
        return scenario.changed(dict(zip(keys, values, strict=True)))

    @cache
    def controller(system: str) -> Controller:
        controller.cache_clear()  # only the last system is kept, and is freed before the next
        return Controller(build_model(Scenario.model_validate_json(system)).criteria)

    def miss(change: np.ndarray, policies: int = 2) -> np.ndarray:
        """Each policy's stationary saturation less the paper's; NaN where there is none."""
        errors = np.full(policies, math.nan)
        with suppress(SlowfadeError):
            point = moved(change)
            solver = controller(point.model_dump_json(exclude={"bounds"}))
            cases = list(both_limits(point).items())[:policies]
            for index, (name, limits) in enumerate(cases):
                occupation = solver.optimum(limits).optimum.occupation
                saturation = solver.problem.costs["saturation"] @ occupation
                errors[index] = round(saturation, 6) - getattr(reported, name)
        return errors

    single_changes = _single_changes(lambda change: miss(change, policies=1), keys)
    starts = [np.zeros(len(keys)), *sorted(single_changes, key=np.linalg.norm)]
    near: list[_Point] = []
    for start in starts[:_STARTS]:
        near += _descend(miss, start, calibration.iterations)
    if not near:
        raise SolverError("The calibration has no feasible start. Loosen scenario.bounds.")
    near.sort(key=lambda point: point.size + 3 * point.worst)
    closed = [_close(miss, point) for point in near[:_POLISHED]]
    best = min(closed, key=lambda point: (max(point.worst, TOLERANCE), point.size))
    return _results(scenario, moved(best.change), keys, reported)


def _single_changes(miss: Miss, keys: list[str]) -> Iterator[np.ndarray]:
    """Moves of one system parameter, by up to a factor of two, that reach the unaware figure."""
    for key, unit in zip(keys, np.eye(len(keys)), strict=True):
        if key.startswith("bounds."):
            continue
        for sign in (-1, 1):
            for size in np.arange(0.1, math.log(2), 0.1):
                change = sign * size * unit
                (error,) = miss(change)
                if np.isnan(error):
                    break
                if error >= 0:
                    yield change
                    break


def _descend(miss: Miss, change: np.ndarray, steps: int) -> Iterator[_Point]:
    """Step toward the smallest change at which the linearised errors vanish."""
    error = miss(change)
    if np.isnan(error).any():
        return
    units = np.eye(len(change))
    for _ in range(steps):
        slopes = np.column_stack([_slope(miss, change, error, unit) for unit in units])
        yield _Point(change, error, slopes)
        step = np.linalg.pinv(slopes) @ (slopes @ change - error) - change
        step *= _LONGEST_STEP / max(math.hypot(*step), _LONGEST_STEP)
        for share in (1, 0.5, 0.25, 0.1):
            reached = miss(change + share * step)
            if not np.isnan(reached).any():
                change = change + share * step
                error = reached
                break


def _close(miss: Miss, point: _Point) -> _Point:
    """Remove the remaining errors by Broyden's method; saturation jumps where a policy changes."""
    best = point
    for _ in range(_CLOSING_STEPS):
        step = -np.linalg.pinv(point.slopes) @ point.error
        if best.worst < TOLERANCE / 2 or not step.any():
            break
        error = miss(point.change + step)
        if np.isnan(error).any():
            break
        slopes = point.slopes + np.outer(error, step) / (step @ step)
        point = _Point(point.change + step, error, slopes)
        if point.worst < best.worst:
            best = point
    return best


def _slope(miss: Miss, change: np.ndarray, error: np.ndarray, unit: np.ndarray) -> np.ndarray:
    for size in (_DIFFERENCE, -_DIFFERENCE):
        slope = (miss(change + size * unit) - error) / size
        if not np.isnan(slope).any():
            return slope
    return np.zeros(len(error))


def _results(stated: Scenario, fitted: Scenario, keys: list[str], reported: Reported) -> dict:
    model = build_model(fitted)
    solutions = {
        name: model.solve(bounds=limits, solver="cvxpy")
        for name, limits in both_limits(fitted).items()
    }
    rows = [{"policy": name, **solution.to_row()} for name, solution in solutions.items()]
    table = pd.DataFrame(rows).assign(reported=[getattr(reported, name) for name in solutions])
    changes = pd.DataFrame(
        [(key, stated.value(key), fitted.value(key)) for key in keys],
        columns=["key", "default", "calibrated"],
    )
    return {
        **{name: solution.policy for name, solution in solutions.items()},
        "changes": changes.assign(log_ratio=np.log(changes.calibrated / changes.default)),
        "table": table.assign(matched=(table.saturation - table.reported).abs() <= TOLERANCE),
    }
