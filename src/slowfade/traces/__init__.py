"""Reading harvest, load and state-of-charge logs.

A source passes through these stages, one module or a few for each:

    bytes or pandas object -> Table -> Readings -> Trace -> Intervals -> Slots

The public names load on first use, so that `slowfade.traces.options` imports without pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from slowfade.traces.charge import StateOfCharge, read_state_of_charge
    from slowfade.traces.gaps import Gap
    from slowfade.traces.inspection import Inspection, inspect
    from slowfade.traces.options import ReadOptions
    from slowfade.traces.slots import Slots, to_slots
    from slowfade.traces.trace import Trace, read_trace

__all__ = [
    "Gap",
    "Inspection",
    "ReadOptions",
    "Slots",
    "StateOfCharge",
    "Trace",
    "inspect",
    "read_state_of_charge",
    "read_trace",
    "to_slots",
]

_MODULES = {
    "Gap": "gaps",
    "Inspection": "inspection",
    "ReadOptions": "options",
    "Slots": "slots",
    "StateOfCharge": "charge",
    "Trace": "trace",
    "inspect": "inspection",
    "read_state_of_charge": "charge",
    "read_trace": "trace",
    "to_slots": "slots",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
