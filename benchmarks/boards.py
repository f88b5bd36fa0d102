"""The exported `slowfade_control` on years that its design never saw.

    python benchmarks/boards.py FOLDER

Every file in FOLDER with a `ghi` column, an air temperature and two years or more is a site. Each
device is designed on the earlier half of the years, and its header is compiled into `boards.c`,
which replays the later half minute by minute. Every figure is the worst over four voltage curves,
a meter 30 mV off either way, and a calm board against one with noise and reboots. The board keeps
the charger's pin as it was when it shuts down, as an nRF52 does.
"""

import ctypes
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import slowfade
from slowfade.aging.laws import make_law
from slowfade.aging.settings import Aging
from slowfade.aging.usage import Usage
from slowfade.common.files import write_csv
from slowfade.device.controllers.voltage_tuning import tune_form
from slowfade.device.design.base import Design
from slowfade.device.hardware.voltage import cell_curves
from slowfade.device.scenario.loading import load_design
from slowfade.device.site.reading import read_site
from slowfade.device.site.record import Record

HERE = Path(__file__).parent
NO_CONTROL, EXPORTED, SIMPLE_RULE = range(3)
NO_DATE, RIGHT_DATE, RESET_DATE = range(3)
VOLTS, AMP_HOURS, AMPS, SAVING_AMPS = 3.7, 1.65, 0.011, 0.0035
DARK_DECEMBER = 0.6  # kWh/m2 a day: a darker site gets three times the panel
DIP_VOLTS, DIP_SHARE = 0.25, 0.02  # a strong transmitter on a cold cell
SWITCH = {"charge_switch": True}


class Case(NamedTuple):
    name: str
    board: dict[str, Any]
    panel_watts: float = 2.5
    controller: int = EXPORTED
    date: int = NO_DATE
    saves: bool = False
    dips: bool = False
    two_thresholds: bool | None = None  # None leaves it to the design


CASES = (
    Case("A switch, no clock", SWITCH),
    Case("The simple rule in its place", SWITCH, controller=SIMPLE_RULE),
    Case("A switch, dips in the readings", SWITCH, dips=True),
    Case("A switch, the right date", SWITCH | {"clock": True}, date=RIGHT_DATE),
    Case("A switch, the date reset", SWITCH | {"clock": True}, date=RESET_DATE),
    Case("A BQ25895", {"charger": "bq25895"}),
    Case("A BQ25895, by its voltage alone", {"charger": "bq25895", "charge_switch": False}),
    Case("A saving mode", SWITCH, panel_watts=1, saves=True),
    Case("A saving mode, one threshold", SWITCH, panel_watts=1, saves=True, two_thresholds=False),
    Case("A saving mode, two thresholds", SWITCH, panel_watts=1, saves=True, two_thresholds=True),
)


def scenario(case: Case) -> dict[str, Any]:
    saving = {"saving_milliamps": 1000 * SAVING_AMPS} if case.saves else {}
    return {
        "harvest": {"panel_watts": case.panel_watts, "panel_model": "ideal", "loss_percent": 20},
        "load": {"milliamps": 1000 * AMPS, "can_wait": False, **saving},
        "battery": {"capacity_mah": 1000 * AMP_HOURS, "cell": "li-ion"},
        "temperature": {"from_weather": True, "sun_rise_celsius": 20},
        "board": {"shutdown_volts": 3.3, "wake_volts": 3.55, **case.board},
    }


def record_of(case: Case, weather: pd.DataFrame) -> Record:
    return read_site(load_design(scenario(case))[0], Path(), weather, None, [], []).record


def designed(case: Case, seen: pd.DataFrame) -> Design:
    result = slowfade.design(scenario(case), harvest=seen)
    if case.two_thresholds is None:
        return result
    tuned = tune_form(result.device, result.weather, two_thresholds=case.two_thresholds)
    result.rule = tuned.holding
    return result


def compiled(result: Design, folder: Path) -> ctypes.CDLL:
    slowfade.export(result, "c", folder, controller="control")
    build = [
        "cc",
        "-O2",
        "-shared",
        "-fPIC",
        f"-I{folder}",
        HERE / "boards.c",
        "-o",
        folder / "board.so",
        "-lm",
    ]
    subprocess.run(build, check=True)
    return ctypes.CDLL(str(folder / "board.so"))


def simulate(
    library: ctypes.CDLL, board: dict[str, float], curve: np.ndarray, record: Record
) -> tuple[float, float, float]:
    """Life by the NCA law; and the shares of time down and saving, with the battery worn out."""
    stages, amps, months = [], record.harvest / VOLTS, record.month.astype(ctypes.c_long)
    for left in (1, 0.9, 0.8):
        figures = np.array([AMP_HOURS * left, *board.values()], dtype=float)
        out = np.empty((len(amps), 3))
        arrays = [each.ctypes for each in (figures, curve, amps, months, record.celsius)]
        library.simulate(
            *arrays, ctypes.c_long(len(amps)), ctypes.c_long(record.first_year), out.ctypes
        )
        stages.append(Usage(out[:, 0].copy(), 3600 * len(amps), celsius=record.celsius))
    life = make_law("nca", Aging()).wear(*stages).life_years
    return life, float(out[:, 1].mean()), float(out[:, 2].mean())


def board_figures(case: Case, result: Design) -> dict[str, float]:
    """In the order of `board` in boards.c, after the capacity."""
    board, battery = result.settings.board, result.settings.battery
    return {
        "load_amps": AMPS,
        "saving_amps": SAVING_AMPS,
        "ohms": 0.15,
        "drain_amps": 1e-6 * board.charger.quiescent_microamps if board.charger else 0,
        "charger_volts": board.charger_volts(battery),
        "recharge_drop": board.recharge_drop(battery),
        "shutdown_volts": board.shutdown_volts,
        "wake_volts": board.wake_volts,
        "meter_error": 0,
        "meter_noise": 0,
        "controller": case.controller,
        "date": case.date,
        "reboot_days": 45 if case.date == RESET_DATE else 0,
        "has_switch": board.has_switch,
        "settable": board.sets_voltage,
        "power_path": result.settings.has_direct_path,
        "dip_volts": DIP_VOLTS,
        "dip_share": DIP_SHARE if case.dips else 0,
        "thermometer": board.thermometer,
        "latches": True,
    }


def trial(case: Case, seen: pd.DataFrame, unseen: pd.DataFrame) -> dict[str, Any]:
    result, record, rows = designed(case, seen), record_of(case, unseen), []
    board = board_figures(case, result)
    with tempfile.TemporaryDirectory() as scratch:
        library = compiled(result, Path(scratch))
        for curve in cell_curves("li-ion").values():
            life, down, _ = simulate(library, board | {"controller": NO_CONTROL}, curve, record)
            for error, rough in product(
                (-0.03, 0.03), ({}, {"meter_noise": 0.01, "reboot_days": 45})
            ):
                found = simulate(library, board | {"meter_error": error} | rough, curve, record)
                rows.append((found[0] / life, down, found[1], found[1] - down, found[2]))
    gain, free, down, extra, saving = np.array(rows).T
    return {
        "case": case.name,
        "panel_watts": case.panel_watts,
        "least_gain": gain.min(),
        "median_gain": np.median(gain),
        "down_without_control": free.max(),
        "most_down": down.max(),
        "most_extra_down": extra.max(),
        "most_saving": saving.max(),
        "thresholds": len({result.rule.save_holding, result.rule.save_full} - {0}),
    }


def trials(path: Path) -> Iterator[dict[str, Any]]:
    weather = pd.read_csv(path, index_col=0, parse_dates=True)
    years = weather.index.year.unique()
    late = weather.index.year >= years[-(len(years) // 2)]
    december = 24 * weather.filter(like="ghi")[weather.index.month == 12].mean().item() / 1000
    for case in CASES if len(years) > 1 else ():
        sized = case._replace(panel_watts=case.panel_watts * (3 if december < DARK_DECEMBER else 1))
        row = {"site": path.stem, "unseen_years": len(years) // 2}
        yield row | trial(sized, seen=weather[~late], unseen=weather[late])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    table = pd.DataFrame(
        [row for path in sorted(Path(sys.argv[1]).glob("*.csv")) for row in trials(path)]
    )
    print(table.round(4).to_string(index=False))
    write_csv(HERE / "results/boards.csv", table, 4)
