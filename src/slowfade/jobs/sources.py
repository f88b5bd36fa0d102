"""Which source folders a job rests on, and a hash of them.

Snakemake does not see imports. With this hash as a rule's parameter, an edit reruns the rules that
may use the edited folder, and no others.
"""

import hashlib
from collections.abc import Iterable
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]

_SOLVING = ("control", "model", "cmdp", "aging")
_COMPUTING = ("replication/computations", "replication/study.py", *_SOLVING)
_DESIGNING = ("device", "logs", *_SOLVING)
_USES = {
    "replication.figures": ("replication/figures",),
    "replication.computations": _COMPUTING,
    "replication": (
        "replication/claims",
        "replication/readings.py",
        "replication/search.py",
        *_COMPUTING,
    ),
    "model": _SOLVING,
    "device": _DESIGNING,
    "cli": ("cli", *_DESIGNING),
    "jobs.grid": ("jobs/grid", *_DESIGNING),
    "jobs.documents.notebooks": ("jobs/documents", "replication", "rl.py", *_DESIGNING),
    "jobs.verify": ("jobs", "cmdp"),
    "jobs": ("jobs",),
}
"""By the start of a module's name, what it may import. The first entry that fits counts."""


def sources(module: str) -> list[Path]:
    """The folders and files of this package that a job in one of its modules may use."""
    used = next(parts for start, parts in _USES.items() if module.startswith(start))
    return [PACKAGE / part for part in ("common", "errors.py", "jobs/job.py", *used)]


def _digest_of(path: Path) -> bytes:
    digest = hashlib.sha256()
    files = [path] if path.is_file() else [file for file in path.rglob("*") if file.is_file()]
    for name, file in sorted((file.relative_to(path).as_posix(), file) for file in files):
        is_scratch = any(part.startswith((".", "__pycache__")) for part in Path(name).parts)
        if not is_scratch:
            digest.update(name.encode() + file.read_bytes())
    return digest.digest()


def digest(paths: Iterable[Path]) -> str:
    """A short hash of some files and folders, without their hidden files and caches."""
    return hashlib.sha256(b"".join(map(_digest_of, paths))).hexdigest()[:16]
