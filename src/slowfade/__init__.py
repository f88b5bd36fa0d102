"""Battery-aging-aware control of energy-harvesting systems.

The names in `__all__` are the public interface; submodules may change between releases. Functions
are imported on first use, which keeps the command line quick to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from slowfade.errors import InfeasibleError, InputError, SlowfadeError, SolverError

if TYPE_CHECKING:
    from slowfade.control.solve import solve
    from slowfade.designing.age import age
    from slowfade.designing.pipeline import design
    from slowfade.exporting.export import export
    from slowfade.policy.stored import load_policy
    from slowfade.traces.inspection import inspect
    from slowfade.tradeoff.command import frontier

_HOMES = {
    "age": "designing.age",
    "design": "designing.pipeline",
    "export": "exporting.export",
    "frontier": "tradeoff.command",
    "inspect": "traces.inspection",
    "load_policy": "policy.stored",
    "solve": "control.solve",
}

__all__ = [
    "InfeasibleError",
    "InputError",
    "SlowfadeError",
    "SolverError",
    "age",
    "design",
    "export",
    "frontier",
    "inspect",
    "load_policy",
    "solve",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'slowfade' has no attribute {name!r}")
    return getattr(import_module(f"slowfade.{_HOMES[name]}"), name)
