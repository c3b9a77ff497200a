"""The problem of plants and rounds. Its tonnes and costs are those of one cycle of `every_days` days."""

from collections.abc import Sequence
from copy import copy
from itertools import chain
from typing import NamedTuple, Self

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.costs.rounds import call_minutes, calls, round_cost, running_cost
from milkshed.distances.legs import Legs
from milkshed.rounds.plants import Plants
from milkshed.siting.problem import TOLERANCE, Problem
from milkshed.siting.rules import BASIC, Rules, unsupported
from milkshed.study.settings.tanker import Tanker

Tour = tuple[int, tuple[int, ...]]
"""A site, and the farms of one of its rounds in order."""

RULES: Rules = {**BASIC, "whole_farms": True, "sizes": True, "seasons": False}


class Round(NamedTuple):
    """A tour with its cost (inf if it breaks a rule) and tonnes. Both include its farms' full tankers."""

    site: int
    farms: tuple[int, ...]
    cost: float
    intake: float

    @property
    def tour(self) -> Tour:
        return self.site, self.farms


class RoundsProblem:
    """`siting` gives the supplies, the plants' rules and which hauls are allowed; its tariff is not used.

    A farm's full tankers go straight to its plant, so only its last call is routed.
    """

    def __init__(
        self, siting: Problem, tanker: Tanker, legs: Legs, back_km: Floats, back_minutes: Floats | None
    ) -> None:
        assert tanker.capacity_t is not None and not unsupported(siting, RULES)
        self.siting, self.legs, self.capacity = siting, legs, tanker.capacity_t
        self.tanker = tanker = _preferring_short(tanker, back_km)
        self.plants = Plants.of(siting, tanker.every_days)
        self.load = siting.supply * tanker.every_days
        self.farms = np.flatnonzero(self.load > 0)
        self.full, self.call = calls(tanker, self.load)
        self.service = call_minutes(tanker, self.call)
        self.cost_if_left = np.zeros(len(self.load))
        price = siting.uncollected_cost
        self.cost_if_left[self.farms] = np.inf if price is None else price[self.farms] * self.load[self.farms]
        self.round_limit, self.milk_limit = (
            np.inf if limit is None else limit for limit in (tanker.round_minutes, tanker.milk_minutes)
        )

        # The rest are farm by site.
        self.out_minutes = _times(legs.out_km, legs.out_minutes)
        self.back_minutes = _times(back_km, back_minutes)
        self.out_cost = round_cost(tanker, legs.out_km, self.out_minutes + tanker.unload_minutes)
        self.back_cost = running_cost(tanker, back_km, self.back_minutes)
        self.trip_cost = self.out_cost + self.back_cost
        self.longest_call = call_minutes(tanker, np.minimum(self.load, self.capacity))
        self.alone = self.in_time(self.out_minutes, self.longest_call[:, None] + self.back_minutes)
        """Whether rounds to this farm alone keep the time limits."""
        self.eligible = np.isfinite(siting.haul) & self.alone
        """Whether the search may send this farm to this site. `with_detours` adds to these."""
        loading = self.service + self.full * self.longest_call
        full_trips = self.full[:, None] * np.where(self.alone, self.trip_cost, 0)
        farm_cost = full_trips + running_cost(tanker, 0, loading)[:, None]
        self.farm_cost = np.where(self.eligible, farm_cost, np.inf)
        """What a farm costs whichever round it is in: its loading, and its full tankers."""

    @property
    def unserved(self) -> Ints:
        """Farms with milk that have a haul to a site that may open, but no round from any."""
        usable = self.siting.usable_sites
        hauled = np.isfinite(self.siting.haul[:, usable]).any(axis=1)
        return np.flatnonzero((self.load > 0) & hauled & ~self.eligible[:, usable].any(axis=1))

    def intake(self, site_of: Ints, farms: Ints | slice = slice(None)) -> Floats:
        """By site, the load of these farms, or all. One whose site is -1 is not collected."""
        sites = len(self.plants.offered)
        return np.bincount(site_of[farms] + 1, self.load[farms], sites + 1)[1:].astype(float)

    def in_time(self, first_leg: Floats, milk_minutes: Floats) -> Bools:
        """Whether rounds keep both limits, given the minutes to the first farm and from it to the plant."""
        minutes = first_leg + milk_minutes + self.tanker.unload_minutes
        return (
            np.isfinite(minutes)
            & (minutes <= self.round_limit * (1 + TOLERANCE))
            & (milk_minutes <= self.milk_limit * (1 + TOLERANCE))
        )

    def between(self, start: Ints, end: Ints) -> tuple[Floats, Floats]:
        """The cost and the minutes of the drives from farms to farms."""
        km, minutes = self.legs.between(start, end)
        return running_cost(self.tanker, km, minutes), minutes

    def priced(self, tours: Sequence[Tour]) -> list[Round]:
        """These tours with their costs, worked out in full precision."""
        if not tours:
            return []
        sizes = np.array([len(farms) for _, farms in tours])
        farm = np.fromiter(chain.from_iterable(farms for _, farms in tours), dtype=np.int64)
        site = np.array([site for site, _ in tours])
        last = np.cumsum(sizes) - 1
        first = last - sizes + 1
        onward_cost, onward_minutes = self.between(farm, np.roll(farm, -1))
        onward_cost[last] = self.back_cost[farm[last], site]
        onward_minutes[last] = self.back_minutes[farm[last], site]
        at_farms = self.farm_cost[farm, np.repeat(site, sizes)]
        cost, milk_minutes, aboard, intake = np.add.reduceat(
            [onward_cost + at_farms, onward_minutes + self.service[farm], self.call[farm], self.load[farm]],
            first,
            axis=1,
        )
        allowed = self.in_time(self.out_minutes[farm[first], site], milk_minutes)
        allowed &= aboard <= self.capacity * (1 + TOLERANCE)
        cost = np.where(allowed, cost + self.out_cost[farm[first], site], np.inf)
        return [
            Round(*tour, *figures)
            for tour, *figures in zip(tours, cost.tolist(), intake.tolist(), strict=True)
        ]

    def with_detours(self, farms: Ints) -> Self:
        """The problem in which these farms may also go where only a drive by way of others is in time.

        Such a drive can be quicker than the direct one, as in a table. It is this problem if none is.
        """
        added, farms = np.zeros_like(self.eligible), farms[self.full[farms] == 0]
        added[farms] = np.isfinite(self.siting.haul[farms]) & ~self.eligible[farms]
        if len(sites := np.flatnonzero(added.any(axis=0))):
            added[:, sites] &= self.in_time(*self._quickest(sites))
        if not added.any():
            return self
        wider = copy(self)
        wider.eligible = self.eligible | added
        wider.farm_cost = np.where(added, running_cost(self.tanker, 0, self.service)[:, None], self.farm_cost)
        return wider

    def _quickest(self, sites: Ints) -> tuple[Floats, Floats]:
        """Farm by site, the least minutes to the farm and from arriving there, with calls on the way."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import dijkstra

        count, start, end = len(self.load), self.legs.start, self.legs.end
        fit = self.call[start] + self.call[end] <= self.capacity * (1 + TOLERANCE)
        fit &= (self.load[start] > 0) & (self.load[end] > 0)
        start, end = start[fit], end[fit]
        hop = self.service[start] + self.legs.between(start, end)[1]

        def search(tail: Ints, head: Ints, direct: Floats) -> Floats:
            """From each site, as a node after the farms, over its direct drives and then the hops."""
            farm, site = np.nonzero(np.isfinite(direct) & (self.load > 0)[:, None])
            edges = np.append(hop, direct[farm, site]), (np.append(tail, count + site), np.append(head, farm))
            graph = coo_array(edges, shape=(count + direct.shape[1],) * 2).tocsr()
            limit = self.round_limit * (1 + TOLERANCE)
            return np.asarray(dijkstra(graph, indices=count + sites, limit=limit))[:, :count].T

        back = self.service[:, None] + self.back_minutes
        return search(start, end, self.out_minutes), search(end, start, back)


def _times(km: Floats, minutes: Floats | None) -> Floats:
    return np.where(np.isfinite(km), 0.0 if minutes is None else minutes, np.inf)


def _preferring_short(tanker: Tanker, km: Floats) -> Tanker:
    """Where driving costs nothing, a trifle for each km keeps the rounds from wandering."""
    if tanker.cost_per_km or tanker.cost_per_hour:
        return tanker
    longest = km[np.isfinite(km)].max(initial=0) or 1
    return tanker.model_copy(update={"cost_per_km": 1e-3 * (tanker.cost_per_round or 1e-3) / longest})
