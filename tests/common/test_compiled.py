import os
import subprocess
import sys

import numba
import pytest

from slowfade.common.compiled import compiled


def test_a_loop_runs_where_no_cache_can_be_written(monkeypatch):
    monkeypatch.setattr(numba.core.caching.CacheImpl, "_locator_classes", [])

    def double(value):
        return 2 * value

    assert compiled(double)(21) == 42


@pytest.fixture
def run(tmp_path):
    """Run a loop whose constant is two imports away. Gives its result, and whether it compiled."""
    sources = {
        "loops/looping.py": "from slowfade.common.compiled import compiled\n"
        "from made.steps import stepping\n"
        "@compiled\n"
        "def loop(value): return stepping.step(value)\n",
        "steps/stepping.py": "from slowfade.common.compiled import inlined\n"
        "from made.amounts import (\n    ADDED,\n)\n"
        "step = inlined(lambda value: value + ADDED)\n",
    }
    for name, source in sources.items():
        (tmp_path / "made" / name).parent.mkdir(parents=True)
        (tmp_path / "made" / name).write_text(source)
    program = (
        "from made.loops.looping import loop\n"
        "from slowfade.cli.progress import say_when_compiling\n"
        "loop.py_func.__module__ = 'slowfade.errors'\n"  # only our own loops are announced
        "say_when_compiling()\n"
        "print(loop(1))\n"
    )

    def run_with(added):
        (tmp_path / "made/amounts.py").write_text(f"ADDED = {added}")
        done = subprocess.run(
            [sys.executable, "-B", "-c", program],
            cwd=tmp_path,
            env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")},
            capture_output=True,
            text=True,
            check=True,
        )
        return int(done.stdout), done.stderr.count("is compiling")

    return run_with


def test_only_a_run_that_compiles_says_so_and_a_change_to_an_import_makes_it_compile(run):
    assert [run(1), run(1), run(2)] == [(2, 1), (2, 0), (3, 1)]


def flipped(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


def test_a_damaged_cache_is_rebuilt(run, tmp_path):
    run(1)
    files = [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]
    assert {path.suffix for path in files} == {".nbi", ".nbc", ".sha256"}
    for path in files:
        for damage in (flipped, lambda content: content[:20]):
            path.write_bytes(damage(path.read_bytes()))
            assert run(1) == (2, 1)
    assert run(1) == (2, 0)
