"""Taking a round to another plant: its farms keep their order, and their loop is cut at the best place."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from milkshed.arrays import Floats, Ints
from milkshed.rounds.problem import RoundsProblem, Tour

Loop = tuple[int, ...]


def attach(problem: RoundsProblem, loops: Sequence[Loop], sites: Ints) -> tuple[Floats, Ints]:
    """Loop by site: the cost of its best round from there (inf if none is allowed), and its first stop."""
    if not loops:
        return np.zeros((0, len(sites))), np.zeros((0, len(sites)), dtype=np.intp)
    sizes = np.array([len(farms) for farms in loops])
    farm, loop = np.fromiter(chain.from_iterable(loops), np.int64), np.repeat(np.arange(len(loops)), sizes)
    first = np.cumsum(sizes) - sizes
    before = np.roll(farm, 1)
    before[first] = farm[first + sizes - 1]

    def without_own(values: Floats) -> Floats:
        """For each stop, the sum over its loop's drives but the one that leads to it."""
        unknown = np.isinf(values)
        known = np.where(unknown, 0, values)
        others_unknown = np.bincount(loop, unknown)[loop] > unknown
        return np.where(others_unknown, np.inf, np.bincount(loop, known)[loop] - known)[:, None]

    cost, minutes = map(without_own, problem.between(before, farm))
    out, back = np.ix_(farm, sites), np.ix_(before, sites)
    minutes = minutes + np.bincount(loop, problem.service[farm])[loop, None] + problem.back_minutes[back]
    cost = cost + problem.out_cost[out] + problem.back_cost[back]
    cost = np.where(problem.in_time(problem.out_minutes[out], minutes), cost, np.inf)
    least = np.minimum.reduceat(cost, first)
    stop = np.where(cost == least[loop], (np.arange(len(farm)) - first[loop])[:, None], len(farm))
    return least + np.add.reduceat(problem.farm_cost[out], first), np.minimum.reduceat(stop, first)


def turned(farms: Loop, first: int) -> Loop:
    return farms[first:] + farms[:first]


def attached(problem: RoundsProblem, farms: Loop, site: int) -> list[Tour]:
    """These farms as one tour from the site or, if that breaks a rule, as shorter ones."""
    cost, first = attach(problem, [farms], np.array([site]))
    if np.isfinite(cost[0, 0]) or len(farms) == 1:
        return [(site, turned(farms, first[0, 0]))]
    half = len(farms) // 2
    return attached(problem, farms[:half], site) + attached(problem, farms[half:], site)
