"""How often the reader tells a unit, a temperature's scale or a stamp from the numbers alone.

    python benchmarks/inference.py [WEATHER_FILE ...]

Stretches of real weather lose their units and their place, and are written again in each unit.
With no argument, the weather is pvlib's two typical years. Stamps are tried only on a file that
states its place.
"""

import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from slowfade.common.files import write_csv
from slowfade.errors import InputError
from slowfade.logs.inspection import inspect
from slowfade.logs.options import SHARE_BEFORE, ReadOptions
from slowfade.logs.sunlight import stamp_by_the_sun
from slowfade.logs.temperature_log import read_temperatures
from slowfade.logs.values.light_checks import site_latitudes
from slowfade.logs.values.slots import to_slots
from slowfade.logs.values.trace import read_trace

RESULTS = Path(__file__).parent / "results" / "inference.csv"
TYPICAL_YEARS = ["pvlib:723170TYA.CSV", "pvlib:703165TY.csv"]
PER_WATT_HOUR = {"W/m2": 1, "kWh/m2": 1e-3, "kJ/m2": 3.6, "MJ/m2": 3.6e-3, "J/cm2": 0.36}
STRETCH_DAYS = (14, 360)
STRETCHES = 12


def hourly_weather(file: str) -> pd.DataFrame:
    slots = to_slots(read_trace(file), 3600)
    air = read_temperatures(file, ReadOptions(), air=True)
    celsius = np.interp(slots.starts.asi8, air.times.asi8, air.celsius)
    return pd.DataFrame({"light": slots.energy, "celsius": celsius}, index=slots.starts)


def stretches(weather: pd.DataFrame, days: int) -> Iterator[pd.DataFrame]:
    """Those that begin a month apart, and have nearly all their hours."""
    for month in range(STRETCHES):
        stretch = weather.iloc[month * 30 * 24 :].iloc[: days * 24]
        if stretch["light"].count() > 0.9 * days * 24:
            yield stretch


def unit_outcomes(light: pd.Series) -> Iterator[str]:
    for factor in PER_WATT_HOUR.values():
        total = inspect((light.tz_localize(None) * factor).rename("radiation")).total_energy
        if total is None:
            yield "asked"
        else:
            yield "right" if np.isclose(total, light.sum()) else "wrong"


def scale_outcomes(stretch: pd.DataFrame) -> Iterator[str]:
    """A reading as Celsius that names Fahrenheit in its note counts as doubted."""
    celsius = stretch["celsius"].tz_localize(None)
    light = read_trace(stretch["light"].tz_localize(None).rename("ghi (W/m2)"))
    for degrees in (celsius, celsius * 1.8 + 32):
        try:
            log = read_temperatures(
                degrees.rename("temp"), ReadOptions(), air=True, latitudes=site_latitudes(light)
            )
        except InputError:
            yield "asked"
            continue
        if np.isclose(log.celsius.mean(), celsius.mean()):
            yield "right"
        else:
            yield "wrong, with a note" if "If it is in Fahrenheit" in log.notes[0] else "wrong"


def stamp_outcomes(light: pd.Series, latitude: float, longitude: float) -> Iterator[str]:
    for stamp in ("start", "end"):
        times = light.index + pd.Timedelta(hours=SHARE_BEFORE[stamp])
        told = stamp_by_the_sun(
            times, light.to_numpy(), 3600, latitude=latitude, longitude=longitude
        )
        yield "right" if (told or "start") == stamp else "wrong"


def main(files: list[str]) -> None:
    counts: Counter[tuple[str, int, str]] = Counter()
    for file in files:
        trace = read_trace(file)
        weather = hourly_weather(file)
        for days in STRETCH_DAYS:
            for stretch in stretches(weather, days):
                outcomes = {
                    "unit of light": unit_outcomes(stretch["light"]),
                    "scale of temperature": scale_outcomes(stretch),
                }
                if trace.latitude is not None and trace.longitude is not None:
                    light = stretch["light"]
                    outcomes["stamp"] = stamp_outcomes(light, trace.latitude, trace.longitude)
                for question, results in outcomes.items():
                    counts.update((question, days, result) for result in results)
    table = pd.Series(counts).unstack(fill_value=0).rename_axis(["question", "days"])
    table = table.reindex(columns=["right", "asked", "wrong, with a note", "wrong"], fill_value=0)
    write_csv(RESULTS, table.reset_index())
    print(table)


if __name__ == "__main__":
    main(sys.argv[1:] or TYPICAL_YEARS)
