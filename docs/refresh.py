"""Rewrites the blocks between `<!-- generated: NAME -->` and `<!-- end -->` in the manual.

They come from the schemas, the presets, the committed figure data and the stored benchmark
results. The package `generated`, beside this script, has a function for each block.
"""

import argparse
import re
import sys
from pathlib import Path

from generated import api, devices, field, paper, presets, schemas, solver
from generated.markdown import ROOT, Blocks

from slowfade.common.files import write_text

PAGES = [
    ROOT / "README.md",
    ROOT / "benchmarks/README.md",
    ROOT / "config/README.md",
    ROOT / "config/examples/paper.yaml",
    *sorted(ROOT.glob("docs/**/*.md")),
]
BLOCKS = (
    api.BLOCKS | devices.BLOCKS | paper.BLOCKS | presets.BLOCKS | schemas.BLOCKS | solver.BLOCKS
) | field.BLOCKS

_BLOCK = re.compile(
    r"(?P<start><!-- generated: (?P<name>[\w ]+) -->\n).*?(?P<end>(?:# )?<!-- end -->)", re.DOTALL
)


def refreshed(text: str, kept: Blocks) -> str:
    """The page with each block written anew, except those in `kept`."""

    def rewritten(block: re.Match[str]) -> str:
        if block["name"] in kept:
            return block[0]
        content = BLOCKS[block["name"]]()
        return f"{block['start']}{content}\n{block['end']}"

    return _BLOCK.sub(rewritten, text)


def check_figures(page: Path, text: str) -> None:
    for figure in re.findall(r'[("]((?:\.\./)*figures/[\w.]+)', text):
        if not (page.parent / figure).is_file():
            sys.exit(f"{page.name} links to {figure}, which does not exist.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="fail on a stale block; write nothing")
    parser.add_argument(
        "--without-figures",
        action="store_true",
        help="read nothing from figures/, which a running `make` may be rewriting",
    )
    options = parser.parse_args()
    kept = paper.FROM_FIGURES if options.without_figures else {}
    for page in PAGES:
        stored = page.read_text(encoding="utf-8")
        current = refreshed(stored, kept)
        if current != stored and options.check:
            sys.exit(f"{page.name} is stale. Run `make docs`.")
        if current != stored:
            write_text(page, current)
        if not options.without_figures:
            check_figures(page, current)


if __name__ == "__main__":
    main()
