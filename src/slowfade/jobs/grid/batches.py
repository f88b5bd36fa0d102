"""Running a grid's points, each in a process of its own, so that no failure takes another along."""

import multiprocessing
import sys
from collections.abc import Callable
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import pandas as pd

from slowfade.common.files import read_json
from slowfade.device.api import design
from slowfade.errors import SlowfadeError
from slowfade.model.system import solve

Row = dict[str, Any]
VERSION = 1
# A forked process starts with everything imported. Windows cannot fork, and macOS not safely.
_START_METHOD = "fork" if sys.platform == "linux" else "spawn"


def _solve(scenario: Row) -> Row:
    return solve(scenario).to_row()


def _design(scenario: Row) -> Row:
    flat = pd.json_normalize(design(scenario).to_dict()).iloc[0]
    return {key: value for key, value in flat.items() if not isinstance(value, list)}


def _answer(work: Callable[[Row], Row], scenario: Row, pipe: Connection) -> None:
    try:
        pipe.send(work(scenario))
    except SlowfadeError as error:
        pipe.send({"status": error.status, "note": " ".join(str(error).split())})
    except Exception as error:
        pipe.send({"status": "crashed", "note": f"{type(error).__name__}: {error}"})


def isolated(
    work: Callable[[Row], Row], scenario: Row, seconds: float, start_method: str = _START_METHOD
) -> Row:
    """The row that `work` gives in a process of its own, or a row that says why it gave none."""
    context: Any = multiprocessing.get_context(start_method)
    receiver, sender = context.Pipe(duplex=False)
    worker = context.Process(target=_answer, args=(work, scenario, sender), daemon=True)
    worker.start()
    sender.close()
    try:
        if receiver.poll(seconds):
            return receiver.recv()
        return {"status": "timed_out", "note": f"Over {seconds:g} s. Raise grid.point_seconds."}
    except (EOFError, BrokenPipeError):
        return {"status": "crashed", "note": "The process was killed. Try a larger grid.memory_mb."}
    finally:
        worker.kill()
        worker.join()
        receiver.close()


def run_batch(command: str, points: list[Row], seconds: float) -> dict[str, list[Row]]:
    """A row for each point: its labels, then its results. Each point may take `seconds`."""
    import_module("slowfade.cmdp.fast.solver")  # once here, not once for each point
    work = _solve if command == "solve" else _design
    rows = [point["labels"] | isolated(work, point["scenario"], seconds) for point in points]
    return {"rows": rows}


def gather_batches(batches: list[Path]) -> dict[str, pd.DataFrame]:
    """All the batches' rows as one table, with the long notes after the figures."""
    table = pd.DataFrame([row for path in batches for row in read_json(path)])
    if "note" in table:
        table = table[[*table.columns.drop("note"), "note"]]
    return {"table": table.assign(version=VERSION)}
