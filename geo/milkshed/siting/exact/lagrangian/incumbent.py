"""The best plan so far for one component."""

import numpy as np

from milkshed.arrays import Bools
from milkshed.siting.exact.lagrangian.problem_data import ProblemData
from milkshed.siting.problem import Problem
from milkshed.siting.solution import Solution
from milkshed.siting.transport import transport


class Incumbent:
    def __init__(self, problem: Problem, data: ProblemData, gap: float) -> None:
        self._problem, self._gap = problem, gap
        self.solution: Solution | None = None
        # Until there is a plan, a cost above any plan's stands in. A bound past it proves there is none.
        dearest = np.max(data.cost, axis=1, where=np.isfinite(data.cost), initial=0)
        self.cost = 1.01 * float(data.base_cost + (data.supply * dearest).sum() + data.fixed_cost.sum())
        self.cost = self.cost or 1.0

    @property
    def cutoff(self) -> float:
        """A node whose bound reaches this holds nothing worth finding."""
        return self.cost if self.solution is None else self.cost * (1 - self._gap)

    def offer(self, opened: Bools) -> None:
        """Take these sites if they are allowed and cheaper. The min-cost flow has the last word on that."""
        problem = self._problem
        if not opened[problem.must_open].all() or problem.plants not in (None, opened.sum()):
            return
        solution = transport(problem, np.flatnonzero(opened).tolist(), like=self.solution)
        if solution is not None and solution.total_cost < self.cost:
            self.solution, self.cost = solution, solution.total_cost
