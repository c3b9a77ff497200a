"""The good rounds that the search has come across, kept so that they can be combined anew."""

import heapq
from collections.abc import Iterable

import numpy as np

from milkshed.rounds.attaching import attach, turned
from milkshed.rounds.budget import Budget
from milkshed.rounds.partition import partition
from milkshed.rounds.problem import Round, RoundsProblem, Tour
from milkshed.rounds.routing import Routing, routing

_MOST_KEPT = 50_000
_MOST_OFFERED = 4000
_SITES_A_ROUND = 2
_FEW_FARMS = 12


class Pool:
    """A round is kept by its farms, so that one found for some sites can serve others."""

    def __init__(self, problem: RoundsProblem) -> None:
        self._problem = problem
        self._kept: dict[tuple[int, frozenset[int]], tuple[float, Round]] = {}
        self._spare = 400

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
        offered = {(each.site, frozenset(each.farms)): each for each in known}
        for each in sorted(problem.priced(self._tours(start)), key=lambda each: each.cost):
            if each.cost < np.inf:
                offered.setdefault((each.site, frozenset(each.farms)), each)
        rounds = list(offered.values())
        found = partition(problem, start.sites, rounds, budget, start=len(known), spare=self._spare, gap=1e-6)
        if found is None:
            return start
        # As many rounds are tried next time as HiGHS can settle quickly.
        self._spare = min(2 * self._spare, 1600) if found.easy else max(self._spare // 2, 100)
        return min(
            start, routing(problem, start.sites, found.rounds, start.prices), key=lambda each: each.cost
        )

    def _tours(self, start: Routing) -> list[Tour]:
        problem, sites = self._problem, np.array(start.sites, dtype=np.intp)
        best = [each for _, each in heapq.nsmallest(_MOST_OFFERED, self._kept.values())]
        loops = [each.farms for each in (*start.rounds, *best)] + [(farm,) for farm in problem.farms.tolist()]
        few = len(problem.farms) <= _FEW_FARMS  # then any part of a round may be what fills a plant exactly
        if few:
            loops += [loop[:gap] + loop[gap + 1 :] for loop in loops if loop[1:] for gap in range(len(loop))]
        loops = list(dict.fromkeys(loops))
        cost, first = attach(problem, loops, sites)
        nearest = np.argsort(cost, axis=1, kind="stable")[:, : None if few else _SITES_A_ROUND]
        return [(each.site, each.farms) for each in best if each.site in start.sites] + [
            (start.sites[column], turned(loop, cuts[column]))
            for loop, columns, cuts in zip(loops, nearest.tolist(), first.tolist(), strict=True)
            for column in columns
        ]
