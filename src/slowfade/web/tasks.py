"""Work in the background, which goes on only while some request waits for it."""

import math
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any


class Abandoned(Exception):
    """Nobody waits for this task any more."""


class Task:
    """`stage` says what it is doing, and `early` is a part of its result that is ready sooner."""

    def __init__(self, work: Callable[["Task"], Any], pool: ThreadPoolExecutor) -> None:
        self.stage = ""
        self.early: Any = None
        self.watchers = 0
        self.is_abandoned = False
        self.future: Future = pool.submit(work, self)

    def progress(self, stage: str, gap: float = math.inf) -> None:
        """The callback for the work. It ends work that was abandoned."""
        if self.is_abandoned:
            raise Abandoned
        self.stage = stage

    @property
    def has_failed(self) -> bool:
        future = self.future
        return future.done() and (future.cancelled() or future.exception() is not None)


class Tasks:
    """Requests for the same key share one task, and the last `kept` results are remembered.

    With `abandons` false, a task that has begun is finished even if nobody waits for it. With
    `keeps_failures`, one that failed is remembered too, until `forget_failure`.
    """

    def __init__(
        self, *, threads: int, kept: int, abandons: bool, keeps_failures: bool = False
    ) -> None:
        self._pool = ThreadPoolExecutor(threads)
        self._kept = kept
        self._abandons = abandons
        self._keeps_failures = keeps_failures
        self._tasks: OrderedDict[Hashable, Task] = OrderedDict()
        self._lock = threading.Lock()

    def start(self, work: Callable[[Task], Any]) -> Task:
        """A task that needs no request to wait for it."""
        return Task(work, self._pool)

    def forget_failure(self, key: Hashable) -> None:
        """Let the next request for this key do the work again, if it failed."""
        with self._lock:
            if key in self._tasks and self._tasks[key].has_failed:
                del self._tasks[key]

    @contextmanager
    def watch(self, key: Hashable, work: Callable[[Task], Any]) -> Iterator[Task]:
        task = self._join(key, work)
        try:
            yield task
        finally:
            self._leave(key, task)

    def _is_spent(self, task: Task) -> bool:
        """Whether it is of no use to the next request."""
        return task.is_abandoned or (task.has_failed and not self._keeps_failures)

    def _join(self, key: Hashable, work: Callable[[Task], Any]) -> Task:
        with self._lock:
            task = self._tasks.get(key)
            if task is None or self._is_spent(task):
                task = Task(work, self._pool)
                self._tasks[key] = task
            task.watchers += 1
            self._tasks.move_to_end(key)
            return task

    def _leave(self, key: Hashable, task: Task) -> None:
        with self._lock:
            task.watchers -= 1
            if not task.watchers and not task.future.done():
                never_began = task.future.cancel()
                task.is_abandoned = never_began or self._abandons
            if self._is_spent(task) and self._tasks.get(key) is task:
                del self._tasks[key]
            finished = [old for old, other in self._tasks.items() if other.future.done()]
            for old in finished[: -self._kept]:
                del self._tasks[old]
