"""Solving a scenario: optimise, break ties, make the optimum runnable, and report."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from functools import cached_property

from slowfade.cmdp.certificate import GAP_TOLERANCE, bracket, scale_of
from slowfade.cmdp.problem import Problem, Weights
from slowfade.cmdp.repair.rounds import Runnable
from slowfade.cmdp.repair.runnable import TooSlowError, make_runnable
from slowfade.cmdp.solver import Monitor, Optimum, Progress, Solver
from slowfade.cmdp.ties import break_ties
from slowfade.control.conflicts import explain, proxy_conflict
from slowfade.control.edges import with_room
from slowfade.control.optimise import Best, optimise
from slowfade.control.solution import Solution
from slowfade.errors import InfeasibleError, InputError, SolverError
from slowfade.model.averages import FADE_BOUNDS, OBJECTIVE, figures, price_per_unit
from slowfade.model.policies.policy import Policy
from slowfade.model.policies.rules import serve_at_once
from slowfade.model.scenario import Scenario, ScenarioLike, load_scenario
from slowfade.model.system import Model, build_model

SOLVERS = ("auto", "cvxpy", "fast")
SHORTEST_DEFAULT_HORIZON = 1000.0  # slots; shorter settles sooner and costs delay
_LONGEST_HORIZON = 1e7  # slots; a slower policy could not be checked, nor seen in a device's life
_MOST_STATES_FOR_FALLBACK = 5000  # on a larger model, CVXPY would take too long
_FROZEN_WARNING = (
    "At a backlog.smoothing of 0.5 or more, rounding keeps the smoothed backlog from following the "
    "backlog, so this delay means little. Set reading.smoothing_grid to split."
)


def solve(
    scenario: ScenarioLike, *, solver: str = "auto", progress: Progress | None = None
) -> Solution:
    """The policy with the least delay that meets a scenario's bounds.

    `scenario` is a YAML file's path, or a mapping with the same keys. `progress(stage, gap)` is
    called often. Raises `InputError`, `InfeasibleError` or `SolverError`.
    """
    if solver not in SOLVERS:
        raise InputError(f"Unknown solver {solver!r}. Choose one of: {', '.join(SOLVERS)}.")
    scenario = load_scenario(scenario)
    monitor = Monitor(progress, scenario.solving.time_limit_seconds)
    model = build_model(scenario)
    controller = Controller(model, solver, monitor)
    try:
        return controller.solve()
    except SolverError as error:
        if monitor.remaining <= 0:
            raise
        is_small = model.problem.states <= _MOST_STATES_FOR_FALLBACK
        if solver == "auto" and is_small and not isinstance(error, TooSlowError):
            with suppress(SolverError):
                return Controller(model, "cvxpy", monitor).solve()
        monitor.stage = "Finding nearby bounds that work"
        raise with_room(error, scenario, controller.solve, monitor) from None


def make_solver(problem: Problem, name: str, monitor: Monitor, *, persistence: bool) -> Solver:
    """The named solver, of which only that one is imported. `auto` is the fast one.

    It can merge many more states if it will not be asked about the `persistence`.
    """
    if name == "cvxpy":
        from slowfade.cmdp.linear_program import CvxpySolver

        return CvxpySolver(problem, monitor)
    from slowfade.cmdp.fast.solver import FastSolver

    names = [cost for cost in problem.costs if persistence or cost != "persistence"]
    return FastSolver(problem, monitor, names)


def _slow_warning(settling: float, horizon: float) -> str:
    return (
        f"This policy takes {settling:,.0f} slots to settle; none was found within the default "
        f"{horizon:,.0f}. Shorter runs may be far from its averages. Looser bounds settle sooner."
    )


def _verified_error(problem: Problem, runnable: Runnable) -> float:
    """The proved relative error of a policy's objective. A large one is refused."""
    objective = runnable.evaluation.averages["objective"]
    low, high = bracket(problem, runnable.policy, OBJECTIVE, runnable.evaluation.biases)
    error = max(high - objective, objective - low) / scale_of(objective)
    if not error <= GAP_TOLERANCE:
        raise SolverError(
            f"The policy's objective could be verified only to {error:.1g}. Use chains "
            "without extremely rare transitions, or a shorter solving.horizon_slots."
        )
    return error


def _shadow_prices(scenario: Scenario, problem: Problem, optimum: Optimum) -> dict[str, float]:
    """The price of each of the user's linear bounds, whose multipliers come before any others."""
    costs = problem.averages(optimum.occupation)
    linear = [name for name in scenario.bounds.given() if name not in FADE_BOUNDS]
    return {
        name: float(multiplier * price_per_unit(scenario, name, costs))
        for name, multiplier in zip(linear, optimum.duals.multipliers, strict=False)
    }


class Controller:
    """Answers for one model under any bounds; the solver's work carries over between them.

    With `averages_only`, it saves the time to choose between policies whose averages are the same.
    With `fast_repair`, the many solves that make an optimum runnable are left to the fast solver.
    """

    def __init__(
        self,
        model: Model,
        solver: str = "auto",
        monitor: Monitor | None = None,
        *,
        averages_only: bool = False,
        fast_repair: bool = False,
    ) -> None:
        self._averages_only = averages_only
        self.model = model
        self.monitor = monitor or Monitor()
        self._solver_name = solver
        is_apart = fast_repair and solver == "cvxpy"
        self._repairer = Controller(model, "fast", self.monitor) if is_apart else None
        self._solvers: dict[bool, Solver] = {}
        self._last: tuple[list[tuple[str, float]], Best] | None = None

    def solver(self, limits: Mapping[str, float]) -> Solver:
        """A solver that knows all the costs which these limits bound."""
        persistence = "persistence" in limits
        if persistence not in self._solvers:
            self._solvers[persistence] = make_solver(
                self.model.problem, self._solver_name, self.monitor, persistence=persistence
            )
        return self._solvers[persistence]

    @property
    def preference(self) -> Weights:
        """What breaks ties: the throughput plus the squared charge, as shares of their largest.

        `reading.tie_break` can reverse that.
        """
        costs = self.model.problem.costs
        sign = 1 if self.model.scenario.reading.tie_break == "gentlest" else -1
        return {name: sign / max(costs[name].max(), 1) for name in ("throughput", "charge_squared")}

    def optimum(self, limits: Mapping[str, float]) -> Best:
        """The raw optimum of the linear program with its ties broken. It need not be a policy."""
        asked = list(limits.items())
        if self._last is None or self._last[0] != asked:
            self._last = (asked, self._optimum(limits))
        return self._last[1]

    def _optimum(self, limits: Mapping[str, float]) -> Best:
        solver = self.solver(limits)
        self.monitor.stage = "Solving the linear program"
        best = optimise(solver, self.model.scenario, OBJECTIVE, limits)
        self.monitor.stage = "Breaking ties"
        optimum, face = break_ties(
            solver,
            OBJECTIVE,
            best.bounds,
            best.optimum,
            self.preference,
            unique=not self._averages_only,
        )
        return replace(best, optimum=optimum, face=face)

    def solve(self, limits: Mapping[str, float] | None = None) -> Solution:
        """Solve under the given limits, or else the scenario's."""
        scenario = self.model.scenario
        if limits is not None:
            scenario = scenario.changed({"bounds": dict(limits)})
        limits = scenario.bounds.given()
        try:
            best = self.optimum(limits)
        except InfeasibleError:
            raise explain(self.solver(limits), scenario) from None
        try:
            return self.finish(scenario, best)
        except SolverError as error:
            reason = proxy_conflict(scenario)
            if reason and self.monitor.remaining > 0:
                error.args = (f"{error}\n{reason}",)
            raise

    @cached_property
    def _default_horizon(self) -> float:
        natural = serve_at_once(self.model).evaluate().settling_steps
        if not math.isfinite(natural):
            return SHORTEST_DEFAULT_HORIZON
        return max(SHORTEST_DEFAULT_HORIZON, math.ceil(10 * natural))

    def horizon(self) -> float:
        """The slots within which a policy should settle."""
        return self.model.scenario.solving.horizon_slots or self._default_horizon

    def _runnable(self, solver: Solver, best: Best) -> tuple[Runnable, float]:
        """With no horizon set, the default is lengthened until a policy is found within it."""
        horizon = self.horizon()
        while True:
            try:
                runnable = make_runnable(
                    solver, OBJECTIVE, best.bounds, best.optimum, horizon, self.preference
                )
                return runnable, horizon
            except TooSlowError as error:
                if self.model.scenario.solving.horizon_slots or horizon >= _LONGEST_HORIZON:
                    raise
                near = horizon < error.quickest < 10 * horizon
                longer = max(1.2 * error.quickest, 1.5 * horizon) if near else 10 * horizon
                horizon = min(math.ceil(longer), _LONGEST_HORIZON)

    def finish(self, scenario: Scenario, best: Best) -> Solution:
        """Turn the optimum under a scenario's bounds into a runnable policy."""
        limits = scenario.bounds.given()
        problem = self.model.problem
        optimum = best.optimum
        solver = self.solver(limits)
        self.monitor.stage = "Making the policy runnable"
        runnable, horizon = self._runnable((self._repairer or self).solver(limits), best)
        evaluation = runnable.evaluation
        objective = evaluation.averages["objective"]
        objective_error = _verified_error(problem, runnable)
        gap = max(objective - best.lower_bound, 0) / scale_of(objective)
        allowed = GAP_TOLERANCE + (scenario.solving.fade_gap if best.boxes else 0)
        warnings = []
        if evaluation.settling_steps > self.horizon():
            warnings.append(_slow_warning(evaluation.settling_steps, self.horizon()))
        if scenario.freezes_smoothed_backlog:
            warnings.append(_FROZEN_WARNING)
        return Solution(
            status="optimal" if gap <= allowed else "feasible",
            objective=objective,
            lower_bound=min(best.lower_bound, objective),
            recurrent_classes=evaluation.recurrent_classes,
            settling_slots=evaluation.settling_steps,
            horizon_slots=horizon,
            runnable_cost=max(objective - optimum.certificate.value, 0),
            states=problem.states,
            solver=solver.name,
            averages=figures(scenario, evaluation.averages),
            shadow_prices=_shadow_prices(scenario, problem, optimum),
            certificate={
                **{f"lp_{name}": value for name, value in asdict(optimum.certificate).items()},
                "policy_bound_excess": runnable.bound_excess,
                "policy_objective_error": objective_error,
                "policy_gap": gap,
            },
            policy=Policy(replace(self.model, scenario=scenario), runnable.policy),
            occupation=optimum.occupation,
            warnings=tuple(warnings),
        )
