"""Policies against the charge-cap rule on a measured home, along the rule's whole curve.

    python benchmarks/home.py data_2011-2012.csv

The file is customer 12 of Ausgrid's "Solar home electricity data", as reshaped by Pierre Haessig:
customer/12/ in github.com/pierre-haessig/ausgrid-solar-data. GC is the load and GG the PV, in kW.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from slowfade.common.files import write_csv
from slowfade.device.api import design
from slowfade.device.design.base import Design
from slowfade.errors import SlowfadeError
from slowfade.logs.options import ReadOptions
from slowfade.logs.values.slots import to_slots
from slowfade.logs.values.trace import read_trace

LIVES = (7, 10, 14, 20)


def mean_wh(path: Path, column: str) -> float:
    trace = read_trace(path, ReadOptions(column=column, unit="kW"))
    return float(np.nanmean(to_slots(trace, 3600).energy))


def home(path: Path) -> dict[str, Any]:
    """PV at 1.6 times the load, in units of the mean hourly load.

    The chains' levels and memories were chosen by replay of the training weeks alone.
    """
    unit, log = mean_wh(path, "GC"), {"file": path, "unit": "kW", "levels": 3}
    scale = 1.6 * unit / mean_wh(path, "GG")
    return {
        "harvest": {**log, "column": "GG", "memory_hours": 2, "scale": scale},
        "load": {**log, "column": "GC", "memory_hours": 96},
        "battery": {"capacity_wh": 32 * unit, "max_discharge_watts": 4 * unit},
        "model": {"energy_unit_wh": unit, "backlog_wh": 16 * unit, "intake_levels": 2},
    }


def row(result: Design) -> dict[str, float]:
    assert result.comparison
    lives = {name: each.replayed["life_years"] for name, each in result.controllers.items()}
    low, high = result.comparison.intervals["aging_saved_at_equal_delay"]
    found = {"life_years": lives["policy"], **result.comparison.figures}
    return found | {"aging_saved_low": low, "aging_saved_high": high}


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        scenario = home(Path(sys.argv[1]))
        table = pd.DataFrame(row(design(scenario | {"target": {"life_years": y}})) for y in LIVES)
    except SlowfadeError as error:
        sys.exit(str(error))
    print(table.round(4).to_string(index=False))
    write_csv(Path(__file__).parent / "results/home.csv", table, 3)
