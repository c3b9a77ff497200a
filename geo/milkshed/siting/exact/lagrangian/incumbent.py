"""The best plan so far for one component."""

import numpy as np

from milkshed.arrays import Bools
from milkshed.siting.exact.lagrangian.assignment import QUICK, THOROUGH, Assignment, Effort
from milkshed.siting.exact.lagrangian.problem_data import ProblemData
from milkshed.siting.options import Options
from milkshed.siting.solution import Solution, keeps_to_sizes

_PROMISING = 3  # times as far above its bound as the best plan, a quick plan may still be bettered enough


class Incumbent:
    def __init__(self, options: Options, data: ProblemData, gap: float) -> None:
        self.options, self.data, self.gap = options, data, gap
        self.solution: Solution | None = None
        self._fitted: dict[bytes, float] = {}  # by set of options: the cost of a quick plan in whole farms
        # Until there is a plan, a cost above any plan's stands in. A bound past it proves there is none.
        dearest = np.max(data.cost, axis=1, where=np.isfinite(data.cost), initial=0)
        self.cost = 1.01 * float(data.base_cost + (data.by_season * dearest).sum() + data.fixed_cost.sum())
        self.cost = self.cost or 1.0

    @property
    def cutoff(self) -> float:
        """A node whose bound reaches this holds nothing worth finding."""
        return self.cost if self.solution is None else self.cost * (1 - self.gap)

    def offer(self, opened: Bools) -> None:
        """Take these options if they are allowed and cheaper.

        The min-cost flow has the last word on that. Whole farms are fitted by a heuristic, which may miss.
        """
        if not self.options.allows(opened):
            return
        if not self.options.problem.whole_farms:
            self.take(self.options.transport(opened, like=self.solution))
        elif (key := np.packbits(opened).tobytes()) not in self._fitted:
            self._fitted[key] = self._fit(opened, QUICK)

    def try_harder(self, opened: Bools, bound: float) -> None:
        """Search longer for whole farms in a set that was offered, if its quick plan promises enough."""
        quick = self._fitted[np.packbits(opened).tobytes()]
        if bound < self.cutoff and (quick == np.inf or quick - bound <= _PROMISING * (self.cost - bound)):
            self._fit(opened, THOROUGH)

    def _fit(self, opened: Bools, effort: Effort) -> float:
        cost, option_by_farm = Assignment(self.data, opened).search(self.cost, self.gap, effort)
        if cost < self.cost:
            solution = self.options.assigned(opened, self.options.site[option_by_farm])
            self.take(solution if keeps_to_sizes(self.options.problem, solution) else None)
        return cost

    def take(self, solution: Solution | None) -> None:
        if solution is not None and solution.total_cost < self.cost:
            self.solution, self.cost = solution, solution.total_cost
