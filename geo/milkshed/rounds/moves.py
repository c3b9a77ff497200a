"""Opening, closing and swapping plants: which changes to a routing look good."""

from collections.abc import Container, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import combinations, product
from math import comb

import numpy as np

from milkshed.arrays import Floats
from milkshed.rounds.problem import RoundsProblem
from milkshed.rounds.reassigning import Reassigner
from milkshed.rounds.routing import Routing, Sites
from milkshed.siting.problem import TOLERANCE, Problem
from milkshed.siting.transport import transport

_LIKELY_GAIN = 0.05  # of the cost of the farms that a move takes elsewhere: what rerouting may save
_MOST_SETS = 3000


class Moves(Reassigner):
    parent: Routing

    def __init__(self, problem: RoundsProblem, parent: Routing) -> None:
        super().__init__(problem, parent)
        self._estimates: dict[Sites, float] = {}

    def best(self, tried: Container[Sites]) -> tuple[float, Sites] | None:
        """The most promising set of sites that has not been tried, and the least that it might cost."""
        best: tuple[float, Sites] | None = None
        for bound, sites in self._by_bound:
            if best is not None and bound >= best[0]:
                break
            if sites not in tried and (estimate := self._estimate(sites)) < (best[0] if best else np.inf):
                best = estimate, sites
        return best and (self.parent.cost + best[0] - self._estimate(self.parent.sites), best[1])

    @cached_property
    def _by_bound(self) -> list[tuple[float, Sites]]:
        problem, siting = self.problem, self.problem.siting
        fixed = siting.fixed_cost * problem.tanker.every_days
        required = siting.supply[np.isinf(problem.cost_if_left)].sum() * (1 - TOLERANCE)
        bounds = []
        for sites in self._neighbours():
            opened = np.array(sites, dtype=np.intp)
            if siting.max_capacity[opened].sum() >= required:
                column, cost = self._nearest(self.costs[:, opened], opened)
                moved = np.append(opened, -1)[column] != self.parent.site_of
                gain = _LIKELY_GAIN * self._now[moved].sum()
                bounds.append((cost.sum() + fixed[opened].sum() - gain, sites))
        return sorted(each for each in bounds if np.isfinite(each[0]))

    @cached_property
    def _now(self) -> Floats:
        site_of = self.parent.site_of
        return np.where(site_of < 0, 0, self.costs[np.arange(len(site_of)), site_of])

    def _neighbours(self) -> Iterator[Sites]:
        """Sets that differ by one site each way or, where those are few, by two."""
        siting, opened = self.problem.siting, set(self.parent.sites)
        leaving = [site for site in self.parent.sites if not siting.must_open[site]]
        coming = [site for site in siting.usable_sites.tolist() if site not in opened]
        doubles = (comb(len(leaving) + 1, 2) + 1) * (comb(len(coming) + 1, 2) + 1)
        most = 2 if doubles * max(len(self.problem.farms), 300) <= 300 * _MOST_SETS else 1
        for closing, opening in product(range(most + 1), repeat=2):
            if siting.plants is None or closing == opening:
                for gone, new in product(combinations(leaving, closing), combinations(coming, opening)):
                    yield tuple(sorted(opened.difference(gone).union(new)))

    def _estimate(self, sites: Sites) -> float:
        """The cost with these sites when farms may split, less what rerouting might save."""
        if sites not in self._estimates:
            problem, opened = self.problem, np.array(sites, dtype=np.intp)
            hauls = transport(self._split, sites)
            if hauls is None:
                self._estimates[sites] = np.inf
                return np.inf
            sized = problem.plants.cheapest(opened, hauls.intake[opened])[1].sum()
            cost = hauls.total_cost + (sized - hauls.plant_cost if np.isfinite(sized) else 0)
            moved = hauls.flow_site != self.parent.site_of[hauls.flow_farm]
            share = hauls.flow_tonnes / problem.load[hauls.flow_farm]
            self._estimates[sites] = cost - _LIKELY_GAIN * (self._now[hauls.flow_farm] * share)[moved].sum()
        return self._estimates[sites]

    @cached_property
    def _split(self) -> Problem:
        """One cycle as a plain siting problem, with each site at the loosest of its sizes."""
        problem, siting, days = self.problem, self.problem.siting, self.problem.tanker.every_days
        return replace(
            siting,
            supply=problem.load,
            haul=self.costs / np.where(problem.load > 0, problem.load, 1)[:, None],
            fixed_cost=siting.fixed_cost * days,
            min_capacity=siting.min_capacity * days,
            max_capacity=siting.max_capacity * days,
            whole_farms=False,
            sizes=None,
        )
