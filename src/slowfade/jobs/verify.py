"""Comparing a run's figure data and verdicts with the reference copies."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from slowfade.cmdp.certificate import GAP_TOLERANCE
from slowfade.cmdp.ties import TIE_TOLERANCE
from slowfade.common.files import read_json
from slowfade.errors import InputError
from slowfade.jobs import manifest

TOLERANCE = 1e-4
"""The share by which a value may differ from the reference."""
SEARCH_TOLERANCE = 1e-3
"""The same in the tables that come out of a search, or of a repair."""
_SEARCHED = (
    "fig11_mixture.csv",
    "fig12_deviations.csv",
    "fig13_frontier.csv",
    "readings.csv",
    "search.csv",
)
_ZERO = 1e-7  # a smaller difference is rounding, however small the value


def tabulate_tolerances() -> dict[str, pd.DataFrame]:
    """What `verify` allows, and what counts as optimal and as tied, for the article to quote."""
    tolerances = dict.fromkeys(_SEARCHED, SEARCH_TOLERANCE)
    tolerances |= {"others": TOLERANCE, "gap": GAP_TOLERANCE, "tie": TIE_TOLERANCE}
    table = pd.DataFrame(tolerances.items(), columns=["table", "relative"])
    return {"table": table.assign(absolute=_ZERO)}


def _agreeing(values: pd.Series, expected: pd.Series, tolerance: float) -> np.ndarray:
    """(rows,) whether numbers are within the tolerance, or anything else reads the same."""
    if values.dtype.kind in "if" and expected.dtype.kind in "if":
        return np.isclose(values, expected, rtol=tolerance, atol=_ZERO, equal_nan=True)
    both_empty = values.isna() & expected.isna()
    return (both_empty | (values.astype(str) == expected.astype(str))).to_numpy()


def _table_differences(path: Path, reference: Path) -> Iterator[str]:
    if not path.is_file():
        yield "missing"
        return
    try:
        expected = pd.read_csv(reference)
    except ValueError:
        raise InputError(f"{reference} is damaged. Give another --reference.") from None
    try:
        table = pd.read_csv(path)
    except ValueError:
        yield "not a readable table"
        return
    if list(table) != list(expected) or len(table) != len(expected):
        difference = f"{len(table)} rows, expected {len(expected)}"
        if unshared := sorted(set(table) ^ set(expected)):
            difference += f"; columns {unshared} differ"
        yield difference
        return
    tolerance = SEARCH_TOLERANCE if reference.name in _SEARCHED else TOLERANCE
    for name in expected:
        wrong_rows = np.flatnonzero(~_agreeing(table[name], expected[name], tolerance))
        if len(wrong_rows):
            row = wrong_rows[0]
            yield (
                f"column {name} differs in {len(wrong_rows)} of {len(table)} rows; "
                f"line {row + 2} has {table[name][row]}, expected {expected[name][row]}"
            )


def _manifest_differences(run: Path) -> Iterator[str]:
    try:
        hashes = read_json(run / manifest.PATH)["sha256"].items()
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        yield f"{manifest.PATH}: missing or unreadable; the run is not complete"
        return
    for name, expected in hashes:
        try:
            is_unchanged = manifest.digest(run / name) == expected
        except (OSError, ValueError):
            is_unchanged = False
        if not is_unchanged:
            yield f"{name}: changed or removed since the run made it"


def verify(run: Path, reference: Path) -> tuple[int, list[str]]:
    """How many tables were compared, and a line for each difference."""
    if not (run / "figures").is_dir():
        raise InputError(f"{run} has no figures folder. Give the --out folder of `reproduce`.")
    tables = sorted(reference.glob("*.csv"))
    if not tables:
        raise InputError(f"{reference} has no CSV files. Give a run's figures folder.")
    if (run / "figures").samefile(reference):
        raise InputError(
            f"{run} holds the reference itself. Make a run elsewhere with `slowfade reproduce "
            "--out DIR`, or give --reference."
        )
    differences = [
        f"figures/{table.name}: {difference}"
        for table in tables
        for difference in _table_differences(run / "figures" / table.name, table)
    ]
    return len(tables), [*differences, *_manifest_differences(run)]
