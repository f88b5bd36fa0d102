"""Typesetting the article. Its source reads every result from the generated files."""

import shutil
import tempfile
from pathlib import Path

import typst

from slowfade.files import atomic


def build_article(sources: list[Path], results: list[Path], extensions: bool, out: Path) -> None:
    """Only declared inputs are staged, so the article cannot read a stale file."""
    with tempfile.TemporaryDirectory() as folder, atomic(out) as scratch:
        root = Path(folder)
        for source, target in [
            *((s, root / "paper" / s.name) for s in sources),
            *((r, root / r) for r in results),
        ]:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
        typst.compile(
            str(root / "paper" / "article.typ"),
            output=str(scratch),
            root=str(root),
            ignore_system_fonts=True,
            sys_inputs={"extensions": "yes" if extensions else "no"},
        )
