"""Fitting the farms to a set of sites, with as much of an earlier routing as can be kept."""

from functools import cached_property

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.rounds.attaching import attach, attached
from milkshed.rounds.budget import Budget
from milkshed.rounds.partition import partition
from milkshed.rounds.problem import Round, RoundsProblem
from milkshed.rounds.routing import Routing, Sites, routing

_OWN_WEIGHT = 0.25
_BREAKING_UP = 1.1  # where a round cannot go whole, its farms are reckoned this much dearer
_NEAREST_SITES = 4


def trip_shares(problem: RoundsProblem) -> Floats:
    """Farm by site, a first guess at a farm's cost: its share of a trip there and back in a full tanker."""
    trip = np.where(problem.alone, problem.trip_cost, 10 * problem.back_cost)
    with np.errstate(invalid="ignore"):
        shares = problem.farm_cost + trip * (problem.call / problem.capacity)[:, None]
    return np.where(problem.eligible & (problem.load > 0)[:, None], shares, np.inf)


class Reassigner:
    """With no `parent`, every farm starts on a round of its own."""

    def __init__(self, problem: RoundsProblem, parent: Routing | None = None) -> None:
        self.problem, self.parent = problem, parent

    @cached_property
    def costs(self) -> Floats:
        """Farm by site: the farm's share of its round, were the round to go to that site."""
        problem, shares = self.problem, trip_shares(self.problem)
        rounds = [each for each in self.parent.rounds if each.cost < np.inf] if self.parent else []
        if not rounds:
            return shares
        farms = np.array([farm for each in rounds for farm in each.farms])
        sizes = np.array([len(each.farms) for each in rounds])
        its, first = np.repeat(np.arange(len(rounds)), sizes), np.cumsum(sizes) - sizes
        weight = (problem.call[farms] / np.bincount(its, problem.call[farms])[its])[:, None]
        whole = attach(problem, [each.farms for each in rounds], np.arange(shares.shape[1]))[0][its]
        own, summed = shares[farms], np.add.reduceat(shares[farms], first)
        detours = np.array([each.cost - summed[row, each.site] for row, each in enumerate(rounds)])
        with np.errstate(invalid="ignore"):
            # A farm's own distance decides which part of a round goes, where only a part can.
            together = weight * whole + _OWN_WEIGHT * (own - weight * summed[its])
        apart = _BREAKING_UP * (own + weight * detours.clip(0)[its, None])
        shares[farms] = np.where(np.isfinite(whole), together, apart)
        return shares.clip(0)

    def to(self, sites: Sites, budget: Budget) -> Routing | None:
        """The parent's rounds, taken to these sites; None if the farms could not be fitted to them."""
        problem, opened = self.problem, np.array(sites, dtype=np.intp)
        costs = self.costs[:, opened]
        if self.parent is not None and sites != self.parent.sites:
            # The search has weighed the plants that stay, so a farm prefers its own among them.
            staying = np.isin(opened, self.parent.sites)
            least = np.where(staying, costs, np.inf).min(axis=1, initial=np.inf, keepdims=True)
            costs = np.where(self.parent.site_of[:, None] == opened, 0.999 * least, costs)
        site_of = np.append(opened, -1)[self._nearest(costs, opened)[0]]
        if problem.plants.offered.shape[1] == 1 and self._fits(opened, site_of):
            return self.following(sites, site_of)
        for nearest, spare in ((_NEAREST_SITES, 60), (len(sites), costs.size)):
            order = np.argsort(costs, axis=1, kind="stable")[:, :nearest]
            offered = [
                Round(sites[column], (farm,), costs[farm, column], problem.load[farm])
                for farm in problem.farms.tolist()
                for column in order[farm].tolist()
                if np.isfinite(costs[farm, column])
            ]
            if found := partition(problem, sites, offered, budget, spare=spare, gap=0.01):
                site_of[:] = -1
                site_of[[each.farms[0] for each in found.rounds]] = [each.site for each in found.rounds]
                if self._fits(opened, site_of):
                    return self.following(sites, site_of, found.prices)
        return self.following(sites, site_of) if self._fits(opened, site_of) else None

    def following(self, sites: Sites, site_of: Ints, prices: Floats | None = None) -> Routing:
        """The routing in which each farm has this site, keeping as much of the parent's rounds as it can."""
        problem, kept, tours = self.problem, [], []
        placed = site_of < 0
        for each in self.parent.rounds if self.parent else ():
            going = site_of[list(each.farms)]
            placed[list(each.farms)] = True
            if (going == each.site).all():
                kept.append(each)
                continue
            for site in np.unique(going[going >= 0]).tolist():
                tours += attached(problem, tuple(np.array(each.farms)[going == site].tolist()), site)
        tours += [(int(site_of[farm]), (farm,)) for farm in np.flatnonzero(~placed).tolist()]
        return routing(problem, sites, kept + problem.priced(tours), prices)

    def _fits(self, opened: Ints, site_of: Ints) -> bool:
        problem = self.problem
        plants = problem.plants.cheapest(opened, problem.intake(site_of)[opened])[1]
        return bool(np.isfinite(plants.sum() + problem.cost_if_left[site_of < 0].sum()))

    def _nearest(self, costs: Floats, opened: Ints) -> tuple[Ints, Floats]:
        """Each farm's cheapest column and its cost, sizes aside. One more column stands for being left."""
        problem = self.problem
        delivered = costs + problem.load[:, None] * problem.siting.unit_cost[opened]
        options = np.column_stack([delivered, problem.cost_if_left])
        column = options.argmin(axis=1)
        cost = options[np.arange(len(options)), column]
        return np.where(np.isinf(cost), len(opened), column), cost
