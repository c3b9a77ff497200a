"""Site sets in order of cost, by Lawler's partition: each set found splits the rest into smaller problems."""

import heapq
import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from milkshed.siting.bounds import PriceBound, price_bound
from milkshed.siting.potentials import capacity_prices
from milkshed.siting.problem import Problem
from milkshed.siting.record import Record
from milkshed.siting.solution import Solution
from milkshed.siting.transport import transport

Solver = Callable[[Problem], Record]


def other_sets(problem: Problem, known: Solution, solver: Solver) -> Iterator[Solution]:
    """Yield the best plan for every set of sites but the known one, cheapest first. Sizes make no new set.

    A subproblem waits under its bound, and is solved only when that comes up. Most never are.
    """
    waiting: list[tuple[float, int, Problem, Solution | None]] = []
    arrival = itertools.count()

    def split(subproblem: Problem, found: Solution, floor: float) -> None:
        quick_bound = _priced_by(subproblem, found)
        for smaller in _without(subproblem, found.sites):
            if np.isfinite(bound := max(quick_bound.of(smaller), floor)):
                heapq.heappush(waiting, (bound, next(arrival), smaller, None))

    split(problem, known, -np.inf)
    while waiting:
        cost, _, subproblem, found = heapq.heappop(waiting)
        if found is not None:
            yield found
            split(subproblem, found, cost)
        elif best := solver(subproblem).best:
            # Ahead of any bound that it ties with, since that subproblem can do no better.
            heapq.heappush(waiting, (best.total_cost, -next(arrival), subproblem, best))


def _without(problem: Problem, sites: frozenset[int]) -> Iterator[Problem]:
    """Problems that hold every other set once: each agrees with `sites` up to one site, and differs there."""
    for site in sorted(problem.optional_sites.tolist(), key=lambda site: site not in sites):
        yield forcing(problem, site, to_open=site not in sites)
        problem = forcing(problem, site, to_open=site in sites)


def forcing(problem: Problem, site: int, *, to_open: bool) -> Problem:
    must_open, must_close = problem.must_open.copy(), problem.must_close.copy()
    must_open[site], must_close[site] = to_open, not to_open
    return replace(problem, must_open=must_open, must_close=must_close)


def _priced_by(problem: Problem, found: Solution) -> PriceBound:
    """The bound that the plan's own potentials give, which is tight for the sets that contain it."""
    split = transport(problem, found.sites, problem.largest_sizes if found.size is None else found.size)
    if split is None:
        return price_bound(problem)
    opened = np.array(sorted(split.sites), dtype=np.intp)
    cost = problem.at_sizes(split.size).outlets(opened)[0]
    prices = []
    for season, hauls in zip(problem.by_season, split.by_season, strict=True):
        gate = problem.by_outlet(capacity_prices(season, hauls), opened)
        prices.append((cost + gate).min(axis=1, initial=np.inf))
    return price_bound(problem, np.array(prices))
