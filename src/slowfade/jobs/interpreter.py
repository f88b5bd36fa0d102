"""Keeping the interpreter's name safe for the shell."""

import multiprocessing
import os
import shlex
import sys
from pathlib import Path


def name_python_safely() -> None:
    """Snakemake passes `sys.executable` to the shell unquoted, which fails on a path with a space.

    In that case the interpreter goes by its bare name, with its folder first on the PATH.
    """
    python = Path(sys.executable)
    if shlex.quote(str(python)) != str(python):
        os.environ["PATH"] = f"{python.parent}{os.pathsep}{os.environ.get('PATH', '')}"
        multiprocessing.set_executable(str(python))  # which does not search the PATH
        sys.executable = python.name
