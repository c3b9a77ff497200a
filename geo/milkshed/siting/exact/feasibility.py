"""Whether any plan exists, whatever it costs."""

from dataclasses import replace

import numpy as np

from milkshed.siting.heuristics.rounding import in_whole_farms
from milkshed.siting.infeasibility import plainly_impossible
from milkshed.siting.problem import Problem
from milkshed.siting.record import Record
from milkshed.siting.solution import Solution, priced
from milkshed.siting.transport import transport
from milkshed.stopping import OutOfTimeError, Stop


def any_plan(problem: Problem, stop: Stop | None = None) -> Solution | None:
    """Some plan, not a cheap one; None if none exists. Raises OutOfTimeError if that is not settled."""
    stop = stop or Stop()
    if plainly_impossible(problem):
        return None
    sites: list[int] | None = problem.usable_sites.tolist()
    if problem.plants is not None:
        from milkshed.siting.exact.mip.set_cover import set_cover

        sites = set_cover(problem, problem.plants, stop)
    if sites is None:
        return None
    found = transport(problem, sites)
    if found is not None and problem.whole_farms:
        found = in_whole_farms(problem, found)
    return found or _by_general_model(problem, stop)


def _by_general_model(problem: Problem, stop: Stop) -> Solution | None:
    from milkshed.siting.exact.mip.search import solve_mip

    record = Record(stop=stop)
    solve_mip(_without_costs(problem), record)
    if not record.proved:
        raise OutOfTimeError
    return record.best and _with_costs(problem, record.best)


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
