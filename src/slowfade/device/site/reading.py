"""From a scenario's files to one record. The harvest sets the calendar.

A policy is trained on every other block of days, and tested on the blocks between. So a load log
that is borrowed from other dates lends its even blocks to the one, and its odd blocks to the other.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.site.days import Days
from slowfade.device.site.fetching import credit_notes, harvest_source
from slowfade.device.site.harvest import harvest_at_cell, open_harvest, panel_notes, read_harvest
from slowfade.device.site.latitude import latitude_warnings
from slowfade.device.site.load import daily_load, read_load
from slowfade.device.site.record import (
    MOST_OF_A_YEAR,
    Record,
    block_days,
    days_of_year,
    missing_months,
)
from slowfade.device.site.temperature import air_at_the_panel, in_the_box, read_shade_celsius
from slowfade.device.words import Urgent
from slowfade.errors import InputError, refuse
from slowfade.logs.sources import Source
from slowfade.logs.wording import Assumption, counted, under

_YEAR = 365.25
_MOSTLY_SHARED = 0.8  # of the harvest's days: with fewer, the load is matched by season instead


@dataclass(frozen=True, eq=False)
class Site:
    """`settings` are those that it was read with. Arrays are (days, slots a day).

    load: at the cell, in Wh.
    shade_celsius: the battery's temperature without the sun's warming; None if none is given.
    load_is_given: false if the load is the usual draw of the board.
    """

    settings: DesignScenario
    harvest: Days
    load: np.ndarray
    load_name: str
    shade_celsius: np.ndarray | None
    load_is_given: bool = True

    @cached_property
    def missing_months(self) -> list[int]:
        """Those of the site's darkest months that the weather lacks, from 1."""
        sky = self.harvest.sky
        latitude = sky.latitude if sky else self.settings.harvest.latitude
        return missing_months(self.harvest.numbers, self.harvest.dated, latitude)

    @cached_property
    def record(self) -> Record:
        return self.record_for(self.settings)

    def record_for(self, settings: DesignScenario) -> Record:
        """For a device with another panel, charger, box or cell, and the same files."""
        load = self.load
        if settings.load.watts is not None:
            load = np.broadcast_to(daily_load(settings), load.shape)
        celsius = None
        if self.shade_celsius is not None:
            celsius = in_the_box(settings, self.shade_celsius, self.harvest).ravel()
        coldest = settings.cutoff_celsius
        if celsius is None:
            chargeable = np.full(load.size, settings.aging.temperature_celsius >= coldest)
        else:
            chargeable = celsius >= coldest
        return Record(
            harvest=harvest_at_cell(settings, self.harvest).ravel(),
            load=load.flatten(),
            celsius=celsius,
            chargeable=chargeable,
            day=np.repeat(self.harvest.numbers, load.shape[1]),
            slots_per_day=load.shape[1],
            dated=self.harvest.dated,
            coldest=coldest,
        )


def _part(days: Days, parity: int) -> Days:
    """The even or the odd blocks. A single day has to serve as both."""
    count = len(days.energy)
    if count <= 1:
        return days
    block = np.arange(count) // block_days(count)
    return days.only(block % 2 == parity)


def _by_season(harvest_days: np.ndarray, load_days: np.ndarray, size: int) -> np.ndarray:
    """For each day of harvest, the index of a day of load from the same time of year.

    Both are day numbers. They are matched in blocks of `size` days.
    """
    days_apart = harvest_days[::size, None] - load_days[::size]
    seasons_apart = np.abs((days_apart + _YEAR / 2) % _YEAR - _YEAR / 2)
    nearest = seasons_apart.argmin(axis=1)
    block, day_in_block = np.divmod(np.arange(len(harvest_days)), size)
    return (nearest[block] * size + day_in_block) % len(load_days)


def _borrowed_load(harvest: Days, load: Days, *, seasonal: bool) -> np.ndarray:
    """A day of load for each day of harvest. Even and odd weeks never share a day of it."""
    size = block_days(len(harvest.numbers))
    block = np.arange(len(harvest.numbers)) // size
    energy = np.empty_like(harvest.energy)
    for parity in (0, 1):
        has_parity = block % 2 == parity
        lent = _part(load, parity)
        if seasonal:
            chosen = _by_season(harvest.numbers[has_parity], lent.numbers, size)
        else:
            chosen = np.arange(has_parity.sum()) % len(lent.numbers)
        energy[has_parity] = lent.energy[chosen]
    return energy


def pair(
    harvest: Days, load: Days, notes: list[str], warnings: list[str]
) -> tuple[Days, np.ndarray]:
    """The days of harvest that are used, and the (days, slots a day) load that goes with them.

    These are the days that both logs cover, if that is most. Otherwise the load is borrowed from
    other dates.
    """
    shared = np.intersect1d(harvest.numbers, load.numbers)
    if harvest.dated == load.dated and len(shared) >= _MOSTLY_SHARED * len(harvest.numbers):
        if len(shared) < max(len(harvest.numbers), len(load.numbers)):
            notes.append(f"Used the {counted(len(shared), 'day')} that both logs cover.")
        shared_harvest = harvest.only(np.isin(harvest.numbers, shared))
        return shared_harvest, load.energy[np.isin(load.numbers, shared)]
    seasonal = harvest.dated and load.dated and days_of_year(load.numbers) >= MOST_OF_A_YEAR
    notes.append(
        Assumption(
            f"The logs cover different dates, so the load ({counted(len(load.numbers), 'day')}) is "
            f"{'matched by time of year' if seasonal else 'repeated in order'}. Any link between "
            "weather and load is lost."
        )
    )
    if len(load.numbers) == 1:
        warnings.append("The load log has one whole day, so only the harvest is held out.")
    return harvest, _borrowed_load(harvest, load, seasonal=seasonal)


def _on_totals(settings: DesignScenario, supply: Days, daily_load: float) -> str:
    """The warning for a log of daily totals; an error if the length of the night would decide."""
    battery = settings.battery
    usable = battery.capacity_wh * (1 - battery.reserve_percent / 100)
    days = round(supply.totals_seconds / 86_400)
    opening = f"{supply.name} has " + ("daily totals" if days == 1 else f"totals of {days} days")
    if supply.latitude is None and usable < daily_load:
        raise InputError(
            f"{opening}, and the battery holds only {24 * usable / daily_load:.1f} hours of load, "
            "so the length of the night decides whether it lasts. Give hourly data; or set "
            "harvest.latitude, and each day is shaped by the sun's path. If the source is not the "
            "sun, set `solar: false` under harvest."
        )
    where = (
        "over 12 hours (set harvest.latitude)"
        if supply.latitude is None
        else f"at latitude {supply.latitude:g}"
    )
    hidden = "Dark spells" if days > 2 else "Passing clouds"
    return f"{opening}, shaped by the sun's path {where}, with none at night. {hidden} do not show."


def _check_the_days(
    settings: DesignScenario, supply: Days, load: np.ndarray, warnings: list[str]
) -> None:
    """Refuse days with no energy, and warn of those that are too few or too coarse."""
    for role, series in (("harvest", supply.energy), ("load", load)):
        if not series.any():
            raise InputError(f"The {role} is zero on every day. Check {role}.column.")
    if days_of_year(supply.numbers) < MOST_OF_A_YEAR:
        warnings.append(
            f"The harvest log covers {counted(len(supply.numbers), 'day')}, and the results assume "
            "that the rest of the year is like them. For solar power, use a whole year."
        )
    if supply.totals_seconds:
        warnings.append(_on_totals(settings, supply, daily_load=float(load.sum(axis=1).mean())))


def read_site(
    settings: DesignScenario,
    folder: Path,
    harvest: Source | None,
    load: Source | None,
    notes: list[str],
    warnings: list[str],
) -> Site:
    """Read the harvest, the load and the temperature onto the same days.

    The scenario's files are found from `folder`; `harvest` and `load` stand in for them. What the
    user should know of the reading is added to `notes` and `warnings`.
    """
    file = open_harvest(settings, folder, harvest_source(settings, harvest))
    notes += credit_notes(file.table)
    supply = read_harvest(settings, file, notes)
    warnings += map(Urgent, latitude_warnings(supply.sky, supply.name))
    demand = read_load(settings, folder, load, supply, notes)
    supply, load_energy = pair(supply, demand, notes, warnings)
    _check_the_days(settings, supply, load_energy, warnings)

    with under("temperature"):
        shade = read_shade_celsius(settings, folder, file, supply, notes)
    if supply.sky is not None and settings.harvest.panel_model == "physical":
        air = air_at_the_panel(settings, file, supply, shade, notes)
        supply = replace(supply, sky=replace(supply.sky, air_celsius=air))
    if shade is not None:
        has_temperature = ~np.isnan(shade[:, 0])
        supply = supply.only(has_temperature)
        load_energy = load_energy[has_temperature]
        shade = shade[has_temperature]

    notes += panel_notes(settings, supply)
    site = Site(settings, supply, load_energy, load_name=demand.name, shade_celsius=shade)
    if settings.harvest.is_shaded and not site.record.harvest.any():
        raise refuse(
            "The horizon leaves the panel no light. Lower or remove harvest.horizon_degrees.",
            {"harvest.horizon_degrees": None},
        )
    if not site.record.harvest.any():
        raise InputError(f"The light in {supply.name} is too dim for a panel. Check harvest.unit.")
    return site
