"""The frontier's table: one row for each policy, scored under every aging law.

For a fair comparison with the direct bound, the paper's bounds are tuned to each fade budget. The
bound on the mean charge sets the fade, and is found as a root. The other three are either left out,
or held at the averages of a good policy. Every trial is an optimum with its ties broken, so the
fade is a function of the bounds alone.
"""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq
from scipy.stats import kendalltau

from slowfade.aging.laws import LAWS, wear_by_law
from slowfade.cmdp.solver import Monitor
from slowfade.control.controller import Controller
from slowfade.errors import InfeasibleError, SolverError
from slowfade.model.averages import FADE_BOUNDS, PAPER_BOUNDS
from slowfade.model.default_bounds import bounds_by_rule
from slowfade.model.scenario import Scenario
from slowfade.model.simulation import sample_history
from slowfade.model.system import Model, Policy, build_model

_FIRST_STEP = 0.01  # of the mean charge, in the search for values on both sides of the budget
_PRECISION = 1e-4  # of the mean charge

SCORING_SLOTS = 400_000  # longer runs score Xu's law with less noise
SCORING_SEED = 12
OTHER_LAWS = [name for name in LAWS if name != "millner"]
FAMILIES = ("unaware", "at_once", "aware", "tuned", "mean", "cap", "matched", "direct")
_MOST_CAPS = 16  # points on the cap's curve, at two searches each
_SHOWN = (
    "life_years",
    "fade_per_year",
    "mean_wait_slots",
    "dropped_share",
    "mean_charge",
    "charge_std",
    "throughput",
)


class Trial(NamedTuple):
    """One choice of limits, with the delay and the fade of the optimum within them."""

    limits: dict[str, float]
    objective: float
    fade: float


def _trial(controller: Controller, limits: dict[str, float]) -> Trial | None:
    with suppress(InfeasibleError, SolverError):
        costs = controller.problem.averages(controller.optimum(limits).optimum.occupation)
        fade = controller.criteria.figures(costs)["fade_per_year"]
        return Trial(limits, costs["objective"], fade)
    controller.monitor.tick()
    return None


def tune_mean(
    controller: Controller, others: Mapping[str, float], budget: float, guess: float
) -> Trial | None:
    """The loosest bound on the mean charge near `guess` that keeps the fade within the budget."""
    capacity = controller.problem.costs["mean_charge"].max()

    @cache
    def trial(mean: float) -> Trial | None:
        return _trial(controller, {**others, "mean_charge": mean})

    def excess(mean: float) -> float:
        """The logarithm of the fade over the budget. Too tight a bound counts as under it."""
        found = trial(mean)
        return math.log(found.fade / budget) if found else -1

    low = high = guess
    step = _FIRST_STEP * max(guess, 1)
    while excess(low) > 0 and low > 0:
        low, high = max(low - step, 0), low
        step *= 2
    while excess(high) <= 0 and high < capacity:
        low, high = high, min(high + step, capacity)
        step *= 2
    is_bracketed = excess(low) <= 0 < excess(high)
    root = brentq(excess, low, high, rtol=_PRECISION / 10) if is_bracketed else high
    found = trial(float(f"{root * (1 - _PRECISION):.5g}"))
    return found if found and found.fade <= budget else None


def tune_all(
    controller: Controller, others: Mapping[str, float], budget: float, good: Mapping[str, float]
) -> Trial | None:
    """Hold the other three bounds at the figures of a `good` policy, and tune the mean's."""
    held = {
        name: controller.criteria.outward(name, good[name])
        for name in PAPER_BOUNDS[1:]
        if name in controller.problem.costs
    }
    return tune_mean(controller, {**others, **held}, budget, guess=good["mean_charge"])


class _Entry(NamedTuple):
    """A policy on the chart, its family, and its setting in words. It is None if none was found."""

    family: str
    setting: str
    policy: Policy | None


def _setting(limits: Mapping[str, float]) -> str:
    return "; ".join(f"{name} {limit:.6g}" for name, limit in limits.items())


class _Contenders:
    """Makes the policies of every family.

    The scenario's bounds on service, which are those on dropped load and on waiting, hold for every
    policy that is optimised.
    """

    def __init__(self, model: Model, monitor: Monitor | None) -> None:
        self._model = model
        self._scenario = model.scenario
        self._controller = Controller(
            model.criteria, monitor=monitor, horizon_slots=model.scenario.solving.horizon_slots
        )
        self._tuner = Controller(model.criteria, monitor=monitor, averages_only=True)
        given = self._scenario.bounds.given()
        self._paper_limits = {name: given[name] for name in given if name in PAPER_BOUNDS}
        self._service = {
            name: given[name] for name in given if name not in PAPER_BOUNDS + FADE_BOUNDS
        }

    def entries(self, points: int) -> Iterator[_Entry]:
        unaware = self._controller.solve(self._service)
        yield _Entry("unaware", _setting(self._service), Policy(self._model, unaware.probabilities))
        aware_limits = self._paper_limits or bounds_by_rule(self._scenario, unaware.averages)
        yield self._solved("aware", aware_limits)
        yield _Entry("at_once", "", self._model.serve_at_once())
        yield from self._caps()
        yield from self._life_targets(self._budgets(unaware.averages["fade_per_year"], points))

    def _solved(self, family: str, extra_limits: Mapping[str, float]) -> _Entry:
        limits = self._service | dict(extra_limits)
        policy = None
        with suppress(InfeasibleError, SolverError):
            answer = self._controller.finish(limits, self._controller.optimum(limits))
            policy = Policy(self._model, answer.probabilities)
        self._controller.monitor.tick()
        return _Entry(family, _setting(limits), policy)

    def _caps(self) -> Iterator[_Entry]:
        """Each charge cap, the best policy of its life, and the best that also drops no more."""
        battery = self._scenario.battery
        caps = np.unique(np.linspace(battery.reserve + 1, battery.capacity, _MOST_CAPS).round())
        for cap in caps[:-1]:
            setting = f"cap {cap:g}"
            rule = self._model.serve_at_once(int(cap))
            yield _Entry("cap", setting, rule)
            reached = rule.evaluate().averages
            same = {
                name: min(reached[name] * (1 + 1e-6), 1)
                for name in ("fade_per_year", "dropped_share")
            }
            yield self._solved("direct", {"fade_per_year": same["fade_per_year"]})
            yield self._solved("matched", same)._replace(setting=setting)

    def _budgets(self, unaware_fade: float, points: int) -> np.ndarray:
        """Yearly fades that fall evenly in the logarithm, to just above the least possible."""
        solver = self._controller.solver(self._service)
        least = self._model.criteria.tightest(solver, "fade_per_year", self._service)
        assert least is not None
        budgets = np.geomspace(unaware_fade, min(1.01 * least, unaware_fade), points + 1)[1:]
        return np.unique([min(float(f"{budget:.3g}"), 1) for budget in budgets])[::-1]

    def _life_targets(self, budgets: np.ndarray) -> Iterator[_Entry]:
        """The best policy for each budget, and then the paper's bounds as tuned to them."""
        tuned: dict[tuple[str, str], dict[str, float]] = {}
        for budget in budgets:
            direct = self._solved("direct", {"fade_per_year": float(budget)})
            yield direct
            if direct.policy:
                for family, trial in self._tuned(budget, direct.policy.evaluate().averages).items():
                    tuned[family, _setting(trial.limits)] = trial.limits
        for (family, _), limits in tuned.items():
            yield self._solved(family, limits)

    def _tuned(self, budget: float, good: Mapping[str, float]) -> dict[str, Trial]:
        """By family, the best bounds found for a budget, from the figures of a `good` policy."""
        alone = tune_mean(self._tuner, self._service, budget, guess=good["mean_charge"])
        together = tune_all(self._tuner, self._service, budget, good)
        trials = [trial for trial in (alone, together) if trial]
        best = min(trials, key=lambda trial: round(trial.objective, 6), default=None)
        return {family: trial for family, trial in (("mean", alone), ("tuned", best)) if trial}


def _row(entry: _Entry) -> dict[str, Any]:
    """Millner's figures are exact. The other laws need a path, so they score one long run."""
    row: dict[str, Any] = {"family": entry.family, "setting": entry.setting}
    if entry.policy is None:
        return row | {"status": "no policy"}
    scenario = entry.policy.model.scenario
    exact = entry.policy.evaluate()
    usual_state = int(exact.mass.argmax())
    history = sample_history(entry.policy, SCORING_SLOTS, SCORING_SEED, usual_state)
    wear = wear_by_law(history.usage(scenario), scenario.aging)
    return row | {
        "status": "ok",
        "objective": exact.averages["objective"],
        **{name: exact.averages[name] for name in _SHOWN},
        **{f"{law}_life_years": wear[law].life_years for law in OTHER_LAWS},
    }


def _saving(table: pd.DataFrame, life: str) -> np.ndarray:
    """How much less the direct bound ages the battery than each policy, at that policy's delay."""
    curve = table[table.family.isin(["unaware", "direct"])].dropna(subset="objective")
    curve = curve.groupby(curve.objective.round(9))[life].max()
    if len(curve) < 2:
        return np.full(len(table), math.nan)
    delay = table.objective.round(9).clip(upper=curve.index[-1])
    log_direct_life = PchipInterpolator(curve.index, np.log(curve), extrapolate=False)
    saving = 1 - table[life] / np.exp(log_direct_life(delay))
    return saving.round(4).to_numpy() + 0.0  # adding 0 turns -0 to 0


def _sort_key(column: pd.Series) -> pd.Series:
    return column.map(FAMILIES.index) if column.name == "family" else column


def frontier_table(scenario: Scenario, points: int, monitor: Monitor | None = None) -> pd.DataFrame:
    """A row for each policy of every family, with `points` life targets.

    `saving` is interpolated along the direct policies, and capped at the last of them.

    A `matched` policy has the same life as a charge cap and drops no more, so the cap's
    `matched_delay_saving` is the gain that owes nothing to dropping load.
    """
    contenders = _Contenders(build_model(scenario), monitor)
    table = pd.DataFrame([_row(entry) for entry in contenders.entries(points)])
    table = table.sort_values(["family", "life_years"], key=_sort_key).reset_index(drop=True)
    table["saving"] = _saving(table, "life_years")
    for law in OTHER_LAWS:
        table[f"{law}_saving"] = _saving(table, f"{law}_life_years")
    matched = table[table.family == "matched"].set_index("setting").objective
    delay_saving = 1 - table.setting.map(matched) / table.objective
    return table.assign(matched_delay_saving=delay_saving.where(table.family == "cap").round(4))


def summarise(table: pd.DataFrame) -> pd.DataFrame:
    """By law and rival, the saving's range; and Kendall's tau against Millner's order."""
    solved = table[table.status == "ok"]
    rows = []
    for law in ("millner", *OTHER_LAWS):
        prefix = "" if law == "millner" else f"{law}_"
        agreement = kendalltau(solved.life_years, solved[f"{prefix}life_years"]).statistic
        for family, saving in solved.groupby("family", sort=False)[f"{prefix}saving"]:
            if family not in ("direct", "matched", "unaware"):
                rows.append((law, family, len(saving), saving.min(), saving.max(), agreement))
    columns = ["law", "family", "policies", "least_saving", "most_saving", "rank_agreement"]
    return pd.DataFrame(rows, columns=columns)
