"""A hash of a module and of all that it imports from this package.

Snakemake does not see imports. With this hash as a rule's parameter, an edit reruns the rules that
use the module, and no others.
"""

import hashlib
import re
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(r"^\s*from (slowfade\.[\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


def _file(module: str) -> Path | None:
    base = _PACKAGE.joinpath(*module.split(".")[1:])
    return next((p for p in (base.with_suffix(".py"), base / "__init__.py") if p.is_file()), None)


@cache
def _direct(path: Path) -> tuple[Path, ...]:
    """What a file imports, and the templates beside it. A lazy package brings all its modules."""
    text = path.read_text(encoding="utf-8")
    modules = [
        name
        for module, names in _IMPORT.findall(text)
        for name in (module, *(f"{module}.{part}" for part in re.findall(r"\w+", names)))
    ]
    beside = [
        p for p in path.parent.iterdir() if p.is_file() and p.suffix != ".py" and p.name in text
    ]
    lazy = (
        path.parent.glob("*.py") if "import_module" in text and path.name == "__init__.py" else ()
    )
    return (*filter(None, map(_file, modules)), *beside, *lazy)


def sources(module: str) -> list[Path]:
    pending, found = [_file(module)], set()
    while pending:
        if (path := pending.pop()) and path not in found:
            found.add(path)
            pending.extend(_direct(path) if path.suffix == ".py" else ())
    return sorted(found)


@cache
def fingerprint(module: str) -> str:
    digest = hashlib.sha256()
    for path in sources(module):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
