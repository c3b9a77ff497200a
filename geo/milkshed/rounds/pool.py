"""The good rounds that the search has come across, kept so that they can be combined anew."""

import heapq
from collections.abc import Iterable, Iterator
from itertools import combinations, permutations

import numpy as np

from milkshed.rounds.attaching import Loop, attach, turned
from milkshed.rounds.budget import Budget
from milkshed.rounds.partition import partition
from milkshed.rounds.problem import Round, RoundsProblem, Tour
from milkshed.rounds.routing import Routing, routing
from milkshed.siting.problem import TOLERANCE

_MOST_KEPT = 50_000
_MOST_OFFERED = 4000
_SITES_A_ROUND = 2
_NEAR_FARMS = 8
_FEW_FARMS, _FEW_LOOPS = 12, 20_000


class Pool:
    """A round is kept by its farms, so that one found for some sites can serve others."""

    def __init__(self, problem: RoundsProblem) -> None:
        self._problem = problem
        self._kept: dict[tuple[int, frozenset[int]], tuple[float, Round]] = {}
        self._spare = 400
        self._every_loop = _every_loop(problem)
        self.complete = bool(self._every_loop)
        """Whether there are so few possible rounds that all are offered."""

    def add(self, rounds: Iterable[tuple[Round, float]]) -> None:
        """Keep rounds, each with the cost of a routing that had it. Those of the cheapest come first."""
        for each, merit in rounds:
            if each.cost < np.inf:
                key = each.site, frozenset(each.farms)
                known_merit, known = self._kept.get(key, (merit, each))
                self._kept[key] = min(merit, known_merit), each if each.cost < known.cost else known
        if len(self._kept) > _MOST_KEPT:
            self._kept = dict(heapq.nsmallest(_MOST_KEPT // 2, self._kept.items(), key=lambda item: item[1]))

    def recombined(self, start: Routing, budget: Budget) -> Routing:
        """The best routing to the same sites that the pool holds, which may be `start` itself."""
        problem, known = self._problem, start.rounds if start.cost < np.inf else ()
        offered: dict[tuple[int, frozenset[int]], Round] = {}
        for each in sorted(problem.priced(self._tours(start)), key=lambda each: each.cost):
            if each.cost < np.inf:
                offered.setdefault((each.site, frozenset(each.farms)), each)
        first = [offered.pop((each.site, frozenset(each.farms)), each) for each in known]
        rounds = [*first, *offered.values()]
        spare = len(rounds) if self.complete else self._spare
        found = partition(problem, start.sites, rounds, budget, start=len(known), spare=spare, gap=1e-9)
        if found is None:
            return start
        # As many rounds are tried next time as HiGHS can settle quickly.
        self._spare = min(2 * self._spare, 1600) if found.easy else max(self._spare // 2, 100)
        combined = routing(problem, start.sites, found.rounds, start.prices)
        return combined if combined.cost < start.cost else start

    def _tours(self, start: Routing) -> list[Tour]:
        problem, sites = self._problem, np.array(start.sites, dtype=np.intp)
        best = [each for _, each in heapq.nsmallest(_MOST_OFFERED, self._kept.values())]
        loops = [each.farms for each in (*start.rounds, *best)] + [(farm,) for farm in problem.farms.tolist()]
        loops = self._every_loop or list(dict.fromkeys([*loops, *self._variants(start)]))
        cost, first = attach(problem, loops, sites)
        nearest = np.argsort(cost, axis=1, kind="stable")[:, : None if self.complete else _SITES_A_ROUND]
        return [each.tour for each in best if each.site in start.sites] + [
            (start.sites[column], turned(loop, cuts[column]))
            for loop, columns, cuts in zip(loops, nearest.tolist(), first.tolist(), strict=True)
            for column in columns
        ]

    def _variants(self, start: Routing) -> Iterator[Loop]:
        """Its rounds with one farm fewer, more or exchanged. Chains of these move milk among full plants."""
        problem, calls = self._problem, self._problem.call.tolist()
        for each in start.rounds:
            farms = each.farms
            room = problem.capacity * (1 + TOLERANCE) - sum(calls[farm] for farm in farms)
            for stop, farm in enumerate(farms):
                before, after = farms[:stop], farms[stop + 1 :]
                if before or after:
                    yield before + after
                others, km = problem.legs.leaving(farm)
                for other in others[np.argsort(km, kind="stable")[:_NEAR_FARMS]].tolist():
                    if other not in farms and 0 < calls[other] <= room + calls[farm]:
                        yield (*before, other, *after)
                        if calls[other] <= room:
                            yield from ((*before, other, farm, *after), (*before, farm, other, *after))


def _every_loop(problem: RoundsProblem) -> list[Loop]:
    """Every order of every group of farms that fits a tanker, if those are few; else none."""
    farms, calls, loops = problem.farms.tolist(), problem.call.tolist(), list[Loop]()
    for size in range(1, len(farms) + 1) if len(farms) <= _FEW_FARMS else ():
        for group in combinations(farms, size):
            if sum(calls[farm] for farm in group) <= problem.capacity * (1 + TOLERANCE):
                loops += [group[:1] + others for others in permutations(group[1:])]
            if len(loops) > _FEW_LOOPS:
                return []
    return loops
