"""Giving each job a process of its own, which has its libraries loaded already.

Importing them takes longer than most jobs do. So where it is safe to fork, they are imported once,
by a server from which every job's process is forked.
"""

import gc
import math
import multiprocessing
import os
import shlex
import sys
import time
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

from slowfade.common.files import write_text
from slowfade.errors import SlowfadeError
from slowfade.jobs.job import run

_PRELOADED = [
    "slowfade.replication.readings",
    "slowfade.cmdp.linear_program",
    "slowfade.model.frontier.table",
    "slowfade.common.style",
    "slowfade.jobs.warm_up",
    "slowfade.jobs.documents.notebooks",
    "snakemake.cli",  # a new process imports the program that started it
    __name__,
]


class Job(NamedTuple):
    """A call of "module:function", in plain values that can be sent to another process."""

    target: str
    inputs: Mapping[str, Any]
    arguments: Mapping[str, Any]
    outputs: Mapping[str, str]
    log: str

    @classmethod
    def of_rule(cls, inputs: Any, outputs: Any, params: Any, log: Any) -> "Job":
        """From the named lists that Snakemake gives a rule. Its `call` names the function."""
        arguments = dict(params.items())
        target, _, _digest = arguments.pop("call").partition("@")
        arguments.pop("caption", None)  # it is for Snakemake's report alone
        arguments |= arguments.pop("options", {})
        return cls(target, _paths(inputs), arguments, _paths(outputs), str(log[0]))

    def do(self, *, apart: bool) -> None:
        """Do the job, in this process or `apart`. If it fails, its log says why."""
        succeeded = self._work_apart() if apart else self._work()
        if not succeeded:
            raise SlowfadeError(f"The job failed. Its log is {self.log}.")

    def _work(self) -> bool:
        gc.freeze()  # spares the collector all that was imported
        gc.set_threshold(100_000)
        began = time.perf_counter()
        with _errors_to(Path(self.log)):
            try:
                run(self.target, self.inputs, self.arguments, self.outputs)
            except SlowfadeError as error:
                print(error, file=sys.stderr)
                return False
            except Exception:
                traceback.print_exc()
                return False
        self._record_cost(seconds=time.perf_counter() - began)
        return True

    def _record_cost(self, seconds: float) -> None:
        """Write the job's time and peak memory. Snakemake would measure all the jobs together."""
        run_folder, _, name = self.log.rpartition("results/logs/")
        path = Path(run_folder, "results/benchmarks", name).with_suffix(".tsv")
        write_text(path, f"s\tmax_rss\n{seconds:.2f}\t{_peak_megabytes():.0f}\n")

    def _work_apart(self) -> bool:
        method = "forkserver" if sys.platform == "linux" else "spawn"
        context: Any = multiprocessing.get_context(method)
        if method == "forkserver":
            context.set_forkserver_preload(_PRELOADED)
        # The exit code cannot tell: another thread that starts a process may have consumed it.
        receiver, sender = context.Pipe(duplex=False)
        process = context.Process(target=self._work_and_tell, args=(sender,))
        process.start()
        sender.close()
        try:
            return receiver.recv()
        except (EOFError, BrokenPipeError):  # it was killed
            return False
        finally:
            receiver.close()
            process.join()

    def _work_and_tell(self, sender: Connection) -> None:
        sender.send(self._work())


@contextmanager
def _errors_to(log: Path) -> Iterator[None]:
    """Send standard error to a file, that of any program which is started too."""
    descriptor = sys.stderr.fileno()
    before = os.dup(descriptor)
    with log.open("w", encoding="utf-8") as stream:
        os.dup2(stream.fileno(), descriptor)
    try:
        yield
    finally:
        sys.stderr.flush()
        os.dup2(before, descriptor)
        os.close(before)


def _peak_megabytes() -> float:
    """The most memory that this process has used. It is not known on Windows."""
    if sys.platform == "win32":
        return math.nan
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def _paths(files: Any) -> dict[str, Any]:
    return {
        name: [f"{path}" for path in value] if isinstance(value, list) else f"{value}"
        for name, value in files.items()
    }


def use_one_thread() -> None:
    """Keep the jobs' linear algebra to one thread, so that no sum depends on the cores."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    os.environ["OMP_NUM_THREADS"] = "1"


def name_python_safely() -> None:
    """Snakemake passes `sys.executable` to the shell unquoted, which fails on a path with a space.

    In that case the interpreter goes by its bare name, with its folder first on the PATH.
    """
    python = Path(sys.executable)
    if shlex.quote(str(python)) != str(python):
        os.environ["PATH"] = f"{python.parent}{os.pathsep}{os.environ.get('PATH', '')}"
        multiprocessing.set_executable(str(python))  # which does not search the PATH
        sys.executable = python.name
