"""Writing outputs so that a reader sees the old file or the new one, never a part."""

import json
import math
import os
import shutil
import sys
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from slowfade.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

StrPath = str | os.PathLike[str]
_MANY_CELLS = 50_000  # fewer are written sooner than a compiled loop is loaded


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    """Turn a failure to write `path` into a message."""
    try:
        yield
    except OSError as error:
        advice = "Choose a folder that you can write to."
        if isinstance(error, PermissionError) and sys.platform == "win32":
            advice += " If another program has the file open, close it."
        raise InputError(f"Cannot write {path}: {error.strerror}. {advice}") from error


def make_folder(path: StrPath) -> Path:
    """Create an output folder. Call it before long work, so that a bad path fails early."""
    folder = Path(path)
    with _writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    return folder


@contextmanager
def atomic(path: StrPath) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which replaces `path` if the block succeeds."""
    target = Path(path)
    writer = f"{os.getpid()}-{threading.get_ident()}"
    scratch = make_folder(target.parent) / f".partial-{writer}-{target.name}"
    with _writing(target):
        try:
            yield scratch
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)


def check_replaceable(ready: Path, folder: Path) -> None:
    """Refuse to move the files of `ready` into `folder` if a folder there has the name of one."""
    for path in ready.iterdir():
        target = folder / path.name
        if target.is_dir():
            raise InputError(f"Cannot write {target}: it is a folder. Choose another `--out`.")


@contextmanager
def write_together(path: StrPath) -> Iterator[Path]:
    """Yield a scratch folder, whose files move into `path` once all of them are ready."""
    folder = make_folder(path)
    with _writing(folder), tempfile.TemporaryDirectory(prefix=".partial-", dir=folder) as scratch:
        yield Path(scratch)
        check_replaceable(Path(scratch), folder)
        for ready in sorted(Path(scratch).iterdir()):
            ready.replace(folder / ready.name)


def remove_partials(*folders: StrPath) -> None:
    """Delete the scratch files and folders that a killed process left behind."""
    for folder in folders:
        for path in list(Path(folder).rglob(".partial-*")):
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink(missing_ok=True)


def write_text(path: StrPath, text: str) -> None:
    """Write UTF-8 with the same line endings on every system."""
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def to_json(value: Any) -> str:
    """Strict JSON: NumPy values become plain ones; NaN and infinity become null."""
    return json.dumps(_plain(value), indent=2, allow_nan=False) + "\n"


def write_json(path: StrPath, value: Any) -> None:
    write_text(path, to_json(value))


def read_json(path: StrPath) -> Any:
    """Read a JSON file that this package wrote. Raises `ValueError` if it is no JSON."""
    try:
        return json.loads(Path(path).read_bytes())  # which tells the encoding itself
    except RecursionError:
        raise ValueError("it is nested too deeply") from None


def _inert(cell: Any) -> Any:
    """Quote text that a spreadsheet would run as a formula."""
    risky = isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{cell}" if risky else cell


def _long_table_as_csv(table: "pd.DataFrame", digits: int) -> str | None:
    """What `to_csv` gives, many times as fast. None unless it is a long table of numbers."""
    if table.size < _MANY_CELLS or not {"int64", "float64"} >= set(map(str, table.dtypes)):
        return None
    from slowfade.common.number_rows import number_rows

    rows = number_rows([column.to_numpy() for _, column in table.items()], digits)
    if rows is None:
        return None
    return table[:0].to_csv(index=False, lineterminator="\n") + rows.decode()


def write_csv(path: StrPath, table: "pd.DataFrame", digits: int = 9) -> None:
    """Write a table with so many significant digits."""
    safe = table.rename(columns=_inert)
    for name in safe.select_dtypes(exclude=["number", "bool"]):
        safe[name] = safe[name].map(_inert)
    text = _long_table_as_csv(safe, digits)
    if text is None:
        text = safe.to_csv(index=False, float_format=f"%.{digits}g", lineterminator="\n")
    write_text(path, text)
