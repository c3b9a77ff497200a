"""The exact methods' view of a problem: each way of opening a site is an option, and a site takes one."""

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.costs.daily import delivered_cost
from milkshed.siting.problem import Problem
from milkshed.siting.solution import Solution, assigned
from milkshed.siting.transport import transport


class Options:
    """An option is a usable site at one of its sizes. They come in order of site.

    Where milk may be left, that is one more site, which must open, holds anything and costs the price.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, sites, sizes = problem, len(problem.must_open), problem.sizes_or_own
        self._places = np.nonzero(sizes.offered & np.isin(np.arange(sites), problem.usable_sites)[:, None])
        self._real = len(self._places[0])
        extra = int(problem.uncollected_cost is not None)

        def by_option(values: Floats, left: float) -> Floats:
            return np.append(values[self._places], [left] * extra).astype(float)

        self.site: Ints = np.append(self._places[0], np.full(extra, sites))
        self.fixed_cost, self.unit_cost = by_option(sizes.fixed_cost, 0), by_option(sizes.unit_cost, 0)
        self.least, self.most = by_option(sizes.min_capacity, 0), by_option(sizes.capacity, np.inf)
        self.must_open: Bools = np.append(problem.must_open, np.ones(extra, bool))  # by site
        self.plants = None if problem.plants is None else problem.plants + extra
        self.haul = problem.haul  # farm by site
        if problem.uncollected_cost is not None:
            self.haul = np.column_stack([problem.haul, problem.uncollected_cost])

    def __len__(self) -> int:
        return len(self.site)

    def delivered_cost(self) -> Floats:
        """Farm by option, of a tonne."""
        return delivered_cost(self.haul.take(self.site, axis=1), self.unit_cost)

    def taken(self, sites: frozenset[int], size: Ints | None) -> Bools:
        """By option: whether a plan with these sites and sizes takes it."""
        site, its_size = self._places
        taken = np.isin(site, list(sites)) & (True if size is None else size[site] == its_size)
        return np.append(taken, np.ones(len(self) - self._real, bool))

    def allows(self, taken: Bools) -> bool:
        """Whether these options keep to the statuses and the number of plants, with one size to a site."""
        count = np.bincount(self.site[taken], minlength=len(self.must_open))
        return bool(((self.must_open <= count) & (count <= 1)).all()) and self.plants in (None, count.sum())

    def plants_of(self, taken: Bools) -> tuple[list[int], Ints | None]:
        """The open sites, and the size by site."""
        site, its_size = (values[taken[: self._real]] for values in self._places)
        size = np.full(len(self.problem.must_open), -1)
        size[site] = its_size
        return site.tolist(), None if self.problem.sizes is None else size

    def transport(self, taken: Bools, like: Solution | None = None) -> Solution | None:
        """The cheapest plan with these options, and farms free to split."""
        return transport(self.problem, *self.plants_of(taken), like=like)

    def assigned(self, taken: Bools, site_by_farm: Ints) -> Solution:
        """The plan with these options in which each farm goes wholly to its site; nowhere for -1."""
        sites, size = self.plants_of(taken)
        return assigned(
            self.problem, sites, np.where(site_by_farm < len(self.problem.must_open), site_by_farm, -1), size
        )
