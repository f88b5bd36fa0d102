"""Controllers that stop charging at a ceiling, by a fuel gauge."""

from dataclasses import dataclass

import numpy as np

from slowfade.device.simulation.controller import Program, Reading
from slowfade.device.simulation.device import Device
from slowfade.device.site.record import DAYS_BEFORE, MONTHS, Record


@dataclass(frozen=True)
class Cap:
    """A ceiling for each month, in percent, and a full charge every so many days if that is not 0.

    It serves the load at once. With no date it keeps the highest ceiling, as the C header does.
    """

    percent: tuple[int, ...]
    full_charge_days: int = 0

    @property
    def is_fixed(self) -> bool:
        return len(set(self.percent)) == 1

    @property
    def reads(self) -> set[Reading]:
        if not self.is_fixed:
            return {"gauge", "date"}
        return {"gauge"} if self.percent[0] < 100 else set()

    def program(self, weather: Record, device: Device) -> Program:
        if min(self.percent) == 100:
            return Program()
        if device.has_lost_the_date or not weather.dated:
            return Program(ceilings=np.full(weather.days, max(self.percent)))
        month, day = (weather.dates - 1).T
        ceilings = np.array(self.percent)[month]
        if self.full_charge_days:
            ceilings[(DAYS_BEFORE[month] + day) % self.full_charge_days == 0] = 100
        return Program(ceilings)


def capped(percent: int | np.ndarray, full_charge_days: int | None = None) -> Cap:
    """A controller with one ceiling all year, or with one for each month."""
    return Cap(tuple(np.full(MONTHS, percent).tolist()), full_charge_days or 0)


NO_CAP = capped(100)


class Foresight:
    """It keeps just the charge that the coming weather needs, which no device can do."""

    @property
    def reads(self) -> set[Reading]:
        return {"future"}

    def program(self, weather: Record, device: Device) -> Program:
        if not device.life_laws:  # nothing is known to be gained by a lower charge
            return Program()
        share = device.needs(weather) / device.capacity_wh + device.hardware.reserve + 1e-9
        return Program(ceilings=100 * share, has_foresight=True)


FORESIGHT = Foresight()
