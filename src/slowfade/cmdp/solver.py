"""What every solver of the linear program offers. No answer leaves here unchecked."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from slowfade.cmdp.certificate import GAP_TOLERANCE, Certificate, Checker, Duals
from slowfade.cmdp.problem import Bound, Problem, Weights
from slowfade.errors import InfeasibleError, SolverError

Progress = Callable[[str, float], None]
"""Called often with the current stage and its relative gap, infinite while unknown."""

DEFAULT_GAP = 1e-7  # well inside the certificate's tolerance, at a few more rounds
EXACT_GAP = 1e-11  # as far as rounding allows; a solver that stalls before it still answers


@dataclass
class Monitor:
    """Reports progress and enforces the time limit."""

    progress: Progress | None = None
    seconds: float | None = None
    stage: str = "Solving the linear program"
    _began: float = field(default_factory=time.monotonic)

    @property
    def remaining(self) -> float:
        return (self.seconds or math.inf) - (time.monotonic() - self._began)

    def tick(self, gap: float = math.inf) -> None:
        if self.progress:
            self.progress(self.stage, gap)
        if self.remaining <= 0:
            reached = f" at a gap of {gap:.2g}" if math.isfinite(gap) else ""
            raise SolverError(
                f"Stopped at the time limit of {self.seconds:g} s{reached}, with no certified "
                "answer. Raise solving.time_limit_seconds or use a smaller model."
            )


@dataclass(frozen=True)
class Candidate:
    """An unchecked answer. With no occupation measure, the duals should prove infeasibility."""

    occupation: np.ndarray | None
    duals: Duals


@dataclass(frozen=True)
class Optimum:
    """A certified solution of the linear program."""

    occupation: np.ndarray
    duals: Duals
    certificate: Certificate


class Solver(ABC):
    name: str

    def __init__(self, problem: Problem, monitor: Monitor | None = None) -> None:
        self.problem = problem
        self.monitor = monitor or Monitor()
        self._checker = Checker(problem)

    @property
    def finest_gap(self) -> float:
        """The gap for an answer that should not depend on the way to it.

        On a large model the last digits would go to states that are hardly ever visited.
        """
        return DEFAULT_GAP if self.problem.is_large else EXACT_GAP

    @abstractmethod
    def _candidate(self, objective: Weights, bounds: Sequence[Bound], gap: float) -> Candidate: ...

    @abstractmethod
    def on(self, problem: Problem) -> "Solver":
        """A solver like this one for another problem."""

    @abstractmethod
    def potential(self, weights: Weights, tolerance: float) -> np.ndarray:
        """(states,) a solution h of Bellman's equation for a cost, with no bounds.

        In every state the least c + P h - h is then the best average, to within `tolerance`.
        """

    def minimize(
        self, objective: Weights, bounds: Sequence[Bound] = (), gap: float = DEFAULT_GAP
    ) -> Optimum:
        """Solve to a relative `gap`. Raises `InfeasibleError` only with a checked proof."""
        candidate = self._candidate(objective, bounds, gap)
        if candidate.occupation is None:
            if self._checker.proves_infeasible(bounds, candidate.duals):
                raise InfeasibleError("No policy meets the bounds.")
            raise self.failure("it found no solution, yet cannot prove that there is none")
        return self.certified(objective, bounds, candidate.occupation, candidate.duals, gap)

    def certified(
        self,
        objective: Weights,
        bounds: Sequence[Bound],
        occupation: np.ndarray,
        duals: Duals,
        gap: float = DEFAULT_GAP,
    ) -> Optimum:
        """A measure with its certificate. Raises `SolverError` unless it is optimal to `gap`."""
        certificate = self._checker.optimum(objective, bounds, occupation, duals)
        if faults := certificate.faults(max(GAP_TOLERANCE, 2 * gap)):
            raise self.failure("the " + ", and the ".join(faults))
        return Optimum(occupation, duals, certificate)

    def failure(self, reason: str) -> SolverError:
        """The error for an answer that cannot be trusted."""
        return SolverError(
            f"The {self.name} solver's answer failed its check: {reason}. Try the other solver, "
            "or move any bound that sits at the edge of what is feasible."
        )
