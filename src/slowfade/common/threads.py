"""Long work: its independent steps on several cores, its progress, and a way to abandon it.

Threads suffice, since compiled loops and NumPy release the interpreter's lock.
"""

import math
import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
_THREADS = min(_CORES or 1, 4)  # more would only queue for the interpreter's lock
_GLANCE_SECONDS = 0.02  # between the checkpoints of a thread that waits


@dataclass
class _Listener:
    """A callback for progress, and what it was last told."""

    progress: Callable[[str, float], None]
    stage: str = ""
    gap: float = math.inf


_LISTENER: ContextVar[_Listener | None] = ContextVar("listener", default=None)
_STOP: ContextVar[threading.Event | None] = ContextVar("stop", default=None)  # set in a worker


@contextmanager
def reporting_to(progress: Callable[[str, float], None] | None) -> Iterator[None]:
    """Call `progress(stage, gap)` at this thread's checkpoints. It may raise, to end the work."""
    token = _LISTENER.set(_Listener(progress) if progress else None)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def announce(stage: str, gap: float = math.inf) -> None:
    """Say what the work is doing from now on."""
    if listener := _LISTENER.get():
        listener.stage = stage
        listener.gap = gap
    checkpoint()


def checkpoint() -> None:
    """Mark a place at which work may be abandoned."""
    if stop := _STOP.get():
        if stop.is_set():
            raise CancelledError
    elif listener := _LISTENER.get():
        listener.progress(listener.stage, listener.gap)


def _result(future: Future[Result]) -> Result:
    checkpoint()
    while not wait([future], _GLANCE_SECONDS).done:
        checkpoint()
    return future.result()


def map_in_threads(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Give `[function(item) for item in items]`, with the same results and the same first error.

    Calls may nest. Only the outermost uses threads.
    """
    if _STOP.get() or _THREADS == 1:
        return [function(item) for item in items]
    stop = threading.Event()
    pool = ThreadPoolExecutor(_THREADS, initializer=_STOP.set, initargs=(stop,))
    try:
        futures = [pool.submit(function, item) for item in items]
        return [_result(future) for future in futures]
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
