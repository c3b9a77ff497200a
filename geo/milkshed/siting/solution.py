"""A set of open sites, the milk that each takes, and the cost."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.costs.daily import plant_cost
from milkshed.siting.problem import Problem


@dataclass(frozen=True, eq=False)
class Solution:
    sites: frozenset[int]
    flow_farm: Ints  # these three by haul, in order of farm; every haul carries milk
    flow_site: Ints
    flow_tonnes: Floats
    intake: Floats  # by site, closed ones included
    haul_cost: float
    plant_cost: float

    @property
    def total_cost(self) -> float:
        return self.haul_cost + self.plant_cost


def priced(problem: Problem, sites: Iterable[int], farm: Ints, site: Ints, tonnes: Floats) -> Solution:
    """The solution that opens `sites` and makes these hauls, with its costs added up from them."""
    opened = sorted({int(j) for j in sites})
    order = np.argsort(farm, kind="stable")
    intake = np.bincount(site, weights=tonnes, minlength=len(problem.fixed_cost)).astype(float)
    return Solution(
        sites=frozenset(opened),
        flow_farm=farm[order],
        flow_site=site[order],
        flow_tonnes=tonnes[order],
        intake=intake,
        haul_cost=float((problem.haul[farm, site] * tonnes).sum()),
        plant_cost=float(plant_cost(problem.fixed_cost, problem.unit_cost, intake)[opened].sum()),
    )
