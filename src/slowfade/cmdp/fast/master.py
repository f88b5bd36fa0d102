"""The master problem: the best mixture of the policies found so far."""

from dataclasses import dataclass

import highspy
import numpy as np

from slowfade.errors import SolverError


@dataclass(frozen=True)
class Mixture:
    """A share for each column, a price for each bound, and the value reached."""

    shares: np.ndarray
    prices: np.ndarray
    value: float


class Master:
    def __init__(self) -> None:
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("primal_feasibility_tolerance", 1e-10)
        self._highs.setOptionValue("dual_feasibility_tolerance", 1e-10)
        self._highs.setOptionValue("small_matrix_value", 1e-12)

    def cheapest(self, cost: np.ndarray, excess: np.ndarray) -> Mixture | None:
        """Least cost with no mean excess above zero. `excess` is (columns, bounds)."""
        return self._solve(cost, np.column_stack([excess, np.ones(len(cost))]))

    def nearest(self, excess: np.ndarray) -> Mixture:
        """The mixture whose largest mean excess is least; `value` is that excess."""
        count, bounds = excess.shape
        matrix = np.block(
            [[excess, np.ones((count, 1))], [-np.ones((1, bounds)), np.zeros((1, 1))]]
        )
        mixture = self._solve(np.append(np.zeros(count), 1), matrix)
        if mixture is None:
            raise SolverError("The master problem could not be solved. Try `--solver cvxpy`.")
        return Mixture(mixture.shares[:-1], mixture.prices, mixture.value)

    def _solve(self, cost: np.ndarray, matrix: np.ndarray) -> Mixture | None:
        count, rows = matrix.shape
        program = highspy.HighsLp()
        program.num_col_, program.num_row_ = count, rows
        program.col_cost_ = cost
        program.col_lower_, program.col_upper_ = np.zeros(count), np.full(count, np.inf)
        program.row_lower_ = np.append(np.full(rows - 1, -np.inf), 1)
        program.row_upper_ = np.append(np.zeros(rows - 1), 1)
        program.a_matrix_.start_ = list(range(0, rows * count + 1, rows))
        program.a_matrix_.index_ = list(range(rows)) * count
        program.a_matrix_.value_ = matrix.ravel().tolist()
        for strategy in (1, 4):  # the dual simplex method, then the primal
            self._highs.setOptionValue("simplex_strategy", strategy)
            self._highs.passModel(program)
            self._highs.run()
            if self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                solution = self._highs.getSolution()
                shares = np.maximum(solution.col_value, 0)
                prices = np.maximum(-np.array(solution.row_dual[:-1]), 0)
                return Mixture(shares, prices, float(cost @ shares))
        return None
