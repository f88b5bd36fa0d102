"""The paper's linear program over occupation measures, written in CVXPY and solved by HiGHS.

The problem of Eq. 27 is to minimise the average cost C (Eq. 25) within bounds on the average costs
D_k (Eq. 26). With x(z, a) the long-run share of slots in state z under action a, it becomes

    minimise    sum c(z, a) x(z, a)                                              (Eq. 28)
    subject to  sum_a x(z', a) = sum x(z, a) p(z' | z, a)    for every state z'  (Eq. 29)
                sum d_k(z, a) x(z, a) <= limit_k             for every bound k   (Eq. 30)
                sum x(z, a) = 1                                                  (Eq. 31)
                x(z, a) >= 0                                                     (Eq. 32)

The policy is then x(z, a) / sum_a x(z, a) (Eq. 33), which `repair` makes runnable.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from threading import Thread
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from slowfade.cmdp.certificate import Duals
from slowfade.cmdp.fast.solver import FastSolver
from slowfade.cmdp.problem import Bound, Problem, Weights
from slowfade.cmdp.solver import Candidate, Monitor, Solver

_TIGHT = {
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-10,
    "small_matrix_value": 1e-12,
}
# HiGHS can end "optimal" with residuals far above its tolerances; another method then often works.
ATTEMPTS: tuple[Mapping[str, Any], ...] = (
    {"solver": cp.HIGHS, "highs_options": {**_TIGHT, "solver": "simplex"}},
    {"solver": cp.HIGHS, "highs_options": {**_TIGHT, "solver": "ipm"}},
    {"solver": cp.HIGHS, "highs_options": {**_TIGHT, "solver": "ipm", "presolve": "off"}},
    {"solver": cp.HIGHS, "highs_options": {}},
)

_NOISE = 1e-10  # below this a state's mass, and its shares of the actions, are rounding


class CvxpySolver(Solver):
    """Solves the whole linear program at once.

    `attempts` are sets of arguments for CVXPY's `solve`, tried until an answer passes the check.
    With `expect_feasible`, a proof of infeasibility is sought only once an attempt has failed.
    """

    name = "cvxpy"

    def __init__(
        self,
        problem: Problem,
        monitor: Monitor | None = None,
        attempts: Sequence[Mapping[str, Any]] = ATTEMPTS,
        *,
        expect_feasible: bool = False,
    ) -> None:
        super().__init__(problem, monitor)
        self._expect_feasible = expect_feasible
        self._attempts = attempts
        leaving = sparse.csr_array(
            (np.ones(problem.pairs), (problem.state, np.arange(problem.pairs)))
        )
        self._balance = problem.successors[problem.row].T - leaving

    def on(self, problem: Problem) -> Solver:
        return CvxpySolver(problem, self.monitor, self._attempts, expect_feasible=True)

    def potential(self, weights: Weights, tolerance: float) -> np.ndarray:
        """By policy iteration, since the program's duals say nothing of states with no mass."""
        return FastSolver(self.problem, self.monitor, list(weights)).potential(weights, tolerance)

    def _candidate(self, objective: Weights, bounds: Sequence[Bound], gap: float) -> Candidate:
        best = Candidate(None, Duals(np.zeros(len(bounds)), np.zeros(self.problem.states)))
        for index, options in enumerate(self._attempts):
            # HiGHS is far quicker at minimising an excess than at proving infeasibility.
            in_doubt = bounds and (index or not self._expect_feasible)
            nearest = self.attempt(None, bounds, options) if in_doubt else None
            if nearest and self._checker.proves_infeasible(bounds, nearest.duals):
                return Candidate(None, nearest.duals)
            candidate = self.attempt(objective, bounds, options)
            if candidate and candidate.occupation is not None:
                best = candidate
                checked = self._checker.optimum(
                    objective, bounds, candidate.occupation, candidate.duals
                )
                if not checked.faults():
                    break
        return best

    def attempt(
        self, objective: Weights | None, bounds: Sequence[Bound], options: Mapping[str, Any]
    ) -> Candidate | None:
        """One unchecked solve of the objective or, given none, of the largest excess."""
        problem = self.problem
        # Balance implies these zeros, but a solver's tolerance can hide a very rare way out.
        most = np.where(self._checker.repeatable, np.inf, 0)
        occupation = cp.Variable(problem.pairs, bounds=[np.zeros(problem.pairs), most])
        excess = cp.Variable(nonneg=True) if objective is None else 0
        balance = self._balance @ occupation == 0
        limits = [
            problem.cost(bound.weights) @ occupation <= bound.limit + excess for bound in bounds
        ]
        goal = excess if objective is None else problem.cost(objective) @ occupation
        program = cp.Problem(cp.Minimize(goal), [balance, cp.sum(occupation) == 1, *limits])
        self._run(program, options)
        if occupation.value is None or balance.dual_value is None:
            return None
        multipliers = np.maximum([float(limit.dual_value) for limit in limits], 0)
        measure = np.maximum(occupation.value, 0)
        measure *= (problem.by_state(measure) > _NOISE)[problem.state]
        return Candidate(measure, Duals(multipliers, balance.dual_value))

    def _run(self, program: cp.Problem, options: Mapping[str, Any]) -> None:
        """Solve in a thread, so that progress, the time limit and Ctrl-C all stay responsive."""
        self.monitor.tick()
        if "highs_options" in options:
            limited = {**options["highs_options"], "time_limit": self.monitor.remaining}
            options = {**options, "highs_options": limited}

        def solve() -> None:
            with suppress(cp.SolverError, ValueError):  # the variables then stay without values
                _solve_quietly(program, **options)

        worker = Thread(target=solve, daemon=True)
        worker.start()
        while worker.is_alive():
            worker.join(0.2)
            self.monitor.tick()


def _solve_quietly(program: cp.Problem, solver: str, **solver_options: Any) -> None:
    """The steps of `program.solve`, without its warnings: the certificate judges the answer."""
    data, chain, inverse = program.get_problem_data(solver, solver_opts=solver_options)
    answer = chain.solve_via_data(program, data, solver_opts=solver_options)
    solution = chain.invert(answer, inverse)
    if solution.status not in cp.settings.ERROR:
        program.unpack(solution)
