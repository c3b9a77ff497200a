"""Obstacles to a plan that take no search to find: farms out of reach, and sizes that cannot be met."""

from dataclasses import dataclass, replace

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.siting.flow import cheapest_flow
from milkshed.siting.problem import TOLERANCE, Problem
from milkshed.siting.transport import transport


@dataclass(frozen=True, eq=False)
class Shortage:
    """Farms that supply more than all the sites within their reach can take."""

    farms: Ints
    sites: Ints
    supply: float
    capacity: float
    season: int | None = None


def plainly_impossible(problem: Problem) -> bool:
    """True if it takes no search to see that there is no plan."""
    if not problem.allows_its_count:
        return True
    if problem.whole_farms and len(oversized_farms(problem)):
        return True
    if len(unfillable_sites(problem)) or _least_sizes_exceed_supply(problem):
        return True
    return transport(problem.without_least_sizes(), problem.usable_sites, problem.largest_sizes) is None


def _least_sizes_exceed_supply(problem: Problem) -> bool:
    kept = problem.must_open
    added = (problem.plants or problem.plant_counts.start) - kept.sum()
    smallest = np.sort(problem.min_capacity[problem.optional_sites])[:added]
    milk = problem.fullest_supply.sum()
    return bool((problem.min_capacity[kept].sum() + smallest.sum()) * (1 - TOLERANCE) > milk)


def stranded_farms(problem: Problem) -> Ints:
    """Farms whose milk must be collected, with no usable site within reach."""
    return np.flatnonzero(problem.must_collect & np.isinf(problem.haul[:, problem.usable_sites]).all(axis=1))


def oversized_farms(problem: Problem) -> Ints:
    """Farms whose milk must be collected, with more in some season than any one site in reach can take."""
    usable = problem.usable_sites
    room = np.where(np.isfinite(problem.haul[:, usable]), problem.max_capacity[usable], 0)
    too_large = problem.peak_supply > room.max(axis=1, initial=0) * (1 + TOLERANCE)
    return np.flatnonzero(problem.must_collect & too_large)


def unfillable_sites(problem: Problem) -> Ints:
    """Sites that must open, but cannot take their least size even with all the milk within reach."""
    kept = np.flatnonzero(problem.must_open & (problem.min_capacity > 0))
    within_reach = problem.fullest_supply @ np.isfinite(problem.haul[:, kept])
    least = problem.min_capacity[kept]
    return kept[(least * (1 - TOLERANCE) > within_reach) | (least > problem.max_capacity[kept])]


def shortages(problem: Problem) -> list[Shortage]:
    """The groups behind a minimum cut, with every usable site open at its largest, season by season.

    Stranded farms are left out, and so are those whose milk may stay.
    """
    return [
        replace(shortage, season=None if problem.seasons is None else number)
        for number, season in enumerate(problem.by_season)
        for shortage in _shortages_in_season(season)
    ]


def _shortages_in_season(problem: Problem) -> list[Shortage]:
    sites = problem.usable_sites
    reach = np.isfinite(problem.haul[:, sites])
    farms = np.flatnonzero(problem.must_collect & reach.any(axis=1))
    if not len(farms):
        return []
    # Farms that reach the same sites are as one.
    packed = np.ascontiguousarray(np.packbits(reach[farms], axis=1))
    _, first, alike = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), True, True)
    reach, most = reach[farms[first]], problem.max_capacity[sites]
    supply = np.bincount(alike, problem.supply[farms]).astype(float)
    found = [
        Shortage(farms[rows[alike]], sites[columns], float(supply[rows].sum()), float(most[columns].sum()))
        for rows, columns in _connected(reach & _behind_cut(supply, reach, most)[:, None])
    ]
    found.sort(key=lambda each: each.farms[0])
    return [each for each in found if each.supply > each.capacity * (1 + TOLERANCE)]


def _behind_cut(supply: Floats, reach: Bools, most: Floats) -> Bools:
    """By farm: whether a maximum flow leaves some of its milk, or it takes room that such a farm needs."""
    # One more site, the only one that costs anything, takes what is left over.
    farm, site = np.nonzero(np.column_stack([reach, np.ones(len(reach))]))
    cost, least = 1.0 * (site == len(most)), np.zeros(len(most) + 1)
    tonnes = cheapest_flow(supply, farm, site, cost, least, np.append(most, np.inf))
    assert tonnes is not None
    ships = np.zeros((len(reach), len(most) + 1), dtype=bool)
    ships[farm, site] = tonnes > 0
    crowded = ships[:, -1]
    while True:
        full_sites = np.flatnonzero(reach[crowded].any(axis=0))
        grown = crowded | ships[:, full_sites].any(axis=1)
        if (grown == crowded).all():
            return crowded
        crowded = grown


def _connected(reach: Bools) -> list[tuple[Bools, Bools]]:
    """The farms and the sites of each group that is joined by hauls."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    (farm, site), farms, nodes = np.nonzero(reach), len(reach), sum(reach.shape)
    _, group = connected_components(coo_array((np.ones(len(farm)), (farm, farms + site)), (nodes, nodes)))
    return [(group[:farms] == label, group[farms:] == label) for label in np.unique(group[farm])]
