"""Copies the article and the executed notebooks of a run into `published/`, to be committed.

`sources.json` there records a hash of everything that they are made from. Their own bytes differ
between machines, so `--check` judges by those hashes whether they are stale.
"""

import argparse
import shutil
import sys
from pathlib import Path

from slowfade.common.files import read_json, write_json, write_together
from slowfade.jobs.sources import digest

ROOT = Path(__file__).parents[1]
_PACKAGES = ("aging", "cmdp", "common", "control", "device", "jobs", "logs", "model", "replication")
SOURCES = (
    *("paper", "notebooks", "config/config.yaml", "config/examples", "Snakefile", "workflow"),
    "src/slowfade/rl.py",
    *(f"src/slowfade/{package}" for package in _PACKAGES),
)


def documents(root: Path) -> dict[str, Path]:
    """By its name in `published/`, each document of a run."""
    notebooks = [notebook.name for notebook in sorted(root.glob("notebooks/*.ipynb"))]
    executed = {name: root / "results/notebooks" / name for name in notebooks}
    return {"article.pdf": root / "results/article.pdf", **executed}


def hashes(root: Path) -> dict[str, str]:
    return {source: digest([root / source]) for source in SOURCES}


def stale_parts(root: Path) -> list[str]:
    """The documents that are missing, and the sources that have changed since they were made."""
    folder = root / "published"
    missing = [name for name in [*documents(root), "sources.json"] if not (folder / name).is_file()]
    if missing:
        return [f"{name} is missing" for name in missing]
    recorded = read_json(folder / "sources.json")
    return [
        f"{name} has changed" for name, now in hashes(root).items() if recorded.get(name) != now
    ]


def publish(root: Path) -> None:
    """Replace the published documents by those of the finished run in `root`."""
    made = documents(root)
    with write_together(root / "published") as scratch:
        for name, document in made.items():
            shutil.copyfile(document, scratch / name)
        write_json(scratch / "sources.json", hashes(root))
    for notebook in root.glob("published/*.ipynb"):
        if notebook.name not in made:
            notebook.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="fail if stale; write nothing")
    if not parser.parse_args().check:
        publish(ROOT)
    elif reasons := stale_parts(ROOT):
        sys.exit(f"published/ is stale: {', '.join(reasons)}. Run `make publish`, and commit it.")


if __name__ == "__main__":
    main()
