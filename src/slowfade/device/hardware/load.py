"""The `load` section of a scenario: what the device draws, and whether its work can wait."""

import math
from typing import Self

from pydantic import Field, model_validator

from slowfade.common.schema import KeyFault
from slowfade.device.hardware.battery import Battery
from slowfade.device.hardware.log_file import LARGEST, Log

SLEEP_KEYS = ("sleep_microamps", "awake_milliamps", "awake_seconds", "every_minutes")


class Load(Log):
    """The load is a log, a power that is drawn for a share of the time, or a sleep with wakings."""

    watts: float | None = Field(None, gt=0, le=LARGEST, description="Power while active.")
    milliamps: float | None = Field(
        None, gt=0, le=LARGEST, description="In place of watts: the current from the battery."
    )
    sleep_microamps: float | None = Field(
        None, ge=0, le=LARGEST, description="Or, with the next three: the current while asleep."
    )
    awake_milliamps: float | None = Field(None, gt=0, le=LARGEST, description="And while awake.")
    awake_seconds: float | None = Field(None, gt=0, le=86_400, description="Of each waking.")
    every_minutes: float | None = Field(
        None, gt=0, le=10_080, description="From one waking to the next."
    )
    saving_watts: float | None = Field(
        None, gt=0, le=LARGEST, description="Always-on: the mean power in a saving mode."
    )
    saving_milliamps: float | None = Field(
        None, gt=0, le=LARGEST, description="In place of saving_watts: the current."
    )
    can_wait: bool = Field(
        True, description="False if it is on or off: always-on. A board makes that the default."
    )
    restart_percent: float = Field(
        5, ge=0.1, le=50, description="Always-on: points above the reserve at which it restarts."
    )
    duty_percent: float = Field(100, gt=0, le=100, description="Share of the time that is active.")
    sleep_watts: float = Field(0, ge=0, le=LARGEST, description="Power for the rest of the time.")
    from_hour: float = Field(0, ge=0, lt=24, description="When the duty cycle starts each day.")
    to_hour: float = Field(24, ge=0, le=24, description="When it stops; may be past midnight.")
    levels: int = Field(1, ge=1, le=16, description="Levels of recent load that are told apart.")
    memory_hours: float = Field(12, ge=0, le=1000, description="Half-life of the recent load.")

    @property
    def sleeps(self) -> bool:
        """Whether it is given by its two currents and their timing."""
        return any(getattr(self, key) is not None for key in SLEEP_KEYS)

    def _mean_over_sleep(self) -> float:
        """The mean current in mA. A stored result has it already, and nothing else may."""
        for key in SLEEP_KEYS:
            if getattr(self, key) is None:
                raise KeyFault(key, f"a sleeping load needs all of {', '.join(SLEEP_KEYS)}.")
        asleep, awake, seconds, minutes = (getattr(self, key) for key in SLEEP_KEYS)
        share = seconds / (60 * minutes)
        if share > 1:
            raise KeyFault(
                "awake_seconds", f"it cannot be awake for {seconds:g} s in every {minutes:g} min."
            )
        if asleep / 1000 > awake:
            raise KeyFault(
                "sleep_microamps",
                f"{asleep:g} microamps asleep is more than {awake:g} mA awake. Check their units.",
            )
        mean = round(share * awake + (1 - share) * asleep / 1000, 12)
        is_stated_otherwise = (self.watts or self.milliamps) and self.milliamps != mean
        if is_stated_otherwise or self.file is not None or not self.is_steady:
            raise KeyFault("awake_milliamps", "give a sleeping load or another, not both.")
        return mean

    @model_validator(mode="after")
    def _check(self) -> Self:
        has_a_power = self.watts is not None or self.milliamps is not None
        if self.file is not None and has_a_power:
            raise KeyFault("file", "give either file or watts (or milliamps), not both.")
        if self.saving_watts or self.saving_milliamps:
            if self.can_wait:
                raise KeyFault(
                    "can_wait",
                    "a saving mode is for a load that cannot wait: set can_wait to false.",
                )
            if self.file is not None:
                raise KeyFault(
                    "file", "a saving mode needs the usual load in watts or milliamps, not a log."
                )
        if not (self.is_steady or has_a_power):
            raise KeyFault("watts", "a duty cycle needs watts, the power while active.")
        if self.from_hour == self.to_hour:
            raise KeyFault(
                "to_hour", "from_hour and to_hour are equal; leave both out for the whole day."
            )
        if self.sleeps:
            return self.model_copy(update={"milliamps": self._mean_over_sleep()})
        return self

    @property
    def is_steady(self) -> bool:
        """Whether it has no duty cycle, and so never sleeps."""
        is_all_day = self.from_hour == 0 and self.to_hour == 24
        return self.duty_percent == 100 and self.sleep_watts == 0 and is_all_day

    @property
    def text(self) -> str:
        """The load as it was given; empty for a log."""
        if self.watts is None:
            return ""
        text = f"{self.milliamps:.4g} mA" if self.milliamps else f"{self.watts:g} W"
        if self.sleeps:
            text = (
                f"{self.sleep_microamps:g} µA asleep, and {self.awake_milliamps:g} mA for "
                f"{self.awake_seconds:g} s in every {self.every_minutes:g} min: {text} on average"
            )
        elif not self.is_steady:
            text += (
                f" for {self.duty_percent:g}% of the time from {self.from_hour:g} to "
                f"{self.to_hour:g} h, and otherwise {self.sleep_watts:g} W"
            )
        if self.saving_milliamps:
            return f"{text}; {self.saving_milliamps:g} mA when saving"
        return f"{text}; {self.saving_watts:g} W when saving" if self.saving_watts else text

    def _power(self, power_key: str, current_key: str, battery: Battery) -> float | None:
        """The watts that one of a pair of keys gives.

        A stored result has both. Its watts are those of the current, at the voltage of the
        battery, or at that of one cell if it was stored with no count of them.
        """
        stated_watts = getattr(self, power_key)
        milliamps = getattr(self, current_key)
        if milliamps is None:
            return stated_watts
        watts = round(milliamps * battery.nominal_volts / 1000, 12)
        stored = [watts, watts / battery.cells_in_series] if battery.resting_volts else [watts]
        if stated_watts and not any(math.isclose(stated_watts, each) for each in stored):
            raise KeyFault(
                f"load.{current_key}", f"give either {power_key} or {current_key}, not both."
            )
        return watts

    def on(self, battery: Battery) -> "Load":
        """This load with its currents turned into powers, at the battery's nominal voltage.

        Raises `KeyFault`, with a key of the whole scenario.
        """
        powers = {
            "watts": self._power("watts", "milliamps", battery),
            "saving_watts": self._power("saving_watts", "saving_milliamps", battery),
        }
        load = self.model_copy(update=powers)
        if load.saving_share >= 1 and load.saving_watts is not None:
            usual_milliamps = 1000 * load.saving_watts / load.saving_share / battery.nominal_volts
            key = "saving_watts" if self.saving_milliamps is None else "saving_milliamps"
            raise KeyFault(
                f"load.{key}",
                f"the saving mode must draw less than the usual mean load, of "
                f"{usual_milliamps:.3g} mA. Give its own mean, over any duty cycle.",
            )
        return load

    @property
    def saving_share(self) -> float:
        """The saving mode's power as a share of the usual mean; 1 if there is no such mode."""
        if self.saving_watts is None:
            return 1.0
        if self.watts is None:
            return 0.0
        hours_a_day = (self.to_hour - self.from_hour) % 24
        share_of_day = hours_a_day / 24 if hours_a_day else 1  # 0 to 24 is the whole day
        duty = share_of_day * self.duty_percent / 100
        mean_watts = duty * self.watts + (1 - duty) * self.sleep_watts
        return self.saving_watts / mean_watts
