"""The best plan so far for one component."""

import numpy as np

from milkshed.arrays import Bools
from milkshed.siting.exact.lagrangian.assignment import Assignment
from milkshed.siting.exact.lagrangian.problem_data import ProblemData
from milkshed.siting.options import Options
from milkshed.siting.solution import Solution, keeps_to_sizes


class Incumbent:
    def __init__(self, options: Options, data: ProblemData, gap: float) -> None:
        self.options, self.data, self.gap = options, data, gap
        self.solution: Solution | None = None
        self._offered: set[bytes] = set()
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
        elif (key := np.packbits(opened).tobytes()) not in self._offered:
            self._offered.add(key)
            option_by_farm = Assignment(self.data, opened).search(self.cost, self.gap)
            if option_by_farm is not None:
                solution = self.options.assigned(opened, option_by_farm)
                self.take(solution if keeps_to_sizes(self.options.problem, solution) else None)

    def take(self, solution: Solution | None) -> None:
        if solution is not None and solution.total_cost < self.cost:
            self.solution, self.cost = solution, solution.total_cost
