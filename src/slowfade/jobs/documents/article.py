"""Typesetting the article. Its source reads every result from the generated files."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

import typst

from slowfade.common.files import atomic
from slowfade.jobs.documents.inputs import staged


def build_article(
    sources: list[Path],
    results: list[Path],
    extensions: bool,
    out: Path,
    changes: Sequence[Mapping[str, str]] = (),
    captions: Mapping[str, str] | None = None,
) -> None:
    """Write our article or, if the study has `changes`, a plain report of its results.

    `captions` names the report's figures.
    """
    with staged("paper", sources, results) as folder, atomic(out) as scratch:
        typst.compile(
            str(folder / ("report.typ" if changes else "article.typ")),
            output=str(scratch),
            root=str(folder.parent),
            ignore_system_fonts=True,
            sys_inputs={
                "extensions": "yes" if extensions else "no",
                "changes": json.dumps(changes),
                "captions": json.dumps(captions),
            },
        )
