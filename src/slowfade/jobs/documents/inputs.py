"""The generated files that a document declares, by spelling out their paths.

A document is built beside those files alone, so reading any other one fails.
"""

import ast
import json
import re
from pathlib import Path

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
