"""Published outcomes of real solar devices, replayed with no fitting.

    python benchmarks/field.py FOLDER

FOLDER holds the weather files that benchmarks/README.md lists. Each device has its owner's figures,
and otherwise those that the flags of `slowfade design` assume. It runs under no control.
"""

import sys
from pathlib import Path
from typing import Any

import pandas as pd

import slowfade
from slowfade.common.files import write_csv
from slowfade.common.schema import with_changes

RESULTS = Path(__file__).parent / "results"
USUAL = {
    "harvest": {"loss_percent": 20},
    "load": {"can_wait": False},
    "battery": {"cell": "li-ion", "reserve_percent": 10, "self_discharge_percent_per_month": 3},
    "temperature": {"from_weather": True},
}


def devices(folder: Path) -> dict[str, dict[str, Any]]:
    """List each device's dotted keys. A tilt that was not published is the latitude."""
    aachen = {"harvest.file": str(folder / "weather_aachen_2020.csv"), "harvest.column": "G(i)"}
    boston = {
        "harvest.file": str(folder / "weather_boston_tmy3.epw"),
        "harvest.panel_watts": 50,
        "harvest.tilt_degrees": 42,
        "battery.cell": "lfp",
        "battery.cells_in_series": 4,
        "battery.capacity_mah": 18_000,
        "battery.min_charge_celsius": 0,
        "load.watts": 1.43,
    }
    barcelona = {
        "harvest.file": str(folder / "weather_barcelona_2023.csv"),
        "harvest.column": "G(i)",
        "harvest.panel_watts": 50,
        "battery.cell": "lead-acid",
        "battery.cells_in_series": 6,
        "battery.capacity_wh": 40,  # what its owner could use, above the cut-off
        "battery.reserve_percent": 0,
    }
    wilmington = {
        "harvest.file": "pvlib:723170TYA.CSV",  # Greensboro, in the same state
        "harvest.panel_watts": 5,
        "harvest.tilt_degrees": 34,
        "battery.capacity_wh": 35 + 4.4 * 3.7,
        "load.watts": 0.0142,
    }
    sensecap = aachen | {
        "harvest.panel_watts": 5,
        "battery.capacity_mah": 4 * 3000,  # four 18650s
        "battery.reserve_percent": 0,
    }
    wiesbaden = aachen | {
        "harvest.panel_watts": 510,
        "battery.cell": "lfp",
        "battery.capacity_wh": 1536,
        "temperature.from_weather": False,  # PVGIS knows nothing of frost
    }
    return {
        "boston": boston,
        "barcelona_least": barcelona | {"load.watts": 1},
        "barcelona_most": barcelona | {"load.watts": 2.5},
        "wilmington": wilmington,
        "oosterhout": sensecap | {"board.name": "sensecap-p1-meshcore"},
        "germany": sensecap | {"board.name": "sensecap-p1"},
        "germany_gps": sensecap | {"board.name": "sensecap-p1", "load.milliamps": 10.65 + 50},
        "wiesbaden_most": wiesbaden | {"load.watts": 18.7},
        "wiesbaden_least": wiesbaden | {"load.watts": 10.05},
    }


def replay(keys: dict[str, Any]) -> dict[str, float]:
    """Replay a device, and give its time down."""
    design = slowfade.design(with_changes(USUAL, keys))
    slots = design.replay
    down_by_day = slots.groupby("day_of_year")["serve_at_once_dropped_wh"].sum() > 0
    return {
        "hours_down_per_year": design.score_of("serve_at_once")["hours_down_per_year"],
        "share_of_days_down": down_by_day.mean(),
    }


def main(folder: Path) -> None:
    rows = pd.DataFrame({"device": name, **replay(keys)} for name, keys in devices(folder).items())
    write_csv(RESULTS / "field.csv", rows, 4)
    print(rows.round(3).to_string(index=False))


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
