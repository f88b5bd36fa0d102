"""Time zones and daylight saving."""

from datetime import timedelta, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from slowfade.errors import ASK, refuse
from slowfade.logs.options import parse_zone
from slowfade.logs.time.stamps import DAY, HOUR
from slowfade.logs.wording import assumed, counted, option

_SUNDAY = 6
_SPRING_MONTHS = (3, 9, 10)  # in the north and in the south
# One zone for each widespread rule on when the clocks change.
_RULES = {
    "central Europe": "Europe/Berlin",
    "western Europe": "Europe/Lisbon",
    "eastern Europe": "Europe/Helsinki",
    "North America": "America/New_York",
    "south-east Australia": "Australia/Sydney",
    "New Zealand": "Pacific/Auckland",
}


def _localize(wall: pd.DatetimeIndex, zone: tzinfo) -> pd.DatetimeIndex:
    """Place wall times in a zone; NaT if they never occur. Row order resolves a repeated hour."""
    is_summer = np.ones(len(wall), dtype=bool)
    unclear_rows = np.flatnonzero(wall.tz_localize(zone, ambiguous="NaT", nonexistent="NaT").isna())
    unclear = pd.Series(wall.asi8[unclear_rows], index=unclear_rows)
    for _, night in unclear.groupby(unclear // DAY):
        is_second_pass = night.duplicated() | (night.diff() < 0).cummax()
        is_summer[night.index] = ~is_second_pass.to_numpy()
    return wall.tz_localize(zone, ambiguous=is_summer, nonexistent="NaT")


def standard_time(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Wall times without daylight saving: at the least offset that the zone has that year."""
    if times.tz is None:
        return times
    year = times[0].year
    offsets = (pd.Timestamp(year, month, 15, 12, tz=times.tz).utcoffset() for month in (1, 7))
    return times.tz_convert(None) + min(offsets)


def _falls_back(wall: pd.DatetimeIndex) -> np.ndarray:
    """The rows at which the clock goes back by up to an hour, early on a Sunday."""
    steps = np.diff(wall.asi8)
    rows = np.flatnonzero((steps <= 0) & (steps >= -HOUR)) + 1
    return rows[(wall[rows].day_of_week == _SUNDAY) & (wall[rows].hour <= 3)]


def _skips_an_hour_in_spring(wall: pd.DatetimeIndex) -> bool:
    steps = np.diff(wall.asi8)
    if not len(steps):
        return False
    usual = np.median(steps)
    if usual > HOUR:
        return False
    after = wall[1:][np.abs(steps - usual - HOUR) <= usual / 4]
    is_early_sunday = (after.day_of_week == _SUNDAY) & (after.hour <= 4)
    return bool((is_early_sunday & after.month.isin(_SPRING_MONTHS)).any())


def _undo_daylight_saving(wall: pd.DatetimeIndex, notes: list[str]) -> pd.DatetimeIndex:
    """Standard time, if an hour repeats on the very night on which some region's clocks change."""
    repeats = wall[_falls_back(wall)]
    for region, name in _RULES.items():
        zone = ZoneInfo(name)
        if not repeats.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward").hasnans:
            continue  # no hour comes twice there on those nights
        placed = _localize(wall, zone)
        if not placed.hasnans:
            notes += assumed(
                f"The clock follows daylight saving as in {region}; times are given in "
                f"standard time. Set {option('time_zone')} to keep the wall clock."
            )
            return standard_time(placed)
    if _skips_an_hour_in_spring(wall):
        notes += assumed(
            "An hour is absent early on a Sunday in spring. If that is daylight saving and "
            f"no gap, set {option('time_zone')}."
        )
    return wall


def _follows_the_zone(wall: pd.DatetimeIndex, stray: np.ndarray) -> bool:
    """Whether the skipped hours are mostly empty, or else an hour repeats in autumn."""
    per_hour = HOUR / max(np.median(np.abs(np.diff(wall.asi8))), 1)
    return wall[stray].year.value_counts().max() < per_hour / 2 or len(_falls_back(wall)) > 0


def _wall_times_in_zone(
    wall: pd.DatetimeIndex, values: np.ndarray, zone_name: str, notes: list[str]
) -> pd.DatetimeIndex:
    """A reading in the hour that the clock skips moves to the next hour, if that is free."""
    zone = parse_zone(zone_name)
    placed = _localize(wall, zone)
    has_no_place = placed.isna() & (np.nan_to_num(values) != 0)
    an_hour_later = wall + pd.Timedelta(hours=1)
    moved = has_no_place & ~an_hour_later.isin(wall)
    if moved.any():
        notes.append(
            f"Moved {counted(moved.sum(), 'row')} from the hour that the clock skips to the next, "
            f"first {wall[moved][0]}."
        )
        placed = _localize(wall.where(~moved, an_hour_later), zone)
    stray = has_no_place & ~moved
    if stray.any() and not _follows_the_zone(wall, stray):
        raise refuse(
            f"It has a reading at {wall[stray][0]}, which daylight saving skips in {zone_name}, "
            f"so its clock does not follow that zone. Leave {option('time_zone')} out, or set it "
            "to a fixed offset such as UTC+1.",
            time_zone=[None, ASK],
        )
    if placed.hasnans:
        rows = counted(placed.isna().sum(), "row" if stray.any() else "empty row")
        notes.append(f"Left out {rows} in the hour that the clock skips.")
    return placed


def place(
    times: pd.DatetimeIndex, values: np.ndarray, zone_name: str | None, notes: list[str]
) -> pd.DatetimeIndex:
    """Times on a clock that never jumps. Empty rows in an hour that was skipped become NaT."""
    if times.tz is None:
        if zone_name is None:
            return _undo_daylight_saving(times, notes)
        return _wall_times_in_zone(times, values, zone_name, notes)
    if zone_name is not None:
        return times.tz_convert(parse_zone(zone_name))
    if times.tz.utcoffset(None) == timedelta(0):
        notes += assumed(f"Times are in UTC. Set {option('time_zone')} for the site's time of day.")
    return times
