"""Uploaded weather files. Only the last few are kept, and only while the server runs."""

import hashlib
import re
import threading
from collections import OrderedDict
from dataclasses import dataclass
from pathlib import Path

from slowfade.errors import InputError
from slowfade.logs.wording import quoted

MOST_BYTES = 50_000_000
TOO_LARGE = f"This file is too large for the page, which takes {MOST_BYTES // 10**6} MB at most."
MOST_FILES = 8
_LONGEST_NAME = 255


@dataclass(frozen=True)
class Upload:
    """A path that opens where we stored the file, and that messages call by its owner's name."""

    name: str
    stored: Path

    def __fspath__(self) -> str:
        return str(self.stored)

    def __str__(self) -> str:
        """As a scenario beside the file must name it, lest it pass for one of pvlib's samples."""
        return f"./{self.name}" if self.name.startswith("pvlib:") else self.name


def _plain_name(given: str) -> str:
    """As its owner has it, without any folders or control codes."""
    name = re.split(r"[/\\]", re.sub(r"[\x00-\x1f\x7f]", "_", given))[-1]
    return name[-_LONGEST_NAME:] or "weather.csv"


def name_in(ticket: str) -> str:
    return ticket.partition("-")[2]


class Uploads:
    """A ticket stands for a file in the page's address. The same file always gets the same one."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._kept: OrderedDict[str, Upload] = OrderedDict()
        self._lock = threading.Lock()

    def add(self, given_name: str, content: bytes) -> str:
        """Keep a file, and return its ticket."""
        if len(content) > MOST_BYTES:
            raise InputError(TOO_LARGE)
        name = _plain_name(given_name)
        digest = hashlib.sha256(name.encode() + b"\0" + content).hexdigest()[:16]
        with self._lock:
            if digest not in self._kept:
                self._kept[digest] = Upload(name, self._store(digest, content))
            self._kept.move_to_end(digest)
            if len(self._kept) > MOST_FILES:
                _, oldest = self._kept.popitem(last=False)
                oldest.stored.unlink(missing_ok=True)
        return f"{digest}-{name}"

    def _store(self, digest: str, content: bytes) -> Path:
        path = self._folder / digest
        try:
            path.write_bytes(content)
        except OSError as error:
            raise InputError(f"The file could not be stored: {error.strerror}.") from error
        return path

    def find(self, ticket: str | None) -> Upload:
        if not ticket:
            raise InputError("Choose a file of sunlight, by the hour if you can.")
        digest = ticket.partition("-")[0]
        with self._lock:
            if digest not in self._kept:
                raise InputError(
                    f"The page no longer has {quoted(name_in(ticket) or ticket)}: it keeps the "
                    f"last {MOST_FILES} files until it is stopped. Choose the file again."
                )
            self._kept.move_to_end(digest)
            return self._kept[digest]
