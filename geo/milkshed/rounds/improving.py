"""One step of the search: rerouting the regions of some routings at once, and keeping what is better."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from milkshed.arrays import Bools, Floats
from milkshed.rounds.budget import Budget
from milkshed.rounds.guard import Rerouted
from milkshed.rounds.pool import Pool
from milkshed.rounds.problem import RoundsProblem
from milkshed.rounds.regions import Region, regions
from milkshed.rounds.rerouting import reroute
from milkshed.rounds.routing import Routing, Sites, routing

_MOST_FARMS_POOLED = 400
_MOST_FARMS_UNDIVIDED = 200
_REGION_FARMS = 120
_SETTING_UP = 20  # what a task costs besides its iterations, as iterations
_RECOMBINING = 300

Results = list[tuple[Region, Rerouted]]


class Improver:
    """`found` holds the best routing for each set of sites at every moment, so stopping loses nothing."""

    def __init__(self, problem: RoundsProblem, budget: Budget, seed: int) -> None:
        self.problem, self.budget, self.rng = problem, budget, np.random.default_rng(seed)
        self.found: dict[Sites, Routing] = {}
        self.farm_count = max(len(problem.farms), 1)
        self.pool = Pool(problem) if self.farm_count <= _MOST_FARMS_POOLED else None

    @property
    def ranked(self) -> list[Routing]:
        return sorted(self.found.values(), key=lambda each: (each.cost, len(each.sites)))

    def keep(self, routings: Iterable[Routing]) -> None:
        for each in routings:
            if _no_dearer(each, self.found.get(each.sites, each)):
                self.found[each.sites] = each
                self.budget.best = min(self.budget.best, each.cost / self.problem.tanker.every_days)

    def improve(
        self,
        starts: Sequence[Routing],
        effort: float,
        *,
        heat: float = 0,
        region_size: int = 0,
        focus: Sequence[Bools] | None = None,
        by_plant: bool = False,
        recombine: Routing | None = None,
    ) -> list[Routing]:
        """Reroute each routing with `effort` iterations for each farm, and meanwhile `recombine` one.

        `heat` is as for `reroute`. The other options are as for `regions`, with a `focus` for each routing.
        """
        if not starts and recombine is None:
            return []
        problem, budget = self.problem, self.budget
        self.keep(starts)
        size = region_size or (self.farm_count if self.farm_count <= _MOST_FARMS_UNDIVIDED else _REGION_FARMS)
        divided = partial(regions, problem, size=size, rng=self.rng, by_plant=by_plant)
        jobs = [
            (row, region)
            for row, start in enumerate(starts)
            for region in divided(start, focus=focus[row] if focus else None)
        ]
        jobs.sort(key=lambda job: -len(job[1].farms))  # the longest first, so that the threads end together
        work = [int(effort * len(region.farms)) for _, region in jobs]
        seeds = self.rng.integers(2**31, size=len(jobs)).tolist()
        tasks: list[Callable[[], Any]] = [
            partial(reroute, problem, starts[row], region, iterations, heat, seed, budget)
            for (row, region), iterations, seed in zip(jobs, work, seeds, strict=True)
        ]
        combining = [partial(self.pool.recombined, recombine, budget)] if recombine and self.pool else []
        iterations = sum(work) + _SETTING_UP * (len(jobs) + 1) + _RECOMBINING * len(combining)
        results: list[Any] = budget.run([*combining, *tasks], iterations)
        self.keep(results[: len(combining)])
        by_start: list[Results] = [[] for _ in starts]
        for (row, region), result in zip(jobs, results[len(combining) :], strict=True):
            by_start[row].append((region, result))
        improved = [self._joined(start, its) for start, its in zip(starts, by_start, strict=True)]
        self.keep(improved)
        return improved

    def _joined(self, start: Routing, results: Results) -> Routing:
        covered = {farm for region, _ in results for farm in region.farms.tolist()}
        rounds = [each for each in start.rounds if each.farms[0] not in covered]
        rounds += [each for _, result in results for each in result.rounds]
        joined = routing(self.problem, start.sites, rounds, _repriced(start, results))
        if self.pool:
            self.pool.add((each, joined.cost) for each in rounds)
            self.pool.add((each, joined.cost + more) for _, result in results for each, more in result.seen)
        return joined if _no_dearer(joined, start) else start


def _no_dearer(one: Routing, other: Routing) -> bool:
    return one.cost <= other.cost * (1 + 1e-12)


def _repriced(start: Routing, results: Results) -> Floats:
    """A plant that rerouting often overfilled is made dearer, and a price that was not needed fades."""
    prices = start.prices.copy()
    step = 0.1 * start.haul_cost / start.intake.sum() if 0 < start.haul_cost < np.inf else 0
    for region, result in results:
        if len(region.sites) > 1:
            often = abs(result.overfull)
            prices[region.sites] *= np.where(often < 0.1, 0.7, 1)
            prices[region.sites] += np.where(often > 0.25, step * result.overfull, 0)
    return prices
