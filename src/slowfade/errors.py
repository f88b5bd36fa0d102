"""The failures a user can meet. Each message names its cause and its fix."""

from typing import Any


class SlowfadeError(Exception):
    """Base of every expected failure; `exit_code` and `status` are what the command reports."""

    exit_code = 1
    status = "error"

    def __init__(self, message: str, **details: Any) -> None:
        super().__init__(message)
        self.details = details


class InputError(SlowfadeError, ValueError):
    """A file, key or argument cannot be used as given."""

    exit_code = 2
    status = "bad_input"


class InfeasibleError(SlowfadeError):
    """It is proved that no policy meets the bounds."""

    exit_code = 3
    status = "infeasible"


class SolverError(SlowfadeError):
    """No certified answer was reached; one may still exist."""

    exit_code = 4
    status = "solver_failure"
