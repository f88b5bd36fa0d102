"""The generated files that a document reads: which they are, and where they are found.

A document declares them by spelling out their paths. It is built beside a scratch copy of those
files alone, so reading any other one fails.
"""

import ast
import json
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from slowfade.common.bundled import root
from slowfade.errors import InputError

_GENERATED = re.compile(r"(?:results|figures)/[\w/.]+")


def in_run(path: Path) -> Path:
    """A generated file's path from the folder of its run. A Snakemake module may prefix it."""
    place = max(index for index, part in enumerate(path.parts) if part in ("results", "figures"))
    return Path(*path.parts[place:])


def _notebook_code(path: Path) -> str:
    """The code of all of a notebook's cells, as one program."""
    cells = json.loads(path.read_bytes())["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")


def declared(path: Path) -> list[str]:
    """The string literals of a notebook or a Typst file that are paths of results."""
    if path.suffix == ".ipynb":
        nodes = ast.walk(ast.parse(_notebook_code(path)))
        texts = [str(node.value) for node in nodes if isinstance(node, ast.Constant)]
    else:
        texts = path.read_text(encoding="utf-8").split('"')
    return sorted({text for text in texts if _GENERATED.fullmatch(text)})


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


def find_run() -> Path:
    """The nearest folder at or above this one that holds a run; else the checkout, if it does."""
    here = Path.cwd()
    for folder in (here, *here.parents, root()):
        if (folder / "results").is_dir() and (folder / "figures").is_dir():
            return folder
    raise InputError(
        f"No results were found in or above {here}. Run `make notebooks` in a checkout; or run "
        "`slowfade reproduce --out run` and open the notebooks in run/results/notebooks."
    )
