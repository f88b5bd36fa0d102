"""Solving a process: optimise, break ties, make the optimum runnable, and report."""

import math
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property

import numpy as np

from slowfade.cmdp.certificate import GAP_TOLERANCE, bracket, scale_of
from slowfade.cmdp.problem import combine
from slowfade.cmdp.repair.rounds import Runnable
from slowfade.cmdp.repair.runnable import TooSlowError, make_runnable
from slowfade.cmdp.solver import Monitor, Solver
from slowfade.cmdp.ties import break_ties
from slowfade.control.conflicts import explain, with_room
from slowfade.control.criteria import Best, Criteria, Limits
from slowfade.errors import InfeasibleError, InputError, SolverError

SOLVERS = ("auto", "cvxpy", "fast")
SHORTEST_DEFAULT_HORIZON = 1000.0  # slots; shorter settles sooner and costs delay
_LONGEST_HORIZON = 1e7  # slots; a slower policy could not be checked, nor seen in a device's life
_MOST_STATES_FOR_FALLBACK = 5000  # on a larger model, CVXPY would take too long


@dataclass(frozen=True, eq=False)
class Answer:
    """The numbers of a `Solution`, which documents them.

    probabilities: (pairs,) the policy.
    program: the linear program's solution, with its duals and bounds.
    """

    status: str
    objective: float
    lower_bound: float
    recurrent_classes: int
    settling_slots: float
    horizon_slots: float
    runnable_cost: float
    states: int
    solver: str
    averages: dict[str, float]
    shadow_prices: dict[str, float]
    certificate: dict[str, float]
    warnings: tuple[str, ...]
    occupation: np.ndarray = field(repr=False)
    probabilities: np.ndarray = field(repr=False)
    program: Best = field(repr=False)


class Controller:
    """Minimises one cost under any limits. The solver's work carries over between them.

    `horizon_slots` is the longest settling time that is accepted, if the user has set one. With
    `averages_only`, it saves the time to choose between policies whose averages are the same.
    """

    def __init__(
        self,
        criteria: Criteria,
        objective: str = "objective",
        *,
        solver: str = "auto",
        monitor: Monitor | None = None,
        horizon_slots: float | None = None,
        averages_only: bool = False,
    ) -> None:
        if solver not in SOLVERS:
            raise InputError(f"Unknown solver {solver!r}. Choose one of: {', '.join(SOLVERS)}.")
        self.criteria = criteria
        self.problem = criteria.problem
        self.monitor = monitor or Monitor()
        self.preference = criteria.preference(objective)
        self.unit = criteria.unit(objective)  # of the objective, as the solver sees it
        self._objective = objective
        self._weights = criteria.weights(objective)
        self._solver_name = solver
        self._horizon_slots = horizon_slots
        self._averages_only = averages_only
        self._solvers: dict[tuple[str, ...], Solver] = {}

    def solver(self, limits: Limits, name: str | None = None) -> Solver:
        """A solver that knows the costs behind these limits. Only the one in use is imported."""
        name = name or self._solver_name
        costs = self.criteria.needed_costs(self._objective, limits)
        key = () if name == "cvxpy" else tuple(costs)
        if key not in self._solvers and name == "cvxpy":
            from slowfade.cmdp.linear_program import CvxpySolver

            self._solvers[key] = CvxpySolver(self.problem, self.monitor)
        elif key not in self._solvers:
            from slowfade.cmdp.fast.solver import FastSolver

            self._solvers[key] = FastSolver(self.problem, self.monitor, costs)
        return self._solvers[key]

    def optimum(self, limits: Limits) -> Best:
        """The optimum of the linear program, with its ties broken. It need not be a policy."""
        solver = self.solver(limits)
        self.monitor.stage = "Solving the linear program"
        best = self.criteria.optimise(solver, self._weights, limits)
        if self.preference is None:
            return best
        self.monitor.stage = "Breaking ties"
        optimum = break_ties(
            solver,
            self._weights,
            best.bounds,
            best.optimum,
            self.preference,
            unique=not self._averages_only,
        )
        return replace(best, optimum=optimum)

    def explained_optimum(self, limits: Limits) -> Best:
        """Like `optimum`. If there is none, the error says which limits conflict."""
        try:
            return self.optimum(limits)
        except InfeasibleError:
            raise explain(self.criteria, self.solver(limits), limits) from None

    def solve(self, limits: Limits) -> Answer:
        """The best runnable policy. After a failure, the other solver or looser limits are tried.

        Those limits are only offered, in the error.
        """
        try:
            return self._solve(limits)
        except SolverError as error:
            if self.monitor.remaining <= 0:
                raise
            is_small = self.problem.states <= _MOST_STATES_FOR_FALLBACK
            if self._solver_name == "auto" and is_small and not isinstance(error, TooSlowError):
                with suppress(SolverError):
                    return self._with_cvxpy()._solve(limits)
            if remark := self.criteria.remark(limits):
                error.args = (f"{error}\n{remark}",)
            raise with_room(error, self.criteria, limits, self._solve, self.monitor) from None

    def _with_cvxpy(self) -> "Controller":
        return Controller(
            self.criteria,
            self._objective,
            solver="cvxpy",
            monitor=self.monitor,
            horizon_slots=self._horizon_slots,
        )

    def _solve(self, limits: Limits) -> Answer:
        return self.finish(limits, self.explained_optimum(limits))

    @cached_property
    def _natural_settling(self) -> float | None:
        return self.criteria.natural_settling()

    @property
    def horizon(self) -> float:
        """The slots within which a policy should settle."""
        if self._horizon_slots:
            return self._horizon_slots
        natural = self._natural_settling
        if natural is None or not math.isfinite(natural):
            return SHORTEST_DEFAULT_HORIZON
        return max(SHORTEST_DEFAULT_HORIZON, math.ceil(10 * natural))

    def _runnable(self, solver: Solver, best: Best) -> tuple[Runnable, float]:
        """A runnable policy, and the horizon within which it settles.

        A default horizon is lengthened until a policy is found. If nothing tells how quickly the
        process should settle, an optimum that is a policy already is kept however slow it is.
        """
        horizon = self.horizon
        is_free = not self._horizon_slots and self._natural_settling is None
        while True:
            try:
                runnable = make_runnable(
                    solver,
                    self._weights,
                    best.bounds,
                    best.optimum,
                    horizon,
                    self.preference,
                    unrepaired_horizon=_LONGEST_HORIZON if is_free else None,
                )
                return runnable, max(horizon, runnable.evaluation.settling_steps)
            except TooSlowError as error:
                if self._horizon_slots or horizon >= _LONGEST_HORIZON:
                    raise
                near = horizon < error.quickest < 10 * horizon
                longer = max(1.2 * error.quickest, 1.5 * horizon) if near else 10 * horizon
                horizon = min(math.ceil(longer), _LONGEST_HORIZON)

    def _repaired(self, limits: Limits, best: Best) -> tuple[Runnable, float]:
        """A repair takes many solves, so even after CVXPY the fast solver tries it first."""
        self.monitor.stage = "Making the policy runnable"
        try:
            return self._runnable(self.solver(limits, "fast"), best)
        except SolverError as error:
            if self._solver_name != "cvxpy" or isinstance(error, TooSlowError):
                raise
        return self._runnable(self.solver(limits), best)

    def _verified_error(self, runnable: Runnable) -> float:
        """The proved relative error of a policy's objective. A large one is refused."""
        biases = runnable.evaluation.biases
        low, high = bracket(self.problem, runnable.policy, self._weights, biases)
        error = max(high - runnable.value, runnable.value - low) / scale_of(runnable.value)
        if not error <= GAP_TOLERANCE:
            raise SolverError(
                f"The policy's objective could be verified only to {error:.1g}. Use chains "
                "without extremely rare transitions, or a shorter horizon_slots."
            )
        return error

    def _shadow_prices(self, limits: Limits, best: Best) -> dict[str, float]:
        """The price of each linear limit. Their multipliers come before any others."""
        criteria = self.criteria
        costs = self.problem.averages(best.optimum.occupation)
        linear = filter(criteria.is_linear, limits)
        prices = {}
        for name, multiplier in zip(linear, best.optimum.duals.multipliers, strict=False):
            # How far the bound's linear form moves when its limit rises by one.
            parts = criteria.ratio(name)
            shift = combine(parts.denominator, costs) if parts else 1 / criteria.unit(name)
            prices[name] = float(multiplier * shift * self.unit)
        return prices

    def finish(self, limits: Limits, best: Best) -> Answer:
        """Turn the optimum under some limits into a runnable policy."""
        runnable, horizon = self._repaired(limits, best)
        evaluation = runnable.evaluation
        settling = evaluation.settling_steps
        warnings = []
        if settling > self.horizon:
            warnings.append(
                f"This policy takes {settling:,.0f} slots to settle, against a default horizon "
                f"of {self.horizon:,.0f}. Shorter runs may be far from its averages."
            )
        gap = max(runnable.value - best.lower_bound, 0) / scale_of(runnable.value)
        unit = self.unit
        program = best.optimum.certificate
        program = replace(program, value=unit * program.value, dual_bound=unit * program.dual_bound)
        objective = unit * runnable.value
        return Answer(
            status="optimal" if gap <= GAP_TOLERANCE + best.search_gap else "feasible",
            objective=objective,
            lower_bound=min(unit * best.lower_bound, objective),
            recurrent_classes=evaluation.recurrent_classes,
            settling_slots=settling,
            horizon_slots=horizon,
            runnable_cost=max(objective - program.value, 0),
            states=self.problem.states,
            solver=self.solver(limits).name,
            averages=self.criteria.figures(evaluation.averages),
            shadow_prices=self._shadow_prices(limits, best),
            certificate={
                **{f"lp_{name}": value for name, value in asdict(program).items()},
                "policy_bound_excess": runnable.bound_excess,
                "policy_objective_error": self._verified_error(runnable),
                "policy_gap": gap,
            },
            warnings=tuple(warnings),
            occupation=best.optimum.occupation,
            probabilities=runnable.policy,
            program=best,
        )
