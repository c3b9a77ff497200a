"""Quick plans in whole farms and standard sizes, made from a plan that ignores them."""

import numpy as np

from milkshed.costs.daily import plant_cost
from milkshed.siting.problem import TOLERANCE, Problem
from milkshed.siting.solution import Solution, assigned, keeps_to_sizes, over_seasons, priced


def in_whole_farms(problem: Problem, split: Solution) -> Solution | None:
    """Send each split farm, largest first, to its cheapest plant with room. None if sizes then fail."""
    opened, supply = np.array(sorted(split.sites), dtype=np.intp), problem.year.supply
    cost, _, most = problem.at_sizes(split.size).outlets(opened)
    hauls = np.bincount(split.flow_farm, minlength=len(problem.supply))
    if split.uncollected is not None:
        hauls += split.uncollected > 0
    outlet = np.full(len(hauls), len(opened))
    outlet[split.flow_farm] = np.searchsorted(opened, split.flow_site)
    whole = hauls == 1
    intake = np.array([np.bincount(outlet[whole], season[whole], len(most)) for season in supply], float)
    for farm in sorted(np.flatnonzero(hauls > 1), key=lambda farm: -problem.supply[farm]):
        fits = (intake + supply[:, farm, None] <= most * (1 + TOLERANCE)).all(axis=0)
        offers = np.where(fits, cost[farm], np.inf)
        if np.isinf(offers).all():
            return None
        outlet[farm] = offers.argmin()
        intake[:, outlet[farm]] += supply[:, farm]
    found = assigned(problem, opened, np.append(opened, -1)[outlet], split.size)
    return found if keeps_to_sizes(problem, found) else None


def at_cheapest_sizes(problem: Problem, plan: Solution) -> Solution | None:
    """The same hauls, with each plant at the cheapest size that suits them. None if one has no such size."""
    if (sizes := problem.sizes) is None:
        return plan
    intake = np.array([season.intake for season in plan.by_season])[:, :, None]
    suits = sizes.offered & (intake.max(axis=0) <= sizes.capacity * (1 + TOLERANCE))
    suits &= intake[problem.year.fullest] >= sizes.min_capacity * (1 - TOLERANCE)
    if not suits[sorted(plan.sites)].any(axis=1).all():
        return None
    cost = plant_cost(sizes.fixed_cost, sizes.unit_cost, plan.intake[:, None])
    size = np.where(suits, cost, np.inf).argmin(axis=1)
    seasons = [
        priced(season, plan.sites, hauls.flow_farm, hauls.flow_site, hauls.flow_tonnes, size)
        for season, hauls in zip(problem.by_season, plan.by_season, strict=True)
    ]
    return over_seasons(problem, seasons)
