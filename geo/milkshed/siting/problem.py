"""The siting problem, as arrays over farms and sites."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.costs.daily import delivered_cost

TOLERANCE = 1e-9
"""Supplies and sizes are met to this relative error, so rounding never decides whether a plan exists."""

_BY_SITE = ("fixed_cost", "unit_cost", "min_capacity", "max_capacity", "must_open", "must_close")


@dataclass(frozen=True, eq=False)
class Problem:
    """A new field needs a default that means "not used", and an answer from each method (rules.py)."""

    supply: Floats  # by farm, t/day
    haul: Floats  # farm by site, cost of a tonne; inf where the haul is not allowed
    fixed_cost: Floats  # this and the rest by site
    unit_cost: Floats
    min_capacity: Floats
    max_capacity: Floats  # inf where there is no largest size
    must_open: Bools
    must_close: Bools
    plants: int | None = None  # exactly this many
    whole_farms: bool = False

    @property
    def usable_sites(self) -> Ints:
        """Sites that may open: not closed, and with a least size that is no more than their largest."""
        return np.flatnonzero(~self.must_close & (self.min_capacity <= self.max_capacity))

    @property
    def sites_given(self) -> bool:
        return bool((self.must_open | self.must_close).all())

    @property
    def plant_counts(self) -> range:
        """Numbers of plants that statuses and total capacity allow. The first is the paper's k_min."""
        usable = self.usable_sites
        optional = np.sort(self.max_capacity[usable[~self.must_open[usable]]])[::-1]
        held = np.cumsum(np.append(self.max_capacity[self.must_open].sum(), optional))
        added = np.searchsorted(held * (1 + TOLERANCE), self.supply.sum())
        return range(int(self.must_open.sum() + added), len(usable) + 1)

    def delivered_cost(self, sites: Ints | list[int] | None = None) -> Floats:
        """Farm by site, for these sites or all: what it costs to haul a tonne there and process it."""
        if sites is None:
            return delivered_cost(self.haul, self.unit_cost)
        return delivered_cost(self.haul.take(sites, axis=1), self.unit_cost[sites])

    def subset(self, farms: Ints, sites: Ints) -> "Problem":
        """The problem of these farms and sites alone."""
        by_site = {name: getattr(self, name)[sites] for name in _BY_SITE}
        return replace(self, supply=self.supply[farms], haul=self.haul[np.ix_(farms, sites)], **by_site)

    def with_sites(self, sites: Iterable[int]) -> "Problem":
        """The problem in which exactly these sites are open."""
        chosen = np.isin(np.arange(len(self.must_open)), list(sites))
        return replace(self, must_open=chosen, must_close=~chosen, plants=None)

    def without_least_sizes(self) -> "Problem":
        return replace(self, min_capacity=np.zeros_like(self.min_capacity))
