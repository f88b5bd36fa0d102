"""The replication's parameters, as in `config/config.yaml`. Each section feeds its own rules."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Annotated, Any, Self

import yaml
from pydantic import BeforeValidator, Field, model_validator

from slowfade.common.bundled import root
from slowfade.common.schema import Section, Versioned
from slowfade.errors import InputError
from slowfade.model.scenario import Bounds, Scenario

Seed = Annotated[int, Field(ge=0, description="Seed of the random numbers.")]
Share = Annotated[float, Field(gt=0, lt=1)]
Changes = dict[str, Any]
SWEEPS = ("rate_sweep", "burst_sweep")


@cache
def our_settings() -> dict[str, Any]:
    """The settings of our own study, as `config/config.yaml` gives them."""
    return yaml.safe_load((root() / "config/config.yaml").read_text(encoding="utf-8"))


def changes_to(section: str, reading: Changes) -> Changes:
    """A reading's changes to a sweep, or to the scenario, whose keys have no prefix."""
    found = {}
    for key, value in reading.items():
        head, _, rest = key.partition(".")
        if head == section and head in SWEEPS:
            found[rest] = value
        elif section == "scenario" and head not in SWEEPS:
            found[key] = value
    return found


class Sweep(Section):
    key: str = Field(description="The dotted scenario key to vary.")
    values: list[float] = Field(min_length=2, max_length=500, description="Its values.")
    fixed: Changes = Field({}, description="Other scenario keys to set, by dotted name.")
    up_to: float | None = Field(None, description="Leave out the values above this one.")

    @property
    def points(self) -> list[float]:
        """The values in rising order. The lowest two are never left out."""
        values = sorted(set(self.values))
        highest = math.inf if self.up_to is None else self.up_to
        return values[:2] + [value for value in values[2:] if value <= highest]

    def at(self, base: Scenario, value: float) -> Scenario:
        """The scenario at one of the values."""
        return base.changed({**self.fixed, self.key: value})

    def misfit(self, base: Scenario) -> str:
        """Why no value suits a scenario. It is empty unless that source has no rate and burst."""
        source, _, name = self.key.partition(".")
        if name in ("rate", "burst") and base.value(f"{source}.transitions"):
            return f"The {source} is given as a chain, so it has no {name} to sweep."
        return ""


class Walks(Section):
    persistences: list[Share] = Field(min_length=2, max_length=6, description="Values of p.")
    largest_steps: list[Annotated[int, Field(ge=1, le=16)]] = Field(
        min_length=2, max_length=4, description="Values of delta_max."
    )
    steps: int = Field(ge=10, le=5000, description="Length of a walk (tau).")
    walks: int = Field(ge=100, le=10**7, description="Walks simulated for each case.")
    seed: Seed


class MonteCarlo(Section):
    trace_slots: int = Field(
        ge=10, le=10**6, description="Length of a trace; the paper's is 1,000."
    )
    trace_runs: int = Field(ge=100, le=10**7, description="Traces for the spread of saturation.")
    check_slots: int = Field(ge=100, le=10**8, description="Length of a run that checks averages.")
    check_runs: int = Field(ge=2, le=10**6, description="Number of such runs.")
    confidence: float = Field(gt=0, lt=1, description="Level of every interval.")
    seed: Seed


class Reported(Section):
    unaware: float = Field(gt=0, lt=1, description="The paper's saturation without bounds.")
    aware: float = Field(gt=0, lt=1, description="The paper's saturation with bounds.")


class Calibration(Section):
    keys: list[str] = Field(
        [
            "harvest.rate",
            "load.rate",
            "harvest.burst",
            "load.burst",
            "bounds.mean_charge",
            "bounds.throughput",
            "bounds.step",
            "bounds.persistence",
        ],
        min_length=2,
        description="Scenario keys that the search may move.",
    )
    iterations: int = Field(10, ge=1, le=100, description="Steps from each start.")


class Mixture(Section):
    bounds: Bounds
    horizons: list[Annotated[float, Field(ge=1)]] = Field(
        min_length=1, description="Settling times at which to price a runnable policy."
    )
    slots: int = Field(ge=100, le=10**7, description="Length of the runs shown.")
    runs: int = Field(ge=1, le=10**4, description="Number of runs of each policy.")
    seed: Seed


class Deviation(Section):
    steps: list[Annotated[float, Field(ge=0)]] = Field(min_length=1, description="Bounds on Delta.")
    persistences: list[Annotated[float, Field(ge=0, le=1)]] = Field(
        min_length=1, description="Bounds on V."
    )
    move_persistences: list[Annotated[float, Field(ge=0, le=1)]] = Field(
        min_length=1, description="Bounds on V when it counts moves only."
    )


class BoundGrid(Section):
    mean_charges: list[Annotated[float, Field(ge=0)]] = Field(
        min_length=1, description="Bounds on the mean charge."
    )
    steps: list[Annotated[float, Field(ge=0)]] = Field(
        min_length=1, description="Bounds on Delta; each is tried with each mean charge."
    )


class FrontierStudy(Section):
    points: int = Field(ge=3, le=100, description="Life targets along the frontier.")
    pictured_life_years: float = Field(gt=0, description="The target whose policy is pictured.")
    pictured_cap: int = Field(ge=1, description="The charge cap whose rule is pictured.")


def _without_removed(given: Any) -> Any:
    """Snakemake merges configurations, so null is the only way to remove a named entry."""
    if not isinstance(given, dict):
        return given
    return {name: changes for name, changes in given.items() if changes is not None}


NamedChanges = Annotated[dict[str, Changes], BeforeValidator(_without_removed)]


class Sensitivity(Section):
    trace_runs: int = Field(ge=100, le=10**7, description="Traces for each reading's saturation.")
    readings: NamedChanges = Field(
        min_length=1,
        description="Named changes to the scenario, or to a sweep, as in rate_sweep.up_to. The "
        "first is the baseline. Those named swapped... are also drawn in Fig. 10.",
    )

    def groups(self) -> list[dict[str, Changes]]:
        """The readings, one to a job. Those that keep the system share solves, and so one job."""
        keeping = ("aging.", "slot_seconds", "bounds.", *SWEEPS)
        shared = {
            name: changes
            for name, changes in self.readings.items()
            if all(key.startswith(keeping) for key in changes)
        }
        alone = [{name: changes} for name, changes in self.readings.items() if name not in shared]
        return [shared, *alone] if shared else alone


class Search(Section):
    trace_runs: int = Field(ge=100, le=10**7, description="Traces for each variant's saturation.")
    sources: NamedChanges = Field(
        min_length=1, description="Named ways in which the sources may have been misprinted."
    )
    models: NamedChanges = Field(
        min_length=1, description="Named changes to the model; each is tried with each source."
    )


@contextmanager
def _blaming(place: str) -> Iterator[None]:
    """Report a derived scenario's last fault under the part of the study that made it."""
    try:
        yield
    except InputError as error:
        key, text = list(error.faults.items())[-1]
        raise ValueError(f"{place}: {key}: {text}" if key else f"{place}: {text}") from None


class Study(Versioned):
    scenario: Scenario
    rate_sweep: Sweep
    burst_sweep: Sweep
    walk: Walks
    monte_carlo: MonteCarlo
    reported: Reported
    mixture: Mixture
    deviation: Deviation
    bound_grid: BoundGrid
    frontier: FrontierStudy
    sensitivity: Sensitivity
    search: Search
    calibration: Calibration | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        """Try every derived scenario now, so that none is refused in the middle of a run."""
        if self.scenario.reading.state != "full":
            raise ValueError("scenario.reading.state: the replication needs the full state.")
        for name in SWEEPS:
            sweep = getattr(self, name)
            with _blaming(name):
                for value in [] if sweep.misfit(self.scenario) else sweep.points:
                    sweep.at(self.scenario, value)
        for key in self.calibration.keys if self.calibration else ():
            value = self.scenario.value(key)
            if not isinstance(value, float) or value <= 0:
                raise ValueError(
                    f"calibration.keys: {key} must be a positive real number in the scenario."
                )
        for name, changes in self.sensitivity.readings.items():
            place = f"sensitivity.readings.{name}"
            if not re.fullmatch(r"\w+", name, re.ASCII):
                raise ValueError(f"{place}: name it with letters, digits and underscores.")
            with _blaming(place):
                self.scenario.changed(changes_to("scenario", changes))
                for sweep_name in SWEEPS:
                    getattr(self, sweep_name).changed(changes_to(sweep_name, changes))
        # A variant that does not suit this scenario is listed as such; a misspelt one is not.
        for part in ("sources", "models"):
            for name, changes in getattr(self.search, part).items():
                with _blaming(f"search.{part}.{name}"):
                    Scenario().changed(changes)
        return self
