"""Figures that are valid, but far more likely to be in another unit."""

from typing import Any, NamedTuple

from slowfade.device.hardware.battery import Battery
from slowfade.device.hardware.load import Load
from slowfade.device.hardware.panel import Harvest

_LEAST_MAH = 100  # no smaller cell is used with a panel
_SUN_HOURS_TO_FILL = 100  # a month of good weather
_DAYS_OF_LOAD = 60
_HOURS_OF_LOAD = 4


class BatterySlip(NamedTuple):
    """What looks wrong, and the capacities that may have been meant."""

    text: str
    mah: float
    watt_hours: float | None = None

    @property
    def remedies(self) -> list[dict[str, Any]]:
        """Each reading as dotted keys, which replace the capacity that was given."""
        if self.watt_hours is None:
            return [{"battery.capacity_mah": self.mah, "battery.capacity_wh": None}]
        in_watt_hours = {"battery.capacity_wh": self.watt_hours, "battery.capacity_mah": None}
        return [in_watt_hours, {"battery.capacity_mah": self.mah}]


def _too_small_for_mah(mah: float, capacity_wh: float, load_watts: float) -> BatterySlip | None:
    if mah >= _LEAST_MAH or capacity_wh > _HOURS_OF_LOAD * load_watts:
        return None
    text = (
        f"A battery of {mah:g} mAh would run this load for {capacity_wh / load_watts:.1f} hours. "
        f"That looks like a slip for {mah:g} Wh or {mah:g} Ah."
    )
    return BatterySlip(text, mah=round(1000 * mah, 6), watt_hours=mah)


def _mah_as_watt_hours(
    capacity_wh: float, panel_watts: float, load_watts: float
) -> BatterySlip | None:
    implausible_wh = max(
        _LEAST_MAH, _SUN_HOURS_TO_FILL * panel_watts, 24 * _DAYS_OF_LOAD * load_watts
    )
    if capacity_wh < implausible_wh:
        return None
    text = (
        f"A battery of {capacity_wh:,g} Wh would take a {panel_watts:g} W panel "
        f"{capacity_wh / panel_watts:,.0f} hours of full sun to fill. That looks like a slip for "
        f"{capacity_wh:,g} mAh."
    )
    return BatterySlip(text, mah=capacity_wh)


def battery_slip(harvest: Harvest, load: Load, battery: Battery) -> BatterySlip | None:
    """Notice a capacity that is far too small or too large for the panel and the load."""
    if load.watts is None:
        return None
    if battery.capacity_mah is not None:
        return _too_small_for_mah(battery.capacity_mah, battery.capacity_wh, load.watts)
    if harvest.panel_watts is None:
        return None
    return _mah_as_watt_hours(battery.capacity_wh, harvest.panel_watts, load.watts)


def series_slip(load: Load, battery: Battery) -> str | None:
    """Hardly anyone has a single lead-acid cell, and a current says nothing without its voltage."""
    by_current = battery.capacity_mah is not None or load.milliamps is not None
    if not (by_current and battery.cell == "lead-acid" and battery.cells_in_series == 1):
        return None
    return (
        "This is taken to be a single lead-acid cell of 2 V. For a 12 V battery, set "
        "`cells_in_series: 6` under battery (--cells-in-series 6)."
    )


def load_slip(harvest: Harvest, load: Load) -> str | None:
    """A steady load above the panel's rating can never be carried."""
    panel = harvest.panel_watts
    watts = load.watts
    if panel is None or watts is None or load.milliamps is not None:
        return None
    if watts * load.duty_percent / 100 < max(panel * harvest.scale, 1):
        return None
    return (
        f"A load of {watts:g} W is more than the panel gives in full sun. If that is a slip for "
        f"{watts:g} mA, give it as load.milliamps (--load-ma)."
    )


def slip_warnings(harvest: Harvest, load: Load, battery: Battery) -> list[str]:
    """A warning for each of the slips above."""
    warnings = []
    if text := load_slip(harvest, load):
        warnings.append(text)
    if text := series_slip(load, battery):
        warnings.append(text)
    if slip := battery_slip(harvest, load, battery):
        in_watt_hours = f"`capacity_wh: {slip.watt_hours:g}` or " if slip.watt_hours else ""
        meant = f"{in_watt_hours}`capacity_mah: {slip.mah:g}`"
        warnings.append(f"{slip.text} If so, set {meant} under battery.")
    return warnings
