"""How long a design takes, as a ratio to importing the libraries that it uses.

    python benchmarks/speed.py [WEATHER] [--latitude DEGREES] [--repeats N]

WEATHER should have about 16 years of hours. Without it, pvlib's typical year for Sand Point is
repeated 16 times, each day with other clouds, and the stored results are left as they are.
"""

import argparse
import json
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pvlib

from slowfade.common.files import write_csv
from slowfade.web.app import create_app
from slowfade.web.fields import OTHER_BOARD

RESULT = Path(__file__).parent / "results/speed.csv"
IMPORTS = "import jinja2, matplotlib.figure, numba, numpy, pandas, pvlib, pydantic, typer, yaml"
COMMAND_TARGET = 3
HEADLINE_TARGET = 0.5
KIT_TARGET = 1

# Fields of the page, which are also flags of the command.
NODE = {"panel_watts": 2, "tilt": 50, "load_ma": 11, "battery_mah": 3000, "cell": "li-ion"}
DEVICES: dict[str, dict[str, Any]] = {
    "RAK4631 with a saving mode": {"board": "rak4631", "saving_ma": 3.5},
    "RAK4631": {"board": "rak4631"},
    "RAK4631 with a saving mode and a charge switch": {
        "board": "rak4631",
        "saving_ma": 3.5,
        "charge_switch": "on",
    },
    "RAK4631 with no sizes": {"board": "rak4631", "panel_watts": "", "tilt": "", "battery_mah": ""},
    "no named board": {"board": OTHER_BOARD},
}
CHANGES = (
    {"panel_watts": 3},
    {"tilt": 35},
    {"battery_mah": 6000},
    {"load_ma": 14},
    {"cell": "nca"},
)


class Weather(NamedTuple):
    path: Path
    latitude: float | None


def made_up_weather(folder: Path) -> Weather:
    year, place = pvlib.iotools.read_tmy3(Path(pvlib.__file__).parent / "data/703165TY.csv")
    times = pd.date_range("2005-01-01", periods=16 * len(year), freq="h", name="time")
    clouds = np.random.default_rng(0).uniform(0.7, 1, len(times) // 24).repeat(24)
    columns = {
        "ghi (W/m2)": np.tile(year["ghi"], 16) * clouds,
        "temp_air (C)": np.tile(year["temp_air"], 16),
    }
    path = folder / "sand_point_repeated.csv"
    pd.DataFrame(columns, index=times).round(1).to_csv(path)
    return Weather(path, place["latitude"])


def run(arguments: list[str], **variables: str) -> tuple[float, str]:
    """The seconds that a fresh interpreter takes, and its standard error."""
    environment = os.environ | variables
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    began = time.perf_counter()
    done = subprocess.run(
        [sys.executable, *arguments], env=environment, capture_output=True, text=True, check=False
    )
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - began, done.stderr


def imports_seconds() -> float:
    return run(["-c", IMPORTS])[0]


def command(weather: Weather, device: dict[str, Any], out: Path) -> list[str]:
    arguments = ["-m", "slowfade", "design", "--weather", str(weather.path), "--out", str(out)]
    for name, value in (NODE | device | {"latitude": weather.latitude}).items():
        if name == "charge_switch":
            arguments += ["--set", "board.charge_switch=true"]
        elif value not in (None, "", OTHER_BOARD):
            arguments.append(f"--{name.replace('_', '-')}={value}")
    return arguments


def row(work: str, device: str, seconds: float, ratio: float, target: float | None = None) -> dict:
    return {"work": work, "device": device, "seconds": seconds, "ratio": ratio, "target": target}


def time_commands(weather: Weather, folder: Path, repeats: int) -> Iterator[dict]:
    """Each run is set against the imports just before it, since a machine's speed drifts."""
    all_imports = []
    for place, (name, device) in enumerate(DEVICES.items()):
        arguments = command(weather, device, folder / f"design_{place}")
        if not place:
            run(arguments)  # fills the caches
        imports, seconds = [], []
        for _ in range(repeats):
            imports.append(imports_seconds())
            seconds.append(run(arguments)[0])
        all_imports += imports
        ratio = float(np.median(np.divide(seconds, imports)))
        yield row("The whole command", name, statistics.median(seconds), ratio, COMMAND_TARGET)
    yield row("Importing the libraries", "", statistics.median(all_imports), ratio=1)


def time_first_run(weather: Weather, folder: Path) -> dict:
    name, device = next(iter(DEVICES.items()))
    arguments = command(weather, device, folder / "first")
    empty_cache = str(folder / "machine_code")
    imports = imports_seconds()
    seconds, first_words = run(arguments, NUMBA_CACHE_DIR=empty_cache)
    later_words = run(arguments, NUMBA_CACHE_DIR=empty_cache)[1]
    if "compiling" not in first_words or "compiling" in later_words:
        sys.exit("The first run, and no other, should say that it is compiling.")
    return row("The first run, which says that it compiles", name, seconds, seconds / imports)


def seconds_to_answer(client: Any, form: dict[str, Any]) -> tuple[float, float]:
    """From the request to the headline, and from there to the kit. The rest is waited for."""
    began = time.perf_counter()
    arrived: dict[str, float] = {}
    for line in client.get("/answer", query_string=form).response:
        if headline := json.loads(line).get("headline"):
            arrived.setdefault("headline", time.perf_counter())
            if "Choosing the kit" not in headline:
                arrived.setdefault("kit", time.perf_counter())
    if "kit" not in arrived:
        sys.exit(f"The page gave no headline and kit, but {line!r}")
    return arrived["headline"] - began, arrived["kit"] - arrived["headline"]


def time_headlines(weather: Weather, folder: Path) -> Iterator[dict]:
    """Through the page's own application, with the weather uploaded."""
    client = create_app(folder).test_client()
    with weather.path.open("rb") as file:
        reply = client.post("/upload", data={"file": file}, headers={"Accept": "application/json"})
    source = {"source": "file", "weather": reply.json["ticket"], "latitude": weather.latitude}
    for name, device in DEVICES.items():
        form = source | NODE | device
        seconds_to_answer(client, form)  # warms up, and reads the weather
        before = imports_seconds()
        headline, kit = np.max([seconds_to_answer(client, form | each) for each in CHANGES], axis=0)
        imports = (before + imports_seconds()) / 2
        yield row("The page's headline", name, headline, headline / imports, HEADLINE_TARGET)
        yield row("Then its kit", name, kit, kit / imports, KIT_TARGET)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("weather", type=Path, nargs="?")
    parser.add_argument("--latitude", type=float, help="if the file does not give it")
    parser.add_argument("--repeats", type=int, default=3)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        weather = Weather(given.weather, given.latitude)
        if given.weather is None:
            weather = made_up_weather(folder)
        rows = [
            *time_commands(weather, folder, given.repeats),
            *time_headlines(weather, folder),
            time_first_run(weather, folder),
        ]
        design = json.loads((folder / "first/design.json").read_text(encoding="utf-8"))
    table = pd.DataFrame(rows).sort_values(
        "work", kind="stable", key=lambda works: works != "Importing the libraries"
    )
    years = round(design["data"]["replayed_days"] / 365.25)
    print(f"On {weather.path.name}, which has {years} years:")
    print(table.round(2).to_string(index=False, na_rep=""))
    if given.weather is not None:
        about = {"years": years, "cores": os.cpu_count(), "machine": platform.machine()}
        write_csv(RESULT, table.assign(weather=weather.path.name, **about), 3)


if __name__ == "__main__":
    main()
