"""The siting problem, as arrays over farms and sites."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.costs.daily import delivered_cost

TOLERANCE = 1e-9
"""Supplies and sizes are met to this relative error, so rounding never decides whether a plan exists."""

_BY_SITE = ("fixed_cost", "unit_cost", "min_capacity", "max_capacity", "must_open", "must_close")


class Sizes(NamedTuple):
    """Standard sizes, of which an open site takes one. Each array is site by size."""

    capacity: Floats
    fixed_cost: Floats
    unit_cost: Floats
    min_capacity: Floats
    offered: Bools  # the other arrays count only where this is set


class Seasons(NamedTuple):
    """Sites and sizes serve all year. Capacity binds in every season, and a least size in the fullest."""

    supply: Floats  # season by farm, t/day
    weights: Floats  # shares of the year
    fullest: int


@dataclass(frozen=True, eq=False)
class Problem:
    """A new field needs a default that means "not used", and an answer from each method (rules.py)."""

    supply: Floats  # by farm, t/day; with seasons, the mean
    haul: Floats  # farm by site, cost of a tonne; inf where the haul is not allowed
    fixed_cost: Floats  # this and the next five by site; with sizes, the loosest of the site's
    unit_cost: Floats
    min_capacity: Floats
    max_capacity: Floats  # inf where there is no largest size
    must_open: Bools
    must_close: Bools
    plants: int | None = None  # exactly this many
    whole_farms: bool = False  # all of a farm's milk goes to one plant, or all stays, the whole year
    sizes: Sizes | None = None  # set by `with_sizes`
    seasons: Seasons | None = None  # set by `with_seasons`
    uncollected_cost: Floats | None = None  # by farm, of a tonne left there; inf if it must be collected

    @property
    def usable_sites(self) -> Ints:
        """Sites that may open: not closed, and with a least size that is no more than their largest."""
        return np.flatnonzero(~self.must_close & (self.min_capacity <= self.max_capacity))

    @property
    def optional_sites(self) -> Ints:
        """The usable sites that need not open."""
        usable = self.usable_sites
        return usable[~self.must_open[usable]]

    @property
    def sites_given(self) -> bool:
        return bool((self.must_open | self.must_close).all())

    @property
    def year(self) -> Seasons:
        """The seasons, or else the whole year as one."""
        return self.seasons or Seasons(self.supply[None], np.ones(1), 0)

    @property
    def fullest_supply(self) -> Floats:
        """By farm: what it gives in the season that has most milk, where least sizes bind."""
        return self.year.supply[self.year.fullest]

    @property
    def peak_supply(self) -> Floats:
        """By farm: the most that it gives in any season."""
        return self.year.supply.max(axis=0)

    @property
    def must_collect(self) -> Bools:
        """By farm: whether it has milk that may not be left."""
        has_milk = self.supply > 0
        return has_milk if self.uncollected_cost is None else has_milk & np.isinf(self.uncollected_cost)

    @property
    def plant_counts(self) -> range:
        """Numbers of plants that statuses and total capacity allow. The first is the paper's k_min."""
        optional = np.sort(self.max_capacity[self.optional_sites])[::-1]
        held = np.cumsum(np.append(self.max_capacity[self.must_open].sum(), optional))
        milk = (self.year.supply * self.must_collect).sum(axis=1).max()
        added = np.searchsorted(held * (1 + TOLERANCE), milk)
        return range(int(self.must_open.sum() + added), len(self.usable_sites) + 1)

    @property
    def allows_its_count(self) -> bool:
        """Whether `plant_counts` holds the number of plants that is asked for, or any if none is."""
        return bool(self.plant_counts) if self.plants is None else self.plants in self.plant_counts

    @property
    def sizes_or_own(self) -> Sizes:
        """The standard sizes or, without them, one size for each site: its own."""
        own = self.max_capacity, self.fixed_cost, self.unit_cost, self.min_capacity
        offered = np.ones(len(self.must_open), bool)
        return self.sizes or Sizes._make(values[:, None] for values in (*own, offered))

    @property
    def largest_sizes(self) -> Ints | None:
        """By site: the size that holds most."""
        if self.sizes is None:
            return None
        return np.where(self.sizes.offered, self.sizes.capacity, -1).argmax(axis=1)

    @property
    def by_season(self) -> list["Problem"]:
        return [self.in_season(season) for season in range(len(self.year.weights))]

    def delivered_cost(self, sites: Ints | list[int] | None = None) -> Floats:
        """Farm by site, for these sites or all: what it costs to haul a tonne there and process it."""
        if sites is None:
            return delivered_cost(self.haul, self.unit_cost)
        return delivered_cost(self.haul.take(sites, axis=1), self.unit_cost[sites])

    def outlets(self, sites: Ints) -> tuple[Floats, Floats, Floats]:
        """The delivered cost, least intake and largest intake of these sites.

        Where milk may be left, a last column stands for that, like a plant of any size.
        """
        cost, least, most = self.delivered_cost(sites), self.min_capacity[sites], self.max_capacity[sites]
        if self.uncollected_cost is None:
            return cost, least, most
        return np.column_stack([cost, self.uncollected_cost]), np.append(least, 0), np.append(most, np.inf)

    def by_outlet(self, by_site: Floats, sites: Ints) -> Floats:
        """A value for each of the `outlets` of these sites. Leaving the milk gets 0."""
        return by_site[sites] if self.uncollected_cost is None else np.append(by_site[sites], 0)

    def with_sizes(self, sizes: Sizes) -> "Problem":
        """The problem in which each open site takes one of its sizes. A site with none cannot open."""
        if not sizes.offered.shape[1]:  # one size that no site is offered says the same
            nothing = np.zeros((len(sizes.offered), 1))
            sizes = Sizes(nothing, nothing, nothing, nothing, nothing > 0)
        offered = sizes.offered & (sizes.min_capacity <= sizes.capacity)
        some = offered.any(axis=1)

        def lowest(values: Floats) -> Floats:
            return np.where(offered, values, np.inf).min(axis=1)

        return replace(
            self,
            sizes=sizes._replace(offered=offered),
            fixed_cost=np.where(some, lowest(sizes.fixed_cost), 0),
            unit_cost=np.where(some, lowest(sizes.unit_cost), 0),
            min_capacity=lowest(sizes.min_capacity),
            max_capacity=np.where(offered, sizes.capacity, 0.0).max(axis=1),
        )

    def at_sizes(self, size: Ints | None) -> "Problem":
        """The problem in which each site has the size given for it. One given -1 keeps its loosest values."""
        if size is None or self.sizes is None:
            return self
        sites = np.arange(len(size))
        has_size = (size >= 0) & self.sizes.offered[sites, size]

        def chosen(values: Floats, otherwise: Floats) -> Floats:
            return np.where(has_size, values[sites, size], otherwise)

        return replace(
            self,
            sizes=None,
            fixed_cost=chosen(self.sizes.fixed_cost, self.fixed_cost),
            unit_cost=chosen(self.sizes.unit_cost, self.unit_cost),
            min_capacity=chosen(self.sizes.min_capacity, self.min_capacity),
            max_capacity=chosen(self.sizes.capacity, self.max_capacity),
        )

    def with_seasons(self, supply: Floats, days: Iterable[float]) -> "Problem":
        """The problem with these supplies, season by farm. Of equally full seasons the first is fullest."""
        weights = np.array(list(days), dtype=float)
        weights /= weights.sum()
        milk = supply.sum(axis=1)
        fullest = int(np.argmax(milk >= milk.max() * (1 - 1e-12)))
        return replace(self, supply=weights @ supply, seasons=Seasons(supply, weights, fullest))

    def in_season(self, season: int) -> "Problem":
        if self.seasons is None:
            return self
        alone = replace(self, supply=self.seasons.supply[season], seasons=None)
        return alone if season == self.seasons.fullest else alone.without_least_sizes()

    def with_locks(self, site_by_farm: Ints) -> "Problem":
        """The problem in which all of a farm's milk must go to the site given for it; -1 leaves it free."""
        locked = site_by_farm >= 0
        barred = locked[:, None] & (site_by_farm[:, None] != np.arange(len(self.must_open)))
        price = None if self.uncollected_cost is None else np.where(locked, np.inf, self.uncollected_cost)
        return replace(self, haul=np.where(barred, np.inf, self.haul), uncollected_cost=price)

    def subset(self, farms: Ints, sites: Ints) -> "Problem":
        """The problem of these farms and sites alone."""
        return replace(
            self,
            supply=self.supply[farms],
            haul=self.haul[np.ix_(farms, sites)],
            sizes=self.sizes and Sizes._make(values[sites] for values in self.sizes),
            seasons=self.seasons and self.seasons._replace(supply=self.seasons.supply[:, farms]),
            uncollected_cost=None if self.uncollected_cost is None else self.uncollected_cost[farms],
            **{name: getattr(self, name)[sites] for name in _BY_SITE},
        )

    def with_sites(self, sites: Iterable[int]) -> "Problem":
        """The problem in which exactly these sites are open."""
        chosen = np.isin(np.arange(len(self.must_open)), list(sites))
        return replace(self, must_open=chosen, must_close=~chosen, plants=None)

    def without_least_sizes(self) -> "Problem":
        if self.sizes is not None:
            return self.with_sizes(self.sizes._replace(min_capacity=np.zeros_like(self.sizes.min_capacity)))
        return replace(self, min_capacity=np.zeros_like(self.min_capacity))
