"""The list of providers, and recognising a file as one of theirs."""

import re
from dataclasses import replace

from slowfade.errors import InputError
from slowfade.logs.options import ReadOptions
from slowfade.logs.providers.provider import Conventions, Format
from slowfade.logs.providers.services import (
    cams,
    era5,
    nasa_power,
    nsrdb,
    open_meteo,
    pvgis,
    solaranywhere,
    solcast,
    visual_crossing,
)
from slowfade.logs.providers.stations import campbell, dwd, epw, knmi, surfrad, tmy3
from slowfade.logs.text.table import Table
from slowfade.logs.wording import quoted

_SIGNATURE_BYTES = 16384

FORMATS: list[Format] = [
    tmy3.FORMAT,
    epw.FORMAT,
    nsrdb.FORMAT,
    surfrad.FORMAT,
    nasa_power.FORMAT,
    open_meteo.FORMAT,
    *pvgis.FORMATS,
]
CONVENTIONS: list[Conventions] = [
    nasa_power.conventions,
    open_meteo.conventions,
    pvgis.conventions,
    nsrdb.conventions,
    cams.conventions,
    solaranywhere.conventions,
    solcast.conventions,
    era5.conventions,
    visual_crossing.conventions,
    knmi.conventions,
    dwd.conventions,
    campbell.conventions,
]


def provider_table(text: bytes, options: ReadOptions, notes: list[str]) -> Table | None:
    """None if no provider wrote the file, or if it was edited and may read as delimited text."""
    head = text[:_SIGNATURE_BYTES]
    form = next((form for form in FORMATS if re.search(form.signature, head)), None)
    if form is None:
        return None
    try:
        table = form.read(text.decode(), options, notes)
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError) as error:
        if not form.plain_table:
            raise InputError(
                f"It begins like a file in the {form.name} format but cannot be read as one "
                f"({quoted(error)}). Download it again."
            ) from error
        notes.append(f"It is not an intact {form.name} file, so it was read as a plain table.")
        return None
    return replace(table, format=form.name)


def with_conventions(table: Table, options: ReadOptions, notes: list[str]) -> Table:
    """A plain table as its provider means it, if it is recognised."""
    for conventions in CONVENTIONS:
        if recognised := conventions(table, options, notes):
            return recognised
    return table
