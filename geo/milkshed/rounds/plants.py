"""What each site would cost as a plant, over one cycle of collection."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.costs.daily import plant_cost
from milkshed.siting.problem import TOLERANCE, Problem, Sizes


@dataclass(frozen=True, eq=False)
class Plants:
    """Arrays of site by size. Without standard sizes, each site has one size: its own."""

    fixed_cost: Floats
    unit_cost: Floats
    least: Floats
    most: Floats
    offered: Bools

    @classmethod
    def of(cls, problem: Problem, days: int) -> Self:
        by_site = problem.max_capacity, problem.fixed_cost, problem.unit_cost, problem.min_capacity
        own = Sizes._make(values[:, None] for values in (*by_site, np.ones(len(problem.must_open), bool)))
        *columns, offered = problem.sizes or own
        most, fixed, unit, least = (np.where(offered, values, 0) for values in columns)
        return cls(fixed * days, unit, least * days, most * days, offered)

    def cheapest(self, sites: Ints, intake: Floats) -> tuple[Ints, Floats]:
        """The cheapest size for the intake at each of these sites, and its cost; inf where none fits."""
        tonnes = intake[:, None]
        least, most = self.least[sites] * (1 - TOLERANCE), self.most[sites] * (1 + TOLERANCE)
        cost = plant_cost(self.fixed_cost[sites], self.unit_cost[sites], tonnes)
        cost = np.where((least <= tonnes) & (tonnes <= most) & self.offered[sites], cost, np.inf)
        return cost.argmin(axis=1), cost.min(axis=1)
