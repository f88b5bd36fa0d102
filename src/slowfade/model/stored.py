"""`policy.npz`: a policy and its scenario in one file.

Its rows name their states in full, so the file does not depend on how a release numbers them.
"""

import json
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slowfade.common.files import StrPath, atomic
from slowfade.errors import InputError
from slowfade.model.scenario import Scenario

FILE_NAME = "policy.npz"
VERSION = 1


class Stored(NamedTuple):
    """What the file holds. `rows` are the policy's columns, and the rest rebuilds its model."""

    scenario: Scenario
    everywhere: bool
    rows: dict[str, np.ndarray]


def damaged(path: Path) -> InputError:
    return InputError(f"{path} is damaged or not a policy. Solve or design the scenario again.")


def write(path: StrPath, stored: Stored) -> None:
    header = {
        "version": VERSION,
        "everywhere": stored.everywhere,
        "scenario": stored.scenario.model_dump(),
    }
    with atomic(path) as scratch:
        np.savez_compressed(scratch, allow_pickle=False, header=json.dumps(header), **stored.rows)


def read(path: Path) -> Stored:
    try:
        stream = path.open("rb")
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror}. Give the --out folder of `solve` or `design`."
        ) from None
    try:
        with stream, np.load(stream, allow_pickle=False) as archive:
            if archive.zip.testzip():  # NumPy need not read as far as an array's checksum
                raise damaged(path)
            rows = dict(archive)
        header = json.loads(str(rows.pop("header")))
        if header["version"] > VERSION:
            raise InputError(f"{path} has format version {header['version']}. Upgrade slowfade.")
        return Stored(Scenario.parse(header["scenario"], str(path)), header["everywhere"], rows)
    except InputError:
        raise
    except Exception:  # zipfile, zlib and NumPy each have many ways to fail on a wrong byte
        raise damaged(path) from None
