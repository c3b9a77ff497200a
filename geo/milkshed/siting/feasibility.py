"""Whether any plan exists, whatever it costs, and which farms lack room if none does."""

from dataclasses import dataclass, replace

import numpy as np

from milkshed.arrays import Ints
from milkshed.siting.flow import cheapest_flow
from milkshed.siting.problem import TOLERANCE, Problem
from milkshed.siting.proof import Proof
from milkshed.siting.solution import Solution, priced
from milkshed.siting.transport import transport


@dataclass(frozen=True, eq=False)
class Shortage:
    """Farms that supply more than all the sites within their reach can take."""

    farms: Ints
    sites: Ints
    supply: float
    capacity: float


def plainly_impossible(problem: Problem) -> bool:
    """True if it takes no search to see that there is no plan."""
    counts, usable = problem.plant_counts, problem.usable_sites
    if not counts or (problem.plants is not None and problem.plants not in counts):
        return True
    if problem.whole_farms and len(oversized_farms(problem)):
        return True
    if len(unfillable_sites(problem)) or _least_sizes_exceed_supply(problem):
        return True
    return transport(problem.without_least_sizes(), usable) is None


def _least_sizes_exceed_supply(problem: Problem) -> bool:
    usable, kept = problem.usable_sites, problem.must_open
    added = (problem.plants or problem.plant_counts.start) - kept.sum()
    smallest = np.sort(problem.min_capacity[usable[~kept[usable]]])[:added]
    return bool((problem.min_capacity[kept].sum() + smallest.sum()) * (1 - TOLERANCE) > problem.supply.sum())


def stranded_farms(problem: Problem) -> Ints:
    """Farms with milk and no usable site within reach."""
    return np.flatnonzero((problem.supply > 0) & np.isinf(problem.haul[:, problem.usable_sites]).all(axis=1))


def oversized_farms(problem: Problem) -> Ints:
    """Farms with more milk than any one site within reach can take."""
    usable = problem.usable_sites
    room = np.where(np.isfinite(problem.haul[:, usable]), problem.max_capacity[usable], 0)
    return np.flatnonzero(problem.supply > room.max(axis=1, initial=0) * (1 + TOLERANCE))


def unfillable_sites(problem: Problem) -> Ints:
    """Sites that must open, but cannot take their least size even with all the milk within reach."""
    kept = np.flatnonzero(problem.must_open & (problem.min_capacity > 0))
    within_reach = (problem.supply[:, None] * np.isfinite(problem.haul[:, kept])).sum(axis=0)
    least = problem.min_capacity[kept]
    return kept[(least * (1 - TOLERANCE) > within_reach) | (least > problem.max_capacity[kept])]


def shortages(problem: Problem) -> list[Shortage]:
    """The groups behind a minimum cut, with every usable site open. Stranded farms are left out."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    sites = problem.usable_sites
    reach = np.isfinite(problem.haul[:, sites])
    farms = np.flatnonzero((problem.supply > 0) & reach.any(axis=1))
    if not len(farms):
        return []
    reach, supply, most = reach[farms], problem.supply[farms], problem.max_capacity[sites]
    # One more site, the only one that costs anything, takes what is left over.
    farm, site = np.nonzero(np.column_stack([reach, np.ones(len(farms))]))
    left_over = site == len(sites)
    tonnes = cheapest_flow(
        supply, farm, site, 1.0 * left_over, np.zeros(len(sites) + 1), np.append(most, np.inf)
    )
    assert tonnes is not None
    ships = np.zeros((len(farms), len(sites) + 1), dtype=bool)
    ships[farm, site] = tonnes > 0
    crowded = ships[:, -1]
    while (grown := crowded | ships[:, :-1][:, reach[crowded].any(axis=0)].any(axis=1)).sum() > crowded.sum():
        crowded = grown
    row, column = np.nonzero(reach & crowded[:, None])
    nodes = len(farms) + len(sites)
    _, group = connected_components(
        coo_array((np.ones(len(row)), (row, len(farms) + column)), (nodes, nodes))
    )
    members = [
        (group[: len(farms)] == label, group[len(farms) :] == label) for label in np.unique(group[row])
    ]
    found = [Shortage(farms[f], sites[s], float(supply[f].sum()), float(most[s].sum())) for f, s in members]
    return [each for each in found if each.supply > each.capacity * (1 + TOLERANCE)]


def any_plan(problem: Problem, deadline: float | None) -> Proof:
    """Some plan, not a cheap one. The proof is finished if one is found, or if none exists."""
    from milkshed.siting.mip import solve_mip

    if plainly_impossible(problem):
        return Proof(None, np.inf, True)
    all_may_open = not problem.whole_farms and problem.plants in (None, len(problem.usable_sites))
    if all_may_open and (found := transport(problem, problem.usable_sites)):
        return Proof(found, -np.inf, True)
    proof = solve_mip(_without_costs(problem), deadline=deadline)
    return proof if proof.solution is None else Proof(_with_costs(problem, proof.solution), -np.inf, True)


def _without_costs(problem: Problem) -> Problem:
    reach, supply = np.isfinite(problem.haul), problem.supply
    if not problem.whole_farms:  # farms that reach the same sites are as one
        reach, group = np.unique(reach, axis=0, return_inverse=True)
        supply = np.bincount(group, weights=supply).astype(float)
    free = np.zeros_like(problem.fixed_cost)
    return replace(problem, supply=supply, haul=np.where(reach, 0.0, np.inf), fixed_cost=free, unit_cost=free)


def _with_costs(problem: Problem, found: Solution) -> Solution | None:
    if problem.whole_farms:
        return priced(problem, found.sites, found.flow_farm, found.flow_site, found.flow_tonnes)
    return transport(problem, found.sites)
