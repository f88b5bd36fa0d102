"""Compiling a loop with Numba."""

import hashlib
import logging
import re
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
from numba.core import event

_log = logging.getLogger(__name__)

_COMPILING = threading.RLock()
_IMPORT = re.compile(r"^from ([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

# Numba counts the references to every array that a function is handed, atomically. That makes a
# replay 14 times as slow, and is needless in a function that makes no arrays. No public option
# turns it off.
_NO_COUNTING: dict[str, Any] = {"_nrt": False, "forceinline": True}


class _Announcer(event.Listener):
    """Logs each of our loops that has to be compiled, and none that is loaded from the disk."""

    def on_start(self, compiling: event.Event) -> None:
        function = compiling.data["dispatcher"].py_func
        if (function.__module__ or "").startswith("slowfade."):
            _log.info("Compiling %s.%s", function.__module__, function.__name__)

    def on_end(self, compiling: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())


@cache
def _read_module(root: Path, name: str) -> tuple[bytes, list[str]]:
    """A digest of a module's source, and the modules of its own package that it may import."""
    try:
        source = (root / f"{name.replace('.', '/')}.py").read_bytes()
    except OSError:  # the name is that of a function or a constant
        return b"", []
    imported = []
    for module, names in _IMPORT.findall(source.decode()):
        if module.partition(".")[0] == name.partition(".")[0]:
            imported += [module, *(f"{module}.{part}" for part in re.findall(r"\w+", names))]
    return hashlib.sha256(source).digest(), imported


@cache
def _fingerprint(file: str, module: str) -> bytes:
    """A digest of a module and of all that it imports from its package, directly or not."""
    root = Path(file).absolute().parents[module.count(".")]
    digests = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name not in digests:
            digests[name], imported = _read_module(root, name)
            pending += imported
    return b"".join(digests.values())


class _SealedCache:
    """One function's files in Numba's cache, which are used only while they match a checksum.

    Numba would run damaged machine code. It would also miss a change in another module, whose
    functions and constants are compiled in.
    """

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        file = function.__code__.co_filename
        self._folder = folder
        self._name = re.sub("[<>]", "", f"{Path(file).stem}.{function.__qualname__}")
        self._seal = folder / f"{self._name}.sha256"
        self._sources = _fingerprint(file, function.__module__)

    def _files(self) -> list[Path]:
        return sorted(self._folder.glob(f"{self._name}-*.nb[ic]"))

    def _checksum(self) -> bytes:
        contents = b"".join(path.read_bytes() for path in self._files())
        return hashlib.sha256(self._sources + contents).digest()

    def _is_sound(self) -> bool:
        try:
            return self._seal.read_bytes() == self._checksum()
        except OSError:
            return False

    def compile(self, load_or_compile: Callable[[Any], Any], signature: Any) -> Any:
        """Numba's `Dispatcher.compile`, on a cache that is sound or else empty."""
        with _COMPILING:
            if not self._is_sound():
                for path in self._files():
                    with suppress(OSError):
                        path.unlink()
            with suppress(OSError):  # on a full disk, the code is compiled and cannot be kept
                load_or_compile(signature)
                if not self._is_sound():
                    self._seal.write_bytes(self._checksum())
            return load_or_compile(signature)


def _compile(function: Callable[..., Any], **options: Any) -> Any:
    """Numba's dispatcher, which keeps the machine code on disk if it can be written anywhere."""
    try:
        dispatcher: Any = numba.njit(function, cache=True, **_OPTIONS, **options)
    except RuntimeError:
        return numba.njit(function, **_OPTIONS, **options)
    if dispatcher is not function:  # as it is under NUMBA_DISABLE_JIT
        sealed = _SealedCache(function, Path(dispatcher.stats.cache_path))
        dispatcher.compile = partial(sealed.compile, dispatcher.compile)
    return dispatcher


def compiled(function: Callable[..., Any]) -> Any:
    """Compile a function at its first call. Other threads go on while it runs."""
    return _compile(function)


def compiled_in_place(function: Callable[..., Any]) -> Any:
    """Compile a function that makes no arrays. It is quicker, and is inlined into its callers."""
    return _compile(function, **_NO_COUNTING)


def inlined(function: Callable[..., Any]) -> Any:
    """Like `compiled_in_place`, but only compiled code may call it. It compiles much sooner."""
    options: dict[str, Any] = _OPTIONS | _NO_COUNTING | {"no_cpython_wrapper": True}
    return numba.njit(function, **options)
