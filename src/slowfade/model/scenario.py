"""The scenario: one system, its aging law and its bounds. Defaults are the paper's values."""

import math
import os
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import yaml
from pydantic import BeforeValidator, Field, field_validator, model_validator

from slowfade.aging.settings import SECONDS_PER_YEAR, Aging
from slowfade.common.files import StrPath
from slowfade.common.schema import Section, Versioned
from slowfade.common.yaml_file import read_yaml

MAX_CAPACITY = 512
HEAVY_SMOOTHING = 0.5  # from here on, rounding can undo a step of Y toward a backlog one unit away
_POWERS = {"linear": 1, "square": 2, "cube": 3}

Probability = Annotated[float, Field(ge=0, le=1)]
Matrix = Annotated[
    list[Annotated[list[Probability], Field(min_length=1, max_length=1024)]],
    Field(min_length=1, max_length=1024),
    BeforeValidator(lambda given: given.tolist() if hasattr(given, "tolist") else given),
]


class Arrivals(Section):
    """An on/off source given by `rate` and `burst`, or any chain given by its two matrices."""

    rate: float | None = Field(None, ge=0, lt=1, description="Share of slots that are on (phi).")
    burst: float | None = Field(
        None, ge=1, le=1e6, description="Mean length of an on period, in slots (b)."
    )
    transitions: Matrix | None = Field(
        None, description="In place of rate and burst: row i is the next state's law after state i."
    )
    emissions: Matrix | None = Field(
        None,
        description="With transitions: row i gives the chances of 0, 1, 2... units in state i.",
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.transitions is None and self.emissions is None:
            self._check_on_off()
        else:
            self._check_matrices()
        return self

    def _check_on_off(self) -> None:
        if self.rate is None or self.burst is None:
            raise ValueError("give rate and burst, or transitions and emissions.")
        most = self.burst / (self.burst + 1)
        if self.rate > most + 1e-12:
            shortest = math.ceil(self.rate / (1 - self.rate) * 1e4 - 1e-6) / 1e4
            raise ValueError(
                f"rate {self.rate:g} cannot be had with burst {self.burst:g}. Give a rate from 0 "
                f"to {math.floor(most * 1e6) / 1e6:g}, or a burst of at least {shortest:g}."
            )

    def _check_matrices(self) -> None:
        if self.transitions is None or self.emissions is None or self.rate or self.burst:
            raise ValueError("give either rate and burst, or both transitions and emissions.")
        count = len(self.transitions)
        if len(self.emissions) != count or any(len(row) != count for row in self.transitions):
            raise ValueError(f"transitions must be {count} by {count}, with {count} emission rows.")
        for name, rows in (("transitions", self.transitions), ("emissions", self.emissions)):
            for index, row in enumerate(rows):
                if abs(sum(row) - 1) > 1e-6:
                    raise ValueError(f"{name} row {index} sums to {sum(row):.8g}; make it 1.")


class Battery(Section):
    capacity: int = Field(8, ge=1, le=MAX_CAPACITY, description="Energy units held (Q_max).")
    reserve: int = Field(
        0, ge=0, le=MAX_CAPACITY, description="Units below which the charge may not go."
    )
    charge_efficiency: float = Field(
        1, ge=0.1, le=1, description="Share of harvested energy that reaches the cell."
    )
    discharge_efficiency: float = Field(
        1, ge=0.1, le=1, description="Share of drawn energy that reaches the load."
    )
    max_charge: int | None = Field(
        None, ge=1, le=MAX_CAPACITY, description="Most units that the cell takes in one slot."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.reserve >= self.capacity:
            raise ValueError(f"reserve must be from 0 to {self.capacity - 1}, below the capacity.")
        return self


class Backlog(Section):
    capacity: int = Field(8, ge=1, le=MAX_CAPACITY, description="Waiting units held (W_max).")
    smoothing: float = Field(
        0.1, ge=0, lt=1, description="Weight of the past in the smoothed backlog Y (theta)."
    )
    cost: Literal["linear", "square", "cube"] | list[float] = Field(
        "square", description="The convex cost f(Y): a name, or its values at 0...capacity."
    )

    @field_validator("cost", mode="wrap")
    @classmethod
    def _one_message(cls, given: Any, validate: Any) -> Any:
        try:
            return validate(given)
        except ValueError:
            raise ValueError("give linear, square, cube or a list of numbers.") from None

    @model_validator(mode="after")
    def _check(self) -> Self:
        values = self.cost_values()
        if len(values) != self.capacity + 1:
            raise ValueError(f"cost needs {self.capacity + 1} values, one for each backlog from 0.")
        slopes = [after - before for before, after in pairwise(values)]
        if any(after < before - 1e-12 for before, after in pairwise(slopes)):
            raise ValueError("cost must be convex: no step may be smaller than the one before.")
        if max(map(abs, values)) > 1e9:
            raise ValueError("cost values must lie between -1e9 and 1e9; rescale them.")
        return self

    def cost_values(self) -> list[float]:
        if isinstance(self.cost, list):
            return self.cost
        return [float(level ** _POWERS[self.cost]) for level in range(self.capacity + 1)]


class Actions(Section):
    min: int = Field(1, ge=1, le=MAX_CAPACITY, description="Least non-zero draw a slot (A_min).")
    max: int = Field(1, ge=1, le=MAX_CAPACITY, description="Largest draw a slot (A_max).")
    dumping: bool = Field(True, description="Allow drawing more than the backlog asks for.")
    overdraw: bool = Field(
        False, description="Allow serving more than the charge, as the paper's update reads."
    )
    intake_limits: list[Annotated[int, Field(ge=0, le=MAX_CAPACITY)]] = Field(
        [],
        max_length=32,
        description="Curtailment: caps on a slot's harvest that the policy may choose from. "
        "[0] is an on/off switch. Taking everything is always a choice.",
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.min > self.max:
            raise ValueError(f"min must be from 1 to max ({self.max}); or raise max.")
        return self


class Reading(Section):
    """Choices that the paper leaves open."""

    smoothing_grid: Literal["auto", "nearest", "split"] = Field(
        "auto",
        description="Round Y to the nearest integer, or split it at random between neighbours. "
        "auto rounds below a smoothing of 0.5; from there on rounding would freeze Y.",
    )
    direction: Literal["rising", "sign", "moves"] = Field(
        "rising",
        description="Lambda tells rising from not rising, is the three-valued sign, or is the "
        "direction of the last move. With moves, persistence is a share of moves, not of slots.",
    )
    throughput: Literal["offered", "cell"] = Field(
        "offered", description="Count A + E with spilled harvest, or only what passes the cell."
    )
    tie_break: Literal["gentlest", "harshest"] = Field(
        "gentlest",
        description="Among policies with the same delay, take the least or the most throughput "
        "and squared charge.",
    )
    state: Literal["full", "physical"] = Field(
        "full",
        description="physical leaves out Y and Lambda: far fewer states, the cost f(W), "
        "and no persistence.",
    )


class Bounds(Section):
    """Limits on long-run averages. With none, the policy is the aging-unaware one."""

    mean_charge: float | None = Field(None, ge=0, description="Mean charge in units (Q_mu).")
    throughput: float | None = Field(None, ge=0, description="Mean of A + E a slot (N_cyc).")
    step: float | None = Field(None, ge=0, description="Mean change of charge a slot (Delta).")
    persistence: float | None = Field(
        None, ge=0, le=1, description="Share of slots (or moves) that keep their direction (V)."
    )
    fade_per_year: float | None = Field(
        None, gt=0, le=1, description="Share of the capacity lost in a year, by Millner's law."
    )
    life_years: float | None = Field(
        None, gt=0, le=1e4, description="Least years until aging.end_of_life_capacity is reached."
    )
    dropped_share: float | None = Field(
        None, ge=0, le=1, description="Share of the load lost to a full backlog."
    )
    mean_wait_slots: float | None = Field(
        None, gt=0, le=1e6, description="Mean wait of an accepted unit of load; at least 1 slot."
    )

    def given(self) -> dict[str, float]:
        return self.model_dump(exclude_none=True)


class Solving(Section):
    horizon_slots: float | None = Field(
        None,
        ge=1,
        le=1e9,
        description="Longest settling time accepted. Default: 1,000 slots, or ten times that of "
        "serving at once if this is longer; "
        "more, with a warning, if need be.",
    )
    time_limit_seconds: float | None = Field(
        None, gt=0, description="Give up after this long, with exit code 4."
    )
    fade_gap: float = Field(
        1e-3,
        ge=2e-5,
        le=0.5,
        description="Relative gap that the search under a fade bound must reach.",
    )


_ON_OFF = {"harvest": {"rate": 0.9, "burst": 10.0}, "load": {"rate": 0.8, "burst": 12.0}}


class Scenario(Versioned):
    """Everything that `solve` needs."""

    harvest: Arrivals = Arrivals.model_validate(_ON_OFF["harvest"])
    load: Arrivals = Arrivals.model_validate(_ON_OFF["load"])
    battery: Battery = Battery()
    backlog: Backlog = Backlog()
    actions: Actions = Actions()
    slot_seconds: float = Field(3600, ge=1e-3, le=SECONDS_PER_YEAR, description="Length of a slot.")
    reading: Reading = Reading()
    aging: Aging = Aging()
    bounds: Bounds = Bounds()
    solving: Solving = Solving()

    @field_validator("harvest", "load", mode="before")
    @classmethod
    def _fill_on_off(cls, given: Any, info: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        if given.get("transitions") is not None or given.get("emissions") is not None:
            return given
        defaults = _ON_OFF[info.field_name]
        return {**given, **{key: defaults[key] for key in defaults if given.get(key) is None}}

    @model_validator(mode="after")
    def _check(self) -> Self:
        usable = self.battery.capacity - self.battery.reserve
        if self.actions.min > usable:
            raise ValueError(f"actions.min: give 1 to {usable}, the battery's usable capacity.")
        if self.reading.state == "physical" and self.bounds.persistence is not None:
            raise ValueError("bounds.persistence: this bound needs `reading.state: full`.")
        return self

    def resolved(self) -> Self:
        """The scenario with the grid for Y chosen, if it leaves that to `auto`."""
        if self.reading.smoothing_grid != "auto":
            return self
        grid = "split" if self.backlog.smoothing >= HEAVY_SMOOTHING else "nearest"
        return self.changed({"reading.smoothing_grid": grid})

    @property
    def freezes_smoothed_backlog(self) -> bool:
        """Whether Y is rounded, and smoothed so heavily that it can stop short of the backlog."""
        is_rounded = self.reading.state == "full" and self.reading.smoothing_grid == "nearest"
        return is_rounded and self.backlog.smoothing >= HEAVY_SMOOTHING

    def to_yaml(self) -> str:
        """Every key with its value, as a scenario file."""
        resolved = self.resolved().model_dump(exclude_none=True)
        return yaml.safe_dump(resolved, sort_keys=False, default_flow_style=None, width=1000)

    @property
    def slots_per_year(self) -> float:
        return SECONDS_PER_YEAR / self.slot_seconds


ScenarioLike = Scenario | Mapping[str, Any] | StrPath


def load_scenario(source: ScenarioLike) -> Scenario:
    """A validated scenario from a YAML file's path or a mapping with the same keys."""
    if isinstance(source, Scenario):
        return source
    if not isinstance(source, str | os.PathLike):
        return Scenario.parse(source, "the scenario")
    advice = "Write some, like `bounds: {life_years: 10}`; `version: 1` gives the paper's system."
    return Scenario.parse(read_yaml(source, advice), str(source))
