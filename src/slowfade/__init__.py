"""Battery-aging-aware control of energy-harvesting systems.

The names in `__all__` are the public interface; submodules may change between releases. Functions
are imported on first use, which keeps the command line quick to start.
"""

import sys
from importlib import import_module
from threading import RLock
from typing import TYPE_CHECKING, Any

from slowfade.errors import InfeasibleError, InputError, SlowfadeError, SolverError

if TYPE_CHECKING:
    from slowfade.control.process import CMDP
    from slowfade.device.api import design
    from slowfade.device.diagnosis.age import age
    from slowfade.device.diagnosis.check import check
    from slowfade.device.export.export import export
    from slowfade.logs.inspection import inspect
    from slowfade.model.frontier.command import frontier
    from slowfade.model.system import build_model, load_policy, solve
    from slowfade.rl import make_env

_HOMES = {
    "CMDP": "control.process",
    "age": "device.diagnosis.age",
    "build_model": "model.system",
    "check": "device.diagnosis.check",
    "design": "device.api",
    "export": "device.export.export",
    "frontier": "model.frontier.command",
    "inspect": "logs.inspection",
    "load_policy": "model.system",
    "make_env": "rl",
    "solve": "model.system",
}

_IMPORTING = RLock()  # threads that enter a library by different submodules can deadlock

__all__ = [
    "CMDP",
    "InfeasibleError",
    "InputError",
    "SlowfadeError",
    "SolverError",
    "age",
    "build_model",
    "check",
    "design",
    "export",
    "frontier",
    "inspect",
    "load_policy",
    "make_env",
    "solve",
]

if "gymnasium" in sys.modules:  # then it costs nothing to register the environment
    import_module("slowfade.rl")


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'slowfade' has no attribute {name!r}")
    with _IMPORTING:
        return getattr(import_module(f"slowfade.{_HOMES[name]}"), name)
