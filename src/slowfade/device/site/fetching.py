"""The weather of a place, which is fetched from PVGIS once and then kept.

    Place -> PVGIS's hours -> a CSV file -> the cache, and the result's folder

The CSV file needs no options: its columns and stamps are those of PVGIS's own typical years. The
cache gzips it, which adds a checksum, so a file that is cut short or damaged counts as absent.
"""

import gzip
import hashlib
import logging
import os
import re
import tempfile
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import platformdirs

from slowfade.cmdp.solver import Progress
from slowfade.common.files import atomic
from slowfade.device.scenario.place import Place, degrees_text
from slowfade.device.scenario.schema import DesignScenario
from slowfade.errors import InputError
from slowfade.logs.options import ReadOptions
from slowfade.logs.sources import OpenTable, Source, open_table
from slowfade.logs.text.table import Table
from slowfade.logs.wording import Assumption, about, under

CREDIT = "PVGIS (c) European Union"

_SOURCE = re.compile(rf"Source: ({re.escape(CREDIT)}[\w ;.-]{{0,120}})")
_LEAST_HOURS = 364 * 24
_LOWEST_SUN = 1  # degrees: a mean over the hour of sunrise may be stamped with the sun still down
_STRONGEST_BEAM = 1410  # W/m2, above the air in January
_MOST_IMPOSSIBLE = 0.02  # of the beam's energy: with more, the sun's height is not to be trusted

_CACHE_FOLDER = "pvgis-1"  # the number is the version of the files' format

_log = logging.getLogger(__name__)


def _beam_normal(hours: pd.DataFrame) -> pd.Series | None:
    """PVGIS gives the beam as it falls on level ground. This is on a plane that faces the sun."""
    if "H_sun" not in hours:
        return None
    level = hours["Gb(i)"]
    normal = level / np.sin(np.radians(hours["H_sun"].clip(lower=_LOWEST_SUN)))
    if level[normal > _STRONGEST_BEAM].sum() > _MOST_IMPOSSIBLE * level.sum():
        return None
    return normal.clip(upper=_STRONGEST_BEAM)


def _columns(hours: pd.DataFrame) -> pd.DataFrame:
    """Level ground sees no light that the ground reflects."""
    columns = {
        "G(h)": hours["Gb(i)"] + hours["Gd(i)"],
        "Gb(n)": _beam_normal(hours),
        "Gd(h)": hours["Gd(i)"],
        "T2m": hours["T2m"],
    }
    return pd.DataFrame({name: values for name, values in columns.items() if values is not None})


def _stamps(times: pd.DatetimeIndex) -> pd.Index:
    """Each hour's start. The minutes that PVGIS gives are those of the satellite's scan."""
    days = times.year.astype("int64") * 10_000 + times.month * 100 + times.day
    clock = np.array([f":{hour:02d}00" for hour in range(24)])
    return pd.Index(np.char.add(days.to_numpy().astype(str), clock[times.hour]), name="time(UTC)")


def _source(times: pd.DatetimeIndex, inputs: dict) -> str:
    databases = inputs.get("meteo_data", {})
    parts = [CREDIT, f"{times.year.min()} to {times.year.max()}"]
    for subject, key in (("light", "radiation_db"), ("temperature", "meteo_db")):
        name = databases.get(key)
        if isinstance(name, str) and re.fullmatch(r"[\w-]{1,24}", name, re.ASCII):
            parts.append(f"{subject} from {name}")
    return "; ".join(parts)


def as_csv(place: Place, hours: pd.DataFrame, inputs: dict) -> bytes:
    """Raises `ValueError`, `KeyError` or the like, unless the hours hold a year of weather."""
    table = _columns(hours.astype(float))
    if len(table.dropna()) < _LEAST_HOURS or not table["G(h)"].max() > 0:
        raise ValueError("less than a year of light and temperature")
    times = pd.DatetimeIndex(hours.index)
    head = [
        f"Source: {_source(times, inputs)}",
        f"Latitude (decimal degrees): {degrees_text(place.latitude)}",
        f"Longitude (decimal degrees): {degrees_text(place.longitude)}",
        f"Irradiance Time Offset (h): {np.median(times.minute) / 60:.4f}",
        "G(h) and Gd(h) are the global and the diffuse light on level ground in W/m2.",
        "Gb(n) is the beam on a plane that faces the sun. T2m is the air's temperature in C.",
    ]
    rows = (table.round(2) + 0.0).set_axis(_stamps(times)).to_csv(lineterminator="\n")
    return ("".join(f"# {line}\n" for line in head) + rows).encode()


def credit_notes(table: Table) -> list[str]:
    """For a file that `as_csv` wrote, whether it was fetched just now or stored with a result."""
    source = _SOURCE.search("\n".join(table.preamble))
    if source is None or table.latitude is None or table.longitude is None:
        return []
    place = Place.model_construct(latitude=table.latitude, longitude=table.longitude)
    return [Assumption(f"The weather at {place} is from {source[1].rstrip(' ;')}.")]


def _cache_path(place: Place, address: str) -> Path:
    if home := os.environ.get("XDG_CACHE_HOME"):
        ours = Path(home, "slowfade")
    else:
        ours = platformdirs.user_cache_path("slowfade", appauthor=False)
    server = hashlib.sha256(address.encode()).hexdigest()[:12]
    return ours / _CACHE_FOLDER / f"{place.slug}_{server}.csv.gz"


def read_cache(place: Place, address: str) -> bytes | None:
    try:
        return gzip.decompress(_cache_path(place, address).read_bytes()) or None
    except (OSError, EOFError, zlib.error):
        return None


def write_cache(place: Place, address: str, content: bytes) -> None:
    """A cache that cannot be written costs only another fetch, so that is no error."""
    path = _cache_path(place, address)
    try:
        with atomic(path) as scratch:
            scratch.write_bytes(gzip.compress(content, compresslevel=1))
    except InputError:
        _log.warning(
            "The weather could not be kept in %s, and will be fetched again next time. Set "
            "XDG_CACHE_HOME to a folder that you can write to.",
            path.parent,
        )


@dataclass(frozen=True, kw_only=True)
class FetchedWeather(OpenTable):
    """`content` is the CSV file that was opened, to be stored with a result as `name`."""

    place: Place
    content: bytes


def _csv_of(place: Place, progress: Progress | None) -> bytes:
    from slowfade.device.site import pvgis

    address = pvgis.address()
    if content := read_cache(place, address):
        return content
    reply = pvgis.fetch_hours(place, address, progress)
    try:
        content = as_csv(place, reply.hours, reply.inputs)
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise pvgis.failure(
            "PVGIS's reply is incomplete: it lacks a whole year of light and temperature."
        ) from error
    write_cache(place, address, content)
    return content


def weather_at(
    place: Place, options: ReadOptions, progress: Progress | None = None
) -> FetchedWeather:
    """It is read as the stored copy will be, so that both give the same design."""
    content = _csv_of(place, progress)
    name = f"weather_{place.slug}.csv"
    notes: list[str] = []
    with tempfile.TemporaryDirectory() as folder, under("harvest"), about(name):
        path = Path(folder, name)
        path.write_bytes(content)
        table = open_table(path, options, notes)
    in_memory = OpenTable(name, table, tuple(notes), source=name)
    return FetchedWeather(name, table, tuple(notes), in_memory, place=place, content=content)


def harvest_source(
    settings: DesignScenario, given: Source | None, progress: Progress | None = None
) -> Source | None:
    """The weather of the scenario's `site` if it has one, and otherwise what was given."""
    if settings.site is None:
        return given
    if given is None:
        return weather_at(settings.site, settings.harvest.read_options(), progress)
    if isinstance(given, FetchedWeather) and given.place == settings.site:
        return given
    raise InputError("Give either `site` or a harvest of your own, not both.", key="site")
