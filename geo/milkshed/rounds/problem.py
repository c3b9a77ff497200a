"""The problem of plants and rounds. Its tonnes and costs are those of one cycle of `every_days` days."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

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
_MOST_FARMS_FOR_DETOURS = 200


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
        self.eligible = np.isfinite(siting.haul) & (self.alone | self._quicker_with_others())
        loading = self.service + self.full * self.longest_call
        full_trips = self.full[:, None] * np.where(self.alone, self.trip_cost, 0)
        self.farm_cost = np.where(
            self.eligible, full_trips + running_cost(tanker, 0, loading)[:, None], np.inf
        )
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

    def _quicker_with_others(self) -> Bools:
        """Where a drive by way of other farms may keep the limits. In a table, that can be quicker."""
        count = len(self.load)
        if count > _MOST_FARMS_FOR_DETOURS or (self.alone | np.isinf(self.siting.haul)).all():
            return np.zeros_like(self.alone)
        every = np.arange(count)
        hop = self.service[:, None] + self.legs.between(every[:, None], every)[1]
        hop[self.call[:, None] + self.call > self.capacity * (1 + TOLERANCE)] = np.inf
        hop[self.load == 0] = hop[:, self.load == 0] = np.inf
        np.fill_diagonal(hop, 0)
        for via in every:
            hop = np.minimum(hop, hop[:, via, None] + hop[via])
        out = (self.out_minutes[:, None, :] + hop[:, :, None]).min(axis=0)
        back = (hop[:, :, None] + self.service[:, None] + self.back_minutes).min(axis=1)
        return self.in_time(out, back) & (self.full == 0)[:, None]


def _times(km: Floats, minutes: Floats | None) -> Floats:
    return np.where(np.isfinite(km), 0.0 if minutes is None else minutes, np.inf)


def _preferring_short(tanker: Tanker, km: Floats) -> Tanker:
    """Where driving costs nothing, a trifle for each km keeps the rounds from wandering."""
    if tanker.cost_per_km or tanker.cost_per_hour:
        return tanker
    longest = km[np.isfinite(km)].max(initial=0) or 1
    return tanker.model_copy(update={"cost_per_km": 1e-3 * (tanker.cost_per_round or 1e-3) / longest})
