"""A quick plan in whole farms, made from one in which a few farms split."""

import numpy as np

from milkshed.siting.problem import TOLERANCE, Problem
from milkshed.siting.solution import Solution, priced


def in_whole_farms(problem: Problem, split: Solution) -> Solution | None:
    """Send each split farm, largest first, to its cheapest plant with room. None if sizes then fail."""
    opened = np.array(sorted(split.sites), dtype=np.intp)
    hauls = np.bincount(split.flow_farm, minlength=len(problem.supply))
    plant = np.zeros(len(hauls), dtype=np.intp)
    plant[split.flow_farm] = np.searchsorted(opened, split.flow_site)
    intake = np.bincount(plant[hauls == 1], weights=problem.supply[hauls == 1], minlength=len(opened)).astype(
        float
    )
    delivered = problem.delivered_cost(opened)
    for farm in sorted(np.flatnonzero(hauls > 1), key=lambda farm: -problem.supply[farm]):
        fits = intake + problem.supply[farm] <= problem.max_capacity[opened] * (1 + TOLERANCE)
        cost = np.where(fits, delivered[farm], np.inf)
        if np.isinf(cost).all():
            return None
        plant[farm] = cost.argmin()
        intake[plant[farm]] += problem.supply[farm]
    if (intake < problem.min_capacity[opened] * (1 - TOLERANCE)).any():
        return None
    farms = np.flatnonzero(hauls)
    return priced(problem, opened, farms, opened[plant[farms]], problem.supply[farms])
