"""`check` on real loggers: before those that ran flat, and through the winters of healthy ones.

    python benchmarks/draining.py FOLDER

FOLDER holds the logs that benchmarks/README.md lists. Each is cut off at every midnight of a
stretch, and `check` sees only what came before.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

import slowfade
from slowfade.common.files import write_csv

RESULTS = Path(__file__).parent / "results"
DAY = pd.Timedelta(days=1)
DAYS_AHEAD = range(14, 29)


class Logger(NamedTuple):
    """`end` is the day on which its nights ceased. A healthy one has a `winter` instead."""

    volts: pd.Series
    shutdown_volts: float
    end: str | None = None
    winter: tuple[str, str] | None = None


def _mayfly(folder: Path, site: str) -> pd.Series:
    path = folder / f"mayfly_berkeley_{site}.csv"
    rows = pd.read_csv(path, sep="\t", index_col="timestamp", parse_dates=True)
    return rows["EnviroDIY_Mayfly_Batt"].dropna().sort_index()


def _owl(folder: Path, name: str) -> pd.Series:
    rows = pd.read_csv(folder / "owl_wilmington.csv", header=None)
    rows = rows[rows[2] == name]
    times = pd.to_datetime(rows[1], format="%m/%d/%Y %H:%M:%S")
    return pd.Series(rows[6].to_numpy(), times, name="volts").sort_index()


def loggers(folder: Path) -> dict[str, Logger]:
    owl = _owl(folder, "waterLevel_0002")
    return {
        "Kingman Hall": Logger(_mayfly(folder, "kingman_hall"), 3.55, end="2025-10-27"),
        "South Fork 0": Logger(_mayfly(folder, "south_fork_0"), 3.55, end="2025-11-03"),
        "Gauge 0002": Logger(owl, 3.0, end="2025-04-25"),
        "South Fork 2": Logger(
            _mayfly(folder, "south_fork_2"), 3.55, winter=("2025-11-01", "2026-03-31")
        ),
        "Gauge 0003": Logger(
            _owl(folder, "waterLevel_0003"), 3.0, winter=("2024-11-01", "2025-03-31")
        ),
        "Gauge 0002, until its fault": Logger(owl, 3.0, winter=("2024-11-01", "2025-01-31")),
    }


def trials(logger: Logger) -> Iterator[dict[str, Any]]:
    """Check the log as it stood on each day."""
    if logger.winter:
        truths = dict.fromkeys(pd.date_range(*logger.winter))
    else:
        truths = {pd.Timestamp(logger.end) - days * DAY: days for days in DAYS_AHEAD}
    for cut, days_left in truths.items():
        found = slowfade.check(
            logger.volts[:cut], shutdown_volts=logger.shutdown_volts, duplicates="first"
        )
        error = None
        if days_left and found.days_until_flat is not None:
            error = found.days_until_flat - days_left
        yield {"alarm": found.needs_attention, "error": error}


def summary(name: str, logger: Logger) -> dict[str, Any]:
    cuts = pd.DataFrame(trials(logger)).astype({"error": float})
    return {
        "logger": name,
        "ran_flat": logger.end is not None,
        "cuts": len(cuts),
        "alarms": cuts.alarm.sum(),
        "within_a_week": (cuts.error.abs() <= 7).sum(),
        "least_error_days": cuts.error.min(),
        "most_error_days": cuts.error.max(),
    }


def main(folder: Path) -> None:
    rows = pd.DataFrame(summary(name, logger) for name, logger in loggers(folder).items())
    write_csv(RESULTS / "draining.csv", rows, 3)
    print(rows.to_string(index=False))


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
