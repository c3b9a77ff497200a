"""A set of open sites, the milk that each takes, and the cost."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.costs.daily import plant_cost
from milkshed.siting.problem import TOLERANCE, Problem


@dataclass(frozen=True, eq=False)
class Solution:
    """With seasons, tonnes and costs are means over the year."""

    sites: frozenset[int]
    flow_farm: Ints  # these three by haul, in order of farm; every haul carries milk
    flow_site: Ints
    flow_tonnes: Floats
    intake: Floats  # by site, closed ones included
    haul_cost: float
    plant_cost: float
    size: Ints | None = None  # by site; -1 if it is closed
    seasons: tuple["Solution", ...] = ()
    uncollected: Floats | None = None  # by farm, t/day
    uncollected_cost: float = 0.0

    @property
    def total_cost(self) -> float:
        return self.haul_cost + self.plant_cost + self.uncollected_cost

    @property
    def by_season(self) -> tuple["Solution", ...]:
        return self.seasons or (self,)

    def site_by_farm(self, farms: int) -> Ints:
        """For a plan in this many whole farms: each one's site, or -1 if it ships nothing."""
        site = np.full(farms, -1)
        site[self.flow_farm] = self.flow_site
        return site


def priced(
    problem: Problem, sites: Iterable[int], farm: Ints, site: Ints, tonnes: Floats, size: Ints | None = None
) -> Solution:
    """The solution that opens `sites` and makes these hauls, with its costs added up from them.

    Where milk may be left, what is not hauled is uncollected.
    """
    opened = np.unique(sites if isinstance(sites, np.ndarray) else np.fromiter(sites, np.intp))
    order = np.argsort(farm, kind="stable")
    intake = np.bincount(site, weights=tonnes, minlength=len(problem.fixed_cost)).astype(float)
    sized = problem.at_sizes(size)
    solution = Solution(
        sites=frozenset(opened.tolist()),
        flow_farm=farm[order],
        flow_site=site[order],
        flow_tonnes=tonnes[order],
        intake=intake,
        haul_cost=float((problem.haul[farm, site] * tonnes).sum()),
        plant_cost=float(plant_cost(sized.fixed_cost, sized.unit_cost, intake)[opened].sum()),
        size=None if size is None else np.where(np.isin(np.arange(len(size)), opened), size, -1),
    )
    if problem.uncollected_cost is None:
        return solution
    left = problem.supply - np.bincount(farm, weights=tonnes, minlength=len(problem.supply))
    stays = (left > TOLERANCE / 100 * problem.supply) & ~problem.must_collect
    cost = float(left[stays] @ problem.uncollected_cost[stays])
    return replace(solution, uncollected=np.where(stays, left, 0), uncollected_cost=cost)


def over_seasons(problem: Problem, seasons: Sequence[Solution]) -> Solution:
    """The year's solution from each season's, which share their sites and sizes."""
    if problem.seasons is None:
        return seasons[0]
    weighted, count = list(zip(problem.seasons.weights, seasons, strict=True)), len(problem.must_open)
    pairs, haul = np.unique(
        np.concatenate([each.flow_farm * count + each.flow_site for each in seasons]), return_inverse=True
    )
    tonnes = np.bincount(haul, np.concatenate([weight * each.flow_tonnes for weight, each in weighted]))
    farm, site = np.divmod(pairs, count)
    mean = priced(problem, seasons[0].sites, farm, site, tonnes.astype(float), seasons[0].size)
    return replace(mean, seasons=tuple(seasons))


def assigned(
    problem: Problem, sites: Iterable[int], site_by_farm: Ints, size: Ints | None = None
) -> Solution:
    """Each farm sends all its milk to one site all year, or none if that is -1. No rule is checked."""
    opened, seasons = list(sites), []
    for season in problem.by_season:
        farms = np.flatnonzero((site_by_farm >= 0) & (season.supply > 0))
        seasons.append(priced(season, opened, farms, site_by_farm[farms], season.supply[farms], size))
    return over_seasons(problem, seasons)


def keeps_to_sizes(problem: Problem, solution: Solution) -> bool:
    """Whether every plant is within its least and largest size, in the seasons in which they bind."""
    opened = sorted(solution.sites)
    for season, found in zip(problem.at_sizes(solution.size).by_season, solution.by_season, strict=True):
        fits = found.intake <= season.max_capacity * (1 + TOLERANCE)
        if not (fits & (found.intake >= season.min_capacity * (1 - TOLERANCE)))[opened].all():
            return False
    return True
