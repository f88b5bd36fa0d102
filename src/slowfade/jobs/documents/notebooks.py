"""Executing a notebook into an HTML report, and a copy with its outputs."""

from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager
from nbconvert import HTMLExporter
from nbconvert.preprocessors import ExecutePreprocessor

from slowfade.common.files import write_text
from slowfade.jobs.documents.inputs import staged

_FINDING = "finding"  # the tag of a cell that is true of our study alone
_NOTICE = "*This run changes our parameters, so the cells that discuss our findings are left out.*"


def execute_notebook(
    notebook: Path, results: list[Path], out: Path, executed: Path, with_findings: bool = True
) -> None:
    """Write the notebook with its outputs to `executed`, and as HTML to `out`."""
    document = nbformat.read(notebook, as_version=4)
    general = [cell for cell in document.cells if _FINDING not in cell.metadata.get("tags", ())]
    if not with_findings and len(general) < len(document.cells):
        document.cells = general
        document.cells[0].source += f"\n\n{_NOTICE}"
    with staged("notebooks", [notebook], results) as folder:
        _run_cells(document, folder)
    write_text(executed, nbformat.writes(document))
    title = document.cells[0].source.splitlines()[0].lstrip("# ")
    exporter = HTMLExporter(mathjax_url="", require_js_url="", exclude_anchor_links=True)
    html, _ = exporter.from_notebook_node(document, {"metadata": {"name": title}})
    write_text(out, html)


def _run_cells(document: nbformat.NotebookNode, folder: Path) -> None:
    """Run in `folder` on this interpreter, whatever kernels are installed.

    The kernel has ended on return, for Windows cannot delete a folder in which a process works.
    """
    kernel = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    runner = ExecutePreprocessor(timeout=600, record_timing=False)
    try:
        runner.preprocess(document, {"metadata": {"path": folder}}, km=kernel)
    finally:
        if kernel.has_kernel:
            kernel.shutdown_kernel(now=True)
