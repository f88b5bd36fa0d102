"""A record of what a run was made from, and of what it made."""

import hashlib
import platform
import re
from importlib import metadata
from pathlib import Path
from typing import Any

from slowfade.jobs.documents.inputs import in_run

VERSION = 1
PATH = "results/manifest.json"


def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _versions() -> dict[str, str]:
    """The versions of slowfade and of every installed package that it needs, directly or not."""
    versions: dict[str, str] = {}
    pending = ["slowfade"]
    while pending:
        try:
            package = metadata.distribution(pending.pop())
        except metadata.PackageNotFoundError:
            continue
        name = package.name.lower()
        if name in versions:
            continue
        versions[name] = package.version
        needs = [line for line in package.requires or () if "extra" not in line]
        pending += [re.split(r"[^\w.-]", line)[0] for line in needs]
    return dict(sorted(versions.items()))


def write_manifest(files: list[Path], config: dict[str, Any]) -> dict[str, Any]:
    """The run's configuration, seeds and versions, and a hash of each of its `files`."""
    seeds = {
        name: section["seed"]
        for name, section in config.items()
        if isinstance(section, dict) and "seed" in section
    }
    record = {
        "version": VERSION,
        "config": config,
        "seeds": seeds,
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        "packages": _versions(),
        "sha256": {in_run(path).as_posix(): digest(path) for path in sorted(files)},
    }
    return {"manifest": record}
