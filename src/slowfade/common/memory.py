"""What glibc does with freed memory. With any other C library, these functions do nothing."""

import ctypes
import sys

# Parameters of mallopt(3).
_TRIM_THRESHOLD = -1
_MMAP_THRESHOLD = -3
_ARENA_MAX = -8


def _call(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)


def release_freed_memory() -> None:
    """Give up the freed arrays that are kept for reuse."""
    _call("malloc_trim", 0)


def reuse_freed_memory() -> None:
    """Keep freed arrays for reuse, since the system is slow to give each replay fresh pages."""
    _call("mallopt", _ARENA_MAX, 1)
    _call("mallopt", _MMAP_THRESHOLD, 2**24)
    _call("mallopt", _TRIM_THRESHOLD, 2**28)
