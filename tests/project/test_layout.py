import ast

import pytest

from slowfade.common.bundled import root

PACKAGES = sorted(path.parent for path in (root() / "src/slowfade").glob("*/**/__init__.py"))


def test_there_are_at_most_eleven_top_packages():
    assert 0 < sum(package.parent.name == "slowfade" for package in PACKAGES) <= 11


@pytest.mark.parametrize("package", PACKAGES, ids=lambda package: package.name)
def test_a_package_names_a_module_to_start_with(package):
    text = " ".join(ast.get_docstring(ast.parse((package / "__init__.py").read_text())).split())
    assert (package / f"{text.partition('Start with `')[2].partition('`')[0]}.py").is_file()
