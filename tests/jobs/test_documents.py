"""The workflow runs each notebook from its own folder, beside its declared inputs alone."""

from pathlib import Path

import nbformat
import pytest
import typst
from nbclient.exceptions import CellExecutionError

from slowfade import InputError
from slowfade.jobs.documents import inputs
from slowfade.jobs.documents.article import build_article
from slowfade.jobs.documents.notebooks import execute_notebook

TABLE = Path("results/tables/answer.csv")


@pytest.fixture
def run(folder, monkeypatch):
    for part in (TABLE.parent, "figures", "notebooks"):
        (folder / part).mkdir(parents=True)
    (folder / TABLE).write_text("forty-two\n")
    monkeypatch.chdir(folder)
    return folder


@pytest.mark.parametrize("start", [".", "notebooks", "results/tables"])
def test_the_run_is_found_from_any_folder_in_it(run, monkeypatch, start):
    monkeypatch.chdir(run / start)
    assert inputs.find_run().samefile(run)


def test_elsewhere_the_checkout_serves_or_the_message_says_what_to_run(run, monkeypatch):
    monkeypatch.chdir(run.parent)
    monkeypatch.setattr(inputs, "root", lambda: run)
    assert inputs.find_run() == run
    (run / "figures").rmdir()
    with pytest.raises(InputError, match="make notebooks"):
        inputs.find_run()


def test_a_notebook_reads_its_declared_files_and_no_others(run):
    code = "from slowfade.jobs.documents.inputs import find_run\n"
    code += f"print((find_run() / '{TABLE}').read_text())"
    source = run / "notebooks/ask.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)]), source)
    execute_notebook(source, [TABLE], run / "ask.html", run / "ask.ipynb")
    assert "forty-two" in (run / "ask.html").read_text()
    with pytest.raises(CellExecutionError, match="FileNotFoundError"):
        execute_notebook(source, [], run / "ask.html", run / "ask.ipynb")


def test_the_article_reads_its_declared_files_and_no_others(run):
    (source := run / "article.typ").write_text(f'#read("/{TABLE}")')
    build_article([source], [TABLE], False, run / "article.pdf")
    assert (run / "article.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(typst.TypstError, match="not found"):
        build_article([source], [], False, run / "article.pdf")
