"""A scratch copy of a job's declared inputs. A document built there can read nothing else."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from slowfade.jobs.documents.inputs import in_run


@contextmanager
def staged(folder: str, sources: list[Path], results: list[Path]) -> Iterator[Path]:
    """Yield `folder`, which holds the sources. Results keep their places relative to its parent."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        root = Path(scratch)
        for name in (folder, "results", "figures"):
            (root / name).mkdir()
        for source in sources:
            shutil.copyfile(source, root / folder / source.name)
        for result in results:
            copy = root / in_run(result)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(result, copy)
        yield root / folder
