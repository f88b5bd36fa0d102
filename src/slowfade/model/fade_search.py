"""The best occupation measure within a fade budget.

That takes a branch-and-bound search over boxes of mean charge and throughput.
"""

import heapq
import math
from dataclasses import dataclass, field

from slowfade.cmdp.certificate import scale_of
from slowfade.cmdp.problem import Bound, Weights
from slowfade.cmdp.solver import Optimum, Solver
from slowfade.control.criteria import Best
from slowfade.errors import InfeasibleError, SolverError
from slowfade.model.fade_region import Box, FadeRegion

_MOST_BOXES = 3000  # linear programs spent before giving up
_LOOSEST_GAP = 0.1  # of one box's linear program
_FINISHED_GAP = 1e-5  # at which the best box is known, whichever way the search came to it
_FINISHING_EFFORT = 4  # times the boxes that the scenario's own gap took
_MOST_POLISHES = 8  # each about squares the distance to the optimum


@dataclass(order=True)
class _Node:
    """A box that is still open, with the average costs of its relaxed optimum."""

    lower_bound: float
    box: Box = field(compare=False)
    costs: dict[str, float] = field(compare=False)


def search_within_budget(
    solver: Solver,
    region: FadeRegion,
    objective: Weights,
    linear: list[Bound],
    gap: float,
    *,
    finish: bool,
) -> Best:
    """Minimise an objective within a fade budget and some linear bounds, to a relative `gap`.

    With `finish`, it then goes on to the optimum itself, as far as a limited effort allows. Raises
    `InfeasibleError` when it is proved that nothing is within the budget and the bounds.
    """
    search = _BoxSearch(solver, region, objective, linear, gap)
    search.run()
    good_enough = search.result(gap)
    if not finish:
        return good_enough
    try:
        search.finish()
    except SolverError:  # as may happen on the very edge of what is feasible
        solver.monitor.tick()
        return good_enough
    return search.result(gap)


@dataclass
class _BoxSearch:
    """Branch and bound under a fade budget.

    A box's outer bounds give a lower bound on its optimum. Its inner bounds give a solution that is
    surely within the budget. The box with the lowest bound is split, until the two meet.
    """

    solver: Solver
    region: FadeRegion
    objective: Weights
    linear: list[Bound]
    gap: float
    _open_nodes: list[_Node] = field(default_factory=list)
    _open_gap: float = math.inf  # boxes are solved only as finely as this calls for
    _boxes: int = 1
    _best: Optimum | None = None
    _best_bounds: list[Bound] = field(default_factory=list)

    def run(self) -> None:
        """Search until the gap is closed, or no box is left."""
        if self.region.highest_mean > 0:
            most_throughput = float(self.solver.problem.costs["throughput"].max())
            whole = Box(mean_charge=(0, self.region.highest_mean), throughput=(0, most_throughput))
            self._open(whole, inherited_bound=-math.inf)
        if not self._close_gap(_MOST_BOXES):
            raise SolverError(
                f"The search under the fade budget did not close its gap in {self._boxes:,} boxes. "
                "Raise solving.fade_gap, or move the target away from the longest possible life."
            )
        if self._best is None:
            raise InfeasibleError("No policy meets the fade budget.")

    def finish(self) -> None:
        """Go on to the optimum itself, so that the answer does not depend on the way there."""
        if not self.solver.problem.is_large:
            self.gap = _FINISHED_GAP
            self._close_gap(_FINISHING_EFFORT * self._boxes)
        gap = self.solver.finest_gap
        best = self.solver.minimize(self.objective, self._best_bounds, gap)
        for _ in range(_MOST_POLISHES):
            self._best = best
            costs = self.solver.problem.averages(best.occupation)
            inner = self.region.inner(Box.at(costs), costs)
            if inner is None:
                return
            try:
                best = self.solver.minimize(self.objective, self.linear + inner, gap)
            except InfeasibleError:
                return
            gain = _gap(self._best, best.certificate.value)
            if gain > -_FINISHED_GAP:
                self._best = best
                self._best_bounds = self.linear + inner
            if gain < 100 * gap:
                return

    def result(self, promised_gap: float) -> Best:
        assert self._best is not None
        lower_bounds = [node.lower_bound for node in self._open_nodes]
        lower_bound = min([self._best.certificate.value, *lower_bounds])
        return Best(self._best, self._best_bounds, lower_bound, promised_gap)

    def _close_gap(self, most_boxes: int) -> bool:
        """Split the box with the lowest bound, again and again. False if that leads nowhere."""
        while self._open_nodes:
            node = self._open_nodes[0]
            if not self._is_settled(node):
                self._try_inside(node)
            if self._is_settled(node):
                return True
            if not node.box.wide_sides:  # its bound can rise no further, so the gap stays as it is
                return self._best is not None
            if self._boxes >= most_boxes:
                return False
            self._note_progress(node)
            heapq.heappop(self._open_nodes)
            for part in self.region.split(node.box, node.costs):
                self._open(part, node.lower_bound)
                self._boxes += 1
        return True

    def _solve(self, extra: list[Bound]) -> Optimum | None:
        gap = min(max(self.gap / 3, self._open_gap / 5), _LOOSEST_GAP)
        try:
            return self.solver.minimize(self.objective, self.linear + extra, gap)
        except InfeasibleError:
            return None

    def _open(self, box: Box, inherited_bound: float) -> None:
        """Add a box to the search, unless even its relaxation is infeasible."""
        if relaxed := self._solve(box.bounds() + self.region.outer(box)):
            lower_bound = max(relaxed.certificate.dual_bound, inherited_bound)
            costs = self.solver.problem.averages(relaxed.occupation)
            heapq.heappush(self._open_nodes, _Node(lower_bound, box, costs))

    def _try_inside(self, node: _Node) -> None:
        """Look near a box's relaxed optimum for a better solution within the budget."""
        inner = self.region.inner(node.box, node.costs)
        if inner is None:
            return
        optimum = self._solve(inner)
        if optimum is None:
            return
        if self._best is None or optimum.certificate.value < self._best.certificate.value:
            self._best = optimum
            self._best_bounds = self.linear + inner

    def _is_settled(self, node: _Node) -> bool:
        return self._best is not None and _gap(self._best, node.lower_bound) <= self.gap

    def _note_progress(self, node: _Node) -> None:
        stage = f"Searching within the fade budget, box {self._boxes}"
        if self._best is None:
            self._open_gap = 10 / self._boxes**2  # no gap is known yet, so solve ever more finely
        else:
            self._open_gap = _gap(self._best, node.lower_bound)
            stage += f" (overall gap {self._open_gap:.1e})"
        self.solver.monitor.stage = stage


def _gap(best: Optimum, lower: float) -> float:
    value = best.certificate.value
    return (value - lower) / scale_of(value)
