"""What each site would cost as a plant, over one cycle of collection."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.costs.daily import plant_cost
from milkshed.siting.problem import TOLERANCE, Problem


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
        *columns, offered = problem.sizes_or_own
        most, fixed, unit, least = (np.where(offered, values, 0) for values in columns)
        return cls(fixed * days, unit, least * days, most * days, offered)

    def cheapest(self, sites: Ints, intake: Floats) -> tuple[Ints, Floats]:
        """The cheapest size for the intake at each of these sites, and its cost; inf where none fits."""
        tonnes = intake[:, None]
        least, most = self.least[sites] * (1 - TOLERANCE), self.most[sites] * (1 + TOLERANCE)
        cost = plant_cost(self.fixed_cost[sites], self.unit_cost[sites], tonnes)
        cost = np.where((least <= tonnes) & (tonnes <= most) & self.offered[sites], cost, np.inf)
        return cost.argmin(axis=1), cost.min(axis=1)
