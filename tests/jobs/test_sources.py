import re
import runpy
import shutil

import grimp
import pytest

from slowfade.common.bundled import root
from slowfade.jobs import sources

RULES = "".join(path.read_text() for path in root().glob("workflow/**/*.*") if path.is_file())
CALLED = sorted(set(re.findall(r'call(?:\("|: )([\w.]+):', RULES)))
PUBLISH = runpy.run_path(str(root() / "docs/publish.py"))


@pytest.fixture(scope="module")
def imports():
    return grimp.build_graph("slowfade", exclude_type_checking_imports=True, cache_dir=None)


@pytest.mark.parametrize("module", CALLED)
def test_a_rules_folders_hold_all_that_it_imports(imports, module):
    folders = sources.sources(module)
    for name in {f"slowfade.{module}", *imports.find_upstream_modules(f"slowfade.{module}")}:
        path = sources.PACKAGE.joinpath(*name.split(".")[1:])
        file = path.with_suffix(".py")
        assert path.is_dir() or any(file.is_relative_to(folder) for folder in folders), name


@pytest.fixture
def published(tmp_path):
    """A copy of the sources, whose documents have just been published."""
    for source in PUBLISH["SOURCES"]:
        (tmp_path / source).parent.mkdir(parents=True, exist_ok=True)
        copy = shutil.copytree if (root() / source).is_dir() else shutil.copyfile
        copy(root() / source, tmp_path / source)
    for document in PUBLISH["documents"](tmp_path).values():
        document.parent.mkdir(parents=True, exist_ok=True)
        document.write_text("built")
    PUBLISH["publish"](tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("edited", "reasons"),
    [
        ("paper/results.typ", ["paper has changed"]),
        ("notebooks/walk.ipynb", ["notebooks has changed"]),
        ("notebooks/new.ipynb", ["new.ipynb is missing"]),
        ("src/slowfade/cmdp/ties.py", ["src/slowfade/cmdp has changed"]),
        ("src/slowfade/cmdp/__pycache__/ties.pyc", []),
        ("notebooks/.ipynb_checkpoints/walk.ipynb", []),
        ("results/article.pdf", []),
    ],
)
def test_published_documents_are_stale_only_if_a_source_changes(published, edited, reasons):
    (published / edited).parent.mkdir(exist_ok=True)
    (published / edited).write_text("edited")
    assert PUBLISH["stale_parts"](published) == reasons
