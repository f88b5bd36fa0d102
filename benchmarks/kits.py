"""How often a kit that was sized on some of a site's years gets through each of the others.

    python benchmarks/kits.py WEATHER_FOLDER

The folder has the files that `README.md` describes. Weather that lacks its darkest months gets no
kit, and is left out.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from slowfade.common.files import write_csv
from slowfade.device.api import start_design
from slowfade.device.completion import complete_scenario
from slowfade.device.controllers.caps import NO_CAP
from slowfade.device.design.base import Design
from slowfade.device.simulation import trace
from slowfade.device.simulation.simulate import worst_run
from slowfade.device.site.cache import SiteCache
from slowfade.device.sizing.kit import WIDE_MARGIN
from slowfade.logs.options import ReadOptions
from slowfade.logs.sources import OpenTable, keep_open

RESULT = Path(__file__).parent / "results/kits.csv"
LATITUDES = {"richland_2005_2020": 46.34, "karachi_2017_2019": 24.85, "lyngby_2015_2017": 55.79}
DEVICES: tuple[dict[str, Any], ...] = (
    {"board.name": "rak4631"},
    {"board.name": "heltec-v3-meshcore"},
    {"board.name": "heltec-v3"},
    {"board.name": "xiao-nrf52840", "load.milliamps": 20},
    {"board.name": "t-beam-1.2", "load.milliamps": 60},
    {"board.name": "esp32", "load.milliamps": 3},
    {"load.watts": 0.3, "battery.cell": "lfp"},
    {"load.watts": 1, "battery.cell": "li-ion", "battery.cells_in_series": 2},
    {"load.watts": 5, "battery.cell": "lead-acid", "battery.cells_in_series": 6},
)
TRIALS: tuple[tuple[str, int, dict[str, Any]], ...] = (  # the margin, the years seen, and its keys
    ("No margin", 1, {"kit.less_light_percent": 0, "kit.days_of_load": 0}),
    ("The kit's", 1, {}),
    ("The safer kit's", 1, WIDE_MARGIN),
    ("The kit's", 8, {}),
)
CACHE = SiteCache()


def designed(keys: dict[str, Any], weather: OpenTable) -> Design:
    return start_design(complete_scenario(keys, weather).scenario, harvest=weather, cache=CACHE)


def years_down(design: Design) -> set[int]:
    run = worst_run(design.weather, design.device, NO_CAP)
    days = design.weather.day[run.series[trace.DROPPED] > 0]
    return set(pd.to_datetime(days, unit="D").year)


def trials(path: Path, latitude: float) -> Iterator[dict[str, Any]]:
    """Each run of years is seen in turn. It wraps round from the last year to the first."""
    table = pd.read_csv(path, index_col="time", parse_dates=True)
    all_years = keep_open(table, ReadOptions())
    years = list(table.index.year.unique())
    for margin, count, rules in (trial for trial in TRIALS if trial[1] < len(years)):
        for first in range(len(years)):
            seen = (2 * years)[first : first + count]
            unseen = set(years) - set(seen)
            weather = keep_open(table[table.index.year.isin(seen)], ReadOptions())
            for device in DEVICES:
                keys = device | rules | {"harvest.latitude": latitude}
                if kit := designed(keys, weather).kit:
                    failed = years_down(designed(keys | kit.settings, all_years)) & unseen
                    yield {
                        "margin": margin,
                        "years_seen": count,
                        "site": path.stem,
                        "years": len(unseen),
                        "years_passed": len(unseen - failed),
                        "kits_passed": not failed,
                    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    rows = [row for name, at in LATITUDES.items() for row in trials(folder / f"{name}.csv", at)]
    kits = pd.DataFrame(rows).assign(kits=1)
    counts = kits.groupby(["margin", "years_seen", "site"], sort=False).sum().reset_index()
    print(counts.to_string(index=False))
    write_csv(RESULT, counts)


if __name__ == "__main__":
    main()
